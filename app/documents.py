"""JSON in and out: numbers are never floats, and a fault is named with its line."""

import json
from collections.abc import Iterable, Mapping
from decimal import Decimal, InvalidOperation
from typing import Any

from ruleproof.errors import BadInput, bad_syntax, shown, unknown

FORMAT = 1

Document = dict[str, Any]


class _Repeating(dict[str, Any]):
    """An object that gives a field twice. It is refused where it is used, because there its place is known."""

    repeated: str


def parse(text: str) -> object:
    if not text.strip():
        raise BadInput("the file is empty")
    try:
        return json.loads(text, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        if text[error.pos : error.pos + 1] in ("]", "}") and text[: error.pos].rstrip().endswith(","):
            cause = "a trailing comma is not allowed"
        elif not text[error.pos :].strip():
            cause = "the file ends too soon"
        raise bad_syntax("JSON", cause, text, error.lineno, error.colno) from None
    except RecursionError:
        raise BadInput("the JSON is nested too deeply") from None
    except (ValueError, InvalidOperation):
        raise BadInput("a number in it is too long to read") from None


def as_object(value: object) -> Document:
    """An object's fields. One that is null counts as left out."""
    if isinstance(value, _Repeating):
        raise BadInput(f"the field {shown(value.repeated)} is given twice")
    if not isinstance(value, Mapping):
        raise BadInput(f"expected an object in braces, but found {shown(value)}")
    return {name: each for name, each in value.items() if each is not None}


def as_list(value: object) -> list[object]:
    if not isinstance(value, list):
        raise BadInput(f"expected a list in square brackets, but found {shown(value)}")
    return value


def check_fields(found: Document, known: Iterable[str], required: Iterable[str] = ()) -> None:
    names = list(known)
    for name in found:
        if name not in names:
            raise unknown("field", name, names)
    for name in required:
        if name not in found:
            raise BadInput(f"the field {name!r} is missing")


def readable(document: Document) -> str:
    """The document with a line for each field, and for each item of a list."""
    return _spread(document, "") + "\n"


def _spread(value: object, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, list) and value:
        return "[\n" + ",\n".join(inner + json.dumps(item) for item in value) + f"\n{indent}]"
    if isinstance(value, dict) and value:
        lines = (f"{inner}{json.dumps(name)}: {_spread(each, inner)}" for name, each in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    return json.dumps(value)


def _object(pairs: list[tuple[str, Any]]) -> Document:
    found: Document = {}
    for name, value in pairs:
        if name in found:
            repeating = _Repeating(pairs)
            repeating.repeated = name
            return repeating
        found[name] = value
    return found
