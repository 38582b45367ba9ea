"""Everything that reaches the terminal. Text from users is shown as text: no markup, no control characters."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from time import monotonic
from typing import TextIO

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from ruleproof.base.errors import Status
from ruleproof.files.documents import Document

GOOD, BAD, DOUBTFUL = "green", "bold red", "yellow"
STATUS_STYLES = {Status.AS_EXPECTED: GOOD, Status.SURPRISE: BAD, Status.UNDECIDED: DOUBTFUL}

_WIDTH_OF_A_LOG = 120
_SECONDS_BETWEEN_LOG_LINES = 10
_MOST_FOLDED_ROWS = 500  # Folding a row takes about half a millisecond.


def printable(words: str) -> str:
    """The words with every invisible or control character spelt out as an escape."""
    if words.isprintable():
        return words
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in words)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def text(words: object, style: str = "") -> Text:
    return words if isinstance(words, Text) else Text(printable(str(words)), style)


def say(words: object = "", style: str = "", indent: int = 0) -> None:
    console = _console(sys.stdout)
    if indent:
        for line in text(words, style).wrap(console, max(20, console.width - indent)):
            line.rstrip()
            console.print(Padding(line, (0, 0, 0, indent), expand=False))
    else:
        console.print(text(words, style), soft_wrap=True)


def warn(words: str) -> None:
    """A line on standard error."""
    _console(sys.stderr).print(text(words), soft_wrap=True)


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], numbers: Sequence[str] = ()) -> None:
    """`numbers` names the columns to align on the right. A narrow terminal folds a cell, and never cuts it.

    The first column holds names that users copy, so it is the last to be folded.
    """
    console, cells = _console(sys.stdout), [list(map(text, row)) for row in rows]
    if len(cells) > _MOST_FOLDED_ROWS:
        _unfolded_table(headings, cells, numbers)
        return
    names_fit = all(row[0].cell_len <= console.width * 3 // 5 for row in cells)
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in headings:
        grid.add_column(text(heading), justify="right" if heading in numbers else "left", overflow="fold")
    grid.columns[0].no_wrap = names_fit
    for row in cells:
        grid.add_row(*row)
    console.print(grid)


def _unfolded_table(headings: Sequence[str], cells: list[list[Text]], numbers: Sequence[str]) -> None:
    """A line for each row, however wide, and without styles."""
    rows = [list(map(text, headings)), *cells]
    widths = [max(cell.cell_len for cell in column) for column in zip(*rows, strict=True)]

    def padded(cell: Text, heading: str, width: int) -> str:
        room = " " * (width - cell.cell_len)
        return room + cell.plain if heading in numbers else cell.plain + room

    head, *lines = ("  ".join(map(padded, row, headings, widths)).rstrip() for row in rows)
    _console(sys.stdout).file.write("\n".join([head, "-" * (sum(widths) + 2 * len(widths) - 2), *lines, ""]))


def emit(document: Document) -> None:
    """One line of JSON on standard output."""
    print(json.dumps(document), flush=True)


@contextmanager
def progress(label: str, total: int) -> Iterator[Callable[[], None]]:
    """Yield a function to call as each of `total` steps ends. A terminal gets a bar, a log an occasional line."""
    console = _console(sys.stderr)
    if not console.is_interactive:
        yield _logged(label, total)
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    # No thread refreshes the bar: solver processes are forked, and a fork copies a lock that a thread holds.
    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        console=console,
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task, drawn = bar.add_task(printable(label), total=total), 0.0

    def advance() -> None:
        nonlocal drawn
        bar.advance(task)
        if monotonic() - drawn > 0.05:
            bar.refresh()
            drawn = monotonic()

    with bar:
        yield advance


def _logged(label: str, total: int) -> Callable[[], None]:
    """The lines grow rarer, so that an hour's work takes about 25."""
    done, started, told = 0, monotonic(), monotonic()

    def advance() -> None:
        nonlocal done, told
        done += 1
        if monotonic() - told >= max(_SECONDS_BETWEEN_LOG_LINES, (told - started) / 4):
            warn(f"{label}: {done} of {total}")
            told = monotonic()

    return advance


def _console(stream: TextIO) -> Console:
    width = None if stream.isatty() or "COLUMNS" in os.environ else _WIDTH_OF_A_LOG
    return Console(file=stream, width=width, markup=False, emoji=False, highlight=False)
