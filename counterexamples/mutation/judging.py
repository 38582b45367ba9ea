"""Deciding each mutant's fate: on recorded calls first, which is quick, and then with the solver."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import product

from ruleproof.counterexamples.monitor import decisions_of
from ruleproof.counterexamples.mutation.corpus import Corpus
from ruleproof.counterexamples.mutation.fates import Fate, Judgement
from ruleproof.counterexamples.mutation.mutants import Mutant
from ruleproof.counterexamples.mutation.variants import variants
from ruleproof.counterexamples.progress import Progress, no_progress
from ruleproof.counterexamples.reach import reachable
from ruleproof.counterexamples.replay import Call, complaint, replay
from ruleproof.invariants.claims import Expected, Invariant, Rulebook, returns
from ruleproof.model.events import Event
from ruleproof.model.rebinding import contracts_off, current, rebound
from ruleproof.proofs.questions import find_witness, is_equivalent
from ruleproof.proofs.values import Unsupported
from ruleproof.proofs.workers import Lost, run

SOLVER_ORDERS = 3
TIMEOUTS_FOR_A_HUNT = 6  # All the invariants share this much time for one mutant.
SECONDS_ON_CALLS = 120.0
CALLS_UNDER_CONTRACT = 500  # besides those in which the mutant differs


def on_recorded_calls(
    rulebook: Rulebook, mutants: Sequence[Mutant], corpus: Corpus, jobs: int | None, progress: Progress = no_progress
) -> list[Judgement]:
    tasks = [partial(_on_calls, rulebook, mutant, corpus.reaching(mutant.original)) for mutant in mutants]
    judgements = [Judgement(Fate.SURVIVED)] * len(mutants)
    with progress(len(tasks)) as advance:
        for number, judged in run(tasks, jobs, SECONDS_ON_CALLS):
            judgements[number] = _unsettled(judgements[number], judged) if isinstance(judged, Lost) else judged
            advance()
    return judgements


def with_the_solver(
    rulebook: Rulebook,
    mutants: Sequence[Mutant],
    so_far: Sequence[Judgement],
    timeout: float,
    jobs: int | None,
    progress: Progress = no_progress,
) -> list[Judgement]:
    """Prove survivors equivalent, and look for a witness against those that are not."""
    judgements = list(so_far)
    survivors = [n for n, each in enumerate(judgements) if each.fate is Fate.SURVIVED]
    alike = [n for n in survivors if not judgements[n].differs]
    with progress(len(alike) + len(survivors)) as advance:
        proofs = [partial(_is_equivalent, rulebook, mutants[n], timeout) for n in alike]
        for number, proved in run(proofs, jobs, (len(variants(rulebook)) + 1) * timeout):
            if isinstance(proved, Lost):
                judgements[alike[number]] = _unsettled(judgements[alike[number]], proved)
            elif proved:
                judgements[alike[number]] = Judgement(Fate.EQUIVALENT)
                survivors.remove(alike[number])
                advance()
            advance()
        hunts = [partial(_by_witness, rulebook, mutants[n], timeout) for n in survivors]
        for number, catcher in run(hunts, jobs, TIMEOUTS_FOR_A_HUNT * timeout):
            n = survivors[number]
            if isinstance(catcher, Lost):
                judgements[n] = _unsettled(judgements[n], catcher)
            elif catcher is not None:
                judgements[n] = Judgement(Fate.CAUGHT, catcher, judgements[n].differs)
            advance()
    return judgements


def _unsettled(judgement: Judgement, lost: Lost) -> Judgement:
    return Judgement(Fate.SURVIVED, None, judgement.differs, f"Its check did not finish: {lost.reason}.")


def _catchers(rulebook: Rulebook) -> list[Invariant]:
    return [each for each in rulebook.invariants if each.expected is Expected.HOLDS]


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
    claimed = {variant.rules: _catchers(variant) for variant in variants(rulebook)}
    with contracts_off():
        for call in calls:
            mutated = _again(call)
            if mutated.error is not None or mutated.result != call.result:
                differing.append(call)
                invariants = claimed[call.arguments["rules"]]
                if broken := next((each for each in invariants if complaint(each, mutated)), None):
                    return broken, call
    about_contracts = [each for each in _catchers(rulebook) if each.predicate is returns]
    for call in [*differing, *calls[:CALLS_UNDER_CONTRACT]]:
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


def _is_equivalent(rulebook: Rulebook, mutant: Mutant, timeout: float) -> bool:
    changed = mutant.build()
    return all(is_equivalent(variant, mutant.original, changed, timeout) for variant in variants(rulebook))


def _by_witness(rulebook: Rulebook, mutant: Mutant, timeout: float) -> str | None:
    """The first invariant with a scenario that breaks it on the mutant, and not on the engine."""

    def replayed(rulebook: Rulebook, claim: Invariant, events: Sequence[Event]) -> tuple[tuple[Event, ...], str] | None:
        found = replay(rulebook, claim, events)
        return None if found is None else (tuple(events), found)

    changed, decisions = mutant.build(), decisions_of(rulebook.mechanism.invariants)
    affected = [each for each in decisions if mutant.original in reachable([each.function])]
    for decision, variant in product(affected, variants(rulebook)):
        for invariant in (each for each in _catchers(variant) if each.decision is decision):
            witness = None
            with rebound({mutant.original: changed}), suppress(Unsupported):
                witness = find_witness(variant, invariant, SOLVER_ORDERS, timeout, replayed)
            if witness is not None and replay(variant, invariant, witness[0]) is None:
                return invariant.name
    return None
