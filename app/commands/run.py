"""`ruleproof run`."""

import re
from dataclasses import replace
from typing import Annotated

import typer

from ruleproof import logs, narration, rows, rulebooks, terminal
from ruleproof.commands.arguments import Columns, Json, Override
from ruleproof.documents import FORMAT, Document
from ruleproof.errors import BadInput, Status, shown
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.events import Event, ReportedTrade
from ruleproof.outcomes import Outcome, play
from ruleproof.terminal import say
from ruleproof.verdict_tables import heading

MOST_EVENTS = 1_000_000

_EVENT = re.compile(r"(?:^|(?<=^The engine failed at ))event (\d+)")


def run(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="JSON, JSON Lines, CSV, TSV or xlsx. - is standard input.")
    ],
    rulebook: Override = None,
    columns: Columns = None,
    as_json: Json = False,
) -> None:
    """Play scenarios on the engine, and explain each step."""
    override = None if rulebook is None else rulebooks.load(rulebook)
    column_map = None if columns is None else logs.load_columns(columns)
    raise typer.Exit(max([_run_one(file, override, column_map, as_json) for file in files]))


def _run_one(file: str, override: Rulebook | None, columns: logs.ColumnMap | None, as_json: bool) -> Status:
    """A bad file is reported, and does not stop those after it."""
    try:
        log = logs.read(file, override, columns)
        events, trades = _events(log)
        outcome = _play(log, events)
    except BadInput as error:
        terminal.warn(f"Error: {error}")
        return Status.BAD_INPUT
    if trades:
        log.warnings.append(
            f"{trades} reported trade{'s are' if trades > 1 else ' is'} skipped. `ruleproof audit` checks them"
        )
    for warning in log.warnings:
        terminal.warn(f"Note: {log.name}: {warning}.")
    # Another rulebook is often tried just because it should mend what a witness breaks.
    surprises = outcome.surprises(must_break=override is None)
    if as_json:
        terminal.emit(_document(file, outcome, surprises))
    else:
        _show(log.name, outcome, surprises)
    return Status.SURPRISE if surprises else Status.AS_EXPECTED


def _events(log: logs.Log) -> tuple[dict[int, Event], int]:
    """The events to play by their numbers, and how many reported trades there are besides."""
    events: dict[int, Event] = {}
    trades = 0
    for number, event in log:
        if isinstance(event, ReportedTrade):
            trades += 1
        elif len(events) < MOST_EVENTS:
            events[number] = event
        else:
            raise BadInput(
                f"it has more than the limit of {MOST_EVENTS:,} events. `ruleproof audit` has none.", log.name
            )
    return events if rows.has_series(rows.layouts(log.rulebook.mechanism)) else _one_series(log, events), trades


def _one_series(log: logs.Log, events: dict[int, Event]) -> dict[int, Event]:
    """An export may name its only series in every row."""
    only = next((event.series for event in events.values() if event.series), "")
    for number, event in events.items():
        if event.series and log.unit == "event":
            raise BadInput(rows.ONE_SERIES, log.name, log.place(number), "series")
        if event.series not in ("", only):
            cause = f"this rulebook plays one series, but the file has {shown(only)} and {shown(event.series)}"
            raise BadInput(f"{cause}. `ruleproof audit` takes many.", log.name, log.place(number), "series")
    return {number: replace(event, series="") for number, event in events.items()} if only else events


def _play(log: logs.Log, events: dict[int, Event]) -> Outcome:
    """The outcome, with the file's own numbers in place of the count of events played."""
    numbers = list(events)

    def renumbered(words: str) -> str:
        return _EVENT.sub(lambda found: log.place(numbers[int(found[1]) - 1]), words, count=1)

    try:
        with terminal.progress(log.name, len(events)) as advance:
            outcome = play(replace(log.scenario, events=tuple(events.values())), advance)
    except BadInput as error:
        raise BadInput(error.cause, log.name, *map(renumbered, error.places)) from None
    outcome.moments = [replace(each, number=each.number and numbers[each.number - 1]) for each in outcome.moments]
    outcome.failure = outcome.failure and renumbered(outcome.failure)
    return outcome


def _document(file: str, outcome: Outcome, surprises: list[str]) -> Document:
    breaks = outcome.scenario.breaks
    broken = breaks.name if breaks is not None and outcome.broken else None
    return {"format": FORMAT, "file": file, **outcome.listings, "breaks": broken, "surprises": surprises}


def _show(file: str, outcome: Outcome, surprises: list[str]) -> None:
    scenario = outcome.scenario
    say(f"{file}: {scenario.title}" if scenario.title else file, "bold")
    if scenario.source:
        say(f"Source: {scenario.source}")
    heading(scenario.rulebook)
    narration.show(outcome)
    say()
    if scenario.breaks is not None:
        say(f"This {'breaks' if outcome.broken else 'does not break'} {scenario.breaks.name}.", "bold")
        say(f"{scenario.breaks.rule}: {scenario.breaks.sentence}", indent=2)
        if outcome.broken:
            say(outcome.broken, indent=2)
    for surprise in surprises:
        say(surprise, terminal.BAD)
    if scenario.expect and not surprises:
        say("The outcome is as expected.", terminal.GOOD)
