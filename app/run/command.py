"""`ruleproof run`."""

from typing import Annotated

import typer

from ruleproof.base.arguments import Columns, Format, Json, Override
from ruleproof.base.errors import BadInput, Status
from ruleproof.files import logs, rulebooks
from ruleproof.files.documents import FORMAT
from ruleproof.files.feeds import telling
from ruleproof.invariants.claims import Rulebook
from ruleproof.run import view, work
from ruleproof.show import terminal


def run(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Scenarios, tables or feeds. - is standard input.")
    ],
    rulebook: Override = None,
    columns: Columns = None,
    format: Format = None,
    as_json: Json = False,
) -> None:
    """Play scenarios on the engine, and explain each step."""
    override = None if rulebook is None else rulebooks.load(rulebook)
    column_map = None if columns is None else logs.load_columns(columns)
    format = telling.checked(format)
    raise typer.Exit(max([_run_one(file, override, column_map, format, as_json) for file in files]))


def _run_one(
    file: str, override: Rulebook | None, columns: logs.ColumnMap | None, format: str | None, as_json: bool
) -> Status:
    """A bad file is reported, and does not stop those after it."""
    try:
        log = logs.read(file, override, columns, format)
        found = work.played(log, override is not None)
    except BadInput as error:
        terminal.warn(f"Error: {error}")
        return Status.BAD_INPUT
    for warning in log.warnings:
        terminal.warn(f"Note: {log.name}: {warning}.")
    if as_json:
        terminal.emit({"format": FORMAT, "file": file} | found.document())
    else:
        view.show(log.name, found)
    return found.status
