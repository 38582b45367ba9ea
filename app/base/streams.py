"""A file's bytes and text in pieces, whatever its compression, encoding and line ends.

A fault is raised only after everything before it has been yielded. The caller adds the file's name.
"""

import codecs
import io
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import chain, islice
from pathlib import Path
from typing import AnyStr

from ruleproof.base import unpacking
from ruleproof.base.errors import BadInput

STANDARD_INPUT = "-"
LONGEST_ROW = 1_000_000
MOST_EMPTY_ROWS = 2_000_000  # on end. A spreadsheet may save a million.
MOST_EXPANSION = 200  # Logs compress about tenfold.
ANY_EXPANSION_UP_TO = 64 * 2**20

OPENED: set[str] = set()  # every file that this process has tried to read, as it was named

_PIECE = 2**16
_GZIP = b"\x1f\x8b"
_COMMON_IN_UTF8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x90-\xa6]")  # accented letters, and punctuation

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class CutOff(BadInput):
    """The file ends in the middle of a row, or of its compressed data. The rows before that are sound."""


def placed(error: BadInput, *places: str) -> BadInput:
    """The error with these outer places, and still a CutOff if it was one."""
    return type(error)(error.cause, *places, *error.places)


def check_gap(rows: int) -> None:
    if rows > MOST_EMPTY_ROWS:
        raise BadInput(f"there are more than the limit of {MOST_EMPTY_ROWS:,} empty rows before this")


def reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()


def binary(path: Path | str) -> Iterator[bytes]:
    """The content of a file or of standard input, unpacked if it is gzip, zstd, xz or bzip2."""
    head, pieces = peek(_stored(path), unpacking.LONGEST_SIGNATURE, b"")
    if packing := unpacking.packing(head):
        return _unpacked_from(packing, pieces)
    return _unpacked(pieces) if head.startswith(_GZIP) else pieces


def text(pieces: Iterator[bytes]) -> Iterator[str]:
    """The text, without a byte-order mark and with any line ends turned into newlines."""
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    line, started = 1, False
    try:
        for decoded in _decoded(pieces):
            piece, zero, _ = newlines.decode(decoded if started else decoded.lstrip("\ufeff")).partition("\0")
            started = started or bool(decoded)
            line += piece.count("\n")
            yield piece
            if zero:
                raise UnicodeError("this is not text: it has a zero byte")
    except (UnicodeError, CutOff) as error:
        yield (held := newlines.decode("", final=True))
        if isinstance(error, CutOff):
            raise
        raise BadInput(str(error), f"line {line + len(held)}") from None
    yield newlines.decode("", final=True)


def peek(pieces: Iterator[AnyStr], size: int, empty: AnyStr) -> tuple[AnyStr, Iterator[AnyStr]]:
    """At least `size` of the start, if there is so much, and all the pieces again. A fault waits for its turn."""
    head = empty
    try:
        for piece in pieces:
            head += piece
            if len(head) >= size:
                break
    except BadInput as error:
        if not head:
            raise
        return head, _failing(head, error)
    return head, chain([head], pieces)


def check_start(pieces: Iterator[str]) -> None:
    """Raise the fault that stopped a `peek` short, if one did."""
    for _ in islice(pieces, 2):
        pass


class Lines:
    """The lines of a text. `unfinished` turns true as a last line is reached that has no line end."""

    def __init__(self, pieces: Iterator[str]) -> None:
        self._pieces = pieces
        self.unfinished = False

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(map(io.StringIO, self.blocks()))

    def blocks(self) -> Iterator[str]:
        """Many whole lines at a time."""
        rest = ""
        for piece in self._pieces:
            if len(rest) + len(piece.partition("\n")[0]) > LONGEST_ROW:
                raise BadInput(f"it is longer than the limit of {LONGEST_ROW:,} characters")
            block, newline, rest = (rest + piece).rpartition("\n")
            yield block + newline
        if rest.strip("\x1a \t"):  # DOS programs end a file with Ctrl-Z.
            self.unfinished = True
            yield rest


def _failing(head: AnyStr, error: BadInput) -> Iterator[AnyStr]:
    yield head
    raise error


def _stored(path: Path | str) -> Iterator[bytes]:
    if path == STANDARD_INPUT and sys.stdin is None:
        raise BadInput("cannot be read: it is closed")
    OPENED.add(str(path))
    try:
        with nullcontext(sys.stdin.buffer) if path == STANDARD_INPUT else open(path, "rb") as file:
            while piece := file.read(_PIECE):
                yield piece
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot be read: {reason(error)}") from None


def _unpacked(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Gzip files that are joined end to end, or padded with zeros, are one file."""
    member, taken, given = zlib.decompressobj(zlib.MAX_WBITS | 16), 0, 0
    for packed in pieces:
        taken += len(packed)
        while True:
            if member.eof:
                if not (packed := packed.lstrip(b"\0")):
                    break
                member = zlib.decompressobj(zlib.MAX_WBITS | 16)
            try:
                piece = member.decompress(packed, _PIECE)
            except zlib.error:
                raise BadInput("the gzip data is damaged") from None
            given += len(piece)
            _check_expansion("gzip", taken, given)
            yield piece
            packed = member.unused_data if member.eof else member.unconsumed_tail
            if not packed and not piece:
                break
    if not member.eof:
        raise CutOff("the file is cut off: its gzip data ends too soon")


def _unpacked_from(packing: str, pieces: Iterator[bytes]) -> Iterator[bytes]:
    given = 0
    try:
        for taken, piece in unpacking.unpacked(packing, pieces):
            given += len(piece)
            _check_expansion(packing, taken, given)
            yield piece
    except EOFError:
        raise CutOff(f"the file is cut off: its {packing} data ends too soon") from None


def _check_expansion(packing: str, taken: int, given: int) -> None:
    if given > max(ANY_EXPANSION_UP_TO, MOST_EXPANSION * taken):
        raise BadInput(f"the {packing} data expands more than the limit of {MOST_EXPANSION} times")


def _decoded(pieces: Iterator[bytes]) -> Iterator[str]:
    """A file with no mark is Windows-1252 if its first character beyond ASCII is not UTF-8."""
    head, pieces = peek(pieces, 4, b"")
    encoding = _encoding(head)
    decoder, undecided = codecs.getincrementaldecoder(encoding)(), encoding == "utf-8"
    for piece in chain(filter(None, pieces), [b""]):
        while True:
            if encoding == "windows-1252" and (mixed := _COMMON_IN_UTF8.search(piece)):
                yield piece[: mixed.start()].decode(encoding, "replace")
                raise UnicodeError("this is UTF-8 text, but some before it is not. Save the whole file as UTF-8.")
            state = decoder.getstate()
            try:
                decoded = decoder.decode(piece, final=not piece)
                break
            except UnicodeDecodeError as error:
                held = state[0] + piece
                sound = len(held) - len(error.object) + error.start
                decoder.setstate((b"", state[1]))
                yield (decoded := decoder.decode(held[:sound]))
                if undecided and decoded.isascii():
                    encoding, undecided, piece = "windows-1252", False, held[sound:]
                    decoder = codecs.getincrementaldecoder(encoding)()
                elif piece:
                    raise UnicodeError(f"this is not {encoding.upper()} text. Save the file as UTF-8.") from None
                else:
                    raise CutOff("the file is cut off in the middle of a character") from None
        undecided = undecided and decoded.isascii()
        yield decoded


def _encoding(head: bytes) -> str:
    """A byte-order mark tells. Without one, the zero half of a first ASCII character gives UTF-16 away."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if head[:1] == b"\0":
        return "utf-16-be"
    return "utf-16-le" if head[1:2] == b"\0" else "utf-8"
