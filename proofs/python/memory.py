"""Objects that change. A value says which object it is, and the heap says how each changed one stands now.

So a change made through one name shows through every other. Where the translation loses track of which object a value
is, it refuses any later change to the value and to the objects that it may be.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import count
from typing import TypeAlias, TypeVar

from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import TRUE, Substitution, Term, and_, eq, not_
from ruleproof.proofs.python.merging import either, merge_contents
from ruleproof.proofs.python.values import (
    Cell,
    Home,
    Homed,
    Items,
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
    mapped,
)

Heap: TypeAlias = Mapping[Cell, Value]
Object = TypeVar("Object", bound=Homed)
UNSET = Static(object())  # what a cell holds if it has no value, or none that all paths agree on
_NO_CELLS: frozenset[Cell] = frozenset()
now = count(1).__next__


@dataclass
class Log:
    """The cells that some code looks at and changes."""

    reads: set[Cell] = field(default_factory=set)
    writes: dict[Cell, None] = field(default_factory=dict)


class Memory:
    def __init__(self) -> None:
        self.heap: Heap = {}  # replaced and never changed, so that a path can keep its own
        self.open: tuple[Term, ...] = ()  # the indices of the loops being translated
        self._floor, self._where = 0, ""
        self._logs: list[Log] = []
        self._tested: list[Value] | None = None

    def cell(self, initial: Value) -> Cell:
        return Cell(now(), self.open, initial)

    def born(self, value: Object) -> Object:
        """A new object, with these contents."""
        cell = self.cell(replace(value, home=()))
        return replace(value, home=(Place(TRUE, cell, self.open),))

    def content(self, cell: Cell) -> Value:
        return self.heap.get(cell, cell.initial)

    def read(self, value: Value) -> Value:
        """The value as it stands now."""
        if not (self.heap or self._logs) or isinstance(value, Term):
            return value
        value = current(value, self.heap)
        self.note(cells_in(value))
        return value

    def note(self, cells: Iterable[Cell]) -> None:
        for log in self._logs:
            log.reads.update(cells)

    def write(self, target: Homed, change: Callable[[Value], Value]) -> None:
        """Change whichever object the target is."""
        for place in target.home or (Place(TRUE, None),):
            if (cell := place.cell) is None or cell.is_shared:
                raise Unsupported(
                    f"a change to a {describe(target)} that is a constant or an input, or that a loop or a contract "
                    "has passed on, or an `and` or `or` of several types: make a copy, and change that"
                )
            here = and_(place.guard, *map(eq, cell.formals, place.at))
            before = _usable(self.content(cell))
            self.put(cell, merge_contents(here, change(before), before))

    def put(self, cell: Cell, content: Value) -> None:
        if cell.serial < self._floor:
            raise Unsupported(f"a change made inside {self._where}: make it in a `for` statement of the function")
        for log in self._logs:
            log.writes[cell] = None
        self.heap = {**self.heap, cell: content}

    @contextmanager
    def read_only(self, where: str) -> Iterator[None]:
        """Only objects made in the block may change in it."""
        before, self._floor, self._where = (self._floor, self._where), now(), where
        try:
            yield
        finally:
            self._floor, self._where = before

    @contextmanager
    def logged(self) -> Iterator[Log]:
        self._logs.append(Log())
        try:
            yield self._logs[-1]
        finally:
            self._logs.pop()

    def keep_truth(self, value: Value | None) -> None:
        """Only the truth of the value is kept from here on, so it must not become empty, or cease to be."""
        value = value.value if isinstance(value, Maybe) else value
        if not isinstance(value, Items | Table):
            return
        if self._tested is not None:
            self._tested.append(value)
            return
        for cell in [place.cell for place in value.home if place.cell]:
            cell.is_shared = True

    @contextmanager
    def testing(self) -> Iterator[None]:
        """A block that gives only a truth. If it changes nothing, no truth that it took on the way is kept."""
        outer, heap, tested = self._tested, self.heap, list[Value]()
        self._tested = tested
        try:
            yield
        finally:
            self._tested = outer
        if any(content is not heap.get(cell, cell.initial) for cell, content in self.heap.items() if tested):
            for each in tested:
                self.keep_truth(each)

    def fixed(self, value: Value) -> Value:
        """The value as it stands, apart from the heap. The objects in it can change no more."""
        value = self.read(value)
        for cell in cells_in(value):
            cell.is_shared = True
        return _detached(value, 0)

    def copied(self, value: Value) -> Value:
        """Python's `deepcopy`. What is one object in the value is one object in the copy."""
        copies: dict[Cell, Cell] = {}
        untracked: set[type] = set()  # the kinds of the parts that may be any shared object

        def copy_of(place: Place) -> Place:
            if (cell := place.cell) is None:
                return place
            more = tuple(index for index in self.open if index not in cell.formals)
            if cell not in copies:
                content = visit(self.read(self.content(cell)))
                copies[cell] = Cell(now(), (*cell.formals, *more), content)
            return Place(place.guard, copies[cell], (*place.at, *more))

        def visit(part: Value) -> Value:
            part = with_parts(part, visit)
            if isinstance(part, Homed) and not (part.home and all(place.cell for place in part.home)):
                untracked.add(part.kind)
            return replace(part, home=tuple(map(copy_of, part.home))) if isinstance(part, Homed) else part

        whole = visit(self.read(value))
        for cell, copy in copies.items():
            copy.is_shared = cell.is_shared and getattr(cell.initial, "kind", None) in untracked
        return whole

    def returned(self, value: Value, since: int) -> Value:
        """What a function gives back. Of the objects that it made, only those that something holds are kept."""
        (value,) = self.renewed((value,), since)
        if any(cell.serial > since for cell in self.heap):
            held = [*cells_in(value), *(cell for cell in self.heap if cell.serial < since)]
            for cell in held:
                held += [each for each in cells_in(self.content(cell)) if each not in held]
            self.heap = {cell: content for cell, content in self.heap.items() if cell in held}
        return value

    def renewed(self, values: tuple[Value, ...], since: int) -> tuple[Value, ...]:
        """A value that is one of several objects made since then, which nothing else holds, becomes one new object.

        Nothing but these values and the heap can hold such objects.
        """
        if all(cell.serial < since for cell in cells_in(values)):
            return values
        older = [content for cell, content in self.heap.items() if cell.serial < since]
        try:
            standing = [current(each, self.heap) for each in (*values, *older)]
        except Unsupported:
            return values
        holders = Counter(place.cell for each in standing for home in _homes(each) for place in home)

        def is_alone(place: Place) -> bool:
            cell = place.cell
            return bool(cell and cell.serial > since and holders[cell] == 1 and cell.formals == self.open)

        def visit(part: Value) -> Value:
            if not isinstance(part, Homed) or not part.home:
                return with_parts(part, visit) if isinstance(part, tuple | Maybe | Record) else part
            if len(part.home) < 2 or not all(is_alone(p) and p.cell and not p.cell.is_shared for p in part.home):
                return part
            inner = part if isinstance(part, Items) else with_parts(part, visit)
            assert isinstance(inner, Homed)
            return self.born(inner)

        return tuple(map(visit, standing[: len(values)]))


def _usable(content: Value) -> Value:
    if content is UNSET:
        raise Unsupported("a list, dict or record that holds one type on one path and another on another")
    return content


def current(value: Value, heap: Heap) -> Value:
    if not heap or cells_in(value).isdisjoint(heap):
        return value
    if isinstance(value, Homed) and any(place.cell in heap for place in value.home):
        value = housed(value.home, heap, value)
    return with_parts(value, lambda part: current(part, heap))


def housed(home: Home, heap: Heap, otherwise: Value | None = None) -> Value:
    """The object at a home. `otherwise` is what it is at a place with no cell."""
    found = otherwise if any(place.cell is None for place in home) else None
    for place in home:
        if (cell := place.cell) is not None:
            content = _usable(heap.get(cell, cell.initial))
            if place.at != cell.formals:
                content = mapped(content, Substitution(dict(zip(cell.formals, place.at, strict=True))))
            found = either(place.guard, content, found)
    assert isinstance(found, Homed)
    return replace(found, home=home)


def merged_heaps(condition: Term, then: Heap, otherwise: Heap) -> Heap:
    if then is otherwise:
        return then
    heap = {}
    for cell in {**then, **otherwise}:
        one, other = then.get(cell, cell.initial), otherwise.get(cell, cell.initial)
        try:
            is_unset = condition.op != "truth" and (one is UNSET or other is UNSET)
            heap[cell] = UNSET if is_unset else merge_contents(condition, one, other)
        except Unsupported:
            heap[cell] = UNSET
    return heap


def settled(value: Value, heap: Heap, since: int = 0) -> Value:
    """The value as it stands in a heap, and no longer known to be any of the objects made since then."""
    return _detached(current(value, heap), since)


def _detached(value: Value, since: int) -> Value:
    if all(cell.serial < since for cell in cells_in(value)):
        return value
    value = with_parts(value, lambda part: _detached(part, since))
    if not isinstance(value, Homed):
        return value
    kept = tuple(place for place in value.home if place.cell and place.cell.serial < since)
    if len(kept) == len(value.home):
        return value
    rest = and_(*[not_(place.guard) for place in kept])
    return replace(value, home=(*kept, Place(rest, None)) if kept else ())


def cells_in(value: Value | Segment) -> frozenset[Cell]:
    if isinstance(value, Term | Static):
        return _NO_CELLS
    known = None if isinstance(value, tuple) else vars(value).get("cells")
    if known is None:
        own = [place.cell for place in value.home if place.cell] if isinstance(value, Homed) else []
        known = _NO_CELLS.union(own, *map(cells_in, _parts(value))) or _NO_CELLS
        if not isinstance(value, tuple):
            vars(value)["cells"] = known
    return known


def _homes(value: Value | Segment) -> Iterator[Home]:
    if cells_in(value):
        yield value.home if isinstance(value, Homed) else ()
        for part in _parts(value):
            yield from _homes(part)


def _parts(value: Value | Segment) -> Sequence[Value | Segment]:
    match value:
        case tuple():
            return value
        case Record():
            return value.values
        case Items():
            return value.segments
        case Many():
            return value.body
        case One() | Maybe() if value.value is not None:
            return (value.value,)
        case Table():
            return value.entries, value.keys
    return ()


def with_parts(value: Value, change: Callable[[Value], Value]) -> Value:
    """The value with each value directly in it changed. The change must bring in no index of a list in it."""

    def changed(segment: Segment) -> Segment:
        if not cells_in(segment):
            return segment
        if isinstance(segment, One):
            return One(segment.guard, change(segment.value))
        return Many(segment.index, segment.stop, tuple(map(changed, segment.body)))

    match value:
        case tuple():
            return tuple(map(change, value))
        case Record():
            return replace(value, values=tuple(map(change, value.values)))
        case Items():
            return replace(value, segments=tuple(map(changed, value.segments)))
        case Maybe() if value.value is not None:
            return Maybe(value.present, change(value.value))
        case Table():
            entries, keys = change(value.entries), change(value.keys)
            assert isinstance(entries, Items) and isinstance(keys, Items)
            return replace(value, entries=entries, keys=keys)
    return value
