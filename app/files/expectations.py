"""A scenario's `expect`: the outcome that its author predicts, in the shape of `run --json`."""

from collections.abc import Iterable, Mapping
from functools import cache

from ruleproof.base.errors import within
from ruleproof.files.documents import Document, as_list, as_object, check_fields
from ruleproof.files.values import FLAG, NAME, NET_PRICE, PRICE, SIZE, TEXT, Notation, choice, size, whole_number
from ruleproof.model.orders import Capacity, Kind, Side
from ruleproof.model.units import CENTS, Units

Listings = Mapping[str, list[Document]]

EXECUTION = {"series": NAME, "buy": NAME, "sell": NAME, "size": SIZE, "price": PRICE}


def _read_legs(value: object) -> list[Document]:
    return [_read_entry(EXECUTION, list(EXECUTION), number, each) for number, each in enumerate(as_list(value), 1)]


def _write_legs(legs: Iterable[object]) -> list[Document]:
    return [leg if isinstance(leg, dict) else _written(EXECUTION, leg) for leg in legs]


# The parts of an outcome, and the fields of an entry in each. An entry has those that its mechanism knows.
PARTS: dict[str, dict[str, Notation]] = {
    "trades": {
        "series": NAME,
        "buy": NAME,
        "sell": NAME,
        "size": SIZE,
        "price": NET_PRICE,
        "rule": TEXT,
        "legs": Notation(_read_legs, _write_legs),
    },
    "cancelled": {"id": NAME, "size": SIZE, "rule": TEXT},
    "rejected": {"id": NAME, "rule": TEXT, "reason": TEXT},
    "book": {
        "series": NAME,
        "id": NAME,
        "kind": choice(Kind),
        "capacity": choice(Capacity),
        "side": choice(Side),
        "size": SIZE,
        "price": NET_PRICE,
        "aon": FLAG,
        "displayed_size": size(0),
        "min_qty": whole_number(0),
        "sets_price": FLAG,
    },
}


@cache
def parts(units: Units) -> dict[str, dict[str, Notation]]:
    return {part: {name: each.in_units(units) for name, each in fields.items()} for part, fields in PARTS.items()}


def entry(part: str, record: object, units: Units = CENTS) -> Document:
    """A report or a resting order, as an entry of that part."""
    return _written(parts(units)[part], record)


def _written(notations: Mapping[str, Notation], record: object) -> Document:
    held = {name: value for name in notations if (value := getattr(record, name, "")) not in ("", None)}
    return {name: notations[name].write(value) for name, value in held.items()}


def read(value: object, units: Units = CENTS) -> Listings:
    """The expectation with every value spelt as `run` would spell it."""
    given = as_object(value)
    check_fields(given, PARTS)
    expected = {}
    for part, entries in given.items():
        with within(part):
            required = ["buy", "sell", "size"] if part == "trades" else ["id"]
            expected[part] = [
                _read_entry(parts(units)[part], required, n, each) for n, each in enumerate(as_list(entries), 1)
            ]
    return expected


def differences(expected: Listings, actual: Listings) -> list[str]:
    """Each part that is given must match in full, in any order. A field that is left out matches anything."""
    found = []
    for part, entries in expected.items():
        unmatched = list(actual[part])
        for wanted in sorted(entries, key=len, reverse=True):
            match = next((each for each in unmatched if _matches(wanted, each)), None)
            if match is None:
                found.append(f"Expected in {part}, but missing: {_spelt(wanted)}.")
            else:
                unmatched.remove(match)
        found += [f"In {part}, but not expected: {_spelt(each)}." for each in unmatched]
    return found


def _read_entry(notations: Mapping[str, Notation], required: list[str], number: int, value: object) -> Document:
    with within(f"entry {number}"):
        given = as_object(value)
        check_fields(given, notations, required)
        for name, each in given.items():
            with within(name):
                given[name] = notations[name].write(notations[name].read(each))
        return given


def _matches(wanted: Document, actual: Document) -> bool:
    return all(
        name in actual and (not differences({name: value}, actual) if name == "legs" else value == actual[name])
        for name, value in wanted.items()
    )


def _spelt(fields: Document) -> str:
    return ", ".join(
        f"legs ({'; '.join(map(_spelt, value))})" if name == "legs" else f"{name} {value}"
        for name, value in fields.items()
    )
