"""A log as steps, each an event or the timers that run out after one, and which trade rows belong to which."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from ruleproof.audit.differences import Row, compare
from ruleproof.model.events import Event, Replace, Solicit
from ruleproof.model.reports import ComplexTrade, Report, Trade
from ruleproof.model.sessions import Follower
from ruleproof.model.terms import is_order

Window = tuple[int, Event | None, list[Row]]  # an event, with its number and the trade rows up to the next


@dataclass(frozen=True, slots=True)
class Step:
    """The event of a timers' step is a tick, or at the end of the log None."""

    event: Event | None
    is_timers: bool = False
    hastened: frozenset[str] = frozenset()  # orders whose timer the exchange took to have run out
    at: int = 0  # when it did

    def play(self, session: Follower) -> list[Report]:
        self._prepare(session)
        return session.finish() if self.event is None else session.play(self.event)

    def follow(self, session: Follower, trades: Sequence[Trade]) -> bool:
        self._prepare(session)
        return self.event is None or session.follow(self.event, trades)

    def _prepare(self, session: Follower) -> None:
        if self.hastened:
            session.hasten(self.hastened, self.at)


def trades_in(reports: Sequence[Report]) -> list[Trade]:
    return [report for report in reports if isinstance(report, Trade)]


def names(row: Row | Trade, orders: Collection[str]) -> bool:
    return row.buy in orders or row.sell in orders


_is_order: Callable[..., bool] = cache(is_order)


def is_new_order(event: Event | None) -> bool:
    return event is not None and _is_order(type(event))


def brought_by(event: Any) -> tuple[str, ...]:
    """The ids of the orders that an event brings, or brings again."""
    if isinstance(event, Solicit):
        return event.id, event.contra_id
    return (event.id,) if isinstance(event, Replace) or is_new_order(event) else ()


def not_waiting(rows: list[Row], expected: Sequence[Trade], session: Follower) -> list[Row]:
    """Of the rows after an event, those that are not for a timer that is still running, nor could as well be."""
    if not (awaited := session.awaited()):
        return rows
    pairs, held = {(each.buy, each.sell) for each in expected}, session.ids()
    parties = {name for pair in pairs for name in pair}
    return [
        row
        for row in rows
        if (row.buy, row.sell) in pairs
        or (not names(row, awaited) and (names(row, parties) or {row.buy, row.sell} <= held))
    ]


def reported_late(
    expected: Sequence[Trade], rows: Sequence[Row], later: Sequence[Window], takers: set[str], session: Follower
) -> list[Row]:
    """The rows below later events that make up what a step lacks. `session` has played the step.

    First come those between the right orders, and then any with one of the `takers`, whom the step allocates. Orders
    that are still open may trade again, so a step that has rows of its own takes no later row of theirs.
    """
    lacking = sum(each.size for each in expected) - sum(row.size for row in rows)
    owed = {frozenset((each.buy, each.sell)) for each in compare(expected, rows).absent}
    parties = {name for each in expected for name in (each.buy, each.sell)}
    whole = {frozenset((each.buy, each.sell)) for each in expected if isinstance(each, ComplexTrade)}
    held, awaited = session.ids(), session.awaited()
    found: list[Row] = []
    others: list[Row] = []
    for row, is_replaced in _among_older_orders(later) if lacking > 0 else ():
        pair = frozenset((row.buy, row.sell))
        if row.series and pair in whole:
            found.append(row)
        elif pair in owed and (not pair <= held or (not rows and row.size <= lacking)):
            found.append(row)
            lacking -= row.size
        elif names(row, takers & parties) and not (rows or is_replaced or names(row, awaited - parties)):
            others.append(row)
    for row in others:
        if row.size <= lacking and not (whole and any(each.series for each in found)):
            found.append(row)
            lacking -= row.size
    return found


def _among_older_orders(later: Sequence[Window]) -> Iterator[tuple[Row, bool]]:
    """The rows that name no order sent since, each with whether it names one that has been replaced."""
    newer, replaced = set[str](), set[str]()
    for _, event, rows in later:
        (replaced if isinstance(event, Replace) else newer).update(brought_by(event))
        yield from ((row, names(row, replaced)) for row in rows if not names(row, newer))
