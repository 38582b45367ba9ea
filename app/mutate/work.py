"""Choosing a rulebook's mutants by name, and having them judged."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import partial

from ruleproof.base import distribution
from ruleproof.base.errors import BadInput, unknown
from ruleproof.counterexamples.mutation import judging
from ruleproof.counterexamples.mutation.corpus import Corpus, NoCorpus
from ruleproof.counterexamples.mutation.fates import Judgement
from ruleproof.counterexamples.mutation.mutants import Mutant, mutants_of
from ruleproof.counterexamples.mutation.variants import variants
from ruleproof.counterexamples.progress import Stages, no_stages
from ruleproof.counterexamples.reach import name_of, reachable
from ruleproof.files.named import Named
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.rebinding import AnyFunction
from ruleproof.mutate.result import Mutation, Mutations
from ruleproof.proofs.options import Options

ROUNDS = 30


def mutated(named: Named, only: Sequence[str], options: Options, progress: Stages = no_stages) -> Mutations:
    chosen, done = named.load(), []
    _check(chosen, only)
    for rulebook in chosen:
        if not (mutants := mutants_in(rulebook, only)):
            continue
        try:
            if options.scheduler is None:
                judgements = judged(rulebook, mutants, options, progress)
            else:
                judgements = _on_a_cluster(named, rulebook.name, only, len(mutants), options)
        except NoCorpus as error:
            raise NoCorpus(f"No scenarios could be generated for {rulebook.name}: {error}.") from None
        done.append(Mutation(rulebook, mutants, judgements))
    if not done:
        raise BadInput("there is no operator, constant or condition in it to change", "--only")
    return Mutations(done, options.seed)


def judged(
    rulebook: Rulebook, mutants: Sequence[Mutant], options: Options, progress: Stages = no_stages
) -> list[Judgement]:
    corpus = Corpus(variants(rulebook), ROUNDS, options, partial(progress, "Rounds of scenarios"))
    so_far = judging.on_recorded_calls(rulebook, mutants, corpus, options, partial(progress, "Mutants run"))
    return judging.with_the_solver(rulebook, mutants, so_far, options, partial(progress, "Questions to the solver"))


def _on_a_cluster(named: Named, name: str, only: Sequence[str], count: int, options: Options) -> list[Judgement]:
    """Each job makes the same scenarios from the seed, and judges its share of the mutants."""
    shares = min(count, distribution.width(options))
    jobs = [(named, name, only, slice(n, None, shares), options) for n in range(shares)]
    done = dict(distribution.each(_judged_share, jobs, options))
    return [done[n % shares][n // shares] for n in range(count)]


def _judged_share(named: Named, name: str, only: Sequence[str], share: slice, options: Options) -> list[Judgement]:
    rulebook = named.one(name)
    return judged(rulebook, mutants_in(rulebook, only)[share], replace(options, jobs=1))


def _check(chosen: Sequence[Rulebook], only: Sequence[str]) -> None:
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


def _functions(rulebook: Rulebook) -> list[AnyFunction]:
    return reachable(each.decision.function for each in rulebook.invariants)


def _spellings(name: str) -> list[str]:
    """A function goes by its full name, its own name, its module's or its package's."""
    module, _, own = name.rpartition(".")
    return [name, own, module, module.partition(".")[0]]
