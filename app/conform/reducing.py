"""Making a finding small: first which order types it needs, and at the end its least scenario."""

import time
from collections.abc import Callable, Sequence
from functools import cache

from ruleproof.conform.findings import FAULT, Examiner, Finding
from ruleproof.conform.order_types import without
from ruleproof.counterexamples.numbers import Events
from ruleproof.counterexamples.shrinking import shrunk_while, thinned


class Reducer:
    """Every candidate is played on the engine, and stays within what the engine supports, if the finding did."""

    def __init__(self, examiner: Examiner, finding: Finding, seconds: float) -> None:
        self._examiner, self.best, self._deadline = examiner, finding, time.monotonic() + seconds
        self._is_scoped = examiner.scope.applied(finding.events) == finding.events

    def has_time(self) -> bool:
        return time.monotonic() <= self._deadline

    def plainer(self, first: Sequence[str] = ()) -> Finding:
        """Leave out each order type that it can do without, beginning with these."""
        for name in sorted(self._examiner.scope.types.used(self.best.events), key=lambda name: name not in first):
            if (events := without([name], self.best.events)) != self.best.events:
                self._kept(events)
        return self.best

    def shorter(self) -> Finding:
        thinned(self._kept, self.best.events, self.has_time)
        return self.best

    def least(self) -> Finding:
        """An edit may bring the difference forward. Shrinking then starts again from that shorter scenario."""
        start = None
        while self.has_time() and (start is None or len(self.best.events) < len(start.events)):
            found = {self.best.events: self.best}
            start = found[shrunk_while(self._noting(found), self.best.events, self.has_time)]
            self.best = min(start, *found.values(), key=lambda each: len(each.events))
        return self.plainer()

    def _noting(self, found: dict[Events, Finding]) -> Callable[[Events], bool]:
        @cache
        def keeps(events: Events) -> bool:
            if (again := self._alike(events)) is not None:
                found[again.events] = again
            return again is not None and again.events == events

        return keeps

    def _kept(self, events: Events) -> Events | None:
        if (again := self._alike(events)) is None:
            return None
        self.best = again
        return again.events

    def _alike(self, events: Events) -> Finding | None:
        """A long scenario's fault has no name yet, so any fault is like it."""
        if not self.has_time() or (self._is_scoped and self._examiner.scope.applied(events) != events):
            return None
        again = self._examiner.examined(events)
        if again is None or not (again.group == self.best.group or (self.best.is_long and again.kind == FAULT)):
            return None
        return again
