"""The sheet of events in an xlsx workbook, as rows of text."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any
from zipfile import ZipFile

import openpyxl
from openpyxl.utils import column_index_from_string

from ruleproof.base.disk import at_most
from ruleproof.base.errors import BadInput, shown, unknown
from ruleproof.base.streams import ANY_EXPANSION_UP_TO, MOST_EXPANSION, CutOff
from ruleproof.files.logs.cells import UNCALCULATED
from ruleproof.files.logs.columns import MOST_COLUMNS, ColumnMap
from ruleproof.files.logs.strict import transitional
from ruleproof.files.logs.tables import SAMPLED_ROWS, Header, find_header

LARGEST_WORKBOOK = 128 * 2**20
LARGEST_UNPACKED = 2**30
MOST_ROWS = 1_048_576
MOST_SHEETS = 256

_END_OF_ZIP = b"PK\x05\x06"
_MERGED = re.compile(rb"mergeCell ref=\"([A-Z]{1,3})([0-9]{1,7}):([A-Z]{1,3})([0-9]{1,7})\"")
_EXACT_BELOW = 10**15  # A spreadsheet keeps 15 digits.
_BATCH = 100
_PLACEHOLDERS = (None, "", 0, "0", time(), timedelta())
_LONGEST_CELL = 2**17
_SAMPLED_CELLS = 50_000
_NEVER_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")


class Sheet:
    usual_decimal = None
    unfinished = False

    def __init__(self, pieces: Iterator[bytes], columns: ColumnMap) -> None:
        self._data = b"".join(at_most(LARGEST_WORKBOOK, pieces))
        if _END_OF_ZIP not in self._data[-(2**17) :]:
            raise CutOff("the workbook is cut off, and no part of it can be read")
        with _guarding():
            _check_archive(self._data)
            self._data = transitional(self._data)
            self._has_placeholders = _has_placeholders(self._data)
            book = self._open(values=False)
            self._sheet, self.sample, header = self._choose(book.worksheets, columns)
            self._width = len(header.headings) if header else 0
            if header:
                _check_merges(self._sheet, header, columns)

    def __iter__(self) -> Iterator[list[str]]:
        """Rows have the header's width, unless something stands beyond it."""
        rows = self._rows(self._sheet)
        while True:
            with _guarding():
                batch = list(islice(rows, _BATCH))
            if not batch:
                return
            for row in batch:
                yield row + [""] * (self._width - len(row))

    def _open(self, values: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(self._data), read_only=True, data_only=values, keep_links=False)

    def _choose(self, sheets: list[Any], columns: ColumnMap) -> tuple[Any, list[list[str]], Header | None]:
        if len(sheets) > MOST_SHEETS:
            raise BadInput(f"it has more than the limit of {MOST_SHEETS} sheets")
        wanted = [each for each in sheets if columns.sheet is None or each.title.lower() == columns.sheet.lower()]
        if not wanted:
            raise unknown("sheet", columns.sheet or "", [each.title for each in sheets])
        sampled: list[tuple[Any, list[list[str]], Header | None]] = []
        for sheet in wanted:
            sample, size = [], 0
            for row in islice(self._rows(sheet), SAMPLED_ROWS):
                sample.append(row)
                if (size := size + len(row)) > _SAMPLED_CELLS:
                    break
            widest = max(map(len, sample), default=0)
            sample = [row + [""] * (widest - len(row)) for row in sample]
            header = find_header(sample, columns)
            if header or not sampled:
                sampled.append((sheet, sample, header))
        headed = [each for each in sampled if each[2]]
        headed = [each for each in headed if each[2] and each[2].known > 1] or headed
        if len(headed) > 1:
            titles = " and ".join(shown(each[0].title) for each in headed[:2])
            raise BadInput(f'the sheets {titles} both have events. Choose one with sheet = "NAME" in a column map.')
        return (headed or sampled)[0]

    def _rows(self, sheet: Any) -> Iterator[list[str]]:
        """The saved values of formulas take a second reading of the sheet, which starts at the first formula."""
        saved: Iterator[tuple[int, Any]] | None = None
        for number, row in _numbered(sheet):
            if any(cell.data_type == "f" for cell in row):
                saved = saved or _numbered(self._open(values=True)[sheet.title])
                values = next(each for at, each in saved if at == number)
                texts = [
                    _result(value, self._has_placeholders) if cell.data_type == "f" else _text(cell.value)
                    for cell, value in zip(row, values, strict=True)
                ]
            else:
                texts = [_text(cell.value) for cell in row]
            if max(map(len, texts), default=0) > _LONGEST_CELL:
                raise BadInput(f"a cell is longer than the limit of {_LONGEST_CELL:,} characters", f"row {number}")
            while texts and not texts[-1]:
                texts.pop()
            yield texts


@contextmanager
def _guarding() -> Iterator[None]:
    """openpyxl warns of styles that it lacks, and lets through any error of the zip and XML readers."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except BadInput:
        raise
    except Exception as error:
        raise BadInput(f"the workbook is damaged, and cannot be read: {shown(str(error))}") from None


def _check_archive(data: bytes) -> None:
    """The zip reader never unpacks more than the size that a part declares."""
    parts = ZipFile(io.BytesIO(data)).infolist()
    if not any(part.filename.startswith("xl/") and part.filename.endswith(".xml") for part in parts):
        raise BadInput("this is a zip archive, but no xlsx workbook. Unpack it, or save it as .xlsx or CSV.")
    size = sum(part.file_size for part in parts)
    if size > LARGEST_UNPACKED:
        raise BadInput(f"unpacked, it is larger than the limit of {LARGEST_UNPACKED // 2**20} MB. Save it as CSV.")
    if size > max(ANY_EXPANSION_UP_TO, MOST_EXPANSION * len(data)):
        raise BadInput(f"it expands more than the limit of {MOST_EXPANSION} times")


def _check_merges(sheet: Any, header: Header, columns: ColumnMap) -> None:
    """Only the first cell of a merged range has its value, so the rows below would lose theirs."""
    used = [number for number, name in enumerate(columns.candidates(header.headings), 1) if name]
    with sheet._get_source() as source:  # openpyxl does not read the merged ranges of a streamed sheet.
        text = b""
        while piece := source.read(2**20):
            text = text[-64:] + piece
            for left, top, right, bottom in (map(bytes.decode, found) for found in _MERGED.findall(text)):
                span = range(column_index_from_string(left), column_index_from_string(right) + 1)
                if header.number < int(top) < int(bottom) and any(number in span for number in used):
                    cause = f"the cells {left}{top}:{right}{bottom} are merged. Give each row its own value."
                    raise BadInput(cause, f"row {top}")


def _numbered(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # Some programs declare fewer rows than they write.
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > MOST_ROWS or len(row) > MOST_COLUMNS:
            raise BadInput(f"the sheet is larger than the limit of {MOST_ROWS:,} rows and {MOST_COLUMNS:,} columns")
        yield number, row


def _has_placeholders(data: bytes) -> bool:
    """A library that cannot work formulas out saves 0 for each, and asks the spreadsheet to do it on opening."""
    archive = ZipFile(io.BytesIO(data))
    books = [name for name in archive.namelist() if name.endswith("workbook.xml")]
    return any(_NEVER_CALCULATED.search(archive.read(name)) for name in books)


def _result(cell: Any, may_be_placeholder: bool) -> str:
    is_missing = cell.value is None and cell.data_type == "n"
    is_placeholder = may_be_placeholder and cell.value in _PLACEHOLDERS
    return UNCALCULATED if is_missing or is_placeholder else _text(cell.value)


def _text(value: object) -> str:
    if isinstance(value, timedelta):
        value = datetime.min + value if timedelta() <= value < timedelta(days=1) else value // timedelta(milliseconds=1)
        value = value.time() if isinstance(value, datetime) else value
    if isinstance(value, datetime | time):
        return value.isoformat(timespec="milliseconds")
    if isinstance(value, int | float) and not isinstance(value, bool):
        if not abs(value) < _EXACT_BELOW:
            return f"{value:.14E}"
        text = str(int(value)) if value == int(value) else repr(value)
        return f"{text}0" if text[-4:-3] == "." else text  # Three decimals could be taken for thousands.
    return "" if value is None else str(value)
