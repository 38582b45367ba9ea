"""What can be read off the class of a mechanism's own event: its name in files, and the terms that it carries."""

import re
from dataclasses import MISSING, dataclass, fields
from enum import Enum
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from ruleproof.model.events import Event


@dataclass(frozen=True)
class Term:
    name: str
    type: type  # bool, int, str or an Enum
    default: Any  # MISSING where it has none
    # These two are in the rulebook's `Units`. Each is an int whose name ends so, unless its field's metadata says.
    is_price: bool
    is_size: bool


def spelling(kind: type[Event]) -> str:
    """Its class variable `spelling`, or else `StopOrder` as `stop_order`."""
    return str(vars(kind).get("spelling") or re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", kind.__name__).lower())


def terms_of(kind: type[Event]) -> tuple[Term, ...]:
    """Its fields, apart from those that every event has."""
    hints, common, found = get_type_hints(kind), {each.name for each in fields(Event)}, []
    for each in (each for each in fields(kind) if each.name not in common):
        hint = hints[each.name]
        options = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
        held, *others = (option for option in options if option is not NoneType)
        is_plain = held in (bool, int, str) or (isinstance(held, type) and issubclass(held, Enum))
        if others or not is_plain or each.default_factory is not MISSING:
            raise TypeError(
                f"{kind.__name__}.{each.name} must be a bool, int, str or Enum, with a plain default if any"
            )
        is_price, is_size = (
            held is int and each.metadata.get(end, each.name.endswith(end)) for end in ("price", "size")
        )
        found.append(Term(each.name, held, each.default, is_price, is_size))
    return tuple(found)


def is_order(kind: type[Event]) -> bool:
    """Whether it brings a new order."""
    return {"id", "side", "size"} <= {each.name for each in fields(kind)}
