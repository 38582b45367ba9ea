"""Between Python's types and values and symbolic ones: making inputs, lifting constants, reading models."""

import dataclasses
from collections import abc, deque
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from enum import Enum
from operator import attrgetter, itemgetter
from types import BuiltinFunctionType, FunctionType, ModuleType, NoneType, UnionType
from typing import Any, Literal, get_args, get_origin

from ruleproof.proofs.logic import arrays
from ruleproof.proofs.logic.binders import unknown
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import TRUE, Substitution, Term, apply, eq, fresh, number, truth
from ruleproof.proofs.python.classes import admits_none, alternatives, annotations, field_names, members
from ruleproof.proofs.python.context import keys_of
from ruleproof.proofs.python.memory import now
from ruleproof.proofs.python.merging import merge
from ruleproof.proofs.python.tables import table_of
from ruleproof.proofs.python.values import (
    NONE,
    Cell,
    Homed,
    Items,
    Label,
    Many,
    Maybe,
    One,
    Opaque,
    Place,
    Record,
    Segment,
    Static,
    Table,
    Value,
    code_of,
    mapped,
    text_of,
)

__all__ = ["Inputs", "alternatives", "annotations", "concrete", "fits", "lifted", "pinned", "symbolic"]
_SEQUENCES: dict[Any, type] = {list: list, deque: deque, abc.Sequence: list, abc.MutableSequence: list}
_TABLES: dict[Any, type] = {dict: dict, abc.Mapping: dict, abc.MutableMapping: dict, set: set, frozenset: frozenset}


def symbolic(name: str, hint: Any) -> Value:
    """Any value of the type. Code may not change it."""
    return Inputs().any_value(name, hint, ())


@dataclass
class Inputs:
    """Makes unknown values. Inside lists they are functions of the positions."""

    are_objects: bool = False  # whether code may change them, and pass along what has no terms
    distinct: Collection[str] = ()  # the unknowns of which no two items of a list have the same value
    assumed: dict[str, None] = dataclasses.field(default_factory=dict)

    def any_value(self, name: str, hint: Any, indices: tuple[Term, ...]) -> Value:
        try:
            value = self._shaped(name, _plain(hint), indices)
        except Unsupported as refusal:
            if not self.are_objects:
                raise
            return Static(Opaque(refusal.cause, admits_none(_plain(hint))))
        return self._housed(value, indices) if isinstance(value, Homed) else value

    def _housed(self, value: Homed, indices: tuple[Term, ...]) -> Any:
        return replace(value, home=(Place(TRUE, Cell(now(), indices, value), indices),)) if self.are_objects else value

    def _shaped(self, name: str, hint: Any, indices: tuple[Term, ...]) -> Value:
        def leaf(suffix: str = "", is_bool: bool = False, choices: int | None = None, is_length: bool = False) -> Term:
            return apply(unknown(name + suffix, len(indices), is_bool, choices, is_length), *indices)

        options, origin, parts = alternatives(hint), get_origin(hint), get_args(hint)
        if len(options) == 2 and NoneType in options:
            return Maybe(leaf(".?", is_bool=True), self.any_value(name, _not_none(options), indices))
        if hint is int or hint is str:
            code = apply(arrays.distinct(name, False), *indices) if name in self.distinct else leaf()
            return code if hint is int else Label(str, code)
        if hint is bool:
            return leaf(is_bool=True)
        if origin is Literal and len({type(each) for each in parts}) == 1:
            chosen = lifted(parts[0])
            for position, each in enumerate(parts[1:], 1):
                chosen = merge(eq(leaf(choices=len(parts)), number(position)), lifted(each), chosen)
            return chosen
        if origin and not hasattr(hint, "__args__"):
            raise Unsupported(f"the type {hint}, which does not say what it holds")
        index = fresh()
        if origin in _SEQUENCES or (origin is tuple and ... in parts):
            item = self.any_value(f"{name}.@", parts[0], (*indices, index))
            return Items(
                (Many(index, leaf(".%len", is_length=True), (One(TRUE, item),)),), self._taken_as(name, origin)
            )
        if origin in _TABLES and not indices and _plain(parts[0]) in (int, str):
            key = Inputs(distinct=[f"{name}.%key"]).any_value(f"{name}.%key", parts[0], (index,))
            pair = key, self.any_value(f"{name}.@", parts[1], (index,)) if parts[1:] else ()
            run = Many(index, leaf(".%len", is_length=True), (One(TRUE, pair),))
            table = table_of(self._taken_as(name, origin), [run])
            return replace(table, keys=self._housed(table.keys, indices))
        if origin is tuple:
            return tuple(self.any_value(f"{name}.{n}", each, indices) for n, each in enumerate(parts))
        if origin or not isinstance(hint, type):
            raise Unsupported(f"the type {hint}" if hint else "a value with no annotation")
        if issubclass(hint, Enum):
            return Label(hint, leaf(choices=len(members(hint))))
        kind: Any = hint
        names, hints = field_names(kind), annotations(kind)
        if kind.__subclasses__():
            self.assumed[f"No {kind.__name__} in {name.partition('.')[0]} is of a subclass."] = None
        return Record(hint, names, tuple(self.any_value(f"{name}.{each}", hints.get(each), indices) for each in names))

    def _taken_as(self, name: str, origin: type) -> type:
        kind = (_SEQUENCES | _TABLES).get(origin, origin)
        if kind is not origin:
            self.assumed[f"The {origin.__name__} in {name.partition('.')[0]} is a {kind.__name__}."] = None
        return kind


def _plain(hint: Any) -> Any:
    """The type behind a `NewType`."""
    return _plain(hint.__supertype__) if hasattr(hint, "__supertype__") else hint


def _not_none(options: tuple[Any, ...]) -> Any:
    return next(option for option in options if option is not NoneType)


def pinned(name: str, hint: Any, thing: Any, at: tuple[int, ...] = ()) -> Iterator[tuple[Any, int]]:
    """The values of the unknowns that `Inputs` makes for the type, by name and positions, in a Python value."""
    hint, kind = _plain(hint), thing.__class__
    options, origin, parts = alternatives(hint), get_origin(hint), get_args(hint)
    if len(options) == 2 and NoneType in options:
        yield (f"{name}.?", at), thing is not None
        yield from () if thing is None else pinned(name, _not_none(options), thing, at)
    elif hint in (int, bool, str):
        yield (name, at), code_of(thing) if hint is str else thing
    elif origin is Literal or isinstance(thing, Enum):
        yield (name, at), (parts if origin else tuple(kind)).index(thing)
    elif origin is tuple and ... not in parts:
        for position, each in enumerate(thing):
            yield from pinned(f"{name}.{position}", parts[position], each, at)
    elif origin in _SEQUENCES or origin in _TABLES or origin is tuple:
        yield (f"{name}.%len", at), len(thing)
        for position, each in enumerate(thing):
            yield from pinned(name + (".%key" if origin in _TABLES else ".@"), parts[0], each, (*at, position))
            if isinstance(thing, abc.Mapping):
                yield from pinned(f"{name}.@", parts[1], thing[each], (*at, position))
    elif dataclasses.is_dataclass(thing) or hasattr(thing, "_fields"):
        for field, inner in annotations(kind).items():
            yield from pinned(f"{name}.{field}", inner, getattr(thing, field, None), at)


def fits(value: Value, hint: Any) -> bool:
    """Whether the value is among those that `symbolic` gives for the type."""
    options = alternatives(hint)
    if len(options) > 1:
        inner = value.value if isinstance(value, Maybe) else value
        some = next(option for option in options if option is not NoneType)
        return len(options) == 2 and NoneType in options and (inner is None or fits(inner, some))
    if isinstance(value, Maybe):
        return value.present is TRUE and value.value is not None and fits(value.value, hint)
    if isinstance(value, Term):
        return hint is (bool if value.is_bool else int)
    if isinstance(value, Label):
        return value.kind is hint
    if isinstance(value, Record):
        return value.kind is hint and all(map(fits, value.values, map(annotations(hint).get, value.names)))
    if isinstance(value, tuple):
        return get_origin(hint) is tuple and len(value) == len(get_args(hint)) and all(map(fits, value, get_args(hint)))
    if isinstance(value, Items) and get_origin(hint) is value.kind is list:
        return all(
            fits(each.value, get_args(hint)[0]) if isinstance(each, One) else fits(Items(each.body), hint)
            for each in value.segments
        )
    return False


def lifted(thing: Any) -> Value:
    kind: Any = type(thing)
    if thing is None:
        return NONE
    if kind is bool or kind is int:
        return truth(thing) if kind is bool else number(thing)
    if kind is str:
        return Label(str, number(code_of(thing)))
    if isinstance(thing, Enum):
        return Label(kind, number(members(kind).index(thing)))
    if kind is tuple:
        return tuple(lifted(each) for each in thing)
    if kind is list:
        return Items(tuple(One(TRUE, lifted(each)) for each in thing))
    if kind in (dict, set, frozenset):
        return table_of(kind, [One(TRUE, (lifted(key), lifted(thing[key]) if kind is dict else ())) for key in thing])
    if isinstance(thing, type | FunctionType | BuiltinFunctionType | ModuleType | UnionType | attrgetter | itemgetter):
        return Static(thing)
    if hasattr(thing, "__wrapped__"):
        raise Unsupported(f"{thing.__name__}, which has a decorator that is not icontract's")
    return Record(kind, field_names(kind), tuple(lifted(getattr(thing, name)) for name in field_names(kind)))


def concrete(value: Value, evaluate: Callable[[Term], Any]) -> Any:
    """The Python value, given each term's."""
    if isinstance(value, Term):
        return evaluate(value)
    if isinstance(value, Label):
        code = evaluate(value.code)
        return members(value.kind)[code] if issubclass(value.kind, Enum) else text_of(code)
    if isinstance(value, Maybe):
        return concrete(value.value, evaluate) if value.value is not None and evaluate(value.present) else None
    if isinstance(value, Record):
        return value.kind(**{name: concrete(v, evaluate) for name, v in zip(value.names, value.values, strict=True)})
    if isinstance(value, tuple):
        return tuple(concrete(each, evaluate) for each in value)
    if isinstance(value, Static):
        if isinstance(value.thing, Opaque):
            raise Unsupported(value.thing.what)
        return value.thing
    if isinstance(value, Table):
        keys = concrete(Items(keys_of(value).segments), evaluate)
        if not issubclass(value.kind, dict):
            return set(keys) if value.kind is set else frozenset(keys)
        return {key: concrete(value.at(value.code(lifted(key)))[1] or (), evaluate) for key in keys}
    items = [item for segment in value.segments for item in _concrete_items(segment, evaluate)]
    return value.kind(items) if value.kind in (tuple, deque) else items


def _concrete_items(segment: Segment, evaluate: Callable[[Term], Any]) -> list[Any]:
    if isinstance(segment, One):
        return [concrete(segment.value, evaluate)] if evaluate(segment.guard) else []
    rounds = [
        mapped(Items(segment.body), Substitution({segment.index: number(n)})) for n in range(evaluate(segment.stop))
    ]
    return [item for each in rounds for item in concrete(each, evaluate)]
