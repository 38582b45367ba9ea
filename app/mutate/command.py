"""`ruleproof mutate`."""

from typing import Annotated

import typer

from ruleproof.base.arguments import Jobs, Json, Rulebooks, Scheduler, Seed
from ruleproof.base.errors import Status
from ruleproof.base.options import checked
from ruleproof.files.named import Named
from ruleproof.mutate import view
from ruleproof.show import terminal
from ruleproof.show.delivery import deliver


def mutate(
    names: Rulebooks = None,
    only: Annotated[
        list[str] | None,
        typer.Option("--only", metavar="NAME", help="Mutate only this function, module or package. May be repeated."),
    ] = None,
    sample: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Judge only so many mutants, drawn by the seed.")
    ] = None,
    rounds: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Rounds of 125 generated scenarios, in place of 30.")
    ] = None,
    as_json: Json = False,
    seed: Seed = 0,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="The solver's time for each survivor.")] = 10.0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Change the engine in small ways, and see which changes the invariants catch."""
    options = checked(seed=seed, timeout=timeout, jobs=jobs, scheduler=scheduler)
    from ruleproof.counterexamples.mutation.corpus import NoCorpus
    from ruleproof.mutate import work

    try:
        found = work.mutated(Named(names), work.Choice(only or (), sample, rounds), options, terminal.progress)
    except NoCorpus as error:
        terminal.warn(str(error))
        raise typer.Exit(Status.UNDECIDED) from None
    deliver(found, as_json, view.show)
