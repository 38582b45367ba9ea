"""`ruleproof report`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from ruleproof import files, probing, rulebooks, terminal
from ruleproof.caching import cache_folder
from ruleproof.commands.arguments import Only, Rulebooks
from ruleproof.invariants.catalogue import PROBES
from ruleproof.replays import replay_all
from ruleproof.results import Results


def report(
    names: Rulebooks = None,
    output: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")] = Path("ruleproof-report.html"),
    only: Only = None,
) -> None:
    """Write the findings and the verdicts as one HTML file."""
    chosen = rulebooks.load_all(names)
    selected = rulebooks.select(chosen, only)
    files.check_file(output)
    replays = replay_all(chosen, only or ())

    from ruleproof import verifying
    from ruleproof.pages.report import Report
    from ruleproof.proofs.verification import Options

    inquiries = probing.inquiries([probe for probe in PROBES if not only or probe.name in only], chosen)
    work, by_name = probing.once_each(
        selected + [claim for each in inquiries for claim in (*each.condition(), *each.remedy())]
    )
    with terminal.progress("Invariants checked", len(work)) as advance:
        results = Results(by_name, verifying.verify(work, Options(cache=cache_folder()), advance), replays)
    options = [word for name in only or () for word in ("--only", name)]
    command = shlex.join(["ruleproof", "report", *(names or ()), *options])
    page = Report(results, chosen, inquiries, command, is_partial=bool(only))
    files.write_text(output, page.html())
    terminal.warn(f"Wrote {output}. {page.conclusion}")
    raise typer.Exit(results.status)
