"""The rows of a vendor's CSV file, which may have been through a spreadsheet or a data frame."""

import csv
import io
from collections.abc import Callable, Iterator
from typing import TypeVar

from ruleproof.base.errors import BadInput, shown
from ruleproof.base.streams import CutOff, Lines, check_gap, placed
from ruleproof.files.feeds.messages import Amount, amount

Read = TypeVar("Read")

_ROWS_TO_TELL_BY = 10


def delimiter_of(head: str) -> str:
    return max(",;\t|", key=head.count)


def first_rows(head: str) -> list[list[str]]:
    lines, delimiter = head.split("\n", _ROWS_TO_TELL_BY)[:_ROWS_TO_TELL_BY], delimiter_of(head)
    return [[cell.strip(' "') for cell in line.split(delimiter)] for line in lines]


def each_row(head: str, text: Iterator[str], read: Callable[[int, list[str]], Read | None]) -> Iterator[Read]:
    """What `read` makes of each row that is not empty, given its number. A fault in a last, unended row is a cut."""
    lines, number, last = Lines(text), 0, 0
    try:
        for block in lines.blocks():
            for row in csv.reader(io.StringIO(block), delimiter=delimiter_of(head), skipinitialspace=True):
                if row and (row[0] or any(cell.strip() for cell in row)):
                    last = number
                    if (found := read(number + 1, row)) is not None:
                        yield found
                else:
                    check_gap(number - last)
                number += 1
    except csv.Error as error:
        raise BadInput(f"not valid CSV: {error}", f"row {number + 1}") from None
    except BadInput as error:
        if any(place.startswith("line ") for place in error.places):
            raise
        fault = CutOff(f"the file seems cut off in this row: {error}") if lines.unfinished else error
        raise placed(fault, f"row {number + 1}") from None


def number_in(cell: str, column: str, scale: int = 1) -> Amount:
    if cell.isascii() and cell.isdigit() and len(cell) <= 20:
        return int(cell) * scale
    try:
        return amount(cell, scale)
    except BadInput as error:
        raise BadInput(error.cause, f"column {shown(column)}") from None


def whole_in(cell: str, column: str) -> int:
    """An id or a code. A spreadsheet that writes one with an exponent has lost its last digits."""
    found = number_in(cell, column)
    if not isinstance(found, int) or "e" in cell or "E" in cell:
        raise BadInput(f"expected a whole number with all its digits, but found {shown(cell)}", f"column {column!r}")
    return found


def size_in(cell: str, column: str) -> Amount:
    if (size := number_in(cell, column)) < 0:
        raise BadInput(f"must be at least 0, but is {shown(cell)}", f"column {column!r}")
    return size
