"""Which quantities to guess at together, in which order, and the guesses that are not about numbers alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from ruleproof.proofs.lemmas.guessing import Guesses, Rows, at_first, one_on
from ruleproof.proofs.lemmas.quantities import ROUNDS, Survey, all_replaced, has_position, level, replaced
from ruleproof.proofs.logic import arrays
from ruleproof.proofs.logic.binders import Unknown, every, kind_of, total
from ruleproof.proofs.logic.evaluation import TooLong, World
from ruleproof.proofs.logic.grounding import after
from ruleproof.proofs.logic.terms import (
    TRUE,
    ZERO,
    Term,
    conjuncts,
    eq,
    implies,
    le,
    lt,
    not_,
    number,
    subterms,
)
from ruleproof.proofs.logic.totals import HERE, body_at, moved, moving, simplified

_MOST_OTHERS = 12


@dataclass(frozen=True)
class Stage:
    """Quantities that are followed equally far, and of which none needs the last value of another."""

    extent: Term
    own: tuple[Term, ...]
    others: tuple[Term, ...]  # those that are known by then, and followed at least as far


def stages(survey: Survey, worlds: Sequence[World]) -> list[Stage]:
    groups: dict[tuple[int, tuple[int, ...]], tuple[Term, dict[Term, None]]] = {}
    for quantity in survey.stops:
        for extent in survey.extents(quantity):
            try:
                lengths = tuple([world(extent) for world in worlds])
            except TooLong:
                continue
            stage = level(quantity) if kind_of(quantity) == "state" else max(level(quantity), level(extent) - 1)
            groups.setdefault((stage, lengths), (extent, {}))[1][quantity] = None
    ordered = sorted(groups, key=lambda key: (key[0], -sum(key[1])))
    found = []
    for position, key in enumerate(ordered):
        extent, own = groups[key]
        longer = [each for each in ordered[:position] if all(map(int.__le__, key[1], each[1]))]
        others = {quantity: None for each in longer for quantity in groups[each][1] if quantity not in own}
        found.append(Stage(extent, tuple(own), tuple(others)[-_MOST_OTHERS:]))
    return found


class Candidates:
    """`invariants` are to be proved by induction. `directions` say which way every round moves a number."""

    def __init__(self, stage: Stage, survey: Survey, goals: Sequence[Term], worlds: Sequence[World], is_new: bool):
        """Unless the stage `is_new`, only what the goals bring to it."""
        self._stage, self._survey, self._rows = stage, survey, Rows(worlds, stage.extent)
        self._states = [each for each in stage.own if kind_of(each) == "state"]
        ends = {after(each, end): each for each in self._states for end in survey.stops[each]}
        general = all_replaced(survey.ground, ends) if ends else {}
        self._parts = {each: form for each, form in general.items() if form.free and not _has_later_loop(form)}
        self._in_goal = set(subterms(goals))
        self.invariants: list[Term] = []
        self.directions: list[tuple[Term, int]] = []
        if not is_new and self._in_goal.isdisjoint(self._parts):
            return
        known = [each for each in (*stage.others, *(() if is_new else stage.own)) if self._is_number(each)]
        own = [each for each in (*(stage.own if is_new else ()), *self._derived()) if self._is_number(each)]
        guesses, flags = Guesses(self._rows, list(dict.fromkeys(own)), known, self._constants()), self._flags()
        divisors = {each.args[1]: None for each in subterms(goals) if each.op == "over" and level(each.args[1]) == 0}
        numeric = list(guesses.numeric(flags, list(divisors)[:2])) if own else []
        tests = [
            *flags,
            *(lt(*pair) for pair in guesses.bounds),
            *(lt(ZERO, e) for e in self._states if self._is_number(e)),
        ]
        general_claims = self._generalised(
            goals, [each for test in dict.fromkeys(tests) for each in (test, not_(test))]
        )
        lengths = [each for each in survey.items if each is not stage.extent and level(each) == 0 and self._states]
        shorter = filter(self._rows.hold, [le(ROUNDS, each) for each in lengths if is_new and stage.extent.op == "ite"])
        found = [*numeric, *shorter, *general_claims, *filter(self._rows.hold, self._about_arrays() if is_new else ())]
        self.invariants = [each for each in dict.fromkeys(found) if each is not TRUE]
        self.directions = [pair for pair in guesses.directions() if pair[0] in stage.own]

    def _is_number(self, quantity: Term) -> bool:
        return not quantity.is_bool and quantity not in self._survey.arrays and kind_of(at_first(quantity)) != "array"

    def _constants(self) -> list[Term]:
        given = [arg for each in self._states for arg in each.args[1:]]
        inputs = [
            e for e in self._survey.ground if isinstance(e.data, Unknown) and not e.args and e.data.name[0] != "%"
        ]
        handles = {each.args[0] for each in self._survey.ground if isinstance(each.data, arrays.Lookup)}
        found = [each for each in (*given, *inputs) if not each.is_bool and each not in handles]
        parts = list(subterms(map(one_on, self._states)))
        written = {abs(e.data if e.op == "number" else e.data[0]) for e in parts if e.op in ("number", "add")} - {0, 1}
        return [each for each in dict.fromkeys(found) if self._is_plain(each)] + [*map(number, sorted(written)[:3])]

    def _is_plain(self, term: Term) -> bool:
        return all(isinstance(value, int) for value in self._rows.column(term)[:1])

    def _lookups(self) -> list[tuple[Term, Term]]:
        """Reads of the arrays that the loop carries, over `ROUNDS` and `HERE`, each with the stop of `HERE`."""
        found = [pair for pair in self._survey.lookups if not set(self._states).isdisjoint(subterms([pair[1]]))]
        for handle in [each for each in self._states if each in self._survey.arrays]:
            if not any(handle in subterms([read]) for _, read in found):
                read = arrays.read(handle, HERE, self._survey.arrays[handle])
                found += [
                    (stop, read) for stop in self._survey.items if level(stop) == 0 and stop.op not in ("number", "ite")
                ]
        return [
            (stop, read)
            for stop, read in found
            if not has_position(stop) and (read.is_bool or self._is_plain(moved(read, ZERO)))
        ]

    def _derived(self) -> Iterator[Term]:
        """Numbers that are worked out from the loop's variables, after any number of rounds."""
        for term, general in self._parts.items():
            is_read = term.op == "apply" and not kind_of(term) and term in self._in_goal
            is_total = kind_of(term) == "total" and _is_simple(term)
            if is_total or is_read:
                yield general
        rounds = subterms(
            map(one_on, [each for each in self._stage.own if self._is_number(each)] if self._states else [])
        )
        for each in [each for each in rounds if kind_of(each) == "total" and ROUNDS in after(each, ZERO).free]:
            yield from [each] if _is_simple(each) else []
        compared = [
            test
            for each in self._stage.own
            if kind_of(each) == "total"
            for test in moving(*body_at(after(each, ZERO)))
            if test.op == "eq"
        ]
        for stop, read in [pair for pair in self._lookups() if not pair[1].is_bool]:
            position = next(each.args[1] for each in subterms([read]) if each.data in arrays.READS)
            if position is HERE:
                yield total(HERE, stop, read)
            for test in compared:
                yield from (
                    replaced(read, {position: a})
                    for a, b in (test.args, test.args[::-1])
                    if b is position and not a.free
                )

    def _flags(self) -> list[Term]:
        """The loop's tests that are about its variables alone."""
        tests = [each for each in subterms(map(one_on, self._states)) if each.op in ("le", "eq") and each.free]
        bare = dict.fromkeys(self._states, ZERO)
        plain = [each for each in tests if not replaced(each, {s: (TRUE if s.is_bool else ZERO) for s in bare}).free]
        return [
            *(each for each in self._states if each.is_bool),
            *[e for e in plain if not any(x.data in arrays.READS for x in subterms([e]))][:4],
        ]

    def _generalised(self, goals: Sequence[Term], guards: Sequence[Term]) -> Iterator[Term]:
        """What the goals say of the last round, said of any."""
        wholes = [part for goal in goals for part in conjuncts(goal)]
        atoms = [each for each in subterms(goals) if each.op in ("le", "eq") or kind_of(each) == "some"]
        ends = {end for each in self._states for end in self._survey.stops[each]}
        for term in [each for each in dict.fromkeys([*wholes, *atoms]) if each in self._parts]:
            general = self._parts[term]
            shorter = {e: after(e, ROUNDS) for e in subterms([general]) if kind_of(e) == "some" and e.args[0] in ends}
            skolems = {end: ROUNDS for end in ends if isinstance(end.data, Unknown) and not end.data.is_length}
            for form in dict.fromkeys([general, replaced(general, shorter), replaced(general, skolems)]):
                claims = [each for each in (form, not_(form)) if self._rows.hold(each)]
                guarded = [implies(guard, each) for guard in guards for each in (form, not_(form))]
                yield from claims or [each for each in guarded if self._rows.hold(each)][:4]

    def _about_arrays(self) -> Iterator[Term]:
        lookups, constants = self._lookups(), self._constants()
        reads = [each for each in subterms(map(one_on, self._states)) if isinstance(each.data, Unknown | arrays.Lookup)]
        places = set(subterms([each.args[-1] for each in reads if each.args]))
        cuts = [each for each in (*self._states, ROUNDS) if self._is_number(each) and each in places]
        for stop, read in lookups:
            if read.is_bool:
                yield from (every(HERE, stop, implies(side, read)) for side in (TRUE, lt(HERE, ROUNDS)))
                continue
            twins = [other for end, other in lookups if end is stop and other is not read and not other.is_bool]
            near = list(dict.fromkeys([ZERO, at_first(read), *self._survey.items.get(stop, ()), *twins]))
            yield every(HERE, stop, lt(ZERO, read))
            for other in dict.fromkeys([*near, *constants]):
                yield every(HERE, stop, le(other, read))
                yield every(HERE, stop, le(read, other))
            for cut in cuts:
                for side in (lt(HERE, cut), lt(cut, HERE), le(cut, HERE)):
                    yield from (every(HERE, stop, implies(side, eq(read, other))) for other in near)
                yield every(HERE, stop, implies(le(cut, HERE), lt(ZERO, read)))


def _is_simple(whole: Term) -> bool:
    """Whether a total cannot be simplified, and is not about an inner loop."""
    is_plain = not any(kind_of(each) == "state" for each in moving(*body_at(whole)))
    return is_plain and whole.args[0].op != "number" and simplified(whole) is None


@cache
def _has_later_loop(term: Term) -> bool:
    """Whether it has a loop that starts from what depends on the rounds."""
    is_later = kind_of(term) == "state" and any(arg.free for arg in term.args[1:])
    is_inside = kind_of(term) not in ("", "state") and any(
        kind_of(e) == "state" and ROUNDS in after(e, ZERO).free for e in moving(*body_at(term))
    )
    return bool(term.free) and (is_later or is_inside or any(map(_has_later_loop, term.args)))
