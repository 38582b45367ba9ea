"""Nasdaq TotalView-ITCH 5.0, which PSX and BX use too.

Every message begins with its type, a stock locate (2 bytes), a tracking number (2) and nanoseconds since midnight (6).
Numbers are big-endian, and prices have four decimals. Nasdaq's files put two bytes of length before each message;
some writers leave them zero, or out.
"""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from struct import Struct

from ruleproof.base.errors import BadInput, shown
from ruleproof.base.streams import CutOff, placed
from ruleproof.files.feeds.messages import (
    ADD,
    BUY,
    DELETE,
    FILL,
    HALT,
    OTHER,
    REDUCE,
    REPLACE,
    RESUME,
    SELL,
    UNIT,
    UNSEEN,
    Feed,
    Message,
    Unchecked,
)

LENGTHS = {
    "S": 12,
    "R": 39,
    "H": 25,
    "Y": 20,
    "L": 26,
    "V": 35,
    "W": 12,
    "K": 28,
    "J": 35,
    "h": 21,
    "A": 36,
    "F": 40,
    "E": 31,
    "C": 36,
    "X": 23,
    "D": 19,
    "U": 35,
    "P": 44,
    "Q": 40,
    "B": 19,
    "I": 50,
    "N": 20,
    "O": 48,
}
_LENGTH_OF = [LENGTHS.get(chr(code), 0) for code in range(256)]
_TICK = UNIT // 10_000
_SIDES = {b"B": BUY, b"S": SELL}
_A, _F, _E, _D, _X, _U = b"AFEDXU"
_MESSAGES_TO_TELL_BY = 8
_LONGEST_DAY = 2 * 86_400 * UNIT

# Each begins at the tracking number, which is read with the time as one number.
_TIME = 2**48 - 1
_ADDED = Struct(">QQcI8sI").unpack_from  # reference, side, shares, stock, price
_DELETED = Struct(">QQ").unpack_from  # reference
_TAKEN = Struct(">QQI").unpack_from  # reference, shares
_REPLACED = Struct(">QQQII").unpack_from  # reference, new reference, shares, price
_PRICED = Struct(">QQI8xcI").unpack_from  # reference, shares, match number, printable, price
_CROSSED = Struct(">QQ").unpack_from  # shares


def recognises(head: bytes) -> bool:
    return any(_fits(head, prefix) for prefix in (2, 0))


def opened(head: bytes, pieces: Iterator[bytes]) -> Feed:
    feed = Feed("itch", "message", is_numbered=True)
    prefix = 0 if head[0] and not _fits(head, 2) else 2
    feed.messages = partial(_messages, _Stocks(feed), prefix, pieces)
    return feed


def _fits(head: bytes, prefix: int) -> bool:
    """Whether the first messages are of known types and lengths, at times of day."""
    at = 0
    for count in range(_MESSAGES_TO_TELL_BY):
        if at + prefix + 11 > len(head):
            return count > 0
        length, stated = _LENGTH_OF[head[at + prefix]], int.from_bytes(head[at : at + prefix])
        time = int.from_bytes(head[at + prefix + 5 : at + prefix + 11])
        if not length or stated not in (0, length) or time > _LONGEST_DAY:
            return bool(prefix) and count > 0
        if not prefix and 0 not in head[at + 1 : at + length] and not count:
            return False  # It is text.
        at += prefix + length
    return True


def _messages(
    stocks: "_Stocks", prefix: int, pieces: Iterator[bytes], wants: Callable[[Hashable], bool]
) -> Iterator[Message]:
    number, data, at = 0, b"", 0
    wanted: dict[int, bool] = {}
    symbols = stocks.symbols
    try:
        for piece in pieces:
            data, at = data[at:] + piece, 0
            size = len(data)
            while (start := at + prefix) < size:
                code = data[start]
                length = _LENGTH_OF[code]
                if not length or (prefix and (data[at] or data[at + 1] != length)):
                    length = _length(code, int.from_bytes(data[at:start]))
                if start + length > size:
                    break
                at = start + length
                book = data[start + 1] << 8 | data[start + 2] if length > 2 else 0
                if not (wanted.get(book) or (book not in wanted and wanted.setdefault(book, wants(book)))):
                    number += 1
                    continue
                message: Message
                if code == _A or code == _F:  # noqa: SIM109 (this is quicker)
                    time, name, side, shares, stock, price = _ADDED(data, start + 3)
                    if symbols.get(book) != stock:
                        stocks.learn(book, stock)
                    if side not in _SIDES:
                        raise BadInput(f"expected B or S, but found {shown(side.decode('latin-1'))}", "side")
                    message = number + 1, ADD, book, time & _TIME, name, _SIDES[side], shares, price * _TICK, None
                elif code == _D:
                    time, name = _DELETED(data, start + 3)
                    message = number + 1, DELETE, book, time & _TIME, name, 0, 0, None, None
                elif code == _U:
                    time, name, new, shares, price = _REPLACED(data, start + 3)
                    message = number + 1, REPLACE, book, time & _TIME, name, 0, shares, price * _TICK, new
                elif code == _E or code == _X:  # noqa: SIM109
                    time, name, shares = _TAKEN(data, start + 3)
                    message = (
                        number + 1,
                        FILL if code == _E else REDUCE,
                        book,
                        time & _TIME,
                        name,
                        0,
                        shares,
                        None,
                        None,
                    )
                else:
                    message = stocks.rarer(number + 1, book, data[start:at])
                number += 1
                yield message
        if at < len(data):
            raise CutOff("the file is cut off in the middle of this message")
    except BadInput as error:
        raise placed(error, f"message {number + 1}") from None
    finally:
        stocks.feed.count = number


def _length(code: int, stated: int) -> int:
    """A type that a later version adds can be passed over, if the file gives its length."""
    known, letter = _LENGTH_OF[code], shown(chr(code))
    if known and stated not in (0, known):
        raise BadInput(f"a message of type {letter} has {known} bytes in ITCH 5.0, but this has {stated:,}")
    if not known and not (stated and chr(code).isascii() and chr(code).isalpha()):
        raise BadInput(f"ITCH 5.0 has no message of type {letter}")
    return known or stated


class _Stocks:
    """Which stock each locate stands for, and whether it trades."""

    def __init__(self, feed: Feed) -> None:
        self.feed = feed
        self.symbols: dict[int, bytes] = {}
        self._halts: set[tuple[int, bytes]] = set()  # by locate: a regulatory halt, and each market's own

    def learn(self, locate: int, stock: bytes) -> None:
        name = stock.decode("latin-1").strip(" \0")
        if self.feed.names.setdefault(locate, name) != name:
            cause = f"stock locate {locate} is for {shown(self.feed.names[locate])}, but this is for {shown(name)}"
            raise BadInput(f"{cause}. Locates change from day to day, so give each day as a file of its own.")
        self.symbols[locate] = stock

    def rarer(self, number: int, book: int, data: bytes) -> Message:
        letter, time = chr(data[0]), int.from_bytes(data[5:11])
        kind, more = OTHER, None
        if letter == "C":
            _, name, shares, printable, price = _PRICED(data, 3)
            more = Unchecked.CROSS if printable == b"N" else None
            return number, FILL, book, time, name, 0, shares, price * _TICK, more
        if letter == "P":
            kind, more = UNSEEN, Unchecked.HIDDEN
        elif letter == "Q" and _CROSSED(data, 3)[1]:
            kind, more = UNSEEN, Unchecked.CROSS
        elif letter == "R":
            self.learn(book, data[11:19])
        elif letter in "Hh":
            source, is_halted = (b"", data[19:20] != b"T") if letter == "H" else (data[19:20], data[20:21] == b"H")
            (self._halts.add if is_halted else self._halts.discard)((book, source))
            kind = HALT if any((book, each) in self._halts for each in (b"", source, b"Q", b"B", b"X")) else RESUME
        return number, kind, book, time, 0, 0, 0, None, more
