"""`ruleproof conform`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ruleproof.base import disk
from ruleproof.base.arguments import Columns, Format, Jobs, Json, NoCache, OneRulebook, Seed
from ruleproof.base.errors import BadInput
from ruleproof.base.options import check_seconds, checked
from ruleproof.files import logs, rulebooks, scenarios
from ruleproof.files.documents import FORMAT
from ruleproof.files.feeds import telling
from ruleproof.show import terminal
from ruleproof.show.delivery import deliver
from ruleproof.show.saving import folder_for, save_witness

if TYPE_CHECKING:
    from ruleproof.conform.order_types import OrderTypes
    from ruleproof.conform.suite import Case
    from ruleproof.show.outcomes import Outcome


Types = list[str] | None


def conform(
    name: OneRulebook,
    function: Annotated[
        str | None, typer.Option("--engine", metavar="FUNCTION", help="module:function or file.py:function.")
    ] = None,
    program: Annotated[
        str | None, typer.Option(metavar="COMMAND", help="A program that reads and writes JSON lines.")
    ] = None,
    supports: Annotated[Types, typer.Option(metavar="TYPES", help="Use only these order types and events.")] = None,
    without: Annotated[Types, typer.Option(metavar="TYPES", help="Leave out these order types and events.")] = None,
    limits: Annotated[
        Types,
        typer.Option("--range", metavar="LIMITS", help="What the engine can hold, as size=1..1000000,orders=500."),
    ] = None,
    cases: Annotated[
        list[Path] | None, typer.Option(metavar="PATH", help="Add your own scenario or log, or a folder of them.")
    ] = None,
    columns: Columns = None,
    format: Format = None,
    accept: Annotated[Path | None, typer.Option(metavar="FILE", help="Known differences, which fail no run.")] = None,
    fail_fast: Annotated[bool, typer.Option("--fail-fast", help="Stop at the first fault.")] = False,
    as_json: Json = False,
    seed: Seed = 0,
    budget: Annotated[float, typer.Option(metavar="SECONDS", help="Half to make cases, half to run them.")] = 60.0,
    rounds: Annotated[
        int | None, typer.Option(metavar="N", min=0, help="Stop after so many rounds of random cases.")
    ] = None,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="How long the engine may take to reply.")] = 5.0,
    save: Annotated[Path | None, typer.Option(metavar="DIR", help="Save divergences, and try them first.")] = None,
    export: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the cases with expected results.")] = None,
    jobs: Jobs = None,
    no_cache: NoCache = False,
) -> None:
    """Check your own matching engine against the reference."""
    rulebook = rulebooks.load(name)
    check_seconds(budget, "--budget")
    options = checked(seed=seed, timeout=timeout, jobs=jobs, no_cache=no_cache)
    if function is not None and program is not None:
        raise BadInput("give --engine or --program, not both")
    if function is None and program is None and export is None:
        raise BadInput("name the engine to check with --engine or --program, or write the cases with --export")
    disk.check_outputs(folders=[save, export])

    from ruleproof.conform import accepting, order_types, own_cases, ranges, result, view, work
    from ruleproof.conform.checking import Terms
    from ruleproof.conform.engines import Engine

    types = order_types.chosen(rulebook.mechanism, supports or (), without or ())
    scope = ranges.Scope(types, ranges.read(limits or (), rulebook.units))
    terms = Terms(scope, () if accept is None else accepting.load(accept, types.names), fail_fast)
    own = [] if save is None else own_cases.saved(folder_for(save, rulebook.name), rulebook, scope)
    column_map = None if columns is None else logs.load_columns(columns)
    own += own_cases.given(cases or (), rulebook, column_map, telling.checked(format))
    engine = Engine.of_function(function, timeout) if function is not None else None
    engine = Engine.of_program(program, timeout) if program is not None else engine
    request = work.Request(terms, own, budget, rounds, export is not None)
    report, exported = work.conformed(rulebook, engine, request, options, terminal.progress)
    report.engine = function or program

    def write_files() -> None:
        if export is not None and exported:
            _export(export, exported, types)
        for divergence, label in zip(report.divergences, result.names(report), strict=True):
            save_witness(save, rulebook.name, label, result.witness(report, divergence.finding))

    deliver(report, as_json, view.show, write_files)


def _export(folder: Path, cases: "list[tuple[Case, Outcome]]", types: "OrderTypes") -> None:
    """Line by line, the second file answers the first."""
    questions = [
        types.spelt(
            scenarios.to_document(outcome.scenario.rulebook, case.events, title=f"Case {number}", source=case.origin)
        )
        for number, (case, outcome) in enumerate(cases, 1)
    ]
    answers = [{"format": FORMAT, "title": f"Case {n}", **outcome.listings} for n, (_, outcome) in enumerate(cases, 1)]
    for name, documents in (("scenarios.jsonl", questions), ("expected.jsonl", answers)):
        disk.write_text(folder / name, "".join(json.dumps(each) + "\n" for each in documents))
        terminal.warn(f"Wrote {len(cases)} cases to {folder / name}")
