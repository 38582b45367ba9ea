"""A feed as events that an engine can play. An order stands in for each taker that the feed does not show."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any

from ruleproof.files.feeds.messages import (
    ADD,
    CLEAR,
    DELETE,
    FILL,
    MODIFY,
    REDUCE,
    REPLACE,
    TAKEN,
    UNIT,
    UNSEEN,
    Amount,
    Feed,
    Id,
    Message,
    Unchecked,
    Veil,
)
from ruleproof.files.feeds.orders import SIDES
from ruleproof.model.events import Cancel, Event, Replace

Numbered = Iterator[tuple[int, Event]]

_DAY = 86_400_000
_FINE = "orders with a price or size that this rulebook cannot hold"
_UNSEEN = "executions against orders that the feed does not show"
_VEILED = "orders that the feed shows only in part"


@dataclass
class _Open:
    side: int
    price: Any
    size: Amount  # with its fills
    is_immediate: bool
    filled: Amount = 0


@dataclass
class _Taker:
    number: int
    book: Hashable
    time: int
    side: int
    size: Amount
    price: Amount


class Player:
    """`order` makes the mechanism's own event. A price is in units of `tick` billionths, and a share is `lot` units."""

    def __init__(self, feed: Feed, order: Callable[..., Event], tick: int, lot: int) -> None:
        self._feed, self._order, self._tick, self._lot = feed, order, tick, lot
        self._open: dict[tuple[Hashable, Id], _Open] = {}
        self._left_out = Counter[str]()
        self._taker: _Taker | None = None
        self._midnight: int | None = None
        self._now = 0

    def events(self) -> Numbered:
        for number, kind, book, time, name, side, shares, price, more in self._feed.messages(lambda _: True):
            size = shares * self._lot
            message = number, kind, book, time, name, side, size if size % 1 else int(size), price, more
            if kind == UNSEEN:
                self._left_out[_UNSEEN] += 1
            elif kind == TAKEN:
                self._count(book, name, size)
            elif kind == FILL:
                yield from self._fill(message)
            elif kind in (ADD, DELETE, REDUCE, REPLACE, MODIFY, CLEAR):
                yield from self._taken()
                yield from ((number, each) for each in self._change(message, self._common(book, time)))
        yield from self._taken()
        for what, count in self._left_out.items():
            self._feed.warn(f"{what} are left out: {count:,}")

    def _common(self, book: Hashable, time: int) -> dict[str, Any]:
        """Times count from the midnight before the first, and never run back."""
        milliseconds = time * 1000 // UNIT
        if self._midnight is None:
            self._midnight = milliseconds - milliseconds % _DAY
        self._now = max(self._now, milliseconds - self._midnight)
        return {"time": self._now, "series": self._feed.name_of(book)}

    def _change(self, message: Message, common: dict[str, Any]) -> Iterator[Event]:
        _, kind, book, _, name, side, size, price, more = message
        for gone in [each for each in self._open if each[0] == book] if kind == CLEAR else ():
            del self._open[gone]
            yield Cancel(id=str(gone[1]), **common)
        old = self._open.pop((book, name), None)
        if old is not None:
            left = old.size - old.filled - size if kind == REDUCE else size
            is_cut = kind == REDUCE or (kind == MODIFY and price in (None, old.price) and more is None)
            if is_cut and left > 0 and isinstance(left, int):
                old.size = old.filled + left
                self._open[book, name] = old
                yield Replace(id=str(name), size=int(old.size), **common)
                return
            yield Cancel(id=str(name), **common)
            side, price = old.side, old.price if price is None else price
        if more in (Veil.HIDDEN, Veil.PARTLY):
            self._left_out[_VEILED] += 1
        elif kind in (ADD, REPLACE, MODIFY) and side and size:
            if not isinstance(size, int) or (price is not None and (price <= 0 or price % self._tick)):
                self._left_out[_FINE] += 1
                return
            name = name if kind == ADD or more is None else more
            self._open[book, name] = _Open(side, price, size, more is Veil.IMMEDIATE)
            yield self._entered(str(name), self._open[book, name], common)

    def _entered(self, name: str, order: _Open, common: dict[str, Any]) -> Event:
        if order.is_immediate and (usual := getattr(self._order, "tif", None)) is not None:
            common = common | {"tif": type(usual)("ioc")}
        price = None if order.price is None else order.price // self._tick
        return self._order(id=name, side=SIDES[order.side], size=order.size, price=price, **common)

    def _fill(self, message: Message) -> Numbered:
        """A taker that is open has traded by itself."""
        number, _, book, time, name, _, size, _, more = message
        order = self._open.get((book, name))
        if order is None or not isinstance(size, int):
            self._left_out[_UNSEEN] += 1
            return
        if more is Unchecked.CROSS:
            yield from self._taken()
            cut = number, REDUCE, book, time, name, 0, size, None, None
            yield from ((number, each) for each in self._change(cut, self._common(book, time)))
            return
        if (book, more) not in self._open:
            if (taker := self._taker) is None or (taker.book, taker.time, taker.side) != (book, time, -order.side):
                yield from self._taken()
                taker = self._taker = _Taker(number, book, time, -order.side, 0, order.price)
            taker.size, taker.price = taker.size + size, order.price
        self._count(book, name, size)

    def _count(self, book: Hashable, name: Id, size: Amount) -> None:
        if (order := self._open.get((book, name))) is not None:
            order.filled += size
            if order.filled >= order.size:
                del self._open[book, name]

    def _taken(self) -> Numbered:
        taker, self._taker = self._taker, None
        if taker is not None and taker.size:
            order = _Open(taker.side, taker.price, taker.size, True)
            yield taker.number, self._entered(f"taker-{taker.number}", order, self._common(taker.book, taker.time))
