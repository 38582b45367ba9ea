"""Candidate loop invariants, each offered as an instance of induction: if it ever fails, it fails a first time.

That is so whether or not the candidate is true. The solver finds out which ones are, and which help.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache, cached_property, partial
from itertools import combinations, permutations

from ruleproof.proofs.logic.axioms import (
    CUT,
    ITEM,
    ROUND,
    Axiom,
    Pairs,
    defining,
    has_moving_total,
    helper,
    inner_searches,
    witness,
)
from ruleproof.proofs.logic.binders import Binder, digest_of
from ruleproof.proofs.logic.labels import label, topic
from ruleproof.proofs.logic.terms import (
    ONE,
    ZERO,
    Symbol,
    Term,
    add,
    and_,
    apply,
    as_int,
    eq,
    implies,
    le,
    lt,
    not_,
    number,
    subtract,
    times,
    variable,
    within,
)

_ROUNDS = variable("n")
_ANYWHERE = variable("%anywhere")
_Offer = tuple[str, Callable[[], Axiom]]  # a label, and how to build the instance


class Effort(IntEnum):
    """Which candidates are offered. Each one costs the solver time, so the likely ones go first."""

    NONE = 0
    GOAL = 1  # about what the goal mentions
    ALL = 2
    ORDERINGS = 3


@dataclass(eq=False)
class _Running:
    """A total or a loop's variable, as a function of the number of rounds."""

    symbol: Binder
    parameters: tuple[Term, ...]
    stops: dict[Term, None] = field(default_factory=dict)
    in_goal: bool = False

    def term(self, rounds: Term) -> Term:
        return apply(self.symbol, rounds, *self.parameters)

    def __call__(self, rounds: Term) -> Term:
        return as_int(self.term(rounds))

    def change(self, rounds: Term) -> Term:
        return self(rounds) if self.is_total else subtract(self(rounds), self(ZERO))

    def step(self, position: Term) -> Term:
        if self.is_total:
            return _opened(self.symbol, position, self.parameters)[0]
        return subtract(self(add(position, ONE)), self(position))

    @cached_property
    def digest(self) -> str:
        return digest_of(self.term(ZERO))

    @property
    def is_total(self) -> bool:
        return self.symbol.kind == "total"


class Candidates:
    def __init__(self, facts: Sequence[Term], denial: Term) -> None:
        """`denial` says that the goal is false."""
        self._running: dict[tuple[object, ...], _Running] = {}
        self._positions: dict[Term, None] = {}  # where the goal would fail
        self._seen: set[tuple[Term, bool | None]] = set()
        self._witnesses: list[Term] = []
        self._focal: set[Symbol] = set()
        self._inner: set[Symbol] = set()
        self._serial = 0
        self._gather(denial, True, True)
        for fact in facts:
            self._gather(fact, False, False)

    def _gather(self, term: Term, in_goal: bool, sense: bool | None) -> None:
        """`sense` is whether the denial needs the term true or false, and None if either may do."""
        if (term, sense) in self._seen or not _has_binders(term):
            return
        self._seen.add((term, sense))
        for place, arg in enumerate(term.args):
            keeps = term.op == "and" or (term.op == "ite" and term.is_bool and place > 0)
            inner = sense if keeps else not sense if term.op == "not" and sense is not None else None
            self._gather(arg, in_goal, inner if in_goal else False)
        symbol, parameters = term.data, term.args[1:]
        if not isinstance(symbol, Binder):
            return
        position = _ANYWHERE
        if symbol.kind == "some":
            self._inner |= _searched_within(symbol)
        if symbol.kind == "some" and sense and not term.free:
            position = witness(term)
            self._focal.add(symbol)
            self._witnesses.append(position)
            self._positions |= {position: None, add(position, ONE): None}
        elif symbol.kind in ("total", "state") and not any(each.free for each in parameters):
            running = self._running.setdefault((symbol, *parameters), _Running(symbol, parameters, in_goal=in_goal))
            if not term.args[0].free:
                running.stops[term.args[0]] = None
        for body in _opened(symbol, position, parameters):
            self._gather(body, in_goal, sense if symbol.kind == "some" else False)
        if symbol.kind == "some" and not in_goal and not term.free and has_moving_total(symbol):
            for spot in self._witnesses:
                self._gather(_opened(symbol, spot, parameters)[0], False, False)

    def defining(self, pairs: Pairs, symbol: Symbol) -> Sequence[Axiom]:
        return defining(symbol, symbol in self._focal, pairs, symbol in self._inner)

    def axioms(self, effort: Effort) -> list[Axiom]:
        return list(self.labelled(effort, lambda _: True))

    def labelled(self, effort: Effort, is_wanted: Callable[[str], bool]) -> dict[Axiom, str]:
        """Only those whose labels are wanted get built."""
        self._serial = 0
        running = list(self._running.values()) if effort > Effort.NONE else []
        offers = [offer for each in running if each.in_goal or effort > Effort.GOAL for offer in self._alone(each)]
        if effort is Effort.ORDERINGS:
            offers += [
                (_label(f"count {order.__name__}", each), partial(self._against_count, each, order))
                for each in running
                if each.is_total
                for order in (le, _ge)
            ]
        for one, other in combinations(running, 2):
            if one.in_goal or other.in_goal or effort > Effort.GOAL:
                offers += self._together(one, other, effort is Effort.ORDERINGS)
        return {build(): name for name, build in offers if is_wanted(name)}

    def _alone(self, value: _Running) -> Iterator[_Offer]:
        yield _label("rises", value), partial(self._monotone, value, 1)
        if value.is_total:
            yield from ((_label("grows", value), partial(self._grows, value, stop)) for stop in value.stops)
        else:
            yield _label("falls", value), partial(self._monotone, value, -1)
            yield _label("not negative", value), partial(self._induction, lambda k: le(ZERO, value(k)))

    def _together(self, one: _Running, other: _Running, orderings: bool) -> Iterator[_Offer]:
        relations: list[Callable[[Term, Term], Term]] = [le, _ge] if orderings else [eq]
        name = _label("ordered" if orderings else "equal", one, other)
        if one.is_total and other.is_total:
            yield from ((name, partial(self._compared, one, other, relation)) for relation in relations)
            return
        yield from ((name, partial(self._induction, partial(_related, each, one, other))) for each in relations)
        yield _label("opposite", one, other), partial(self._induction, partial(_related, _cancel, one, other))

    def _position(self) -> Term:
        self._serial += 1
        return apply(helper(f"%failure.{self._serial}", ()))

    def _induction(self, holds: Callable[[Term], Term]) -> Axiom:
        """A loop's next state depends on this one, so this is stated for every round."""
        last = self._position()
        fails = and_(le(ZERO, _ROUNDS), holds(ZERO), not_(holds(_ROUNDS)))
        breaks = and_(within(last, _ROUNDS), holds(last), not_(holds(add(last, ONE))))
        return Axiom((apply(CUT, _ROUNDS),), implies(fails, and_(breaks, apply(ITEM, last), apply(ROUND, last))))

    def _compared(self, one: _Running, other: _Running, relation: Callable[[Term, Term], Term]) -> Axiom:
        """Two totals compare as their terms do, up to the first position where the terms do not."""
        last = self._position()
        breaks = and_(not_(relation(one.step(last), other.step(last))), apply(ITEM, last))
        fails = [(and_(le(ZERO, end), not_(relation(one(end), other(end)))), end) for end in one.stops | other.stops]
        return Axiom((), and_(*[implies(so, and_(within(last, end), breaks)) for so, end in fails]))

    def _against_count(self, value: _Running, relation: Callable[[Term, Term], Term]) -> Axiom:
        """The same, beside a total of ones."""
        last = self._position()
        breaks = and_(not_(relation(value.step(last), ONE)), apply(ITEM, last))
        fails = [(and_(le(ZERO, end), not_(relation(value(end), end))), end) for end in value.stops]
        return Axiom((), and_(*[implies(so, and_(within(last, end), breaks)) for so, end in fails]))

    def _monotone(self, value: _Running, sign: int) -> Axiom:
        """It moves one way up to the first position where it moves the other."""
        last = self._position()
        marks = [apply(ITEM, last)] + ([] if value.is_total else [apply(ROUND, last)])
        breaks = and_(lt(times(number(sign), value.step(last)), ZERO), *marks)
        places = [*(value.stops | self._positions)]
        spans = [(ZERO, place) for place in places] + list(permutations(places, 2))
        fails = [
            (and_(le(ZERO, a), le(a, b), lt(times(number(sign), subtract(value(b), value(a))), ZERO)), b)
            for a, b in spans
        ]
        return Axiom((), and_(*[implies(so, and_(within(last, end), breaks)) for so, end in fails]))

    def _grows(self, value: _Running, stop: Term) -> Axiom:
        """From the far end: if a total grows before `stop`, there is a last position where it does."""
        last = self._position()
        grows = and_(lt(ZERO, value.step(last)), apply(ITEM, last), lt(last, stop))
        starts = [start for start in (ZERO, *value.stops, *self._positions) if start is not stop]
        grown = [(and_(le(ZERO, a), le(a, stop), lt(value(a), value(stop))), a) for a in starts]
        return Axiom((), and_(*[implies(so, and_(le(start, last), grows)) for so, start in grown]))


@cache
def _has_binders(term: Term) -> bool:
    return isinstance(term.data, Binder) or any(map(_has_binders, term.args))


@cache
def _opened(symbol: Binder, position: Term, parameters: tuple[Term, ...]) -> list[Term]:
    state = [apply(sibling, position, *parameters) for sibling in symbol.siblings] if symbol.kind == "state" else []
    return symbol.at(position, parameters, state)


@cache
def _searched_within(symbol: Binder) -> frozenset[Symbol]:
    return frozenset(each.data for each in inner_searches(symbol.body))


def _label(schema: str, *values: _Running) -> str:
    """The same whichever of two values is met first."""
    topics, digests = sorted(topic(each.symbol) for each in values), sorted(each.digest for each in values)
    return label(f"{schema} {topics}", " ".join(digests))


def _related(relation: Callable[[Term, Term], Term], one: _Running, other: _Running, rounds: Term) -> Term:
    return relation(one.change(rounds), other.change(rounds))


def _ge(left: Term, right: Term) -> Term:
    return le(right, left)


def _cancel(left: Term, right: Term) -> Term:
    return eq(add(left, right), ZERO)
