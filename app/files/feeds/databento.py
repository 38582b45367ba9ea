"""Databento's market-by-order records, as CSV or in DBN, its binary form.

One execution is up to three records: a Trade for the taker, a Fill for the resting order, and the Cancel or Modify that
takes the shares off the book.
"""

import re
from collections.abc import Hashable, Iterator
from datetime import UTC, datetime
from functools import lru_cache
from operator import itemgetter
from typing import Any

from ruleproof.base.errors import BadInput, shown
from ruleproof.base.streams import CutOff, placed
from ruleproof.files.feeds.messages import (
    ADD,
    BUY,
    CLEAR,
    FILL,
    MODIFY,
    OTHER,
    REDUCE,
    SELL,
    UNIT,
    UNSEEN,
    Amount,
    Feed,
    Message,
    Unchecked,
    Veil,
)
from ruleproof.files.feeds.rows import each_row, first_rows, number_in, size_in, whole_in

# number, book, time, action, side, price, size, order id, flags
Record = tuple[int, tuple[int, Hashable], int, str, str, Amount | None, Amount, int, int]

_NEEDED = ("ts_event", "action", "side", "price", "size", "order_id")
_OPTIONAL = ("publisher_id", "instrument_id", "symbol", "flags", "rtype")
_SIDES = {"B": BUY, "A": SELL, "N": 0}
_MBO = 160
_NO_PRICE = 2**63 - 1
_NOT_BY_ORDER = 64 | 16  # flags: the top of the book, or a whole price level
_MAYBE_BAD_BOOK = 4
_NASDAQ = (2, 3, 4)  # The publishers of Nasdaq's, BX's and PSX's ITCH, whose orders never trade more than they show.
_STAMP = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:\.(\d{1,9}))?(Z|[+-]\d\d:?\d\d)?", re.ASCII)
_LONGEST_METADATA = 2**28
_ASK_FOR_MBO = "Only the schema mbo shows each order."


def is_dbn(head: bytes) -> bool:
    return head.startswith(b"DBN") and head[3:4] < b"\t"


def recognises(head: str) -> bool:
    return _header(head) is not None


def from_csv(head: str, text: Iterator[str]) -> Feed:
    feed = Feed("databento", "row", is_numbered=True)
    table = _Table(*(_header(head) or (1, [])), feed)
    feed.messages = lambda _: _messages(each_row(head, text, table.record), feed)
    return feed


def _header(head: str) -> tuple[int, list[str]] | None:
    """Its number and its headings. That of any schema is found, so that it is refused for the right reason."""
    for number, row in enumerate(first_rows(head), 1):
        headings = [cell.lower().replace(" ", "_") for cell in row]
        if {*headings} >= {"ts_event", "rtype", "instrument_id"} or {*headings} >= {*_NEEDED}:
            return number, headings
    return None


def from_dbn(head: bytes, pieces: Iterator[bytes]) -> Feed:
    if int.from_bytes(head[4:8], "little") > _LONGEST_METADATA:
        raise BadInput(f"its DBN metadata is longer than the limit of {_LONGEST_METADATA:,} bytes")
    feed = Feed("databento", "record", is_numbered=True)
    feed.messages = lambda _: _messages(_decoded(pieces, feed), feed)
    return feed


def _messages(records: Iterator[Record], feed: Feed) -> Iterator[Message]:
    filled: dict[tuple[Hashable, int], Amount] = {}  # by order: what a Cancel or Modify has yet to take off
    trades: dict[Hashable, tuple[int, int, int, bool]] = {}  # by book: the Trade just now, and whether a Fill followed
    for number, book, time, action, letter, price, size, name, flags in feed.counted(records):
        if (side := _SIDES.get(letter)) is None:
            raise BadInput(f"expected A, B or N, but found {shown(letter)}", f"{feed.unit} {number}", "side")
        if flags & _MAYBE_BAD_BOOK:
            feed.warn("Databento marks a gap in this data, so a finding may come of a lost record")
        if action != "F" and book in trades:
            yield from _unfilled(book, *trades.pop(book))
        kind, more = OTHER, None
        if action == "T":
            trades[book] = number, time, side, False
        elif flags & _NOT_BY_ORDER:
            feed.warn("records of whole price levels name no order, and are passed over")
        elif action == "F":
            taker = trades[book][2] if book in trades else 0
            trades[book] = number, time, taker, True
            if not side or side != taker:
                filled[book, name] = filled.get((book, name), 0) + size
                kind, more = FILL, None if book[0] in _NASDAQ else Veil.PARTLY
        elif action == "C":
            if (rest := filled.pop((book, name), 0) - size) > 0:
                filled[book, name] = rest
            kind, size = REDUCE if rest < 0 else OTHER, -rest
        elif action in ("A", "M"):
            filled.pop((book, name), None)
            if side and price is not None:
                kind = ADD if action == "A" else MODIFY
            else:
                feed.warn("orders with no side or no price are passed over")
        elif action == "R":
            kind = CLEAR
        elif action != "N":
            raise BadInput(
                f"expected A, C, M, R, T, F or N, but found {shown(action)}", f"{feed.unit} {number}", "action"
            )
        yield number, kind, book, time, name, side, size, price, more
    for key, trade in trades.items():
        yield from _unfilled(key, *trade)


def _unfilled(book: Hashable, number: int, time: int, _: int, has_fill: bool) -> Iterator[Message]:
    """A Trade with no Fill is against an order that the feed does not show."""
    if not has_fill:
        yield number, UNSEEN, book, time, 0, 0, 0, None, Unchecked.HIDDEN


class _Table:
    """Prices and times are whole billionths, unless they were asked for as decimals and dates."""

    def __init__(self, header: int, headings: list[str], feed: Feed) -> None:
        self._feed, self._header, self._headings = feed, header, headings
        if absent := [name for name in _NEEDED if name not in self._headings]:
            raise BadInput(f"it has no column {absent[0]!r}, so it is not market-by-order data. {_ASK_FOR_MBO}")
        places = {name: place for place, name in enumerate(self._headings)}
        self._cells = itemgetter(*(places.get(name, -1) for name in (*_NEEDED, *_OPTIONAL)))
        self._books: dict[tuple[str, str], tuple[int, Hashable]] = {}

    def record(self, number: int, row: list[str]) -> Record | None:
        if number <= self._header:
            return None
        if len(row) != len(self._headings):
            raise BadInput(f"it has {len(row)} cells, but the header has {len(self._headings)}")
        time, action, side, price, size, name, publisher, instrument, symbol, flags, rtype = self._cells([*row, ""])
        if action.strip().lower() == "action":
            return None
        if rtype not in ("", "160") and whole_in(rtype, "rtype") != _MBO:
            raise BadInput(f"its rtype is {shown(rtype)}, and not {_MBO}. {_ASK_FOR_MBO}")
        key = publisher, instrument or symbol
        if (book := self._books.get(key)) is None:
            book = self._books[key] = whole_in(publisher or "0", "publisher_id"), key[1].strip()
            self._feed.names[book] = symbol.strip() or instrument.strip()
        terms = _price(price), size_in(size, "size"), whole_in(name, "order_id"), whole_in(flags or "0", "flags")
        return number, book, _time(time), action.strip(), side.strip(), *terms


@lru_cache(2**13)
def _price(cell: str) -> Amount | None:
    """A spreadsheet drops the point of 13.000000000. No order is priced at thirteen billionths."""
    if cell.strip().lower() in ("", "nan", "null"):
        return None
    price = number_in(cell, "price")
    if price == _NO_PRICE:
        return None
    return price if "." not in cell and not -100_000 < price < 100_000 else number_in(cell, "price", UNIT)


def _time(cell: str) -> int:
    if ":" not in cell:
        return int(number_in(cell or "0", "ts_event"))
    if stamp := _STAMP.fullmatch(cell.strip()):
        return _second(stamp[1], stamp[3]) + int((stamp[2] or "").ljust(9, "0"))
    raise BadInput(f"expected nanoseconds or an ISO 8601 time, but found {shown(cell)}", "column 'ts_event'")


@lru_cache(64)
def _second(text: str, zone: str | None) -> int:
    try:
        moment = datetime.fromisoformat(text + (zone or "Z"))
        return int((moment - datetime.fromtimestamp(0, UTC)).total_seconds()) * UNIT
    except (ValueError, OverflowError):
        raise BadInput(f"there is no such time as {shown(text)}", "column 'ts_event'") from None


def _decoded(pieces: Iterator[bytes], feed: Feed) -> Iterator[Record]:
    from databento_dbn import DBNDecoder, DBNError, MBOMsg, Metadata, SymbolMappingMsg

    decoder, number, symbols = DBNDecoder(), 0, None
    try:
        for piece in pieces:
            decoder.write(piece)
            for each in decoder.decode():
                if isinstance(each, Metadata):
                    symbols = _symbols(each)
                    continue
                assert symbols is not None
                book = each.publisher_id, each.instrument_id
                if isinstance(each, MBOMsg):
                    if book not in feed.names:
                        feed.names[book] = symbols.get(str(book[1]), str(book[1]))
                    price = None if each.price == _NO_PRICE else each.price
                    terms = price, each.size, each.order_id, each.flags
                    yield number + 1, book, each.ts_event, str(each.action), str(each.side), *terms
                else:
                    if isinstance(each, SymbolMappingMsg):
                        symbols[str(book[1])] = each.stype_out_symbol
                    yield number + 1, book, 0, "N", "N", None, 0, 0, 0
                number += 1
        if symbols is None or decoder.buffer():
            raise CutOff("the file is cut off in the middle of " + ("this record" if symbols else "its DBN data"))
    except (DBNError, ValueError) as error:
        raise BadInput(f"the DBN data is damaged here or soon after: {error}", f"record {number + 1}") from None
    except BadInput as error:
        raise placed(error, f"record {number + 1}") if symbols is not None else error from None


def _symbols(metadata: Any) -> dict[str, str]:
    """By instrument id. A parent symbol stands for many instruments, and so names none."""
    if metadata.schema is not None and str(metadata.schema) != "mbo":
        raise BadInput(f"its schema is {metadata.schema}. {_ASK_FOR_MBO}")
    named = metadata.mappings.items() if str(metadata.stype_in) != "parent" else ()
    return {str(each["symbol"]): symbol for symbol, intervals in named for each in intervals}
