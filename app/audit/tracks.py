"""One account of what the exchange's book holds, which can be taken back a step."""

from collections.abc import Sequence
from dataclasses import dataclass

from ruleproof.audit.differences import Row, are_as_reported
from ruleproof.audit.result import Finding
from ruleproof.audit.steps import Step
from ruleproof.model.events import Event
from ruleproof.model.reports import Report
from ruleproof.model.sessions import Follower

_FEWEST_EVENTS_BETWEEN_COPIES = 32
_EVENTS_FOR_EACH_ORDER_COPIED = 8
_EVENTS_BETWEEN_COPIES_WITH_TIMERS = 8  # They are played again whenever an auction starts.


@dataclass(frozen=True)
class Doubt:
    """The findings whose rows a track takes to be wrong about what happened, as a chain."""

    finding: Finding
    earlier: "Doubt | None"


class Track:
    """The session is copied now and then, and played again from there. With timers it is also copied before any step
    that is not quiet, since that may be played in several ways."""

    def __init__(self, session: Follower, has_timers: bool, doubt: Doubt | None = None) -> None:
        self.session, self.doubt, self._has_timers = session, doubt, has_timers
        self.passed_over: frozenset[str] = frozenset()  # orders that it holds open because rows went around them
        self.held: list[Finding] = []  # findings that stand only if this is the exchange's book
        self.since: list[Event] = []  # the events played after the copy
        self._copy = session.copy()
        self._due = _FEWEST_EVENTS_BETWEEN_COPIES

    def then(self, session: Follower, doubt: Doubt | None) -> "Track":
        """A track that goes on from this one."""
        heir = Track(session, self._has_timers, doubt)
        heir.passed_over, heir.held = self.passed_over, self.held
        return heir

    def play(self, step: Step) -> list[Report]:
        if self._has_timers:
            self._copy = self.session.copy()
            self.since.clear()
        elif step.event is not None:
            self.since.append(step.event)
        return step.play(self.session)

    def before(self) -> Follower:
        """The session as it was before the last step. It is for reading and copying."""
        for event in self.since[:-1]:
            self._copy.play(event)
        del self.since[:-1]
        return self._copy

    def play_quietly(self, event: Event, rows: Sequence[Row]) -> bool:
        """Play an event if no timer runs before or after it, and its trades are just those in the rows."""
        session = self.session
        if session.next_timer() is not None:
            return False
        if not self.since or len(self.since) > _EVENTS_BETWEEN_COPIES_WITH_TIMERS:
            self._copy, self.since = session.copy(), []
        self.since.append(event)
        if are_as_reported(session.play(event), rows) and session.next_timer() is None:
            return True
        self.session = self.before().copy()
        self.since.clear()
        return False

    def forget(self) -> None:
        """Between steps: copy the session afresh, once enough events have passed to pay for that."""
        if len(self.since) > self._due and not self._has_timers:
            self._copy = self.session.copy()
            self.since.clear()
            self._due = _FEWEST_EVENTS_BETWEEN_COPIES + _EVENTS_FOR_EACH_ORDER_COPIED * len(self.session.ids())

    def is_like(self, other: "Track") -> bool:
        one, two = self.session, other.session
        return one.next_timer() is None and two.next_timer() is None and one.book() == two.book()
