"""`ruleproof diff`."""

import shlex
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ruleproof.base import disk
from ruleproof.base.arguments import Jobs, Json, NoCache, Orders, RequireProof, SaveWitnesses, Timeout
from ruleproof.base.options import checked
from ruleproof.diff import view, work
from ruleproof.files import rulebooks
from ruleproof.show import terminal
from ruleproof.show.delivery import deliver
from ruleproof.show.saving import save_scenario


def diff(
    old: Annotated[str, typer.Argument(metavar="OLD", help="A built-in rulebook or a TOML file.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="Another, for the same mechanism.")],
    expect: Annotated[
        str | None, typer.Option(metavar="CONDITION", help="Prove that nothing changes outside this case.")
    ] = None,
    as_json: Json = False,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write a page.")] = None,
    save: SaveWitnesses = None,
    no_invariants: Annotated[
        bool, typer.Option("--no-invariants", help="Do not find which invariants are gained and lost.")
    ] = False,
    require_proof: RequireProof = False,
    orders: Orders = 6,
    timeout: Timeout = 60.0,
    jobs: Jobs = None,
    no_cache: NoCache = False,
) -> None:
    """Prove that two rulebooks agree, or show each kind of difference."""
    before, after = rulebooks.load(old), rulebooks.load(new)
    if before.name == after.name:
        before, after = replace(before, name=old), replace(after, name=new)
    options = checked(orders=orders, timeout=timeout, jobs=jobs, no_cache=no_cache, require_proof=require_proof)
    disk.check_outputs([html], [save])
    found = work.diff(before, after, expect, options, not no_invariants, terminal.progress)

    def write_files() -> None:
        if save is not None:
            for number, witness in enumerate(found.witnesses, 1):
                save_scenario(save / f"{number}-{witness.difference.kind.cause}.json", witness.scenario)
        if html is not None:
            command = shlex.join(["ruleproof", "diff", old, new, *(() if expect is None else ("--expect", expect))])
            disk.write_text(html, view.page(found, command))

    deliver(found, as_json, view.show, write_files)
