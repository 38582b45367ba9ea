"""Lists put in another order, or taken position by position."""

import dataclasses
from collections.abc import Callable, Sequence
from functools import partial

from ruleproof.proofs.logic import arrays, binders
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
    apply,
    as_int,
    eq,
    fresh,
    lt,
    not_,
    or_,
    subterms,
    subtract,
    within,
)
from ruleproof.proofs.python.merging import either
from ruleproof.proofs.python.sequences import Row, Segments, any_of, equal, first, row
from ruleproof.proofs.python.values import (
    Items,
    Label,
    Many,
    One,
    Record,
    Segment,
    Value,
    describe,
    keyed,
    mapped,
    terms_in,
    underlying,
)

ALPHABET = arrays.distinct("%alphabet", False)  # Strings compare as these numbers do. Which is which is not said.


def joined(rows: Sequence[Row]) -> Row:
    if len(rows) < 2:
        return rows[0] if rows else Row(ZERO, lambda _: None)
    head, tail = rows[0], joined(rows[1:])
    return Row(
        add(head.length, tail.length),
        lambda n: either(lt(n, head.length), head.at(n), tail.at(subtract(n, head.length))),
    )


def spliced(segments: Segments) -> Row:
    """`row`, made segment by segment, so that a gap in one does not complicate the others."""
    return joined([row([each]) for each in segments])


def _slots(segments: Segments) -> tuple[Term, Callable[[Term], tuple[Term, Value] | None]]:
    """A list with its gaps left in: how many positions, and at each whether there is an item, and which."""

    def flagged(segment: Segment) -> Row:
        if isinstance(segment, One):
            return Row(ONE, lambda _: (segment.guard, segment.value))
        if len(segment.body) == 1 and isinstance(segment.body[0], One):
            return Row(segment.stop, lambda n: flagged(segment.at(n)[0]).at(ZERO))
        dense = row([segment])
        return Row(dense.length, lambda n: None if (item := dense.at(n)) is None else (TRUE, item))

    def at(position: Term) -> tuple[Term, Value] | None:
        if (pair := whole.at(position)) is None:
            return None
        assert isinstance(pair, tuple) and isinstance(pair[0], Term)
        return pair[0], pair[1]

    whole = joined([flagged(each) for each in segments])
    return whole.length, at


def in_order(segments: Segments, keys: Callable[[Term, Value], Sequence[Term]]) -> tuple[Segment, ...]:
    """Sorted stably, by keys that may depend on an item and on its position."""
    (stop, at), index = _slots(segments), fresh()
    if (slot := at(index)) is None:
        return ()
    moved = at(arrays.order(arrays.sorting(index, stop, *keys(index, slot[1])), index))
    assert moved is not None
    return (Many(index, stop, (One(*moved),)),)


def backwards(segments: Segments) -> tuple[Segment, ...]:
    turned: list[Segment] = []
    for segment in reversed(segments):
        if isinstance(segment, Many):
            index = fresh()
            last = subtract(segment.stop, add(index, ONE))
            segment = _sorted_backwards(segment) or Many(index, segment.stop, backwards(segment.at(last)))
        turned.append(segment)
    return tuple(turned)


def _sorted_backwards(run: Many) -> Many | None:
    """A sorted list from its end is one sorted by the opposite keys, and then latest first."""
    (index, body), position = run.opened(), fresh()
    for place in subterms(terms_in(Items(body))):
        if place.data is arrays.ORDER and place.args[1] is index and place.args[0].args[:1] == (run.stop,):
            plain, handle = mapped(Items(body), Substitution({place: position})), place.args[0]
            if (
                len(body) == 1
                and isinstance(body[0], One)
                and not any(index in t.free for t in (handle, *terms_in(plain)))
            ):
                keys = [subtract(ZERO, each) for each in (*handle.data.at(position, handle.args[1:]), position)]
                turned = mapped(
                    plain, Substitution({position: arrays.order(arrays.sorting(position, run.stop, *keys), index)})
                )
                assert isinstance(turned, Items)
                return Many(index, run.stop, turned.segments)
    return None


def without_repeats(keys: Segments) -> tuple[Segment, ...]:
    """The first of each of some keys."""
    if len(ones := [each for each in keys if isinstance(each, One)]) == len(keys):
        firsts = [not_(any_of(ones[:n], partial(equal, one.value))) for n, one in enumerate(ones)]
        return tuple(One(and_(one.guard, is_first), one.value) for one, is_first in zip(ones, firsts, strict=True))
    (stop, at), index, other = _slots(keys), fresh(), fresh()
    here, there = at(index), at(other)
    if here is None or there is None:
        return ()
    code = keyed(here[1])[1]
    if arrays.solution(code, index, other) is not None:
        return tuple(keys)
    seen = binders.some(other, index, and_(there[0], eq(keyed(there[1])[1], code)))
    return (Many(index, stop, (One(and_(here[0], not_(seen)), here[1]),)),)


def last_with(pairs: Segments, code: Term) -> tuple[Term, Value | None]:
    """Of some pairs of a key and a value, whether one has this key, and the value of the last that does."""
    found, chosen = FALSE, None
    value: Value | None
    for segment in pairs:
        if isinstance(segment, One):
            assert isinstance(segment.value, tuple)
            there, value = and_(segment.guard, eq(keyed(segment.value[0])[1], code)), segment.value[1]
        else:
            there, value = _last_in_run(segment, code)
        found, chosen = or_(found, there), either(there, value, chosen)
    return found, chosen


def _last_in_run(run: Many, code: Term) -> tuple[Term, Value | None]:
    index, body = run.opened()
    pair = first(body)[1]
    position = None
    if len(body) == 1 and isinstance(body[0], One) and isinstance(pair, tuple):
        position = arrays.solution(keyed(pair[0])[1], index, code)
    if position is None:
        position = binders.best(index, run.stop, last_with(body, code)[0], subtract(ZERO, index))
    there, value = last_with(run.at(position), code)
    return and_(within(position, run.stop), there), value


def ranks(value: Value, present: Callable[[Value], Value]) -> list[tuple[object, Term]]:
    """Numbers that compare, as a tuple, as the value does. Each comes with what it can be compared with."""
    plain = underlying(present(value))
    if isinstance(plain, Term):
        return [(int, as_int(plain))]
    if isinstance(plain, Label) and plain.kind is str:
        return [(str, apply(ALPHABET, plain.code))]
    if isinstance(plain, tuple):
        return [((tuple, len(plain), n, kind), t) for n, each in enumerate(plain) for kind, t in ranks(each, present)]
    if isinstance(plain, Record) and dataclasses.is_dataclass(plain.kind) and _is_ordered(plain.kind):
        return [((plain.kind, kind), term) for kind, term in ranks(plain.values, present)]
    raise Unsupported(
        f"an ordering of {describe(plain)}: compare ints, strings or tuples of them, with key= if sorting"
    )


def _is_ordered(kind: type) -> bool:
    return bool(vars(kind)["__dataclass_params__"].order)
