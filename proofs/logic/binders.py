"""Terms about a whole range of positions: "some", "the best", a total, a loop's state, an array, a sorting.

Each becomes an application of a symbol. The symbol holds the body, written over `INDEX` and parameters;
the application's arguments are the end of the range and all that the body takes from outside.
"""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from ruleproof.proofs.logic.terms import (
    FALSE,
    ZERO,
    Substitution,
    Symbol,
    Term,
    add,
    and_,
    apply,
    conjuncts,
    ite,
    linear,
    not_,
    or_,
    rebuilt,
    subterms,
    times,
    variable,
)

INDEX = variable("i")
RESULT = ".%result"  # in the name of an unknown that stands for what a function returns, and of no input


@dataclass(frozen=True, eq=False)
class Unknown(Symbol):
    """An input, or a function from a position to one. An enum's code is below `choices`."""

    choices: int | None = None
    is_length: bool = False


@dataclass(frozen=True, eq=False)
class Binder(Symbol):
    """With `stop` as the first argument, and positions from 0 up to it, `kind` is one of:

    some: whether `body[0]` holds at any position.
    best: of the positions where `body[0]` holds, the first with the least `body[1:]`; -1 if there is none.
    total: the sum of `body[0]`.
    state: variable number `slot` after `stop` rounds. The next arguments are the variables' first values,
        and `body` has each one's next value.
    array: a number that stands for the function from any position to `body[0]`. It ignores `stop`.
    sorting: a number that stands for the stable sort of the positions by `body`. See `arrays` for these two.
    """

    kind: str
    body: tuple[Term, ...]
    slot: int = 0

    def at(self, index: Term, parameters: Sequence[Term], state: Sequence[Term] = ()) -> list[Term]:
        """The body at one position. `parameters` are an application's arguments after the first."""
        given = {_parameter(n, term.is_bool): term for n, term in enumerate(parameters[len(state) :])}
        given |= {_carried(n, term.is_bool): term for n, term in enumerate(state)}
        substitute = Substitution({INDEX: index, **given})
        return [substitute(term) for term in self.body]

    @cached_property
    def variables(self) -> list[Term]:
        """Those in the body, but for `INDEX`, in the order of an application's arguments after the first."""
        carried = len(self.body) if self.kind == "state" else 0
        return [_carried(n, b) if n < carried else _parameter(n - carried, b) for n, b in enumerate(self.takes[1:])]

    @property
    def siblings(self) -> list["Binder"]:
        """All the variables of a loop."""
        return [_binder(self.kind, self.body, self.takes, slot) for slot in range(len(self.body))]


def kind_of(term: Term) -> str:
    """The kind of binder that the term applies, if it does."""
    return term.data.kind if isinstance(term.data, Binder) else ""


@cache
def unknown(name: str, arity: int, is_bool: bool, choices: int | None = None, is_length: bool = False) -> Unknown:
    return Unknown(name, (False,) * arity, is_bool, choices, is_length)


def some(index: Term, stop: Term, holds: Term) -> Term:
    if holds is FALSE or stop is ZERO:
        return FALSE
    outside = [part for part in conjuncts(holds) if index not in part.free]
    inside = and_(*[part for part in conjuncts(holds) if index in part.free])
    if inside.op == "not" and inside.args[0].op == "and":
        options = inside.args[0].args
        if any(part.op == "apply" or (part.op == "not" and part.args[0].op == "apply") for part in options):
            return and_(*outside, or_(*[some(index, stop, not_(part)) for part in options]))
    return and_(*outside, bind("some", index, stop, [inside]))


def every(index: Term, stop: Term, holds: Term) -> Term:
    return not_(some(index, stop, not_(holds)))


def best(index: Term, stop: Term, holds: Term, *keys: Term) -> Term:
    return bind("best", index, stop, [holds, *keys])


def total(index: Term, stop: Term, amount: Term) -> Term:
    """Totals are taken apart where they can be, so that the solver meets the same few again and again.

    `stop` is never negative.
    """
    if index not in amount.free:
        return times(stop, amount)
    if amount.op == "add":
        parts = [(weight, total(index, stop, part)) for weight, part in zip(amount.data[1], amount.args, strict=True)]
        return linear(0, [(amount.data[0], stop), *parts])
    if amount.op == "ite" and index not in amount.args[0].free:
        return ite(amount.args[0], total(index, stop, amount.args[1]), total(index, stop, amount.args[2]))
    return bind("total", index, stop, [amount])


def states(index: Term, carried: Sequence[Term], first: Sequence[Term], following: Sequence[Term]) -> list[Term]:
    """The value of each of a loop's variables after `index` rounds."""
    renamed = {index: INDEX} | {term: _carried(n, term.is_bool) for n, term in enumerate(carried)}
    body, parameters = _abstract(renamed, following)
    args = (index, *first, *parameters)
    takes = tuple(arg.is_bool for arg in args)
    return [apply(_binder("state", body, takes, slot), *args) for slot in range(len(body))]


def bind(kind: str, index: Term, stop: Term, terms: Sequence[Term]) -> Term:
    body, parameters = _abstract({index: INDEX}, terms)
    return apply(_binder(kind, body, (False, *(each.is_bool for each in parameters)), 0), stop, *parameters)


def _parameter(position: int, is_bool: bool) -> Term:
    return variable(f"p{position}", is_bool)


def _carried(position: int, is_bool: bool) -> Term:
    return variable(f"s{position}", is_bool)


def _abstract(bound: dict[Term, Term], terms: Sequence[Term]) -> tuple[tuple[Term, ...], list[Term]]:
    """Make a parameter of each largest subterm that does not depend on the bound variables."""
    variables, done = frozenset(bound), dict(bound)
    parameters: list[Term] = []

    def visit(term: Term) -> Term:
        if term.op in ("number", "truth"):
            return term
        if term not in done:
            if variables.isdisjoint(term.free):
                done[term] = _parameter(len(parameters), term.is_bool)
                parameters.append(term)
            elif term.op == "add":
                parts = list(zip(term.data[1], term.args, strict=True))
                rest = linear(term.data[0], [part for part in parts if variables.isdisjoint(part[1].free)])
                moving = [(weight, visit(arg)) for weight, arg in parts if not variables.isdisjoint(arg.free)]
                done[term] = add(linear(0, moving), visit(rest))
            else:
                done[term] = rebuilt(term, [visit(arg) for arg in term.args])
        return done[term]

    return tuple([visit(term) for term in terms]), parameters


@cache
def _binder(kind: str, body: tuple[Term, ...], takes: tuple[bool, ...], slot: int) -> Binder:
    """The name follows from the content alone, so that an obligation reads the same in every run."""
    digest = _hashed(repr(([digest_of(term) for term in body], takes, slot)))
    is_bool = kind == "some" or (kind == "state" and body[slot].is_bool)
    return Binder(f"{kind}.{digest[:20]}", takes, is_bool, kind, body, slot)


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


@cache
def digest_of(term: Term) -> str:
    """The same in every run, and different for terms that mean different things."""
    data = term.data.name if isinstance(term.data, Binder) else term.data
    return _hashed(f"{term.op} {data!r} {term.is_bool} {' '.join([digest_of(arg) for arg in term.args])}")


@cache
def has_products(term: Term) -> bool:
    """Whether it multiplies or divides by something unknown."""
    if term.op == "times" or (term.op == "over" and not (term.args[1].op == "number" and term.args[1].data > 0)):
        return True
    return any(map(has_products, (*term.args, *(term.data.body if isinstance(term.data, Binder) else ()))))


@cache
def has_sorting(term: Term) -> bool:
    return kind_of(term) == "sorting" or any(map(has_sorting, term.args))


def unknowns_in(terms: Iterable[Term]) -> list[Term]:
    """The applications of unknowns, in the terms and in their binders' bodies."""
    found: dict[Term, None] = {}
    queue = list(subterms(terms))
    seen = set(queue)
    for term in queue:
        if isinstance(term.data, Unknown):
            found[term] = None
        elif isinstance(term.data, Binder):
            queue += (new := [each for each in subterms(term.data.body) if each not in seen])
            seen.update(new)
    return list(found)
