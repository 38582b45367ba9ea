"""The shapes of a mechanism's smaller parts, and how a part that is only named is fetched."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pkgutil import resolve_name
from typing import Any

from ruleproof.model.events import Event
from ruleproof.model.rebinding import as_written


@dataclass(frozen=True)
class Preset:
    """A rulebook that comes with a mechanism. Its name begins with that of the mechanism's entry point."""

    name: str
    title: str
    rules: Any
    rank: int = 100  # Rulebooks are listed by this, and then as their mechanisms give them.


@dataclass(frozen=True)
class Legs:
    """Under what the simple orders in a strategy's legs trade."""

    rulebook: str
    rules: Callable[[Any], Any]  # its settings, from a session of the strategy


@dataclass(frozen=True)
class Switch:
    """Other settings, to which an event at the head of a scenario switches the book."""

    name: str
    rules: Any
    event: Event


@cache
def imported(name: str) -> Any:
    """What "module:attribute" names."""
    with as_written():
        return resolve_name(name)
