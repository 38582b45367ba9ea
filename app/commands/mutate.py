"""`ruleproof mutate`."""

from typing import Annotated

import typer

from ruleproof import mutation_results, rulebooks, terminal
from ruleproof.commands.arguments import Jobs, Json, Rulebooks, Scheduler, check_seconds
from ruleproof.errors import BadInput, Status
from ruleproof.mutation_results import Mutation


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
    scheduler: Scheduler = None,
) -> None:
    """Change the engine in small ways, and see which changes the invariants catch."""
    chosen = rulebooks.load_all(names)
    check_seconds(timeout)

    from ruleproof import mutating
    from ruleproof.counterexamples.mutation.corpus import NoCorpus
    from ruleproof.shared_work import Cluster

    wanted, done = only or [], []
    mutating.check(chosen, wanted)
    for rulebook in chosen:
        if not (mutants := mutating.mutants_in(rulebook, wanted)):
            continue
        try:
            if scheduler is None:
                judgements = mutating.judged(rulebook, mutants, seed, timeout, jobs, terminal.progress)
            else:
                judgements = Cluster(scheduler, names).mutate(rulebook, wanted, seed, timeout)
        except NoCorpus as error:
            terminal.warn(f"No scenarios could be generated for {rulebook.name}: {error}.")
            raise typer.Exit(Status.UNDECIDED) from None
        done.append(Mutation(rulebook, mutants, judgements))
    if not done:
        raise BadInput("there is no operator, constant or condition in it to change", "--only")
    if as_json:
        terminal.emit(mutation_results.document(done, seed))
    else:
        mutation_results.show(done)
    raise typer.Exit(mutation_results.status(done))
