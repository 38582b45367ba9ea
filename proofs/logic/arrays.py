"""Arrays, sortings and one-to-one inputs: functions of a position that a loop can carry or undo.

An array or a sorting is a number that stands for a function, so that it can go wherever a term can.
Nothing is ever concluded from two such numbers being different.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from ruleproof.proofs.logic.binders import Unknown, bind, kind_of
from ruleproof.proofs.logic.terms import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Substitution,
    Symbol,
    Term,
    add,
    and_,
    apply,
    as_int,
    eq,
    ite,
    linear,
    lt,
    number,
    precedes,
    unreduced,
    within,
)

_FEW = 4  # A sorting of so many is written out.


def _cancelled(symbol: Symbol, args: tuple[Term, ...]) -> Term | None:
    inner = args[-1]
    return inner.args[-1] if inner.data is symbol.inverse and inner.args[:-1] == args[:-1] else None


@dataclass(frozen=True, eq=False)
class Lookup(Symbol):
    """Takes an array or a sorting, and a position."""

    def reduced(self, args: tuple[Term, ...]) -> Term | None:
        if not self.inverse:
            return _item(self, *args)
        stop = args[0].args[0] if kind_of(args[0]) == "sorting" else args[0]
        is_short = stop.op == "number" and stop.data <= _FEW
        return _cancelled(self, args) or (written_out(self, args[0], args[1], stop.data) if is_short else None)

    @property
    def inverse(self) -> Symbol | None:
        return RANK if self is ORDER else ORDER if self is RANK else None


READS = (Lookup("%read", (False, False), False), Lookup("%holds", (False, False), True))
ORDER, RANK = Lookup("%order", (False, False), False), Lookup("%rank", (False, False), False)


@cache
def _item(symbol: Lookup, handle: Term, position: Term) -> Term | None:
    if handle.op == "ite":
        return ite(handle.args[0], apply(symbol, handle.args[1], position), apply(symbol, handle.args[2], position))
    return handle.data.at(position, handle.args[1:])[0] if kind_of(handle) == "array" else None


def array(index: Term, item: Term) -> Term:
    if item.data in READS and item.args[1] is index and index not in item.args[0].free:
        return item.args[0]
    return bind("array", index, ZERO, [item])


def read(handle: Term, position: Term, is_bool: bool = False) -> Term:
    return apply(READS[is_bool], handle, position)


def sorting(index: Term, stop: Term, *keys: Term) -> Term:
    return bind("sorting", index, stop, keys)


def order(handle: Term, place: Term) -> Term:
    """The position whose item is sorted into this place. Outside the list, the place itself."""
    return apply(ORDER, handle, place)


def rank(handle: Term, position: Term) -> Term:
    """The place into which the item at this position is sorted."""
    return apply(RANK, handle, position)


def ahead(handle: Term, position: Term, other: Term) -> Term:
    """Whether the item at one position is sorted ahead of the item at another."""
    keys = [handle.data.at(each, handle.args[1:]) for each in (position, other)]
    return precedes(keys[0], keys[1], lt(position, other))


def written_out(lookup: Symbol, handle: Term, position: Term, most: int, then: Callable[[Term], Term] = and_) -> Term:
    """An order or a rank, in a list of at most so many. An item's rank is the number of those ahead of it."""
    stop, moved, places = handle.args[0], position, [number(n) for n in range(most)]
    for place in places:
        its_rank = add(*[as_int(and_(lt(other, stop), then(ahead(handle, other, place)))) for other in places])
        given, found = (place, its_rank) if lookup is RANK else (its_rank, place)
        moved = ite(and_(within(place, stop), eq(position, given)), found, moved)
    return moved


@dataclass(frozen=True, eq=False)
class Distinct(Unknown):
    """An input that no two items of a list share. Beyond the list it takes each of the other integers once."""

    is_backward: bool = False

    def reduced(self, args: tuple[Term, ...]) -> Term | None:
        return _cancelled(self, args)

    @property
    def inverse(self) -> Symbol:
        return distinct(self.name.removesuffix(_BACKWARD), not self.is_backward)


_BACKWARD = ".%position"


@cache
def distinct(name: str, is_backward: bool, /) -> Distinct:
    return Distinct(name + _BACKWARD * is_backward, (False,), False, is_backward=is_backward)


def undoing(term: Term) -> Term:
    """That the inverse of an application's symbol, if it has one, gives its last argument back."""
    inverse = term.data.inverse
    return eq(unreduced(inverse, *term.args[:-1], term), term.args[-1]) if inverse else TRUE


def solution(term: Term, index: Term, target: Term) -> Term | None:
    """The one value of the index at which the term equals the target, if the term is plainly one to one and onto."""
    if term is index:
        return target
    moving = [n for n, arg in enumerate(term.args) if index in arg.free]
    if len(moving) != 1:
        return None
    inner = term.args[moving[0]]
    if term.op == "add" and abs(sign := term.data[1][moving[0]]) == 1:
        return solution(inner, index, linear(0, [(sign, target), (-sign, term), (1, inner)]))
    if term.op == "apply" and term.data.inverse and inner is term.args[-1]:
        return solution(inner, index, apply(term.data.inverse, *term.args[:-1], target))
    return None


class InRange(Substitution):
    """Decides the tests that only ask whether an index, counted either way or sorted, is from 0 up to the stop."""

    def __init__(self, index: Term, stop: Term) -> None:
        super().__init__({index: index})
        self._index, self._stop = index, stop

    def _is_in_range(self, term: Term) -> bool:
        if term.data in (ORDER, RANK) and term.args[0].args[:1] == (self._stop,):
            return self._is_in_range(term.args[1])
        return term is self._index or add(term, self._index, ONE, linear(0, [(-1, self._stop)])) is ZERO

    def __call__(self, term: Term) -> Term:
        found = super().__call__(term)
        if found.op == "le" and found.args[0] in (ZERO, self._stop) and self._is_in_range(found.args[1]):
            return TRUE if found.args[0] is ZERO else FALSE
        return found
