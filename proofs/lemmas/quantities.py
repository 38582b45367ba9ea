"""The totals and loop variables that some terms speak of, and how far each is followed."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from operator import is_

from ruleproof.proofs.logic import arrays, totals
from ruleproof.proofs.logic.binders import Binder, Unknown, kind_of, total, unknown
from ruleproof.proofs.logic.grounding import after, following
from ruleproof.proofs.logic.terms import (
    TRUE,
    ZERO,
    Substitution,
    Term,
    and_,
    apply,
    conjuncts,
    ite,
    le,
    not_,
    rebuilt,
    subterms,
    variable,
)
from ruleproof.proofs.logic.totals import HERE

ROUNDS = variable("rounds")  # A quantity is a term over this.
_MOST_WAYS = 4
POSITION = "%at."  # begins the name of an unknown that stands for any one position


@dataclass
class Survey:
    """Only what has no variable but its number of rounds or its position is listed."""

    stops: dict[Term, dict[Term, bool]] = field(default_factory=dict)  # each with whether the terms name it themselves
    arrays: dict[Term, bool] = field(default_factory=dict)  # the quantities that are arrays, and whether of bools
    items: dict[Term, dict[Term, None]] = field(default_factory=dict)  # by stop, the inputs read at `HERE`
    lookups: dict[tuple[Term, Term], None] = field(default_factory=dict)  # a stop, and a read of an array at `HERE`
    sortings: dict[Term, None] = field(default_factory=dict)
    ground: dict[Term, None] = field(default_factory=dict)
    _seen: set[Term] = field(default_factory=set)
    _opened: set[Hashable] = field(default_factory=set)

    def take(self, terms: Iterable[Term]) -> "Survey":
        for term in terms:
            self._visit(term, {})
        for part in list(self._parts()):
            self._visit(part, {})
        for sorting in list(self.sortings):
            for quantity, stops in list(self.stops.items()):
                whole = after(quantity, sorting.args[0])
                if kind_of(whole) == "total" and sorting.args[0] in stops and totals.can_be_permuted(whole, sorting):
                    self._visit(totals.permuted(whole, sorting), {})
        return self

    def _parts(self) -> Iterator[Term]:
        """Each total of inputs, over just those items that a loop acts on, and in the order in which it meets them."""
        sums = {each: totals.body_at(after(each, ZERO))[0] for each in self.stops if kind_of(each) == "total"}
        plain = {each: amount for each, amount in sums.items() if _is_of_inputs(amount) and level(each) == 0}
        loops = [
            each for each in self.stops if kind_of(each) == "state" and not each.is_bool and each not in self.arrays
        ]
        ways: dict[tuple[Term, Term], None] = {}
        for now in [after(each, HERE) for each in loops]:
            step = following(now)
            places = [each.args[-1] for each in totals.moving(step) if isinstance(each.data, Unknown)]
            for place in dict.fromkeys(places) if len(set(places)) == 1 else ():
                ways[and_(*filter(_is_of_inputs, conjuncts(_acts(step, now)))), place] = None
        for guard, place in [way for way in ways if way[0] is not TRUE or way[1].op == "add"][:_MOST_WAYS]:
            if place.data is arrays.ORDER:
                guard, place = Substitution({place: HERE})(guard), HERE
            for each, amount in list(plain.items())[:2] if arrays.solution(place, HERE, ZERO) is not None else ():
                yield from (
                    total(HERE, stop, ite(guard, totals.moved(amount, place), ZERO)) for stop in self.stops[each]
                )

    def extents(self, quantity: Term) -> list[Term]:
        stops = self.stops[quantity]
        has_end = any(is_named and not has_position(stop) for stop, is_named in stops.items())
        return [stop for stop, is_named in stops.items() if is_named or not has_end]

    def _visit(self, root: Term, ranges: dict[Term, tuple[Term, Term]]) -> None:
        """`ranges` has the stop of each open position, and how far a loop that it belongs to goes."""
        for term in subterms([root]):
            if term in self._seen and not term.free:
                continue
            self._seen.add(term)
            if not term.free:
                self.ground[term] = None
            if isinstance(term.data, Binder):
                self._binder(term, ranges)
            elif term.data in arrays.READS and kind_of(term.args[0]) == "state":
                self.arrays[after(term.args[0], ROUNDS)] = term.is_bool
                self._lookup(term, term.args[1], ranges)
            elif term.op == "ite" and term.args[1].data in arrays.READS and term.args[0].data in arrays.READS:
                self._lookup(term, term.args[1].args[1], ranges)
            elif isinstance(term.data, Unknown) and len(term.args) == 1 and kind_of(term.args[0]) == "state":
                self._item(term.data)
            elif len(term.free) == 1 and not (stop := ranges[(index := next(iter(term.free)))][0]).free:
                here = Substitution({index: HERE})(term)
                if isinstance(term.data, Unknown) and not term.is_bool:
                    self.items.setdefault(stop, {})[here] = None
                elif totals.share_of(here) is not None:
                    self._shares(here, stop)

    def _item(self, symbol: Unknown) -> None:
        """An input that is read at a position that a loop carries."""
        owner, is_item, _ = symbol.name.partition(".@")
        if is_item and not symbol.is_bool:
            self.items.setdefault(apply(unknown(f"{owner}.%len", 0, False, None, True)), {})[apply(symbol, HERE)] = None

    def _lookup(self, term: Term, position: Term, ranges: dict[Term, tuple[Term, Term]]) -> None:
        handles = [each for each in subterms([term]) if kind_of(each) == "state" and each not in subterms([position])]
        moved = {each: after(each, ROUNDS) for each in handles}
        indices = [*position.free]
        if len(indices) == 1 and not ranges[indices[0]][0].free and ranges[indices[0]][0] is not ZERO:
            read = replaced(term, moved | {indices[0]: HERE})
            if read.free <= {HERE, ROUNDS} and not any(kind_of(each) == "state" for each in subterms([position])):
                self.lookups[ranges[indices[0]][0], read] = None

    def _shares(self, quotient: Term, stop: Term) -> None:
        """The total of these shares, over the items that the divisor counts."""
        wholes = [each for each in subterms([quotient.args[1]]) if kind_of(each) == "total"]
        counted = [(each.args[0], totals.body_at(each)[0]) for each in wholes[-1:]] or [(stop, ZERO)]
        for end, amount in counted:
            is_guarded = amount.op == "ite" and ZERO in amount.args[1:]
            kept = [quotient if each is not ZERO else ZERO for each in amount.args[1:]] if is_guarded else []
            self._visit(total(HERE, end, ite(amount.args[0], *kept) if kept else quotient), {})

    def _binder(self, term: Term, ranges: dict[Term, tuple[Term, Term]]) -> None:
        kind, stop = term.data.kind, term.args[0]
        if kind == "total" and not term.free:
            simpler = totals.simplified(term)
            for fact in totals.facts(term) if simpler is None else [simpler]:
                self._visit(fact, {})
            if simpler is not None:
                return
        if kind == "sorting" and not term.free:
            self.sortings[term] = None
        if kind in ("total", "state"):
            stop = self._follow(term, ranges)
        opened = (term.data.kind, term.data.body, term.args[1:], stop if kind != "state" else None)
        if opened not in self._opened:
            self._opened.add(opened)
            index = variable(f"at{len(ranges)}")
            is_first = kind == "best" and term.data.body[1:] == (ZERO,)
            inner = ranges | {index: (stop, ite(le(ZERO, term), term, stop) if is_first else stop)}
            for body in _bodies(after(term, index), index):
                self._visit(body, inner)

    def _follow(self, term: Term, ranges: dict[Term, tuple[Term, Term]]) -> Term:
        """Note how far a total or a loop is followed. A search for the round that ends a loop says how far it goes."""
        stop, is_total = term.args[0], term.data.kind == "total"
        end, is_named = stop, True
        if len(stop.free) == 1:
            whole, completed = ranges[next(iter(stop.free))]
            end, is_named = (whole, True) if is_total else (completed, completed is not whole)
        if not after(term, end).free and end.op != "number":
            for symbol in [term.data] if is_total else term.data.siblings:
                stops = self.stops.setdefault(apply(symbol, ROUNDS, *term.args[1:]), {})
                stops[end] = stops.get(end, False) or is_named
        return end


def _is_of_inputs(term: Term) -> bool:
    parts = totals.moving(term)
    return bool(parts) and not any(kind_of(each) or each.data in arrays.READS for each in parts)


def _acts(step: Term, now: Term) -> Term:
    """A condition without which the step leaves a variable as it is."""
    if step.op != "ite" or now not in step.args[1:]:
        return TRUE
    test, then, otherwise = step.args
    return and_(test, _acts(then, now)) if otherwise is now else and_(not_(test), _acts(otherwise, now))


def _bodies(opened: Term, index: Term) -> list[Term]:
    if opened.data.kind == "state":
        return [following(apply(each, *opened.args)) for each in opened.data.siblings]
    return list(totals.body_at(opened, index))


def replaced(term: Term, replacements: dict[Term, Term]) -> Term:
    """Like `Substitution`, but what is replaced may have no variable in it."""
    return all_replaced([term], replacements)[term]


def all_replaced(terms: Iterable[Term], replacements: dict[Term, Term]) -> dict[Term, Term]:
    """The same for some terms, and for all their subterms."""
    done = dict(replacements)
    for each in subterms(terms):
        if each not in done:
            args = [done[arg] for arg in each.args]
            done[each] = each if all(map(is_, args, each.args)) else rebuilt(each, args)
    return done


@cache
def level(term: Term) -> int:
    """How many loops or totals, one after another, it takes to work the term out."""
    inner = max(map(level, term.args), default=0)
    return inner + (kind_of(term) in ("total", "state") and not term.free)


def has_position(term: Term) -> bool:
    while term.op == "add" and len(term.args) == 1:
        (term,) = term.args
    return term.op == "apply" and term.data.name.startswith(POSITION)
