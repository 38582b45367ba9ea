"""What the solver is told about each symbol, so that it can reason about lists of any length.

Every axiom here is true of the meanings given in `binders`. Its triggers say when the solver is to use it:
at each `item`, a position that something reads or singles out, and at each `cut` between two positions.
A fact about pairs is costly, so it can be kept to the few items in `focus`, and totals are stepped
through only at those and at each `round` of a loop that matters. Triggers and marks only steer:
they never bear on what is true.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cache

from ruleproof.proofs.logic import arrays
from ruleproof.proofs.logic.binders import INDEX, Binder, Unknown, unknown
from ruleproof.proofs.logic.terms import (
    ONE,
    TRUE,
    ZERO,
    Symbol,
    Term,
    add,
    and_,
    apply,
    eq,
    implies,
    le,
    lt,
    not_,
    number,
    or_,
    precedes,
    subterms,
    unreduced,
    variable,
    within,
)

ITEM, CUT, FOCUS, ROUND = _MARKS = [unknown(f"%{name}", 1, True) for name in ("item", "cut", "focus", "round")]
_STOP = variable("n")
_WITNESSED: dict[Symbol, Binder] = {}


@dataclass(frozen=True)
class Axiom:
    """True for all values of its variables."""

    triggers: tuple[Term, ...]
    holds: Term


MARKING = tuple(
    Axiom((mark,), implies(mark, follows))
    for mark, follows in [
        (apply(FOCUS, INDEX), apply(ROUND, INDEX)),
        (apply(ITEM, INDEX), and_(apply(CUT, INDEX), apply(CUT, add(INDEX, ONE)))),
    ]
)


@cache
def helper(name: str, takes: tuple[bool, ...], is_bool: bool = False) -> Symbol:
    return Symbol(name, takes, is_bool)


def _variables(symbol: Symbol, prefix: str) -> list[Term]:
    return [variable(f"{prefix}{n}", is_bool) for n, is_bool in enumerate(symbol.takes[1:])]


class Pairs(Enum):
    """At which pairs of items a fact about pairs is used."""

    BOTH_IN_FOCUS = 0
    ONE_IN_FOCUS = 1
    ALL = 2
    FOCUS_ALONE = 3  # and even a fact about single items only at those in focus


@cache
def defining(symbol: Symbol, draws_focus: bool, pairs: Pairs, is_inner: bool) -> tuple[Axiom, ...]:
    if isinstance(symbol, Unknown):
        return tuple(_about_input(symbol))
    if isinstance(symbol, arrays.Lookup):
        read = apply(symbol, _STOP, INDEX)
        return (Axiom((read,), and_(arrays.undoing(read), apply(ITEM, INDEX))),)
    if not isinstance(symbol, Binder):
        return ()
    if symbol.kind in ("array", "sorting"):
        return tuple(_about_handle(symbol))
    if symbol.kind in ("some", "best"):
        return tuple(_about_choice(symbol, draws_focus, pairs, is_inner))
    return tuple(_about_recurrence(symbol, pairs))


def inner_searches(body: Sequence[Term]) -> list[Term]:
    """The searches that a body makes anew at each position."""
    found = [term for term in subterms(body) if isinstance(term.data, Binder) and INDEX in term.free]
    return [term for term in found if term.data.kind == "some"]


@cache
def has_moving_total(symbol: Binder) -> bool:
    """Whether the body takes a different total at each position."""
    inner = [term for term in subterms(symbol.body) if isinstance(term.data, Binder) and term.data.kind == "total"]
    return any(INDEX in parameter.free for term in inner for parameter in term.args[1:])


def range_of(term: Term) -> Term:
    """What its type says about an input."""
    symbol = term.data
    return le(ZERO, term) if symbol.is_length else within(term, number(symbol.choices)) if symbol.choices else TRUE


def _about_input(symbol: Unknown) -> Iterator[Axiom]:
    if symbol not in _MARKS:
        indices = [variable(f"a{n}") for n in range(len(symbol.takes))]
        read = apply(symbol, *indices)
        yield Axiom((read,), and_(range_of(read), arrays.undoing(read), *[apply(ITEM, index) for index in indices]))


def _about_handle(symbol: Binder) -> Iterator[Axiom]:
    whole = apply(symbol, _STOP, *_variables(symbol, "a"))
    if symbol.kind == "array":
        is_bool = symbol.body[0].is_bool
        read = unreduced(arrays.READS[is_bool], whole, INDEX)
        yield Axiom((read,), eq(read, arrays.read(whole, INDEX, is_bool)))
        return
    other = variable("j")
    here, there = arrays.order(whole, INDEX), arrays.order(whole, other)
    yield Axiom((here,), eq(within(INDEX, _STOP), within(here, _STOP)))
    yield Axiom((whole, apply(FOCUS, INDEX)), apply(ITEM, arrays.rank(whole, INDEX)))
    yield Axiom((here, there), implies(and_(within(INDEX, other), lt(other, _STOP)), arrays.ahead(whole, here, there)))


@cache
def _reads_items(symbol: Binder) -> bool:
    """Whether the body looks at the item at its index, and not just at what lies before it."""
    found = [term for term in subterms(symbol.body) if term.op == "apply" and INDEX in term.free]
    return not found or not all(isinstance(term.data, Binder) for term in found)


def witness(some: Term) -> Term:
    """A position that makes an application of "some" true, if there is one."""
    symbol = helper(f"{some.data.name}.witness", some.data.takes)
    _WITNESSED[symbol] = some.data
    return apply(symbol, *some.args)


def witnessed(symbol: Symbol) -> Binder:
    return _WITNESSED[symbol]


def _about_choice(symbol: Binder, draws_focus: bool, pairs: Pairs, is_inner: bool) -> Iterator[Axiom]:
    parameters = _variables(symbol, "a")
    whole = apply(symbol, _STOP, *parameters)
    mark = ITEM if _reads_items(symbol) else CUT
    if symbol.kind == "some":
        found, chosen = whole, witness(whole)
    else:
        found, chosen = le(ZERO, whole), whole
        yield Axiom((whole,), le(number(-1), whole))
    there, here = symbol.at(chosen, parameters), symbol.at(INDEX, parameters)
    marked = and_(apply(mark, chosen), apply(FOCUS, chosen) if draws_focus or symbol.kind == "best" else TRUE)
    yield Axiom((whole,), implies(found, and_(within(chosen, _STOP), there[0], marked)))
    if symbol.kind == "best":
        found = and_(found, precedes(there[1:], here[1:], le(chosen, INDEX)))
    holds, inner = or_(found, not_(and_(within(INDEX, _STOP), here[0]))), inner_searches(here[:1])
    if pairs is Pairs.FOCUS_ALONE:
        yield Axiom((whole, apply(FOCUS, INDEX)), holds)
    elif pairs is Pairs.ALL or symbol.kind == "best" or not (inner or is_inner or has_moving_total(symbol)):
        yield Axiom((whole, apply(mark, INDEX)), holds)
    elif pairs is Pairs.BOTH_IN_FOCUS or has_moving_total(symbol):
        yield Axiom((whole, apply(FOCUS, INDEX)), holds)
    else:
        yield Axiom((whole, apply(FOCUS, INDEX)), and_(holds, *map(_widened, inner)))
        yield Axiom((_widened(whole) if is_inner else whole, apply(mark, INDEX)), holds)


def _widened(some: Term) -> Term:
    """Marks an inner search that is made from an item in focus, and so is to look at every item."""
    return apply(helper(f"{some.data.name}.wide", some.data.takes, True), *some.args)


def _about_recurrence(symbol: Binder, pairs: Pairs) -> Iterator[Axiom]:
    parameters = _variables(symbol, "a")
    whole, now = apply(symbol, _STOP, *parameters), apply(symbol, INDEX, *parameters)
    if symbol.kind == "total":
        start, following = ZERO, add(now, symbol.at(INDEX, parameters)[0])
    else:
        state = [apply(sibling, INDEX, *parameters) for sibling in symbol.siblings]
        start, following = parameters[symbol.slot], symbol.at(INDEX, parameters, state)[symbol.slot]
    used = helper(f"{symbol.name}.used", symbol.takes, True)
    begins = eq(apply(symbol, ZERO, *parameters), start)
    yield Axiom((whole,), and_(begins, apply(used, ZERO, *parameters), apply(CUT, _STOP)))
    step = eq(apply(symbol, add(INDEX, ONE), *parameters), following)
    mark = ROUND if symbol.kind == "total" and pairs is not Pairs.ALL else ITEM
    yield Axiom((apply(used, _STOP, *parameters), apply(mark, INDEX)), implies(le(ZERO, INDEX), step))
