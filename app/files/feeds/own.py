"""A feed in our own layout: any log that `run` reads, with the rows and the decimals that only a feed has."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, make_dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ruleproof.base.errors import BadInput, shown
from ruleproof.files import rows
from ruleproof.files.feeds.messages import (
    ADD,
    BUY,
    DECIMALS,
    DELETE,
    FILL,
    HALT,
    MODIFY,
    OTHER,
    REDUCE,
    RESUME,
    SELL,
    TAKEN,
    UNIT,
    UNSEEN,
    Amount,
    Feed,
    Message,
    Unchecked,
    Veil,
    amount,
)
from ruleproof.files.feeds.orders import order_class
from ruleproof.files.rows import Layout
from ruleproof.files.values import NAME, Notation
from ruleproof.invariants.claims import Mechanism
from ruleproof.model.events import Event, Halt, Resume, Tick
from ruleproof.model.orders import Side

_THOUSANDS = re.compile(r"(?<=[0-9]),(?=[0-9]{3}(?![0-9]))")
_SIZES = ("size", "display_size", "min_qty")
_NO_VEIL = ("id", "side", "size", "price", "time", "series", "member", "tif", "post_only", "short")
_RESTING = ("day", "gtc")
_MOST_PASSING_KEPT = 1024
_MILLISECOND = UNIT // 1000


@dataclass(frozen=True, kw_only=True)
class _Cancel(Event):
    id: str
    size: Amount | None = None


@dataclass(frozen=True, kw_only=True)
class _Replace(Event):
    id: str
    new_id: str | None = None
    size: Amount | None = None
    price: Amount | None = None


@dataclass(frozen=True, kw_only=True)
class _Trade(Event):
    buy: str = ""
    sell: str = ""
    id: str = ""
    size: Amount
    price: Amount | None = None
    is_cross: bool = False


@dataclass
class _Open:
    series: str
    size: Amount  # with its fills
    arrival: int
    filled: Amount = 0


def _fine(scale: int, kind: Any, may_be_zero: bool = False) -> Notation:
    def read(value: object) -> Amount:
        """Digits past the ninth are a spreadsheet's noise."""
        if isinstance(value, bool) or not isinstance(value, str | int | Decimal):
            raise BadInput(f"expected a number, but found {shown(value)}")
        exact = round(Fraction(amount(_THOUSANDS.sub("", str(value).strip().removeprefix("$")))), DECIMALS) * scale
        if exact < 0 or not (exact or may_be_zero):
            raise BadInput(f"must be above 0, but is {shown(value)}")
        return exact.numerator if exact.denominator == 1 else exact

    return Notation(read, kind=kind)


_SIZE, _PRICE = _fine(1, "count"), _fine(UNIT, "price")
_TRADE = {"buy": NAME, "sell": NAME, "id": NAME, "size": _SIZE, "price": _PRICE}
_LAYOUTS = (
    Layout("cancel", _Cancel, {"id": NAME, "size": _fine(1, "count", may_be_zero=True)}),
    Layout("replace", _Replace, {"id": NAME, "new_id": NAME, "size": _SIZE, "price": _PRICE}),
    Layout("trade", _Trade, _TRADE),
    Layout("cross", _Trade, {**_TRADE, "side": rows.NOTATIONS["side"]}, implied={"is_cross": True}),
    Layout("halt", Halt),
    Layout("resume", Resume),
)
_ANYTHING = Notation(lambda value: value, kind="text")


def layouts(mechanism: Mechanism) -> dict[str, Layout]:
    """An order has the fields that the mechanism gives it."""
    fine = {"price": _PRICE} | dict.fromkeys(_SIZES, _SIZE)
    orders = [
        replace(each, own_fields={name: fine.get(name, notation) for name, notation in each.own_fields.items()})
        for each in rows.layouts(mechanism).values()
        if each.event is order_class(mechanism)
    ]
    ignored = [name for name in rows.NOTATIONS if name not in ("time", "series", "member")]
    bystander = make_dataclass("Other", [(name, object, None) for name in ignored], bases=(Tick,), frozen=True)
    other = Layout("other", bystander, dict.fromkeys(ignored, _ANYTHING))
    return {each.name: each for each in (*orders, *_LAYOUTS, other)}


def opened(events: Iterator[tuple[int, Event]], unit: str, warnings: list[str]) -> Feed:
    feed = Feed("feed", unit, warnings=warnings)
    feed.messages = lambda _: _Orders().read(feed.counted(events))
    return feed


class _Orders:
    """The open orders, by id and then by series, for a row need not name its series."""

    def __init__(self) -> None:
        self._open: dict[str, dict[str, _Open]] = {}
        self._passing: deque[tuple[str, _Open]] = deque()  # the latest that never rest, and have no cancel to end them
        self._books = {""}

    def read(self, events: Iterator[tuple[int, Event]]) -> Iterator[Message]:
        for number, event in events:
            time = event.time * _MILLISECOND
            self._books.add(event.series)
            if isinstance(event, _Trade):
                yield from self._trade(number, time, event)
            elif isinstance(event, _Cancel | _Replace):
                yield self._change(number, time, event)
            elif isinstance(event, Halt | Resume):
                for book in [event.series] if event.series else sorted(self._books):
                    yield number, HALT if isinstance(event, Halt) else RESUME, book, time, "", 0, 0, None, None
            elif isinstance(event, Tick):
                yield number, OTHER, event.series, time, "", 0, 0, None, None
            else:
                yield from self._order(number, time, event)

    def _order(self, number: int, time: int, event: Any) -> Iterator[Message]:
        if len(self._passing) > _MOST_PASSING_KEPT:
            name, old = self._passing.popleft()
            if self._find(name, old.series) is old:
                self._forget(name, old)
                yield number, DELETE, old.series, time, name, 0, 0, None, None
        order = self._open.setdefault(event.id, {})[event.series] = _Open(event.series, event.size, number)
        veil = None
        if event.price is None or (hasattr(event, "tif") and event.tif.value not in _RESTING):
            veil = Veil.IMMEDIATE
            self._passing.append((event.id, order))
        elif not getattr(event, "displayed", True):
            veil = Veil.HIDDEN
        elif any(name not in _NO_VEIL and value != getattr(type(event), name) for name, value in vars(event).items()):
            veil = Veil.PARTLY
        side = BUY if event.side is Side.BUY else SELL
        yield number, ADD, event.series, time, event.id, side, event.size, event.price, veil

    def _change(self, number: int, time: int, event: _Cancel | _Replace) -> Message:
        order = self._find(event.id, event.series)
        book = event.series if order is None else order.series
        if isinstance(event, _Cancel):
            if order is not None and event.size and event.size < order.size - order.filled:
                order.size -= event.size
                return number, REDUCE, book, time, event.id, 0, event.size, None, None
        elif order is not None and (size := order.size if event.size is None else event.size) > order.filled:
            self._forget(event.id, order)
            self._open.setdefault(event.new_id or event.id, {})[book] = order
            order.size, order.arrival = size, order.arrival if event.price is None else number
            return number, MODIFY, book, time, event.id, 0, size - order.filled, event.price, event.new_id
        if order is not None:
            self._forget(event.id, order)
        return number, DELETE, book, time, event.id, 0, 0, None, None

    def _trade(self, number: int, time: int, row: _Trade) -> Iterator[Message]:
        """Of two open orders the earlier rests. An `id` stands for the one order of a row that names no other."""
        named = [(name, side) for name, side in ((row.buy, BUY), (row.sell, SELL)) if name] or [(row.id, 0)]
        found = {name: order for name, _ in named if (order := self._find(name, row.series)) is not None}
        named.sort(key=lambda each: (each[0] not in found, found[each[0]].arrival if each[0] in found else 0))
        (maker, side), taker = named[0], named[1][0] if named[1:] else None
        book = found[maker].series if maker in found else row.series
        if maker:
            yield number, FILL, book, time, maker, side, row.size, row.price, Unchecked.CROSS if row.is_cross else taker
        else:
            yield number, UNSEEN, book, time, "", 0, 0, None, Unchecked.CROSS if row.is_cross else Unchecked.HIDDEN
        for name, order in found.items():
            order.filled += row.size
            if order.filled >= order.size:
                self._forget(name, order)
        if taker in found:
            yield number, TAKEN, book, time, taker, 0, row.size, None, None

    def _find(self, name: str, series: str) -> _Open | None:
        homes = self._open.get(name, {})
        return homes.get(series) if series else next(reversed(homes.values()), None)

    def _forget(self, name: str, order: _Open) -> None:
        del self._open[name][order.series]
        if not self._open[name]:
            del self._open[name]
