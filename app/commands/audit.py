"""`ruleproof audit`."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ruleproof import logs, rulebooks, scenarios, terminal
from ruleproof.commands.arguments import Columns, Jobs, Json, Override, Scheduler
from ruleproof.errors import BadInput, Status
from ruleproof.files import check_file, check_folder, write_text
from ruleproof.logs.writing import write_csv
from ruleproof.streams import STANDARD_INPUT

if TYPE_CHECKING:
    from ruleproof.audits.results import Audit

_GRAVEST_FIRST = (Status.BAD_INPUT, Status.SURPRISE, Status.UNDECIDED, Status.AS_EXPECTED)
_MOST_ON_A_PAGE = 1000


def audit(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Logs of events and trades. - is standard input.")
    ],
    rulebook: Override = None,
    columns: Columns = None,
    as_json: Json = False,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the findings as CSV.")] = None,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write them as a page.")] = None,
    save: Annotated[Path | None, typer.Option(metavar="DIR", help="Save each finding as a small scenario.")] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Find where the trades that an exchange reported differ from its rule."""
    from ruleproof.audits import presentation
    from ruleproof.audits.jobs import Request, audit_files

    _check(files, rulebook, columns, [path for path in (csv, html) if path is not None], save)
    found = audit_files(files, Request(rulebook, columns, save is not None), jobs, scheduler)
    audits = list(zip(files, found, strict=True))
    for number, (file, each) in enumerate(audits):
        if as_json:
            terminal.emit(presentation.document(file, each))
        else:
            if number:
                terminal.say()
            presentation.show(file, each)
        for problem in filter(None, (each.error, each.failure)):
            terminal.warn(f"Error: {problem}")
    if csv is not None:
        write_csv(csv, presentation.HEADINGS, presentation.rows(audits))
    if html is not None:
        from ruleproof.pages.rendering import render
        from ruleproof.results import versions

        write_text(
            html, render("audit.html", audits=audits, told=presentation, most=_MOST_ON_A_PAGE, versions=versions())
        )
    if save is not None:
        _save(save, audits)
    raise typer.Exit(min((each.status for each in found), key=_GRAVEST_FIRST.index))


def _check(
    files: Sequence[str], rulebook: str | None, columns: Path | None, outputs: Sequence[Path], save: Path | None
) -> None:
    """Refuse at once what would otherwise fail for every file, or after all the work."""
    if rulebook is not None:
        rulebooks.load(rulebook)
    if columns is not None:
        logs.load_columns(columns)
    taken = {os.path.realpath(file) for file in files}
    for path in outputs:
        check_file(path)
        if os.path.realpath(path) in taken:
            raise BadInput("this would be written over a log, or over another output", str(path))
        taken.add(os.path.realpath(path))
    if save is not None:
        check_folder(save)


def _save(folder: Path, audits: Sequence[tuple[str, "Audit"]]) -> None:
    """Each goes by its log's name and its row. A name that is taken is numbered."""
    seen = Counter[str]()
    for file, each in audits:
        stem = "input" if file == STANDARD_INPUT else Path(file).stem
        for finding in each.findings:
            place = f"{each.unit} {finding.row}"
            if finding.scenario is None:
                continue
            name = f"{stem}-{each.unit}-{finding.row}"
            seen[name] += 1
            path = folder / (f"{name}.json" if seen[name] == 1 else f"{name}-{seen[name]}.json")
            *head, events = finding.scenario.items()
            scenarios.save(path, dict([*head, ("source", f"{file}, {place}"), events]))
            terminal.warn(f"Saved {path}")
        if unsaved := sum(finding.scenario is None for finding in each.findings):
            terminal.warn(f"Note: {file}: no scenario could be made for {unsaved} of its findings.")
