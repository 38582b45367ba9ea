"""What can be asked of a list of unknown length, and whether two values are equal."""

from collections import Counter, deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ruleproof.proofs.logic import binders
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Substitution,
    Term,
    add,
    and_,
    as_int,
    eq,
    fresh,
    implies,
    ite,
    le,
    lt,
    not_,
    number,
    or_,
    precedes,
    subtract,
)
from ruleproof.proofs.python.merging import aligned, as_items, either
from ruleproof.proofs.python.values import (
    Items,
    Label,
    Many,
    Maybe,
    One,
    Opaque,
    Record,
    Segment,
    Static,
    Table,
    Truthy,
    Value,
    describe,
    guarded,
    mapped,
    optional,
    underlying,
)

Segments: TypeAlias = Sequence[Segment]

WATCHERS: list[Callable[[Label, Label], None]] = []  # each is told of every comparison of texts or enum members


def flat_map(segments: Segments, change: Callable[[Value], Segments]) -> tuple[Segment, ...]:
    changed: list[Segment] = []
    for segment in segments:
        if isinstance(segment, One):
            changed += guarded(segment.guard, change(segment.value))
        else:
            index, body = segment.opened()
            changed.append(Many(index, segment.stop, flat_map(body, change)))
    return tuple(changed)


def any_of(segments: Segments, holds: Callable[[Value], Term]) -> Term:
    options = []
    for segment in segments:
        if isinstance(segment, One):
            options.append(and_(segment.guard, holds(segment.value)))
        else:
            index, body = segment.opened()
            options.append(binders.some(index, segment.stop, any_of(body, holds)))
    return or_(*options)


def sum_of(segments: Segments, amount: Callable[[Value], Term]) -> Term:
    amounts = []
    for segment in segments:
        if isinstance(segment, One):
            amounts.append(ite(segment.guard, amount(segment.value), ZERO))
        else:
            index, body = segment.opened()
            amounts.append(binders.total(index, segment.stop, sum_of(body, amount)))
    return add(*amounts)


def length(segments: Segments) -> Term:
    return sum_of(segments, lambda _: ONE)


def is_empty(segments: Segments) -> Term:
    return not_(any_of(segments, lambda _: TRUE))


def least(segments: Segments, key: Callable[[Value], Sequence[Term]]) -> tuple[Term, "Value | None"]:
    """Whether the list has an item, and the first one with the least key."""
    found = FALSE
    chosen: Value | None = None
    for segment in segments:
        if isinstance(segment, One):
            there, item = segment.guard, segment.value
        else:
            index, body = segment.opened()
            there, inner = least(body, key)
            if inner is None:
                continue
            position = binders.best(index, segment.stop, there, *key(inner))
            there, item = le(ZERO, position), mapped(inner, Substitution({index: position}))
        stays = FALSE if chosen is None else and_(found, implies(there, precedes(key(chosen), key(item), TRUE)))
        found, chosen = or_(found, there), either(stays, chosen, item)
    return found, chosen


def first(segments: Segments) -> tuple[Term, "Value | None"]:
    return least(segments, lambda _: [ZERO])


def numbered(segments: Segments, start: Term = ZERO) -> tuple[Segment, ...]:
    """Python's `enumerate`."""
    pairs: list[Segment] = []
    for segment in segments:
        if isinstance(segment, One):
            pairs.append(One(segment.guard, (start, segment.value)))
        else:
            index, body = segment.opened()
            before = length([Many(segment.index, index, segment.body)])
            pairs.append(Many(index, segment.stop, numbered(body, add(start, before))))
        start = add(start, length([segment]))
    return tuple(pairs)


def pairs_of(segments: Segments) -> tuple[Segment, ...]:
    """Python's `combinations(items, 2)`."""

    def paired(item: Value, later: Segments) -> Segments:
        return flat_map(later, lambda other: [One(TRUE, (item, other))])

    def walk(run: Segments, after: Segments) -> tuple[Segment, ...]:
        pairs: list[Segment] = []
        for position, segment in enumerate(run):
            later = [*run[position + 1 :], *after]
            if isinstance(segment, One):
                pairs += guarded(segment.guard, paired(segment.value, later))
            else:
                (index, body), (other, other_body) = segment.opened(), segment.opened()
                rest = Many(other, segment.stop, guarded(lt(index, other), other_body))
                pairs.append(Many(index, segment.stop, walk(body, [rest, *later])))
        return tuple(pairs)

    return walk(segments, [])


@dataclass(frozen=True)
class Row:
    """A list by position. `at` means something from 0 up to `length`, and gives None if the list is empty."""

    length: Term
    at: Callable[[Term], "Value | None"]

    def segments(self) -> tuple[Segment, ...]:
        if self.length.op == "number" and self.length.data <= 64:
            items = [self.at(number(position)) for position in range(self.length.data)]
            return tuple(One(TRUE, item) for item in items if item is not None)
        index = fresh()
        item = self.at(index)
        return () if item is None else (Many(index, self.length, (One(TRUE, item),)),)


def row(segments: Segments) -> Row:
    if len(segments) > 1 and all(_is_all_or_nothing(each) for each in segments):
        head, tail = row(segments[:1]), row(segments[1:])
        return Row(
            add(head.length, tail.length),
            lambda n: either(lt(n, head.length), head.at(n), tail.at(subtract(n, head.length))),
        )
    if len(segments) == 1 and _is_all_or_nothing(only := segments[0]):
        guard, whole = _unguarded(only)
        if isinstance(whole, One):
            return Row(as_int(guard), lambda _: whole.value)
        return Row(ite(guard, whole.stop, ZERO), lambda n: first(whole.at(n))[1])
    ranked = numbered(segments)
    return Row(length(segments), lambda n: first(flat_map(ranked, lambda pair: _if_ranked(pair, n)))[1])


def has_no_gaps(segment: Segment) -> bool:
    if isinstance(segment, One):
        return segment.guard is TRUE
    return len(segment.body) == 1 and isinstance(segment.body[0], One) and segment.body[0].guard is TRUE


def _is_all_or_nothing(segment: Segment) -> bool:
    if isinstance(segment, One):
        return True
    return (
        len(segment.body) == 1 and isinstance(segment.body[0], One) and segment.index not in segment.body[0].guard.free
    )


def _unguarded(segment: Segment) -> tuple[Term, Segment]:
    if isinstance(segment, One):
        return segment.guard, One(TRUE, segment.value)
    guard, item = _unguarded(segment.body[0])
    return guard, Many(segment.index, segment.stop, (item,))


def _if_ranked(pair: Value, rank: Term) -> Segments:
    assert isinstance(pair, tuple) and isinstance(pair[0], Term)
    return guarded(eq(pair[0], rank), [One(TRUE, pair[1])])


def in_step(lists: Sequence[Segments]) -> tuple[Segment, ...] | None:
    """Python's `zip`, for lists whose items are there under the very same conditions. Otherwise None."""
    if len({len(each) for each in lists}) != 1:
        return None
    zipped: list[Segment] = []
    for column in zip(*lists, strict=True):
        ones, runs = [s for s in column if isinstance(s, One)], [s for s in column if isinstance(s, Many)]
        if not runs and len({one.guard for one in ones}) == 1:
            zipped.append(One(ones[0].guard, tuple(one.value for one in ones)))
            continue
        index = fresh()
        if ones or len({run.stop for run in runs}) != 1 or (body := in_step([run.at(index) for run in runs])) is None:
            return None
        zipped.append(Many(index, runs[0].stop, body))
    return tuple(zipped)


def equal(left: Value, right: Value) -> Term:
    """Python's `==`."""
    if left is right and not isinstance(left, Static):
        return TRUE
    if isinstance(left, Term) and isinstance(right, Term):
        return eq(left, right) if left.is_bool == right.is_bool else eq(as_int(left), as_int(right))
    if isinstance(left, Maybe) or isinstance(right, Maybe):
        one, other = optional(left), optional(right)
        for each in (one.value, other.value):
            if isinstance(each, Static) and isinstance(each.thing, Opaque) and each.thing.may_be_none:
                raise Unsupported(f"a test for None of {describe(each)}")
        same = TRUE if one.value is None or other.value is None else equal(one.value, other.value)
        return and_(eq(one.present, other.present), implies(one.present, same))
    if type(left) is not type(right) or getattr(left, "kind", None) is not getattr(right, "kind", None):
        left, right = underlying(left), underlying(right)
        if isinstance(left, Term) and isinstance(right, Term):
            return equal(left, right)
    if isinstance(left, Label) and isinstance(right, Label):
        for watcher in WATCHERS:
            watcher(left, right)
        return eq(left.code, right.code) if left.kind is right.kind else FALSE
    if isinstance(left, Record) and isinstance(right, Record) and Truthy not in (left.kind, right.kind):
        return equal(left.values, right.values) if left.kind is right.kind else FALSE
    if isinstance(left, tuple) and isinstance(right, tuple):
        return and_(*map(equal, left, right)) if len(left) == len(right) else FALSE
    if isinstance(left, Items | tuple) and isinstance(right, Items | tuple):
        mine, theirs = as_items(left), as_items(right)
        if mine.kind is theirs.kind and mine.kind in (list, tuple, deque):
            return _equal_lists(mine.segments, theirs.segments)
    if isinstance(left, Table) and isinstance(right, Table):
        kinds = {left.kind, right.kind}
        if len({issubclass(kind, dict) for kind in kinds}) == 1 and kinds != {Counter}:
            return and_(is_within(left, right), is_within(right, left))
    if isinstance(left, Static) and isinstance(right, Static) and isinstance(left.thing, type):
        return TRUE if left.thing is right.thing else FALSE
    raise Unsupported(f"a comparison of {describe(left)} with {describe(right)}")


def is_within(table: Table, other: Table) -> Term:
    """Whether the other table has each of this one's keys, with an equal value."""

    def is_missing(key: Value) -> Term:
        value, (other_has, other_value) = table.at(table.code(key))[1], other.at(other.code(key))
        same = TRUE if value is None or other_value is None else equal(value, other_value)
        return not_(and_(other_has, same))

    return not_(any_of(table.present(), is_missing))


def _equal_lists(left: Segments, right: Segments) -> Term:
    """The first alternative implies the second, which is exact. It is there because it is far easier to prove."""
    easy = _equal_in_step(left, right)
    is_exact = not left or not right or all(isinstance(each, One) for each in (*left, *right))
    if easy is TRUE or is_exact or in_step([left, right]) is not None:
        return easy
    return or_(easy, _equal_by_rank(left, right))


def _equal_by_rank(left: Segments, right: Segments) -> Term:
    ranked = numbered(right)

    def differs(pair: Value) -> Term:
        assert isinstance(pair, tuple) and isinstance(pair[0], Term)
        rank, item = pair[0], pair[1]
        return any_of(flat_map(ranked, lambda other: _if_ranked(other, rank)), lambda other: not_(equal(item, other)))

    return and_(eq(length(left), length(right)), not_(any_of(numbered(left), differs)))


def _equal_in_step(left: Segments, right: Segments) -> Term:
    """Runs of one length agree position by position, and so do the single items between them."""
    needed = []
    singles: tuple[list[One], list[One]] = ([], [])
    for one, other in [*aligned(left, right), (None, None)]:
        if isinstance(one, One) or isinstance(other, One):
            for kept, segment in zip(singles, (one, other), strict=True):
                kept += [segment] if isinstance(segment, One) else []
            continue
        if len(singles[0]) == len(singles[1]) == 1:
            (mine,), (theirs,) = singles
            needed += [eq(mine.guard, theirs.guard), implies(mine.guard, equal(mine.value, theirs.value))]
        else:
            needed.append(_equal_by_rank(*singles))
        singles = ([], [])
        if one is not None and other is not None:
            index, body = one.opened()
            needed.append(binders.every(index, one.stop, _equal_in_step(body, other.at(index))))
        else:
            needed.append(is_empty([each for each in (one, other) if each is not None]))
    return and_(*needed)
