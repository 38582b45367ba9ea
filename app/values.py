"""Single values as files spell them and as the engine holds them: prices in cents, times in milliseconds."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from typing import Any

from ruleproof.errors import BadInput, shown, unknown

MOST_DIGITS = 18

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)")
_CLOCK = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9])(?:\.([0-9]{1,3})0*)?)?")


@dataclass(frozen=True)
class Notation:
    """One type of value. `read` raises BadInput with the cause, and the caller adds the place."""

    read: Callable[[object], Any]
    write: Callable[[Any], object] = lambda value: value


def _scaled(value: object, decimals: int, expected: str) -> int | None:
    """The number times ten to the `decimals`, exactly, or None if a fraction remains."""
    if isinstance(value, str) and _NUMBER.fullmatch(value.strip()):
        number = Decimal(value.strip())
    elif isinstance(value, int | Decimal) and not isinstance(value, bool) and Decimal(value).is_finite():
        number = Decimal(value)
    else:
        raise BadInput(f"expected {expected}, but found {shown(value)}")
    if number.is_zero():
        return 0
    if number.adjusted() >= MOST_DIGITS:
        raise BadInput(f"{shown(number)} is too large: a number has at most {MOST_DIGITS} digits before the point")
    if number.adjusted() < -decimals:
        return None
    # Decimal's own arithmetic would round away a fraction beyond its precision.
    numerator, denominator = number.as_integer_ratio()
    whole, fraction = divmod(numerator * int(10**decimals), denominator)
    return None if fraction else whole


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

    return Notation(read)


def price(least: int | None) -> Notation:
    """Dollars and cents. `least` is in cents; None lets a net price be a credit."""

    def read(value: object) -> int:
        plain = value.strip().removeprefix("$") if isinstance(value, str) else value
        cents = _scaled(plain, 2, "a price such as 1.05")
        if cents is None:
            raise BadInput(f"{shown(value)} is finer than a cent")
        if least is not None and cents < least:
            raise BadInput(f"must be at least {dollars(least)}, but is {dollars(cents)}")
        return cents

    return Notation(read, dollars)


def dollars(cents: int) -> str:
    return f"{'-' if cents < 0 else ''}{abs(cents) // 100}.{abs(cents) % 100:02}"


def choice(options: type[Enum]) -> Notation:
    by_name = {option.value: option for option in options}

    def read(value: object) -> Enum:
        name = keyword(value)
        if name not in by_name:
            raise unknown("value", str(value), by_name)
        return by_name[name]

    return Notation(read, lambda option: option.value)


def keyword(value: object) -> str:
    """A name from a fixed vocabulary, whatever its letter case and separators."""
    if not isinstance(value, str):
        raise BadInput(f"expected a name in quotes, but found {shown(value)}")
    return re.sub(r"[\s-]+", "_", value.strip().lower())


def clock(milliseconds: int) -> str:
    """A time for people: the time of day, or plain milliseconds where a scenario starts from zero."""
    if not 3_600_000 <= milliseconds < 86_400_000:
        return f"{milliseconds} ms"
    seconds = milliseconds // 1000
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{milliseconds % 1000:03}"


def _time(value: object) -> int:
    if not isinstance(value, str) or _NUMBER.fullmatch(value.strip()):
        return int(whole_number(0).read(value))
    found = _CLOCK.fullmatch(value.strip())
    if found is None:
        raise BadInput(f"expected milliseconds or a clock time such as 09:30:00.250, but found {shown(value)}")
    hours, minutes, seconds, fraction = found.groups("0")
    return ((int(hours) * 60 + int(minutes)) * 60 + int(seconds)) * 1000 + int(fraction.ljust(3, "0"))


def _flag(value: object) -> bool:
    word = str(value).strip().lower() if isinstance(value, bool | str) else None
    if word not in ("true", "false"):
        raise BadInput(f"expected true or false, but found {shown(value)}")
    return word == "true"


def _text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise BadInput(f"expected text, but found {shown(value)}")
    return str(value).strip()


def _name(value: object) -> str:
    name = _text(value)
    if not name:
        raise BadInput("must not be empty")
    return name


FLAG = Notation(_flag)
NAME = Notation(_name)
NET_PRICE = price(least=None)
PRICE = price(least=1)
SIZE = whole_number(least=1)
TEXT = Notation(_text)
TIME = Notation(_time)
