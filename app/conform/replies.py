"""An engine's reply, and how it is held against the reference's result: on the parts and fields that it gives."""

from collections import Counter
from collections.abc import Collection, Mapping

from ruleproof.base.errors import BadInput, within
from ruleproof.conform.engines import Failure
from ruleproof.counterexamples.rulings import Account
from ruleproof.files import documents
from ruleproof.files.documents import Document, as_list, as_object
from ruleproof.files.expectations import PARTS, Listings, parts
from ruleproof.files.values import Notation
from ruleproof.model.reports import LegTrade, Trade
from ruleproof.model.units import CENTS, Units

UNSUPPORTED = "unsupported"

_REQUIRED = {"trades": ("buy", "sell", "size", "price"), "cancelled": ("id",), "rejected": ("id",), "book": ("id",)}
# Wording is an engine's own affair, and the rule leaves a choice of leg prices.
_NEVER_COMPARED = ("reason", "legs")
_LONGEST_ERROR = 300

Tally = Counter[tuple[tuple[str, object], ...]]


def read(line: str, units: Units = CENTS) -> Listings:
    """The reply with each value spelt as `run` would spell it. Fields that are not compared are dropped."""
    try:
        given = as_object(documents.parse(line))
        if "error" in given:
            raise Failure("crash", str(given["error"])[:_LONGEST_ERROR])
        if given.get(UNSUPPORTED, False) is not False:
            raise Failure(UNSUPPORTED, str(given[UNSUPPORTED])[:_LONGEST_ERROR])
        if "trades" not in given:
            raise BadInput("the field 'trades' is missing")
        return {part: _entries(part, given[part], units) for part in PARTS if part in given}
    except BadInput as error:
        raise Failure("malformed", f"In its reply: {error}") from None


def differing(expected: Listings, reply: Listings) -> list[str]:
    """The parts that differ. If none does but for its paragraphs, `labels`."""
    found = [part for part in reply if _differ(part, expected[part], reply[part], ("rule",))]
    return found or ["labels"] * any(_differ(part, expected[part], reply[part], ()) for part in reply)


def follows_from_the_trades(expected: Listings, reply: Listings) -> bool:
    """Whether all else differs only in that an order which traded less has that much more left, or the reverse."""
    more = _traded(expected)
    more.subtract(_traded(reply))
    moved = {name for name, size in more.items() if size}
    for part in reply.keys() - {"trades"}:
        ours, theirs = ([each for each in side[part] if each["id"] not in moved] for side in (expected, reply))
        if _differ(part, ours, theirs, ("rule",)):
            return False
        if part != "rejected" and _has_sizes(reply[part]):
            right, given = _sizes(expected[part]), _sizes(reply[part])
            if any(given[name] != right[name] + more[name] and (right[name] or given[name]) for name in moved):
                return False
    return True


def account(result: Listings, earlier: Listings) -> Account | None:
    """What a result adds to that of the events before. None if it takes back one of their trades."""
    fields = ("series", "buy", "sell", "price")
    now, before = _tally(result["trades"], fields, True), _tally(earlier["trades"], fields, True)
    if before - now:
        return None
    rejected = Counter(each["id"] for each in result.get("rejected", ()))
    return Account(
        [_trade(dict(key), size) for key, size in (now - before).items()],
        set(rejected - Counter(each["id"] for each in earlier["rejected"])) if "rejected" in result else None,
        _sizes(result["book"]) if "book" in result and _has_sizes(result["book"]) else None,
    )


def _entries(part: str, value: object, units: Units) -> list[Document]:
    entries = []
    with within(part):
        for number, each in enumerate(as_list(value), 1):
            with within(f"entry {number}"):
                entries.append(_entry(part, as_object(each), parts(units)[part]))
    return entries


def _entry(part: str, given: Document, notations: Mapping[str, Notation]) -> Document:
    for name in _REQUIRED[part]:
        if name not in given:
            raise BadInput(f"the field {name!r} is missing")
    entry = {}
    for name, notation in notations.items():
        if name in given and name not in _NEVER_COMPARED and (name, given[name]) != ("series", ""):
            with within(name):
                entry[name] = notation.write(notation.read(given[name]))
    return entry


def _differ(part: str, expected: list[Document], given: list[Document], ignored: Collection[str]) -> bool:
    """A field that an entry leaves out matches anything, except a trade's series."""
    known = {name for each in expected for name in each} - {*ignored, *_NEVER_COMPARED, "size"}
    if part == "trades":
        known.add("series")
    shared = [
        name
        for name in PARTS[part]
        if name in known and ((name, part) == ("series", "trades") or all(name in each for each in given))
    ]
    by_size = part != "rejected" and _has_sizes(given)
    if _tally(expected, shared, by_size) != _tally(given, shared, by_size):
        return True
    occasional = (known | (set() if by_size else {"size"})) - set(shared)
    return any(
        not any(
            all(other.get(name) == each[name] for name in each.keys() & {*shared, *occasional}) for other in expected
        )
        for each in given
        if each.keys() & occasional
    )


def _tally(entries: list[Document], fields: Collection[str], by_size: bool) -> Tally:
    found: Tally = Counter()
    for each in entries:
        found[tuple((name, each[name]) for name in fields if name in each)] += _amount(each["size"]) if by_size else 1
    return found


def _amount(written: int | str) -> int:
    """A price or a size in its last decimal place. It is written with all of its decimals."""
    return written if isinstance(written, int) else int(written.replace(".", ""))


def _has_sizes(entries: list[Document]) -> bool:
    return all("size" in each for each in entries)


def _sizes(entries: list[Document]) -> Counter[str]:
    found = Counter[str]()
    for each in entries:
        found[each["id"]] += _amount(each["size"])
    return found


def _traded(result: Listings) -> Counter[str]:
    return _sizes([{"id": each[side], "size": each["size"]} for each in result["trades"] for side in ("buy", "sell")])


def _trade(terms: Document, size: int) -> Trade:
    plain = terms["buy"], terms["sell"], size, _amount(terms["price"]), ""
    return LegTrade(*plain, terms["series"]) if "series" in terms else Trade(*plain)
