"""The decorator with which a user's file declares invariants. It only records them, and imports nothing heavy."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from types import FrameType, FunctionType
from typing import Literal, TypeVar

Predicate = TypeVar("Predicate", bound=Callable[..., bool])

DECLARED = "__ruleproof_invariants__"  # the name of the list of a module's declarations


@dataclass(frozen=True, eq=False)
class Declaration:
    function: FunctionType
    vocabulary: str
    expected: str
    when: FunctionType | None
    bites: FunctionType | None

    @property
    def name(self) -> str:
        return self.function.__name__.replace("_", "-")


def invariant(
    vocabulary: str,
    *,
    expected: Literal["holds", "fails"] = "holds",
    when: Callable[..., bool] | None = None,
    bites: Callable[..., bool] | None = None,
) -> Callable[[Predicate], Predicate]:
    """Declare an invariant for `--invariants`, in one of the vocabularies that `ruleproof list --words` shows.

    The function's parameters are words, with prices in cents. Its name is the invariant's, and its docstring
    the sentence. It is returned unchanged.

    `when` is the claim's "if" part, and `bites` a case in which it has something to say. Each is a function of words.
    The claim is vacuous unless both can be true at once.
    """
    if not isinstance(vocabulary, str):
        raise TypeError('@invariant needs the name of a vocabulary, as in @invariant("solicitation")')
    if expected not in ("holds", "fails"):
        raise ValueError(f'expected must be "holds" or "fails", not {expected!r}')
    if not (isinstance(when, FunctionType | None) and isinstance(bites, FunctionType | None)):
        raise TypeError("when and bites must be functions of words, as in when=lambda crossed: crossed")

    def declare(function: Predicate) -> Predicate:
        if not isinstance(function, FunctionType):
            raise TypeError("@invariant goes on a plain function")
        declaration = Declaration(function, vocabulary, expected, when, bites)
        caller: FrameType | None = sys._getframe(1)
        function.__globals__.setdefault(DECLARED, []).append(declaration)
        while caller is not None:  # However a user's file came to run this, the declaration is that file's too.
            if str(caller.f_globals.get("__name__")).startswith("ruleproof_user_"):
                caller.f_globals.setdefault(DECLARED, []).append(declaration)
            caller = caller.f_back
        return function

    return declare
