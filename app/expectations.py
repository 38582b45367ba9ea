"""A scenario's `expect`: the outcome that its author predicts, in the shape of `run --json`."""

from collections.abc import Mapping

from ruleproof.documents import Document, as_list, as_object, check_fields
from ruleproof.errors import within
from ruleproof.model.orders import Capacity, Kind, Side
from ruleproof.values import FLAG, NAME, PRICE, SIZE, TEXT, Notation, choice

Listings = Mapping[str, list[Document]]

# The parts of an outcome, and the fields of an entry in each.
PARTS: dict[str, dict[str, Notation]] = {
    "trades": {"buy": NAME, "sell": NAME, "size": SIZE, "price": PRICE, "rule": TEXT},
    "cancelled": {"id": NAME, "size": SIZE, "rule": TEXT},
    "rejected": {"id": NAME, "rule": TEXT, "reason": TEXT},
    "book": {
        "id": NAME,
        "kind": choice(Kind),
        "capacity": choice(Capacity),
        "side": choice(Side),
        "size": SIZE,
        "price": PRICE,
        "aon": FLAG,
    },
}


def entry(part: str, record: object) -> Document:
    """A report or a resting order, as an entry of that part."""
    return {name: notation.write(getattr(record, name)) for name, notation in PARTS[part].items()}


def read(value: object) -> Listings:
    """The expectation with every value spelt as `run` would spell it."""
    given = as_object(value)
    check_fields(given, PARTS)
    expected = {}
    for part, entries in given.items():
        with within(part):
            expected[part] = [_read_entry(part, number, each) for number, each in enumerate(as_list(entries), 1)]
    return expected


def differences(expected: Listings, actual: Listings) -> list[str]:
    """Each part that is given must match in full, in any order. A field that is left out matches anything."""
    found = []
    for part, entries in expected.items():
        unmatched = list(actual[part])
        for wanted in sorted(entries, key=len, reverse=True):
            match = next((each for each in unmatched if wanted.items() <= each.items()), None)
            if match is None:
                found.append(f"Expected in {part}, but missing: {_spelt(wanted)}.")
            else:
                unmatched.remove(match)
        found += [f"In {part}, but not expected: {_spelt(each)}." for each in unmatched]
    return found


def _read_entry(part: str, number: int, value: object) -> Document:
    notations = PARTS[part]
    with within(f"entry {number}"):
        given = as_object(value)
        check_fields(given, notations, ["id"] if "id" in notations else ["buy", "sell", "size"])
        for name, each in given.items():
            with within(name):
                given[name] = notations[name].write(notations[name].read(each))
        return given


def _spelt(fields: Document) -> str:
    return ", ".join(f"{name} {value}" for name, value in fields.items())
