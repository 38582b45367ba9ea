"""Events as JSON objects: one on each line, in a plain list, or in the `events` of a scenario."""

import json
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import lru_cache, partial
from itertools import chain, islice
from tempfile import SpooledTemporaryFile

from ruleproof.base import disk
from ruleproof.base.errors import BadInput
from ruleproof.base.streams import CutOff, Lines, check_gap, placed, reason
from ruleproof.files import documents
from ruleproof.files.documents import DECODER, Document, as_object, by_keyword
from ruleproof.files.logs.columns import ColumnMap
from ruleproof.files.logs.converting import Converter, Reading
from ruleproof.files.logs.scanning import Scanner
from ruleproof.files.values import keyword
from ruleproof.model.events import Event

Numbered = Iterator[tuple[int, object]]

_MOST_CONVERTERS = 512
_KEPT_IN_MEMORY = 2**22
_PIECE = 2**16


def events(objects: Numbered, unit: str, reading: Reading) -> Iterator[tuple[int, Event]]:
    converter_for: Callable[[tuple[str, ...]], Converter]
    converter_for = lru_cache(_MOST_CONVERTERS)(partial(Converter, reading=reading))
    for number, found in objects:
        try:
            given = (
                found if type(found) is dict and not (reading.strict and None in found.values()) else as_object(found)
            )
            converter, row = converter_for(tuple(given)), tuple(given.values())
            event = converter.quickly(row) or converter.in_full(row)
        except BadInput as error:
            raise placed(error, f"{unit} {number}") from None
        if event:
            yield number, event


def is_lines(head: str, columns: ColumnMap) -> bool:
    """Whether a text that begins with a brace is JSON Lines, and not a scenario."""
    first, _, rest = head.lstrip().partition("\n")
    with suppress(BadInput):
        names = list(as_object(documents.parse(first)))
        return "events" not in map(keyword, names) and (bool(rest.strip()) or "event" in columns.candidates(names))
    return False


def from_lines(pieces: Iterator[str], columns: ColumnMap) -> tuple[Document, Numbered]:
    """A first line that is no event may give the other fields of a scenario."""
    objects = _lines(Lines(pieces))
    first = list(islice(objects, 1))
    given = as_object(first[0][1]) if first else {}
    if "event" not in columns.candidates(list(given)) and {"format", "rulebook"} & set(map(keyword, given)):
        return by_keyword(given.items()) | {"events": []}, objects
    return {"events": []}, chain(first, objects)


def from_list(pieces: Iterator[str]) -> Numbered:
    scanner = Scanner(pieces)
    yield from enumerate(scanner.items(), 1)
    scanner.finish()


def from_scenario(pieces: Iterator[str]) -> tuple[Document, Numbered, BadInput | None]:
    """The scenario without its events; those; and the fault that comes after the last of them, if there is one.

    Its rulebook and settings may follow its events, so the text is read twice, the second time from a copy.
    """
    copy = _Copy()
    scanner = Scanner(copy.taken_from(pieces))
    pairs: list[tuple[str, object]] = []
    count, fault = 0, None
    try:
        for name in scanner.names():
            if keyword(name) == "events" and scanner.next_character() == "[":
                pairs.append((name, []))
                for _ in scanner.items():
                    count += 1
            else:
                pairs.append((name, scanner.value(disk.LARGEST_FILE)))
        scanner.finish()
    except BadInput as error:
        if not count:
            raise
        fault = error
    return by_keyword(pairs), _scenario_events(copy.pieces(), count, fault), fault


def _scenario_events(pieces: Iterator[str], count: int, fault: BadInput | None) -> Numbered:
    scanner = Scanner(pieces)
    for name in scanner.names() if count else ():
        if keyword(name) == "events":
            yield from enumerate(islice(scanner.items(), count), 1)
            break
        scanner.value(disk.LARGEST_FILE)
    if fault:
        raise fault


class _Copy:
    """A text to read again. A long one goes to a temporary file, which goes when this does."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_KEPT_IN_MEMORY, "w+", encoding="utf-8", newline="\n")  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def taken_from(self, pieces: Iterable[str]) -> Iterator[str]:
        for piece in pieces:
            try:
                self._file.write(piece)
            except OSError as error:
                raise BadInput(f"cannot be copied to a temporary file: {reason(error)}") from None
            yield piece

    def pieces(self) -> Iterator[str]:
        self._file.seek(0)
        while piece := self._file.read(_PIECE):
            yield piece


def _lines(lines: Lines) -> Numbered:
    number, last, decode = 0, 0, DECODER.raw_decode
    try:
        for line in lines:
            if line.isspace():
                number += 1
                check_gap(number - last)
                continue
            try:
                found, end = decode(line)
                is_plain = line[end:] == "\n"
            except (ValueError, ArithmeticError, RecursionError):
                is_plain = False
            if is_plain or (line := line.lstrip("\ufeff").rstrip()):
                yield number + 1, found if is_plain else _line(line, lines.unfinished)
            number = last = number + 1
    except json.JSONDecodeError as error:
        raise documents.bad_json(error, number) from None
    except BadInput as error:
        raise (error if error.places else placed(error, f"line {number + 1}")) from None


def _line(line: str, is_unfinished: bool) -> object:
    try:
        with documents.within_limits("JSON"):
            return DECODER.decode(line)
    except json.JSONDecodeError as error:
        if isinstance(documents.bad_json(error), CutOff) and not is_unfinished:
            raise BadInput("not valid JSON: the line ends too soon") from None
        raise
