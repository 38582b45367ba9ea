"""Cases from files: the user's own scenarios and logs, and the divergences that an earlier run saved."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ruleproof.base.errors import BadInput, within
from ruleproof.base.notes import note
from ruleproof.conform.ranges import Scope
from ruleproof.conform.suite import OWN, SAVED, Case
from ruleproof.files import expectations, logs, rows, scenarios
from ruleproof.files.scenarios import Scenario
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.events import ReportedTrade
from ruleproof.show.outcomes import play

MOST_EVENTS = 100_000


def given(paths: Sequence[Path], rulebook: Rulebook, columns: logs.ColumnMap | None, format: str | None) -> list[Case]:
    """Each file is one case, played as it stands under the rulebook of this run."""
    return [_case(file, OWN, rulebook, columns, format) for path in paths for file in _files(path)]


def saved(folder: Path, rulebook: Rulebook, scope: Scope) -> list[Case]:
    """One that can no longer be played, or asks for more than the engine now claims, is passed over with a note."""
    found = []
    for file in sorted(folder.glob("*.json")):
        try:
            case = _case(file, SAVED, rulebook, None, None)
        except BadInput as error:
            note(f"a saved case is not tried: {error}")
            continue
        if scope.applied(case.events) == case.events:
            found.append(case)
        else:
            note(f"{file} is not tried: it is outside --supports, --without or --range.")
    return found


def _files(path: Path) -> Iterator[Path]:
    if not path.is_dir():
        yield path
        return
    inside = (
        each for each in path.rglob("*") if not any(part.startswith(".") for part in each.relative_to(path).parts)
    )
    files = sorted(each for each in inside if each.is_file())
    if not files:
        raise BadInput("the folder holds no file", str(path))
    yield from files


def _case(path: Path, origin: str, rulebook: Rulebook, columns: logs.ColumnMap | None, format: str | None) -> Case:
    log, events, trades = logs.read(path, rulebook, columns, format), [], 0
    places = {}
    for number, event in log:
        if isinstance(event, ReportedTrade):
            trades += 1
            continue
        events.append(event)
        places[scenarios.place(len(events))] = log.place(number)
        if len(events) > MOST_EVENTS:
            raise BadInput(f"a case has at most {MOST_EVENTS:,} events. `ruleproof audit` has no limit.", log.name)
    if not events:
        raise BadInput("it has no events", log.name)
    if not rows.has_series(rows.layouts(rulebook.mechanism)):
        if len({event.series for event in events} - {""}) > 1:
            raise BadInput("this rulebook plays one series, but the file has several", log.name)
        events = [replace(event, series="") for event in events]
    with within(log.name):
        try:
            outcome = play(Scenario(rulebook, tuple(events)))
        except BadInput as error:
            raise BadInput(error.cause, *(places.get(each, each) for each in error.places)) from None
        if not scenarios.reads_back(rulebook, events):
            raise BadInput("a scenario cannot hold its events, so they cannot be sent to an engine")
    for warning in log.warnings:
        note(f"{log.name}: {warning}.")
    if trades:
        note(f"{log.name}: its reported trades ({trades}) are no part of the case. `ruleproof audit` checks them.")
    if expectations.differences(log.scenario.expect, outcome.listings):
        note(f"{log.name}: {rulebook.name} does not give what it expects. The engine is held to the rulebook.")
    return Case(origin, tuple(events), path)
