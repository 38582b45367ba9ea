"""`ruleproof list`."""

from typing import Annotated

import typer

from ruleproof.base.arguments import Json, OwnInvariants, Rulebooks
from ruleproof.files.named import Named
from ruleproof.list import view
from ruleproof.list.result import Listing
from ruleproof.show.delivery import deliver


def list_rulebooks(
    names: Rulebooks = None,
    as_json: Json = False,
    words: Annotated[bool, typer.Option("--words", help="Show only the words for questions.")] = False,
    invariants: OwnInvariants = None,
) -> None:
    """Show each rulebook's settings, invariants and readings, and the words for questions."""
    deliver(Listing(Named(names, invariants).load()), as_json, view.show_words if words else view.show)
