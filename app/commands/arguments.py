"""Arguments that mean the same in every command."""

from typing import Annotated

import typer

Json = Annotated[bool, typer.Option("--json", help="Write JSON to standard output.")]
Only = Annotated[
    list[str] | None, typer.Option("--only", metavar="NAME", help="Check only this invariant. May be repeated.")
]
Rulebooks = Annotated[
    list[str] | None,
    typer.Argument(metavar="[RULEBOOK]...", help="Built-in names or TOML files. Default: every built-in rulebook."),
]
