"""CSV and its kin, with whichever delimiter makes a header of one of the first rows."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, count, islice
from operator import itemgetter

from ruleproof.base.errors import BadInput
from ruleproof.base.streams import LONGEST_ROW, CutOff, Lines
from ruleproof.files.logs.columns import ColumnMap
from ruleproof.files.logs.tables import LAST_ROW_FOR_HEADER, SAMPLED_ROWS, find_header

HEAD = 2**16  # how much of a text is looked at to tell its format

_DELIMITERS = ",;\t|"
_QUOTING_COMMENT = re.compile(r'^(?:#|//) [^\n"]*".*', re.MULTILINE)


class Delimited:
    """`head` is the start of the text in `pieces`."""

    def __init__(self, head: str, pieces: Iterator[str], columns: ColumnMap) -> None:
        head = _without_quotes_in_comments(head)
        samples = {delimiter: _sample(head, delimiter) for delimiter in _DELIMITERS if delimiter in head + ","}

        def merit(delimiter: str) -> tuple[int, int]:
            header = find_header(samples[delimiter], columns)
            return (header.known, len(header.headings)) if header else (0, head.count(delimiter))

        self._delimiter = max(samples, key=merit)
        rows = samples[self._delimiter]
        if len(head) >= HEAD and len(rows) < LAST_ROW_FOR_HEADER and find_header(rows, columns) is None:
            cause = f"it is too long: the header must end within the limit of {HEAD:,} characters from the file's start"
            raise BadInput(cause, f"row {len(rows) + 1}")
        self._lines = Lines(pieces)
        self.sample = samples[self._delimiter]
        self.usual_decimal = "." if self._delimiter == "," else None

    @property
    def unfinished(self) -> bool:
        return self._lines.unfinished

    def __iter__(self) -> Iterator[list[str]]:
        ticks = count()
        lines = chain.from_iterable(self._blocks(ticks))
        rows = csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True, strict=True)
        try:
            yield from map(itemgetter(0), zip(rows, ticks, strict=False))
        except csv.Error as error:
            if "end of data" in str(error):
                raise CutOff("the file is cut off: a quotation mark in this row is never closed") from None
            if "field limit" in str(error):
                limit = f"the limit of {csv.field_size_limit():,} characters"
                raise BadInput(f"a cell is longer than {limit}. Is a quotation mark left open?") from None
            raise BadInput('a cell goes on after its closing quotation mark. Inside quotes, write one as "".') from None

    def _blocks(self, ticks: Iterator[int]) -> Iterator[io.StringIO]:
        """Each row takes one of the ticks. While none does, a single row is running on over quoted line ends."""
        length = 0
        for block in self._lines.blocks():
            before = next(ticks)
            yield io.StringIO(_closed_up(_without_quotes_in_comments(block), self._delimiter))
            length = length + len(block) if next(ticks) == before + 1 else 0
            if length > LONGEST_ROW:
                raise BadInput(f"it is longer than the limit of {LONGEST_ROW:,} characters")


def _sample(head: str, delimiter: str) -> list[list[str]]:
    """The last line is left out if it may be only part of one."""
    whole = head.rpartition("\n")[0] if len(head) >= HEAD else head
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(csv.reader(io.StringIO(whole), delimiter=delimiter, skipinitialspace=True), SAMPLED_ROWS))
    return rows


def _without_quotes_in_comments(block: str) -> str:
    """A comment's stray quotation mark must not swallow the rows after it. A line in a quoted cell is none."""
    parts, end, marks = [], 0, 0
    for found in _QUOTING_COMMENT.finditer(block) if '"' in block and ("# " in block or "// " in block) else ():
        marks += block.count('"', end, found.start())
        is_stray = marks % 2 == 0 and not _is_sound(found[0])
        parts += [block[end : found.start()], found[0].replace('"', "'") if is_stray else found[0]]
        end, marks = found.end(), marks + (0 if is_stray else found[0].count('"'))
    return "".join([*parts, block[end:]])


def _is_sound(line: str) -> bool:
    """Whether it is a whole row, as one whose first cell is the id `# 12` would be."""
    try:
        return all(list(csv.reader([line], delimiter=each, skipinitialspace=True, strict=True)) for each in _DELIMITERS)
    except csv.Error:
        return False


def _closed_up(block: str, delimiter: str) -> str:
    """Without the spaces between a closing quotation mark and the end of its cell."""
    return re.sub(rf'" +(?=[{delimiter}\n]|$)', '"', block) if '" ' in block else block
