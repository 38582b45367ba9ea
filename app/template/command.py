"""`ruleproof template`."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from ruleproof.base.arguments import OneRulebook
from ruleproof.base.errors import BadInput
from ruleproof.files import rulebooks
from ruleproof.show import terminal
from ruleproof.template.work import Template


def template(
    rulebook: OneRulebook,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A new .csv or .xlsx file. Default: CSV on standard output.")
    ] = None,
) -> None:
    """Write an empty table of events to fill in, for `run` or `audit`."""
    loaded = rulebooks.load(rulebook)
    if loaded.name == loaded.base and not loaded.file:
        rulebook = loaded.base
    elif output is not None:
        rulebook = os.path.relpath(os.path.realpath(rulebook), os.path.realpath(output.parent))
    table = Template(rulebook, loaded.mechanism)
    if output is None:
        sys.stdout.writelines(table.lines())
        return
    if output.suffix.lower() not in (".csv", ".xlsx"):
        raise BadInput("the name must end in .csv or .xlsx", str(output))
    if os.path.lexists(output):
        raise BadInput(
            "it is there already, and may have been filled in. Remove it, or choose another name.", str(output)
        )
    table.save(output)
    terminal.say(f"Wrote {output}.")
