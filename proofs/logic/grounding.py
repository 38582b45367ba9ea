"""From facts about lists of any length to a question with no quantifier in it.

Every formula added is true of the meanings given in `binders`. A fact about all positions is used at those where the
question reads what the fact reads. That choice, and the limit on generations, bear only on what can be proved.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import count

from ruleproof.proofs.logic import arrays, totals
from ruleproof.proofs.logic.axioms import range_of, witness
from ruleproof.proofs.logic.binders import Unknown, bind, every, kind_of
from ruleproof.proofs.logic.products import Products, about_quotient
from ruleproof.proofs.logic.terms import (
    ONE,
    TRUE,
    ZERO,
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
    precedes,
    subtract,
    times,
    variable,
    within,
)
from ruleproof.proofs.logic.totals import HERE, body_at, moving

_MOST_INSTANCES, _MOST_SIGNS = 500, 6
_THERE = variable("there")


@cache
def following(running: Term) -> Term:
    """A total or a loop's variable, one round on."""
    symbol, (rounds, *parameters) = running.data, running.args
    if symbol.kind == "total":
        return add(running, body_at(running, rounds)[0])
    found: Term = symbol.at(rounds, parameters, [apply(each, *running.args) for each in symbol.siblings])[symbol.slot]
    return found


def starting(running: Term) -> Term:
    return ZERO if running.data.kind == "total" else running.args[1 + running.data.slot]


def after(running: Term, rounds: Term) -> Term:
    return apply(running.data, rounds, *running.args[1:])


def _reads(term: Term) -> Iterator[tuple[Hashable, Term]]:
    """What an application looks into, and at which position."""
    if isinstance(term.data, Unknown):
        yield from (((term.data, n), arg) for n, arg in enumerate(term.args))
    elif isinstance(term.data, arrays.Lookup):
        yield (term.data, term.args[0].data), term.args[1]
    elif kind_of(term) in ("total", "state"):
        yield (term.data.kind, term.data.body), term.args[0]


@cache
def _patterns(body: tuple[Term, ...]) -> tuple[list[tuple[Hashable, Term]], list[Term]]:
    """The reads at the position, and the positions that the body compares it with."""
    parts = moving(*body)
    reads = [pair for each in parts for pair in _reads(each) if arrays.solution(pair[1], HERE, ZERO) is not None]
    gaps = [subtract(*each.args) for each in parts if each.op == "eq" and not each.args[0].is_bool]
    points = [arrays.solution(gap, HERE, ZERO) for gap in gaps]
    return list(dict.fromkeys(reads)), [each for each in points if each is not None]


@dataclass(eq=False)
class _Universal:
    """If `given` holds, so does `says` at each position up to the stop."""

    given: Term
    stop: Term
    says: Callable[[Term], Term]
    generation: int
    used: set[Term] = field(default_factory=set)


class Grounding:
    def __init__(self, generations: int) -> None:
        self._limit, self._products = generations, Products()
        self.formulas: dict[Term, None] = {}
        self._seen: set[tuple[Term, bool | None]] = set()
        self._known: set[Term] = set()
        self._positions: dict[Hashable, dict[Term, int]] = defaultdict(dict)  # None has those of every read
        self._waiting: dict[Hashable, list[tuple[_Universal, Term]]] = defaultdict(list)
        self._stops: dict[Hashable, list[Term]] = defaultdict(list)
        self._totals: list[tuple[Term, int]] = []
        self._sortings: list[Term] = []
        self._queue: list[tuple[int, int, Callable[[], None]]] = []
        self._serials, self._signs, self._instances = count(), count(), 0

    def tell(self, facts: Iterable[Term], denied: Iterable[Term] = (), supposed: Iterable[Term] = ()) -> list[Term]:
        """The facts, and all that the solver needs to see that the `denied` follow from them and the `supposed`."""
        for term in denied:
            self._walk(term, False, 0)
        for term in supposed:
            self._walk(term, True, 0)
        for fact in facts:
            self._add(TRUE, fact, 0)
        while self._queue:
            heapq.heappop(self._queue)[2]()
        return list(self.formulas)

    def _later(self, generation: int, work: Callable[[], None]) -> None:
        heapq.heappush(self._queue, (generation, next(self._serials), work))

    def _add(self, given: Term, holds: Term, generation: int) -> None:
        """All that is in `given` is known already."""
        formula = implies(given, holds)
        if formula is not TRUE and formula not in self.formulas:
            self.formulas[formula] = None
            self._walk(holds, True, generation)

    def _walk(self, term: Term, sense: bool | None, generation: int) -> None:
        """`sense` is whether the question needs the term true or false, and None if either may do."""
        sense = sense if term.is_bool else None
        if (not term.args and term.op != "apply") or (term, sense) in self._seen:
            return
        self._seen.add((term, sense))
        for place, arg in enumerate(term.args):
            keeps = term.op == "and" or (term.op == "ite" and place > 0)
            self._walk(
                arg, sense if keeps else not sense if term.op == "not" and sense is not None else None, generation
            )
        if kind_of(term) == "some":
            self._later(generation, partial(self._about_some, term, sense, generation))
        elif term.op in ("apply", "times", "over") and term not in self._known:
            self._known.add(term)
            self._later(generation, partial(self._about, term, generation))

    def _about_some(self, some: Term, sense: bool | None, generation: int) -> None:
        stop = some.args[0]
        if HERE not in (body := body_at(some)[0]).free:
            self.formulas[eq(some, and_(lt(ZERO, stop), body))] = None
            self._walk(body, sense, generation)
            return
        if sense is not False:
            self._add(some, and_(within(witness(some), stop), body_at(some, witness(some))[0]), generation)
        if sense is not True:
            self._for_all(
                _Universal(not_(some), stop, lambda at: not_(body_at(some, at)[0]), max(0, generation - 1)), (body,)
            )

    def _about(self, term: Term, generation: int) -> None:
        for key, position in _reads(term):
            self._note(key, position, generation)
            self._note(None, position, generation + 1)
        for fact in self._facts(term, generation):
            self._add(TRUE, fact, generation)

    def _facts(self, term: Term, generation: int) -> Iterator[Term]:
        kind = kind_of(term)
        compares = generation + 1 < self._limit
        if term.op == "times":
            yield from self._products.about(term, compares, generation + 2 < self._limit)
        elif term.op == "over":
            yield from about_quotient(term)
            if compares and term.args[1].op != "number":
                yield from self._products.remainder(term, times(term.args[1], term))
        elif kind == "best":
            yield from self._about_best(term, generation)
        elif kind == "sorting":
            yield from self._about_sorting(term, generation)
        elif kind == "total":
            yield from self._about_total(term, generation)
        elif kind == "state":
            yield from self._about_rounds(term, lambda value: value)
        elif term.data in arrays.READS and kind_of(term.args[0]) == "state":
            yield from self._about_rounds(term.args[0], lambda handle: apply(term.data, handle, term.args[1]))
        elif term.op == "apply" and term.data.inverse:
            self.formulas[arrays.undoing(term)] = None
            if isinstance(term.data, arrays.Lookup):
                yield eq(within(term, term.args[0].args[0]), within(term.args[1], term.args[0].args[0]))
        elif isinstance(term.data, Unknown):
            yield range_of(term)

    def _about_rounds(self, running: Term, seen: Callable[[Term], Term]) -> Iterator[Term]:
        rounds = running.args[0]
        if kind_of(starting(running)) == "array" and seen(running) is running:
            return
        yield implies(le(rounds, ZERO), eq(seen(running), seen(starting(running))))
        constant = rounds.data if rounds.op == "number" else rounds.data[0] if rounds.op == "add" else 0
        if 0 < constant <= 4:
            yield implies(lt(ZERO, rounds), eq(seen(running), seen(following(after(running, subtract(rounds, ONE))))))
        elif seen(running) is running and self._limit > 1:
            others = self._stops[running.data, running.args[1:]]
            others.append(running)
            for each in others if len(others) == 2 else others[2:][-1:]:  # One may be just after another.
                step = implies(le(ZERO, each.args[0]), eq(after(each, add(each.args[0], ONE)), following(each)))
                self.formulas[step] = None
                self._walk(following(each), None, self._limit - 1)

    def _about_total(self, whole: Term, generation: int) -> Iterator[Term]:
        if (simpler := totals.simplified(whole)) is not None:
            yield simpler
            if whole.args[0].op != "number":
                yield implies(le(whole.args[0], ZERO), eq(whole, ZERO))
                return
        yield from self._about_rounds(whole, lambda value: value)
        if simpler is None:
            yield from totals.facts(whole)
            yield totals.signs(whole) if self._limit > 2 and generation < 2 and self._takes_sign() else TRUE
            for other, born in self._totals if self._limit > 1 and generation < 1 else ():
                if (
                    other.args[0] is whole.args[0]
                    and born < 1
                    and totals.is_of_an_array(whole) != totals.is_of_an_array(other)
                ):
                    yield totals.compared(whole, other) if self._takes_sign() else TRUE
            self._totals.append((whole, generation))
            for sorting in self._sortings:
                self._permute(whole, sorting, generation)

    def _takes_sign(self) -> bool:
        return next(self._signs) < _MOST_SIGNS

    def _permute(self, whole: Term, sorting: Term, generation: int) -> None:
        is_about_as_long = whole.args[0] is sorting.args[0] or not whole.args[0].args
        if generation < self._limit and is_about_as_long and totals.can_be_permuted(whole, sorting):
            self._add(TRUE, totals.permuted(whole, sorting), generation + (len(self._sortings) > 1))

    def _about_sorting(self, sorting: Term, generation: int) -> Iterator[Term]:
        self._sortings.append(sorting)
        for whole, born in list(self._totals):
            self._permute(whole, sorting, born)
        if self._limit > 1:
            yield _is_sorted(sorting)

    def _about_best(self, best: Term, generation: int) -> Iterator[Term]:
        stop, there, found = best.args[0], body_at(best, best), le(ZERO, best)

        def beats(at: Term) -> Term:
            here = body_at(best, at)
            return implies(here[0], and_(found, precedes(there[1:], here[1:], le(best, at))))

        yield and_(le(number(-1), best), implies(found, and_(lt(best, stop), there[0])))
        for key in there[1:]:
            self._walk(key, None, generation)
        universal = _Universal(TRUE, stop, beats, generation)
        self._for_all(universal, body_at(best))
        for position in (ZERO, *_ranked(best)):
            self._later(generation, partial(self._instance, universal, position, generation + (position is ZERO)))
        yield from _ranks_are_taken(best)

    def _for_all(self, universal: _Universal, body: tuple[Term, ...]) -> None:
        patterns, points = _patterns(body)
        for key, pattern in patterns or [(None, HERE)]:
            self._waiting[key].append((universal, pattern))
            for position, born in self._positions[key].items():
                self._match(universal, pattern, position, born)
        ends = [ZERO, subtract(universal.stop, ONE)] if universal.generation + 2 < self._limit else []
        for position in points + ends:
            self._match(universal, HERE, position, universal.generation + (position in ends))

    def _note(self, key: Hashable, position: Term, generation: int) -> None:
        if position not in self._positions[key]:
            self._positions[key][position] = generation
            for universal, pattern in self._waiting[key]:
                self._match(universal, pattern, position, generation)

    def _match(self, universal: _Universal, pattern: Term, position: Term, born: int) -> None:
        generation = max(born, universal.generation) + 1
        if generation <= self._limit and (at := arrays.solution(pattern, HERE, position)) is not None:
            self._later(generation, partial(self._instance, universal, at, generation))

    def _instance(self, universal: _Universal, position: Term, generation: int) -> None:
        if position in universal.used or self._instances >= _MOST_INSTANCES:
            return
        universal.used.add(position)
        self._instances += 1
        says = universal.says(position)
        self._walk(position, None, generation)
        self._add(universal.given, implies(within(position, universal.stop), says), generation)


@cache
def _is_sorted(sorting: Term) -> Term:
    ahead = arrays.ahead(sorting, arrays.order(sorting, _THERE), arrays.order(sorting, HERE))
    return every(HERE, sorting.args[0], every(_THERE, HERE, ahead))


def _counted(best: Term) -> Iterator[tuple[Term, Term]]:
    """Where it looks for the item of a filtered list that has some rank: the count before an item, and that rank."""
    for test in moving(body_at(best)[0]):
        if test.op == "eq" and not test.args[0].is_bool:
            gap = subtract(*test.args)
            for part in moving(gap):
                is_prefix = kind_of(part) == "total" and part.args[0] is HERE and not after(part, ZERO).free
                for rank in (subtract(part, gap), add(part, gap)) if is_prefix and totals.is_count(part) else ():
                    yield from () if rank.free else [(part, rank)]


def _first_with(best: Term, counted: Term, rank: Term) -> Term:
    return witness(
        bind("some", HERE, best.args[0], [and_(eq(counted, rank), eq(body_at(after(counted, ZERO))[0], ONE))])
    )


def _ranked(best: Term) -> list[Term]:
    return [_first_with(best, *pair) for pair in _counted(best)]


def _ranks_are_taken(best: Term) -> Iterator[Term]:
    """A count goes up by one at a time, so it passes through every number below its last."""
    for counted, rank in _counted(best):
        at = _first_with(best, counted, rank)
        there = and_(
            within(at, best.args[0]), eq(after(counted, at), rank), eq(body_at(after(counted, ZERO), at)[0], ONE)
        )
        yield implies(within(rank, after(counted, best.args[0])), there)
