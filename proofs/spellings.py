"""Comparisons that can never come out equal, because a text in them is misspelt or stands for something else."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum

from ruleproof.proofs.logic.terms import Term, subterms
from ruleproof.proofs.python import sequences
from ruleproof.proofs.python.context import Context
from ruleproof.proofs.python.values import Label, Value, terms_in, text_of


@dataclass(frozen=True)
class Slip:
    place: str
    text: str | None  # None where members of two enums are compared
    about: str  # the input that it is compared with, or the enum
    choices: Collection[str]  # what that can be
    is_enum: bool


@contextmanager
def slips_in(context: Context, inputs: Mapping[str, tuple[Value, Collection[str]]]) -> Iterator[list[Slip]]:
    """Collect those of what is translated meanwhile. Each input comes with the texts that it can hold."""
    owners = {
        part.data: name
        for name, (value, _) in inputs.items()
        for part in subterms(terms_in(value))
        if part.op == "apply" and not part.is_bool and not part.data.is_length
    }
    found: list[Slip] = []

    def compared(one: Label, other: Label) -> None:
        if issubclass(other.kind, Enum) and one.kind is not other.kind:
            members = [f"{other.kind.__name__}.{each.name}" for each in other.kind]
            text = next(_texts(one.code), None) if one.kind is str else None
            found.append(Slip(context.place, text, other.kind.__name__, members, True))
        elif one.kind is str and other.kind is str:
            names = [owners[e.data] for e in _outcomes(other.code) if e.op == "apply" and e.data in owners]
            choices = [*dict.fromkeys(text for name in names for text in inputs[name][1])]
            allowed = {*choices, *_texts(other.code)}
            strays = [text for text in _texts(one.code) if names and one.code.is_choice and text not in allowed]
            found.extend(Slip(context.place, text, names[0], choices, False) for text in strays)

    def both_ways(one: Label, other: Label) -> None:
        compared(one, other)
        compared(other, one)

    sequences.WATCHERS.append(both_ways)
    try:
        yield found
    finally:
        sequences.WATCHERS.remove(both_ways)


def _outcomes(code: Term) -> list[Term]:
    return [*_outcomes(code.args[1]), *_outcomes(code.args[2])] if code.op == "ite" else [code]


def _texts(code: Term) -> Iterator[str]:
    return (text_of(each.data) for each in _outcomes(code) if each.op == "number")
