"""Choosing a rulebook's mutants by name, and having them judged."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import partial
from random import Random

from ruleproof.base import distribution
from ruleproof.base.errors import BadInput, unknown
from ruleproof.counterexamples.mutation import judging
from ruleproof.counterexamples.mutation.corpus import Corpus, NoCorpus
from ruleproof.counterexamples.mutation.fates import Fate, Judgement
from ruleproof.counterexamples.mutation.mutants import Mutant, mutants_of
from ruleproof.counterexamples.mutation.sessions import session_code
from ruleproof.counterexamples.mutation.variants import variants
from ruleproof.counterexamples.progress import Stages, no_stages
from ruleproof.counterexamples.reach import name_of, reachable
from ruleproof.files.named import Named
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.rebinding import AnyFunction
from ruleproof.mutate.replaying import on_scenarios
from ruleproof.mutate.result import Mutation, Mutations
from ruleproof.proofs.options import Options

ROUNDS = 30


@dataclass(frozen=True)
class Choice:
    """Which mutants are judged, and on how many rounds of scenarios."""

    only: Sequence[str] = ()
    sample: int | None = None
    rounds: int | None = None


def mutated(named: Named, choice: Choice, options: Options, progress: Stages = no_stages) -> Mutations:
    chosen, done = named.load(), []
    _check(chosen, choice.only)
    for rulebook in chosen:
        if not (every := mutants_in(rulebook, choice.only)):
            continue
        mutants = sampled(every, choice.sample, options.seed)
        try:
            if options.scheduler is None:
                judgements = judged(rulebook, mutants, choice.rounds or ROUNDS, options, progress)
            else:
                judgements = _on_a_cluster(named, rulebook.name, choice, len(mutants), options)
        except NoCorpus as error:
            raise NoCorpus(f"No scenarios could be generated for {rulebook.name}: {error}.") from None
        done.append(Mutation(rulebook, mutants, judgements, len(every)))
    if not done:
        raise BadInput("there is no operator, constant or condition in it to change", "--only")
    return Mutations(done, options.seed)


def judged(
    rulebook: Rulebook, mutants: Sequence[Mutant], rounds: int, options: Options, progress: Stages = no_stages
) -> list[Judgement]:
    """Invariants judge the decisions' mutants. The scenarios that ship judge what is left, and the sessions'."""
    corpus = Corpus(variants(rulebook), rounds, options, partial(progress, "Rounds of scenarios"))
    proved = [mutant for mutant in mutants if not mutant.in_session]
    so_far = judging.on_recorded_calls(rulebook, proved, corpus, options, partial(progress, "Mutants run"))
    settled = iter(
        judging.with_the_solver(rulebook, proved, so_far, options, partial(progress, "Questions to the solver"))
    )
    so_far = [Judgement(Fate.SURVIVED) if mutant.in_session else next(settled) for mutant in mutants]
    return on_scenarios(rulebook, mutants, so_far, corpus, options, partial(progress, "Mutants replayed"))


def sampled(mutants: list[Mutant], size: int | None, seed: int) -> list[Mutant]:
    """So many, drawn evenly, in the order of the source."""
    if size is None or size >= len(mutants):
        return mutants
    return [mutants[n] for n in sorted(Random(seed).sample(range(len(mutants)), size))]


def _on_a_cluster(named: Named, name: str, choice: Choice, count: int, options: Options) -> list[Judgement]:
    """Each job makes the same scenarios from the seed, and judges its share of the mutants."""
    shares = min(count, distribution.width(options))
    jobs = [(named, name, choice, slice(n, None, shares), options) for n in range(shares)]
    done = dict(distribution.each(_judged_share, jobs, options))
    return [done[n % shares][n // shares] for n in range(count)]


def _judged_share(named: Named, name: str, choice: Choice, share: slice, options: Options) -> list[Judgement]:
    rulebook = named.one(name)
    mutants = sampled(mutants_in(rulebook, choice.only), choice.sample, options.seed)
    return judged(rulebook, mutants[share], choice.rounds or ROUNDS, replace(options, jobs=1))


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
    functions = _functions(rulebook)
    wanted = [each for each in functions if not only or set(only) & set(_spellings(name_of(each)))]
    return [mutant for function in wanted for mutant in mutants_of(function, functions[function])]


def _functions(rulebook: Rulebook) -> dict[AnyFunction, bool]:
    """Each with whether it is the session's."""
    decided = reachable(each.decision.function for each in rulebook.invariants)
    return dict.fromkeys(decided, False) | dict.fromkeys(session_code(rulebook.mechanism, decided), True)


def _spellings(name: str) -> list[str]:
    """A function goes by its own name, and by every start of its full one: its class, its module, its package."""
    parts = name.split(".")
    return [parts[-1], *(".".join(parts[:count]) for count in range(len(parts), 0, -1))]
