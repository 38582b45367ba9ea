"""A log as steps, each an event or the timers that run out after one, and which trade rows belong to which."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from ruleproof.audits.differences import Row, compare
from ruleproof.model.events import Enter, EquityOrder, Event, Replace, Solicit
from ruleproof.model.reports import Report, Trade
from ruleproof.model.sessions import Follower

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


def brought_by(event: Event | None) -> tuple[str, ...]:
    """The ids of the orders that an event brings, or brings again."""
    if isinstance(event, Solicit):
        return event.id, event.contra_id
    return (event.id,) if isinstance(event, Enter | EquityOrder | Replace) else ()


def not_waiting(rows: Sequence[Row], expected: Sequence[Trade], awaited: Collection[str]) -> list[Row]:
    """Of the rows after an event, those that are not for a timer that is still running."""
    pairs = {(each.buy, each.sell) for each in expected}
    return [row for row in rows if (row.buy, row.sell) in pairs or not names(row, awaited)]


def reported_late(
    expected: Sequence[Trade], rows: Sequence[Row], later: Sequence[Window], takers: set[str], awaited: set[str]
) -> list[Row]:
    """The rows below later events that make up what a step lacks.

    First come those between the right orders, and then any with one of the `takers`, whom the step allocates.
    """
    lacking = sum(each.size for each in expected) - sum(row.size for row in rows)
    owed = {(each.buy, each.sell) for each in compare(expected, rows).absent}
    pairs = {frozenset((each.buy, each.sell)) for each in expected}
    parties = {name for pair in pairs for name in pair}
    found: list[Row] = []
    others: list[Row] = []
    for row in _among_older_orders(later) if lacking > 0 else ():
        if (row.buy, row.sell) in owed or (row.series and frozenset((row.buy, row.sell)) in pairs and not rows):
            found.append(row)
            owed = {(each.buy, each.sell) for each in compare(expected, [*rows, *found]).absent}
            lacking -= row.size
        elif names(row, takers & parties) and not names(row, awaited - parties):
            others.append(row)
    for row in others:
        if lacking > 0:
            found.append(row)
            lacking -= row.size
    return found


def _among_older_orders(later: Sequence[Window]) -> Iterator[Row]:
    newer: set[str] = set()
    for _, event, rows in later:
        newer.update(brought_by(event))
        yield from (row for row in rows if not names(row, newer))
