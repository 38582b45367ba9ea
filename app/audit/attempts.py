"""One step on one track: which trade rows belong to it, and how they differ from the rule's trades."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ruleproof.audit.choices import nearest
from ruleproof.audit.departures import Departure
from ruleproof.audit.differences import Difference, Row, compare, netted
from ruleproof.audit.steps import Step, Window, brought_by, names, not_waiting, reported_late, trades_in
from ruleproof.audit.tracks import Track
from ruleproof.model.events import Leg
from ruleproof.model.reports import Report, Trade
from ruleproof.model.sessions import Follower

LOOKAHEAD = 64  # A trade row may stand this many of its book's events below the one that caused it.


@dataclass
class Attempt:
    """A step on one track, with the rows that belong to it there."""

    track: Track
    step: Step
    session: Follower
    reports: list[Report]
    rows: list[Row]
    difference: Difference
    rivals: Sequence[Follower] = ()  # the session under other choices of leftovers that wrong rows may hide
    is_choice: bool = False
    is_cut_short: bool = False  # the search for that choice
    early_by: int = 0

    @property
    def badness(self) -> tuple[bool, int]:
        return bool(self.difference), self.difference.distance

    def departure(self) -> Departure:
        return Departure(self.step, self.track.before(), self.reports, self.rows, self.difference, self.early_by)


class Matcher:
    def __init__(self, windows: list[Window], has_timers: bool, has_legs: bool) -> None:
        self._windows, self._has_timers, self._has_legs = windows, has_timers, has_legs
        self.legs: dict[str, Leg] = {}
        self.may_lack_rows = False  # The log ends too soon after this step.

    def attempt(self, track: Track, step: Step, place: int, reports: list[Report]) -> Attempt:
        found = self._matched(track, step, place, track.session, reports)
        if not (step.is_timers and found.rows and self._has_timers):
            return found
        first, due = found.rows[0], track.before().next_timer()
        bounds = [row.time for row in found.rows if row.is_timed]
        if step.event is not None and step.event.time > first.time and not self.may_lack_rows:
            bounds.append(step.event.time)
        latest = min(bounds, default=None)  # by when the trades had been made
        still = track.session.awaited()
        if waiting := [row for row in found.difference.unexpected if names(row, still)]:
            parties = frozenset(name for row in waiting for name in (row.buy, row.sell))
            sooner, session = replace(step, hastened=parties, at=first.time), track.before().copy()
            ended = self._matched(track, sooner, place, session, sooner.play(session))
            is_whole = sum(each.size for each in trades_in(ended.reports)) == sum(row.size for row in ended.rows)
            if ended.badness < found.badness or (latest is None and (is_whole or first.time == 0)):
                found, due = ended, track.session.next_timer()
        is_ended = len(found.difference.unexpected) < len(found.rows) or found.difference.absent
        if is_ended and latest is not None and due is not None and latest < due:
            found.early_by = due - latest
        return found

    def _matched(self, track: Track, step: Step, place: int, session: Follower, reports: list[Report]) -> Attempt:
        expected, rows = trades_in(reports), self._windows[place][2]
        if rows and not step.is_timers:
            rows = not_waiting(rows, expected, session)
        found = Attempt(track, step, session, reports, list(rows), self._compare(expected, rows))
        if found.difference.absent:
            takers = {*brought_by(step.event), *(track.before().awaited() if self._has_timers else ())}
            later = self._windows[place + 1 : place + 1 + LOOKAHEAD]
            found.rows += reported_late(expected, rows, later, takers, session)
            found.difference = self._compare(expected, found.rows)
        if found.difference and found.rows and expected and self._has_timers:
            choice = nearest(track.before(), step, lambda trades: self._compare(trades, found.rows))
            found.session, found.reports, found.rivals = choice.session, choice.reports, choice.rivals
            found.is_cut_short = choice.is_cut_short
            found.difference, found.is_choice = self._compare(trades_in(found.reports), found.rows), True
        if found.difference and self._has_legs and found.difference.is_pairing_only:
            found.difference, found.is_choice = Difference([], []), True
        return found

    def _compare(self, expected: Sequence[Trade], rows: Sequence[Row]) -> Difference:
        return compare(expected, netted(rows, self.legs)[0] if self._has_legs and rows else rows)
