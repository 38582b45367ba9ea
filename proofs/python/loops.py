"""`for` and `while`."""

import ast
from abc import abstractmethod
from collections import deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial

from ruleproof.proofs.logic import binders
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Substitution,
    Term,
    add,
    and_,
    conjuncts,
    fresh,
    le,
    lt,
    maximum,
    not_,
    number,
    or_,
    subterms,
    subtract,
    variable,
)
from ruleproof.proofs.python import tables
from ruleproof.proofs.python.assignments import Assignments
from ruleproof.proofs.python.context import ENDS, PROGRESS
from ruleproof.proofs.python.expressions import Locals, box_of
from ruleproof.proofs.python.flows import Exit, Flow, State, Step, branch, in_turn, rejoined
from ruleproof.proofs.python.memory import now
from ruleproof.proofs.python.rounds import Rounds
from ruleproof.proofs.python.scopes import free_names, stored
from ruleproof.proofs.python.sequences import Segments
from ruleproof.proofs.python.values import Cell, Items, Many, One, Table, Value

Fetch = Callable[[], Segments]  # what a loop goes through, as it stands now


class Loops(Assignments):
    depth: int  # of loops, when the function was called
    rounds: dict[str, tuple[Term, Value]]  # a loop's variable, after the given number of rounds

    @abstractmethod
    def block(self, statements: Sequence[ast.stmt], state: State) -> Flow: ...

    def for_loop(self, node: ast.For, state: State) -> Flow:
        for each in ast.walk(node.iter):  # A generator runs between the rounds, but is translated before them.
            changed = free_names(each) & stored(node) if isinstance(each, ast.GeneratorExp) else ()
            if changed and each in _lazy_parts(node.iter):
                raise Unsupported(f"a generator that reads {min(changed)}, which its loop changes: make it a list")
        walked: set[Cell] = set()
        foreseen: set[Cell] = set()
        since = now()
        with self.memory.logged() as early:
            fetch = self._fetching(self._stream(node.iter, state.names, walked, foreseen), walked)
        segments, targets = fetch(), [name for name in stored(node.target) if not box_of(name, state.names)]
        with self.memory.logged() as log:
            flow = self._through(node, segments, fetch, State(state.names, self.memory.heap).without(targets))
        if not foreseen.isdisjoint([*log.writes, *(cell for cell in early.writes if cell.serial < since)]):
            raise Unsupported("a generator that reads what its loop changes: make it a list")
        if flow.state is not None:
            self.memory.heap = flow.state.heap
            self.context.apart(fetch)
        return self._otherwise(node, flow)

    def _stream(self, node: ast.expr, names: Locals, walked: set[Cell], foreseen: set[Cell]) -> Callable[[], Value]:
        """Gathers the objects that the loop walks as they change, and those that are read ahead of their time."""
        match node:
            case ast.Call(ast.Name() as name, parts) if parts and self.is_lazy(node, names):
                callee = self.value(name, names)
                if (kind := getattr(callee, "thing", None)) in (enumerate, reversed, zip):
                    if kind is reversed and self.is_lazy(parts[0], names):
                        raise Unsupported("reversed of an iterator: make it a list")
                    count = len(parts) if kind is zip else 1
                    streams = [self._stream(each, names, walked, foreseen) for each in parts[:count]]
                    rest = [self.value(each, names) for each in parts[count:]]
                    named = {each.arg or "**": self.value(each.value, names) for each in node.keywords}
                    self.context.place = self.source.place(node)
                    return lambda: self.applied(node, callee, [*(each() for each in streams), *rest], named)
            case ast.Call(ast.Attribute(ast.Name() as name, view), [], []) if view in tables.VIEWS:
                if isinstance(table := self.value(name, names), Table) and issubclass(table.kind, dict):
                    walked.update(_own_cells(table))
                    return lambda: tables.VIEWS[view](self.context, self.memory.read(table))
        with self.memory.logged() as log:
            value = self.context.not_none(self.value(node, names, read_once=True))
        is_view = isinstance(node, ast.Call) and getattr(node.func, "attr", "") in tables.VIEWS
        foreseen.update(log.reads if is_view or self.is_lazy(node, names) else ())
        walked.update(_own_cells(value))
        return lambda: value

    def _fetching(self, stream: Callable[[], Value], walked: set[Cell]) -> Fetch:
        first, heap = self.context.items(stream()), self.memory.heap

        def fetch() -> Segments:
            self.memory.note(walked)
            if not (changed := [cell for cell in walked if self.memory.heap.get(cell) is not heap.get(cell)]):
                return first
            if any(getattr(cell.initial, "kind", None) is deque for cell in changed):
                raise Unsupported("a loop that changes the deque that it goes through: go through a copy")
            found = self.context.apart(lambda: self.context.items(stream()))[0]
            if found is None or _outline(found, 0) != _outline(first, 0):
                raise Unsupported("a loop that adds to or takes from what it goes through: go through a copy")
            return found

        return fetch

    def _through(self, node: ast.For, segments: Segments, fetch: Fetch, state: State) -> Flow:
        def one_round(position: int, before: State) -> Flow:
            item = fetch()[position]
            assert isinstance(item, One)
            names = self.assign(node.target, item.value, before.names)
            flow = rejoined(self.block(node.body, State(names, self.memory.heap)), ast.Continue)
            targets = [name for name in stored(node.target) if not box_of(name, names)]
            return flow if flow.state is None else replace(flow, state=flow.state.without(targets))

        def many_rounds(position: int, run: Many, before: State) -> Flow:
            index, body = run.opened()

            def inner() -> Segments:
                found = fetch()[position]
                assert isinstance(found, Many)
                return body if found is run else found.at(index)

            return self._rounds(node, index, run.stop, partial(self._through, node, body, inner), before).flow()

        steps = [
            partial(branch, self.context, each.guard, partial(one_round, n), Flow)
            if isinstance(each, One)
            else partial(many_rounds, n, each)
            for n, each in enumerate(segments)
        ]
        return in_turn(self.context, steps, state)

    def _rounds(self, node: ast.stmt, index: Term, stop: Term, work: Callable[[State], Flow], state: State) -> Rounds:
        assigned = {name for name in stored(node) if not box_of(name, state.names)}
        rounds = Rounds(self.context, index, stop, work, state, assigned)
        if self.context.depth == self.depth:
            self.rounds |= {name: (index, value) for name, value in rounds.variables().items()}
        return rounds

    def while_loop(self, node: ast.While, state: State) -> Flow:
        context, index = self.context, fresh()

        def one_round(before: State) -> Flow:
            goes_on = self.test(node.test, before.names)
            after = State(before.names, self.memory.heap)
            ends = Flow(None, (Exit(ast.While, TRUE, after),))
            return rejoined(
                branch(context, not_(goes_on), lambda _: ends, partial(self.block, node.body), after), ast.Continue
            )

        rounds = self._rounds(node, index, context.fuel or self._rounds_for(node, state), one_round, state)
        flow = rounds.flow()
        context.place = self.source.place(node)
        if context.fuel is not None:
            context.check(_progress(index, rounds), PROGRESS)
        context.check(or_(*[each.condition for each in flow.exits]), ENDS)
        runs_on = (Exit(ast.Raise, TRUE, state),) if context.depth == self.depth and flow.exits else ()
        return self._otherwise(node, rejoined(Flow(None, flow.exits + runs_on), ast.While))

    def _rounds_for(self, node: ast.While, state: State) -> Term:
        """As many as its condition suggests, and by the length of a list if it mentions one."""
        measures = _measures(self.context.apart(partial(self.test, node.test, state.names))[0] or FALSE)
        self.memory.heap = state.heap
        lengths = [each for each in measures if any(getattr(t.data, "is_length", False) for t in subterms([each]))]
        if not measures and isinstance(node.test, ast.Constant):
            raise Unsupported("`while True`: put what ends the loop in its condition")
        return add(number(2), *[maximum(ZERO, each) for each in lengths or measures])

    def _otherwise(self, node: ast.For | ast.While, flow: Flow) -> Flow:
        """The loop's `else`, and then the place that its `break`s lead to."""
        if not node.orelse or flow.state is None:
            return rejoined(flow, ast.Break)
        own = [replace(each, kind=ast.For) if each.kind is ast.Break else each for each in flow.exits]
        steps: list[Step] = [lambda state: Flow(state, tuple(own)), partial(self.block, node.orelse)]
        return rejoined(in_turn(self.context, steps, flow.state), ast.For)


def _lazy_parts(node: ast.expr) -> list[ast.expr]:
    """What a loop over it may go on reading. A call that makes a list has read its arguments by then."""
    is_eager = isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("sorted", "list", "tuple", "range")
    inner = [] if is_eager else [each for each in ast.iter_child_nodes(node) if isinstance(each, ast.expr)]
    return [node, *(part for each in inner for part in _lazy_parts(each))]


def _own_cells(value: Value) -> list[Cell]:
    found = [place.cell for place in value.home if place.cell] if isinstance(value, Items | Table) else []
    return found + _own_cells(value.keys) if isinstance(value, Table) else found


def _outline(segments: Segments, depth: int) -> Hashable:
    """Equal for lists that have items at the same positions."""
    index = variable(f"k{depth}")
    return tuple(s.guard if isinstance(s, One) else (s.stop, _outline(s.at(index), depth + 1)) for s in segments)


def _measures(goes_on: Term) -> list[Term]:
    """Numbers that a condition suggests will fall, and that it keeps from going below zero."""
    found = []
    for part in conjuncts(goes_on):
        inner = part.args[0] if part.op == "not" else part
        if inner.op == "le":
            found.append(subtract(*inner.args) if part.op == "not" else subtract(*inner.args[::-1]))
        elif inner.op == "eq" and part.op == "not" and not inner.args[0].is_bool:
            found.append(subtract(*inner.args))
        elif binders.kind_of(part) == "some":
            found.append(part.args[0])
    return found


def _progress(index: Term, rounds: Rounds) -> Term:
    """That some measure falls in every round, or that there are no more rounds than some list has items."""
    completed, goes_on = rounds.completed, rounds.goes_on
    measures, later = _measures(goes_on), Substitution({index: add(index, ONE)})
    tries = dict.fromkeys([*measures, add(*measures)] if measures else [])
    falls = [binders.every(index, completed, and_(le(ZERO, each), lt(later(each), each))) for each in tries]
    return or_(*falls, *[le(completed, each) for each in rounds.lengths()])
