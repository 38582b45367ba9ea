"""A loop of unknown length. One round is translated from an unknown state, and becomes a recurrence."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import partial
from operator import is_

from ruleproof.proofs.logic import binders
from ruleproof.proofs.logic.arrays import InRange
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.recurrences import Carried, solved
from ruleproof.proofs.logic.terms import ONE, ZERO, Substitution, Term, add, and_, fresh, ite, le, not_, or_, subterms
from ruleproof.proofs.python.carrying import Leaf, Shape, fitting, packed, shape_of, unpacked
from ruleproof.proofs.python.context import Context
from ruleproof.proofs.python.flows import Exit, Flow, State, Step
from ruleproof.proofs.python.memory import UNSET, Heap, Log, current, now, settled
from ruleproof.proofs.python.values import Cell, Items, Many, Value, mapped, terms_in

_MOST_TRIES = 24


@dataclass
class _Slot:
    """A name or a cell that the loop may change. Only the leaves that it is seen to change are unknown."""

    first: Value
    indices: tuple[Term, ...]
    shape: Shape | None = None
    moving: set[int] = field(default_factory=set)
    variables: dict[int, Term] = field(default_factory=dict)

    def leaves(self, value: Value) -> list[Leaf]:
        return list(packed(self.shape, value, self.indices))

    def opened(self) -> Value:
        """Its value at the start of any round."""
        if not self.moving and self.shape in (None, shape_of(self.first)):
            return self.first
        leaves = [term for term, _ in self.leaves(self.first)]
        self.variables = {n: fresh(leaves[n].is_bool) for n in sorted(self.moving)}
        terms = [self.variables.get(n, term) for n, term in enumerate(leaves)]
        opened: Value = unpacked(self.shape, iter(terms), self.indices)
        return opened

    def widens(self, before: Value, after: Value) -> bool:
        """Take in what a round does to it. True if the round must be translated again."""
        shape, moving = fitting(self.shape, self.first, before, after), self.moving
        is_new, self.shape = shape != self.shape, shape
        pairs = zip(self.leaves(before), self.leaves(after), strict=True)
        changed = {n for n, (old, new) in enumerate(pairs) if old[0] is not new[0]}
        if is_new:  # The leaves have other numbers now.
            pairs = zip(self.leaves(self.first), self.leaves(before), strict=True)
            changed |= {n for n, (old, new) in enumerate(pairs) if old[0] is not new[0]}
        self.moving = changed if is_new else moving | changed
        return is_new or self.moving != moving


class Rounds:
    """`work` is one round. The first round that takes an exit ends the loop."""

    def __init__(self, context: Context, index: Term, stop: Term, work: Step, before: State, assigned: Collection[str]):
        self._context, self._index, self._stop, self._before = context, index, stop, before
        self._slots: dict[str | Cell, _Slot] = {}
        self._lost: set[str | Cell] = set()  # what has no one type, and so may not be read before it is set
        self._written: dict[Cell, None] = {}
        for name in [name for name in before.names if name in assigned]:
            self._watch(name, before.names[name], ())
        for _ in range(_MOST_TRIES):
            self._since = now()
            self._entry = self._opened()
            context.memory.heap = self._entry.heap
            with context.memory.logged() as log:
                flow, checks = context.round(index, stop, partial(work, self._entry))
            self._flow, self._checks = flow or Flow(None), checks
            self._after = self._flow.state or self._entry
            if not self._learns(log):
                break
        else:
            raise Unsupported("a loop that changes the type of a variable")
        if any(cell.is_shared for cell in self._written):
            raise Unsupported("a loop that both changes an object and passes it on to its next round: make a copy")
        self.known = self._solved()
        self.goes_on = InRange(index, stop)(self.known(not_(or_(*[each.condition for each in self._flow.exits]))))
        self._last = binders.best(index, stop, not_(self.goes_on), ZERO)
        self.completed = ite(le(ZERO, self._last), self._last, stop) if self._flow.exits else stop

    def _watch(self, key: str | Cell, value: Value, indices: tuple[Term, ...]) -> None:
        slot = self._slots[key] = _Slot(current(value, self._before.heap), indices)
        if isinstance(key, str):
            try:
                slot.shape = shape_of(slot.first)
            except Unsupported:
                return self._lose(key)
            if slot.shape is not None and slot.shape.is_plain:
                slot.moving = set(range(len(slot.leaves(slot.first))))
        return None

    def _lose(self, key: str | Cell) -> None:
        self._slots.pop(key, None)
        self._lost.add(key)

    def _opened(self) -> State:
        values = {key: slot.opened() for key, slot in self._slots.items()} | dict.fromkeys(self._lost, UNSET)
        names = {name: values.get(name, value) for name, value in self._before.names.items() if name not in self._lost}
        cells = {key: value for key, value in values.items() if isinstance(key, Cell)}
        return State(names, {**self._before.heap, **cells} if cells else self._before.heap)

    def _settled(self, value: Value, heap: Heap) -> Value:
        """What is made in a round is not known as an object after it."""
        return settled(value, heap, self._since)

    def _at(self, key: str | Cell, state: State) -> Value:
        return state.names.get(key, UNSET) if isinstance(key, str) else state.heap.get(key, key.initial)

    def _free(self, cell: Cell) -> tuple[Term, ...]:
        return tuple(each for each in cell.formals if each not in self._context.memory.open)

    def _added(self, cell: Cell, state: State) -> Items | None:
        """What a round has put at the end of a list, if it has done no more than that."""
        old, new = self._at(cell, self._entry), self._at(cell, state)
        if not isinstance(old, Items) or not isinstance(new, Items) or self._free(cell):
            return None
        kept = len(new.segments) >= len(old.segments) and all(map(is_, old.segments, new.segments))
        return Items(new.segments[len(old.segments) :]) if kept and cell.is_object else None

    def _learns(self, log: Log) -> bool:
        """Whether the round showed that more is unknown at its start than was thought."""
        self._written |= {cell: None for cell in log.writes if cell.serial < self._since}
        states = [self._after, *(each.state for each in self._flow.exits)]
        again = False
        for cell in [cell for cell in self._written if cell not in self._slots and cell not in self._lost]:
            if self._at(cell, self._before) is UNSET:
                self._lost.add(cell)
            elif cell in log.reads or any(self._added(cell, state) is None for state in states):
                self._watch(cell, self._at(cell, self._before), self._free(cell))
        for key, slot in list(self._slots.items()):
            try:
                if (after := self._at(key, self._after)) is UNSET:
                    raise Unsupported("a loop that changes the type of what a list holds")
                before = self._settled(self._at(key, self._entry), self._entry.heap)
                again |= slot.widens(before, self._settled(after, self._after.heap))
            except Unsupported:
                if isinstance(key, Cell) and key.is_object:
                    raise
                self._lose(key)
                again = True
        return again

    def _solved(self) -> Substitution:
        variables: dict[Term, Carried] = {}
        wanted: list[Term] = []
        for key, slot in self._slots.items():
            first = slot.leaves(slot.first)
            following = slot.leaves(self._settled(self._at(key, self._after), self._after.heap))
            variables |= {v: Carried(first[n][0], following[n][0], first[n][1]) for n, v in slot.variables.items()}
            if not isinstance(key, Cell) or not self._only_grows(key):
                wanted += slot.variables.values()
        if len(wanted) < len(variables):  # A list that only grows is carried only for the sake of what reads it.
            wanted += [check.holds for check in self._checks]
            for each in self._flow.exits:
                wanted += [each.condition, *terms_in(self._settled(each.value, each.state.heap))]
            for state in (self._after, *(each.state for each in self._flow.exits)):
                wanted += terms_in(tuple(self._changes(state).values()))
        return solved(self._index, self._stop, variables, wanted)

    def _only_grows(self, cell: Cell) -> bool:
        return all(self._added(cell, s) is not None for s in (self._after, *(e.state for e in self._flow.exits)))

    def _changes(self, state: State) -> dict[str | Cell, Value]:
        """What may differ from before the loop. Of a list that only grows, what the round added."""
        found: dict[str | Cell, Value] = {}
        for name, value in state.names.items():
            if value is not self._before.names.get(name) and (name in self._slots or state is not self._after):
                try:
                    found[name] = self._settled(value, state.heap)
                except Unsupported:
                    found[name] = UNSET
        for cell in self._written:
            content = self._added(cell, state) if self._only_grows(cell) else None
            found[cell] = self._settled(content or self._at(cell, state), state.heap)
        return found

    def _reached(self, position: Term, state: State) -> State:
        """A state of the round, as it stands in the round at this position."""
        moved = Substitution({self._index: position})
        names = {name: value for name, value in self._before.names.items() if name in state.names}
        heap = dict(self._before.heap)
        for key, change in self._changes(state).items():
            value = mapped(mapped(change, self.known), moved)
            if isinstance(key, str):
                names[key] = value
            elif self._only_grows(key):
                earlier, each = self._at(key, self._before), mapped(self._changes(self._after)[key], self.known)
                assert isinstance(earlier, Items) and isinstance(each, Items) and isinstance(value, Items)
                run = (Many(self._index, position, each.segments),) if each.segments else ()
                heap[key] = replace(earlier, segments=(*earlier.segments, *run, *value.segments))
            else:
                heap[key] = value
        return State({name: value for name, value in names.items() if value is not UNSET}, heap)

    def lengths(self) -> list[Term]:
        """Those of the inputs that its checks speak of."""
        found = subterms([check.holds for check in self._checks])
        return [
            each
            for each in found
            if getattr(each.data, "is_length", False) and each is not self._stop and not each.free
        ]

    def variables(self) -> dict[str, Value]:
        """Each name that the loop carries, after as many rounds as its index says."""
        return {key: mapped(self._entry.names[key], self.known) for key in self._slots if isinstance(key, str)}

    def flow(self) -> Flow:
        context, index, stop, known, last = self._context, self._index, self._stop, self.known, self._last
        has_state = bool(self._slots or self._written)  # If so, one term counts the rounds however the loop ends.
        position = self.completed if has_state else last
        there, exits = Substitution({index: position}), []
        for each in self._flow.exits:
            value = mapped(mapped(self._settled(each.value, each.state.heap), known), there)
            condition = and_(le(ZERO, last), there(known(each.condition)))
            exits.append(Exit(each.kind, condition, self._reached(position, each.state), value))
        end = ite(le(ZERO, last), add(last, ONE), stop) if exits else stop
        context.record(self._checks, lambda holds: binders.every(index, end, known(holds)))
        return Flow(self._reached(self.completed, self._entry), tuple(exits))
