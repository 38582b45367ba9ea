"""Single values as files spell them and as the engine holds them: whole numbers of `Units`, and milliseconds."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Context, Decimal
from enum import Enum
from fractions import Fraction
from functools import cache
from typing import Any, Literal

from ruleproof.base.errors import BadInput, shown, unknown
from ruleproof.files.times import Clock
from ruleproof.model.units import CENTS, MOST_DECIMALS, Units

MOST_DIGITS = 18

_MOST_DIGITS_OF_A_TIME = 23
_PRECISION = Context(prec=2 * MOST_DIGITS + MOST_DECIMALS)
_NOISE = Fraction(1, 10**6)  # what a spreadsheet's arithmetic may be off by
_MOST_NOISE = Fraction(1, 10**4)  # of the last decimal place
_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([,'\u2019\s])[0-9]{3}(\1[0-9]{3})*(\.[0-9]*)?")
_DOLLARS = re.compile(r"([+-]?)(?:US\$|\$|USD)\s*(.*)|(.*?)\s?(?:\$|USD)", re.DOTALL)
_FLAGS = dict.fromkeys(("true", "t", "yes", "y", "1"), True) | dict.fromkeys(("false", "f", "no", "n", "0"), False)

# Other spellings of names in fixed lists. A letter that exchanges use in different senses, such as P, is left out.
_SYNONYMS = {
    "buy": ("b", "bid", "bought"),
    "sell": ("s", "offer", "ask", "sold"),
    "customer": ("public_customer", "priority_customer", "cust", "c"),
    "professional": ("professional_customer", "pro", "prof"),
    "broker_dealer": ("bd", "b_d"),
    "firm": ("f",),
    "market_maker": ("mm",),
    "away_market_maker": ("away_mm",),
    "specialist": ("spec",),
    "gtc": ("good_till_cancelled", "good_till_canceled", "good_til_cancelled", "good_til_canceled", "good_till_cancel"),
    "ioc": ("immediate_or_cancel",),
    "fok": ("fill_or_kill",),
    "opening": ("opg",),
}


@dataclass(frozen=True)
class Notation:
    """One type of value. `read` raises BadInput with the cause, and the caller adds the place."""

    read: Callable[[object], Any]
    write: Callable[[Any], object] = lambda value: value
    kind: Literal["count", "price", "time", "text", "word"] = "word"
    rescaled: "Callable[[Units], Notation] | None" = None  # for a price or a size

    def in_units(self, units: Units) -> "Notation":
        return self if self.rescaled is None else self.rescaled(units)


def _numeral(text: str) -> str | None:
    """The number that the text spells, without its thousands separators."""
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    if grouped := _GROUPED.fullmatch(text):
        return text.replace(grouped[1], "")
    return text if _NUMBER.fullmatch(text) else None


def _scaled(value: object, decimals: int, expected: str, is_money: bool = False) -> int | None:
    """The number times ten to the `decimals`, or None if a fraction remains that is more than noise."""
    if isinstance(value, str) and (numeral := _numeral(_amount(value) if is_money else value)):
        number = Decimal(numeral)
    elif isinstance(value, int | Decimal) and not isinstance(value, bool) and Decimal(value).is_finite():
        number = Decimal(value)
    else:
        raise BadInput(f"expected {expected}, but found {shown(value)}")
    if number.is_zero():
        return 0
    if number.adjusted() >= MOST_DIGITS:
        raise BadInput(f"{shown(number)} is too large: a number has at most {MOST_DIGITS} digits before the point")
    if number.adjusted() < -MOST_DIGITS - decimals:
        return None
    scale = int(10**decimals)
    exact = Fraction(_PRECISION.plus(number)) * scale
    whole = round(exact)
    return whole if abs(exact - whole) < min(_NOISE * scale, _MOST_NOISE) else None


def _amount(text: str) -> str:
    """A sum of money without its dollar sign. Accountants put a credit in brackets."""
    text = text.strip()
    sign, text = ("-", text[1:-1].strip()) if text.startswith("(") and text.endswith(")") else ("", text)
    found = _DOLLARS.fullmatch(text)
    return sign + ("".join(found.groups("")) if found else text)


def whole_number(least: int, most: int | None = None) -> Notation:
    def read(value: object) -> int:
        number = _scaled(value, 0, "a whole number")
        if number is None:
            raise BadInput(f"{shown(value)} is not a whole number")
        if number < least:
            raise BadInput(f"must be at least {least}, but is {number}")
        if most is not None and number > most:
            raise BadInput(f"must be at most {most}, but is {number}")
        return number

    return Notation(read, kind="count")


@cache
def price(least: int | None, units: Units = CENTS) -> Notation:
    """`least` counts the last decimal place. None lets a net price be a credit."""

    def read(value: object) -> int:
        amount = _scaled(value, units.price_decimals, "a price such as 1.05", is_money=True)
        if amount is None:
            tick = "a cent" if units.price_decimals == CENTS.price_decimals else units.price(1)
            raise BadInput(f"{shown(value)} is finer than {tick}")
        if least is not None and amount < least:
            raise BadInput(f"must be at least {units.price(least)}, but is {units.price(amount)}")
        return amount

    return Notation(read, units.price, "price", lambda other: price(least, other))


@cache
def size(least: int, units: Units = CENTS) -> Notation:
    def read(value: object) -> int:
        amount = _scaled(value, units.size_decimals, "a size such as 0.5")
        if amount is None:
            raise BadInput(f"{shown(value)} is finer than {units.size(1)}")
        if amount < least:
            raise BadInput(f"must be at least {units.size(least)}, but is {units.size(amount)}")
        return amount

    exact = read if units.size_decimals else whole_number(least).read
    return Notation(exact, units.size, "count", lambda other: size(least, other))


def dollars(cents: int) -> str:
    return CENTS.price(cents)


def choice(options: type[Enum]) -> Notation:
    by_name = {option.value: option for option in options}
    spellings = {
        spelling.replace("_", ""): option
        for name, option in by_name.items()
        for spelling in (name, *_SYNONYMS.get(name, ()))
    }

    def read(value: object) -> Enum:
        option = spellings.get(re.sub("[_/]", "", keyword(value)))
        if option is None:
            raise unknown("value", str(value), by_name)
        return option

    return Notation(read, lambda option: option.value)


def keyword(value: object) -> str:
    """A name from a fixed vocabulary, whatever its letter case and separators."""
    if not isinstance(value, str):
        raise BadInput(f"expected a name in quotes, but found {shown(value)}")
    return re.sub(r"[\s-]+", "_", unicodedata.normalize("NFKC", value).strip().lower())


def clock(milliseconds: int) -> str:
    """A time for people: the time of day, or plain milliseconds where a scenario starts from zero."""
    if not 3_600_000 <= milliseconds < 86_400_000:
        return f"{milliseconds} ms"
    seconds = milliseconds // 1000
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{milliseconds % 1000:03}"


def read_time(value: object, times: Clock) -> int:
    """Milliseconds, or a time of day or a timestamp as the file's clock reads it."""
    if isinstance(value, str) and _numeral(value) is None:
        return times.read(value)
    if times.numerals is not None and isinstance(value, str | int | Decimal) and not isinstance(value, bool):
        number = Decimal(_numeral(value) or "" if isinstance(value, str) else value)
        if number.is_finite() and number >= 0 and abs(number.adjusted()) < _MOST_DIGITS_OF_A_TIME:
            return times.read_number(number)
    if _scaled(value, 0, "milliseconds or a clock time") is None:
        advice = "Write whole milliseconds, or a clock time such as 09:30:00.250."
        raise BadInput(f"{shown(value)} could be seconds, or a spreadsheet's fraction of a day. {advice}")
    return int(_COUNT.read(value))


def _flag(value: object) -> bool:
    word = str(value).strip().lower().removesuffix(".0")
    if word not in _FLAGS:
        raise BadInput(f"expected true or false, but found {shown(value)}")
    return _FLAGS[word]


def _text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise BadInput(f"expected text, but found {shown(value)}")
    return str(value).strip()


def _name(value: object) -> str:
    name = _text(value)
    if not name:
        raise BadInput("must not be empty")
    return name


_COUNT = whole_number(least=0)
FLAG = Notation(_flag)
NAME = Notation(_name, kind="text")
NET_PRICE = price(least=None)
PRICE = price(least=1)
SIZE = size(least=1)
TEXT = Notation(_text, kind="text")
TIME = Notation(lambda value: read_time(value, Clock()), kind="time")
