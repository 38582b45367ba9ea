"""Dicts and sets."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ruleproof.proofs.logic import arrays
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Term,
    add,
    and_,
    as_int,
    eq,
    fresh,
    ite,
    not_,
    or_,
    subtract,
)
from ruleproof.proofs.python.arranging import last_with, without_repeats
from ruleproof.proofs.python.context import Context, keys_of
from ruleproof.proofs.python.lists import term
from ruleproof.proofs.python.merging import either
from ruleproof.proofs.python.sequences import Segments, any_of, flat_map, is_within, sum_of
from ruleproof.proofs.python.values import (
    NONE,
    Items,
    Listing,
    Many,
    One,
    Static,
    Table,
    Value,
    describe,
    keyed,
    underlying,
)

_IS_THERE = "a key that is read is in its dict"


def _entries(code: Term, has: Term, value: Value | None) -> Items:
    return Items(() if value is None else (Many(code, ZERO, (One(has, value),)),))


def _part(position: int, pair: Value) -> Value:
    plain = underlying(pair)
    if not isinstance(plain, tuple) or len(plain) != 2:
        raise Unsupported(f"a dict made of {describe(pair)}, and not of pairs")
    return plain[position]


def table_of(kind: type, pairs: Segments) -> Table:
    """From pairs of a key and a value. A set's values are empty tuples."""
    kinds: set[type] = set()

    def key_of(pair: Value) -> Segments:
        kinds.add(keyed(_part(0, pair))[0])
        return [One(TRUE, _part(0, pair))]

    keys, code = flat_map(pairs, key_of), fresh()
    if len(kinds) > 1:
        raise Unsupported(f"a {kind.__name__} with keys of several types")
    if issubclass(kind, dict):
        has, value = last_with(flat_map(pairs, lambda pair: [One(TRUE, (_part(0, pair), _part(1, pair)))]), code)
    else:
        has, value = any_of(keys, lambda key: eq(keyed(key)[1], code)), ()
    listing = Listing.EXACT if without_repeats(keys) == keys else Listing.REPEATS
    return Table(
        kind,
        next(iter(kinds), None),
        _entries(code, has, value),
        Items(keys),
        listing,
        ZERO if value in (None, ZERO) else None,
    )


def new(context: Context, table: Table) -> Table:
    return context.memory.born(replace(table, keys=context.memory.born(table.keys)))


def new_set(kind: type, context: Context, values: Value = (), /) -> Table:
    return new(context, table_of(kind, flat_map(context.choices(values), lambda key: [One(TRUE, (key, ()))])))


def new_dict(context: Context, values: Value = (), /) -> Table:
    if isinstance(values, Table) and issubclass(values.kind, dict):
        return new(context, replace(values, kind=dict))
    return new(context, table_of(dict, context.items(values)))


def from_keys(context: Context, keys: Value, value: Value = NONE, /) -> Table:
    return new(context, table_of(dict, flat_map(context.items(keys), lambda key: [One(TRUE, (key, value))])))


def new_defaultdict(context: Context, factory: Value, /) -> Table:
    if not (isinstance(factory, Static) and factory.thing is int):
        raise Unsupported("a defaultdict of anything but int: to group orders, filter the list for each key")
    return new(context, table_of(defaultdict, ()))


def new_counter(context: Context, values: Value = (), /) -> Table:
    if isinstance(values := context.without_none(values), Table):
        raise Unsupported("a Counter made from a dict or a set")
    keys = context.items(values)
    table, code = table_of(set, flat_map(keys, lambda key: [One(TRUE, (key, ()))])), fresh()
    count = sum_of(flat_map(keys, lambda key: [One(eq(keyed(key)[1], code), key)]), lambda _: ONE)
    return new(
        context,
        replace(table, kind=Counter, total=None if keys else ZERO, entries=_entries(code, table.at(code)[0], count)),
    )


def find(context: Context, table: Table, key: Value) -> tuple[Term, Value | None]:
    has, value = table.at(table.code(context.without_none(key)))
    return context.plainly(has), value


def item(context: Context, table: Table, key: Value) -> Value:
    if table.kind is defaultdict:
        return _setdefault(context, table, key, ZERO)
    if table.kind is Counter:
        return _get(context, table, key, ZERO)
    return context.surely(*find(context, _a_dict(table), key), _IS_THERE)


def _a_dict(table: Table) -> Table:
    if not issubclass(table.kind, dict):
        raise Unsupported("a set used as a dict")
    return table


def store(context: Context, table: Table, key: Value, value: Value) -> None:
    key = context.without_none(key)
    had, kind, code = find(context, table, key)[0], *keyed(key)
    if any(check.holds is had and check.is_exact and check.description == _IS_THERE for check in context.checks):
        had = TRUE  # This statement has just read it.

    is_own = any(arrays.solution(code, index, code) is not None for index in context.memory.open)

    def stored(content: Value) -> Value:
        assert isinstance(content, Table)
        (has, old), here = content.at(other := fresh()), eq(other, code)
        entries = _entries(other, has if had is TRUE else or_(here, has), either(here, value, old))
        had_it, before = content.at(code)
        total = None
        if content.total and isinstance(value, Term) and isinstance(before or ZERO, Term) and not is_own:
            total = subtract(
                add(content.total, as_int(value)), ite(or_(had, had_it), as_int(term(before or ZERO)), ZERO)
            )
        return replace(content, key_kind=kind, entries=entries, total=total)

    def listed(keys: Value) -> Value:
        assert isinstance(keys, Items)
        return Items((*keys.segments, One(not_(had), key)))

    context.memory.write(table, stored)
    if had is not TRUE:
        context.memory.write(table.keys, listed)


def _drop(context: Context, table: Table, goes: Callable[[Term], Term]) -> Value:
    def dropped(content: Value) -> Value:
        assert isinstance(content, Table)
        has, old = content.at(code := fresh())
        return replace(
            content, entries=_entries(code, and_(has, not_(goes(code))), old), listing=Listing.STALE, total=None
        )

    context.memory.write(table, dropped)
    return NONE


def _discard(context: Context, table: Table, key: Value, /) -> Value:
    return _drop(context, table, partial(eq, table.code(context.without_none(key))))


def remove(context: Context, table: Table, key: Value, /) -> Value:
    context.check(TRUE if table.kind is Counter else find(context, table, key)[0], f"a key is in its {describe(table)}")
    return _discard(context, table, key)


def _get(context: Context, table: Table, key: Value, default: Value = NONE, /) -> Value:
    has, value = find(context, table, key)
    return context.surely(TRUE, either(has, value, default), "")


def _setdefault(context: Context, table: Table, key: Value, default: Value = NONE, /) -> Value:
    value = _get(context, table, key, default)
    store(context, table, key, value)
    return value


def _pop(context: Context, table: Table, key: Value, default: Value | None = None, /) -> Value:
    has, value = find(context, table, key)
    value = context.surely(has, value, "a key is in its dict") if default is None else either(has, value, default)
    _discard(context, table, key)
    return context.surely(TRUE, value, "")


def _add(context: Context, table: Table, key: Value, /) -> Value:
    store(context, table, key, ())
    return NONE


def _view(shown: Callable[[Value, Value], Value], context: Context, table: Table, /) -> Value:
    def entry(key: Value) -> Segments:
        value = table.at(table.code(key))[1]
        return [] if value is None else [One(TRUE, shown(key, value))]

    keys = keys_of(table)
    return Items(flat_map(keys.segments, entry), keys.kind)


def pairs_in(context: Context, table: Value) -> Segments:
    if not isinstance(table, Table):
        return context.items(table)
    return context.items(_view(lambda key, value: (key, value), context, _a_dict(table)))


def _update(context: Context, table: Table, other: Value, /) -> Value:
    if table.kind is Counter:
        raise Unsupported("Counter.update: add to each count in a loop")
    merged = union(context, table, other)

    def updated(content: Value) -> Value:
        assert isinstance(content, Table)
        return replace(merged, keys=content.keys, home=())

    context.memory.write(table.keys, lambda _: Items(merged.keys.segments))
    context.memory.write(table, updated)
    return NONE


def union(context: Context, table: Table, other: Value, /) -> Table:
    if issubclass(table.kind, dict):
        return new(context, table_of(table.kind, [*pairs_in(context, table), *pairs_in(context, other)]))
    return new_set(table.kind, context, Items(table.present() + context.choices(other)))


def filtered(keeps_shared: bool, context: Context, table: Table, other: Value, /) -> Table:
    theirs = new_set(set, context, other)

    def kept(key: Value) -> Segments:
        is_shared = find(context, theirs, key)[0]
        return [One(is_shared if keeps_shared else not_(is_shared), key)]

    return new_set(table.kind, context, Items(flat_map(table.present(), kept)))


def _is_disjoint(context: Context, table: Table, other: Value, /) -> Value:
    return not_(any_of(context.choices(other), lambda key: find(context, table, key)[0]))


def as_set(table: Table) -> Table:
    """A dict's keys, to be compared with a set."""
    has = table.at(code := fresh())[0]
    return replace(table, kind=set, entries=_entries(code, has, None if has is FALSE else ()), total=None, home=())


VIEWS: dict[str, Callable[..., Value]] = {
    "items": partial(_view, lambda key, value: (key, value)),
    "keys": partial(_view, lambda key, _: key),
    "values": partial(_view, lambda _, value: value),
}
_SHARED: dict[str, Callable[..., Value]] = {
    "clear": lambda context, table, /: _drop(context, table, lambda _: TRUE),
    "update": _update,
}
_FROZEN: dict[str, Callable[..., Value]] = {
    "copy": new,
    "difference": partial(filtered, False),
    "intersection": partial(filtered, True),
    "isdisjoint": _is_disjoint,
    "issubset": lambda context, table, other, /: is_within(table, new_set(set, context, other)),
    "issuperset": lambda context, table, other, /: is_within(new_set(set, context, other), table),
    "union": union,
}
_DICT: dict[str, Callable[..., Value]] = {"copy": new, "get": _get, "pop": _pop, "setdefault": _setdefault}
_DICT |= VIEWS | _SHARED
METHODS: dict[type, dict[str, Callable[..., Value]]] = {
    dict: _DICT,
    defaultdict: _DICT,
    Counter: _DICT,
    frozenset: _FROZEN,
    set: _FROZEN | _SHARED | {"add": _add, "discard": _discard, "remove": remove},
}
