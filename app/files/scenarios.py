"""Scenario files: a rulebook, a list of events, and what their author says will come of them."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ruleproof.base.disk import read_text, write_text
from ruleproof.base.errors import BadInput, shown, unknown, within
from ruleproof.files import documents, expectations, rows, rulebooks
from ruleproof.files.documents import FORMAT, Document, as_list, as_object, by_keyword, check_fields
from ruleproof.files.times import Clock
from ruleproof.files.values import NAME, TEXT
from ruleproof.invariants.claims import Invariant, Rulebook
from ruleproof.model.events import Event, ReportedTrade

FIELDS = ("format", "rulebook", "settings", "title", "source", "breaks", "events", "expect")


@dataclass(frozen=True)
class Scenario:
    rulebook: Rulebook
    events: tuple[Event, ...]
    title: str = ""
    source: str = ""
    expect: expectations.Listings = field(default_factory=dict)
    breaks: Invariant | None = None


def load(path: Path, rulebook: Rulebook | None = None) -> Scenario:
    """Read a scenario file. A `rulebook` takes the place of the file's own, settings and all."""
    text = read_text(path)
    with within(str(path)):
        return from_document(documents.parse(text), rulebook, path.parent)


def from_document(document: object, rulebook: Rulebook | None = None, folder: Path = Path()) -> Scenario:
    given = by_keyword(as_object(document).items())
    version = given.get("format", FORMAT)
    if isinstance(version, bool) or version not in (FORMAT, str(FORMAT)):
        raise BadInput(f"this version of ruleproof reads format {FORMAT}, not {shown(version)}", "format")
    check_fields(given, FIELDS, ["events"])
    rulebook = rulebook or _rulebook(given, folder)
    with within("events"):
        listed = as_list(given["events"])
    with within("title"):
        title = TEXT.read(given.get("title", ""))
    with within("source"):
        source = TEXT.read(given.get("source", ""))
    with within("expect"):
        expect = expectations.read(given.get("expect", {}), rulebook.units)
    with within("breaks"):
        breaks = _invariant(rulebook, NAME.read(given["breaks"])) if "breaks" in given else None
    return Scenario(rulebook, _events(listed, rulebook), title, source, expect, breaks)


def to_document(
    rulebook: Rulebook,
    events: Iterable[Event],
    *,
    title: str = "",
    source: str = "",
    breaks: str | None = None,
    expect: expectations.Listings | None = None,
) -> Document:
    """A scenario that stands alone: a rulebook from a file is given as its base and its settings.

    Only one that replaces a clause, or a base in a Python file, has to be named by its path.
    """
    listed, now = [], 0
    for event in events:
        listed.append(rows.to_row(event, now, rulebook.units))
        now = event.time
    document = {
        "format": FORMAT,
        "rulebook": rulebook.path if rulebook.clauses else rulebook.file or rulebook.base,
        "settings": _settings(rulebook),
        "title": title,
        "source": source,
        "breaks": breaks,
        "events": listed,
        "expect": dict(expect or {}),
    }
    return {name: value for name, value in document.items() if value or name == "events"}


def _settings(rulebook: Rulebook) -> dict[str, object]:
    """On top of a rulebook file, even a default may be a change."""
    if rulebook.clauses:
        return {name: each.value for name, each in rulebooks.settings(rulebook).items()}
    return rulebooks.changed_settings(rulebook)


def reads_back(rulebook: Rulebook, events: Sequence[Event]) -> bool:
    """Whether a file can hold just these events. The engine takes more than a file does, such as a price of 0."""
    try:
        return from_document(to_document(rulebook, events)).events == tuple(events)
    except BadInput:
        return False


def save(path: Path, document: Document) -> None:
    """The path of a rulebook file is made relative, so that the two can be moved together."""
    if os.path.isabs(rulebook := document.get("rulebook", "")):
        document = document | {"rulebook": os.path.relpath(os.path.realpath(rulebook), os.path.realpath(path.parent))}
    write_text(path, documents.readable(document))


def place(number: int) -> str:
    """How messages name an event. The first is number 1."""
    return f"event {number}"


def _rulebook(given: Document, folder: Path) -> Rulebook:
    if "rulebook" not in given:
        raise BadInput("the field 'rulebook' is missing. Add it, or pass --rulebook.")
    with within("rulebook"):
        rulebook = rulebooks.load(NAME.read(given["rulebook"]), folder)
    with within("settings"):
        return rulebooks.with_settings(rulebook, as_object(given.get("settings", {})))


def _invariant(rulebook: Rulebook, name: str) -> Invariant:
    known = {each.name: each.under(rulebook.rules) for each in rulebook.mechanism.invariants}
    if name not in known:
        raise unknown("invariant", name, known)
    return known[name]


def _events(listed: Sequence[object], rulebook: Rulebook) -> tuple[Event, ...]:
    known = rows.layouts_with_trade(rulebook.mechanism, rulebook.units)
    events: list[Event] = []
    times = Clock()
    for number, row in enumerate(listed, 1):
        with within(place(number)):
            events.append(rows.to_event(row, known, events[-1].time if events else 0, times))
    return tuple(event for event in events if not isinstance(event, ReportedTrade))
