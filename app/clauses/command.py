"""`ruleproof clauses`."""

from typing import Annotated

import typer

from ruleproof.base.arguments import Jobs, Json, Rulebooks
from ruleproof.base.options import checked
from ruleproof.clauses import view, work
from ruleproof.files import rulebooks
from ruleproof.show import terminal
from ruleproof.show.delivery import deliver


def clauses(
    names: Rulebooks = None,
    only: Annotated[
        list[str] | None, typer.Option("--only", metavar="NAME", help="Check only this function. May be repeated.")
    ] = None,
    as_json: Json = False,
    orders: Annotated[int, typer.Option(metavar="N", min=1, help="The bound, where no proof is found.")] = 6,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="The time limit for each branch.")] = 60.0,
    jobs: Jobs = None,
) -> None:
    """Find dead clauses: branches of the rule that no valid scenario reaches."""
    options = checked(orders=orders, timeout=timeout, jobs=jobs)
    deliver(work.judged(rulebooks.load_all(names), only or (), options, terminal.progress), as_json, view.show)
