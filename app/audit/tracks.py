"""One account of what the exchange's book holds, which can be taken back a step."""

from dataclasses import dataclass

from ruleproof.audit.result import Finding
from ruleproof.audit.steps import Step
from ruleproof.model.events import Event
from ruleproof.model.reports import Report
from ruleproof.model.sessions import Follower

_FEWEST_EVENTS_BETWEEN_COPIES = 32
_EVENTS_FOR_EACH_ORDER_COPIED = 8


@dataclass(frozen=True)
class Doubt:
    """The findings whose rows a track takes to be wrong about what happened, as a chain."""

    finding: Finding
    earlier: "Doubt | None"


class Track:
    """A session with timers is copied before each step. One without is copied seldom, and played again from there."""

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
        elif step.event is not None:
            self.since.append(step.event)
        return step.play(self.session)

    def before(self) -> Follower:
        """The session as it was before the last step. It is for reading and copying."""
        for event in self.since[:-1]:
            self._copy.play(event)
        del self.since[:-1]
        return self._copy

    def forget(self) -> None:
        """Between steps: copy the session afresh, once enough events have passed to pay for that."""
        if len(self.since) > self._due:
            self._copy = self.session.copy()
            self.since.clear()
            self._due = _FEWEST_EVENTS_BETWEEN_COPIES + _EVENTS_FOR_EACH_ORDER_COPIED * len(self.session.ids())

    def is_like(self, other: "Track") -> bool:
        one, two = self.session, other.session
        return one.next_timer() is None and two.next_timer() is None and one.book() == two.book()
