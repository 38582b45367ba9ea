"""`ruleproof audit`."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from ruleproof.audit import view
from ruleproof.audit.result import Audit, document
from ruleproof.base.arguments import Columns, Format, Jobs, Json, Override, Scheduler
from ruleproof.base.disk import check_file, check_folder, write_text
from ruleproof.base.errors import BadInput, gravest
from ruleproof.base.options import checked
from ruleproof.base.streams import STANDARD_INPUT
from ruleproof.files import logs, rulebooks
from ruleproof.files.feeds import telling
from ruleproof.files.logs.writing import write_csv
from ruleproof.show import terminal
from ruleproof.show.saving import save_scenario


def audit(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Logs of events and trades, or feeds. - is standard input.")
    ],
    rulebook: Override = None,
    columns: Columns = None,
    format: Format = None,
    as_json: Json = False,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the findings as CSV.")] = None,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write them as a page.")] = None,
    save: Annotated[Path | None, typer.Option(metavar="DIR", help="Save each finding as a small scenario.")] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Find where the trades that an exchange reported differ from its rule."""
    from ruleproof.audit.work import Request, audit_files

    _check(files, rulebook, columns, [path for path in (csv, html) if path is not None], save)
    request = Request(rulebook, columns, save is not None, telling.checked(format))
    found = audit_files(files, request, checked(jobs=jobs, scheduler=scheduler))
    audits = list(zip(files, found, strict=True))
    for number, (file, each) in enumerate(audits):
        if as_json:
            terminal.emit(document(file, each))
        else:
            if number:
                terminal.say()
            view.show(file, each)
        for problem in filter(None, (each.error, each.failure)):
            terminal.warn(f"Error: {problem}")
    if csv is not None:
        write_csv(csv, view.HEADINGS, view.rows(audits))
    if html is not None:
        write_text(html, view.page(audits))
    if save is not None:
        _save(save, audits)
    raise typer.Exit(gravest(each.status for each in found))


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


def _save(folder: Path, audits: Sequence[tuple[str, Audit]]) -> None:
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
            save_scenario(path, dict([*head, ("source", f"{file}, {place}"), events]))
        if unsaved := sum(finding.scenario is None for finding in each.findings):
            terminal.warn(f"Note: {file}: no scenario could be made for {unsaved} of its findings.")
