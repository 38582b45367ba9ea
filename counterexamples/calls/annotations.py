"""From type annotations to the kinds of value that they allow."""

import inspect
import sys
import typing
from collections import Counter, OrderedDict, abc, defaultdict, deque
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import InitVar
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from inspect import Parameter
from types import NoneType, SimpleNamespace, UnionType
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints, is_typeddict

from ruleproof.counterexamples.calls.kinds import Choice, Either, Kind, Many, Moment, Number, Record, Text

_COLLECTIONS: dict[Any, type] = {
    **{each: each for each in (list, tuple, set, frozenset, deque, dict, OrderedDict, defaultdict, Counter)},
    **dict.fromkeys((abc.Sequence, abc.MutableSequence, abc.Iterable, abc.Collection, abc.Reversible), list),
    **dict.fromkeys((abc.Set, abc.MutableSet), set),
    **dict.fromkeys((abc.Mapping, abc.MutableMapping), dict),
}
_SCALARS = (bool, int, float, str, Decimal, Fraction)


class Unmakeable(Exception):
    """No value can be made for a parameter. The message says which, and what to write."""


def fields_of(
    parameters: Iterable[Parameter], namespace: Mapping[str, Any], owner: str, within: tuple[type, ...] = ()
) -> dict[str, Kind]:
    """A parameter is left out if it can be: if it has a default, and nothing can be made for it."""
    fields = {}
    for each in parameters:
        if each.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD):
            continue
        place = f"`{each.name}` of {owner}"
        try:
            fields[each.name] = kind_of(_annotation(each, namespace, place), place, within)
        except Unmakeable:
            if each.default is Parameter.empty or each.kind is Parameter.POSITIONAL_ONLY:
                raise
    return fields


def _annotation(parameter: Parameter, namespace: Mapping[str, Any], place: str) -> Any:
    if parameter.annotation is Parameter.empty:
        if type(parameter.default) in _SCALARS or isinstance(parameter.default, Enum):
            return type(parameter.default)
        raise Unmakeable(f"{place} has no type annotation. Give it one, such as `int` or `list[int]`")
    try:
        return get_type_hints(SimpleNamespace(__annotations__={"it": parameter.annotation}), dict(namespace))["it"]
    except Exception as error:
        raise Unmakeable(f"the annotation on {place} cannot be evaluated when the file runs: {error}") from None


def kind_of(annotation: Any, place: str, within: tuple[type, ...] = ()) -> Kind:
    """Each use of a type gets a kind of its own, so that sizes and prices can be drawn differently."""
    origin, inner = get_origin(annotation) or annotation, get_args(annotation)

    def kinds(annotations: Iterable[Any]) -> tuple[Kind, ...]:
        return tuple(kind_of(each, place, within) for each in annotations)

    if (meant := _stands_for(annotation)) is not None:
        return kind_of(meant, place, within)
    if origin in (None, NoneType):
        return Choice((None,))
    if origin is bool:
        return Choice((False, True))
    if origin is Literal:
        return Choice(inner)
    if origin in (int, float, Decimal, Fraction):
        return Number(origin)
    if origin in (date, datetime, time, timedelta):
        return Moment(int, origin)
    if origin in (str, bytes):
        return Text(origin is bytes)
    if origin in (UnionType, typing.Union):
        return Either(kinds([each for each in inner if each not in within] or inner))
    if origin is tuple and inner and inner[-1] is not ...:
        return Record(tuple, (), kinds(inner))
    if isinstance(origin, type) and origin in _COLLECTIONS:
        if not inner:
            example = "dict[str, int]" if issubclass(_COLLECTIONS[origin], dict) else "list[int]"
            raise Unmakeable(f"{place} does not say what its {origin.__name__} holds. Say so, as in `{example}`")
        if not issubclass(_COLLECTIONS[origin], dict):
            return Many(_COLLECTIONS[origin], kind_of(inner[0], place, within))
        key, value = (*inner, int)[:2]
        return Many(_COLLECTIONS[origin], Record(tuple, (), kinds([key, value])), get_origin(value) or value)
    if isinstance(origin, type) and issubclass(origin, Enum) and len(origin):
        return Choice(tuple(origin))
    if isinstance(origin, type) and origin not in within and _is_plain(origin):
        if base := next((each for each in _SCALARS if issubclass(origin, each)), None):  # such as `class Price(int)`
            return Record(origin, ("value",), kinds([base]), 1)
        return _record(origin, (*within, origin))
    name = getattr(annotation, "__name__", annotation)
    raise Unmakeable(f"no value of the type {name} can be made for {place}. Name a concrete type, such as a dataclass")


def _stands_for(annotation: Any) -> Any:
    if isinstance(annotation, InitVar):
        return annotation.type
    if isinstance(annotation, TypeVar):
        return annotation.__bound__ or next(iter(annotation.__constraints__), int)
    if get_origin(annotation) in (typing.Final, typing.Annotated):
        return get_args(annotation)[0]
    return getattr(annotation, "__supertype__", None) or getattr(annotation, "__value__", None)


def _is_plain(cls: type) -> bool:
    is_open = inspect.isabstract(cls) or getattr(cls, "_is_protocol", False)
    is_standard = cls.__module__.partition(".")[0] in sys.stdlib_module_names
    return not (is_open or is_standard or issubclass(cls, Enum))


def _record(cls: type, within: tuple[type, ...]) -> Record:
    namespace: dict[str, Any] = {}
    for base in reversed(cls.__mro__):
        namespace |= getattr(sys.modules.get(base.__module__), "__dict__", {})
    if is_typeddict(cls):
        keys = [Parameter("key", Parameter.KEYWORD_ONLY, annotation=each) for each in cls.__annotations__.values()]
        kinds = [fields_of([each], namespace, cls.__name__, within)["key"] for each in keys]
        return Record(dict, tuple(cls.__annotations__), tuple(kinds))
    parameters = _constructors_parameters(cls)
    fields = fields_of(parameters, namespace, cls.__name__, within)
    unnamed = sum(each.kind is Parameter.POSITIONAL_ONLY for each in parameters)
    return Record(cls, tuple(fields), tuple(fields.values()), unnamed)


def _constructors_parameters(cls: type) -> list[Parameter]:
    """A class that takes only `*args` and `**kwargs` passes them to its base."""
    for base in cls.__mro__[:-1]:
        with suppress(TypeError, ValueError):
            parameters = list(inspect.signature(base).parameters.values())
            if not parameters or not all(each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD) for each in parameters):
                return parameters
    raise Unmakeable(f"it is not known what arguments {cls.__name__} takes")
