"""The code that plays a mechanism's events, besides its decisions: the sessions' methods, and what they call."""

import inspect
from collections.abc import Collection, Iterator
from dataclasses import is_dataclass
from types import FunctionType

from ruleproof.counterexamples.reach import is_the_engines, name_of, names_in
from ruleproof.invariants.claims import Mechanism
from ruleproof.model.rebinding import AnyFunction

PLAYING = ("__init__", "__iter__", "play", "finish", "book")  # What only an audit asks of a session is left out.


def session_code(mechanism: Mechanism, decided: Collection[AnyFunction]) -> list[AnyFunction]:
    """A method counts if its class is named in code that counts, and so is its own name."""
    named: list[object] = [mechanism.session, mechanism.fast_session]
    names, found = set(PLAYING), dict[AnyFunction, None]()
    while new := [each for each in _functions(named, names) if each not in found and each not in decided]:
        for function in new:
            found[function] = None
            names |= (own := names_in(function))
            named += [inspect.unwrap(function).__globals__.get(name) for name in own]
    return sorted(found, key=name_of)


def _functions(named: Collection[object], names: Collection[str]) -> Iterator[AnyFunction]:
    for thing in named:
        if isinstance(thing, FunctionType) and is_the_engines(thing):
            yield thing
        elif isinstance(thing, type):
            for kind in (each for each in thing.__mro__ if is_the_engines(each) and _keeps_state(each)):
                yield from _functions([member for name, member in vars(kind).items() if name in names], names)


def _keeps_state(kind: type) -> bool:
    return not (is_dataclass(kind) or issubclass(kind, Exception) or vars(kind).get("_is_protocol"))
