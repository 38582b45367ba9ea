"""Events for Rule 1081. Prices stay within cents of each other, because the rule's hard cases are ties."""

from dataclasses import replace
from typing import Any

from hypothesis import strategies as st

from ruleproof.counterexamples.generators.shapes import Generator, Scene, one_in, pick
from ruleproof.model.events import (
    Away,
    Cancel,
    Enter,
    Event,
    Halt,
    Market,
    OrderType,
    Replace,
    Resume,
    Solicit,
    TimeInForce,
)
from ruleproof.model.orders import Capacity, Kind, Side
from ruleproof.model.solicitation.rules import Rules

MAKERS = (Capacity.MARKET_MAKER, Capacity.SPECIALIST)
ALL_OR_NONE_SENDERS = (Capacity.CUSTOMER, Capacity.PROFESSIONAL)
SENDERS = (*Capacity, Capacity.CUSTOMER, Capacity.MARKET_MAKER)
SOLICITED = (Capacity.BROKER_DEALER, Capacity.FIRM, Capacity.PROFESSIONAL, Capacity.AWAY_MARKET_MAKER)


def _other(side: Side) -> Side:
    return Side.SELL if side is Side.BUY else Side.BUY


def _past(price: int, side: Side, cents: int) -> int:
    """A price on `side` that is more aggressive by so many cents."""
    return price + cents if side is Side.BUY else price - cents


def _size(draw: st.DrawFn, whole: int) -> int:
    """Fractions that add up to the whole exactly, sizes that miss by one, and ones that round badly."""
    sizes = (whole, whole // 2, whole // 5, whole * 2 // 5, whole * 3 // 5, whole * 4 // 5, whole - 1, 1, 2)
    size = pick(draw, *sizes, None, None, None)
    return max(1, draw(st.integers(1, whole + 1)) if size is None else size)


def _interest(draw: st.DrawFn, name: str, side: Side, price: int, whole: int, *, responds: bool) -> Enter:
    """An order, quote or Response that its sender may send."""
    capacity = pick(draw, *SENDERS)
    entry = Enter(id=name, side=side, size=_size(draw, whole), price=price, capacity=capacity)
    form = pick(draw, "order", "special", *(["response"] * 2 * responds))
    if form == "response":
        return replace(entry, kind=Kind.RESPONSE)
    if form == "special" and capacity in MAKERS:
        return replace(entry, kind=Kind.QUOTE)
    if form == "special" and capacity in ALL_OR_NONE_SENDERS:
        return replace(entry, aon=True, tif=pick(draw, TimeInForce.DAY, TimeInForce.DAY, TimeInForce.IOC))
    return entry


def _pool(draw: st.DrawFn, side: Side, price: int, whole: int) -> list[Enter]:
    """Responses that share pro rata, often with equal claims to what rounding leaves over."""
    capacity = pick(draw, Capacity.FIRM, Capacity.MARKET_MAKER)
    sizes = [max(1, whole // pick(draw, 1, 2, 3, 3)) for _ in range(pick(draw, 3, 4, 5))]
    return [
        Enter(kind=Kind.RESPONSE, id=f"pooled{n}", side=side, size=size, price=price, capacity=capacity)
        for n, size in enumerate(sizes)
    ]


def _pair(draw: st.DrawFn, names: tuple[str, str], side: Side, size: int, stop_price: int) -> Solicit:
    return Solicit(
        id=names[0],
        side=side,
        size=size,
        price=_past(stop_price, side, pick(draw, 0, 0, 2)),
        capacity=pick(draw, Capacity.CUSTOMER, Capacity.CUSTOMER, Capacity.FIRM),
        contra_id=names[1],
        contra_size=size,
        contra_price=stop_price,
        contra_capacity=pick(draw, *SOLICITED),
    )


def _away(draw: st.DrawFn, centre: int) -> Away:
    bid, ask = (pick(draw, None, *range(centre - 4, centre + 5)) for _ in range(2))
    return Away(bid=bid, ask=ask)


@st.composite
def single_auction(draw: st.DrawFn, rules: Rules) -> list[Event]:
    """A book, a pair, and what arrives before its auction ends. Or a pair at the edge of being eligible."""
    side = pick(draw, *Side)
    contra = _other(side)
    stop_price = pick(draw, 100, 100, 7, 2503)
    size = rules.minimum_size + pick(draw, 0, 0, 1, 277, rules.minimum_size)
    events: list[Event] = []
    for n in range(pick(draw, 0, 0, 1, 2)):
        resting = pick(draw, side, side, contra)
        price = _past(stop_price, resting, -draw(st.integers(1, 5)))
        events.append(_interest(draw, f"resting{n}", resting, price, size, responds=False))
    pair = _pair(draw, ("agency", "solicited"), side, size, stop_price)
    if one_in(draw, 4):
        return [*events, *_put_to_the_test(draw, pair, rules)]
    events.append(pair)
    if one_in(draw, 4):
        events += _pool(draw, contra, _past(stop_price, contra, pick(draw, 1, 3)), size)
    crowded = pick(draw, 1, 2, 3)  # how far from the stop price most of the interest gathers
    for n in range(pick(draw, *range(8))):
        if one_in(draw, 7):
            arriving, price = side, _past(stop_price, side, draw(st.integers(-4, 1)))
        else:
            arriving, price = contra, _past(stop_price, contra, pick(draw, *[crowded] * 7, -1, 0, 1, 2, 4))
        events.append(_interest(draw, f"arrival{n}", arriving, price, size, responds=True))
    if (entries := [event for event in events if isinstance(event, Enter)]) and one_in(draw, 3):
        name = pick(draw, *entries, *[entry for entry in entries if entry.tif is TimeInForce.IOC] * 4).id
        events.append(Cancel(id=name) if one_in(draw, 3) else Replace(id=name, size=_size(draw, size)))
    for n, late in enumerate(
        draw(st.lists(st.sampled_from(["away", "away", "same side", "same side", "halt"]), max_size=2))
    ):
        if late == "same side":
            price = _past(stop_price, side, draw(st.integers(-4, 1)))
            events.append(_interest(draw, f"late{n}", side, price, size, responds=False))
        else:
            events.append(_away(draw, stop_price) if late == "away" else Halt())
    return events


def _any_entry(draw: st.DrawFn, name: str, whole: int, *, responds: bool) -> Enter:
    side = pick(draw, *Side)
    entry = _interest(draw, name, side, _past(100, side, pick(draw, -1, -1, -2, 0, 1, 1, 2)), whole, responds=responds)
    if not one_in(draw, 3):
        return entry
    oddities: list[dict[str, Any]] = [
        {"price": None},
        {"aon": True},
        {"size": whole + 1},
        {"kind": Kind.RESPONSE},
        {"kind": Kind.QUOTE, "aon": False, "tif": TimeInForce.DAY},
        {"kind": Kind.ORDER, "tif": TimeInForce.IOC},
        {"kind": Kind.ORDER, "tif": pick(draw, *TimeInForce)},
    ]
    return replace(entry, **pick(draw, *oddities))


def _any_pair(draw: st.DrawFn, number: int, rules: Rules) -> Solicit:
    """A pair that is eligible on its face, or misses by one term."""
    side = pick(draw, *Side)
    size = pick(draw, rules.minimum_size, rules.minimum_size, rules.minimum_size + 1, rules.minimum_mini_size)
    stop_price = pick(draw, 100, 100, 99, 101)
    pair = _pair(draw, (f"agency{number}", f"solicited{number}"), side, size, stop_price)
    return _varied(draw, pair) if one_in(draw, 2) else pair


def _put_to_the_test(draw: st.DrawFn, pair: Solicit, rules: Rules) -> list[Event]:
    if one_in(draw, 2):
        return [_varied(draw, pair)]
    assert pair.contra_price is not None
    side, capacity = pick(draw, *Side), pick(draw, *ALL_OR_NONE_SENDERS)
    size, price = pair.size + pick(draw, -1, 0, 1), pair.contra_price + pick(draw, -1, 0, 1)
    resting = Enter(id="in-the-way", side=side, size=max(1, size), price=price, capacity=capacity, aon=one_in(draw, 2))
    obstacle = pick(
        draw, resting, resting, Market(increment=5), _any_market(draw, 0, rules), _away(draw, pair.contra_price)
    )
    return [obstacle, pick(draw, pair, replace(pair, capacity=Capacity.CUSTOMER, contra_capacity=Capacity.CUSTOMER))]


def _varied(draw: st.DrawFn, pair: Solicit) -> Solicit:
    assert pair.contra_price is not None
    side, size, stop_price = pair.side, pair.size, pair.contra_price
    order = pick(draw, "", "contra_")
    terms: list[dict[str, Any]] = [
        {"size": max(1, size - 1), "contra_size": max(1, size - 1)},
        {f"{order}size": size + 1},
        {f"{order}aon": False},
        {f"{order}price": None},
        {f"{order}tif": pick(draw, *TimeInForce)},
        {f"{order}order_type": pick(draw, *OrderType)},
        {f"{order}capacity": pick(draw, *Capacity)},
        {"price": _past(stop_price, side, -1)},
        {"notice": False},
        {"contra_capacity": pick(draw, Capacity.CUSTOMER, *MAKERS)},
        {"capacity": Capacity.CUSTOMER, "contra_capacity": Capacity.CUSTOMER},
    ]
    return replace(pair, **pick(draw, *terms))


def _any_market(draw: st.DrawFn, now: int, rules: Rules) -> Market:
    changes: list[dict[str, Any]] = [
        {"open": one_in(draw, 2)},
        {"closes_at": now + pick(draw, 0, 1, rules.closing_ms, rules.closing_ms + 1, 100 * rules.closing_ms)},
        {"increment": pick(draw, 5, 1)},
        {"mini": not one_in(draw, 3)},
        {"other_auction": one_in(draw, 2)},
    ]
    return Market(**pick(draw, *changes))


@st.composite
def next_event(draw: st.DrawFn, scene: Scene) -> Event:
    """Anything that can happen next, whether or not the rule accepts it."""
    rules: Rules = scene.rules
    number = len(scene.events)
    pairs = [event for event in scene.events if isinstance(event, Solicit)]
    now = scene.events[-1].time if scene.events else 0
    ends_at = pairs[-1].time + rules.auction_ms if pairs else now
    now = max(now, pick(draw, *[now] * 12, now + 1, now + rules.auction_ms // 5, ends_at - 1, ends_at))
    running = now < ends_at
    halted = next((isinstance(e, Halt) for e in reversed(scene.events) if isinstance(e, Halt | Resume)), False)
    whole = pairs[-1].size if pairs else rules.minimum_size
    moves = ["enter"] * 12 + ["solicit"] * (1 if running else 5) + ["replace"] * 3 + ["cancel", "away", "market"]
    move = pick(draw, *moves, *(["resume"] * 8 if halted else ["halt"]))
    event: Event
    if move == "enter":
        event = _any_entry(draw, f"order{number}", whole, responds=running)
    elif move == "solicit":
        event = _any_pair(draw, number, rules)
    elif move in ("cancel", "replace"):
        named = [name for each in scene.events for field, name in vars(each).items() if field in ("id", "contra_id")]
        name = pick(draw, "unknown", *named, *[order.id for order in scene.book] * 2)
        filled = [order.filled + more for order in scene.book if order.id == name and order.filled for more in (0, 1)]
        size, price = pick(draw, None, _size(draw, whole), *filled), pick(draw, None, 98, 99, 100, 101, 102)
        event = (
            Cancel(id=name) if move == "cancel" else Replace(id=name, size=size, price=price or (None if size else 100))
        )
    elif move == "away":
        event = _away(draw, 100)
    elif move == "market":
        event = _any_market(draw, now, rules)
    else:
        event = Halt() if move == "halt" else Resume()
    return replace(event, time=now)


GENERATOR = Generator(single_auction, next_event)
