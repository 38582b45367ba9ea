"""What each event does to the book, and what is reported of it. The session only stores what these steps return."""

from dataclasses import dataclass, replace

from ruleproof.model.book import trade
from ruleproof.model.events import Cancel, EquityOrder, Replace
from ruleproof.model.psx.entry import amend, objection, post, replenish
from ruleproof.model.psx.execution import execute
from ruleproof.model.psx.parts import Part, Parts, open_size, size_of
from ruleproof.model.psx.rules import ORDER_HANDLING, Rules
from ruleproof.model.reports import Cancelled, Refusal, Rejected, Trade

OrderEvent = EquityOrder | Cancel | Replace


@dataclass(frozen=True, slots=True)
class Held:
    """An open order. Its size is its total, so what it has traded is that size less what rests."""

    order: EquityOrder
    parts: Parts


@dataclass(frozen=True, slots=True)
class View:
    """The part of the book that an event can touch."""

    held: Held | None  # the open order that has the event's id
    queue: list[Part]  # the other side, in priority order
    rivals: list[Part]  # the order's own side
    arrival: int  # later than that of every part on the book


@dataclass(frozen=True, slots=True)
class Step:
    """The event's own order and the other side as the event leaves them, and what the exchange reports."""

    held: Held | None
    queue: list[Part]
    trades: list[Trade]
    cancelled: list[Cancelled]
    rejected: list[Rejected]


def if_any(part: Part | None) -> Part | None:
    return None if size_of(part) == 0 else part


def holding(order: EquityOrder, shown: Part | None, hidden: Part | None) -> Held | None:
    """An order is open for as long as it has shares."""
    parts = Parts(if_any(shown), if_any(hidden))
    return None if open_size(parts) == 0 else Held(order, parts)


def refuse(view: View, name: str, refusal: Refusal) -> Step:
    return Step(view.held, view.queue, [], [], [Rejected(name, refusal.rule, refusal.reason)])


def withdraw(view: View, held: Held) -> Step:
    return Step(None, view.queue, [], [Cancelled(held.order.id, open_size(held.parts), ORDER_HANDLING)], [])


def enter(rules: Rules, view: View, order: EquityOrder, total: EquityOrder) -> Step:
    """An order trades what it can, and the rest is posted or cancelled. `total` is the order with its earlier fills."""
    refusal = objection(rules, order)
    if refusal is not None:
        return refuse(view, order.id, refusal)
    done = execute(rules, order, view.queue)
    trades = [
        trade(order.id, order.side, part.id, fill, part.price, rule)
        for part, fill, rule in zip(view.queue, done.fills, done.paragraphs, strict=True)
        if fill > 0
    ]
    left = order.size - sum(done.fills)
    if left <= 0:
        return Step(None, done.after, trades, [], [])
    posted = post(rules, order, left, view.arrival, [rival for rival in view.rivals if rival.id != order.id])
    shown = next((part for part in posted if part.displayed), None)
    hidden = next((part for part in posted if not part.displayed), None)
    cancelled = [] if posted else [Cancelled(order.id, left, ORDER_HANDLING)]
    return Step(holding(total, shown, hidden), done.after, trades, cancelled, [])


def change(rules: Rules, view: View, held: Held, request: Replace) -> Step:
    filled = held.order.size - open_size(held.parts)
    amended = amend(rules, held.order, filled, held.parts, request)
    if amended.again is not None:
        return enter(rules, view, amended.again, replace(amended.again, size=amended.again.size + filled))
    order = replace(held.order, size=filled + open_size(amended.parts))
    kept = holding(order, amended.parts.shown, amended.parts.hidden)
    return withdraw(view, held) if kept is None else Step(kept, view.queue, [], [], [])


def step(rules: Rules, view: View, event: OrderEvent) -> Step:
    """Afterwards, each resting order that has traded goes through `settle`, in the order of their first trades."""
    if isinstance(event, EquityOrder):
        return enter(rules, view, event, event)
    held = view.held
    if held is None or event.series not in ("", held.order.series):
        return refuse(view, event.id, Refusal(ORDER_HANDLING, "no open order has this id"))
    if isinstance(event, Cancel):
        return withdraw(view, held)
    return change(rules, view, held, event)


def settle(rules: Rules, order: EquityOrder, parts: Parts, arrival: int) -> Held | None:
    """A resting order after it has traded: gone if it is filled, and replenished if it has a reserve."""
    if parts.hidden is not None and order.display_size is not None:
        topped_up = replenish(rules, size_of(parts.shown), parts.hidden, order.display_size, arrival)
        if topped_up is not None:
            return holding(order, topped_up.front, topped_up.reserve)
    return holding(order, parts.shown, parts.hidden)
