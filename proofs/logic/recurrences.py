"""A loop's variables as functions of the number of rounds. What can be said without a recurrence is."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from ruleproof.proofs.logic import arrays, binders
from ruleproof.proofs.logic.terms import (
    FALSE,
    ZERO,
    Substitution,
    Term,
    add,
    fresh,
    ite,
    subterms,
    subtract,
    times,
    within,
)


@dataclass(frozen=True)
class Carried:
    """One variable. `holds_bools` is None unless it is an array."""

    first: Term
    following: Term
    holds_bools: bool | None = None


def solved(index: Term, stop: Term, variables: Mapping[Term, Carried], wanted: Iterable[Term]) -> Substitution:
    """Gives each variable in the `wanted` terms its value after `index` rounds, up to the stop."""
    system = _System(index, stop, _needed(variables, wanted))
    while any(system.closes(each) for each in list(system.open)):
        pass
    still = system.open
    states = binders.states(index, [*still], [c.first for c in still.values()], [c.following for c in still.values()])
    known = dict(zip(still, states, strict=True))
    for variable, form, position, place in reversed(system.closed):
        item = Substitution(known)(form)
        if place is not None:
            first = arrays.read(variables[variable].first, position, item.is_bool)
            item = ite(within(place, index), Substitution({index: place})(item), first)
        known[variable] = item if position is ZERO else arrays.array(position, item)
    return Substitution(known)


def _needed(variables: Mapping[Term, Carried], wanted: Iterable[Term]) -> dict[Term, Carried]:
    queue = [*{each for term in wanted for each in term.free if each in variables}]
    for each in queue:
        queue += [other for other in variables[each].following.free if other in variables and other not in queue]
    return {each: carried for each, carried in variables.items() if each in queue}


class _System:
    """`closed` has, for each variable taken out: its form, an array's position, and the round that writes there."""

    def __init__(self, index: Term, stop: Term, variables: dict[Term, Carried]) -> None:
        self._index, self.open, self._in_range = index, variables, arrays.InRange(index, stop)
        self.open = self._with({})
        self.closed: list[tuple[Term, Term, Term, Term | None]] = []

    def closes(self, variable: Term) -> bool:
        carried = self.open[variable]
        if carried.holds_bools is None:
            step = ZERO if variable.is_bool else subtract(carried.following, variable)
            if step.op != "number" or step is ZERO:
                return False
            self._take_out(variable, add(carried.first, times(self._index, step)), ZERO)
            return True
        position = fresh()
        old, new = (arrays.read(each, position, carried.holds_bools) for each in (variable, carried.following))
        return self._slides(variable, position, new) or self._is_written_once(variable, position, old, new)

    def _take_out(self, variable: Term, form: Term, position: Term) -> None:
        del self.open[variable]
        self.closed.append((variable, form, position, None))
        self.open = self._with({variable: form if position is ZERO else arrays.array(position, form)})

    def _with(self, replacements: Mapping[Term, Term]) -> dict[Term, Carried]:
        change = Substitution(replacements)
        return {each: replace(old, following=self._in_range(change(old.following))) for each, old in self.open.items()}

    def _slides(self, variable: Term, position: Term, new: Term) -> bool:
        """An array that only loses items from its front is the first array, from an offset."""

        def distance(item: Term) -> Term | None:
            if item.op == "ite" and position not in item.args[0].free:
                then, otherwise = distance(item.args[1]), distance(item.args[2])
                return then and otherwise and ite(item.args[0], then, otherwise)
            if item.data not in arrays.READS or item.args[0] is not variable:
                return None
            return None if position in (step := subtract(item.args[1], position)).free else step

        if (step := distance(new)) is None:
            return False
        offset, first = fresh(), self.open[variable].first
        self.open[offset] = Carried(ZERO, add(offset, step))
        self._take_out(variable, arrays.read(first, add(position, offset), new.is_bool), position)
        return True

    def _is_written_once(self, variable: Term, position: Term, old: Term, new: Term) -> bool:
        """If each round reads and writes a position of its own, what it reads is what was there at first."""
        tests = [term for term in subterms([new]) if term.op == "eq" and position in term.args]
        written = {arg for test in tests for arg in test.args} - {position}
        if len(written) != 1 or Substitution(dict.fromkeys(tests, FALSE))(new) is not old:
            return False
        (target,) = written
        place = arrays.solution(target, self._index, position)
        if place is None or position in target.free or not target.free.isdisjoint(self.open):
            return False
        own, first = (arrays.read(each, target, new.is_bool) for each in (variable, self.open[variable].first))
        item = Substitution({own: first})(Substitution({position: target})(new))
        others = {each: carried for each, carried in self._with({own: first}).items() if each is not variable}
        if any(variable in term.free for term in [item, *(carried.following for carried in others.values())]):
            return False
        self.open = others
        self.closed.append((variable, item, position, place))
        return True
