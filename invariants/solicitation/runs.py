"""Whole runs. Each claim is of every event from any valid state, so it holds of a day by induction over events."""

from dataclasses import replace
from itertools import combinations

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.solicitation.decisions import SESSION
from ruleproof.invariants.solicitation.eligibility import accepted, rejected
from ruleproof.invariants.solicitation.orders import (
    book_trades_in_priority,
    it_trades,
    unrelated_orders_trade_with_the_book,
)
from ruleproof.invariants.solicitation.reporting import is_shut, new_terms
from ruleproof.invariants.solicitation.timeline import ends
from ruleproof.model.events import Cancel, Enter, Event, Replace, Solicit, Tick
from ruleproof.model.orders import Order
from ruleproof.model.reports import Trade
from ruleproof.model.solicitation.state import State, Step

claim = Claims(SESSION)


def is_party(name: str, trade: Trade) -> bool:
    return name in (trade.buy, trade.sell)


@claim("every-order-is-answered", "1081(i)(D), (ii)(A), 1080(b)(i)", bites=rejected)
def every_order_is_answered(state: State, event: Enter | Solicit | Cancel | Replace, result: Step) -> bool:
    """Every order, quote, Response, pair, change and cancel is either rejected by name, with a paragraph and a reason
    and no other effect, or else is seen to rest, trade, be cancelled or start an auction."""
    names = [event.id, event.contra_id] if isinstance(event, Solicit) else [event.id]
    if result.rejected:
        return (
            [report.id for report in result.rejected] == names
            and all(report.rule != "" and report.reason != "" for report in result.rejected)
            and result == Step(state, [], [], [], result.rejected, [])
        )
    if isinstance(event, Solicit):
        auction = result.state.auction
        is_started = auction is not None and [auction.agency_id, auction.solicited_id] == names
        is_crossed = any(is_party(event.id, trade) and is_party(event.contra_id, trade) for trade in result.trades)
        return is_crossed or (is_started and len(result.broadcasts) == 1)
    if any(report.id == event.id for report in result.cancelled):
        return True
    rests = any(order.id == event.id and order.arrival == state.arrivals for order in result.state.book)
    return not isinstance(event, Cancel) and (rests or any(is_party(event.id, trade) for trade in result.trades))


def brings(event: Event, name: str) -> bool:
    return isinstance(event, Enter | Replace) and event.id == name


def traded_by(order: Order, result: Step) -> int:
    """`nothing-is-reported-twice` shows that there is at most one such trade, and one such cancellation."""
    return next((trade.size for trade in result.trades if is_party(order.id, trade)), 0)


def cancelled_of(order: Order, result: Step) -> int:
    return next((report.size for report in result.cancelled if report.id == order.id), 0)


def is_held(order: Order, result: Step) -> bool:
    return any(other.id == order.id for other in result.state.book)


def less_its_trade(old: Order, result: Step) -> Order:
    return replace(old, size=old.size - traded_by(old, result), filled=old.filled + traded_by(old, result))


def is_as_reported(old: Order, result: Step) -> bool:
    left = old.size - traded_by(old, result)
    if cancelled_of(old, result) == left:
        return not is_held(old, result)
    return left > 0 and cancelled_of(old, result) == 0 and less_its_trade(old, result) in result.state.book


def are_as_reported_in_two_parts(book: list[Order], result: Step) -> bool:
    """The same of a whole book, as ids are distinct. At an auction's end the solver needs it said this way."""
    return all(
        cancelled_of(old, result) == 0 < old.size - traded_by(old, result)
        if is_held(old, result)
        else cancelled_of(old, result) == old.size - traded_by(old, result)
        for old in book
    ) and all(order == less_its_trade(old, result) for old in book for order in result.state.book if order.id == old.id)


@claim("book-changes-as-reported", "1081(ii)(D), (E), (I)", bites=it_trades)
def book_changes_as_reported(state: State, event: Event, result: Step) -> bool:
    """After any event, each order, quote and Response is as it was, less what is reported as traded, which is added to
    its fills, or it is reported as cancelled with all that was left. Nothing joins the book but the order that the
    event brings."""
    others = [old for old in state.book if not brings(event, old.id)]
    nothing_joins = all(brings(event, new.id) or any(old.id == new.id for old in others) for new in result.state.book)
    if isinstance(event, Tick):
        return nothing_joins and are_as_reported_in_two_parts(others, result)
    return nothing_joins and all(is_as_reported(old, result) for old in others)


@claim("nothing-is-reported-twice", "1081(ii)(D), (E), (I)", bites=it_trades)
def nothing_is_reported_twice(state: State, event: Event, result: Step) -> bool:
    """At one event, no resting order, quote or Response is in two trades, and nothing is cancelled twice."""
    return all(one.id != other.id for one, other in combinations(result.cancelled, 2)) and not any(
        is_party(old.id, one) and is_party(old.id, other) and not brings(event, old.id)
        for one, other in combinations(result.trades, 2)
        for old in state.book
    )


@claim("lifetime-size-accounted-for", "1066(c)(7), 1081(ii)(D)", when=accepted, bites=it_trades, readings=("replace",))
def lifetime_size_accounted_for(state: State, event: Enter | Replace, result: Step) -> bool:
    """When an order arrives or is changed, the size ordered is what it has traded in its whole life, with what rests or
    is reported as cancelled. `book-changes-as-reported` keeps that so at every other event. A change to less than has
    traded only cancels what was left."""
    old = next((order for order in state.book if order.id == event.id), None)
    ordered = event.size if event.size is not None else 0 if old is None else old.size + old.filled
    now = sum(trade.size for trade in result.trades)
    filled = now if old is None else old.filled + now
    held = [order for order in result.state.book if order.id == event.id]
    cancelled = [(report.id, report.size) for report in result.cancelled]
    if old is not None and ordered <= old.filled:
        return now == 0 and not held and cancelled == [(old.id, old.size)]
    if not held:
        return cancelled == [(event.id, ordered - filled)] if filled < ordered else filled == ordered and not cancelled
    return not cancelled and all((order.filled, order.size) == (filled, ordered - filled) for order in held)


def as_new(state: State, event: Replace) -> Enter | None:
    """The changed order, as if it were sent afresh."""
    old = next((order for order in state.book if order.id == event.id), None)
    if old is None:
        return None
    size, price = new_terms(old, event)
    return Enter(
        kind=old.kind,
        id=old.id,
        side=old.side,
        size=size,
        price=price,
        capacity=old.capacity,
        aon=old.aon,
        short=old.short,
    )


@claim("trades-at-the-resting-price", "1014(g)(vii), 1066(c)(7)", when=it_trades, readings=("book", "replace"))
def trades_at_the_resting_price(state: State, event: Enter | Replace | Cancel, result: Step) -> bool:
    """An order that arrives or is changed trades only with resting orders that its limit reaches, each at its own
    price and within its size. A cancel makes no trade."""
    entry = event if isinstance(event, Enter) else as_new(state, event) if isinstance(event, Replace) else None
    return entry is not None and unrelated_orders_trade_with_the_book(state, entry, result)


@claim(
    "changed-order-trades-in-priority",
    "1014(g)(vii), 1066(c)(7)",
    when=it_trades,
    readings=("tiers", "book", "replace"),
)
def changed_order_trades_in_priority(state: State, event: Replace, result: Step) -> bool:
    """A changed order passes over no resting order that a new one would have had to trade with first."""
    entry = as_new(state, event)
    return entry is not None and book_trades_in_priority(state, entry, result)


def orders_wait_in_a_halt(state: State) -> bool:
    return state.conditions.halted and len(state.book) > 0


@claim(
    "no-trade-while-halted",
    "1047, 1081(ii)(B)(4), (C)",
    when=is_shut,
    bites=orders_wait_in_a_halt,
    readings=("not-trading",),
)
def no_trade_while_halted(state: State, event: Event, result: Step) -> bool:
    """In a halt, before the opening and after the close, no auction starts, and nothing trades except in the
    conclusion of an auction that was running."""
    return (isinstance(event, Tick) and ends(state, result)) or (
        not result.trades and result.state.auction == state.auction
    )
