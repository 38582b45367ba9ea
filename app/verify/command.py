"""`ruleproof verify`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ruleproof.base.arguments import (
    Export,
    Jobs,
    Json,
    Junit,
    NoCache,
    Only,
    Orders,
    OwnInvariants,
    Recheck,
    RequireProof,
    Rulebooks,
    Sarif,
    SaveWitnesses,
    Scheduler,
    Timeout,
)
from ruleproof.base.options import checked
from ruleproof.files.named import Named
from ruleproof.show import terminal
from ruleproof.show.delivery import deliver, writer
from ruleproof.show.saving import save_witness
from ruleproof.verify import view
from ruleproof.verify.formats import to_sarif, to_xml
from ruleproof.verify.markdown import to_markdown
from ruleproof.verify.recording import renewing, with_records
from ruleproof.verify.result import Results
from ruleproof.verify.work import verified


def verify(
    names: Rulebooks = None,
    only: Only = None,
    invariants: OwnInvariants = None,
    as_json: Json = False,
    verbose: Annotated[
        bool, typer.Option("--verbose", help="List each verdict, and the assumptions that it rests on.")
    ] = False,
    explain: Annotated[
        bool, typer.Option("--explain", help="Show each result's sentence, readings, lemmas and witness.")
    ] = False,
    junit: Junit = None,
    sarif: Sarif = None,
    markdown: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write a Markdown summary.")] = None,
    save: SaveWitnesses = None,
    export: Export = None,
    recheck: Recheck = False,
    require_proof: RequireProof = False,
    orders: Orders = 6,
    timeout: Timeout = 60.0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    no_cache: NoCache = False,
    records: Annotated[Path | None, typer.Option(metavar="DIR", help="Also use the proof records here.")] = None,
    renew: Annotated[bool, typer.Option("--renew-records", help="Write the records in --records anew.")] = False,
    no_records: Annotated[bool, typer.Option("--no-records", help="Do without the shipped proof records.")] = False,
) -> None:
    """Prove the invariants, and replay the examples and witnesses."""
    options = checked(
        orders=orders,
        timeout=timeout,
        jobs=jobs,
        no_cache=no_cache,
        export=export,
        recheck=recheck,
        require_proof=require_proof,
        scheduler=scheduler,
    )
    options = with_records(options, records, not no_records, renew)
    as_sarif: Callable[[Results], str] = partial(to_sarif, names=names or ())
    write_formats = writer([(junit, to_xml), (sarif, as_sarif), (markdown, to_markdown)], [save, export])
    run = partial(verified, Named(names, invariants), only or (), progress=terminal.progress)
    results = renewing(run, options, is_whole=not only) if renew else run(options)

    def write_files() -> None:
        write_formats(results)
        for each in results.findings:
            save_witness(save, each.rulebook, each.invariant.name, results.witness(each))

    deliver(results, as_json, partial(view.show, explain=explain, verbose=verbose), write_files)
