"""Which field each heading of a file stands for, with the help of a user's column map."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from ruleproof.base.disk import read_text
from ruleproof.base.errors import BadInput, shown, unknown, within
from ruleproof.files.documents import Document, as_list, by_keyword, parse_toml
from ruleproof.files.numerals import UNIT_NAMES
from ruleproof.files.rows import NOTATIONS
from ruleproof.files.values import NAME, TEXT, keyword

MOST_COLUMNS = 16_384
MOST_HEADINGS = 2_000  # that are not empty

_SYNONYMS = {
    "event": ("event_type",),
    "id": ("order_id",),
    "time": ("timestamp",),
    "series": ("symbol",),
    "side": ("buy_sell",),
    "size": ("quantity", "qty"),
    "price": ("limit_price", "limit", "px"),
    "aon": ("all_or_none",),
    "tif": ("time_in_force",),
    "buy": ("buyer", "buy_id"),
    "sell": ("seller", "sell_id"),
}
# These count only where no other column can be the field.
_RARER = {
    "size": ("order_qty", "order_quantity", "order_size"),
    "price": ("limit_px", "lmt_px", "lmt_price", "order_price", "order_px"),
    "order_type": ("ord_type",),
}
_TIME_UNITS = {
    "s": ("s", "sec", "secs", "seconds"),
    "ms": ("ms", "msec", "millis", "milliseconds"),
    "us": ("us", "\u03bcs", "usec", "micros", "microseconds"),
    "ns": ("ns", "nsec", "nanos", "nanoseconds"),
}
_TIME_WITH_UNIT = re.compile(r"(?:time_?stamp|time|ts|epoch)(?:[\s_(\[-]+(?:in )?|(?=..))(\w+?)[)\]]?")
_UNIT = re.compile(r"[(\[](\$|usd|ms)[)\]]")
_SEPARATORS = re.compile(r"[\s_./\-\ufeff\u200b]+")


def squeezed(heading: str) -> str:
    """A heading without what makes no difference: letter case, separators, and a unit that we use ourselves."""
    return _SEPARATORS.sub("", _UNIT.sub("", unicodedata.normalize("NFKC", heading).lower()))


def known_fields() -> tuple[str, ...]:
    return "event", *NOTATIONS


@cache
def _own(names: tuple[str, ...]) -> dict[str, str]:
    return {squeezed(name): name for name in names}


_OTHER = {squeezed(other): name for name, others in _SYNONYMS.items() for other in others}
_LAST = {squeezed(other): name for name, others in _RARER.items() for other in others}


def time_unit(heading: str) -> str | None:
    """The one that a heading such as `Time (s)` or `timestamp_ns` gives."""
    found = _TIME_WITH_UNIT.fullmatch(unicodedata.normalize("NFKC", heading[:40]).strip().lower())
    return next((unit for unit, words in _TIME_UNITS.items() if found and found[1] in words), None)


def check_width(headings: Sequence[str]) -> None:
    if len(headings) > MOST_COLUMNS:
        raise BadInput(f"it has more than the limit of {MOST_COLUMNS:,} columns")
    if sum(map(bool, headings)) > MOST_HEADINGS:
        raise BadInput(f"it has more than the limit of {MOST_HEADINGS:,} headings")


@dataclass(frozen=True)
class ColumnMap:
    """A firm's own headings and words. The empty map changes nothing."""

    headings: Mapping[str, str] = field(default_factory=dict)  # by our field
    ignored: frozenset[str] = frozenset()  # squeezed headings
    words: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by field, then by their word in lower case
    decimal: str | None = None
    sheet: str | None = None
    time_unit: str | None = None

    def candidates(self, headings: Sequence[str]) -> list[str | None]:
        """The field for each heading. A mapped heading outranks our own name, and that outranks a synonym."""
        keys = [squeezed(heading) for heading in headings]
        found: list[str | None] = [None] * len(keys)
        for names in ({squeezed(theirs): ours for ours, theirs in self.headings.items()}, _own(known_fields()), _OTHER):
            taken = set(found)
            for index, key in enumerate(keys):
                if found[index] is None and key not in self.ignored and names.get(key) not in taken:
                    found[index] = names[key]
        rare = [
            _LAST.get(key) or (key and time_unit(heading) and "time")
            for key, heading in zip(keys, headings, strict=True)
        ]
        for name in {each for each in rare if each} - set(found):
            index = rare.index(name)
            if rare.count(name) == 1 and found[index] is None and keys[index] not in self.ignored:
                found[index] = name
        return found

    def resolve(self, headings: Sequence[str]) -> list[str | None]:
        """The same, but refusing two columns for one field, and a heading that looks like a slip for a missing one."""
        check_width(headings)
        found = self.candidates(headings)
        absent = [name for name in known_fields() if name not in found]
        seen: dict[str, str] = {}
        for heading, name in zip(headings, found, strict=True):
            if name in seen:
                raise BadInput(f"the field {name!r} is given twice, as {shown(seen[name])} and as {shown(heading)}")
            if name is not None:
                seen[name] = heading
            elif heading and not self.ignores(heading) and (meant := _meant(heading, absent)):
                advice = "Rename it, or map or ignore it with --columns."
                raise BadInput(f"unknown field {shown(heading)}. Did you mean {meant!r}? {advice}")
        return found

    def ignores(self, heading: str) -> bool:
        return squeezed(heading) in self.ignored


def load_columns(path: Path) -> ColumnMap:
    text = read_text(path)
    with within(str(path)):
        given = by_keyword(parse_toml(text).items())
        for name in given:
            if name in known_fields():
                raise BadInput(f"{name!r} belongs under a line that says [columns]")
            if name not in _PARTS:
                raise unknown("setting", name, _PARTS)
        parts = {}
        for name, value in given.items():
            with within(name):
                part, read = _PARTS[name]
                parts[part] = read(value)
        return ColumnMap(**parts)


def _table(value: object) -> Document:
    if not isinstance(value, dict):
        raise BadInput(f"expected a table under a heading in square brackets, but found {shown(value)}")
    return value


def _by_field(value: object) -> Document:
    table = by_keyword(_table(value).items())
    for name, each in table.items():
        if name not in known_fields():
            if each in known_fields():
                raise BadInput(f'our field comes first, and your heading second: {each} = "{name}"')
            raise unknown("field", name, known_fields())
    return table


def _headings(value: object) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, each in _by_field(value).items():
        with within(name):
            heading = NAME.read(each)
            if squeezed(heading) in map(squeezed, found.values()):
                raise BadInput(f"the heading {shown(heading)} already stands for another field")
            found[name] = heading
    return found


def _ignored(value: object) -> frozenset[str]:
    return frozenset(squeezed(TEXT.read(each)) for each in as_list([value] if isinstance(value, str) else value))


def _words(value: object) -> dict[str, dict[str, str]]:
    found: dict[str, dict[str, str]] = {}
    for name, table in _by_field(value).items():
        with within(name):
            found[name] = {}
            for theirs, ours in _table(table).items():
                with within(theirs):
                    word = str(ours) if isinstance(ours, bool) else TEXT.read(ours)
                    if found[name].setdefault(theirs.strip().lower(), word) != word:
                        raise BadInput("it is given twice, in different letter case")
    return found


def _decimal(value: object) -> str:
    mark: str = TEXT.read(value)
    if mark not in (".", ","):
        raise BadInput(f'expected "." or ",", but found {shown(value)}')
    return mark


def _time_unit(value: object) -> str:
    name = keyword(value)
    name = next((unit for unit, words in _TIME_UNITS.items() if name in words), name)
    if name not in UNIT_NAMES:
        raise unknown("unit", name, UNIT_NAMES)
    return name


_PARTS: dict[str, tuple[str, Callable[[object], Any]]] = {
    "columns": ("headings", _headings),
    "values": ("words", _words),
    "ignore": ("ignored", _ignored),
    "decimal": ("decimal", _decimal),
    "sheet": ("sheet", NAME.read),
    "time_unit": ("time_unit", _time_unit),
}


def _meant(heading: str, absent: Sequence[str]) -> str | None:
    """Any heading with the word in it may be the price, because without a price every order is a market order."""
    key = squeezed(heading)
    for name in absent:
        if _one_slip_apart(key, name.replace("_", "")) and (len(name) > 3 or key[0] == name[0]):
            return name
    return "price" if "price" in absent and "price" in key and key not in _own(known_fields()) else None


def _one_slip_apart(first: str, second: str) -> bool:
    """A letter is added, lost or changed, or two neighbours change places."""
    if abs(len(first) - len(second)) > 1:
        return False
    pairs = enumerate(zip(first, second, strict=False))
    same = next((index for index, (one, other) in pairs if one != other), min(len(first), len(second)))
    one, other = first[same:], second[same:]
    return one[1:] in (other, other[1:]) or one == other[1:] or (one[:2] == other[1::-1] and one[2:] == other[2:])
