"""One account of what the exchange's book holds, which can be taken back a step."""

from dataclasses import dataclass

from ruleproof.audit.result import Finding
from ruleproof.audit.steps import Step
from ruleproof.model.events import Event
from ruleproof.model.reports import Report
from ruleproof.model.sessions import Follower

_FEWEST_EVENTS_BETWEEN_COPIES = 32
_EVENTS_FOR_EACH_ORDER_COPIED = 8
_IDLE_EVENTS_FOR_EACH_PLAYED_AGAIN = 16
_MOST_PLAYED_AGAIN = 64


@dataclass(frozen=True)
class Doubt:
    """The findings whose rows a track takes to be wrong about what happened, as a chain."""

    finding: Finding
    earlier: "Doubt | None"


class Track:
    """The session is copied now and then, and played again from there. While a timer runs it is copied at each step."""

    def __init__(self, session: Follower, has_timers: bool, doubt: Doubt | None = None) -> None:
        self.session, self.doubt, self._has_timers = session, doubt, has_timers
        self.passed_over: frozenset[str] = frozenset()  # orders that it holds open because rows went around them
        self.held: list[Finding] = []  # findings that stand only if this is the exchange's book
        self.since: list[Event] = []  # the events played after the copy
        self._copy = session.copy()
        self._due = _FEWEST_EVENTS_BETWEEN_COPIES
        self._idle = 0

    def then(self, session: Follower, doubt: Doubt | None) -> "Track":
        """A track that goes on from this one."""
        heir = Track(session, self._has_timers, doubt)
        heir.passed_over, heir.held = self.passed_over, self.held
        return heir

    def play(self, step: Step) -> list[Report]:
        if self._has_timers:
            self._copy, self.since, self._idle = self.session.copy(), [], 0
        elif step.event is not None:
            self.since.append(step.event)
        return step.play(self.session)

    def before(self) -> Follower:
        """The session as it was before the last step. It is for reading and copying."""
        for event in self.since[:-1]:
            self._copy.play(event)
        del self.since[:-1]
        return self._copy

    def play_idle(self, event: Event) -> list[Report]:
        """Play an event while no timer runs. The longer that has been so, the more seldom the session is copied."""
        self._idle += 1
        if not 0 < len(self.since) <= min(self._idle // _IDLE_EVENTS_FOR_EACH_PLAYED_AGAIN, _MOST_PLAYED_AGAIN):
            self._copy, self.since = self.session.copy(), []
        self.since.append(event)
        return self.session.play(event)

    def forget(self) -> None:
        """Between steps: copy the session afresh, once enough events have passed to pay for that."""
        if len(self.since) > self._due and not self._has_timers:
            self._copy = self.session.copy()
            self.since.clear()
            self._due = _FEWEST_EVENTS_BETWEEN_COPIES + _EVENTS_FOR_EACH_ORDER_COPIED * len(self.session.ids())

    def is_like(self, other: "Track") -> bool:
        one, two = self.session, other.session
        return one.next_timer() is None and two.next_timer() is None and one.book() == two.book()
