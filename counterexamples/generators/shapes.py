"""What the search needs from a mechanism, and two ways to draw that every mechanism's strategies use."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from hypothesis import strategies as st

from ruleproof.model.events import Event

Value = TypeVar("Value")


@dataclass(frozen=True)
class Scene:
    """A session part of the way through its events."""

    rules: Any
    events: Sequence[Event]
    book: Sequence[Any]  # as the mechanism's session lists it


@dataclass(frozen=True)
class Generator:
    """Both strategies give only what a scenario file can hold: positive sizes, free ids, time running forward."""

    auction: Callable[[Any], st.SearchStrategy[list[Event]]]  # from settings: a scenario built around one allocation
    next_event: Callable[[Scene], st.SearchStrategy[Event]]


def pick(draw: st.DrawFn, *options: Value) -> Value:
    """One of the options. Repeat one to make it likelier."""
    return options[draw(st.integers(0, len(options) - 1))]


def one_in(draw: st.DrawFn, chances: int) -> bool:
    return draw(st.integers(1, chances)) == chances
