"""`ruleproof verify`."""

import os
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from ruleproof import files, own_invariants, rulebooks, terminal, verdict_tables
from ruleproof.commands.arguments import Jobs, Json, NoCache, Only, Orders, OwnInvariants, Rulebooks, check_seconds
from ruleproof.commands.saving import save_witness
from ruleproof.errors import BadInput
from ruleproof.junit import to_xml
from ruleproof.replays import replay_all
from ruleproof.results import Results


def verify(
    names: Rulebooks = None,
    only: Only = None,
    invariants: OwnInvariants = None,
    as_json: Json = False,
    explain: Annotated[
        bool, typer.Option("--explain", help="Show each result's sentence, readings, lemmas and witness.")
    ] = False,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write JUnit XML.")] = None,
    save: Annotated[Path | None, typer.Option(metavar="DIR", help="Save each witness as a scenario file.")] = None,
    export: Annotated[Path | None, typer.Option(metavar="DIR", help="Write each obligation as SMT-LIB.")] = None,
    recheck: Annotated[bool, typer.Option("--recheck", help="Have a second solver, cvc5, confirm each proof.")] = False,
    orders: Orders = 6,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="The time limit for each proof.")] = 60.0,
    jobs: Jobs = None,
    no_cache: NoCache = False,
) -> None:
    """Prove the invariants, and replay the examples and witnesses."""
    chosen = own_invariants.added(rulebooks.load_all(names), invariants)
    work = rulebooks.select(chosen, only)
    check_seconds(timeout)
    if recheck:
        _require_cvc5()
    if junit is not None:
        files.check_file(junit)
    for folder in filter(None, (save, export)):
        files.check_folder(folder)
    replays = replay_all(chosen, only or ())

    from ruleproof import verifying
    from ruleproof.proofs.verification import Options

    cache = None if no_cache else cache_folder()
    options = Options(orders=orders, timeout=timeout, jobs=jobs, cache=cache, export=export, recheck=recheck)
    with terminal.progress("Invariants checked", len(work)) as advance:
        findings = verifying.verify(work, options, advance)
    results = Results({rulebook.name: rulebook for rulebook in chosen}, findings, replays)
    try:
        if junit is not None:
            files.write_text(junit, to_xml(results))
        if save is not None:
            _save_witnesses(results, save)
    finally:  # A file that cannot be written does not cost the results, nor a closed pipe the files.
        if as_json:
            terminal.emit(own_invariants.with_witnesses_standing_alone(results.document()))
        else:
            verdict_tables.show(results, explain)
    raise typer.Exit(results.status)


def cache_folder() -> Path | None:
    """None if the user has no home to keep one in."""
    if own := os.environ.get("RULEPROOF_CACHE"):
        return Path(own)
    shared = os.environ.get("XDG_CACHE_HOME", "")
    folder = Path(shared if os.path.isabs(shared) else os.path.expanduser("~/.cache"))
    return folder / "ruleproof" if folder.is_absolute() else None


def _require_cvc5() -> None:
    try:
        import_module("cvc5")
    except ImportError:
        raise BadInput("this needs the cvc5 solver. Install it with `pip install cvc5`.", "--recheck") from None


def _save_witnesses(results: Results, folder: Path) -> None:
    for finding in results.findings:
        if (witness := results.witness(finding)) is not None:
            save_witness(folder, finding.rulebook, finding.invariant.name, own_invariants.standing_alone(witness))
