"""Hunting for counterexamples within a budget. Workers search; this process replays and shrinks what they find."""

import time
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from typing import Any

from ruleproof.counterexamples.monitor import Monitor, assumptions_as_claims, decisions_of
from ruleproof.counterexamples.progress import Progress, no_progress
from ruleproof.counterexamples.reach import has_contracts, name_of, reachable
from ruleproof.counterexamples.replay import describe, replay
from ruleproof.counterexamples.sampling import one_round
from ruleproof.counterexamples.shrinking import Events, confirmed
from ruleproof.counterexamples.symbolic import Exploration, explore_contracts, explore_invariants
from ruleproof.counterexamples.trials import Engine, Outcome, Search, Trial
from ruleproof.invariants.claims import Expected, Invariant, Rulebook, evaluate, returns
from ruleproof.model.rebinding import AnyFunction
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving.workers import Lost, cores, run

ORDERS_IN_A_DECISION = 2
ORDERS_IN_A_FUNCTION = 3  # the fewest with which rounding leaves a contract over beside a full order
WITNESSES_SHRUNK = 3
GRACE_SECONDS = 30.0  # for a worker to load its library and end the round or path that it has begun
NO_SCENARIO = "It seemed to break, but no scenario was found that shows this on the engine."


@dataclass
class Sample:
    """What Hypothesis tried, and by the name of the claim, what it saw."""

    auctions: int = 0
    sequences: int = 0
    exercised: dict[str, int] = field(default_factory=dict)
    breaches: dict[str, list[Events]] = field(default_factory=dict)


def claim_names(rulebook: Rulebook, engines: Collection[Engine]) -> list[str]:
    """Both engines search the invariants. Hypothesis adds the assumptions, and CrossHair functions with contracts."""
    claims = _with_assumptions(rulebook) if Engine.HYPOTHESIS in engines else rulebook.invariants
    functions = _contracted(rulebook) if Engine.CROSSHAIR in engines else []
    return [each.name for each in claims] + [name_of(each) for each in functions]


def search(
    rulebook: Rulebook,
    options: Options,
    engines: Collection[Engine] = tuple(Engine),
    only: Collection[str] = (),
    progress: Progress = no_progress,
) -> Search:
    """Search for about the timeout. Each engine has an equal part of it, which its tasks share."""
    with rulebook.in_force():
        return _search(rulebook, options, engines, only, progress)


def _search(
    rulebook: Rulebook, options: Options, engines: Collection[Engine], only: Collection[str], progress: Progress
) -> Search:
    seed, seconds, jobs = options.seed, options.timeout, options.jobs
    claims = [each for each in _with_assumptions(rulebook) if not only or each.name in only]
    invariants = [each for each in claims if each in rulebook.invariants]
    functions = [each for each in _contracted(rulebook) if not only or name_of(each) in only]
    groups = [[each for each in invariants if each.decision is decision] for decision in decisions_of(invariants)]
    if Engine.HYPOTHESIS not in engines:
        claims = []
    if Engine.CROSSHAIR not in engines:
        groups, functions = [], []
    result = Search(rulebook)
    shares = 3 * len(groups) + len(functions)  # A whole decision has far more paths than one function.
    each_engine = seconds * (jobs or cores()) / (2 if claims and shares else 1)
    sampling, share = min(seconds, each_engine), each_engine / max(shares, 1)

    work: list[tuple[Callable[[], Any], Callable[[Any], list[Trial]]]] = []
    if claims:  # It goes first, so that its worker has not yet loaded CrossHair and still checks contracts.
        work.append((partial(sample, rulebook, claims, seed, sampling), partial(sampled_trials, rulebook, claims)))
    for group in groups:
        task = partial(explore_invariants, rulebook, group, ORDERS_IN_A_DECISION, min(seconds, 3 * share))
        work.append((task, partial(explored_trials, rulebook, group, ORDERS_IN_A_DECISION)))
    for function in functions:
        task = partial(explore_contracts, function, rulebook.rules, ORDERS_IN_A_FUNCTION, min(seconds, share))
        work.append((task, partial(contract_trials, rulebook, function, seed)))

    trials: dict[int, list[Trial]] = {}
    with progress(len(work)) as advance:
        for number, seen in run([task for task, _ in work], jobs, seconds + GRACE_SECONDS):
            sampled = bool(claims) and number == 0
            if isinstance(seen, Lost):
                result.failures.append(f"{'Hypothesis' if sampled else 'CrossHair'} gave no result: {seen.reason}.")
                seen = Sample() if sampled else Exploration()
            if isinstance(seen, Sample):
                result.auctions, result.sequences = seen.auctions, seen.sequences
            else:
                result.paths += seen.paths
            trials[number] = work[number][1](seen)
            advance()
    result.trials = [trial for number in sorted(trials) for trial in trials[number]]
    return result


def sample(
    rulebook: Rulebook, claims: Sequence[Invariant], seed: int, seconds: float, most_rounds: int | None = None
) -> Sample:
    """Check whole rounds of scenarios, at least one, until the time is up or every claim is broken."""
    deadline = time.monotonic() + seconds
    monitor, seen = Monitor(rulebook, claims), Sample()
    for number in count(1):
        made = one_round(rulebook, seed, number)
        seen.auctions += len(made.auctions)
        seen.sequences += len(made.sequences)
        for events in made.auctions + made.sequences:
            monitor.check(events)
        if number == most_rounds or time.monotonic() >= deadline or len(monitor.breaches) == len(claims):
            break
    seen.exercised = {claim.name: times for claim, times in monitor.exercised.items()}
    seen.breaches = {claim.name: sorted(found, key=len)[:WITNESSES_SHRUNK] for claim, found in monitor.breaches.items()}
    return seen


def sampled_trials(rulebook: Rulebook, claims: Sequence[Invariant], seen: Sample) -> list[Trial]:
    trials = []
    for claim in claims:
        exercised = seen.exercised.get(claim.name, 0)
        outcome = Outcome.NOT_FOUND if exercised else Outcome.UNABLE
        trial = _trial(Engine.HYPOTHESIS, claim, outcome, seen.auctions + seen.sequences, exercised)
        trials.append(_judged(rulebook, claim, trial, seen.breaches.get(claim.name, [])))
    return trials


def explored_trials(rulebook: Rulebook, invariants: Sequence[Invariant], orders: int, seen: Exploration) -> list[Trial]:
    trials = []
    for invariant in invariants:
        name = invariant.name
        trial = _trial(Engine.CROSSHAIR, invariant, _explored_outcome(seen, name), seen.paths, seen.exercised[name])
        decision, suspects = invariant.decision, seen.suspects.get(name, [])
        staged = [
            tuple(evaluate(decision.events, arguments))
            for arguments in suspects
            if all(evaluate(is_reachable, arguments) for is_reachable in decision.preferences[:1])
        ]
        trial = replace(trial, orders=orders, note=NO_SCENARIO if suspects else "")
        trials.append(_judged(rulebook, invariant, trial, staged))
    return trials


def contract_trials(rulebook: Rulebook, function: AnyFunction, seed: int, seen: Exploration) -> list[Trial]:
    """A breach counts once the same call fails here, under icontract itself."""
    name = function.__name__
    sentence = f"Given its preconditions, {name} raises no error and keeps its postconditions."
    outcome = _explored_outcome(seen, name)
    trial = Trial(
        Engine.CROSSHAIR,
        name_of(function),
        sentence,
        "",
        outcome,
        seen.paths,
        seen.exercised[name],
        ORDERS_IN_A_FUNCTION,
    )
    for arguments in seen.suspects.get(name, []):
        try:
            function(**arguments)
        except Exception as error:
            complaint = describe(error)
            call = f"{name}({', '.join(f'{key}={value!r}' for key, value in arguments.items())})"
            events = next((events for events, how in _failing_scenarios(rulebook, seed) if how == complaint), None)
            return [replace(trial, outcome=Outcome.REFUTED, events=events, note=f"{complaint} The call: {call}")]
    return [trial]


def _failing_scenarios(rulebook: Rulebook, seed: int) -> Iterator[tuple[Events, str]]:
    """Arguments deep in the engine are no scenario, so look for ones in which the engine fails in the same way."""
    claims = [each for each in rulebook.invariants if each.predicate is returns]
    seen = sample(rulebook, claims, seed, GRACE_SECONDS, most_rounds=3)
    for claim in claims:
        yield from _witnesses(rulebook, claim, seen.breaches.get(claim.name, []))


def _explored_outcome(seen: Exploration, name: str) -> Outcome:
    if name in seen.suspects:
        return Outcome.NOT_CONFIRMED
    if not seen.exercised[name]:
        return Outcome.UNABLE
    return Outcome.CONFIRMED if seen.exhausted else Outcome.NOT_CONFIRMED


def _trial(engine: Engine, claim: Invariant, outcome: Outcome, tried: int, exercised: int) -> Trial:
    fails = claim.expected is Expected.FAILS
    return Trial(engine, claim.name, claim.sentence, claim.rule, outcome, tried, exercised, expected_to_fail=fails)


def _judged(rulebook: Rulebook, claim: Invariant, trial: Trial, candidates: Sequence[Events]) -> Trial:
    best = min(_witnesses(rulebook, claim, candidates), key=lambda witness: len(witness[0]), default=None)
    if best is not None:
        return replace(trial, outcome=Outcome.REFUTED, events=best[0], note=best[1])
    return replace(trial, note=NO_SCENARIO) if candidates else trial


def _witnesses(rulebook: Rulebook, claim: Invariant, candidates: Sequence[Events]) -> Iterator[tuple[Events, str]]:
    real = [events for events in candidates if replay(rulebook, claim, events) is not None]
    return filter(None, (confirmed(rulebook, claim, events) for events in real[:WITNESSES_SHRUNK]))


def _with_assumptions(rulebook: Rulebook) -> list[Invariant]:
    invariants = rulebook.invariants
    return invariants + [claim for decision in decisions_of(invariants) for claim in assumptions_as_claims(decision)]


def _contracted(rulebook: Rulebook) -> list[AnyFunction]:
    roots = [decision.function for decision in decisions_of(rulebook.invariants)]
    with rulebook.in_force():
        return [function for function in reachable(roots) if has_contracts(function)]
