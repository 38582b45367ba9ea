"""Hints to the prover, written beside the code that they are about.

A hint is a predicate whose parameters name arguments and locals of the decorated function, as they
stand at its last `return`, and `result`. The prover uses a hint only after proving it, so a wrong one can cost a
proof but never make one. Hints do nothing at run time. They are proved from the top down.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Hint:
    name: str
    predicate: Callable[..., bool]
    over: str | None  # the list that a loop invariant runs along; None for a lemma


def lemma(name: str, predicate: Callable[..., bool]) -> Callable[[Function], Function]:
    """A stepping stone: something true when the function returns."""
    return _attach(Hint(name, predicate, None))


def loop_invariant(name: str, over: str, predicate: Callable[..., bool]) -> Callable[[Function], Function]:
    """Something true after each number `k` of the items in the list `over`, proved by induction on `k`.

    A variable that a `for` loop over that list updates has the value that it had after `k` rounds.
    """
    return _attach(Hint(name, predicate, over))


def hints_of(function: Callable[..., Any]) -> tuple[Hint, ...]:
    return getattr(function, "__hints__", ())


def _attach(hint: Hint) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        vars(function)["__hints__"] = (hint, *hints_of(function))
        return function

    return decorate
