"""A table of events: finding its header, and reading the rows under it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Protocol

from ruleproof.base.errors import BadInput, shown, within
from ruleproof.base.streams import CutOff, check_gap, placed
from ruleproof.files.logs import cells
from ruleproof.files.logs.columns import MOST_COLUMNS, ColumnMap, check_width, squeezed
from ruleproof.files.logs.converting import Converter, Reading
from ruleproof.files.rows import LAYOUTS, NOTATIONS
from ruleproof.model.events import Event

LAST_ROW_FOR_HEADER = 100
SAMPLED_ROWS = 1000

_RULEBOOK = re.compile(r"#?\s*rulebook\s*[:=,;\t]\s*(\S.*)", re.IGNORECASE)
_EVENT_NAMES = {layout.name for layout in LAYOUTS}


class Grid(Protocol):
    """Rows of text from a file. Going through them raises BadInput without a place."""

    @property
    def sample(self) -> Sequence[list[str]]:
        """The first rows."""

    @property
    def usual_decimal(self) -> str | None:
        """The decimal mark to assume where the numbers show none."""

    @property
    def unfinished(self) -> bool:
        """Whether the row just given is the last, and has no line end."""

    def __iter__(self) -> Iterator[list[str]]: ...


@dataclass(frozen=True)
class Header:
    number: int
    headings: list[str]
    known: int  # how many of them are fields


def find_header(sample: Sequence[list[str]], columns: ColumnMap) -> Header | None:
    """The first row with a heading for the event and another field, or else the first with the event alone."""
    found: dict[tuple[bool, bool], Header] = {}
    for number, row in enumerate(sample[:LAST_ROW_FOR_HEADER], 1):
        is_comment = bool(row) and cells.is_comment(row[0])  # It is the header only if there is no other.
        row = [row[0].strip().lstrip("#/").strip() or row[0], *row[1:]] if is_comment else row
        names = set(columns.candidates(row[:MOST_COLUMNS])) - {None}
        if "event" in names:
            found.setdefault((len(names) == 1, is_comment), Header(number, row, len(names)))
        if (False, False) in found:
            break
    return found[min(found)] if found else None


def no_header(sample: Sequence[list[str]], columns: ColumnMap) -> BadInput:
    wanted = shown(columns.headings.get("event", "event"))
    for number, row in enumerate(sample[:LAST_ROW_FOR_HEADER], 1):
        if len(set(columns.candidates(row[:MOST_COLUMNS])) - {None}) > 2:
            advice = "Add one, or name yours with --columns."
            return BadInput(f"the header has no column {wanted}, to say what each row is. {advice}", f"row {number}")
    advice = "`ruleproof template` writes one, and --columns lets your own headings through."
    return BadInput(f"none of its first {LAST_ROW_FOR_HEADER} rows is a header with the column {wanted}. {advice}")


class Table:
    def __init__(self, grid: Grid, columns: ColumnMap) -> None:
        header = find_header(grid.sample, columns)
        if header is None:
            raise no_header(grid.sample, columns)
        with within(f"row {header.number}"):
            check_width(header.headings)
        self._grid, self._header = grid, header
        self._names = columns.candidates(header.headings)
        self._events = _EVENT_NAMES | set(columns.words.get("event", ()))
        self._body = [row for row in grid.sample[header.number :] if any(row) and not self._is_comment(row)]
        # Some programs end every row but the header with a delimiter.
        self._widest = max(len(header.headings), min(map(len, self._body), default=0))
        self._is_ragged = False
        self.rulebook: str | None = None
        for number, row in enumerate(grid.sample[: header.number - 1], 1):
            self._read_title(number, [cell.strip() for cell in row if cell.strip()])

    def events(self, reading: Reading) -> Iterator[tuple[int, Event]]:
        number, width, grid = self._header.number - 1, len(self._header.headings), self._grid
        try:
            reading.is_table = True
            self._events |= set(reading.layouts)
            rows = islice(grid, number, None)
            next(rows, None)
            converter = Converter(self._header.headings, reading)
            self._check_headings(converter.names, reading)
            reading.decimal = reading.columns.decimal or self._decimal(converter.names)
            number = last = number + 1
            quickly = converter.quickly
            for row in rows:
                event = (len(row) == width and quickly(row)) or self._carefully(row, converter, reading)
                number += 1
                if event:
                    last = number
                    yield number, event
                else:
                    check_gap(number - last)
        except BadInput as error:
            has_line = any(place.startswith("line ") for place in error.places)
            raise (error if has_line else placed(error, f"row {number + 1}")) from None
        if grid.unfinished and (converter.names[-1] or self._is_ragged or number == self._header.number):
            reading.warn(f"row {number} has no line end. If the file was cut off there, its last cell may be short")

    def _read_title(self, number: int, words: list[str]) -> None:
        if found := _RULEBOOK.fullmatch("\t".join(words)):
            self.rulebook = found[1]
        elif len(words) > 3 and not cells.is_comment(words[0]) and any(word.lower() in _EVENT_NAMES for word in words):
            raise BadInput(
                f"this looks like an event, but is above the header in row {self._header.number}", f"row {number}"
            )

    def _check_headings(self, names: Sequence[str | None], reading: Reading) -> None:
        for name, heading in reading.columns.headings.items():
            if name not in names:
                raise BadInput(f"the column map takes {name} from {shown(heading)}, but there is no such column")
        for index, heading in enumerate(self._header.headings):
            if not heading.strip() and any(row[index].strip() for row in self._body if index < len(row)):
                reading.warn(f"column {index + 1} has no heading, and is ignored")

    def _decimal(self, names: Sequence[str | None]) -> str | None:
        prices = self._sampled(names, "price")
        marks = cells.decimal_marks(prices | self._sampled(names, "count"))
        if marks:
            return marks.pop() if len(marks) == 1 else None
        return None if any(map(cells.may_have_decimal_comma, prices)) else self._grid.usual_decimal

    def _sampled(self, names: Sequence[str | None], kind: str) -> set[str]:
        indexes = [index for index, name in enumerate(names) if name in NOTATIONS and NOTATIONS[name].kind == kind]
        return {row[index] for row in self._body for index in indexes if index < len(row)}

    def _carefully(self, row: list[str], converter: Converter, reading: Reading) -> Event | None:
        """A row of another width, of a new shape, with a fault, or that is no event."""
        width, unfinished = len(self._header.headings), self._grid.unfinished
        if not any(row) or self._is_aside(row):
            return None
        if len(row) > self._widest or any(cell.strip() for cell in row[width:]):
            advice = "A value with the delimiter in it, such as 1,000, needs quotes."
            raise BadInput(f"it has {len(row)} cells, but the header has {width}. {advice}")
        if len(row) < width:
            if unfinished and not self._is_ragged:
                cause = f"the file is cut off in this row, which has {len(row)} of {width} cells and no line end"
                raise CutOff(f"{cause}. If the row is whole, end it with a line break.")
            self._is_ragged = True
        whole = row + [""] * (width - len(row))
        try:
            return converter.quickly(whole) or converter.in_full(whole)
        except BadInput as error:
            last = converter.names[min(len(row), width) - 1]
            is_last = error.places == (converter.place(last or ""),)
            if unfinished and (is_last or (error.cause.endswith("is missing") and (len(row) < width or not row[-1]))):
                raise CutOff(f"the file seems cut off in this row, which has no line end: {error}") from None
            raise

    def _is_aside(self, row: list[str]) -> bool:
        """An empty row, a comment, or the header again where two files were joined."""
        if self._is_comment(row) or not any(cell.strip() for cell in row):
            return True
        headings = self._header.headings
        return len(row) == len(headings) and all(map(_are_alike, row, headings))

    def _is_comment(self, row: list[str]) -> bool:
        """In a first column of names, `#12` is more likely an id."""
        first, name, index = row[0].strip(), self._names[0], self._names.index("event")
        if not cells.is_comment(first):
            return False
        if name != "event" and set(first) == {"#"} and len(row) == len(self._names) and any(row[1:]):
            return False  # A spreadsheet shows a value that is too wide for its cell as ####.
        if name == "event" or (name and NOTATIONS[name].kind != "text") or not any(cell.strip() for cell in row[1:]):
            return True
        is_event = index < len(row) and row[index].strip().lower() in self._events
        return not is_event and (" " in first or index >= len(row))


def _are_alike(cell: str, heading: str) -> bool:
    return squeezed(cell) == squeezed(heading)
