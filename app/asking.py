"""Can this happen? A small witness is looked for first, because it needs none of what a proof rests on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import partial
from typing import Any

from ruleproof.conditions import Condition
from ruleproof.counterexamples.monitor import calls_made
from ruleproof.invariants.claims import Invariant, Rulebook, evaluate
from ruleproof.invariants.verdicts import Verdict
from ruleproof.model.events import Event
from ruleproof.proofs import verification, workers
from ruleproof.proofs.cache import Cache
from ruleproof.proofs.obligations import Runs
from ruleproof.proofs.prover import Prover
from ruleproof.proofs.verification import Options
from ruleproof.proofs.witnesses import NOTHING, Cases, Witness
from ruleproof.replays import confirmed_as_file

FEW_ORDERS = 2
GLANCE_SECONDS = 10.0
NOT_REACHED = (
    "The allocation alone would allow it, but no orders were found that lead there. "
    "The rules on what may be entered, which the proof leaves out, may be what prevents it."
)


class Possibility(Enum):
    POSSIBLE = "possible"
    IMPOSSIBLE = "impossible"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Answer:
    rulebook: Rulebook
    condition: Condition
    possibility: Possibility
    orders: int | None = None  # the bound, if it is shown to be impossible only up to so many
    events: tuple[Event, ...] | None = None  # in which it happens, replayed on the engine
    values: dict[str, Any] = field(default_factory=dict)  # of the condition's words, when it does
    note: str = ""  # why it is undecided


def ask(rulebook: Rulebook, condition: Condition, options: Options) -> Answer:
    """Every solver runs in a process that is killed if it overruns."""
    never, seconds = condition.never(), min(options.timeout, GLANCE_SECONDS)
    small = _apart(partial(_glance, rulebook, never, replace(options, timeout=seconds)), seconds)
    if small is not None:
        return _possible(rulebook, condition, small[0])
    (finding,) = verification.verify([(rulebook, never)], options, confirmed_as_file)
    if finding.events is not None:
        return _possible(rulebook, condition, finding.events)
    if finding.verdict is Verdict.PROVED:
        return Answer(rulebook, condition, Possibility.IMPOSSIBLE)
    drawn = _apart(partial(_drawn, rulebook, never, seconds), seconds)
    if drawn is not None:
        return _possible(rulebook, condition, drawn[0])
    if finding.verdict is Verdict.BOUNDED:
        return Answer(rulebook, condition, Possibility.IMPOSSIBLE, finding.orders)
    note = NOT_REACHED if "no scenario that replays" in finding.note else finding.note
    return Answer(rulebook, condition, Possibility.UNDECIDED, note=note)


def _apart(hunt: Callable[[], Witness | None], seconds: float) -> Witness | None:
    """A hunt that is lost has found nothing. The time beyond `seconds` is for shrinking."""
    ((_, found),) = workers.run([hunt], 1, 2 * seconds + 5)
    return None if isinstance(found, workers.Lost) else found


def _drawn(rulebook: Rulebook, never: Invariant, seconds: float) -> Witness | None:
    """Random scenarios go past the solver's bound, and reach states that its cases cannot be staged as."""
    from ruleproof.counterexamples.search import sample

    candidates = sample(rulebook, [never], 0, seconds, most_rounds=1).breaches.get(never.name, [])
    return next(filter(None, (confirmed_as_file(rulebook, never, events) for events in candidates)), None)


def _glance(rulebook: Rulebook, never: Invariant, options: Options) -> Witness | None:
    cases = Cases(rulebook, never, Runs(), Prover(options.timeout, Cache(options.cache)))
    return cases.search(min(options.orders, FEW_ORDERS), NOTHING, False, confirmed_as_file).witness


def _possible(rulebook: Rulebook, condition: Condition, events: Sequence[Event]) -> Answer:
    """The events are played once more, with the engine's contracts checked, and Python judges the condition."""
    for call in calls_made(rulebook, [condition.decision], events):
        values = {**call.arguments, "result": call.result}
        if call.error is None and evaluate(condition.predicate, values):
            return Answer(rulebook, condition, Possibility.POSSIBLE, None, tuple(events), condition.values(values))
    return Answer(rulebook, condition, Possibility.UNDECIDED, note="The engine fails on the one scenario found.")
