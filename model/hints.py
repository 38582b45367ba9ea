"""Hints to the prover: lemmas and loop invariants about a function.

A hint is a predicate whose parameters name arguments and locals of the function, as they stand at its last
`return`, and `result`. The prover uses a hint only after proving it, so a wrong one can cost a proof but never
make one. Hints do nothing at run time. They are proved from the top down.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Hint:
    """Give it to `attach`, or use it as a decorator."""

    name: str
    predicate: Callable[..., bool]
    over: str | None  # the list that a loop invariant runs along; None for a lemma

    def __call__(self, function: Function) -> Function:
        vars(function)["__hints__"] = (self, *getattr(function, "__hints__", ()))
        return function


def lemma(name: str, predicate: Callable[..., bool]) -> Hint:
    """A stepping stone: something true when the function returns."""
    return Hint(name, predicate, None)


def loop_invariant(name: str, over: str, predicate: Callable[..., bool]) -> Hint:
    """Something true after each number `k` of the items in the list `over`, proved by induction on `k`.

    A variable that a `for` loop over that list updates has the value that it had after `k` rounds.
    """
    return Hint(name, predicate, over)


_attached: dict[tuple[str, str], tuple[Hint, ...]] = {}


def attach(function: Callable[..., Any], *hints: Hint) -> None:
    """Add hints from outside the function's module. They go by its name, so a mutant of it has them too."""
    _attached[_name(function)] = (*_attached.get(_name(function), ()), *hints)


def hints_of(function: Callable[..., Any]) -> tuple[Hint, ...]:
    return (*getattr(function, "__hints__", ()), *_attached.get(_name(function), ()))


def _name(function: Callable[..., Any]) -> tuple[str, str]:
    return function.__module__, function.__qualname__
