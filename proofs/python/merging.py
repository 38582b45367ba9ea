"""The one value that stands for two, after a branch."""

from collections.abc import Iterator, Sequence

from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import FALSE, TRUE, Term, as_int, ite, not_
from ruleproof.proofs.python.values import (
    Home,
    Items,
    Label,
    Many,
    Maybe,
    One,
    Place,
    Record,
    Segment,
    Static,
    Table,
    Value,
    describe,
    guarded,
    optional,
)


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
        home = _merge_homes(condition, then.home, otherwise.home)
        return Record(then.kind, then.names, _merge_each(condition, then.values, otherwise.values), home)
    if isinstance(then, tuple) and isinstance(otherwise, tuple) and len(then) == len(otherwise):
        return _merge_each(condition, then, otherwise)
    if isinstance(then, Items | tuple) and isinstance(otherwise, Items | tuple):
        one, other = as_items(then), as_items(otherwise)
        if one.kind is other.kind:
            return _merge_items(condition, one, other)
    if isinstance(then, Table) and isinstance(otherwise, Table) and then.kind is otherwise.kind:
        return _merge_tables(condition, then, otherwise)
    if isinstance(then, Static) and isinstance(otherwise, Static) and then.thing is otherwise.thing:
        return then
    raise Unsupported(f"a value that is {describe(then)} on one path and {describe(otherwise)} on another")


def merge_contents(condition: Term, then: Value, otherwise: Value) -> Value:
    """`merge`, for what one object holds. A list that is cut short on one path stays a list with no gaps."""
    match then, otherwise:
        case (
            Items([Many(body=[One(guard)]) as one], home=()),
            Items([Many(body=[One(other_guard)]) as other], home=()),
        ) if guard is other_guard is TRUE and one.stop is not other.stop and condition.op != "truth":
            index, body = one.opened()
            run = Many(index, ite(condition, one.stop, other.stop), _merge_segments(condition, body, other.at(index)))
            return Items((run,), then.kind)
    return merge(condition, then, otherwise)


def either(condition: Term, then: "Value | None", otherwise: "Value | None") -> "Value | None":
    """`merge`, where None stands for a value that is never used."""
    if then is None or otherwise is None:
        return otherwise if then is None else then
    return merge(condition, then, otherwise)


def as_items(value: Items | tuple[Value, ...]) -> Items:
    return value if isinstance(value, Items) else Items(tuple(One(TRUE, each) for each in value), tuple)


def _merge_items(condition: Term, then: Items, otherwise: Items) -> Items:
    segments = _merge_segments(condition, then.segments, otherwise.segments)
    return Items(segments, then.kind, _merge_homes(condition, then.home, otherwise.home))


def _merge_tables(condition: Term, then: Table, otherwise: Table) -> Table:
    if len({then.key_kind, otherwise.key_kind} - {None}) > 1:
        raise Unsupported(f"a {then.kind.__name__} whose keys have one type on one path and another on another")
    return Table(
        then.kind,
        then.key_kind or otherwise.key_kind,
        _merge_items(condition, then.entries, otherwise.entries),
        _merge_items(condition, then.keys, otherwise.keys),
        max(then.listing, otherwise.listing),
        then.total and otherwise.total and ite(condition, then.total, otherwise.total),
        _merge_homes(condition, then.home, otherwise.home),
    )


def _merge_homes(condition: Term, then: Home, otherwise: Home) -> Home:
    if then == otherwise:
        return then
    first, second = ({each.cell: each for each in home or (Place(TRUE, None),)} for home in (then, otherwise))
    places = []
    for cell, some in (first | second).items():
        one, other = (side.get(cell) or Place(FALSE, cell, some.at) for side in (first, second))
        at = tuple([ite(condition, a, b) for a, b in zip(one.at, other.at, strict=True)])
        places.append(Place(ite(condition, one.guard, other.guard), cell, at))
    return tuple(places)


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
