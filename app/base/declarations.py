"""The decorator with which a user's file declares invariants. It only records them, and imports nothing heavy."""

from collections.abc import Callable
from types import FunctionType
from typing import Literal, NamedTuple, TypeVar

Predicate = TypeVar("Predicate", bound=Callable[..., bool])

DECLARED = "__ruleproof_invariants__"  # the name of the list of a module's declarations


class Declaration(NamedTuple):
    function: FunctionType
    vocabulary: str
    expected: str


def invariant(vocabulary: str, *, expected: Literal["holds", "fails"] = "holds") -> Callable[[Predicate], Predicate]:
    """Declare an invariant for `--invariants`, in one of the vocabularies that `ruleproof list --words` shows.

    The function's parameters are words, with prices in cents. Its name is the invariant's, and its docstring
    the sentence. It is returned unchanged.
    """
    if not isinstance(vocabulary, str):
        raise TypeError('@invariant needs the name of a vocabulary, as in @invariant("solicitation")')
    if expected not in ("holds", "fails"):
        raise ValueError(f'expected must be "holds" or "fails", not {expected!r}')

    def declare(function: Predicate) -> Predicate:
        if not isinstance(function, FunctionType):
            raise TypeError("@invariant goes on a plain function")
        function.__globals__.setdefault(DECLARED, []).append(Declaration(function, vocabulary, expected))
        return function

    return declare
