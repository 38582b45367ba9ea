"""Turning rows into events.

The first row of each shape is read with every check. A shape is all of a row but its time, names, sizes and prices.
Later rows of that shape copy the event, and read only those cells. A row that gives any trouble is read in full.
"""

import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import MISSING, dataclass, field
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

from ruleproof.base.errors import BadInput, shown, unknown
from ruleproof.files import rows
from ruleproof.files.documents import Document
from ruleproof.files.logs import cells, order_words, unread
from ruleproof.files.logs.columns import ColumnMap, known_fields, time_unit
from ruleproof.files.numerals import Numerals
from ruleproof.files.rows import NOTATIONS, Layout
from ruleproof.files.times import Clock
from ruleproof.files.values import MOST_DIGITS, Notation, read_time
from ruleproof.model.events import Event

_MOST_REMEMBERED = 2**13
_MOST_WARNINGS = 100
_MOST_NAMED = 8
_MARKET_PRICES = ("mkt", "market")
_ECHOES = ("cancel", "replace", "trade")  # Logs repeat an order's terms in these rows.
_USUAL = {"displayed": True, "notice": True, "tif": "day", "contra_tif": "day", "order_type": "limit", "ratio": 1}

_new, _set = object.__new__, object.__setattr__


@dataclass
class Reading:
    """What the rows of one file share. Only a `strict` file, a scenario, may have nothing that goes unread."""

    layouts: dict[str, Layout]
    columns: ColumnMap
    warnings: list[str]
    strict: bool = False
    is_table: bool = False
    has_fine_sizes: bool = False  # Then 1.250 is as likely a size as it is a price.
    is_timed: bool = False  # Then the unit of a time can change a result.
    decimal: str | None = "."
    now: int = 0
    _readers: dict[tuple[str, Notation], Callable[[Any], Any]] = field(default_factory=dict)

    @cached_property
    def times(self) -> Clock:
        """A scenario's format says that a bare number is milliseconds. A log's does not."""
        return Clock(self.warn, None if self.strict and not self.columns.time_unit else self.numerals)

    @cached_property
    def numerals(self) -> Numerals:
        numerals = Numerals(self.warn, self.is_timed)
        if unit := self.columns.time_unit or ("ms" if self.strict else None):
            numerals.give(unit)
        return numerals

    def warn(self, words: str) -> None:
        if words not in self.warnings and len(self.warnings) < _MOST_WARNINGS:
            self.warnings.append(words)

    def plain(self, name: str, cell: object) -> object:
        """A cell as a scenario would spell it, or None if it says nothing."""
        if name in self.columns.words:
            cell = self.columns.words[name].get(str(cell).strip().lower(), cell)
        if not isinstance(cell, str) or (self.strict and self.decimal == "."):
            return cell
        text = unicodedata.normalize("NFC", cell.strip())
        if not text or (name == "price" and text.lower() in _MARKET_PRICES):
            return None
        kind = NOTATIONS[name].kind if name in NOTATIONS else "word"
        if self.is_table:
            cells.check_calculated(text)
            if cells.is_nothing(text):
                if name == "price":
                    self.warn(f"a price of {shown(text)} is read as none, which makes an order a market order")
                return None
            if kind == "text":
                return cells.unguarded(text)
        if kind in ("count", "price") or (kind == "time" and ":" not in text):
            is_fine = kind == "price" or (kind == "count" and self.has_fine_sizes)
            return cells.with_point(text, self.decimal, doubtful=not is_fine and self.columns.decimal is None)
        return text

    def reader(self, name: str, notation: Notation) -> Callable[[Any], Any]:
        """The quickest way to read a cell that is not empty."""
        if (name, notation) not in self._readers:
            self._readers[name, notation] = self._reader(name, notation)
        return self._readers[name, notation]

    def _reader(self, name: str, notation: Notation) -> Callable[[Any], Any]:
        times, numerals = self.times, self.numerals

        def read(cell: object) -> Any:
            return notation.read(self.plain(name, cell))

        def read_name(cell: object) -> Any:
            if type(cell) is str and cell.isascii() and cell.isalnum() and cell[0] not in "nN":  # as "null" begins
                return cell
            return cell if type(cell) is str and cells.is_plain_name(cell) else read(cell)

        def read_moment(cell: object) -> int:
            if type(cell) is str:
                if ":" in cell:
                    return times.read(cell)
                if cell.isdigit() and cell.isascii() and len(cell) <= MOST_DIGITS + 1:
                    number = int(cell)
                    return number if number in numerals.as_written else read_time(number, times)
            elif type(cell) is int and cell in numerals.as_written:
                return cell
            return read_any_moment(cell)

        def read_any_moment(cell: object) -> int:
            return read_time(self.plain(name, cell), times)

        if notation.kind == "time":
            return read_any_moment if name in self.columns.words else read_moment
        if notation.kind == "text" and name not in ("series", "member", *self.columns.words):
            return read_name
        return lru_cache(_MOST_REMEMBERED, typed=not self.is_table)(read)


class _Shape(NamedTuple):
    event: type[Event]
    constants: Document
    readers: tuple[tuple[str, int, Callable[[Any], Any]], ...]
    blanks: tuple[int, ...]  # the columns that must be empty
    size: int  # how many fields the event has


class Converter:
    """Reads rows that have these headings."""

    def __init__(self, headings: Sequence[str], reading: Reading) -> None:
        self._reading = reading
        self._blank = "" if reading.is_table else None
        self.names = reading.columns.resolve(headings)
        self._headings = {name: heading.strip() for name, heading in zip(self.names, headings, strict=True) if name}
        self._used = [(name, index) for index, name in enumerate(self.names) if name]
        self._varying = [(name, index) for name, index in self._used if _varies(name)]
        steady = [index for name, index in self._used if not _varies(name)]
        self._shape_of: Callable[[Sequence[Any]], object] = itemgetter(*steady) if steady else len
        self._shapes: dict[object, _Shape] = {}
        self._passed_over: set[tuple[str, str]] = set()
        self._unread = {
            index: heading.strip()
            for index, (heading, name) in enumerate(zip(headings, self.names, strict=True))
            if name is None and not reading.columns.ignores(heading)
        }
        self._report(list(self._unread.values()))
        self._suspected: set[str] = set()  # the layouts whose missing fields have been looked for
        if not reading.columns.time_unit and (unit := time_unit(self._headings.get("time", ""))):
            reading.numerals.give(unit)

    def quickly(self, row: Sequence[Any]) -> Event | None:
        """The event, or None if the row needs to be read in full."""
        reading, blank = self._reading, self._blank
        try:
            kind, constants, readers, blanks, size = self._shapes[self._shape_of(row)]
            values = constants.copy()
            values["time"] = reading.now
            for name, index, read in readers:
                if (cell := row[index]) != blank:
                    values[name] = read(cell)
        except (KeyError, TypeError, BadInput):
            return None
        for index in blanks:
            if row[index] != blank:
                return None
        if len(values) != size:
            return None
        reading.now = values["time"]
        event = _new(kind)
        _set(event, "__dict__", values)  # A frozen dataclass's own constructor takes longer than all the rest.
        return event

    def in_full(self, row: Sequence[Any]) -> Event | None:
        """The event, or None for a row that says nothing."""
        reading = self._reading
        try:
            given = self._given(row)
            if not given and reading.is_table:
                return None
            layout = rows.layout_of(given, reading.layouts)
            self._look_for_missing_fields(layout, row)
            given, needs = (given, {}) if reading.strict else order_words.respelt(layout, given)
            own = {name: value for name, value in given.items() if not self._is_beside_the_point(layout, name, value)}
            event = rows.build(layout, own, reading.now, reading.times)
        except BadInput as error:
            raise BadInput(error.cause, *map(self.place, error.places)) from None
        reading.now = event.time
        self._learn(row, reading.layouts[layout.name], event, needs)
        return event

    def place(self, name: str) -> str:
        heading = self._headings.get(name, name)
        return f"column {shown(heading)}" if self._reading.is_table else heading

    def _look_for_missing_fields(self, layout: Layout, row: Sequence[Any]) -> None:
        """Without its price every order is a market order, and without its time no timer runs out: those stop us."""
        reading, advice = self._reading, "Rename it, or map or ignore it with --columns."
        if not self._unread or layout.name in self._suspected or layout.name in (*_ECHOES, "other"):
            return
        absent = [name for name in layout.notations if name not in self._headings]
        found = list(unread.suspects(list(self._unread.values()), absent))
        for index, heading in self._unread.items() if reading.is_table else ():
            looks = (name for name in ("price", "time") if name in absent and unread.looks_like(name, row[index]))
            found += [(heading or f"number {index + 1}", name) for name in looks]
        for heading, name in found:
            what = f"the {'column' if reading.is_table else 'field'} {shown(heading)}"
            is_vital = reading.is_table and (name == "price" or (name == "time" and reading.is_timed))
            if is_vital or name in layout.required:
                raise BadInput(f"the field {name!r} is missing, and {what}, which is not read, may hold it. {advice}")
            if reading.is_table:
                reading.warn(f"{what} is not read, and may hold the missing field {name!r}. {advice}")
        if reading.is_table and "price" in absent and "side" in layout.notations and any(self._unread.values()):
            reading.warn("there is no column 'price', so every order is a market order. Is it among those ignored?")
        self._suspected.add(layout.name)

    def _report(self, headings: list[str]) -> None:
        if headings and self._reading.strict:
            raise unknown("field", headings[0], known_fields())
        if named := [shown(heading) for heading in headings if heading]:
            what = "column" if self._reading.is_table else "field"
            listed = ", ".join(named[:_MOST_NAMED]) + f" and {len(named) - _MOST_NAMED} more" * (
                len(named) > _MOST_NAMED
            )
            self._reading.warn(f"the {what}s {listed} are ignored" if named[1:] else f"the {what} {listed} is ignored")

    def _given(self, row: Sequence[Any]) -> Document:
        given = {}
        for name, index in self._used:
            try:
                value = self._reading.plain(name, row[index])
            except BadInput as error:
                raise BadInput(error.cause, name) from None
            if value is not None:
                given[name] = value
        return given

    def _is_beside_the_point(self, layout: Layout, name: str, value: object) -> bool:
        """A table has every column in every row. A cell that its event has no use for must not change the meaning."""
        if name == "event" or name in layout.notations or self._reading.strict:
            return False
        if (layout.name in _ECHOES and name != "new_id") or name == "id":
            advice = ": a cancel takes the whole order" if (layout.name, name) == ("cancel", "size") else ""
            self._reading.warn(f"{shown(self._headings[name])} is ignored in {layout.name} rows{advice}")
            self._passed_over.add((layout.name, name))
            return True
        with suppress(BadInput):
            if NOTATIONS[name].write(NOTATIONS[name].read(value)) == _USUAL.get(name, False):
                return True
        raise BadInput(f"{layout.name} rows take no {name} under this rulebook, but this has {shown(value)}", name)

    def _learn(self, row: Sequence[Any], layout: Layout, event: Event, needs: dict[str, bool]) -> None:
        if layout.copied or layout.needed:
            return
        constants, readers, blanks = dict(vars(event)), [], []
        for name, index in self._varying:
            if name in layout.notations and needs.get(name, True):
                readers.append((name, index, self._reading.reader(name, layout.notations[name])))
                constants[name] = MISSING if name in needs else layout.defaults[name]
            elif (layout.name, name) not in self._passed_over:
                blanks.append(index)
        if len(self._shapes) >= _MOST_REMEMBERED:
            self._shapes.clear()
        known = {name: value for name, value in constants.items() if value is not MISSING}
        with suppress(TypeError):  # A list in a field that is passed over cannot be a key.
            self._shapes[self._shape_of(row)] = _Shape(
                type(event), known, tuple(readers), tuple(blanks), len(constants)
            )


def _varies(name: str) -> bool:
    return name in NOTATIONS and NOTATIONS[name].kind != "word"
