"""What every event keeps true, and so what holds of an order over its whole life."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.psx.decisions import EVENT, SETTLING, is_open, is_possible
from ruleproof.invariants.psx.orders import HANDLING
from ruleproof.invariants.psx.words import listed
from ruleproof.model.events import Cancel, EquityOrder, Replace
from ruleproof.model.orders import Side
from ruleproof.model.psx.entry import amend, objection, post, replenish
from ruleproof.model.psx.execution import execute
from ruleproof.model.psx.parts import Part, Parts, open_size
from ruleproof.model.psx.rules import Rules
from ruleproof.model.psx.transitions import Held, OrderEvent, Step, View
from ruleproof.model.reports import Rejected

claim, settling_claim = Claims(EVENT), Claims(SETTLING)


def resting(held: Held | None) -> int:
    return 0 if held is None else sum(part.size for part in listed(held.parts))


def filled(held: Held | None) -> int:
    return 0 if held is None else held.order.size - resting(held)


def traded(view: View, result: Step) -> int:
    """What the other side loses. By `book-changes-as-reported`, the trades are just those shares."""
    return sum(old.size - new.size for old, new in zip(view.queue, result.queue, strict=True))


def stated_size(view: View, event: OrderEvent, result: Step) -> int:
    """The order's size, fills included, once the event has been accepted or rejected."""
    before = 0 if view.held is None else view.held.order.size
    if result.rejected or isinstance(event, Cancel):
        return before
    return event.size or before


def it_trades(result: Step) -> bool:
    return any(trade.size > 0 for trade in result.trades)


def parties(event: OrderEvent, part: Part) -> tuple[str, str]:
    """The buyer and the seller."""
    return (part.id, event.id) if part.side is Side.BUY else (event.id, part.id)


@claim("trades-at-the-resting-price", "3307", bites=it_trades, readings=("execution-price",))
def trades_at_the_resting_price(view: View, event: OrderEvent, result: Step) -> bool:
    """Every trade reported is between the event's own order and one that rests on the other side, at the resting
    order's price."""
    return all(
        any((trade.buy, trade.sell) == parties(event, part) and trade.price == part.price for part in view.queue)
        for trade in result.trades
    )


def trades_again(view: View, result: Step) -> bool:
    return filled(view.held) > 0 and it_trades(result)


@claim("lifetime-fills-within-size", HANDLING, bites=trades_again, readings=("replace",))
def lifetime_fills_within_size(view: View, event: OrderEvent, result: Step) -> bool:
    """Over its whole life, through any changes, an order trades no more than its latest size: what it has traded and
    what still rests of it add up to just that size, and no trade takes more than is left."""
    size, now = stated_size(view, event, result), filled(view.held) + traded(view, result)
    return (
        (now <= size or traded(view, result) == 0)
        and (result.held is None or result.held.order.size == size == now + resting(result.held))
        and all(0 <= new.size <= old.size for old, new in zip(view.queue, result.queue, strict=True))
    )


@claim("book-changes-as-reported", HANDLING, bites=it_trades, readings=("replace",))
def book_changes_as_reported(view: View, event: OrderEvent, result: Step) -> bool:
    """Each order on the other side loses just the shares that it is reported to trade, and keeps its price, display
    and time. All that the event's own order had to trade is reported as traded or cancelled, or rests."""
    pairs = list(zip(view.queue, result.queue, strict=True))
    unfilled = stated_size(view, event, result) - filled(view.held)
    cancelled = sum(report.size for report in result.cancelled)
    return (
        [((trade.buy, trade.sell), trade.size) for trade in result.trades]
        == [(parties(event, old), old.size - new.size) for old, new in pairs if new.size != old.size]
        and all(
            new == replace(old, size=new.size, min_qty=new.min_qty, sets_price=new.sets_price) for old, new in pairs
        )
        and all(report.id == event.id and report.size > 0 and report.rule == HANDLING for report in result.cancelled)
        and traded(view, result) + cancelled + resting(result.held)
        == (unfilled if unfilled > 0 else resting(view.held))
    )


def is_rejected(result: Step) -> bool:
    return len(result.rejected) > 0


def names_no_order(view: View, event: OrderEvent) -> bool:
    held = view.held
    return not isinstance(event, EquityOrder) and (held is None or "" != event.series != held.order.series)


def takes_effect(view: View, event: OrderEvent, result: Step) -> bool:
    after = result.held
    if after is None:
        return len(result.cancelled) == 1 or (not isinstance(event, Cancel) and traded(view, result) > 0)
    if isinstance(event, Cancel) or result.cancelled:
        return False
    if isinstance(event, EquityOrder):
        return after.order == event
    assert view.held is not None
    old = view.held.order
    price = old.price if event.price is None else event.price
    return after.order == replace(old, size=event.size or old.size, price=price, min_qty=after.order.min_qty)


@claim("every-order-is-answered", HANDLING, bites=is_rejected, readings=("order-types", "replace"))
def every_order_is_answered(view: View, event: OrderEvent, result: Step) -> bool:
    """Every order, cancel and change is either reported as rejected, once, and changes nothing, or takes effect: the
    order rests on the terms asked, trades, or is reported as cancelled. One that names no open order is rejected."""
    if not result.rejected:
        return not names_no_order(view, event) and takes_effect(view, event, result)
    return (
        [report.id for report in result.rejected] == [event.id]
        and (result.held, result.queue) == (view.held, view.queue)
        and not (result.trades or result.cancelled)
    )


def rests(result: Step) -> bool:
    return result.held is not None


@claim("open-orders-stay-possible", HANDLING, bites=rests)
def open_orders_stay_possible(rules: Rules, result: Step) -> bool:
    """The book starts empty, and after any event what rests of each order still fits its terms and its size."""
    return is_open(rules, result.held) and all(is_possible(rules, part) for part in result.queue)


def enters_as_decided(rules: Rules, view: View, order: EquityOrder, result: Step) -> bool:
    refusal = objection(rules, order)
    if refusal is not None:
        return result.rejected == [Rejected(order.id, refusal.rule, refusal.reason)]
    done, others = execute(rules, order, view.queue), [rival for rival in view.rivals if rival.id != order.id]
    left = order.size - sum(done.fills)
    posted = post(rules, order, left, view.arrival, others) if left > 0 else []
    return (
        not result.rejected
        and result.queue == done.after
        and [trade.rule for trade in result.trades]
        == [rule for rule, fill in zip(done.paragraphs, done.fills, strict=True) if fill > 0]
        and (not posted if result.held is None else listed(result.held.parts) == posted)
    )


@claim("events-follow-the-decisions", "3307", bites=it_trades)
def events_follow_the_decisions(rules: Rules, view: View, event: OrderEvent, result: Step) -> bool:
    """What the other claims prove of admission, execution, posting and amending is true of what is reported and what
    rests: an event does just what those decide, and nothing else rejects a request for an open order."""
    if isinstance(event, EquityOrder):
        return enters_as_decided(rules, view, event, result)
    held = view.held
    if held is None or names_no_order(view, event):
        return [report.rule for report in result.rejected] == [HANDLING]
    if isinstance(event, Replace):
        amended = amend(rules, held.order, held.order.size - open_size(held.parts), held.parts, event)
        if amended.again is not None:
            return enters_as_decided(rules, view, amended.again, result)
        kept = [part for part in listed(amended.parts) if part.size > 0]
        if result.held is not None and listed(result.held.parts) != kept:
            return False
    return not result.rejected and result.queue == view.queue


def has_a_reserve(order: EquityOrder, parts: Parts) -> bool:
    return order.display_size is not None and parts.hidden is not None


@settling_claim("traded-order-is-settled", HANDLING, bites=has_a_reserve, readings=("reserve",))
def traded_order_is_settled(rules: Rules, order: EquityOrder, parts: Parts, arrival: int, result: Held | None) -> bool:
    """A resting order that has traded is closed just if it has no shares left. Otherwise it keeps its terms and all
    its shares, and changes only as the replenishing of a Reserve Order decides."""
    if result is None:
        return not listed(parts)
    expected = listed(parts)
    if parts.hidden is not None and order.display_size is not None:
        shown = sum(part.size for part in expected if part.displayed)
        topped_up = replenish(rules, shown, parts.hidden, order.display_size, arrival)
        if topped_up is not None:
            expected = [part for part in (topped_up.front, topped_up.reserve) if part.size > 0]
    return (
        is_open(rules, result)
        and result.order == order
        and listed(result.parts) == expected
        and resting(result) == sum(part.size for part in listed(parts))
    )
