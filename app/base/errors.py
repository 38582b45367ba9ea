"""How a command fails, and the exit statuses that scripts rely on."""

import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from enum import IntEnum


class Status(IntEnum):
    AS_EXPECTED = 0
    SURPRISE = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERRUPTED = 130


def gravest(statuses: Iterable[Status]) -> Status:
    """Bad input outranks a surprise, and that an open question."""
    order = (Status.AS_EXPECTED, Status.UNDECIDED, Status.SURPRISE, Status.BAD_INPUT)
    return max(statuses, key=order.index, default=Status.AS_EXPECTED)


class BadInput(Exception):
    """A file, name or option cannot be used. It says nothing about any rule.

    `places` lead to the fault from the outside in: the file, the event, the field.
    """

    def __init__(self, cause: str, *places: str) -> None:
        super().__init__(cause, *places)
        self.cause = cause
        self.places = places

    def __str__(self) -> str:
        return ": ".join([*self.places, self.cause])


@contextmanager
def within(*places: str) -> Iterator[None]:
    """Add the outer places to any bad input found inside."""
    try:
        yield
    except BadInput as error:
        raise BadInput(error.cause, *places, *error.places) from None


def shown(value: object) -> str:
    """A user's value, short enough to quote in a message."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    text = str(value)
    text = text if len(text) <= 60 else f"{text[:57]}..."
    return repr(text) if isinstance(value, str) else text


def bad_syntax(language: str, cause: str, text: str, line: int, column: int) -> BadInput:
    """A parser's complaint, with what stands at its place. A word processor's look-alike character is named."""
    rest = text.split("\n")[line - 1][column - 1 :]
    found = f", at {shown(rest)}" if rest else ""
    if not rest[:1].isascii():
        found += f", which begins with a {unicodedata.name(rest[0], 'special character').lower()}"
    return BadInput(f"not valid {language}: {cause[0].lower()}{cause[1:]}{found}", f"line {line}, column {column}")


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that is spelt most like the word, whatever the case, if any is close."""
    folded = {each.lower(): each for each in choices}
    return next((folded[each] for each in get_close_matches(word[:200].strip().lower(), folded, n=1)), None)


def unknown(what: str, word: str, known: Iterable[str]) -> BadInput:
    """The error for a name that is not among `known`, with the nearest one or else the choices."""
    choices = list(known)
    if near := nearest(word, choices):
        advice = f"Did you mean {near!r}?"
    elif len(choices) <= 24:
        advice = f"Choose from: {', '.join(choices)}."
    else:
        advice = "`ruleproof list` shows them all."
    return BadInput(f"unknown {what} {shown(word)}. {advice}")
