"""JSON and TOML: numbers are never floats, and a fault is named with its line."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal, InvalidOperation
from typing import Any

from ruleproof.base.errors import BadInput, bad_syntax, shown, unknown
from ruleproof.base.streams import CutOff
from ruleproof.files.values import keyword

FORMAT = 1
LONGEST_TOML = 1_000_000

Document = dict[str, Any]

_DEEP_KEY = re.compile(r"^[^.#\n]*+(?:\.++[^.#\n]*+){100}", re.MULTILINE)  # tomllib takes quadratic time over these
# What is left of a JSON text that stops inside a word, a number or an escape.
_STUMP = re.compile(r"\s*|t|tr|tru|f|fa|fal|fals|n|nu|nul|[-.]|[eE][+-]?|\\?u[0-9a-fA-F]{0,4}")


class _Repeating(dict[str, Any]):
    """An object that gives a field twice. It is refused where it is used, because there its place is known."""

    repeated: str


def parse(text: str) -> object:
    if not text.strip():
        raise BadInput("the file is empty")
    try:
        with within_limits("JSON"):
            return DECODER.decode(text)
    except json.JSONDecodeError as error:
        raise bad_json(error) from None


def bad_json(error: json.JSONDecodeError, lines_before: int = 0, columns_before: int = 0) -> BadInput:
    """The parser's complaint about a text that begins so far into its file."""
    text, at = error.doc, error.pos
    cause, kind = error.msg.removesuffix(" at").removesuffix(" starting"), BadInput
    if text[at : at + 1] in ("]", "}") and text[:at].rstrip().endswith(","):
        cause = "a trailing comma is not allowed"
    elif cause != "Extra data" and (cause == "Unterminated string" or _STUMP.fullmatch(text, at)):
        cause, kind = "the file ends too soon, as if cut off", CutOff
    column = error.colno + (columns_before if error.lineno == 1 else 0)
    cause = bad_syntax("JSON", cause, text, error.lineno, error.colno).cause
    return kind(cause, f"line {lines_before + error.lineno}, column {column}")


def parse_toml(text: str) -> Document:
    if len(text) > LONGEST_TOML:
        raise BadInput(f"it is longer than the limit of {LONGEST_TOML:,} characters")
    if _DEEP_KEY.search(text):
        raise BadInput("the TOML is nested too deeply")
    try:
        with within_limits("TOML"):
            return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        found = re.fullmatch(r"(.+) \(at line (\d+), column (\d+)\)", str(error))
        if found is None:
            raise BadInput(f"not valid TOML: {error}") from None
        cause = found[1].replace("Invalid value", "expected a number, true, false or a name in quotes")
        raise bad_syntax("TOML", cause, text, int(found[2]), int(found[3])) from None


@contextmanager
def within_limits(language: str) -> Iterator[None]:
    """Name what a parser gives up on although its syntax is sound."""
    try:
        yield
    except (json.JSONDecodeError, tomllib.TOMLDecodeError):
        raise
    except RecursionError:
        raise BadInput(f"the {language} is nested too deeply") from None
    except (ValueError, InvalidOperation):
        raise BadInput("a number in it is too long to read") from None


def by_keyword(pairs: Iterable[tuple[str, Any]]) -> Document:
    """The fields under their plain names, whatever their letter case and separators."""
    found: Document = {}
    for name, value in pairs:
        if keyword(name) in found:
            raise BadInput(f"the field {shown(name)} is given twice")
        found[keyword(name)] = value
    return found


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
    found = dict(pairs)
    if len(found) == len(pairs):
        return found
    repeating = _Repeating(found)
    repeating.repeated = Counter(name for name, _ in pairs).most_common(1)[0][0]
    return repeating


DECODER = json.JSONDecoder(parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_object)
