"""The paths through some statements, and how they part and join."""

import ast
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import Term, and_, not_
from ruleproof.proofs.python.context import Context
from ruleproof.proofs.python.expressions import Locals
from ruleproof.proofs.python.memory import Heap, merged_heaps, now
from ruleproof.proofs.python.merging import merge
from ruleproof.proofs.python.values import NONE, Value


@dataclass(frozen=True)
class State:
    names: Locals
    heap: Heap

    def without(self, dropped: Iterable[str]) -> "State":
        gone = set(dropped)
        return State({name: value for name, value in self.names.items() if name not in gone}, self.heap)


@dataclass(frozen=True)
class Exit:
    """It is taken if its condition holds and no earlier one's does.

    Its kind is `return`, `break` or `continue`. Or `while`, if a condition has failed; or `raise`, if a loop runs on.
    """

    kind: type[ast.stmt]
    condition: Term
    state: State
    value: Value = NONE


@dataclass(frozen=True)
class Flow:
    """What some statements do. `state` is how they end if no exit is taken, and None if one always is."""

    state: State | None
    exits: tuple[Exit, ...] = ()


Step: TypeAlias = Callable[[State], Flow]


def _from(context: Context, condition: Term, step: Step, state: State) -> Flow:
    context.memory.heap = state.heap
    return context.on_path(condition, partial(step, state)) or Flow(None)


def in_turn(context: Context, steps: Iterable[Step], state: State) -> Flow:
    exits: tuple[Exit, ...] = ()
    for step in steps:
        flow = _from(context, and_(*[not_(each.condition) for each in exits]), step, state)
        exits += flow.exits
        if flow.state is None:
            return Flow(None, exits)
        state = flow.state
    return Flow(state, exits)


def branch(context: Context, condition: Term, then: Step, otherwise: Step, state: State) -> Flow:
    since = now()
    arms = [(when, _from(context, when, arm, state)) for when, arm in ((condition, then), (not_(condition), otherwise))]
    exits = [replace(each, condition=and_(when, each.condition)) for when, flow in arms for each in flow.exits]
    joined = merged(condition, arms[0][1].state, arms[1][1].state)
    if joined is not None and arms[0][1].state is not None and arms[1][1].state is not None:
        context.memory.heap = joined.heap
        new = [name for name, value in joined.names.items() if value is not state.names.get(name)]
        values = context.memory.renewed(tuple(joined.names[name] for name in new), since)
        joined = State(joined.names | dict(zip(new, values, strict=True)), context.memory.heap)
    return Flow(joined, tuple(exits))


def merged(condition: Term, then: State | None, otherwise: State | None) -> State | None:
    """A name that the two paths cannot agree on is dropped, and refused if it is used."""
    if then is None or otherwise is None:
        return otherwise if then is None else then
    names = {}
    for name in [name for name in then.names if name in otherwise.names]:
        with suppress(Unsupported):
            names[name] = merge(condition, then.names[name], otherwise.names[name])
    return State(names, merged_heaps(condition, then.heap, otherwise.heap))


def rejoined(flow: Flow, kind: type[ast.stmt]) -> Flow:
    """The flow at the place that exits of this kind lead to."""
    taken: list[Exit] = []
    others: list[Exit] = []
    for each in flow.exits:
        if each.kind is kind:
            taken.append(each)
        else:
            others.append(replace(each, condition=and_(*[not_(one.condition) for one in taken], each.condition)))
    state = flow.state
    for each in reversed(taken):
        state = merged(each.condition, each.state, state)
    return Flow(state, tuple(others))
