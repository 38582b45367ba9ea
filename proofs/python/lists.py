"""Indexing, slicing, sorting and changing lists."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace

from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Term,
    add,
    as_int,
    eq,
    fresh,
    ite,
    lt,
    maximum,
    minimum,
    number,
    subtract,
    within,
)
from ruleproof.proofs.python import sequences
from ruleproof.proofs.python.arranging import backwards, in_order, ranks
from ruleproof.proofs.python.context import Context, is_true
from ruleproof.proofs.python.merging import either
from ruleproof.proofs.python.sequences import Row, Segments, equal, flat_map, has_no_gaps, numbered, row
from ruleproof.proofs.python.values import (
    NONE,
    Items,
    Loose,
    Many,
    One,
    Static,
    Table,
    Value,
    describe,
    keyed,
    underlying,
)

Key = Callable[[Value], Value]


def new(context: Context, segments: Segments, kind: type = list) -> Items:
    items = Items(tuple(segments), kind)
    return context.memory.born(items) if kind in (list, deque) else items


def sequence(context: Context, value: Value) -> Items:
    """Something that has positions."""
    found = context.members(value)
    if found.kind is Loose or isinstance(context.not_none(value), Table):
        raise Unsupported(f"a position in {describe(value)}")
    return found


def part(position: int, pair: Value) -> Value:
    assert isinstance(pair, tuple)
    return pair[position]


def term(value: Value) -> Term:
    assert isinstance(value, Term)
    return value


def _position(context: Context, length: Term, index: Term) -> tuple[Term, Term]:
    """Where an index leads, and whether that is in the list."""
    if context.is_below(index, length, or_equal=False):
        return index, TRUE
    position = index if context.is_not_negative(index) else ite(lt(index, ZERO), add(index, length), index)
    return position, within(position, length)


def item_at(context: Context, values: Value, index: Term) -> Value:
    plain = underlying(context.not_none(values))
    if isinstance(plain, tuple) and index.op == "number" and -len(plain) <= index.data < len(plain):
        return plain[int(index.data)]
    items = row(sequence(context, values).segments)
    position, is_there = _position(context, items.length, index)
    return context.surely(is_there, items.at(position), "an index is in range")


def _clamped(context: Context, length: Term, index: Term) -> Term:
    if context.is_below(index, length, or_equal=True):
        return index
    place = ite(lt(index, ZERO), maximum(ZERO, add(index, length)), minimum(index, length))
    may_be_negative = length.op == "add" and min(length.data[0], *length.data[1]) < 0  # on a path that is not taken
    if not context.is_below(length, place, or_equal=True) and place is not length and not may_be_negative:
        context.limits.setdefault(place, (length, True))
    return place


def sliced(context: Context, values: Items, start: Term | None, stop: Term | None) -> Segments:
    items = row(values.segments)
    high = items.length if stop is None else _clamped(context, items.length, stop)
    if start is None and not all(map(has_no_gaps, values.segments)):  # Each item keeps its position.
        cut = flat_map(numbered(values.segments), lambda pair: [One(lt(term(part(0, pair)), high), part(1, pair))])
        return values.segments if stop is None else cut
    low = start or ZERO  # One past the end needs no clamping, as it leaves no item.
    low = low if low.op == "number" and low.data >= 0 else _clamped(context, items.length, low)
    count = high if low is ZERO else maximum(ZERO, subtract(high, low))
    return Row(count, lambda position: items.at(add(position, low))).segments()


def repeated(context: Context, values: Items, times: Term) -> Items:
    count = context.at_least_zero(times)
    if count.op == "number" and count.data * len(values.segments) <= 64:
        return new(context, values.segments * count.data, values.kind)
    return new(context, [Many(fresh(), count, values.segments)] if values.segments else [], values.kind)


def with_keys(context: Context, values: Value, key: Value, is_descending: Term, repeats: bool = False) -> Segments:
    """Each item paired with the numbers that it is ordered by. A `key` holds a function from value to value."""
    kinds: set[tuple[object, ...]] = set()
    has_key, is_set = isinstance(key, Static), isinstance(values, Table) and not issubclass(values.kind, dict)
    ties = context.anyhow() if has_key and is_set else None  # Which of a set's members comes first is not known.
    if has_key and not is_set:
        items = context.items(values)
    else:
        items = context.choices(values) if repeats else context.members(values).segments

    def paired(item: Value) -> Segments:
        measure = context.without_none(key.thing(item) if isinstance(key, Static) else item)  # One is never compared.
        found = ranks(measure, context.without_none)
        kinds.add(tuple(kind for kind, _ in found))
        numbers = tuple(ite(is_descending, subtract(ZERO, each), each) for _, each in found)
        numbers += (ties(keyed(item)[1]),) if ties else ()
        return [One(TRUE, (numbers, item if isinstance(key, Static) else measure))]

    pairs = context.each(items, paired)
    if len(kinds) > 1:
        raise Unsupported("an ordering of values of several types")
    return pairs


def numbers_of(pair: Value) -> Sequence[Term]:
    numbers = part(0, pair)
    assert isinstance(numbers, tuple)
    return [term(each) for each in numbers]


def sorted_(context: Context, values: Value, /, *, key: Value = NONE, reverse: Value = FALSE) -> Items:
    pairs = with_keys(context, values, key, is_true(context.integer(context.without_none(reverse))))
    return new(context, flat_map(in_order(pairs, lambda _, pair: numbers_of(pair)), lambda p: [One(TRUE, part(1, p))]))


def become(context: Context, target: Items, segments: Segments) -> Value:
    context.memory.write(target, lambda _: Items(tuple(segments), target.kind))
    return NONE


def extend(context: Context, target: Items, more: Value, /) -> Value:
    """It does not look at what the target holds."""
    added = context.items(more)

    def extended(content: Value) -> Value:
        assert isinstance(content, Items)
        return replace(content, segments=content.segments + added)

    context.memory.write(target, extended)
    return NONE


def set_item(context: Context, target: Items, index: Term, value: Value) -> None:
    items = row(target.segments)
    position, is_there = _position(context, items.length, index)
    context.check(is_there, "an index is in range")
    become(context, target, Row(items.length, lambda n: either(eq(n, position), value, items.at(n))).segments())


def set_slice(context: Context, target: Items, start: Term | None, stop: Term | None, middle: Segments) -> None:
    length = sequences.length(target.segments)
    low = ZERO if start is None else _clamped(context, length, start)
    head = () if start is None else sliced(context, target, None, start)
    tail = () if stop is None else sliced(context, target, maximum(low, _clamped(context, length, stop)), None)
    become(context, target, [*head, *middle, *tail])


def pop(context: Context, target: Items, index: Value | None = None, /) -> Value:
    items, wanted = row(target.segments), number(-1) if index is None else context.integer(index)
    position, is_there = _position(context, items.length, wanted)
    item = context.surely(is_there, items.at(position), "an index is in range")

    def later(n: Term) -> Value | None:
        is_before = FALSE if wanted is ZERO else TRUE if wanted is number(-1) else lt(n, position)
        return either(is_before, items.at(n), items.at(add(n, ONE)))

    become(context, target, Row(subtract(items.length, ONE), later).segments())
    return item


def _index(context: Context, target: Items, item: Value, /) -> Value:
    matches = flat_map(numbered(target.segments), lambda pair: [One(equal(part(1, pair), item), part(0, pair))])
    return context.surely(*sequences.first(matches), "an item is in its list")


def _count(context: Context, target: Items, item: Value, /) -> Value:
    return sequences.sum_of(target.segments, lambda each: as_int(equal(each, item)))


def _insert(context: Context, target: Items, index: Value, item: Value, /) -> Value:
    place = context.integer(index)
    if place is ZERO:
        return become(context, target, [One(TRUE, item), *target.segments])
    head, tail = sliced(context, target, None, place), sliced(context, target, place, None)
    return become(context, target, [*head, One(TRUE, item), *tail])


def _remove(context: Context, target: Items, item: Value, /) -> Value:
    pop(context, target, _index(context, target, item))
    return NONE


def _sort(context: Context, target: Items, /, *, key: Value = NONE, reverse: Value = FALSE) -> Value:
    become(context, target, ())  # CPython empties a list while it sorts it, and a key can see that.
    return become(context, target, sorted_(context, Items(target.segments), key=key, reverse=reverse).segments)


_READING: dict[str, Callable[..., Value]] = {"count": _count, "index": _index}
_CHANGING: dict[str, Callable[..., Value]] = _READING | {
    "append": lambda context, target, item, /: extend(context, target, (item,)),
    "clear": lambda context, target, /: become(context, target, ()),
    "copy": lambda context, target, /: new(context, target.segments, target.kind),
    "extend": extend,
    "insert": _insert,
    "remove": _remove,
    "reverse": lambda context, target, /: become(context, target, backwards(target.segments)),
}
METHODS: dict[type, dict[str, Callable[..., Value]]] = {
    tuple: _READING,
    list: _CHANGING | {"pop": pop, "sort": _sort},
    deque: _CHANGING
    | {
        "appendleft": lambda context, target, item, /: _insert(context, target, ZERO, item),
        "pop": lambda context, target, /: pop(context, target),
        "popleft": lambda context, target, /: pop(context, target, ZERO),
    },
}
