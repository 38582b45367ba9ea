"""Boundary values: the two scenarios, one unit apart in one number, between which the rule changes its course."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from ruleproof.counterexamples.numbers import TIMES, Events, prices_in, sizes_in
from ruleproof.counterexamples.tracing import Tracer

_LONGER_THAN_ANY_TIMER = 5000


def boundaries(tracer: Tracer, events: Events) -> Iterator[Events]:
    """Move each price, size and time up and down. Yield the last scenario that keeps its course, and the next."""
    course = tracer.trace(events)
    for names in (prices_in(events), sizes_in(events), TIMES):
        numbers = [
            (place, name, value)
            for place, event in enumerate(events)
            for name in names
            if (value := getattr(event, name, None)) is not None
        ]
        values = [value for _, _, value in numbers]
        for place, name, value in numbers:
            if name == "time" and place != len(events) - 1:
                continue
            moved = partial(_moved, events, place, name)
            for far in _extremes(names, values):
                yield from _edge(moved, lambda other: tracer.trace(other) == course, value, far)


def _extremes(names: tuple[str, ...], values: list[int]) -> tuple[int, int]:
    """Values beyond all the others of their unit. A price goes below a cent only where another is there."""
    if "size" in names:
        return 1, sum(values) + 1
    if names is TIMES:
        return min(values), max(values) + _LONGER_THAN_ANY_TIMER
    return (max(1, min(values) - 2) if min(values) > 0 else min(values) - 2), max(values) + 2


def _moved(events: Events, place: int, name: str, value: int) -> Events:
    """The two orders of a pair keep the same size."""
    event = events[place]
    changes: dict[str, Any] = {name: value}
    if name == "size" and getattr(event, "contra_size", None) == getattr(event, name):
        changes["contra_size"] = value
    return (*events[:place], replace(event, **changes), *events[place + 1 :])


def _edge(moved: Callable[[int], Events], is_alike: Callable[[Events], bool], near: int, far: int) -> list[Events]:
    if near == far or is_alike(moved(far)):
        return []
    while abs(far - near) > 1:
        middle = (near + far) // 2
        near, far = (middle, far) if is_alike(moved(middle)) else (near, middle)
    return [moved(near), moved(far)]
