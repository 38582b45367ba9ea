"""A value that a loop changes, as a fixed row of terms. What is in a list or a table goes into arrays."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, repeat
from typing import Any

from ruleproof.proofs.logic import arrays
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import FALSE, TRUE, ZERO, Substitution, Term, as_int, fresh
from ruleproof.proofs.python.arranging import spliced
from ruleproof.proofs.python.memory import housed
from ruleproof.proofs.python.sequences import Row
from ruleproof.proofs.python.values import (
    NONE,
    Cell,
    Homed,
    Items,
    Label,
    Listing,
    Many,
    Maybe,
    One,
    Place,
    Record,
    Static,
    Table,
    Value,
    mapped,
    optional,
)


@dataclass(frozen=True)
class Shape:
    """`form` is the class of the value. An object with `cells` is one of those, and only which one is carried."""

    form: type
    detail: Any = None
    parts: "tuple[Shape | None, ...]" = ()  # None for a part that is never there
    cells: tuple[Cell, ...] = ()
    listing: Listing = Listing.EXACT
    has_total: bool = False

    @property
    def is_plain(self) -> bool:
        return self.form not in (Items, Table) and not self.cells and all(p is None or p.is_plain for p in self.parts)


_ALWAYS_NONE = Shape(Maybe, parts=(None,))


def shape_of(value: Value | None, like: Shape | None = None) -> Shape | None:
    """An object is taken by value, as it stands, wherever the shape that it is to be `like` takes it so."""
    like = like.parts[0] if like and like.form is Maybe else like
    is_by_value = like is not None and not like.cells
    if isinstance(value, Homed) and value.home and all(place.cell for place in value.home) and not is_by_value:
        cells = tuple(place.cell for place in value.home if place.cell)
        return Shape(type(value), cells=tuple(sorted(cells, key=lambda cell: cell.serial)))

    def parts(*values: Value | None) -> tuple[Shape | None, ...]:
        return tuple(map(shape_of, values, chain(like.parts if like else (), repeat(None))))

    match value:
        case Term():
            return Shape(Term, value.is_bool)
        case Label():
            return Shape(Label, value.kind)
        case Maybe():
            return Shape(Maybe, parts=(shape_of(value.value, like),))
        case Record():
            return Shape(Record, (value.kind, value.names), parts(*value.values))
        case tuple():
            return Shape(tuple, len(value), parts(*value))
        case Items():
            return Shape(Items, value.kind, parts(spliced(value.segments).at(fresh())))
        case Table():
            inner = parts(value.at(fresh())[1], value.keys)
            return Shape(Table, (value.kind, value.key_kind), inner, listing=value.listing, has_total=bool(value.total))
        case Static():
            return Shape(Static, value.thing)
    return None


def fitting(shape: Shape | None, *values: Value) -> Shape | None:
    """The shape, widened until it fits the values too."""
    wider = shape
    for value in values:
        wider = _widened(wider, shape_of(value, wider))
    return shape if wider == shape else fitting(wider, *values)


def _widened(one: Shape | None, other: Shape | None) -> Shape | None:
    """A shape that fits the values of both, but for objects that are now taken by value."""
    if one is None or other is None or one == other:
        return one or other
    if Maybe in (one.form, other.form):
        inner = [each.parts[0] if each.form is Maybe else each for each in (one, other)]
        return Shape(Maybe, parts=(_widened(*inner),))
    if one.form is other.form and one.cells and other.cells:
        return replace(one, cells=tuple(sorted({*one.cells, *other.cells}, key=lambda cell: cell.serial)))
    if one.form is other.form and (one.cells or other.cells):
        return other if one.cells else one
    if one.form is other.form is Term:
        return Shape(Term, False)
    if one.form is other.form is Table and None in (one.detail[1], other.detail[1]):
        key_kind = one.detail[1] or other.detail[1]
        one, other = (replace(each, detail=(each.detail[0], key_kind)) for each in (one, other))
    if one.form is not other.form or one.detail != other.detail:
        raise Unsupported("a loop that changes the type of a variable, or of what a list holds")
    parts, listing = tuple(map(_widened, one.parts, other.parts)), max(one.listing, other.listing)
    return replace(one, parts=parts, listing=listing, has_total=one.has_total and other.has_total)


Leaf = tuple[Term, bool | None]  # a term, and if it is an array, whether of bools


def packed(shape: Shape | None, value: Value | None, indices: tuple[Term, ...] = ()) -> Iterator[Leaf]:
    """None stands for a value that is never used. An object that is carried by value can change no more."""

    def leaf(term: Term) -> Leaf:
        holds_bools = None
        for index in reversed(indices):
            term, holds_bools = arrays.array(index, term), term.is_bool
        return term, holds_bools

    if shape is None or shape == _ALWAYS_NONE or shape.form is Static:
        return
    if shape.cells:
        places = {place.cell: place for place in getattr(value, "home", ())}
        for cell in shape.cells:
            place = places.get(cell) or Place(FALSE, cell, (ZERO,) * len(cell.formals))
            yield from map(leaf, place.at if len(shape.cells) == 1 else (place.guard, *place.at))
        return
    for place in getattr(value, "home", ()):
        if place.cell is not None:
            place.cell.is_shared = True
    if shape.form is Term:
        term = value if isinstance(value, Term) else FALSE
        yield leaf(term if shape.detail else as_int(term))
    elif shape.form is Label:
        yield leaf(value.code if isinstance(value, Label) else ZERO)
    elif shape.form is Maybe:
        maybe = NONE if value is None else optional(value)
        yield leaf(maybe.present)
        yield from packed(shape.parts[0], maybe.value, indices)
    elif shape.form is Items:
        items, index = spliced(value.segments if isinstance(value, Items) else ()), fresh()
        yield leaf(items.length)
        yield from packed(shape.parts[0], items.at(index), (*indices, index))
    elif shape.form is Table:
        code = fresh()
        has, item = value.at(code) if isinstance(value, Table) else (FALSE, None)
        yield from packed(Shape(Term, True), has, (*indices, code))
        yield from packed(shape.parts[0], item, (*indices, code))
        yield from packed(shape.parts[1], getattr(value, "keys", None), indices)
        yield from [leaf(getattr(value, "total", ZERO))] if shape.has_total else []
    else:
        parts = value.values if isinstance(value, Record) else value or (None,) * len(shape.parts)
        assert isinstance(parts, tuple)
        for part, each in zip(shape.parts, parts, strict=True):
            yield from packed(part, each, indices)


def unpacked(shape: Shape | None, leaves: Iterator[Term], indices: tuple[Term, ...] = ()) -> Any:
    def leaf(is_bool: bool = False, more: tuple[Term, ...] = ()) -> Term:
        term, places = next(leaves), (*indices, *more)
        for position, index in enumerate(places, 1):
            term = arrays.read(term, index, is_bool and position == len(places))
        return term

    if shape is None:
        return None
    if shape.cells:
        is_one = len(shape.cells) == 1
        places = [Place(TRUE if is_one else leaf(True), c, tuple([leaf() for _ in c.formals])) for c in shape.cells]
        return housed(tuple(places), {})
    if shape.form in (Term, Label):
        return leaf(shape.detail) if shape.form is Term else Label(shape.detail, leaf())
    if shape.form is Static:
        return Static(shape.detail)
    if shape.form is Maybe:
        return NONE if shape == _ALWAYS_NONE else Maybe(leaf(True), unpacked(shape.parts[0], leaves, indices))
    index = fresh()
    if shape.form is Items:
        length, item = leaf(), unpacked(shape.parts[0], leaves, (*indices, index))
        row = Row(length, lambda n: None if item is None else mapped(item, Substitution({index: n})))
        return Items(row.segments(), shape.detail)
    if shape.form is Table:
        has, item = leaf(True, (index,)), unpacked(shape.parts[0], leaves, (*indices, index))
        entries = Items(() if item is None else (Many(index, ZERO, (One(has, item),)),))
        keys = unpacked(shape.parts[1], leaves, indices)
        return Table(
            shape.detail[0], shape.detail[1], entries, keys, shape.listing, leaf() if shape.has_total else None
        )
    parts = tuple([unpacked(part, leaves, indices) for part in shape.parts])
    return parts if shape.form is tuple else Record(shape.detail[0], shape.detail[1], parts)
