"""The classes whose instances can be translated: those that do nothing but hold their fields, and enums."""

import dataclasses
import inspect
from collections.abc import Hashable
from decimal import Decimal
from enum import Enum, Flag, IntEnum, StrEnum
from fractions import Fraction
from functools import cache
from types import NoneType, UnionType
from typing import Any, Protocol, Union, get_args, get_origin, get_type_hints

from ruleproof.proofs.logic.goals import Unsupported

_OVERRIDES = ("__post_init__", "__bool__", "__len__", "__getattr__", "__iter__", "__contains__", "__getitem__")
_COPYING = ("__copy__", "__deepcopy__")
_TUPLE_MADE = {"__new__", "__repr__", "__getnewargs__", "__match_args__", "__orig_bases__", "__replace__"}
_ABOUT_THE_CLASS = {"__doc__", "__module__", "__slots__", "__annotations__", "__firstlineno__", "__static_attributes__"}
WHOLE_NUMBERS = "work in whole cents and contracts, with a * b // c to round down and -(-a * b // c) to round up"


@cache
def field_names(kind: Any) -> tuple[str, ...]:
    """The fields of a dataclass or a named tuple."""
    if kind in (float, Decimal, Fraction):
        raise Unsupported(f"a {kind.__name__}: {WHOLE_NUMBERS}")
    if kind.__bases__ == (tuple,) and hasattr(kind, "_fields"):
        special = {name for name in vars(kind) if name.startswith("__") and not name.startswith("__annotat")}
        if extra := special - _TUPLE_MADE - _ABOUT_THE_CLASS - {"__str__"}:
            raise Unsupported(f"{kind.__name__}, which defines {min(extra)}")
        return tuple(kind._fields)
    if "__dataclass_params__" not in vars(kind):
        raise Unsupported(f"{kind.__name__}, which is neither a dataclass nor a NamedTuple")
    fields, options = dataclasses.fields(kind), vars(kind)["__dataclass_params__"]
    made = [getattr(vars(kind).get(name), "__code__", None) for name in ("__init__", "__eq__")]
    hooks = ("__ne__", "__new__", "__getattribute__", *(() if options.frozen else ("__setattr__",)))
    own = [name for name in _OVERRIDES + _COPYING if hasattr(kind, name)]
    own += [name for base in kind.__mro__[:-1] for name in hooks if name in vars(base)]
    if own:
        raise Unsupported(f"{kind.__name__}, which changes how a dataclass behaves with {own[0]}")
    if (
        not (options.eq and options.init)
        or any(code is None or code.co_filename != "<string>" for code in made)
        or not all(field.init and field.compare and not _is_computed(kind, field.name) for field in fields)
        or type(kind).__call__ is not type.__call__
        or inspect.signature(kind).parameters.keys() != {field.name for field in fields}
    ):
        raise Unsupported(f"{kind.__name__}, which changes how a dataclass is made or compared")
    return tuple(field.name for field in fields)


def _is_computed(kind: type, name: str) -> bool:
    found = inspect.getattr_static(kind, name, None)
    return inspect.isdatadescriptor(found) and not inspect.ismemberdescriptor(found)


def is_mutable(kind: type) -> bool:
    return not issubclass(kind, tuple) and not vars(kind)["__dataclass_params__"].frozen


@cache
def members(kind: type[Enum]) -> tuple[Enum, ...]:
    plain = kind.__bases__ in ((Enum,), (IntEnum,), (StrEnum,), (str, Enum), (int, Enum))
    defined = [name for name, each in vars(kind).items() if inspect.isfunction(each) and name.startswith("__")]
    if issubclass(kind, Flag) or not plain or {*defined} - {"__new__", "__str__", "__repr__", "__format__", "__dir__"}:
        raise Unsupported(f"{kind.__name__}, which is not a plain enum")
    if issubclass(kind, int | str) and any(each != each.value for each in kind):
        raise Unsupported(f"{kind.__name__}, whose members do not equal their values")
    return tuple(kind)


def alternatives(hint: Any) -> tuple[Any, ...]:
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)


def admits_none(hint: Any) -> bool:
    """False only for a class that None is plainly not of, or a union of such."""
    kinds = [get_origin(each) or each for each in alternatives(hint)]
    return any(
        not isinstance(kind, type) or kind in (Any, object, NoneType, Hashable) or Protocol in kind.__mro__
        for kind in kinds
    )


@cache
def annotations(thing: Any) -> dict[str, Any]:
    try:
        return get_type_hints(thing)
    except NameError as error:
        raise Unsupported(f"the annotations of {thing.__name__}: {error}") from None
