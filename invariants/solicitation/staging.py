"""From a solver's picture of one moment to the events that lead there."""

from collections.abc import Sequence
from dataclasses import fields, replace
from itertools import combinations
from typing import Any

from ruleproof.invariants.options import accepts, betters, is_firm
from ruleproof.invariants.options_books import entry_of
from ruleproof.model.book import Quotation
from ruleproof.model.events import Away, Enter, Event, Halt, Market, Replace, Solicit, TimeInForce
from ruleproof.model.orders import Capacity, Kind, Order, Side
from ruleproof.model.solicitation.conclusion import Ending
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import Auction, Conditions, State
from ruleproof.model.solicitation.transitions import AnyEvent


def _ends_auction(order: Order, side: Side, stop_price: int) -> bool:
    return order.side is side and is_firm(order) and betters(side, order.price, stop_price)


def book_is_reachable(book: list[Order]) -> bool:
    """No order would have traded with another on arrival."""
    return all(order.price > 0 for order in book) and all(
        (one.aon and one.size > other.size + other.filled and not other.aon)
        or (other.aon and other.size > one.size + one.filled and not one.aon)
        for one, other in combinations([order for order in book if order.kind is not Kind.RESPONSE], 2)
        if one.side is not other.side and accepts(one, other.price)
    )


def auction_is_reachable(book: list[Order], side: Side, size: int, stop_price: int, halted: bool) -> bool:
    enders = sum(1 for order in book if _ends_auction(order, side, stop_price))
    return (
        stop_price > 0
        and enders <= (0 if halted else 1)
        and all(order.size <= size for order in book if order.kind is Kind.RESPONSE)
        and not any(order.aon and order.expires and order.side is side for order in book)
    )


def _away_is_positive(away: Quotation) -> bool:
    return (away.bid is None or away.bid > 0) and (away.ask is None or away.ask > 0)


def _near_a_dollar(price: int | None) -> bool:
    return price is None or 90 <= price <= 110


def _is_round(size: int) -> bool:
    return size in (1, 100, 200, 300, 400, 500, 600, 1000)


def book_looks_real(book: list[Order], away: Quotation) -> bool:
    return (
        all(_near_a_dollar(order.price) and _is_round(order.size) and order.filled == 0 for order in book)
        and _near_a_dollar(away.bid)
        and _near_a_dollar(away.ask)
        and (away.bid is None or away.ask is None or away.bid < away.ask)
    )


def ending_is_reachable(rules: Rules, ending: Ending) -> bool:
    return (
        ending.size >= rules.minimum_size
        and all(order.filled == 0 for order in ending.book)
        and _away_is_positive(ending.away)
        and book_is_reachable(ending.book)
        and auction_is_reachable(ending.book, ending.side, ending.size, ending.stop_price, ending.halted)
    )


def ending_looks_real(rules: Rules, ending: Ending) -> bool:
    usual = ending.size in (rules.minimum_size, 2 * rules.minimum_size) and ending.stop_price == 100
    return usual and book_looks_real(ending.book, ending.away)


def _prices_are_positive(event: AnyEvent) -> bool:
    if isinstance(event, Solicit):
        return (event.price is None or event.price > 0) and (event.contra_price is None or event.contra_price > 0)
    if isinstance(event, Enter | Replace):
        return event.price is None or event.price > 0
    if isinstance(event, Market):
        return event.closes_at is None or event.closes_at >= 0
    return not isinstance(event, Away) or _away_is_positive(Quotation(event.bid, event.ask))


def step_is_reachable(rules: Rules, state: State, event: AnyEvent) -> bool:
    auction, conditions = state.auction, state.conditions
    if isinstance(event, Enter) and event.kind is Kind.QUOTE and event.tif is not TimeInForce.DAY:
        return False
    if auction is not None and not (
        auction.size >= rules.minimum_size
        and auction.ends_at >= rules.auction_ms
        and auction_is_reachable(state.book, auction.side, auction.size, auction.stop_price, conditions.halted)
        and all(order.filled == 0 for order in state.book if order.aon or order.kind is Kind.RESPONSE)
    ):
        return False
    return (
        state.now >= 0
        and (conditions.closes_at is None or conditions.closes_at >= 0)
        and not any(order.aon and order.filled > 0 for order in state.book)
        and _away_is_positive(state.away)
        and book_is_reachable(state.book)
        and _prices_are_positive(event)
    )


def step_looks_real(state: State, event: AnyEvent) -> bool:
    auction = state.auction
    if auction is not None and not (auction.limit == auction.stop_price == 100 and _is_round(auction.size)):
        return False
    if isinstance(event, Enter | Solicit) and not (_near_a_dollar(event.price) and _is_round(event.size)):
        return False
    return event.time <= 1000 and book_looks_real(state.book, state.away)


def _entries(order: Order, time: int) -> list[Event]:
    """The order, and for one that is partly filled, the order that traded with it."""
    tif = TimeInForce.IOC if order.aon and order.expires else TimeInForce.DAY
    entry = entry_of(order, time=time, size=order.size + order.filled, tif=tif, short=order.short)
    if order.filled == 0:
        return [entry]
    other = Side.SELL if order.side is Side.BUY else Side.BUY
    taker = Enter(
        time=time,
        id=f"{order.id}-taker",
        side=other,
        size=order.filled,
        price=order.price,
        capacity=Capacity.FIRM,
    )
    return [entry, taker]


def events_to_state(rules: Rules, state: State, news: Sequence[Event] = ()) -> list[Event]:
    """The pair goes first, while nothing can block it. Then each side is built from its worst price up,
    so that no Response arrives outside the NBBO, and an order that ends the auction comes last,
    after any `news` of the market."""
    auction, now = state.auction, state.now
    events: list[Event] = []
    if auction is not None:
        events.append(
            Solicit(
                time=auction.ends_at - rules.auction_ms,
                id=auction.agency_id,
                side=auction.side,
                size=auction.size,
                price=auction.limit,
                capacity=Capacity.CUSTOMER,
                contra_id=auction.solicited_id,
                contra_size=auction.size,
                contra_price=auction.stop_price,
                contra_capacity=Capacity.BROKER_DEALER,
                short=auction.short,
            )
        )

    def turn(order: Order) -> tuple[bool, int, int]:
        worst_first = order.price if order.side is Side.BUY else -order.price
        return auction is not None and order.side is auction.side, worst_first, order.arrival

    last = [o for o in state.book if auction is not None and _ends_auction(o, auction.side, auction.stop_price)]
    for order in sorted((order for order in state.book if order not in last), key=turn):
        events += _entries(order, now)
    events += news
    if state.away != Quotation(None, None):
        events.append(Away(time=now, bid=state.away.bid, ask=state.away.ask))
    unusual: dict[str, Any] = {
        each.name: getattr(state.conditions, each.name)
        for each in fields(Conditions)
        if each.name != "halted" and getattr(state.conditions, each.name) != each.default
    }
    if unusual:
        events.append(Market(time=now, **unusual))
    if state.conditions.halted:
        events.append(Halt(time=now))
    return events + [event for order in last for event in _entries(order, now)]


def events_to_step(rules: Rules, state: State, event: AnyEvent) -> list[Event]:
    return [*events_to_state(rules, state), event]


def state_at(rules: Rules, ending: Ending, short: bool) -> State:
    stop = ending.stop_price
    auction = Auction("agency", "solicited", ending.side, ending.size, stop, stop, rules.auction_ms, short)
    book = [replace(order, id=f"{order.kind.value}{n}") for n, order in enumerate(ending.book, 1)]
    return State(0, Conditions(halted=ending.halted), ending.away, book, auction, len(book))


def events_to_ending(rules: Rules, ending: Ending) -> list[Event]:
    return events_to_state(rules, state_at(rules, ending, False))
