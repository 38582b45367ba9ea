"""Python values whose numbers and truths are terms, and how two of them merge after a branch."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import FALSE, TRUE, Substitution, Term, and_, as_int, fresh, ite, not_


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
    """A list. A filtered list keeps the positions of the one that it came from, and guards each item."""

    segments: tuple["Segment", ...]


Segment: TypeAlias = One | Many
Value: TypeAlias = "Term | Label | Maybe | Record | Static | Items | tuple[Value, ...]"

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


def describe(value: Value) -> str:
    if isinstance(value, Label | Record):
        return value.kind.__name__
    if isinstance(value, Term):
        return "bool" if value.is_bool else "int"
    return {Maybe: "None", Items: "list", tuple: "tuple"}.get(type(value), "a function or class")


def optional(value: Value) -> Maybe:
    return value if isinstance(value, Maybe) else Maybe(TRUE, value)


def mapped(value: Value, change: Callable[[Term], Term]) -> Value:
    """The value with each of its terms changed."""
    if isinstance(value, Term):
        return change(value)
    if isinstance(value, Label):
        return Label(value.kind, change(value.code))
    if isinstance(value, Record):
        return Record(value.kind, value.names, tuple([mapped(each, change) for each in value.values]))
    if isinstance(value, Maybe):
        return value if value.value is None else Maybe(change(value.present), mapped(value.value, change))
    if isinstance(value, tuple):
        return tuple([mapped(each, change) for each in value])
    return Items(_segments_with(value.segments, change)) if isinstance(value, Items) else value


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


def aligned(left: Sequence[Segment], right: Sequence[Segment]) -> Iterator[tuple[Segment | None, Segment | None]]:
    """Both lists in order, with segments of one form side by side where they can be."""

    def form(segment: Segment) -> Term | None:
        return segment.stop if isinstance(segment, Many) else None

    rest = list(right)
    for position, segment in enumerate(left):
        match = next((n for n, other in enumerate(rest) if form(other) is form(segment)), None)
        later_runs = {form(each) for each in left[position:]} - {None}
        if match is None or any(form(other) in later_runs for other in rest[:match]):
            yield segment, None
        else:
            yield from ((None, other) for other in rest[:match])
            yield segment, rest[match]
            del rest[: match + 1]
    yield from ((None, other) for other in rest)


def merge(condition: Term, then: Value, otherwise: Value) -> Value:
    """`then` if the condition holds, else `otherwise`."""
    if then is otherwise or condition.op == "truth":
        return otherwise if condition is FALSE else then
    if isinstance(then, Term) and isinstance(otherwise, Term):
        if then.is_bool != otherwise.is_bool:
            then, otherwise = as_int(then), as_int(otherwise)
        return ite(condition, then, otherwise)
    if isinstance(then, Maybe) or isinstance(otherwise, Maybe):
        first, second = optional(then), optional(otherwise)
        return Maybe(ite(condition, first.present, second.present), either(condition, first.value, second.value))
    if isinstance(then, Label) and isinstance(otherwise, Label) and then.kind is otherwise.kind:
        return Label(then.kind, ite(condition, then.code, otherwise.code))
    if isinstance(then, Record) and isinstance(otherwise, Record) and then.kind is otherwise.kind:
        return Record(then.kind, then.names, _merge_each(condition, then.values, otherwise.values))
    if isinstance(then, tuple) and isinstance(otherwise, tuple) and len(then) == len(otherwise):
        return _merge_each(condition, then, otherwise)
    if isinstance(then, Items) and isinstance(otherwise, Items):
        return Items(_merge_segments(condition, then.segments, otherwise.segments))
    if isinstance(then, Static) and isinstance(otherwise, Static) and then.thing is otherwise.thing:
        return then
    raise Unsupported(f"a value that is {describe(then)} on one path and {describe(otherwise)} on another")


def either(condition: Term, then: "Value | None", otherwise: "Value | None") -> "Value | None":
    """`merge`, where None stands for a value that is never used."""
    if then is None or otherwise is None:
        return otherwise if then is None else then
    return merge(condition, then, otherwise)


def _merge_each(condition: Term, then: tuple[Value, ...], otherwise: tuple[Value, ...]) -> tuple[Value, ...]:
    return tuple([merge(condition, one, other) for one, other in zip(then, otherwise, strict=True)])


def _merge_segments(condition: Term, then: Sequence[Segment], otherwise: Sequence[Segment]) -> tuple[Segment, ...]:
    merged: list[Segment] = []
    for one, other in aligned(then, otherwise):
        if one is other and one is not None:
            merged.append(one)
        elif isinstance(one, One) and isinstance(other, One):
            merged.append(One(ite(condition, one.guard, other.guard), merge(condition, one.value, other.value)))
        elif isinstance(one, Many) and isinstance(other, Many):
            index, body = one.opened()
            merged.append(Many(index, one.stop, _merge_segments(condition, body, other.at(index))))
        elif one is not None:
            merged += guarded(condition, [one])
        elif other is not None:
            merged += guarded(not_(condition), [other])
    return tuple(merged)
