"""Integer and Boolean terms. Equal terms are one object, so `is` compares them and sharing is free."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import Any


@dataclass(frozen=True, eq=False)
class Symbol:
    """A function that the solver knows by name. `takes` says of each argument whether it is Boolean."""

    name: str
    takes: tuple[bool, ...]
    is_bool: bool

    def reduced(self, args: "tuple[Term, ...]") -> "Term | None":
        """A simpler term that equals this application, if there is one."""
        return None

    @property
    def inverse(self) -> "Symbol | None":
        """If it maps the integers one to one onto themselves in its last argument, the symbol that undoes it."""
        return None


class Term:
    """`op` is truth, number, variable, apply, add, times, over, le, eq, not, and or ite.

    `data` is a constant's value, a variable's name, the symbol applied, or a sum's constant and coefficients.
    """

    __slots__ = ("args", "data", "free", "is_bool", "is_choice", "op")

    def __init__(self, op: str, data: Any, args: tuple["Term", ...], is_bool: bool) -> None:
        self.op, self.data, self.args, self.is_bool = op, data, args, is_bool
        self.free: frozenset[Term] = frozenset([self]) if op == "variable" else _NO_VARIABLES
        for arg in args:
            if not arg.free <= self.free:
                self.free = self.free | arg.free if self.free else arg.free
        # One of several known numbers, as the code of an enum member is.
        self.is_choice: bool = op == "number" or (op == "ite" and args[1].is_choice and args[2].is_choice)


_NO_VARIABLES: frozenset[Term] = frozenset()
_TERMS: dict[tuple[Any, ...], Term] = {}
_CEILINGS = [sys.maxsize]
_SERIALS = count()


class TooLarge(Exception):
    pass


def _make(op: str, data: Any, args: tuple[Term, ...], is_bool: bool) -> Term:
    key = (op, data, args, is_bool)
    found = _TERMS.get(key)
    if found is None:
        if len(_TERMS) > _CEILINGS[-1]:
            raise TooLarge
        found = _TERMS[key] = Term(op, data, args, is_bool)
    return found


@contextmanager
def at_most(more: int) -> Iterator[None]:
    """Raise `TooLarge` if the block makes more new terms than this."""
    _CEILINGS.append(min(_CEILINGS[-1], len(_TERMS) + more))
    try:
        yield
    finally:
        _CEILINGS.pop()


def number(value: int) -> Term:
    return _make("number", value, (), False)


def truth(value: bool) -> Term:
    return _make("truth", value, (), True)


TRUE, FALSE, ZERO, ONE = truth(True), truth(False), number(0), number(1)


def variable(name: str, is_bool: bool = False) -> Term:
    return _make("variable", name, (), is_bool)


def fresh(is_bool: bool = False) -> Term:
    return variable(f"v{next(_SERIALS)}", is_bool)


def apply(symbol: Symbol, *args: Term) -> Term:
    return symbol.reduced(args) or _make("apply", symbol, args, symbol.is_bool)


def unreduced(symbol: Symbol, *args: Term) -> Term:
    """An application just as it is written, for the axioms that say how it reduces."""
    return _make("apply", symbol, args, symbol.is_bool)


def linear(constant: int, parts: Iterable[tuple[int, Term]]) -> Term:
    """The constant plus each term times its coefficient."""
    weights: dict[Term, int] = {}
    for weight, term in parts:
        if term.op == "number":
            constant += weight * term.data
        elif term.op == "add":
            constant += weight * term.data[0]
            for inner_weight, inner in zip(term.data[1], term.args, strict=True):
                weights[inner] = weights.get(inner, 0) + weight * inner_weight
        else:
            weights[term] = weights.get(term, 0) + weight
    kept = tuple([term for term, weight in weights.items() if weight])
    if not kept:
        return number(constant)
    if constant == 0 and len(kept) == 1 and weights[kept[0]] == 1:
        return kept[0]
    return _make("add", (constant, tuple([weights[term] for term in kept])), kept, False)


def add(*terms: Term) -> Term:
    return linear(0, [(1, term) for term in terms])


def subtract(left: Term, right: Term) -> Term:
    return linear(0, [(1, left), (-1, right)])


def times(left: Term, right: Term) -> Term:
    if left.op == "number":
        return linear(0, [(left.data, right)])
    if right.op == "number":
        return linear(0, [(right.data, left)])
    return _make("times", None, (left, right), False)


def over(left: Term, right: Term) -> Term:
    """Python's `//`, which rounds toward minus infinity. It is 0 where Python would raise."""
    if right is ZERO or left is ZERO:
        return ZERO
    if left.op == right.op == "number":
        return number(left.data // right.data)
    return left if right is ONE else _make("over", None, (left, right), False)


def modulo(left: Term, right: Term) -> Term:
    return subtract(left, times(right, over(left, right)))


@cache
def le(left: Term, right: Term) -> Term:
    gap = subtract(right, left)
    if gap.op == "number":
        return truth(gap.data >= 0)
    if left.is_choice and right.op == "number":
        return ite(left.args[0], le(left.args[1], right), le(left.args[2], right))
    if right.is_choice and left.op == "number":
        return ite(right.args[0], le(left, right.args[1]), le(left, right.args[2]))
    return _make("le", None, (left, right), True)


def lt(left: Term, right: Term) -> Term:
    return not_(le(right, left))


@cache
def eq(left: Term, right: Term) -> Term:
    if left is right:
        return TRUE
    if left.op in ("number", "truth"):
        if left.op == right.op:
            return FALSE
        left, right = right, left
    if right.op == "truth":
        return left if right.data else not_(left)
    if right.op == "number" and left.is_choice:
        return ite(left.args[0], eq(left.args[1], right), eq(left.args[2], right))
    if left.op == "apply" and left.data is right.data and left.args[:-1] == right.args[:-1] and left.data.inverse:
        return eq(left.args[-1], right.args[-1])
    return _make("eq", None, (left, right), True)


def not_(term: Term) -> Term:
    if term.op == "truth":
        return truth(not term.data)
    return term.args[0] if term.op == "not" else _make("not", None, (term,), True)


def and_(*terms: Term) -> Term:
    parts: dict[Term, None] = {}
    for term in terms:
        if term is FALSE:
            return FALSE
        if term.op == "and":
            parts.update(dict.fromkeys(term.args))
        elif term is not TRUE:
            parts[term] = None
    if len(parts) < 2:
        return next(iter(parts), TRUE)
    for part in parts:
        if part.op == "not" and all(each in parts for each in conjuncts(part.args[0])):
            return FALSE
    return _make("and", None, tuple(parts), True)


def conjuncts(term: Term) -> tuple[Term, ...]:
    return term.args if term.op == "and" else (term,)


def or_(*terms: Term) -> Term:
    return not_(and_(*[not_(term) for term in terms]))


def implies(premise: Term, conclusion: Term) -> Term:
    return not_(and_(premise, not_(conclusion)))


def ite(condition: Term, then: Term, otherwise: Term) -> Term:
    if condition.op == "truth":
        return then if condition.data else otherwise
    if condition.op == "not":
        condition, then, otherwise = condition.args[0], otherwise, then
    if then.op == "ite" and then.args[0] is condition:
        then = then.args[1]
    if otherwise.op == "ite" and otherwise.args[0] is condition:
        otherwise = otherwise.args[2]
    if then is otherwise:
        return then
    if then.op == "truth":
        return or_(condition, otherwise) if then.data else and_(not_(condition), otherwise)
    if otherwise.op == "truth":
        return implies(condition, then) if otherwise.data else and_(condition, then)
    if condition.op == "eq" and condition.args == (otherwise, then):
        return otherwise
    return _make("ite", None, (condition, then, otherwise), then.is_bool)


def minimum(left: Term, right: Term) -> Term:
    return ite(le(left, right), left, right)


def maximum(left: Term, right: Term) -> Term:
    return ite(le(left, right), right, left)


def as_int(term: Term) -> Term:
    return ite(term, ONE, ZERO) if term.is_bool else term


def within(index: Term, stop: Term) -> Term:
    return and_(le(ZERO, index), lt(index, stop))


def precedes(keys: Sequence[Term], others: Sequence[Term], if_equal: Term) -> Term:
    """Whether one tuple is less than another."""
    for key, other in zip(keys[::-1], others[::-1], strict=True):
        if if_equal.op == "truth":
            if_equal = le(key, other) if if_equal.data else lt(key, other)
        else:
            if_equal = and_(le(key, other), or_(lt(key, other), if_equal))
    return if_equal


_BUILDERS: dict[str, Any] = {"times": times, "over": over, "le": le, "eq": eq, "not": not_, "and": and_, "ite": ite}


def rebuilt(term: Term, args: Sequence[Term]) -> Term:
    """The same operation on other arguments."""
    if term.op == "apply":
        return apply(term.data, *args)
    if term.op == "add":
        return linear(term.data[0], zip(term.data[1], args, strict=True))
    built: Term = _BUILDERS[term.op](*args) if args else term
    return built


class Substitution:
    """Replaces variables, or terms with variables in them, all at once. No term binds one, so none is captured."""

    def __init__(self, replacements: Mapping[Term, Term]) -> None:
        self._variables = frozenset([each for term in replacements for each in term.free])
        self._done = dict(replacements)

    def __call__(self, term: Term) -> Term:
        if self._variables.isdisjoint(term.free):
            return term
        found = self._done.get(term)
        if found is None:
            found = self._done[term] = rebuilt(term, [self(arg) for arg in term.args])
        return found


def subterms(roots: Iterable[Term]) -> Iterator[Term]:
    """Each distinct subterm once, after its arguments."""
    seen: set[Term] = set()
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        term, ready = stack.pop()
        if ready:
            yield term
        elif term not in seen:
            seen.add(term)
            stack.append((term, True))
            stack.extend([(arg, False) for arg in reversed(term.args) if arg not in seen])
