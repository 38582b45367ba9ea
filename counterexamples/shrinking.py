"""Making a witness as short and as plain as it can be. Every candidate is replayed on the engine.

Fields are known by their names, so a new kind of event needs nothing here. Only legs have edits of their own.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import MISSING, fields
from functools import cache
from itertools import takewhile
from typing import Any

from ruleproof.counterexamples.numbers import (
    IDS,
    PRICES,
    SIZES,
    TIMES,
    Events,
    changed,
    mapped,
    prices_in,
    sizes_in,
    values,
)
from ruleproof.counterexamples.replay import replay
from ruleproof.invariants.claims import Expected, Invariant, Rulebook
from ruleproof.model.events import Away, Enter, Event, Leg, Solicit
from ruleproof.model.orders import Capacity, Side

Edit = Callable[[Events], Iterator[Events]]

__all__ = ["IDS", "PRICES", "SIZES", "Events", "confirmed", "repriced", "shrink", "shrunk_while", "thinned"]

DOLLAR = 100
NICKEL = 5
MOST_TRIES = 100
LARGE = 10_000
LONG, MOST_EVENTS_PLAYED = 25, 30_000  # events in a long scenario, and in all the long ones that are tried


def confirmed(rulebook: Rulebook, invariant: Invariant, events: Sequence[Event]) -> tuple[Events, str] | None:
    """The shrunk events and how they break the invariant, or None if the events given do not break it."""
    if replay(rulebook, invariant, events) is None:
        return None
    shrunk = shrink(rulebook, invariant, events)
    dressed = [_with_a_market(shrunk)] if invariant.expected is Expected.FAILS else []
    for candidate in [*dressed, shrunk]:
        if (complaint := replay(rulebook, invariant, candidate)) is not None:
            return candidate, complaint
    return None


def _with_a_market(events: Events) -> Events:
    """A finding is for a reader, who expects a simple auction to start within an NBBO. It lies clear of every order."""
    if not any(isinstance(event, Solicit) for event in events) or any(isinstance(each, Away | Leg) for each in events):
        return events
    prices = values(events, PRICES)
    bid, ask = (min(prices) - 1) // NICKEL * NICKEL, (max(prices) // NICKEL + 1) * NICKEL
    return (Away(bid=bid, ask=ask), *events) if bid > 0 else events


def shrink(rulebook: Rulebook, invariant: Invariant, events: Sequence[Event]) -> Events:
    """Events that still break the invariant, and no longer do if any one of them is removed."""

    @cache
    def breaks(candidate: Events) -> bool:
        return replay(rulebook, invariant, candidate) is not None

    if not breaks(tuple(events)):
        raise ValueError(f"the events do not break {invariant.name}")
    return shrunk_while(breaks, events)


def shrunk_while(
    breaks: Callable[[Events], bool], events: Sequence[Event], has_time: Callable[[], bool] | None = None
) -> Events:
    """The shortest and plainest events that can be reached by edits, each of which keeps `breaks` true.

    Where only a large book will do, the edits stop after a fixed amount of work, or else when `has_time` says so.
    """
    best, spent = tuple(events), 0

    def is_affordable(candidate: Events) -> bool:
        nonlocal spent
        if has_time is not None:
            return has_time()
        spent += len(candidate) * (len(candidate) > LONG)
        return spent <= MOST_EVENTS_PLAYED or len(candidate) <= LONG

    edits: list[Edit] = [
        _fewer,
        _fewer_legs,
        _plainer_terms,
        _earlier,
        _smaller,
        _shifted,
        _leg_shifted,
        _closer_prices,
        _rounder_sizes,
        _merged,
    ]
    settled = None
    while best != settled:  # This ends, because every edit moves down an order that has a bottom.
        settled = best
        for edit in edits:
            while (better := next(filter(breaks, takewhile(is_affordable, edit(best))), None)) is not None:
                best = better
    for leg in _legs(best):
        best = next(filter(breaks, _narrower(best, leg)), best)
    named = _renamed(best)
    return named if breaks(named) else best


def thinned(kept: Callable[[Events], Events | None], events: Events, has_time: Callable[[], bool]) -> Events:
    """One pass that drops ever shorter runs of events, so that a long scenario is played few times.

    `kept` gives the start of a candidate that still shows the fault, or None.
    """
    run = len(events)
    while run > 1:
        run, start = (min(run, len(events)) + 1) // 2, 0
        while start < len(events) and has_time():
            if (shorter := kept(events[:start] + events[start + run :])) is None:
                start += run
            else:
                events = shorter
    return events


def _fewer(events: Events) -> Iterator[Events]:
    run = len(events)
    while run > 0:
        for start in reversed(range(0, len(events), run)):
            yield events[:start] + events[start + run :]
        run //= 2


def _fewer_legs(events: Events) -> Iterator[Events]:
    """A leg goes with all its events, and the net prices lose what it added to them."""
    for leg in _legs(events):
        for price in dict.fromkeys(_leg_prices(events, leg)):
            yield tuple(event for event in repriced(events, leg, -price) if event.series != leg.series)


def _merged(events: Events) -> Iterator[Events]:
    """One order takes over the size of another, which was needed only to make up the quantity."""
    sizes = {n: size for n, event in enumerate(events) if (size := getattr(event, "size", None)) is not None}
    for gone, extra in sizes.items():
        for kept, size in sizes.items():
            if kept != gone:
                grown = changed(events, kept, size=size + extra)
                yield grown[:gone] + grown[gone + 1 :]


def _plainer_terms(events: Events) -> Iterator[Events]:
    for n, event in enumerate(events):
        for field in fields(event):
            value = getattr(event, field.name)
            if isinstance(value, Capacity):
                usual = _usual_capacities(event, field.name)
                plainer: Sequence[Any] = usual[: usual.index(value)] if value in usual else usual
            else:
                # Without its price an order would be a market order, which is no plainer.
                keep = field.default is MISSING or field.name in ("time", "price", "contra_price")
                plainer = [] if keep or value == field.default else [field.default]
            yield from (changed(events, n, **{field.name: each}) for each in plainer)


def _usual_capacities(event: Event, name: str) -> list[Capacity]:
    """An order stays a customer's or a market maker's only where that matters."""
    if name == "contra_capacity":
        return [Capacity.BROKER_DEALER]
    if hasattr(event, "contra_id"):
        return [Capacity.CUSTOMER]
    return [Capacity.FIRM, Capacity.MARKET_MAKER, *([Capacity.CUSTOMER] if getattr(event, "aon", False) else [])]


def _earlier(events: Events) -> Iterator[Events]:
    times = values(events, TIMES)
    if times and min(times) > 0:
        yield mapped(events, TIMES, {time: time - min(times) for time in times})
    yield from _moved(events, TIMES, lambda time: [0, *times, time // 100 * 100, time // 2], lambda time: time)


def _shifted(events: Events) -> Iterator[Events]:
    """All prices move together, to around a dollar."""
    prices = values(events, prices_in(events))
    distance = sum(abs(price - DOLLAR) for price in prices)
    for anchor in dict.fromkeys(prices):
        if min(prices) - anchor + DOLLAR > 0 and sum(abs(price - anchor) for price in prices) < distance:
            yield mapped(events, prices_in(events), {price: price - anchor + DOLLAR for price in prices})


def _leg_shifted(events: Events) -> Iterator[Events]:
    """One leg's prices move together and the net prices follow, if that brings them all nearer a dollar."""

    def distance(candidate: Events) -> int:
        return sum(abs(price - DOLLAR) for price in values(candidate, PRICES))

    for leg in _legs(events):
        prices = _leg_prices(events, leg)
        for anchor in dict.fromkeys(prices):
            moved = repriced(events, leg, DOLLAR - anchor)
            if min(prices) - anchor + DOLLAR > 0 and distance(moved) < distance(events):
                yield moved


def _narrower(events: Events, leg: Leg) -> Iterator[Events]:
    """A leg's first bid and offer come in to a dime or two apart, and its later prices lie between them."""
    entries = [(n, each) for n, each in enumerate(events) if isinstance(each, Enter) and each.series == leg.series]
    first = {each.side: (n, each.price) for n, each in reversed(entries) if each.price is not None}
    if len(first) < 2:
        return
    (buyer, bid), (seller, ask) = first[Side.BUY], first[Side.SELL]
    for width in (2 * NICKEL, 4 * NICKEL):
        for low in range(-(-bid // NICKEL) * NICKEL, ask - width + 1, NICKEL)[:MOST_TRIES]:
            inside = {old: min(max(old, low + 1), low + width - 1) for old in _leg_prices(events, leg)}
            moved = tuple(mapped((each,), PRICES, inside)[0] if each.series == leg.series else each for each in events)
            yield changed(changed(moved, buyer, price=low), seller, price=low + width)


def _legs(events: Events) -> list[Leg]:
    return [event for event in events if isinstance(event, Leg)]


def _leg_prices(events: Events, leg: Leg) -> list[int]:
    return values(tuple(event for event in events if event.series == leg.series), PRICES)


def repriced(events: Events, leg: Leg, cents: int) -> Events:
    change = {leg.series: cents, "": leg.ratio * (cents if leg.side is Side.BUY else -cents)}
    return tuple(
        mapped((event,), PRICES, {old: old + change.get(event.series, 0) for old in values((event,), PRICES)})[0]
        for event in events
    )


def _closer_prices(events: Events) -> Iterator[Events]:
    def nearer(price: int) -> list[int]:
        return [*range(DOLLAR - 4, DOLLAR + 5), (price + DOLLAR) // 2]

    return _moved(events, prices_in(events), nearer, lambda price: abs(price - DOLLAR))


def _smaller(events: Events) -> Iterator[Events]:
    """Very large sizes come down together, so that those which were equal or in order stay so."""
    names = sizes_in(events)
    sizes = values(events, names)
    for divisor in (2**32, 2**16, 2**8, 2**4, 2):
        if max(sizes, default=0) // divisor >= LARGE:
            yield mapped(events, names, {size: -(-size // divisor) for size in sizes})


def _rounder_sizes(events: Events) -> Iterator[Events]:
    def rounder(size: int) -> list[int]:
        near = [size // unit * unit + up for unit in (10, 100) for up in (0, unit)]
        return [each for each in (1, 2, 3, 10, 50, 100, 200, 300, 400, 500, 1000, size // 2, *near) if each > 0]

    return _moved(events, sizes_in(events), rounder, lambda size: (size % 100 != 0, size % 10 != 0, size))


def _moved(
    events: Events, names: Sequence[str], options: Callable[[int], list[int]], rank: Callable[[int], Any]
) -> Iterator[Events]:
    """Give a number a value of lower rank: everywhere that it occurs, or else in one event."""
    for old in dict.fromkeys(values(events, names)):
        holders = [n for n, event in enumerate(events) if old in values((event,), names)]
        for new in sorted({each for each in options(old) if rank(each) < rank(old)}, key=rank):
            yield mapped(events, names, {old: new})
            for n in holders:
                yield events[:n] + mapped(events[n : n + 1], names, {old: new}) + events[n + 1 :]
    for n, event in enumerate(events):
        held = [name for name in names if getattr(event, name, None) is not None]
        for name in held if len(held) > 1 else ():
            old = getattr(event, name)
            for new in sorted({each for each in options(old) if rank(each) < rank(old)}, key=rank):
                yield changed(events, n, **{name: new})


def _renamed(events: Events) -> Events:
    """Name each order for its role or its sender, with a number if several would share the name."""
    roles: dict[str, str] = {}
    for event in events:
        terms = vars(event)
        leg = f"{event.series}-" if event.series else ""
        if "contra_id" in terms:
            roles.setdefault(terms["id"], f"{leg}agency")
            roles.setdefault(terms["contra_id"], f"{leg}solicited")
        elif "id" in terms:
            roles.setdefault(terms["id"], leg + (terms["capacity"].value if terms.get("capacity") else "order"))
    sharing, seen = Counter(roles.values()), Counter[str]()
    names = {}
    for old, role in roles.items():
        seen[role] += 1
        names[old] = role.replace("_", "-") + (f"-{seen[role]}" if sharing[role] > 1 else "")
    return mapped(events, IDS, names)
