"""Judging mutants by the scenarios that `verify` replays, which is all that it does to check a session."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from ruleproof.counterexamples.mutation.corpus import Corpus
from ruleproof.counterexamples.mutation.fates import Fate, Judgement
from ruleproof.counterexamples.mutation.mutants import Mutant
from ruleproof.counterexamples.mutation.rewriting import planted
from ruleproof.counterexamples.progress import Progress
from ruleproof.files import scenarios
from ruleproof.files.scenarios import Scenario
from ruleproof.files.shipped import shipped
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.rebinding import contracts_off
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving.workers import Lost, run
from ruleproof.show.outcomes import play

SECONDS = 10.0
MOST_RUNS = 100  # of generated scenarios, to see whether a session's survivor changes anything


def on_scenarios(
    rulebook: Rulebook,
    mutants: Sequence[Mutant],
    so_far: Sequence[Judgement],
    corpus: Corpus,
    options: Options,
    progress: Progress,
) -> list[Judgement]:
    """A scenario that the engine itself fails catches nothing."""
    bases = [each.name for each in rulebook.mechanism.rulebooks]
    loaded = {f"{b}/{path.stem}": scenarios.load(path) for b in bases for _, path in shipped(b, rulebook.mechanism)}
    passed = {name: each for name, each in loaded.items() if _passes(each)}
    outcomes = partial(_outcomes, corpus)
    usual = outcomes() if any(mutant.in_session for mutant in mutants) else []
    asked = [n for n, each in enumerate(so_far) if each.fate is Fate.SURVIVED]
    tasks = [partial(_judged, mutants[n], so_far[n], passed, lambda: outcomes() != usual) for n in asked]
    judgements = list(so_far)
    with progress(len(tasks)) as advance:
        for number, judged in run(tasks, options.jobs, SECONDS):
            if isinstance(judged, Lost):
                judged = replace(so_far[asked[number]], note=f"Its scenarios did not finish: {judged.reason}.")
            judgements[asked[number]] = judged
            advance()
    return judgements


def _judged(mutant: Mutant, so_far: Judgement, passed: dict[str, Scenario], differs: Callable[[], bool]) -> Judgement:
    with planted(mutant.original, mutant.source):
        failed = next((name for name, each in passed.items() if not _passes(each)), None)
        if not mutant.in_session:
            return replace(so_far, scenario=failed, differs=so_far.differs or failed is not None)
        if failed is None:
            return Judgement(Fate.SURVIVED, differs=differs())
        return Judgement(Fate.CAUGHT, differs=True, scenario=failed)


def _passes(scenario: Scenario) -> bool:
    try:
        return not play(scenario).surprises()
    except Exception:
        return False


def _outcomes(corpus: Corpus) -> list[object]:
    """What each form of the session reports of each generated run, and the book that it is left with."""
    found: list[object] = []
    with contracts_off():
        for rulebook, events in corpus.runs[:MOST_RUNS]:
            for new_session in filter(None, (rulebook.mechanism.session, rulebook.mechanism.fast_session)):
                try:
                    session = new_session(rulebook.rules)
                    found += [*map(session.play, events), session.finish(), session.book()]
                except Exception as error:
                    found.append(type(error))
    return found
