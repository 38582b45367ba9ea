"""Opening a log. What is in the file tells its format, and its name plays no part."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ruleproof.base import streams
from ruleproof.base.errors import BadInput
from ruleproof.base.streams import STANDARD_INPUT, placed
from ruleproof.files import rows, scenarios
from ruleproof.files.documents import Document
from ruleproof.files.feeds import orders, own, telling
from ruleproof.files.feeds.messages import Feed
from ruleproof.files.feeds.playing import Player
from ruleproof.files.logs import objects
from ruleproof.files.logs.columns import ColumnMap
from ruleproof.files.logs.converting import Reading
from ruleproof.files.logs.delimited import HEAD, Delimited
from ruleproof.files.logs.tables import Grid, Table
from ruleproof.files.scenarios import Scenario
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.events import Event

Events = Iterator[tuple[int, Event]]

_JSON_BELOW = re.compile(r'\n(?=(?:\[\s{0,20})?\{\s{0,20}")')
_ZIP = b"PK\x03\x04"
_CAPTURE = "a packet capture. Extract the feed's messages from it."
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password. Save it as .xlsx or CSV, without a password.",
    b"%PDF-": "a PDF. Export the table as CSV.",
    b"7z\xbc\xaf": "a 7z archive. Unpack it.",
    **dict.fromkeys((b"\xd4\xc3\xb2\xa1", b"\x4d\x3c\xb2\xa1", b"\n\r\r\n"), _CAPTURE),
    b"PAR1": "a Parquet file. Export it as CSV.",
}


@dataclass(frozen=True)
class Log:
    """A file's events, each with its number, to go through once.

    A bad row raises BadInput, with the file's name, after the rows before it. Under any rulebook an event may
    have a `series`, and may be a ReportedTrade.
    """

    name: str
    scenario: Scenario  # all that the file says besides its events
    unit: str  # what the numbers count: "row", "line", "event", "message" or "record"
    warnings: list[str]  # what has been passed over so far, which the user must be told
    _events: Events
    feed: Feed | None = None  # To go through its messages is to go through the events.

    @property
    def rulebook(self) -> Rulebook:
        return self.scenario.rulebook

    def place(self, number: int) -> str:
        return f"{self.unit} {number}"

    def __iter__(self) -> Events:
        try:
            first = next(self._events, None)
            if first is not None:
                yield first
                yield from self._events
            elif self.unit == "row" and self.feed is None:
                self.warnings.append("it has no events under its header")
        except BadInput as error:
            raise placed(error, self.name) from None


@dataclass(frozen=True)
class _Content:
    document: Document  # a scenario with no events
    unit: str
    events: Callable[[Reading], Events]
    strict: bool = False
    fault: BadInput | None = None  # known in advance to follow the events


def read(
    path: Path | str, rulebook: Rulebook | None = None, columns: ColumnMap | None = None, format: str | None = None
) -> Log:
    """Open a file, or standard input for "-". A `rulebook` takes the place of the file's own, and one is needed."""
    is_piped = str(path) == STANDARD_INPUT
    name, columns = "standard input" if is_piped else str(path), columns or ColumnMap()
    try:
        content = _content(STANDARD_INPUT if is_piped else path, columns, format)
        if isinstance(content, Feed):
            if rulebook is None:
                raise BadInput("a feed names no rulebook. Pass --rulebook.")
            return _of_feed(name, rulebook, content)
        if rulebook is None and content.document.get("rulebook") is None:
            if content.fault:
                raise content.fault
            if not content.strict:
                raise BadInput("it names no rulebook. Pass --rulebook.")
        scenario = scenarios.from_document(content.document, rulebook, Path() if is_piped else Path(path).parent)
        mechanism, units = scenario.rulebook.mechanism, scenario.rulebook.units
        layouts = own.layouts(mechanism) if format == telling.OWN else rows.layouts_with_trade(mechanism, units)
        has_fine_sizes = units.size_decimals >= 3 or format == telling.OWN
        reading = Reading(layouts, columns, [], content.strict, has_fine_sizes=has_fine_sizes)
        reading.is_timed = bool(mechanism.timers)
        reading.decimal = columns.decimal or "."
        events = content.events(reading)
        if format == telling.OWN:
            return _of_feed(name, scenario.rulebook, own.opened(events, content.unit, reading.warnings))
    except BadInput as error:
        raise placed(error, name) from None
    return Log(name, scenario, content.unit, reading.warnings, events)


def _of_feed(name: str, rulebook: Rulebook, feed: Feed) -> Log:
    if (order := orders.order_class(rulebook.mechanism)) is None:
        raise BadInput(f"this is a feed, and {rulebook.name} cannot take one: {orders.lack(rulebook.mechanism)}")
    events = Player(feed, order, *orders.units(rulebook)).events()
    return Log(name, Scenario(rulebook, ()), feed.unit, feed.warnings, events, feed)


def _content(path: Path | str, columns: ColumnMap, format: str | None) -> _Content | Feed:
    """A column map is for a log in our own layout, whatever its headings look like."""
    format = format or (telling.OWN if columns.headings else None)
    start, data = streams.peek(streams.binary(path), telling.BYTES_TO_TELL_BY, b"")
    if feed := telling.from_bytes(start, data, format):
        return feed
    for signature, what in _UNREADABLE.items():
        if start.startswith(signature):
            raise BadInput(f"this is {what}")
    if start.startswith(_ZIP):
        from ruleproof.files.logs.workbooks import Sheet

        return _table(Sheet(data, columns), columns)
    head, text = streams.peek(streams.text(data), HEAD, "")
    if feed := telling.from_text(head, text, format):
        return feed
    opening = head.lstrip()
    if opening.startswith("{") and objects.is_lines(head, columns):
        document, found = objects.from_lines(text, columns)
        return _Content(document, "line", partial(objects.events, found, "line"))
    if opening.startswith("{") or (not opening and len(head) >= HEAD):
        document, found, fault = objects.from_scenario(text)
        return _Content(document, "event", partial(objects.events, found, "event"), strict=True, fault=fault)
    if opening.startswith("[") and opening[1:].lstrip()[:1] in ("{", "[", "]", ""):
        return _Content({"events": []}, "event", partial(objects.events, objects.from_list(text), "event"))
    try:
        if not opening:
            raise BadInput("the file is empty")
        return _table(Delimited(head, text, columns), columns)
    except BadInput:
        streams.check_start(text)
        if below := _JSON_BELOW.search(head):
            line = head.count("\n", 0, below.end()) + 1
            raise BadInput(f"JSON begins in line {line}. Remove what is above it: JSON has no comments.") from None
        raise


def _table(grid: Grid, columns: ColumnMap) -> _Content:
    table = Table(grid, columns)
    return _Content({"rulebook": table.rulebook, "events": []}, "row", table.events)
