"""`ruleproof ask`."""

from pathlib import Path
from typing import Annotated

import typer

from ruleproof.ask import conditions, view, work
from ruleproof.base import disk
from ruleproof.base.arguments import Jobs, Json, NoCache, OneRulebook, Orders
from ruleproof.base.options import checked
from ruleproof.files import rulebooks
from ruleproof.show import terminal
from ruleproof.show.delivery import deliver
from ruleproof.show.saving import save_scenario


def ask(
    name: OneRulebook,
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
    options = checked(orders=orders, timeout=timeout, jobs=jobs, no_cache=no_cache)
    disk.check_outputs([save])
    answer = work.ask(rulebook, condition, options)

    def write_scenario() -> None:
        if save is not None and (scenario := answer.scenario()) is not None:
            save_scenario(save, scenario)
        elif save is not None:
            terminal.warn(f"There is no scenario, so {save} was not written.")

    deliver(answer, as_json, view.show, write_scenario)
