"""A generator for a mechanism that gives none. Prices and sizes are few, so that orders meet and tie."""

from collections.abc import Sequence
from dataclasses import MISSING
from enum import Enum
from typing import Any

from hypothesis import strategies as st

from ruleproof.counterexamples.generators.shapes import Generator, Scene, one_in, pick
from ruleproof.model.events import Event
from ruleproof.model.terms import Term, is_order, terms_of

_MOST_EVENTS = 8


def derived(kinds: Sequence[type[Event]]) -> Generator:
    likely = [kind for kind in kinds for _ in range(4 if is_order(kind) else 1)]
    terms = {kind: terms_of(kind) for kind in kinds}

    def event(draw: st.DrawFn, before: Sequence[Event]) -> Event:
        kind = pick(draw, *likely)
        values: dict[str, Any] = {
            term.name: _value(draw, term, len(before) + 1, is_order(kind))
            for term in terms[kind]
            if term.default is MISSING or one_in(draw, 3) != (term.name == "price")
        }
        return kind(time=(before[-1].time if before else 0) + pick(draw, 0, 0, 1, 1000), **values)

    @st.composite
    def scenario(draw: st.DrawFn, rules: Any) -> list[Event]:
        events: list[Event] = []
        for _ in range(draw(st.integers(1, _MOST_EVENTS))):
            events.append(event(draw, events))
        return events

    @st.composite
    def next_event(draw: st.DrawFn, scene: Scene) -> Event:
        return event(draw, scene.events)

    return Generator(scenario, next_event)


def _value(draw: st.DrawFn, term: Term, number: int, is_new: bool) -> object:
    """An order's id is its place in the scenario, so that it is free and a later event can name it."""
    if term.name == "id":
        return f"o{number if is_new else draw(st.integers(1, number))}"
    if issubclass(term.type, Enum):
        return pick(draw, *term.type)
    if term.type is int:
        return pick(draw, 100, 99, 101, 98, 102) if term.is_price else pick(draw, 1, 2, 3, 5, 10, 100, 200)
    return pick(draw, False, True) if term.type is bool else pick(draw, "A", "B")
