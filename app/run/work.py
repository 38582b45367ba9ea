"""Playing one file's events."""

import re
from dataclasses import replace

from ruleproof.base.errors import BadInput, shown
from ruleproof.files import logs, rows
from ruleproof.model.events import Event, ReportedTrade
from ruleproof.run.result import Run
from ruleproof.show import terminal
from ruleproof.show.outcomes import Outcome, play

MOST_EVENTS = 1_000_000

Numbered = list[tuple[int, Event]]

_EVENT = re.compile(r"(?:^|(?<=^The engine failed at ))event (\d+)")


def played(log: logs.Log, is_overridden: bool) -> Run:
    events, trades = _events(log)
    outcome = _play(log, events)
    if trades:
        log.warnings.append(
            f"{trades} reported trade{'s are' if trades > 1 else ' is'} skipped. `ruleproof audit` checks them"
        )
    return Run(outcome, is_overridden)


def _events(log: logs.Log) -> tuple[Numbered, int]:
    """The events to play by their numbers, and how many reported trades there are besides."""
    events: Numbered = []
    trades = 0
    for number, event in log:
        if isinstance(event, ReportedTrade):
            trades += 1
        elif len(events) < MOST_EVENTS:
            events.append((number, event))
        else:
            raise BadInput(
                f"it has more than the limit of {MOST_EVENTS:,} events. `ruleproof audit` has none.", log.name
            )
    return events if rows.has_series(rows.layouts(log.rulebook.mechanism)) else _one_series(log, events), trades


def _one_series(log: logs.Log, events: Numbered) -> Numbered:
    """An export may name its only series in every row."""
    only = next((event.series for _, event in events if event.series), "")
    for number, event in events:
        if event.series and log.unit == "event":
            raise BadInput(rows.ONE_SERIES, log.name, log.place(number), "series")
        if event.series not in ("", only):
            cause = f"this rulebook plays one series, but the file has {shown(only)} and {shown(event.series)}"
            raise BadInput(f"{cause}. `ruleproof audit` takes many.", log.name, log.place(number), "series")
    return [(number, replace(event, series="")) for number, event in events] if only else events


def _play(log: logs.Log, events: Numbered) -> Outcome:
    """The outcome, with the file's own numbers in place of the count of events played."""
    numbers = [number for number, _ in events]

    def renumbered(words: str) -> str:
        return _EVENT.sub(lambda found: log.place(numbers[int(found[1]) - 1]), words, count=1)

    try:
        with terminal.progress(log.name, len(events)) as advance:
            outcome = play(replace(log.scenario, events=tuple(event for _, event in events)), advance)
    except BadInput as error:
        raise BadInput(error.cause, log.name, *map(renumbered, error.places)) from None
    outcome.moments = [replace(each, number=each.number and numbers[each.number - 1]) for each in outcome.moments]
    outcome.failure = outcome.failure and renumbered(outcome.failure)
    return outcome
