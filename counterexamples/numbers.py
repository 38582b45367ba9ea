"""The prices, sizes, times and ids in a scenario, known by the names of their fields, and how to change them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from ruleproof.model.events import Event
from ruleproof.model.terms import terms_of

Events = tuple[Event, ...]

PRICES = ("price", "contra_price", "bid", "ask")
SIZES = ("size", "contra_size", "display_size", "min_qty")
TIMES = ("time", "closes_at")
IDS = ("id", "contra_id")


def prices_in(events: Events) -> tuple[str, ...]:
    """The names of the fields that hold prices, with those of a mechanism's own events."""
    return _names(frozenset(map(type, events)))[0]


def sizes_in(events: Events) -> tuple[str, ...]:
    return _names(frozenset(map(type, events)))[1]


@cache
def _names(kinds: frozenset[type[Event]]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    terms = [term for kind in kinds for term in terms_of(kind)]
    prices, sizes = {each.name for each in terms if each.is_price}, {each.name for each in terms if each.is_size}
    return (*PRICES, *sorted(prices.difference(PRICES))), (*SIZES, *sorted(sizes.difference(SIZES)))


def values(events: Events, names: Sequence[str]) -> list[Any]:
    return [value for event in events for name in names if (value := getattr(event, name, None)) is not None]


def mapped(events: Events, names: Sequence[str], new: Mapping[Any, Any]) -> Events:
    def one(event: Event) -> Event:
        changes = {name: new[old] for name, old in vars(event).items() if name in names and old in new}
        return replace(event, **changes) if changes else event

    return tuple(map(one, events))


def changed(events: Events, n: int, **changes: Any) -> Events:
    return (*events[:n], replace(events[n], **changes), *events[n + 1 :])
