"""Running the engine with some of its functions swapped: unchecked, watched, mutated or replaced by a rulebook.

The swap is made in the engine's modules, so it holds for the whole process while it lasts.
"""

import inspect
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from types import FunctionType
from typing import Any

AnyFunction = Callable[..., Any]


def bindings() -> Iterator[tuple[dict[str, Any], str, FunctionType]]:
    """Every name of a function in the modules of the engine and of its invariants."""
    for module_name, module in list(sys.modules.items()):
        if module_name.startswith(("ruleproof.model.", "ruleproof.invariants.")):
            for name, value in list(vars(module).items()):
                if isinstance(value, FunctionType):
                    yield vars(module), name, value


@contextmanager
def rebound(replacements: Mapping[AnyFunction, AnyFunction]) -> Iterator[None]:
    """Have every caller of each function call its replacement."""
    swapped = [binding for binding in bindings() if binding[2] in replacements]
    try:
        for namespace, name, original in swapped:
            namespace[name] = replacements[original]
        yield
    finally:
        for namespace, name, original in swapped:
            namespace[name] = original


def current(function: AnyFunction) -> AnyFunction:
    """What the function's name means at this moment."""
    module = sys.modules.get(function.__module__)
    found: AnyFunction = getattr(module, function.__qualname__, function)
    return found


def contracts_off() -> AbstractContextManager[None]:
    """Skip the run-time checks of pre- and postconditions."""
    return rebound({f: inspect.unwrap(f) for _, _, f in bindings() if hasattr(f, "__postconditions__")})


@dataclass(frozen=True)
class Clause:
    """A function of the engine, and what a rulebook puts in its place."""

    original: AnyFunction
    replacement: AnyFunction


_in_force: list[tuple[Clause, ...]] = [()]


def clauses_in_force() -> tuple[Clause, ...]:
    return _in_force[-1]


@contextmanager
def enforcing(clauses: tuple[Clause, ...]) -> Iterator[None]:
    """Put these clauses in force, and for the while no others. Contracts that are off stay off."""
    if clauses == clauses_in_force():
        yield
        return
    with (
        rebound(_either_way([(each.replacement, each.original) for each in clauses_in_force()])),
        rebound(_either_way([(each.original, each.replacement) for each in clauses])),
    ):
        _in_force.append(clauses)
        try:
            yield
        finally:
            _in_force.pop()


def _either_way(swaps: list[tuple[AnyFunction, AnyFunction]]) -> dict[AnyFunction, AnyFunction]:
    return {inspect.unwrap(old): inspect.unwrap(new) for old, new in swaps} | dict(swaps)
