"""LOBSTER's message files: time, type, order id, size, price and direction, for one stock, with no header.

The time is in seconds after midnight, the price in ten-thousandths, and the direction is that of the resting order.
"""

import re
from collections.abc import Iterator

from ruleproof.base.errors import BadInput, shown
from ruleproof.files.feeds.messages import (
    ADD,
    BUY,
    DELETE,
    FILL,
    HALT,
    REDUCE,
    RESUME,
    SELL,
    UNIT,
    UNSEEN,
    Feed,
    Message,
    Unchecked,
)
from ruleproof.files.feeds.rows import each_row, first_rows, number_in, size_in, whole_in

_TICK = UNIT // 10_000
_KINDS = {1: ADD, 2: REDUCE, 3: DELETE, 4: FILL}
_UNSEEN = {5: Unchecked.HIDDEN, 6: Unchecked.CROSS}
_STATES = {-1: HALT, 0: HALT, 1: RESUME}  # in the price of type 7. At 0 quoting has resumed, and trading has not.
_ROW = re.compile(r"\d{1,5}(\.\d*)?,[1-7],-?\d+,\d+(\.\d*)?,-?\d+(\.\d*)?,-?1(,[^,]*)?")  # A seventh names the member.
_ORDER_BOOK = re.compile(r"\d{4,},\d+,-?\d{4,},\d+(,\d{4,},\d+,-?\d{4,},\d+)*")
_HEADER = re.compile(r"(time|sec)[^,]*,[^,]*type,[^,]*(id|ref)[^,]*,[^,]+,price,(trade.?)?dir[a-z]*(,[^,]*)?", re.I)


def recognises(head: str) -> bool:
    rows = [",".join(row) for row in first_rows(head)]
    if rows and _ORDER_BOOK.fullmatch(rows[0]):
        raise BadInput("this looks like LOBSTER's order book file, which names no order. Give its message file.")
    return any(map(_ROW.fullmatch, rows))


def opened(head: str, text: Iterator[str]) -> Feed:
    feed = Feed("lobster", "row", is_numbered=True, is_shallow=True)
    feed.messages = lambda _: feed.counted(each_row(head, text, _message))
    return feed


def _message(number: int, row: list[str]) -> Message | None:
    if not row[0][:1].isdigit() and _HEADER.fullmatch(",".join(cell.strip() for cell in row)):
        return None
    if not 6 <= len(row) <= 7:
        raise BadInput(f"a LOBSTER message has 6 cells, but this has {len(row)}")
    time, kind, price = _time(row[0]), whole_in(row[1], "type"), number_in(row[4], "price")
    if kind in _KINDS:
        side = whole_in(row[5], "direction")
        if side not in (BUY, SELL):
            raise BadInput(f"expected 1 or -1, but found {shown(row[5])}", "column 'direction'")
        name, size = whole_in(row[2], "order id"), size_in(row[3], "size")
        return number, _KINDS[kind], "", time, name, side, size, price * _TICK, None
    if kind in _UNSEEN:
        return number, UNSEEN, "", time, 0, 0, 0, None, _UNSEEN[kind]
    if kind != 7:
        raise BadInput(f"expected 1 to 7, but found {shown(row[1])}", "column 'type'")
    if not isinstance(price, int) or price not in _STATES:
        raise BadInput(f"a halt has -1, 0 or 1 here, but this has {shown(row[4])}", "column 'price'")
    return number, _STATES[price], "", time, 0, 0, 0, None, None


def _time(cell: str) -> int:
    whole, _, part = cell.partition(".")
    if len(whole) <= 6 and len(part) <= 9 and (digits := whole + part.ljust(9, "0")).isascii() and digits.isdigit():
        return int(digits)
    return round(number_in(cell, "time", UNIT))
