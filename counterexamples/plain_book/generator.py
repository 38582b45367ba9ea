"""Events for the plain book. Prices, sizes and members are few, so that orders meet, tie and meet their own."""

from dataclasses import replace
from typing import Any

from hypothesis import strategies as st

from ruleproof.counterexamples.generators.shapes import Generator, Scene, one_in, pick
from ruleproof.model.events import Cancel, Event, Halt, Replace, Resume
from ruleproof.model.orders import Side
from ruleproof.model.plain_book.orders import Order, Tif
from ruleproof.model.plain_book.rules import Rules

_MIDDLE = 100
_SYMBOLS = ("AAA", "BBB")
_RESTING = (*["limit"] * 6, "iceberg", "iceberg", "aon", "post_only", "gtc")
_ARRIVING = (*_RESTING, "market", "market", "ioc", "fok", "fok", "stop", "stop_limit", "mixed")


def _size(draw: st.DrawFn) -> int:
    return pick(draw, 10, 20, 30, 10, 5, 1, 2, 3, 25, 50, 100)


def _order(draw: st.DrawFn, name: str, side: Side, back: int, kinds: tuple[str, ...]) -> Order:
    """An order whose limit is so many ticks behind the middle."""
    price, size = _MIDDLE + (back if side is Side.SELL else -back), _size(draw)
    stop = _MIDDLE + pick(draw, 0, 1, -1, 2, -2)
    terms: dict[str, dict[str, Any]] = {
        "market": {"price": None},
        "iceberg": {"display_size": max(1, pick(draw, size // 2, size // 3, size // 10, size))},
        "aon": {"aon": True},
        "post_only": {"post_only": True},
        "stop": {"price": None, "stop_price": stop},
        "stop_limit": {"stop_price": stop},
        **{tif.value: {"tif": tif} for tif in Tif},
    }
    kind = pick(draw, *kinds)
    given = terms[pick(draw, *terms)] | terms[pick(draw, *terms)] if kind == "mixed" else terms.get(kind, {})
    return replace(Order(id=name, side=side, size=size, price=price, member=pick(draw, "", "m1", "m2", "m1")), **given)


@st.composite
def _sweep(draw: st.DrawFn) -> list[Event]:
    """One side, perhaps stops behind it, and orders against it."""
    side, other = pick(draw, (Side.SELL, Side.BUY), (Side.BUY, Side.SELL))
    count = pick(draw, 3, 4, 2, 5, 6, 8)
    book = [_order(draw, f"resting{n}", side, pick(draw, 0, 0, 0, 1, 1, 2), _RESTING) for n in range(count)]
    stops = [_order(draw, f"stop{n}", other, -2, ("stop", "stop_limit")) for n in range(pick(draw, 0, 0, 0, 1, 2))]
    events: list[Event] = [*book, *stops]
    for n in range(pick(draw, 1, 2, 3)):
        order = _order(draw, f"incoming{n}", other, -pick(draw, 2, 0, 1), _ARRIVING)
        events.append(replace(order, size=pick(draw, order.size, draw(st.integers(1, sum(o.size for o in book) + 1)))))
    return events


@st.composite
def _call(draw: st.DrawFn) -> list[Event]:
    """Perhaps a last price, and then a halt in which the book crosses."""
    last = _MIDDLE + pick(draw, 0, 1, -1, 3)
    before = [Order(id=f"first-{side.value}", side=side, size=1, price=last) for side in Side] * pick(draw, 0, 1)
    kinds = (*_RESTING, *_ARRIVING)
    orders = [
        _order(draw, f"order{n}", pick(draw, *Side), pick(draw, 0, -1, -2, 1), kinds)
        for n in range(pick(draw, 4, 3, 5, 2, 7))
    ]
    return [*before, Halt(), *orders, Resume()]


def allocation(rules: Rules) -> st.SearchStrategy[list[Event]]:
    return st.one_of(_sweep(), _sweep(), _call())


@st.composite
def next_event(draw: st.DrawFn, scene: Scene) -> Event:
    """Anything that can happen next. A run that begins with a symbol has two."""
    events = scene.events
    has_symbols = bool(events[0].series) if events else one_in(draw, 4)
    series = pick(draw, *_SYMBOLS) if has_symbols else ""
    sent = [each for each in events if isinstance(each, Order)]
    if sent and one_in(draw, 3):
        order = pick(draw, *scene.book, *scene.book, *sent)
        series = pick(draw, order.series, order.series, "", series)
        if one_in(draw, 3):
            return Cancel(id="unknown" if one_in(draw, 8) else order.id, series=series)
        size = pick(draw, None, _size(draw), order.size, order.size + 1, max(1, order.size - 1), 1)
        price = pick(draw, None, None, order.price, _MIDDLE, _MIDDLE + 2, _MIDDLE - 2)
        return Replace(id=order.id, size=size, price=price, series=series)
    is_halted = next((isinstance(each, Halt) for each in reversed(events) if isinstance(each, Halt | Resume)), False)
    if one_in(draw, 4 if is_halted else 12):
        return (Halt if is_halted == one_in(draw, 10) else Resume)(series=pick(draw, series, ""))
    order = _order(draw, f"order{len(events)}", pick(draw, *Side), pick(draw, 0, 1, 1, 2, -1, -2), _ARRIVING)
    return replace(order, series=series)


GENERATOR = Generator(allocation, next_event)
