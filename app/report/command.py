"""`ruleproof report`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from ruleproof.base import disk
from ruleproof.base.arguments import Only, Rulebooks
from ruleproof.base.options import checked
from ruleproof.files import rulebooks
from ruleproof.report import view, work
from ruleproof.show import terminal


def report(
    names: Rulebooks = None,
    output: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")] = Path("ruleproof-report.html"),
    only: Only = None,
) -> None:
    """Write the findings and the verdicts as one HTML file."""
    chosen = rulebooks.load_all(names)
    disk.check_file(output)
    flags = [word for name in only or () for word in ("--only", name)]
    command = shlex.join(["ruleproof", "report", *(names or ()), *flags])
    found = work.reported(chosen, only or (), command, checked(), terminal.progress)
    disk.write_text(output, view.page(found))
    terminal.warn(f"Wrote {output}. {found.conclusion}")
    raise typer.Exit(found.results.status)
