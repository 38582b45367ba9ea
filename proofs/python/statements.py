"""Python statements: branches merge, and a loop of unknown length becomes a recurrence."""

import ast
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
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
    fresh,
    ite,
    le,
    not_,
    or_,
)
from ruleproof.proofs.python.appends import appended_names, check_appends
from ruleproof.proofs.python.context import Raises
from ruleproof.proofs.python.expressions import Caller, Expressions, Locals, free_names
from ruleproof.proofs.python.sources import Source
from ruleproof.proofs.python.values import NONE, Items, Many, One, Segment, Value, either, mapped, merge, terms_in


@dataclass(frozen=True)
class Exit:
    """A `return`, `break` or `continue`. It is taken if its condition holds and no earlier one's does."""

    kind: type[ast.stmt]
    condition: Term
    names: Locals
    value: Value = NONE


@dataclass(frozen=True)
class Flow:
    """What some statements do. `names` are the locals if no exit is taken, and None if one always is."""

    names: Locals | None
    exits: tuple[Exit, ...] = ()


class Body:
    """Runs one function on symbolic arguments."""

    def __init__(self, caller: Caller, source: Source) -> None:
        self._source, self._context = source, caller.context
        self._expressions = Expressions(caller, source)
        self._depth = caller.context.depth
        self.exits: tuple[Exit, ...] = ()
        self.rounds: dict[str, tuple[Term, Value]] = {}  # a loop's variable, after the given number of rounds

    def run(self, arguments: Locals) -> Value:
        tree = self._source.tree
        if isinstance(tree, ast.Lambda):
            return self._expressions.value(tree.body, arguments)
        check_appends(self._source)
        flow = self._block(tree.body, arguments)
        self.exits = flow.exits + (() if flow.names is None else (Exit(ast.Return, TRUE, flow.names),))
        result = None
        try:
            for taken in reversed(self.exits):
                result = either(taken.condition, taken.value, result)
        except Unsupported as refusal:
            raise Unsupported(refusal.cause, self._source.place(tree)) from None
        if result is None:
            raise Raises
        return result

    def _block(self, statements: Sequence[ast.stmt], names: Locals) -> Flow:
        return self._in_turn([partial(self._located, statement) for statement in statements], names)

    def _in_turn(self, steps: Iterable[Callable[[Locals], Flow]], names: Locals) -> Flow:
        exits: tuple[Exit, ...] = ()
        for step in steps:
            flow = self._context.under(and_(*[not_(each.condition) for each in exits]), partial(step, names))
            exits += flow.exits if flow else ()
            if flow is None or flow.names is None:
                return Flow(None, exits)
            names = flow.names
        return Flow(names, exits)

    def _located(self, node: ast.stmt, names: Locals) -> Flow:
        try:
            return self._statement(node, names)
        except Unsupported as refusal:
            refusal.place = refusal.place or self._source.place(node)
            raise

    def _statement(self, node: ast.stmt, names: Locals) -> Flow:
        expressions, context = self._expressions, self._context
        context.place = self._source.place(node)
        match node:
            case ast.Return():
                value = NONE if node.value is None else expressions.value(node.value, names)
                return Flow(None, (Exit(ast.Return, TRUE, names, value),))
            case ast.Pass() | ast.Expr(value=ast.Constant()):
                return Flow(names)
            case ast.If():
                condition = expressions.test(node.test, names)
                expressions.mark(node, condition)
                return self._branch(
                    condition, partial(self._block, node.body), partial(self._block, node.orelse), names
                )
            case ast.Assign(targets=[target], value=given) | ast.AnnAssign(target=target, value=ast.expr() as given):
                return Flow(expressions.assign(target, expressions.value(given, names), names))
            case ast.AugAssign(target=ast.Name() as target):
                left, right = expressions.value(target, names), expressions.value(node.value, names)
                return Flow(names | {target.id: expressions.arithmetic(node, left, right)})
            case ast.Expr(ast.Call(ast.Attribute(ast.Name() as target, "append"), [item], [])):
                earlier = expressions.items(target, names)
                return Flow(names | {target.id: Items((*earlier, One(TRUE, expressions.value(item, names))))})
            case ast.Assert():
                holds = expressions.test(node.test, names)
                context.place = self._source.place(node)
                context.check(holds, "an assertion holds")
                return Flow(names)
            case ast.Raise():
                context.check(FALSE, "no exception is raised")
                raise Raises
            case ast.Break() | ast.Continue():
                return Flow(None, (Exit(type(node), TRUE, names),))
            case ast.For(orelse=[]):
                _check_generators(node)
                items = expressions.items(node.iter, names)
                targets = _stored([node.target])
                flow = _rejoined(self._loop(node, items, _without(names, targets)), ast.Break)
                return flow if flow.names is None else replace(flow, names=_without(flow.names, targets))
        raise Unsupported(f"the statement `{ast.unparse(node).splitlines()[0]}`")

    def _branch(
        self, condition: Term, then: Callable[[Locals], Flow], otherwise: Callable[[Locals], Flow], names: Locals
    ) -> Flow:
        arms = [
            (when, self._context.under(when, partial(arm, names)) or Flow(None))
            for when, arm in ((condition, then), (not_(condition), otherwise))
        ]
        exits = [replace(each, condition=and_(when, each.condition)) for when, flow in arms for each in flow.exits]
        return Flow(_merged(condition, arms[0][1].names, arms[1][1].names), tuple(exits))

    def _loop(self, node: ast.For, segments: Sequence[Segment], names: Locals) -> Flow:
        def one_round(item: Value, before: Locals) -> Flow:
            flow = _rejoined(self._block(node.body, self._expressions.assign(node.target, item, before)), ast.Continue)
            return flow if flow.names is None else replace(flow, names=_without(flow.names, _stored([node.target])))

        return self._in_turn(
            [
                partial(self._branch, segment.guard, partial(one_round, segment.value), Flow)
                if isinstance(segment, One)
                else partial(self._recurrence, node, segment)
                for segment in segments
            ],
            names,
        )

    def _recurrence(self, node: ast.For, run: Many, names: Locals) -> Flow:
        """Translate one round from an unknown state. The first round that takes an exit ends the loop."""
        context, (index, body) = self._context, run.opened()
        assigned = _stored([node])
        grown = [name for name in appended_names(node) if name in names and name not in assigned]
        kept = [name for name in names if name in assigned]
        first: Value = tuple(names[name] for name in kept)
        for _ in range(10):  # A variable that starts as None takes its shape from the first round.
            state = mapped(first, lambda term: fresh(term.is_bool))
            assert isinstance(state, tuple)
            entry = names | dict(zip(kept, state, strict=True)) | dict.fromkeys(grown, Items(()))
            flow, checks = context.round(index, run.stop, partial(self._loop, node, body, entry))
            after = entry if flow is None or flow.names is None else flow.names
            if not all(name in after for name in [*kept, *grown]):
                raise Unsupported("a loop that changes the type of a variable")
            following = _shaped_as(tuple(after[name] for name in kept), state)
            if len(_leaves(following)) == len(_leaves(state)) and _blank(following) == _blank(state):
                break
            first = _shaped_as(first, _blank(following))
        else:
            raise Unsupported("a loop that changes the type of a variable")
        values = binders.states(index, _leaves(state), _leaves(first), _leaves(following))
        known = Substitution(dict(zip(_leaves(state), values, strict=True)))
        if context.depth == self._depth:
            self.rounds |= {name: (index, mapped(entry[name], known)) for name in kept}

        def reached(position: Term, inside: Locals) -> Locals:
            """The locals as they stand in the round at this position."""
            moved = Substitution({index: position})
            mine = {name: mapped(mapped(inside[name], known), moved) for name in [*kept, *grown] if name in inside}
            for name in [name for name in grown if name in mine]:
                rounds = Many(index, position, context.items(mapped(after[name], known)))
                mine[name] = Items((*context.items(names[name]), rounds, *context.items(mine[name])))
            return _without(names, [*kept, *grown]) | mine

        exits, end = [], run.stop
        if flow is not None and flow.exits:
            last = binders.best(index, run.stop, known(or_(*[each.condition for each in flow.exits])), ZERO)
            end, there = ite(le(ZERO, last), add(last, ONE), run.stop), Substitution({index: last})
            for each in flow.exits:
                condition = and_(le(ZERO, last), there(known(each.condition)))
                exits.append(
                    Exit(each.kind, condition, reached(last, each.names), mapped(mapped(each.value, known), there))
                )
        context.record(checks, lambda holds: binders.every(index, end, known(holds)))
        return Flow(reached(run.stop, entry), tuple(exits))


def _check_generators(loop: ast.For) -> None:
    """A generator runs between the rounds of the loop that reads it, but is translated before them."""
    for node in ast.walk(loop.iter):
        if isinstance(node, ast.GeneratorExp) and (changed := free_names(node) & _stored([loop])):
            raise Unsupported(f"a generator that reads {min(changed)}, which its loop changes: make it a list")


def _stored(nodes: Iterable[ast.AST]) -> set[str]:
    found = [name for node in nodes for name in ast.walk(node) if isinstance(name, ast.Name)]
    inner = [each.target for node in nodes for each in ast.walk(node) if isinstance(each, ast.comprehension)]
    private = {name for target in inner for name in ast.walk(target)}
    return {name.id for name in found if isinstance(name.ctx, ast.Store) and name not in private}


def _without(names: Locals, dropped: Iterable[str]) -> Locals:
    gone = set(dropped)
    return {name: value for name, value in names.items() if name not in gone}


def _merged(condition: Term, then: Locals | None, otherwise: Locals | None) -> Locals | None:
    """A name that the two paths cannot agree on is dropped, and refused if it is used."""
    if then is None or otherwise is None:
        return otherwise if then is None else then
    names = {}
    for name in [name for name in then if name in otherwise]:
        with suppress(Unsupported):
            names[name] = merge(condition, then[name], otherwise[name])
    return names


def _rejoined(flow: Flow, kind: type[ast.stmt]) -> Flow:
    """The flow at the place that exits of this kind lead to."""
    taken: list[Exit] = []
    others: list[Exit] = []
    for each in flow.exits:
        if each.kind is kind:
            taken.append(each)
        else:
            others.append(replace(each, condition=and_(*[not_(one.condition) for one in taken], each.condition)))
    names = flow.names
    for each in reversed(taken):
        names = _merged(each.condition, each.names, names)
    return Flow(names, tuple(others))


def _leaves(value: Value) -> list[Term]:
    if _has_list(value):
        raise Unsupported("a loop that rebinds a list: append to it instead")
    return terms_in(value)


def _has_list(value: object) -> bool:
    parts = value if isinstance(value, tuple) else getattr(value, "values", None) or (getattr(value, "value", None),)
    return isinstance(value, Items) or any(part is not None and _has_list(part) for part in parts)


def _blank(value: Value) -> Value:
    return mapped(value, lambda term: FALSE if term.is_bool else ZERO)


def _shaped_as(value: Value, other: Value) -> Value:
    """The value, widened to a shape that also fits the other."""
    choice = fresh(is_bool=True)
    return mapped(merge(choice, value, other), Substitution({choice: TRUE}))
