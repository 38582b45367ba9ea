"""Deciding each mutant's fate: on recorded calls first, which is quick, and then with the solver."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from types import FunctionType
from typing import Any

from ruleproof.counterexamples.monitor import decisions_of
from ruleproof.counterexamples.mutation.corpus import Corpus
from ruleproof.counterexamples.mutation.fates import Fate, Judgement
from ruleproof.counterexamples.mutation.hunting import nearest, staged_calls
from ruleproof.counterexamples.mutation.mutants import Mutant
from ruleproof.counterexamples.mutation.variants import choices
from ruleproof.counterexamples.progress import Progress, no_progress
from ruleproof.counterexamples.replay import Call, complaint
from ruleproof.invariants.claims import Expected, Invariant, Rulebook, evaluate, returns
from ruleproof.model.rebinding import contracts_off, current, rebound
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving.workers import Lost, run
from ruleproof.proofs.swaps import Swap, Swaps

SECONDS_ON_CALLS = 120.0
SECONDS_OF_GRACE = 3.0  # A question that overruns its share of the time by more is stopped.
CALLS_UNDER_CONTRACT = 300  # of those in which the mutant differs, and as many of the rest


def on_recorded_calls(
    rulebook: Rulebook, mutants: Sequence[Mutant], corpus: Corpus, options: Options, progress: Progress = no_progress
) -> list[Judgement]:
    tasks = [partial(_on_known_calls, rulebook, mutant, corpus.reaching(mutant.original)) for mutant in mutants]
    judgements = [Judgement(Fate.SURVIVED)] * len(mutants)
    with progress(len(tasks)) as advance:
        for number, judged in run(tasks, options.jobs, SECONDS_ON_CALLS):
            judgements[number] = _updated(judgements[number], judged)
            advance()
    return judgements


def with_the_solver(
    rulebook: Rulebook,
    mutants: Sequence[Mutant],
    so_far: Sequence[Judgement],
    options: Options,
    progress: Progress = no_progress,
) -> list[Judgement]:
    """Put up to three questions about each survivor, from the cheapest up. They share the timeout."""
    judgements, swaps = list(so_far), Swaps(rulebook, list(choices(rulebook.rules)))
    hunt = partial(_on_staged_calls, rulebook)
    questions: list[tuple[Callable[[Swaps, Mutant, float], Judgement], float]] = [
        (_as_a_function, 0.1),
        (hunt, 0.5),
        (_in_every_decision, 0.4),
    ]
    for question, share in questions:
        asked = [
            n
            for n, each in enumerate(judgements)
            if each.fate is Fate.SURVIVED and (question is hunt or not (each.differs or each.unproved))
        ]
        tasks = [partial(question, swaps, mutants[n], share * options.timeout) for n in asked]
        with progress(len(tasks)) as advance:
            for number, judged in run(tasks, options.jobs, share * options.timeout + SECONDS_OF_GRACE):
                judgements[asked[number]] = _updated(judgements[asked[number]], judged)
                advance()
    return judgements


def _updated(old: Judgement, new: Judgement | Lost) -> Judgement:
    if isinstance(new, Lost):
        return replace(old, note=old.note or f"Its check did not finish: {new.reason}.")
    note = (new.note or old.note) if new.fate is Fate.SURVIVED else ""
    return replace(new, differs=old.differs or new.differs, note=note, unproved=old.unproved or new.unproved)


@cache
def _catchers(rulebook: Rulebook, rules: Any) -> list[Invariant]:
    """A strategy's decisions are called with the settings of its legs, which may be another mechanism's."""
    variant = replace(rulebook, rules=rules) if type(rules) is type(rulebook.rules) else rulebook
    return [each for each in variant.invariants if each.expected is Expected.HOLDS]


def _on_known_calls(rulebook: Rulebook, mutant: Mutant, calls: Sequence[Call]) -> Judgement:
    """Those that scenarios made, and then the samples of the decisions that can run the mutant."""
    judgement = _on_calls(rulebook, mutant, calls)
    if judgement.fate is Fate.CAUGHT:
        return judgement
    decisions = nearest(decisions_of(rulebook.invariants), mutant.original)
    samples = [Call(each, {"rules": rulebook.rules, **sample}) for each in decisions for sample in each.samples]
    return replace(judgement, unproved=_false_claim(rulebook, mutant, samples))


def _false_claim(rulebook: Rulebook, mutant: Mutant, calls: Sequence[Call]) -> str | None:
    """Proofs speak of every call that meets the assumptions, whether or not a scenario makes it."""
    covered = [call for call in calls if all(evaluate(a.predicate, call.arguments) for a in call.decision.assumptions)]
    with contracts_off():
        usual = [_again(call) for call in covered]
    return _on_calls(rulebook, mutant, usual).invariant


def _on_calls(rulebook: Rulebook, mutant: Mutant, calls: Sequence[Call]) -> Judgement:
    differing: list[Call] = []
    with rebound({mutant.original: mutant.build()}):
        breach = _first_breach(rulebook, calls, differing)
    if breach is None:
        return Judgement(Fate.SURVIVED, differs=bool(differing))
    invariant, call = breach
    if complaint(invariant, _again(call)) is not None:
        return Judgement(Fate.SURVIVED, note=f"The engine itself breaks {invariant.name}. Mend that first.")
    return Judgement(Fate.CAUGHT, invariant.name, bool(differing))


def _first_breach(rulebook: Rulebook, calls: Sequence[Call], differing: list[Call]) -> tuple[Invariant, Call] | None:
    """An invariant that now breaks, and the call. `differing` gathers the calls that are now decided otherwise."""
    with contracts_off():
        for call in calls:
            mutated = _again(call)
            if mutated.error is not None or mutated.result != call.result:
                differing.append(call)
                invariants = _catchers(rulebook, call.arguments["rules"])
                if broken := next((each for each in invariants if complaint(each, mutated)), None):
                    return broken, call
    about_contracts = [each for each in _catchers(rulebook, rulebook.rules) if each.predicate is returns]
    for call in [*differing[:CALLS_UNDER_CONTRACT], *calls[:CALLS_UNDER_CONTRACT]]:
        mutated = _again(call)
        if broken := next((each for each in about_contracts if complaint(each, mutated)), None):
            return broken, call
    return None


def _again(call: Call) -> Call:
    """The same call, on the engine as it now stands."""
    try:
        return Call(call.decision, call.arguments, current(call.decision.function)(**call.arguments))
    except Exception as error:
        return Call(call.decision, call.arguments, error=error)


def _swap(mutant: Mutant) -> Swap:
    original, replacement = mutant.original, mutant.build()
    assert isinstance(original, FunctionType) and isinstance(replacement, FunctionType)
    return Swap(original, replacement)


def _as_a_function(swaps: Swaps, mutant: Mutant, seconds: float) -> Judgement:
    return Judgement(Fate.EQUIVALENT if swaps.is_same_function(_swap(mutant), seconds) else Fate.SURVIVED)


def _on_staged_calls(rulebook: Rulebook, swaps: Swaps, mutant: Mutant, seconds: float) -> Judgement:
    judgement = Judgement(Fate.SURVIVED)
    for direct, calls in staged_calls(rulebook, swaps, _swap(mutant), seconds):
        judgement = _updated(judgement, _on_calls(rulebook, mutant, calls))
        if judgement.fate is Fate.SURVIVED and judgement.unproved is None:
            judgement = replace(judgement, unproved=_false_claim(rulebook, mutant, [direct]))
        if judgement.fate is Fate.CAUGHT:
            break
    return judgement


def _in_every_decision(swaps: Swaps, mutant: Mutant, seconds: float) -> Judgement:
    return Judgement(Fate.EQUIVALENT if swaps.is_equivalent(_swap(mutant), seconds) else Fate.SURVIVED)
