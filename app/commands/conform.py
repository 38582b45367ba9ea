"""`ruleproof conform`."""

import json
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Annotated

import typer

from ruleproof import files, rulebooks, scenarios, terminal
from ruleproof.caching import cache_folder
from ruleproof.commands.arguments import Jobs, Json, NoCache, check_seconds
from ruleproof.commands.saving import save_witness
from ruleproof.documents import FORMAT
from ruleproof.errors import BadInput

if TYPE_CHECKING:
    from ruleproof.conformance.suite import Case
    from ruleproof.outcomes import Outcome

_ROUNDS_WITHOUT_AN_ENGINE = 8

Types = list[str] | None


def conform(
    name: Annotated[str, typer.Argument(metavar="RULEBOOK", help="A built-in name or a TOML file.")],
    function: Annotated[
        str | None, typer.Option("--engine", metavar="FUNCTION", help="module:function or file.py:function.")
    ] = None,
    program: Annotated[
        str | None, typer.Option(metavar="COMMAND", help="A program that reads and writes JSON lines.")
    ] = None,
    supports: Annotated[Types, typer.Option(metavar="TYPES", help="Use only these order types and events.")] = None,
    without: Annotated[Types, typer.Option(metavar="TYPES", help="Leave out these order types and events.")] = None,
    as_json: Json = False,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same sequences.")] = 0,
    budget: Annotated[float, typer.Option(metavar="SECONDS", help="Half to make cases, half to run them.")] = 60.0,
    rounds: Annotated[
        int | None, typer.Option(metavar="N", min=0, help="Stop after so many rounds of Hypothesis.")
    ] = None,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="How long the engine may take to reply.")] = 5.0,
    save: Annotated[Path | None, typer.Option(metavar="DIR", help="Save each divergence as a scenario file.")] = None,
    export: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the cases with expected results.")] = None,
    jobs: Jobs = None,
    no_cache: NoCache = False,
) -> None:
    """Check your own matching engine against the reference."""
    rulebook = rulebooks.load(name)
    check_seconds(budget, "--budget")
    check_seconds(timeout)
    if function is not None and program is not None:
        raise BadInput("give --engine or --program, not both")
    if function is None and program is None and export is None:
        raise BadInput("name the engine to check with --engine or --program, or write the cases with --export")
    for folder in filter(None, (save, export)):
        files.check_folder(folder)

    from ruleproof.conformance import checking, order_types, presentation, suite
    from ruleproof.conformance.engines import Engine

    types = order_types.chosen(rulebook.mechanism, supports or (), without or ())
    engine = Engine.of_function(function, timeout) if function is not None else None
    engine = Engine.of_program(program, timeout) if program is not None else engine
    if engine is None and rounds is None:
        rounds = _ROUNDS_WITHOUT_AN_ENGINE
    exported: list[tuple[Case, Outcome]] = []
    with ExitStack() as stack:
        if engine is not None:
            stack.enter_context(_tidy_when_terminated())
            stack.enter_context(engine)
        advance = stack.enter_context(terminal.progress("Seconds of the budget", max(1, round(budget))))
        started, told = monotonic(), 0

        def on_case(case: "Case", outcome: "Outcome") -> None:
            nonlocal told
            if export is not None:
                exported.append((case, outcome))
            while told + 1 < min(monotonic() - started, budget):
                told += 1
                advance()

        cases = suite.made(rulebook, budget / 2, jobs, None if no_cache else cache_folder())
        drawn = islice(suite.drawn(rulebook, seed), rounds)
        report = checking.check(rulebook, engine, cases, drawn, types, budget / 2, on_case)
    try:
        if export is not None and exported:
            _export(export, exported)
        if save is not None:
            for divergence, label in zip(report.divergences, presentation.names(report), strict=True):
                save_witness(save, rulebook.name, label, presentation.witness(divergence.finding))
    finally:  # A file that cannot be written does not cost the results.
        if as_json:
            terminal.emit(presentation.document(report, function or program, seed, budget))
        else:
            presentation.show(report, function or program, seed)
    raise typer.Exit(report.status)


def _export(folder: Path, cases: "list[tuple[Case, Outcome]]") -> None:
    """Line by line, the second file answers the first."""
    questions = [
        scenarios.to_document(outcome.scenario.rulebook, case.events, title=f"Case {number}", source=case.origin)
        for number, (case, outcome) in enumerate(cases, 1)
    ]
    answers = [{"format": FORMAT, "title": f"Case {n}", **outcome.listings} for n, (_, outcome) in enumerate(cases, 1)]
    for name, documents in (("scenarios.jsonl", questions), ("expected.jsonl", answers)):
        files.write_text(folder / name, "".join(json.dumps(each) + "\n" for each in documents))
        terminal.warn(f"Wrote {len(cases)} cases to {folder / name}")


@contextmanager
def _tidy_when_terminated() -> Iterator[None]:
    """The engine has a session of its own, so it hears no signal that is meant for us. Leave as after Ctrl-C."""
    with ExitStack() as stack:
        for number in (signal.SIGTERM, signal.SIGHUP):
            if threading.current_thread() is threading.main_thread() and signal.getsignal(number) is signal.SIG_DFL:
                stack.callback(signal.signal, number, signal.signal(number, signal.default_int_handler))
        yield
