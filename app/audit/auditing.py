"""Auditing a stream of numbered events: each goes to the desk for its book."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass

from ruleproof.audit.attempts import LOOKAHEAD
from ruleproof.audit.desks import Desk, Stopped
from ruleproof.audit.differences import Row
from ruleproof.audit.result import Audit, Count
from ruleproof.audit.steps import brought_by
from ruleproof.base.errors import BadInput
from ruleproof.counterexamples.replay import describe
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.events import Cancel, Event, Halt, Leg, Market, Replace, ReportedTrade, Resume, Tick
from ruleproof.model.rebinding import contracts_off
from ruleproof.model.sessions import BadEvent

_EVENTS_AT_ONCE = 512
_FEWEST_HOMES_KEPT = 10_000
_OBJECTS_BETWEEN_COLLECTIONS = 200_000
_FOR_EVERY_BOOK = frozenset({Tick, Halt, Resume, Market})


class Indivisible(Exception):
    """A share of the log cannot be audited apart from the rest."""


@dataclass(frozen=True)
class Share:
    """The series are dealt out in the order in which they first appear."""

    number: int = 0
    of: int = 1


WHOLE = Share()


def audit(
    rulebook: Rulebook,
    rows: Iterable[tuple[int, Event]],
    *,
    unit: str = "row",
    saves: bool = False,
    share: Share = WHOLE,
) -> tuple[Audit, BadInput | None]:
    """The findings up to the end of the rows, or up to the bad one. With `saves`, a finding has its scenario."""
    with at_speed(rulebook):
        return _Office(rulebook, unit, saves, share).run(rows)


@contextmanager
def at_speed(rulebook: Rulebook) -> Iterator[None]:
    """Only a user's own clauses are watched by their contracts."""
    with rulebook.in_force(), nullcontext() if rulebook.clauses else contracts_off(), _collecting_seldom():
        yield


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Events outlive the collector's usual rounds and form no cycles, so it would spend its time on them in vain."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


class _Office:
    def __init__(self, rulebook: Rulebook, unit: str, saves: bool, share: Share) -> None:
        self._rulebook, self._saves, self._share = rulebook, saves, share
        self._has_legs = Leg in rulebook.mechanism.events
        self._audit = Audit(rulebook.name, unit)
        self._desks: dict[str, Desk | None] = {}  # None for a series in another share
        self._homes: dict[str, str] = {}  # the series of each order, for rows that name none
        self._most_homes = _FEWEST_HOMES_KEPT
        self._standing: list[tuple[int, Event]] = []  # conditions of every book, for those yet to be named
        self._last = 0, 0  # the row of the last event, and the time

    def run(self, rows: Iterable[tuple[int, Event]]) -> tuple[Audit, BadInput | None]:
        bad, stops = None, []
        try:
            self._read(rows)
        except BadInput as error:
            bad = error
        except Stopped as stop:
            stops.append(stop)
        cut = self._last if bad or stops else None
        for desk in filter(None, self._desks.values()):
            try:
                desk.close(cut)
            except Stopped as stop:
                stops.append(stop)
        found = self._audit
        found.findings.sort(key=lambda each: (each.row, each.series))
        found.counts = +found.counts
        if not stops:
            return found, bad
        if self._share != WHOLE:
            raise Indivisible
        first = min(stops, key=lambda stop: stop.row)
        found.findings = [each for each in found.findings if each.event_row < first.row]
        place = f"{found.unit} {first.row}"
        if isinstance(cause := first.__cause__, BadEvent):
            return found, BadInput(cause.cause, place, cause.field)
        assert isinstance(cause, Exception)
        found.failure = f"The reference engine failed at {place}, and the audit stops there. {describe(cause)}"
        return found, bad

    def _read(self, rows: Iterable[tuple[int, Event]]) -> None:
        events = trades = unpriced = now = last = 0
        sole: Desk | None = None  # while the log has only the book without a name
        try:
            for number, event in rows:
                time, kind = event.time, type(event)
                if time < now:
                    raise BadInput("it is earlier than the event before", f"{self._audit.unit} {number}", "time")
                if kind is ReportedTrade:
                    assert isinstance(event, ReportedTrade)
                    self._file(number, event, time > now)
                    trades, unpriced, now = trades + 1, unpriced + (event.price is None), time
                    continue
                events, now, last = events + 1, time, number
                if sole is None or event.series or kind in _FOR_EVERY_BOOK:
                    self._route(number, event)
                    sole = self._desks.get("") if len(self._desks) == 1 else None
                else:
                    sole.windows.append((number, event, []))
                    if not events % _EVENTS_AT_ONCE:
                        sole.advance()
        finally:
            self._last = last, now
            if self._share.number == 0:
                self._audit.counts.update({Count.EVENTS: events, Count.TRADES: trades, Count.UNPRICED: unpriced})

    def _file(self, number: int, trade: ReportedTrade, is_timed: bool) -> None:
        series = trade.series
        desk = self._desk(series or self._homes.get(trade.buy) or self._homes.get(trade.sell, ""), bool(series))
        if desk is not None:
            if not desk.windows:
                desk.windows.append((number, None, []))
            terms = trade.buy, trade.sell, trade.size, trade.price, series if self._has_legs else ""
            desk.windows[-1][2].append(Row(number, *terms, trade.time, is_timed))

    def _route(self, number: int, event: Event) -> None:
        series = event.series
        if self._has_legs:
            desks = [self._desk("", False)]
        elif not series and type(event) in _FOR_EVERY_BOOK:
            desks = list(self._desks.values())
            if not isinstance(event, Tick):
                self._standing.append((number, event))
        elif isinstance(event, Cancel | Replace):
            desks = [self._desk(series or self._homes.get(event.id, ""), bool(series))]
        else:
            desks = [self._desk(series, bool(series))]
            self._house(event)
        for desk in desks:
            if desk is not None:
                desk.windows.append((number, event, []))
                if len(desk.windows) > 2 * LOOKAHEAD:
                    desk.advance()

    def _desk(self, series: str, is_named: bool) -> Desk | None:
        """Only a row that names its series can be told to be in a share."""
        if not is_named and self._share.of > 1:
            raise Indivisible
        series = "" if self._has_legs else series
        if series not in self._desks:
            desk = None
            if len(self._desks) % self._share.of == self._share.number:
                desk = Desk(self._rulebook, series, self._audit, self._saves)
                desk.windows += [(number, event, []) for number, event in self._standing]
            self._desks[series] = desk
        return self._desks[series]

    def _house(self, event: Event) -> None:
        if self._share.of > 1:
            return
        if len(self._homes) > self._most_homes:
            held = {series: desk.ids() for series, desk in self._desks.items() if desk is not None}
            self._homes = {name: series for name, series in self._homes.items() if name in held[series]}
            self._most_homes = _FEWEST_HOMES_KEPT + 2 * len(self._homes)
        for name in brought_by(event):
            self._homes[name] = event.series
