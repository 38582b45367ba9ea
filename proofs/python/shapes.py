"""Between Python's types and values and symbolic ones: making inputs, lifting constants, reading models."""

import dataclasses
import inspect
from collections.abc import Callable
from enum import Enum, Flag
from functools import cache
from types import BuiltinFunctionType, FunctionType, ModuleType, NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from ruleproof.proofs.logic.binders import unknown
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import TRUE, Substitution, Term, apply, fresh, number, truth
from ruleproof.proofs.python.values import (
    NONE,
    Items,
    Label,
    Many,
    Maybe,
    One,
    Record,
    Segment,
    Static,
    Value,
    code_of,
    mapped,
    text_of,
)

_OVERRIDES = ("__post_init__", "__bool__", "__len__", "__getattr__", "__iter__", "__contains__", "__getitem__")


@cache
def field_names(kind: type) -> tuple[str, ...]:
    """The fields of a frozen dataclass that does nothing but hold them."""
    options = getattr(kind, "__dataclass_params__", None)
    if not dataclasses.is_dataclass(kind) or options is None or not (options.frozen and options.eq and options.init):
        raise Unsupported(f"{kind.__name__}, which is not a frozen dataclass")
    fields = dataclasses.fields(kind)
    made = [getattr(vars(kind).get(name), "__code__", None) for name in ("__init__", "__eq__")]
    if (
        any(hasattr(kind, name) for name in _OVERRIDES)
        or any(name in vars(base) for base in kind.__mro__[:-1] for name in ("__ne__", "__new__", "__getattribute__"))
        or any(code is None or code.co_filename != "<string>" for code in made)
        or not all(field.init and field.compare for field in fields)
        or type(kind).__call__ is not type.__call__
        or inspect.signature(kind).parameters.keys() != {field.name for field in fields}
    ):
        raise Unsupported(f"{kind.__name__}, which changes how a dataclass behaves")
    return tuple(field.name for field in fields)


@cache
def members(kind: type[Enum]) -> tuple[Enum, ...]:
    plain = kind.__bases__ == (Enum,) and not any(name in vars(kind) for name in ("__eq__", "__ne__", *_OVERRIDES))
    if issubclass(kind, Flag) or not plain:
        raise Unsupported(f"{kind.__name__}, which is not a plain enum")
    return tuple(kind)


def alternatives(hint: Any) -> tuple[Any, ...]:
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)


@cache
def annotations(thing: Any) -> dict[str, Any]:
    return get_type_hints(thing)


def symbolic(name: str, hint: Any, indices: tuple[Term, ...] = ()) -> Value:
    """Any value of the type. Inside lists it is a function of the positions."""

    def leaf(suffix: str = "", is_bool: bool = False, choices: int | None = None, is_length: bool = False) -> Term:
        return apply(unknown(name + suffix, len(indices), is_bool, choices, is_length), *indices)

    options = alternatives(hint)
    if len(options) == 2 and NoneType in options:
        (inner,) = (option for option in options if option is not NoneType)
        return Maybe(leaf(".?", is_bool=True), symbolic(name, inner, indices))
    if hint is int or hint is bool:
        return leaf(is_bool=hint is bool)
    if hint is str:
        return Label(str, leaf())
    if get_origin(hint) is list:
        index = fresh()
        item = symbolic(f"{name}.@", get_args(hint)[0], (*indices, index))
        return Items((Many(index, leaf(".%len", is_length=True), (One(TRUE, item),)),))
    if get_origin(hint) is tuple and ... not in get_args(hint):
        return tuple(symbolic(f"{name}.{n}", each, indices) for n, each in enumerate(get_args(hint)))
    if not _is_class(hint):
        raise Unsupported(f"the type {hint}")
    if issubclass(hint, Enum):
        return Label(hint, leaf(choices=len(members(hint))))
    names = field_names(hint)
    return Record(hint, names, tuple(symbolic(f"{name}.{each}", annotations(hint)[each], indices) for each in names))


def _is_class(hint: Any) -> bool:
    return isinstance(hint, type)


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
    if isinstance(value, Items) and get_origin(hint) is list:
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
    if isinstance(thing, type | FunctionType | BuiltinFunctionType | ModuleType | UnionType):
        return Static(thing)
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
        return value.thing
    return [item for segment in value.segments for item in _concrete_items(segment, evaluate)]


def _concrete_items(segment: Segment, evaluate: Callable[[Term], Any]) -> list[Any]:
    if isinstance(segment, One):
        return [concrete(segment.value, evaluate)] if evaluate(segment.guard) else []
    rounds = [
        mapped(Items(segment.body), Substitution({segment.index: number(n)})) for n in range(evaluate(segment.stop))
    ]
    return [item for each in rounds for item in concrete(each, evaluate)]
