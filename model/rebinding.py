"""Running the engine with some of its functions swapped: unchecked, watched, mutated or replaced by a rulebook.

The swap is made in the engine's modules, so it holds for the whole process while it lasts.
"""

import inspect
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from types import FunctionType
from typing import Any

AnyFunction = Callable[..., Any]
Binding = tuple[dict[str, Any], str, FunctionType]

OURS = ("ruleproof.model.", "ruleproof.invariants.")
_adopted: set[str] = set()


def adopt(module_name: str) -> None:
    """Count the package of this module as an engine's, so that its functions too are watched and swapped."""
    package = module_name.partition(".")[0]
    if package != "ruleproof" and package not in sys.stdlib_module_names:
        _adopted.add(f"{package}.")


def is_adopted(module_name: str) -> bool:
    return f"{module_name}.".startswith(tuple(_adopted))


def bindings(packages: tuple[str, ...] = ()) -> Iterator[Binding]:
    """Every name of a function in these packages, or else in those of the engines and their invariants."""
    prefixes = packages or (*OURS, *_adopted)
    for module_name, module in list(sys.modules.items()):
        if module_name.startswith(prefixes) or (not packages and f"{module_name}." in _adopted):
            for name, value in list(vars(module).items()):
                if isinstance(value, FunctionType):
                    yield vars(module), name, value


class _Swap:
    def __init__(self, replacements: Mapping[AnyFunction, AnyFunction]) -> None:
        self._replacements = replacements
        self._swapped: list[Binding] = []

    def make(self) -> None:
        self._swapped = [binding for binding in bindings() if binding[2] in self._replacements]
        for namespace, name, original in self._swapped:
            namespace[name] = self._replacements[original]

    def undo(self) -> None:
        for namespace, name, original in self._swapped:
            namespace[name] = original


_swaps: list[_Swap] = []


@contextmanager
def rebound(replacements: Mapping[AnyFunction, AnyFunction]) -> Iterator[None]:
    """Have every caller of each function call its replacement."""
    swap = _Swap(replacements)
    _swaps.append(swap)
    try:
        swap.make()
        yield
    finally:
        swap.undo()
        _swaps.remove(swap)


@contextmanager
def as_written() -> Iterator[None]:
    """Undo every swap for the while. A module that was imported during one would keep the replacement for ever."""
    paused = _swaps.copy()
    _swaps.clear()
    try:
        for swap in reversed(paused):
            swap.undo()
        yield
    finally:
        _swaps[:0] = paused
        for swap in paused:
            swap.make()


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


State = tuple[set[str], list[Mapping[AnyFunction, AnyFunction]], tuple[Clause, ...]]


def state() -> State:
    """All that another process needs to run the engine as it now is."""
    return set(_adopted), [swap._replacements for swap in _swaps], clauses_in_force()


@contextmanager
def restored(other: State) -> Iterator[None]:
    adopted, swaps, clauses = other
    _adopted.update(adopted)
    with ExitStack() as stack:
        for replacements in swaps:
            stack.enter_context(rebound(replacements))
        _in_force.append(clauses)
        stack.callback(_in_force.pop)
        yield


def _either_way(swaps: list[tuple[AnyFunction, AnyFunction]]) -> dict[AnyFunction, AnyFunction]:
    return {inspect.unwrap(old): inspect.unwrap(new) for old, new in swaps} | dict(swaps)
