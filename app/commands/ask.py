"""`ruleproof ask`."""

from pathlib import Path
from typing import Annotated

import typer

from ruleproof import conditions, files, rulebooks, scenarios, terminal
from ruleproof.caching import cache_folder
from ruleproof.commands.arguments import Jobs, Json, NoCache, Orders, check_seconds
from ruleproof.errors import Status


def ask(
    name: Annotated[str, typer.Argument(metavar="RULEBOOK", help="A built-in name or a TOML file.")],
    text: Annotated[
        str, typer.Argument(metavar="CONDITION", help="In quotes, in the words that `ruleproof list --words` shows.")
    ],
    as_json: Json = False,
    save: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the scenario, if there is one.")] = None,
    orders: Orders = 6,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="The time limit for each stage.")] = 60.0,
    jobs: Jobs = None,
    no_cache: NoCache = False,
) -> None:
    """Can this happen? Show orders with which it does, or prove that it cannot."""
    rulebook = rulebooks.load(name)
    condition = conditions.parse(text, rulebook.mechanism)
    check_seconds(timeout)
    if save is not None:
        files.check_file(save)

    from ruleproof import ask_results, asking
    from ruleproof.proofs.verification import Options

    cache = None if no_cache else cache_folder()
    answer = asking.ask(rulebook, condition, Options(orders=orders, timeout=timeout, jobs=jobs, cache=cache))
    try:
        if save is not None and (scenario := ask_results.scenario(answer)) is not None:
            scenarios.save(save, scenario)
            terminal.warn(f"Saved {save}")
        elif save is not None:
            terminal.warn(f"There is no scenario, so {save} was not written.")
    finally:  # A file that cannot be written does not cost the answer.
        if as_json:
            terminal.emit(ask_results.document(answer))
        else:
            ask_results.show(answer)
    raise typer.Exit(Status.UNDECIDED if answer.possibility is asking.Possibility.UNDECIDED else Status.AS_EXPECTED)
