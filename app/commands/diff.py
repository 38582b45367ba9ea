"""`ruleproof diff`."""

import shlex
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ruleproof import files, rulebooks, scenarios, terminal
from ruleproof.caching import cache_folder
from ruleproof.commands.arguments import Jobs, Json, NoCache, Orders, check_seconds


def diff(
    old: Annotated[str, typer.Argument(metavar="OLD", help="A built-in rulebook or a TOML file.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="Another, for the same mechanism.")],
    expect: Annotated[
        str | None, typer.Option(metavar="CONDITION", help="Prove that nothing changes outside this case.")
    ] = None,
    as_json: Json = False,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write a page.")] = None,
    save: Annotated[Path | None, typer.Option(metavar="DIR", help="Save each witness as a scenario file.")] = None,
    no_invariants: Annotated[
        bool, typer.Option("--no-invariants", help="Do not find which invariants are gained and lost.")
    ] = False,
    orders: Orders = 6,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="The time limit for each proof.")] = 60.0,
    jobs: Jobs = None,
    no_cache: NoCache = False,
) -> None:
    """Prove that two rulebooks agree, or show each kind of difference."""
    before, after = rulebooks.load(old), rulebooks.load(new)
    if before.name == after.name:
        before, after = replace(before, name=old), replace(after, name=new)
    check_seconds(timeout)
    if html is not None:
        files.check_file(html)
    if save is not None:
        files.check_folder(save)

    from ruleproof import diff_tables, diffs
    from ruleproof.proofs.verification import Options

    options = Options(orders=orders, timeout=timeout, jobs=jobs, cache=None if no_cache else cache_folder())
    found = diffs.diff(before, after, expect, options, not no_invariants, terminal.progress)
    try:
        for number, witness in enumerate(found.witnesses, 1) if save is not None else ():
            assert save is not None
            scenarios.save(path := save / f"{number}-{witness.difference.kind.cause}.json", witness.scenario)
            terminal.warn(f"Saved {path}")
        if html is not None:
            from ruleproof.pages.rendering import render
            from ruleproof.results import versions

            command = shlex.join(["ruleproof", "diff", old, new, *(() if expect is None else ("--expect", expect))])
            page = render("diff.html", diff=found, command=command, versions=versions(), told=diff_tables.announcements)
            files.write_text(html, page)
    finally:  # A file that cannot be written does not cost the results.
        if as_json:
            terminal.emit(found.document())
        else:
            diff_tables.show(found)
    raise typer.Exit(found.status)
