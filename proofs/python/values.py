"""Python values whose numbers and truths are terms."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, IntEnum
from typing import Any, TypeAlias

from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import FALSE, TRUE, Substitution, Term, and_, as_int, eq, fresh, ite, number


@dataclass(eq=False)
class Cell:
    """An object that code can change. One that is made at each position of a list is one cell, over `formals`."""

    serial: int  # an older cell has a lower one
    formals: tuple[Term, ...]
    initial: "Value"
    is_shared: bool = False  # whether a value that has lost track of it may be it, so that it must not change

    @property
    def is_object(self) -> bool:
        """If not, it is a variable that a nested function shares."""
        return not isinstance(self.initial, Static)


@dataclass(frozen=True)
class Place:
    """If the guard holds, a value is this cell at these positions. With no cell, it is one that never changes."""

    guard: Term
    cell: Cell | None
    at: tuple[Term, ...] = ()


# Which object a list, record or table is. The rest of such a value is how it stood when last looked at: see `memory`.
Home: TypeAlias = tuple[Place, ...]


@dataclass(frozen=True)
class Label:
    """A string or an enum member, as a number. `kind` is `str` or the enum."""

    kind: type
    code: Term


@dataclass(frozen=True)
class Maybe:
    """None, or `value` if `present`. A value of None stands for one that is never there."""

    present: Term
    value: "Value | None"


@dataclass(frozen=True)
class Record:
    kind: type
    names: tuple[str, ...]
    values: tuple["Value", ...]
    home: Home = field(default=(), compare=False)


@dataclass(frozen=True)
class Opaque:
    """In a `Static`, an input of a type that has no terms. It can be passed along, and not looked at."""

    what: str
    may_be_none: bool


@dataclass(frozen=True)
class Static:
    """A function, class or module: something known before any input is."""

    thing: Any


@dataclass(frozen=True)
class One:
    """An item of a list, there only if `guard` holds."""

    guard: Term
    value: "Value"


@dataclass(frozen=True)
class Many:
    """The items of `body`, for each `index` from 0 up to `stop`, which is never negative."""

    index: Term
    stop: Term
    body: tuple["Segment", ...]

    def at(self, position: Term) -> tuple["Segment", ...]:
        return self.body if position is self.index else _segments_with(self.body, Substitution({self.index: position}))

    def opened(self) -> tuple[Term, tuple["Segment", ...]]:
        """The body over an index that nothing else mentions."""
        index = fresh()
        return index, self.at(index)


@dataclass(frozen=True)
class Items:
    """A list, or another `kind` of sequence. A filtered one keeps the positions of its source, and guards each item."""

    segments: tuple["Segment", ...]
    kind: type = list
    home: Home = field(default=(), compare=False)


class Truthy:
    """The kind of a `Record` that stands for a value of which only the truth is known: its one term."""


class Loose:
    """The kind of `Items` whose order is not known."""


class Listing(IntEnum):
    """How well a table's list of keys matches it. The list has every key."""

    EXACT = 0  # and no other, each once, in the order of insertion
    REPEATS = 1  # and no other, and they were inserted in the order of their first places
    STALE = 2


@dataclass(frozen=True)
class Table:
    """A dict or a set. `entries` is empty, or one `Many` whose index is any key, and whose item is there if it is."""

    kind: type
    key_kind: type | None
    entries: Items
    keys: Items
    listing: Listing = Listing.EXACT
    total: Term | None = None  # of its values, where keeping it up to date is simpler than adding them up
    home: Home = field(default=(), compare=False)

    def code(self, key: "Value") -> Term:
        kind, code = keyed(key)
        if self.key_kind not in (None, kind):
            raise Unsupported(f"a key that is {kind.__name__} among keys that are not")
        return code

    def present(self) -> "tuple[Segment, ...]":
        """Its keys, in no order, and perhaps some twice."""

        def kept(segment: Segment) -> Segment:
            if isinstance(segment, One):
                return One(and_(segment.guard, self.at(self.code(segment.value))[0]), segment.value)
            index, body = segment.opened()
            return Many(index, segment.stop, tuple(map(kept, body)))

        return tuple(map(kept, self.keys.segments)) if self.listing is Listing.STALE else self.keys.segments

    def at(self, code: Term) -> tuple[Term, "Value | None"]:
        """Whether it has the key, and its value."""
        for run in self.entries.segments:
            for entry in run.at(code) if isinstance(run, Many) else ():
                assert isinstance(entry, One)
                return entry.guard, entry.value
        return FALSE, None


Segment: TypeAlias = One | Many
Value: TypeAlias = Term | Label | Maybe | Record | Static | Items | Table | tuple["Value", ...]
Homed = Record | Items | Table

NONE = Maybe(FALSE, None)
_TEXTS = {0: ""}
_CODES = {"": 0}


def code_of(text: str) -> int:
    """A number for a string. No two share one, and it seldom depends on what else has been seen."""
    if text not in _CODES:
        code = 1000 + zlib.crc32(text.encode(errors="backslashreplace")) % 1_000_000
        while code in _TEXTS:
            code += 1
        _CODES[text], _TEXTS[code] = code, text
    return _CODES[text]


def text_of(code: int) -> str:
    return _TEXTS.get(code, f"x{code}")


def known_texts() -> list[str]:
    return sorted(_CODES)


def describe(value: Value) -> str:
    if isinstance(value, Label | Homed):
        return "an `and` or `or` of several types" if value.kind is Truthy else value.kind.__name__
    if isinstance(value, Term):
        return "bool" if value.is_bool else "int"
    if isinstance(value, Static):
        return value.thing.what if isinstance(value.thing, Opaque) else "a function or class"
    return "None" if isinstance(value, Maybe) else "tuple"


def enum_value(member: Label) -> "Term | Label":
    assert issubclass(member.kind, Enum)
    things = [each.value for each in member.kind]
    if {type(each) for each in things} not in ({int}, {str}):
        raise Unsupported(f"the value of a {member.kind.__name__}, as those are neither all ints nor all strings")
    *others, code = (number(code_of(each) if isinstance(each, str) else each) for each in things)
    for position, other in enumerate(others):
        code = ite(eq(member.code, number(position)), other, code)
    return Label(str, code) if isinstance(things[0], str) else code


def underlying(value: Value) -> Value:
    """The int, string or tuple that an `IntEnum`, `StrEnum` or `NamedTuple` also is. Any other value is itself."""
    if isinstance(value, Label) and value.kind is not str and issubclass(value.kind, int | str):
        return enum_value(value)
    return value.values if isinstance(value, Record) and issubclass(value.kind, tuple) else value


def keyed(key: Value) -> tuple[type, Term]:
    """The type and the number by which a table knows a key."""
    plain = underlying(key)
    if isinstance(plain, Term | Label):
        return (int, as_int(plain)) if isinstance(plain, Term) else (plain.kind, plain.code)
    raise Unsupported(f"{describe(key)} as a key: use an int, a string or an enum member, such as an id or a position")


def optional(value: Value) -> Maybe:
    return value if isinstance(value, Maybe) else Maybe(TRUE, value)


def mapped(value: Value, change: Callable[[Term], Term]) -> Value:
    """The value with each of its terms changed."""
    if isinstance(value, Term):
        return change(value)
    if isinstance(value, Label):
        return Label(value.kind, change(value.code))
    if isinstance(value, Record):
        return Record(
            value.kind, value.names, tuple([mapped(each, change) for each in value.values]), _moved(value, change)
        )
    if isinstance(value, Maybe):
        return value if value.value is None else Maybe(change(value.present), mapped(value.value, change))
    if isinstance(value, tuple):
        return tuple([mapped(each, change) for each in value])
    if isinstance(value, Items):
        return Items(_segments_with(value.segments, change), value.kind, _moved(value, change))
    if isinstance(value, Table):
        entries, keys = mapped(value.entries, change), mapped(value.keys, change)
        assert isinstance(entries, Items) and isinstance(keys, Items)
        return replace(
            value, entries=entries, keys=keys, total=value.total and change(value.total), home=_moved(value, change)
        )
    return value


def _moved(value: Homed, change: Callable[[Term], Term]) -> Home:
    return tuple([Place(change(each.guard), each.cell, tuple(map(change, each.at))) for each in value.home])


def terms_in(value: Value) -> list[Term]:
    found: list[Term] = []

    def note(term: Term) -> Term:
        found.append(term)
        return term

    mapped(value, note)
    return found


def _segments_with(segments: Sequence[Segment], change: Callable[[Term], Term]) -> tuple[Segment, ...]:
    changed: list[Segment] = []
    for segment in segments:
        if isinstance(segment, One):
            changed.append(One(change(segment.guard), mapped(segment.value, change)))
        else:
            index, body = segment.opened()  # The change must neither touch the index nor bring it in.
            changed.append(Many(index, change(segment.stop), _segments_with(body, change)))
    return tuple(changed)


def guarded(condition: Term, segments: Sequence[Segment]) -> tuple[Segment, ...]:
    """The same items if the condition holds, and none otherwise."""
    if condition.op == "truth":
        return tuple(segments) if condition is TRUE else ()
    kept: list[Segment] = []
    for segment in segments:
        if isinstance(segment, One):
            kept.append(One(and_(condition, segment.guard), segment.value))
        else:
            index, body = segment.opened() if segment.index in condition.free else (segment.index, segment.body)
            kept.append(Many(index, segment.stop, guarded(condition, body)))
    return tuple(kept)
