"""Playing a scenario on its engine, and holding what happened against what the scenario says will."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import cached_property

from ruleproof.base.errors import BadInput
from ruleproof.counterexamples.replay import describe, replay
from ruleproof.files import expectations
from ruleproof.files.scenarios import Scenario, place
from ruleproof.invariants.admitting import mislisted, misreported
from ruleproof.invariants.claims import returns
from ruleproof.model.events import Event, Tick
from ruleproof.model.rebinding import contracts_off
from ruleproof.model.reports import Cancelled, Rejected, Report, Trade
from ruleproof.model.sessions import BadEvent, Resting


@dataclass(frozen=True)
class Moment:
    """An event and what the exchange reported. A moment with no event is a timer running out."""

    number: int | None
    event: Event | None
    reports: list[Report]


@dataclass
class Outcome:
    scenario: Scenario
    moments: list[Moment] = field(default_factory=list)
    book: Sequence[Resting] = ()
    failure: str | None = None  # The engine raised an error, or broke one of its own contracts.
    broken: str | None = None  # how the events break the invariant that the scenario names

    @cached_property
    def listings(self) -> expectations.Listings:
        reports = [report for moment in self.moments for report in moment.reports]
        kinds = {"trades": Trade, "cancelled": Cancelled, "rejected": Rejected}
        units = self.scenario.rulebook.units
        return {
            part: [expectations.entry(part, report, units) for report in reports if isinstance(report, kind)]
            for part, kind in kinds.items()
        } | {"book": [expectations.entry("book", order, units) for order in self.book]}

    def surprises(self, must_break: bool = True) -> list[str]:
        """Whatever went otherwise than the scenario says."""
        breaks = self.scenario.breaks
        found = [self.failure] if self.failure and not self.broken else []
        if must_break and breaks is not None and self.broken is None:
            found.append(f"The scenario is said to break {breaks.name}, but does not.")
        return found + expectations.differences(self.scenario.expect, self.listings)


def play(scenario: Scenario, on_event: Callable[[], None] = lambda: None) -> Outcome:
    """A witness is played without run-time contracts, which would stop a faulty engine short of its fault."""
    outcome, breaks = Outcome(scenario), scenario.breaks
    with (
        scenario.rulebook.in_force(),
        nullcontext() if breaks is None or breaks.predicate is returns else contracts_off(),
    ):
        _play(outcome, on_event)
    if breaks is not None:
        outcome.broken = replay(scenario.rulebook, breaks, scenario.events)
    return outcome


def _play(outcome: Outcome, on_event: Callable[[], None]) -> None:
    rulebook = outcome.scenario.rulebook
    session = rulebook.quick_session()
    now, where = 0, "the start"
    try:
        for number, event in enumerate(outcome.scenario.events, 1):
            where = place(number)
            # A tick of its own keeps an earlier timer's reports apart from this event's.
            ticks = event.time > now and Tick in rulebook.mechanism.events and not isinstance(event, Tick)
            if ticks and (reports := session.play(Tick(time=event.time))):
                outcome.moments.append(Moment(None, None, reports))
            outcome.moments.append(Moment(number, event, []))
            outcome.moments[-1].reports.extend(_checked(session.play(event), where))
            now = event.time
            on_event()
        where = "the end"
        if reports := _checked(session.finish(), where):
            outcome.moments.append(Moment(None, None, reports))
    except BadEvent as error:
        raise BadInput(error.cause, where, error.field) from None
    except BadInput:
        raise
    except Exception as error:
        outcome.failure = f"The engine failed at {where}. {describe(error)}"
    outcome.book = session.book()
    if fault := mislisted(outcome.book):
        raise BadInput(fault, rulebook.name)


def _checked(reports: list[Report], where: str) -> list[Report]:
    if reports != [] and (fault := misreported(reports)):
        raise BadInput(fault, where)
    return reports
