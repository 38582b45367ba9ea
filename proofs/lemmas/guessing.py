"""Candidate loop invariants: the relations of a few usual forms that hold after every round of every sample call."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, permutations, product
from math import lcm

from ruleproof.proofs.lemmas.quantities import ROUNDS
from ruleproof.proofs.logic.binders import kind_of
from ruleproof.proofs.logic.evaluation import Frame, TooLong, World
from ruleproof.proofs.logic.grounding import following, starting
from ruleproof.proofs.logic.terms import (
    ONE,
    TRUE,
    ZERO,
    Substitution,
    Term,
    add,
    eq,
    implies,
    le,
    linear,
    lt,
    modulo,
    not_,
    subterms,
    subtract,
)
from ruleproof.proofs.logic.totals import body_at

_MOST_ROUNDS = 8
_MOST_TRIPLES = 12
_FEWEST_STEPS = 15
_LARGEST_WEIGHT = 1000


def _running(term: Term) -> list[Term]:
    found = [each for each in subterms([term]) if kind_of(each) in ("total", "state") and each.args[0] is ROUNDS]
    return [each for each in found if not any(arg.free for arg in each.args[1:])]


def _has_state(number: Term) -> bool:
    parts = [number, *(body_at(number) if kind_of(number) == "total" else ())]
    return any(kind_of(each) == "state" for each in subterms(parts) if each.free)


def at_first(term: Term) -> Term:
    return Substitution({ROUNDS: ZERO} | {each: starting(each) for each in _running(term)})(term)


def one_on(term: Term) -> Term:
    """The same after one more round."""
    return Substitution({ROUNDS: add(ROUNDS, ONE)} | {each: following(each) for each in _running(term)})(term)


class Rows:
    """The sample calls, each after every number of rounds up to the extent."""

    def __init__(self, worlds: Sequence[World], extent: Term) -> None:
        self._rows: list[tuple[World, Frame]] = []
        self._steps: list[int] = []  # the rows that are followed by their next round
        for world in worlds:
            last = min(world(extent), _MOST_ROUNDS)
            self._steps += range(len(self._rows), len(self._rows) + last)
            self._rows += [(world, {ROUNDS: rounds}) for rounds in range(last + 1)]
        self._columns: dict[Term, list[int]] = {}

    def column(self, term: Term) -> list[int]:
        if term not in self._columns:
            try:
                self._columns[term] = [world(term, frame) for world, frame in self._rows]
            except TooLong:
                self._columns[term] = [hash((n, 0)) % 1009 for n in range(len(self._rows))]  # which fits no guess
        return self._columns[term]

    def steps(self, term: Term) -> list[int]:
        column = self.column(term)
        return [column[n + 1] - column[n] for n in self._steps]

    def after_steps(self, term: Term) -> list[int]:
        column = self.column(term)
        return [column[n + 1] for n in self._steps]

    def hold(self, claim: Term) -> bool:
        try:
            return all(world(claim, frame) for world, frame in self._rows)
        except TooLong:
            return False


def _dependencies(columns: Sequence[Sequence[int]]) -> dict[int, dict[int, int]]:
    """For each column that is a combination of earlier ones, the weights under which they all add up to zero."""
    products = [[Fraction(sum(map(int.__mul__, one, other))) for other in columns] for one in columns]
    basis: list[tuple[int, list[Fraction], dict[int, Fraction]]] = []
    found = {}
    for position, row in enumerate(products):
        weights = {position: Fraction(1)}
        for pivot, other, its_weights in basis:
            if factor := row[pivot] / other[pivot]:
                row = [a - factor * b for a, b in zip(row, other, strict=True)]
                weights |= {n: weights.get(n, 0) - factor * w for n, w in its_weights.items()}
        if any(row):
            basis.append((next(n for n, each in enumerate(row) if each), row, weights))
        else:
            scale = lcm(*[each.denominator for each in weights.values()])
            found[position] = {n: int(each * scale) for n, each in weights.items() if each}
    return found


def _copies(columns: Sequence[list[int]], position: int) -> Iterator[dict[int, int]]:
    """The weights, for each earlier column that is the same or the opposite."""
    for earlier, sign in product(range(position), (1, -1)):
        if columns[earlier] == [sign * each for each in columns[position]]:
            yield {position: 1, earlier: -sign}


class Guesses:
    """Each is about at least one of the `own` numbers. Those of the `others` have been guessed at already."""

    def __init__(self, rows: Rows, own: Sequence[Term], others: Sequence[Term], constants: Sequence[Term]) -> None:
        self._rows, self._own, self._constants = rows, own, constants
        self._numbers = sorted([ROUNDS, *others, *own], key=_has_state)  # Each is put in terms of those before it.
        self._changes = {each: subtract(each, at_first(each)) for each in self._numbers}
        self.bounds: list[tuple[Term, Term]] = []  # pairs of which the first is never above the second

    def equalities(self, guard: Term = TRUE) -> dict[Term, Term]:
        """For each number whose change follows from those of the others, where the guard holds."""
        kept = self._rows.column(guard)
        columns = [
            [int(value) for value, keep in zip(self._rows.column(change), kept, strict=True) if keep]
            for change in self._changes.values()
        ]
        found = {}
        for position, weights in _dependencies(columns).items() if sum(kept) >= 2 * len(columns) else ():
            weights = next(_copies(columns, position), weights) if len(weights) > 2 else weights
            if max(map(abs, weights.values())) <= _LARGEST_WEIGHT and any(
                self._numbers[n] in self._own or (position == 0 and guard is not TRUE) for n in weights
            ):
                parts = [(weight, self._changes[self._numbers[n]]) for n, weight in weights.items()]
                found[self._numbers[position]] = eq(linear(0, parts), ZERO)
        return found

    def numeric(self, flags: Iterable[Term], divisors: Iterable[Term]) -> Iterator[Term]:
        always = self.equalities()
        yield from always.values()
        yield from self._bounded()
        plain = [each for each in self._numbers if not self._is_copy(each)]
        yield from self._ordered(plain)
        yield from (
            claim
            for each in self._own
            for divisor in divisors
            if self._rows.hold(claim := eq(modulo(self._changes[each], divisor), ZERO))
        )
        tests = [*flags, *(lt(low, high) for low, high in self.bounds)]
        guards = {tuple(self._rows.column(each)): each for test in tests[::-1] for each in (not_(test), test)}
        for column, guard in reversed(guards.items()):
            if any(column) and not all(column):
                found = self.equalities(guard)
                kept = [ROUNDS] if ROUNDS in found else [number for number in found if number not in always]
                yield from (implies(guard, found[number]) for number in kept)
                yield from () if ROUNDS in found else self._ordered_where(guard, [n for n in plain if n not in found])

    def _is_copy(self, number: Term) -> bool:
        """Whether it changes just as an earlier one does, or by the opposite."""
        steps, earlier = self._rows.steps(number), self._numbers[: self._numbers.index(number)]
        return any(self._rows.steps(each) in (steps, [-step for step in steps]) for each in earlier)

    def _bounded(self) -> Iterator[Term]:
        for number in self._own:
            first, states = (
                at_first(number),
                [each for each in self._own if kind_of(each) == "state" and each is not number],
            )
            limits = [ZERO, first, *((*self._constants, *states) if kind_of(number) != "total" else ())]
            for limit in {tuple(self._rows.column(each)): each for each in limits[::-1]}.values():
                for low, high in ((limit, number), (number, limit)):
                    gaps = list(map(int.__sub__, map(int, self._rows.column(high)), map(int, self._rows.column(low))))
                    if min(gaps, default=0) >= 0:
                        yield le(low, high)
                        yield from [lt(low, high)] if min(gaps, default=0) > 0 else []
                        self.bounds += [(low, high)] if 0 in gaps and kind_of(number) != "total" else []

    def _moves(self, numbers: Sequence[Term]) -> tuple[dict[Term, Term], dict[Term, list[int]]]:
        """Of the numbers that move one way, how far each has, and how far in each round."""
        moves, steps = {}, {}
        for number in numbers:
            found = self._rows.steps(number)
            sign = 1 if min(found, default=0) >= 0 else -1 if max(found) <= 0 else 0
            if sign and any(found):
                moves[number], steps[number] = linear(0, [(sign, self._changes[number])]), [sign * s for s in found]
        return moves, steps

    def _ordered_where(self, guard: Term, numbers: Sequence[Term]) -> Iterator[Term]:
        (moves, steps), kept = self._moves(numbers), self._rows.after_steps(guard)
        for one, other in permutations(moves, 2) if sum(kept) >= _FEWEST_STEPS else ():
            beyond = [keep for a, b, keep in zip(steps[one], steps[other], kept, strict=True) if a > b]
            is_own = one in self._own or other in self._own
            if (
                is_own
                and beyond
                and not any(beyond)
                and self._rows.hold(claim := implies(guard, le(moves[one], moves[other])))
            ):
                yield claim

    def _ordered(self, numbers: Sequence[Term]) -> Iterator[Term]:
        """Between numbers that move one way, by how far each has moved."""
        moves, steps = self._moves(numbers)
        below = {(a, b) for a, b in permutations(moves, 2) if all(map(int.__le__, steps[a], steps[b]))}
        for one, other in permutations(moves, 2):
            is_direct = not any((one, via) in below and (via, other) in below and via is not ROUNDS for via in moves)
            if (one in self._own or other in self._own) and (one, other) in below and (is_direct or len(moves) < 9):
                yield le(moves[one], moves[other])
        triples = []
        for (one, other), third in ((pair, third) for pair in combinations(moves, 2) for third in moves):
            if third not in (one, other) and not {one, other, third}.isdisjoint(self._own):
                gaps = [a + b - c for a, b, c in zip(steps[one], steps[other], steps[third], strict=True)]
                if max(gaps) == 0 and min(gaps) < 0:
                    triples.append(le(add(moves[one], moves[other]), moves[third]))
                elif min(gaps) == 0 and max(gaps) > 0 and not {(third, one), (third, other)} & below:
                    triples.append(le(moves[third], add(moves[one], moves[other])))
        yield from triples[:_MOST_TRIPLES]

    def directions(self) -> Iterator[tuple[Term, int]]:
        """The numbers that no round moves against this sign."""
        for number in self._own:
            steps = self._rows.steps(number)
            yield from ((number, sign) for sign in (1, -1) if all(sign * step >= 0 for step in steps))
