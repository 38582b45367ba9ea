"""`ruleproof mutate`."""

from difflib import get_close_matches
from functools import partial
from typing import Annotated

import typer

from ruleproof import mutation_results, rulebooks, terminal
from ruleproof.commands.arguments import Jobs, Json, Rulebooks, check_seconds
from ruleproof.errors import BadInput, Status, unknown
from ruleproof.mutation_results import Mutation

ROUNDS = 30


def mutate(
    names: Rulebooks = None,
    only: Annotated[
        list[str] | None,
        typer.Option("--only", metavar="NAME", help="Mutate only this function, module or package. May be repeated."),
    ] = None,
    as_json: Json = False,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same scenarios.")] = 0,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="The solver's time for each survivor.")] = 10.0,
    jobs: Jobs = None,
) -> None:
    """Change the engine in small ways, and see which changes the invariants catch."""
    chosen = rulebooks.load_all(names)
    check_seconds(timeout)
    for rulebook in (each for each in chosen if each.clauses):
        raise BadInput(
            "mutate changes the built-in engine, and takes no rulebook that replaces a clause", rulebook.name
        )

    from ruleproof.counterexamples.mutation import judging
    from ruleproof.counterexamples.mutation.corpus import Corpus, NoCorpus
    from ruleproof.counterexamples.mutation.mutants import mutants_of
    from ruleproof.counterexamples.mutation.variants import variants
    from ruleproof.counterexamples.reach import name_of, reachable

    functions = [reachable(each.decision.function for each in rulebook.invariants) for rulebook in chosen]
    known = dict.fromkeys(name for own in functions for function in own for name in _spellings(name_of(function)))
    for name in only or ():
        if name not in known:
            outermost = sorted({name_of(function).partition(".")[0] for own in functions for function in own})
            raise unknown("function, module or package", name, get_close_matches(name[:200], known) or outermost)
    done = []
    for rulebook, own in zip(chosen, functions, strict=True):
        wanted = [each for each in own if not only or set(only) & set(_spellings(name_of(each)))]
        if not (mutants := [mutant for function in wanted for mutant in mutants_of(function)]):
            continue
        try:
            corpus = Corpus(variants(rulebook), seed, ROUNDS, jobs, partial(terminal.progress, "Rounds of scenarios"))
        except NoCorpus as error:
            terminal.warn(f"No scenarios could be generated for {rulebook.name}: {error}.")
            raise typer.Exit(Status.UNDECIDED) from None
        judged = judging.on_recorded_calls(rulebook, mutants, corpus, jobs, partial(terminal.progress, "Mutants run"))
        progress = partial(terminal.progress, "Questions to the solver")
        done.append(
            Mutation(rulebook, mutants, judging.with_the_solver(rulebook, mutants, judged, timeout, jobs, progress))
        )
    if not done:
        raise BadInput("there is no operator, constant or condition in it to change", "--only")
    if as_json:
        terminal.emit(mutation_results.document(done, seed))
    else:
        mutation_results.show(done)
    raise typer.Exit(mutation_results.status(done))


def _spellings(name: str) -> list[str]:
    """A function goes by its full name, its own name, its module's or its package's."""
    module, _, own = name.rpartition(".")
    return [name, own, module, module.partition(".")[0]]
