"""From the arguments of a decision about legs to events that lead there, under any mechanism for Complex Orders."""

from dataclasses import replace
from itertools import combinations

from ruleproof.invariants.options import accepts, is_firm
from ruleproof.invariants.strategies.staging import NO_PRICE, events_to_legs
from ruleproof.model.book import Quotation
from ruleproof.model.events import Away, Enter, Event, Halt, Leg, Market, Solicit, Tick
from ruleproof.model.orders import Capacity, Kind, Order, Side, opposite
from ruleproof.model.reports import Trade
from ruleproof.model.strategies.derivation import net_price
from ruleproof.model.strategies.legging import Component, legger
from ruleproof.model.strategies.legs import Best, LegMarket, behind
from ruleproof.model.strategies.market import LEGS
from ruleproof.model.strategies.watching import LegStatus

LONG_ENOUGH = 600_000  # for any auction to end


def book_is_reachable(book: list[Order]) -> bool:
    return all(order.kind is not Kind.RESPONSE and not order.expires for order in book) and not any(
        one.side is not other.side and accepts(one, other.price) for one, other in combinations(book, 2)
    )


def component_is_reachable(book: list[Order], component: Component) -> bool:
    contra = [order for order in book if order.side is not component.side and is_firm(order)]
    return (
        book_is_reachable(book)
        and all(order.price == component.price for order in contra)
        and 0 < component.size <= sum(order.size for order in contra)
        and any(order.side is component.side and is_firm(order) for order in book)
    )


def _best_is_reachable(leg: LegMarket, best: Best) -> bool:
    return best.price >= 0 and (leg.stock or (best.size > 0 if best.price > 0 else best == NO_PRICE))


def legs_are_reachable(legs: list[LegMarket]) -> bool:
    return all(
        _best_is_reachable(leg, leg.bid)
        and _best_is_reachable(leg, leg.ask)
        and leg.tick == 1
        and (leg.stock or leg.ask.price == 0 or leg.bid.price < leg.ask.price)
        for leg in legs
    )


def trade_is_reachable(legs: list[LegMarket], net: int) -> bool:
    inside = net_price(legs, Side.BUY) < net < net_price(legs, Side.SELL)
    return inside and legs_are_reachable(legs) and all(leg.ratio <= 3 for leg in legs)


def executions_are_reachable(legs: list[LegMarket], made: Trade) -> bool:
    return trade_is_reachable(legs, made.price)


def legging_is_reachable(legs: list[LegMarket], made: Trade) -> bool:
    side, units = Side.BUY if made.sell == LEGS else Side.SELL, made.size
    return (
        2 <= len(legs) <= 6
        and units > 0
        and legs_are_reachable(legs)
        and all(not leg.stock and 1 <= leg.ratio <= 3 and 0 < leg.bid.price < leg.ask.price for leg in legs)
        and all(behind(leg, opposite(side)).size >= units * leg.ratio for leg in legs)
    )


def legs_look_real(legs: list[LegMarket]) -> bool:
    return all(leg.ratio <= 3 and leg.bid.price >= 90 and leg.ask.price <= 110 for leg in legs)


def _entries(book: list[Order]) -> list[Event]:
    return [
        Enter(
            series="A",
            kind=order.kind,
            id=f"resting{n}",
            side=order.side,
            size=order.size,
            price=order.price,
            capacity=order.capacity,
            aon=order.aon,
        )
        for n, order in enumerate(book, 1)
    ]


def _empty_and_deep(depth: int) -> list[LegMarket]:
    deep = LegMarket(Side.BUY, 1, False, Best(100, depth, False), Best(105, depth, False))
    return [replace(deep, bid=NO_PRICE, ask=NO_PRICE), deep]


def _pair(side: Side, size: int, stop_price: int, contra_capacity: Capacity) -> Solicit:
    return Solicit(
        id="agency",
        side=side,
        size=size,
        price=stop_price,
        capacity=Capacity.CUSTOMER,
        contra_id="solicited",
        contra_size=size,
        contra_price=stop_price,
        contra_capacity=contra_capacity,
    )


def _order(name: str, side: Side, size: int, price: int | None) -> Enter:
    return Enter(id=name, side=side, size=size, price=price, capacity=Capacity.CUSTOMER)


def _solicited_size(rules: object) -> int | None:
    """The least size of a pair, where the rulebook trades Complex Orders by solicitation."""
    size: int | None = getattr(rules, "minimum_size", None)
    return size


def events_to_book(book: list[Order]) -> list[Event]:
    return [*events_to_legs(_empty_and_deep(10)), *_entries(book)]


def events_to_derivation(legs: list[LegMarket]) -> list[Event]:
    return events_to_legs(legs)


def events_to_trade(rules: object, legs: list[LegMarket], net: int) -> list[Event]:
    return events_to_executions(rules, legs, Trade("buyer", "seller", 1, net, ""))


def events_to_executions(rules: object, legs: list[LegMarket], made: Trade) -> list[Event]:
    size = _solicited_size(rules)
    if size is not None:
        return [*events_to_legs(legs), _pair(Side.BUY, max(size, made.size), made.price, Capacity.CUSTOMER)]
    return [*events_to_legs(legs), *(_order(f"{side.value}er", side, made.size, made.price) for side in Side)]


def leg_is_reachable(leg: Leg, book: list[Order], away: Quotation) -> bool:
    return leg.ratio > 0 and book_is_reachable(book) and all(p is None or p > 0 for p in (away.bid, away.ask))


def events_to_leg(leg: Leg, book: list[Order], away: Quotation, increment: int) -> list[Event]:
    return [
        Leg(series="A", side=leg.side, ratio=leg.ratio, stock=leg.stock),
        Leg(series="B", side=Side.BUY),
        *_entries([] if leg.stock else book),
        Away(series="A", bid=away.bid, ask=away.ask),
        Market(series="A", increment=increment),
    ]


def conditions_are_reachable(legs: list[LegStatus]) -> bool:
    return all(leg.conditions.closes_at is None or leg.conditions.closes_at > 0 for leg in legs)


def events_to_conditions(legs: list[LegStatus], other_auction: bool) -> list[Event]:
    events: list[Event] = [Leg(series=f"L{n}", side=Side.BUY, stock=leg.stock) for n, leg in enumerate(legs, 1)]
    for n, leg in enumerate(legs, 1):
        now = leg.conditions
        terms = Market(series=f"L{n}", open=now.open, closes_at=now.closes_at, mini=now.mini)
        events += [replace(terms, price_test=leg.price_test if leg.stock else None)]
        events += [Halt(series=f"L{n}")] * now.halted
    return [*events, Market(other_auction=other_auction)]


def _legging(rules: object, books: list[Event], side: Side, units: int, net: int) -> list[Event]:
    """A pair legs only if a Response could fill it, and the legs then better that Response."""
    size = _solicited_size(rules)
    if size is None:
        return [*books, _order("complex", side, units, net), Tick(time=LONG_ENOUGH)]
    sign = 1 if side is Side.BUY else -1
    best: list[Event] = []
    wide: list[Event] = []
    for event in books:
        if isinstance(event, Enter) and event.price is not None:
            price = event.price + 2 if event.side is Side.SELL else max(1, event.price - 2)
            wide.append(replace(event, id=f"{event.id}-wide", price=price))
            best.append(event)
        else:
            wide.append(event)
    pair = _pair(side, max(units, size), net + 2 * sign, Capacity.BROKER_DEALER)
    response = replace(_order("response", opposite(side), pair.size, net + sign), kind=Kind.RESPONSE)
    return [*wide, pair, response, *best]


def events_to_legging(rules: object, legs: list[LegMarket], made: Trade) -> list[Event]:
    _, side = legger(made)
    return _legging(rules, events_to_legs(legs), side, made.size, net_price(legs, opposite(side)))


def events_to_component(rules: object, book: list[Order], component: Component) -> list[Event]:
    legs = _empty_and_deep(component.size)
    net = component.price + behind(legs[1], opposite(component.side)).price
    return _legging(rules, [*events_to_legs(legs), *_entries(book)], component.side, component.size, net)
