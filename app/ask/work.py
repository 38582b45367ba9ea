"""Can this happen? A small witness is looked for first, because it needs none of what a proof rests on."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import TypeVar

from ruleproof.ask.conditions import Condition
from ruleproof.ask.result import Answer, Possibility
from ruleproof.counterexamples.monitor import calls_made
from ruleproof.invariants.claims import Invariant, Rulebook
from ruleproof.invariants.verdicts import Verdict
from ruleproof.model.events import Event
from ruleproof.proofs import verification
from ruleproof.proofs.obligations import Runs
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving import workers
from ruleproof.proofs.solving.cache import Cache
from ruleproof.proofs.solving.prover import Prover
from ruleproof.proofs.witnesses import NOTHING, Cases, Search, Witness
from ruleproof.verify import confirmed_as_file, settled

Found = TypeVar("Found")

FEW_ORDERS = 2
GLANCE_SECONDS = 10.0
NOT_REACHED = (
    "What the proof takes as given would allow it, but no orders were found that lead there. "
    "Something that the proof leaves out, such as how the book came to be, may be what prevents it."
)


def ask(
    rulebook: Rulebook, condition: Condition, options: Options, tell: Callable[[str], None] = lambda _: None
) -> Answer:
    """Every solver runs in a process that is killed if it overruns. `tell` hears of each stage as it begins."""
    with rulebook.in_force():
        return _answer(rulebook, condition, options, tell)


def _answer(rulebook: Rulebook, condition: Condition, options: Options, tell: Callable[[str], None]) -> Answer:
    tell("Looking for a small case")
    never, seconds = condition.never(), min(options.timeout, GLANCE_SECONDS)
    small = _apart(partial(_glance, rulebook, never, replace(options, timeout=seconds)), seconds) or Search(-1)
    drawn = cache(partial(_apart, partial(_drawn, rulebook, never, seconds), seconds))
    # A case that the solver found and could not stage rules out a proof, so chance goes ahead of that.
    witness = small.witness or (None if small.orders is None else drawn())
    if witness is not None:
        return _possible(rulebook, condition, witness[0])
    tell("Looking for a proof, and then for a larger case")
    work = [(rulebook, never)]
    (finding,) = settled(work, verification.verify(work, options, confirmed_as_file), options)
    if finding.events is not None:
        return _possible(rulebook, condition, finding.events)
    if finding.verdict is Verdict.PROVED:
        return Answer(rulebook, condition, Possibility.IMPOSSIBLE)
    tell("Trying orders at random")
    if (witness := drawn()) is not None:
        return _possible(rulebook, condition, witness[0])
    if finding.verdict is Verdict.BOUNDED:
        return Answer(rulebook, condition, Possibility.IMPOSSIBLE, finding.orders)
    note = NOT_REACHED if "no scenario that replays" in finding.note else finding.note
    return Answer(rulebook, condition, Possibility.UNDECIDED, note=note)


def _apart(hunt: Callable[[], Found], seconds: float) -> Found | None:
    """A hunt that is lost has found nothing. The time beyond `seconds` is for shrinking."""
    ((_, found),) = workers.run([hunt], 1, 2 * seconds + 5)
    return None if isinstance(found, workers.Lost) else found


def _drawn(rulebook: Rulebook, never: Invariant, seconds: float) -> Witness | None:
    """Random scenarios go past the solver's bound, and reach states that its cases cannot be staged as."""
    from ruleproof.counterexamples.search import sample

    candidates = sample(rulebook, [never], 0, seconds, most_rounds=1).breaches.get(never.name, [])
    return next(filter(None, (confirmed_as_file(rulebook, never, events) for events in candidates)), None)


def _glance(rulebook: Rulebook, never: Invariant, options: Options) -> Search:
    cases = Cases(rulebook, never, Runs(), Prover(options.timeout, Cache(options.cache)))
    return cases.search(min(options.orders, FEW_ORDERS), NOTHING, False, confirmed_as_file)


def _possible(rulebook: Rulebook, condition: Condition, events: Sequence[Event]) -> Answer:
    """The events are played once more, with the engine's contracts checked, and Python judges the condition."""
    for call in calls_made(rulebook, [condition.decision], events):
        values = {**call.arguments, "result": call.result}
        if call.error is None and condition.is_met(values):
            return Answer(rulebook, condition, Possibility.POSSIBLE, None, tuple(events), condition.values(values))
    return Answer(rulebook, condition, Possibility.UNDECIDED, note="The engine fails on the one scenario found.")
