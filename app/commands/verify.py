"""`ruleproof verify`."""

from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from ruleproof import files, own_invariants, rulebooks, terminal, verdict_tables
from ruleproof.caching import cache_folder
from ruleproof.commands.arguments import (
    Jobs,
    Json,
    NoCache,
    Only,
    Orders,
    OwnInvariants,
    Rulebooks,
    Scheduler,
    check_seconds,
)
from ruleproof.commands.saving import save_witness
from ruleproof.errors import BadInput
from ruleproof.junit import to_xml
from ruleproof.markdown import to_markdown
from ruleproof.replays import replay_all
from ruleproof.results import Results
from ruleproof.sarif import to_sarif


def verify(
    names: Rulebooks = None,
    only: Only = None,
    invariants: OwnInvariants = None,
    as_json: Json = False,
    explain: Annotated[
        bool, typer.Option("--explain", help="Show each result's sentence, readings, lemmas and witness.")
    ] = False,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write JUnit XML.")] = None,
    sarif: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write each surprise as SARIF.")] = None,
    markdown: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write a Markdown summary.")] = None,
    save: Annotated[Path | None, typer.Option(metavar="DIR", help="Save each witness as a scenario file.")] = None,
    export: Annotated[Path | None, typer.Option(metavar="DIR", help="Write each obligation as SMT-LIB.")] = None,
    recheck: Annotated[bool, typer.Option("--recheck", help="Have a second solver, cvc5, confirm each proof.")] = False,
    orders: Orders = 6,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="The time limit for each proof.")] = 60.0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    no_cache: NoCache = False,
) -> None:
    """Prove the invariants, and replay the examples and witnesses."""
    chosen = own_invariants.added(rulebooks.load_all(names), invariants)
    work = rulebooks.select(chosen, only)
    check_seconds(timeout)
    if recheck:
        _require_cvc5()
    writers = [(path, write) for path, write in ((junit, to_xml), (sarif, to_sarif), (markdown, to_markdown)) if path]
    for path, _ in writers:
        files.check_file(path)
    for folder in filter(None, (save, export)):
        files.check_folder(folder)
    replays = replay_all(chosen, only or ())

    from ruleproof import verifying
    from ruleproof.proofs.verification import Options

    cache = None if no_cache else cache_folder()
    options = Options(orders=orders, timeout=timeout, jobs=jobs, cache=cache, export=export, recheck=recheck)
    with terminal.progress("Invariants checked", len(work)) as advance:
        if scheduler is None:
            findings = verifying.verify(work, options, advance)
        else:
            from ruleproof.shared_work import Cluster

            findings = Cluster(scheduler, names, invariants).verify(work, options, advance)
    results = Results({rulebook.name: rulebook for rulebook in chosen}, findings, replays)
    try:
        for path, write in writers:
            files.write_text(path, write(results))
        if save is not None:
            _save_witnesses(results, save)
    finally:  # A file that cannot be written does not cost the results, nor a closed pipe the files.
        if as_json:
            terminal.emit(own_invariants.with_witnesses_standing_alone(results.document()))
        else:
            verdict_tables.show(results, explain)
    raise typer.Exit(results.status)


def _require_cvc5() -> None:
    try:
        import_module("cvc5")
    except ImportError:
        raise BadInput("this needs the cvc5 solver. Install it with `pip install cvc5`.", "--recheck") from None


def _save_witnesses(results: Results, folder: Path) -> None:
    for finding in results.findings:
        if (witness := results.witness(finding)) is not None:
            save_witness(folder, finding.rulebook, finding.invariant.name, own_invariants.standing_alone(witness))
