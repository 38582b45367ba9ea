"""Choosing a rulebook's mutants by name, and having them judged."""

from collections.abc import Sequence
from difflib import get_close_matches
from functools import partial

from ruleproof.counterexamples.mutation import judging
from ruleproof.counterexamples.mutation.corpus import Corpus
from ruleproof.counterexamples.mutation.fates import Judgement
from ruleproof.counterexamples.mutation.mutants import Mutant, mutants_of
from ruleproof.counterexamples.mutation.variants import variants
from ruleproof.counterexamples.progress import Stages, no_stages
from ruleproof.counterexamples.reach import name_of, reachable
from ruleproof.errors import BadInput, unknown
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.rebinding import AnyFunction

ROUNDS = 30


def check(chosen: Sequence[Rulebook], only: Sequence[str]) -> None:
    for rulebook in chosen:
        if rulebook.clauses:
            raise BadInput("mutate changes the built-in engine, and this rulebook replaces a clause", rulebook.name)
    names = [name_of(function) for rulebook in chosen for function in _functions(rulebook)]
    known = dict.fromkeys(spelling for name in names for spelling in _spellings(name))
    for name in only:
        if name not in known:
            outermost = sorted({each.partition(".")[0] for each in names})
            raise unknown("function, module or package", name, get_close_matches(name[:200], known) or outermost)


def mutants_in(rulebook: Rulebook, only: Sequence[str]) -> list[Mutant]:
    wanted = [each for each in _functions(rulebook) if not only or set(only) & set(_spellings(name_of(each)))]
    return [mutant for function in wanted for mutant in mutants_of(function)]


def judged(
    rulebook: Rulebook,
    mutants: Sequence[Mutant],
    seed: int,
    timeout: float,
    jobs: int | None,
    progress: Stages = no_stages,
) -> list[Judgement]:
    corpus = Corpus(variants(rulebook), seed, ROUNDS, jobs, partial(progress, "Rounds of scenarios"))
    so_far = judging.on_recorded_calls(rulebook, mutants, corpus, jobs, partial(progress, "Mutants run"))
    return judging.with_the_solver(
        rulebook, mutants, so_far, timeout, jobs, partial(progress, "Questions to the solver")
    )


def _functions(rulebook: Rulebook) -> list[AnyFunction]:
    return reachable(each.decision.function for each in rulebook.invariants)


def _spellings(name: str) -> list[str]:
    """A function goes by its full name, its own name, its module's or its package's."""
    module, _, own = name.rpartition(".")
    return [name, own, module, module.partition(".")[0]]
