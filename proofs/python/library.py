"""The built-in functions that can be translated, and building records."""

import copy
import dataclasses
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Mapping
from enum import EnumMeta
from functools import cache, partial
from itertools import accumulate, chain, combinations, pairwise
from types import NoneType
from typing import Any

from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Term,
    add,
    eq,
    ite,
    maximum,
    minimum,
    modulo,
    not_,
    number,
    over,
    subtract,
    times,
    truth,
)
from ruleproof.proofs.python import lists, sequences, tables
from ruleproof.proofs.python.arranging import backwards
from ruleproof.proofs.python.classes import alternatives, annotations, field_names, is_mutable
from ruleproof.proofs.python.context import Context, is_true
from ruleproof.proofs.python.merging import either
from ruleproof.proofs.python.operators import NOT_TWICE
from ruleproof.proofs.python.sequences import Row, Segments, row
from ruleproof.proofs.python.shapes import lifted
from ruleproof.proofs.python.values import (
    NONE,
    Cell,
    Items,
    Label,
    One,
    Place,
    Record,
    Static,
    Table,
    Truthy,
    Value,
    describe,
    guarded,
    optional,
)


def _sum(context: Context, values: Value, /, start: Value = ZERO) -> Value:
    amounts = context.each(context.members(values).segments, lambda item: [One(TRUE, context.integer(item))])
    return add(context.integer(context.without_none(start)), sequences.sum_of(amounts, lists.term))


def _any(context: Context, values: Value, /) -> Value:
    return sequences.any_of(context.choices(values), is_true)


def _all(context: Context, values: Value, /) -> Value:
    return not_(sequences.any_of(context.choices(values), lambda item: not_(is_true(item))))


def _extreme(is_max: Term, context: Context, *values: Value, default: Value | None = None, key: Value = NONE) -> Value:
    if len(values) != 1 and default is not None:
        raise Unsupported("a default beside other than one list")
    given = values[0] if len(values) == 1 else values
    found, pair = sequences.least(lists.with_keys(context, given, key, is_max, repeats=True), lists.numbers_of)
    return _or_default(context, found, None if pair is None else lists.part(1, pair), default)


def _next(context: Context, values: Value, default: "Value | None" = None, /) -> Value:
    return _or_default(context, *sequences.first(context.items(values)), default)


def _or_default(context: Context, found: Term, item: "Value | None", default: "Value | None") -> Value:
    if default is None:
        return context.surely(found, item, "a list is not empty")
    return context.surely(TRUE, either(found, item, default), "")


def _range(context: Context, first: Value, second: Value | None = None, third: Value = ONE, /) -> Value:
    start, step = ZERO if second is None else context.integer(first), context.integer(third)
    span = subtract(context.integer(first if second is None else second), start)
    context.check(not_(eq(step, ZERO)), "the step of a range is not zero")
    count = times(step, span) if step in (ONE, number(-1)) else subtract(ZERO, over(subtract(ZERO, span), step))
    return Items(Row(context.at_least_zero(count), lambda n: add(start, times(n, step))).segments(), range)


def _divmod(context: Context, left: Value, right: Value, /) -> Value:
    top, bottom = context.integer(left), context.integer(right)
    context.check(not_(eq(bottom, ZERO)), "a divisor is not zero")
    return over(top, bottom), modulo(top, bottom)


def _reversed(context: Context, values: Value, /) -> Value:
    return Items(backwards(lists.sequence(context, values).segments))


def _chain(context: Context, *values: Value) -> Value:
    return Items(tuple(segment for each in values for segment in context.items(context.without_none(each))))


def _pairwise(context: Context, values: Value, /) -> Value:
    items = Items(context.items(values))
    return _zip(context, items, Items(tuple(lists.sliced(context, items, ONE, None))))


def _accumulate(context: Context, values: Value, /) -> Value:
    items = row(context.each(context.items(values), lambda x: [One(TRUE, context.integer(context.without_none(x)))]))
    return Items(Row(items.length, lambda n: _sum(context, Items(Row(add(n, ONE), items.at).segments()))).segments())


def _map(context: Context, function: Value, values: Value, /) -> Value:
    if not isinstance(function, Static):
        raise Unsupported("a map with no function")
    return Items(context.each(context.items(values), lambda item: [One(TRUE, function.thing(item))]))


def _filter(context: Context, function: Value, values: Value, /) -> Value:
    def kept(item: Value) -> Segments:
        return guarded(is_true(function.thing(item) if isinstance(function, Static) else item), [One(TRUE, item)])

    return Items(context.each(context.items(values), kept))


def _copy(context: Context, value: Value, /) -> Value:
    if isinstance(value, Table):
        return tables.new(context, value)
    if isinstance(value, Record):
        return replace_in(context, value)
    if isinstance(value, Items) and value.kind in (list, deque):
        return lists.new(context, value.segments, value.kind)
    raise Unsupported(f"a copy of {describe(value)}")


def _id(context: Context, value: Value, /) -> Value:
    """Such numbers can only be told apart, so each cell has a type of its own for them.

    An object that is made in this round has none, as it may get that of one from an earlier round.
    """
    match value:
        case Record(home=[Place(cell=Cell() as cell, at=[position])]) if cell.formals[0] not in context.memory.open:
            context.assumed[NOT_TWICE] = None
            return Label(_type_of_ids(cell), position)
    raise Unsupported(f"the id of {describe(value)}: give each order an id of its own")


@cache
def _type_of_ids(cell: Cell) -> type:
    return type("id", (), {})


def _tuple(context: Context, values: Value = (), /) -> Value:
    return values if isinstance(values, tuple) else Items(context.items(values), tuple)


def _zip(context: Context, first: Value, /, *others: Value, strict: Value = FALSE) -> Value:
    columns = [context.items(each) for each in (first, *others)]
    if (zipped := sequences.in_step(columns)) is not None:
        return Items(zipped)
    rows = [row(each) for each in columns]
    shortest = rows[0].length
    for other in rows[1:]:
        is_even = ite(is_true(strict), eq(other.length, rows[0].length), TRUE)
        context.lazily(partial(context.check, is_even, "zipped lists have one length"))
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
    if (
        not all(isinstance(each, Static) for each in wanted)
        or not all(isinstance(each, type) for each in classes)
        or not isinstance(maybe.value, Record | NoneType)
        or getattr(maybe.value, "kind", None) is Truthy
    ):
        raise Unsupported(f"isinstance of {describe(value)}")
    if_present = maybe.value is not None and issubclass(maybe.value.kind, classes)
    return ite(maybe.present, truth(if_present), truth(issubclass(NoneType, classes)))


def replace_in(context: Context, value: Value, /, **changes: Value) -> Value:
    record = context.not_none(value)
    if not isinstance(record, Record):
        raise Unsupported(f"replace of {describe(record)}")
    return _record(context, record.kind, dict(zip(record.names, record.values, strict=True)) | changes)


def _replace(context: Context, value: Value, /, **changes: Value) -> Value:
    if isinstance(record := context.not_none(value), Record) and not dataclasses.is_dataclass(record.kind):
        raise Unsupported(f"replace of {describe(record)}, which is not a dataclass")
    return replace_in(context, record, **changes)


def construct(kind: Any, context: Context, /, *positional: Value, **named: Value) -> Value:
    if isinstance(kind, EnumMeta):
        raise Unsupported(f"looking up a {kind.__name__} by its value: name the member")
    slots, defaults = list(field_names(kind)), {}
    if not hasattr(kind, "_fields"):
        slots = [field.name for field in dataclasses.fields(kind) if not field.kw_only]
        for field in dataclasses.fields(kind):
            if field.default is not dataclasses.MISSING:
                defaults[field.name] = lifted(field.default)
            elif field.default_factory in (list, dict, set, deque):
                defaults[field.name] = FUNCTIONS[field.default_factory](context)
    else:
        defaults = {name: lifted(each) for name, each in vars(kind)["_field_defaults"].items()}
    slots = slots[: len(positional)]
    if len(slots) < len(positional) or not named.keys().isdisjoint(slots):
        raise Unsupported(f"these arguments of {kind.__name__}")
    return _record(context, kind, defaults | dict(zip(slots, positional, strict=True)) | named)


def _record(context: Context, kind: type, given: Mapping[str, Value]) -> Record:
    names, hints = field_names(kind), annotations(kind)
    if given.keys() != set(names):
        raise Unsupported(f"a {kind.__name__} with fields missing or unknown")
    record = Record(kind, names, tuple([narrowed(context, given[name], hints.get(name)) for name in names]))
    return context.memory.born(record) if is_mutable(kind) else record


def narrowed(context: Context, value: Value, hint: Any) -> Value:
    """Where an annotation rules out None, the proof has to as well."""
    return value if NoneType in alternatives(hint) else context.without_none(value)


FUNCTIONS: dict[Any, Callable[..., Value]] = {
    abs: lambda context, value, /: maximum(context.integer(value), subtract(ZERO, context.integer(value))),
    accumulate: _accumulate,
    all: _all,
    any: _any,
    bool: lambda context, value, /: is_true(value),
    chain: _chain,
    combinations: _combinations,
    copy.copy: _copy,
    copy.deepcopy: lambda context, value, /: context.memory.copied(value),
    Counter: tables.new_counter,
    dataclasses.replace: _replace,
    defaultdict: tables.new_defaultdict,
    deque: lambda context, values=(), /: lists.new(context, context.items(values), deque),
    dict: tables.new_dict,
    dict.fromkeys: tables.from_keys,
    divmod: _divmod,
    enumerate: _enumerate,
    filter: _filter,
    frozenset: partial(tables.new_set, frozenset),
    id: _id,
    int: lambda context, value, /: context.integer(value),
    isinstance: _isinstance,
    iter: lambda context, values, /: Items(context.items(values)),
    len: lambda context, values, /: sequences.length(context.members(values).segments),
    list: lambda context, values=(), /: lists.new(context, context.items(values)),
    map: _map,
    max: partial(_extreme, TRUE),
    min: partial(_extreme, FALSE),
    next: _next,
    pairwise: _pairwise,
    range: _range,
    reversed: _reversed,
    set: partial(tables.new_set, set),
    sorted: lists.sorted_,
    sum: _sum,
    tuple: _tuple,
    zip: _zip,
}
# What these return can be read only once, and is worked out as it is read. So it must be read where it is made.
LAZY = (accumulate, chain, combinations, enumerate, filter, iter, map, pairwise, reversed, zip)
_READ_FIRST = (all, any, Counter, deque, dict, dict.fromkeys, frozenset, list, next, set, sorted, sum, tuple)


def reads_at_once(function: Any, position: int, count: int) -> bool:
    """Whether a call with so many arguments goes through the one at this position, and does not keep it."""
    if function in (min, max):
        return count == 1
    if function in (filter, map):
        return position == 1
    return function in (chain, zip) or (position == 0 and function is not reversed and function in _READ_FIRST + LAZY)
