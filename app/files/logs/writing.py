"""Writing CSV that a spreadsheet opens safely, and that ruleproof reads back."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

from ruleproof.base.disk import replacing
from ruleproof.files.logs.cells import guarded

_CREDIT = re.compile(r"-[0-9]+(\.[0-9]+)?")
# What could work a terminal, or turn the text about. A tab and a newline do neither.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_OTHER_DELIMITERS = re.compile(r"[;\t|]")


def csv_lines(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """Each row as a line. Text that would be a formula goes behind an apostrophe, and None is an empty cell."""
    for row in chain([headings], rows):
        cells = [_cell(value) for value in row]
        # A spreadsheet that splits on semicolons must not find a formula after one.
        quotes_all = _OTHER_DELIMITERS.search("".join(cells))
        line = io.StringIO()
        csv.writer(line, quoting=csv.QUOTE_ALL if quotes_all else csv.QUOTE_MINIMAL).writerow(cells)
        yield line.getvalue().removesuffix("\r\n") + "\n"


def write_csv(path: Path, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Replace the file in one step. Text beyond ASCII is UTF-8, which Excel knows by the byte-order mark."""
    with replacing(path) as file:
        file.write(codecs.BOM_UTF8)
        file.writelines(line.encode(errors="backslashreplace") for line in csv_lines(headings, rows))


def _cell(value: object) -> str:
    text = "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
    text = _CONTROLS.sub(lambda found: ascii(found[0])[1:-1], text)
    return text if _CREDIT.fullmatch(text) else guarded(text)
