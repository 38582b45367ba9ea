"""The built-in functions in the subset, and indexing, slicing and building records."""

import dataclasses
from collections.abc import Callable, Mapping
from functools import partial
from itertools import combinations
from types import NoneType
from typing import Any

from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import (
    FALSE,
    TRUE,
    ZERO,
    Term,
    add,
    eq,
    ite,
    lt,
    maximum,
    minimum,
    not_,
    number,
    subtract,
    truth,
    within,
)
from ruleproof.proofs.python import sequences
from ruleproof.proofs.python.context import Context, is_true
from ruleproof.proofs.python.sequences import Row, Segments, row
from ruleproof.proofs.python.shapes import alternatives, annotations, field_names, lifted
from ruleproof.proofs.python.values import Items, One, Record, Static, Value, describe, either, optional


def _term(value: Value) -> Term:
    assert isinstance(value, Term)
    return value


def _numbers(context: Context, values: Value, change: Callable[[Value], Term]) -> Segments:
    return context.each(context.items(values), lambda item: [One(TRUE, change(item))])


def _sum(context: Context, values: Value, /, start: Value = ZERO) -> Value:
    amounts = _numbers(context, values, context.integer)
    return add(context.integer(context.without_none(start)), sequences.sum_of(amounts, _term))


def _any(context: Context, values: Value, /) -> Value:
    return sequences.any_of(context.items(values), is_true)


def _all(context: Context, values: Value, /) -> Value:
    return not_(sequences.any_of(context.items(values), lambda item: not_(is_true(item))))


def _extreme(
    sign: int, context: Context, *values: Value, default: "Value | None" = None, key: "Static | None" = None
) -> Value:
    """`min`, or with a sign of -1, `max`. A key is a function from value to value."""
    if len(values) > 1 and default is not None:
        raise Unsupported("a default beside several arguments")

    def keyed(item: Value) -> Segments:
        measure = context.without_none(item if key is None else key.thing(item))  # A lone item is never compared.
        rank = context.integer(measure)
        return [One(TRUE, (rank if sign > 0 else subtract(ZERO, rank), measure if key is None else item))]

    def part(position: int, pair: Value) -> Value:
        assert isinstance(pair, tuple)
        return pair[position]

    pairs = context.each(context.items(values[0] if len(values) == 1 else values), keyed)
    found, pair = sequences.least(pairs, lambda each: _term(part(0, each)))
    return _or_default(context, found, None if pair is None else part(1, pair), default)


def _next(context: Context, values: Value, default: "Value | None" = None, /) -> Value:
    return _or_default(context, *sequences.first(context.items(values)), default)


def _or_default(context: Context, found: Term, item: "Value | None", default: "Value | None") -> Value:
    if default is None:
        return context.surely(found, item, "a list is not empty")
    return context.surely(TRUE, either(found, item, default), "")


def _range(context: Context, first: Value, second: "Value | None" = None, /) -> Value:
    start = ZERO if second is None else context.integer(first)
    count = context.at_least_zero(subtract(context.integer(first if second is None else second), start))
    return Items(Row(count, lambda position: add(start, position)).segments())


def _zip(context: Context, first: Value, /, *others: Value, strict: Value = FALSE) -> Value:
    lists = [context.items(each) for each in (first, *others)]
    if (zipped := sequences.in_step(lists)) is not None:
        return Items(zipped)
    rows = [row(each) for each in lists]
    shortest = rows[0].length
    for other in rows[1:]:
        context.check(ite(is_true(strict), eq(other.length, rows[0].length), TRUE), "zipped lists have one length")
        shortest = shortest if strict is TRUE else minimum(shortest, other.length)

    def at(position: Term) -> "Value | None":
        found = tuple(item for each in rows if (item := each.at(position)) is not None)
        return found if len(found) == len(rows) else None

    return Items(Row(shortest, at).segments())


def _enumerate(context: Context, values: Value, /, start: Value = ZERO) -> Value:
    return Items(sequences.numbered(context.items(values), context.integer(start)))


def _combinations(context: Context, values: Value, size: Value, /) -> Value:
    if size is not number(2):
        raise Unsupported("combinations of other than two")
    return Items(sequences.pairs_of(context.items(values)))


def _isinstance(context: Context, value: Value, kinds: Value, /) -> Value:
    maybe, wanted = optional(value), kinds if isinstance(kinds, tuple) else (kinds,)
    classes = tuple(kind for each in wanted if isinstance(each, Static) for kind in alternatives(each.thing))
    if not all(isinstance(each, Static) for each in wanted) or not isinstance(maybe.value, Record | NoneType):
        raise Unsupported(f"isinstance of {describe(value)}")
    if_present = maybe.value is not None and issubclass(maybe.value.kind, classes)
    return ite(maybe.present, truth(if_present), truth(issubclass(NoneType, classes)))


def _replace(context: Context, value: Value, /, **changes: Value) -> Value:
    record = context.not_none(value)
    if not isinstance(record, Record):
        raise Unsupported(f"replace of {describe(record)}")
    return _record(context, record.kind, dict(zip(record.names, record.values, strict=True)) | changes)


def construct(kind: type, context: Context, /, *positional: Value, **named: Value) -> Value:
    field_names(kind)
    fields = dataclasses.fields(kind)
    slots = [field.name for field in fields if not field.kw_only][: len(positional)]
    if len(slots) < len(positional) or not named.keys().isdisjoint(slots):
        raise Unsupported(f"these arguments of {kind.__name__}")
    defaults = {field.name: lifted(field.default) for field in fields if field.default is not dataclasses.MISSING}
    return _record(context, kind, defaults | dict(zip(slots, positional, strict=True)) | named)


def _record(context: Context, kind: type, given: Mapping[str, Value]) -> Record:
    names, hints = field_names(kind), annotations(kind)
    if given.keys() != set(names):
        raise Unsupported(f"a {kind.__name__} with fields missing or unknown")
    return Record(kind, names, tuple([narrowed(context, given[name], hints[name]) for name in names]))


def narrowed(context: Context, value: Value, hint: Any) -> Value:
    """Where an annotation rules out None, the proof has to as well."""
    return value if NoneType in alternatives(hint) else context.without_none(value)


def item_at(context: Context, values: Value, index: Term) -> Value:
    items = row(context.items(values))
    if isinstance(values, tuple) and index.op == "number" and -len(values) <= index.data < len(values):
        return values[int(index.data)]
    if context.is_below(index, items.length, or_equal=False):
        return context.surely(TRUE, items.at(index), "an index is in range")
    position = ite(lt(index, ZERO), add(index, items.length), index)
    return context.surely(within(position, items.length), items.at(position), "an index is in range")


def sliced(context: Context, values: Value, start: Term | None, stop: Term | None) -> Value:
    if not isinstance(context.not_none(values), Items):
        raise Unsupported(f"a slice of {describe(values)}")
    items = row(context.items(values))

    def clamped(index: Term) -> Term:
        if context.is_below(index, items.length, or_equal=True):
            return index
        return ite(lt(index, ZERO), maximum(ZERO, add(index, items.length)), minimum(index, items.length))

    low, high = ZERO if start is None else clamped(start), items.length if stop is None else clamped(stop)
    count = high if low is ZERO else maximum(ZERO, subtract(high, low))
    return Items(Row(count, lambda position: items.at(add(position, low))).segments())


FUNCTIONS: dict[Any, Callable[..., Value]] = {
    abs: lambda context, value, /: maximum(context.integer(value), subtract(ZERO, context.integer(value))),
    all: _all,
    any: _any,
    bool: lambda context, value, /: is_true(value),
    combinations: _combinations,
    dataclasses.replace: _replace,
    enumerate: _enumerate,
    int: lambda context, value, /: context.integer(value),
    isinstance: _isinstance,
    len: lambda context, values, /: sequences.length(context.items(values)),
    list: lambda context, values=(), /: Items(context.items(values)),
    max: partial(_extreme, -1),
    min: partial(_extreme, 1),
    next: _next,
    range: _range,
    sum: _sum,
    zip: _zip,
}
# What these return is not a list: most can be read only once. So it must be read where it is made.
LAZY = (combinations, enumerate, range, zip)
READERS = (all, any, combinations, enumerate, list, max, min, next, sum, zip)
