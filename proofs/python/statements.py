"""A function's statements."""

import ast
from collections.abc import Sequence
from functools import partial

from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import FALSE, TRUE
from ruleproof.proofs.python import advice
from ruleproof.proofs.python.context import ASSERTED, Raises
from ruleproof.proofs.python.expressions import Caller, Locals
from ruleproof.proofs.python.flows import Exit, Flow, State, branch, in_turn
from ruleproof.proofs.python.loops import Loops
from ruleproof.proofs.python.memory import UNSET, current, merged_heaps, now
from ruleproof.proofs.python.merging import either
from ruleproof.proofs.python.scopes import Scope, scope_of
from ruleproof.proofs.python.sources import Definition, Source
from ruleproof.proofs.python.values import NONE, Static, Value


class Body(Loops):
    """Runs one function on symbolic arguments."""

    def __init__(self, caller: Caller, source: Source, tree: Definition | None = None, around: tuple[Scope, ...] = ()):
        self._tree = tree or source.tree
        super().__init__(caller, source, (*around, scope_of(self._tree)))
        self.depth, self.rounds = caller.context.depth, {}
        self.exits: tuple[Exit, ...] = ()

    def nested(self, tree: Definition, around: Locals, arguments: Locals) -> Value:
        if tree in self.running:
            raise Unsupported(f"the recursive call of {getattr(tree, 'name', 'a lambda')}: write it as a loop")
        body = Body(self.caller, self.source, tree, self.scopes)
        self.running.append(tree)
        try:
            return body.run(arguments, {name: each for name, each in around.items() if name not in body.scopes[-1].own})
        finally:
            self.running.pop()

    def run(self, arguments: Locals, around: Locals | None = None) -> Value:
        since, tree = now(), self._tree
        names = (around or {}) | {name: Static(self.memory.cell(UNSET)) for name in sorted(self.scopes[-1].boxed)}
        for name, value in arguments.items():
            names = self.assign(ast.Name(name), value, names)
        self.context.frames += 1
        try:
            if isinstance(tree, ast.Lambda):
                return self.value(tree.body, names)
            return self.memory.returned(self._result(self.block(tree.body, State(names, self.memory.heap))), since)
        except Unsupported as refusal:
            refusal.place = refusal.place or self.source.place(tree)
            raise
        finally:
            self.has_returned = True
            self.context.frames -= 1

    def _result(self, flow: Flow) -> Value:
        self.exits = flow.exits + (() if flow.state is None else (Exit(ast.Return, TRUE, flow.state),))
        result, heap = None, None
        for taken in reversed([each for each in self.exits if each.kind is ast.Return]):
            result = either(taken.condition, current(taken.value, taken.state.heap), result)
            heap = taken.state.heap if heap is None else merged_heaps(taken.condition, taken.state.heap, heap)
        if result is None or heap is None:
            raise Raises
        self.memory.heap = heap
        return result

    def block(self, statements: Sequence[ast.stmt], state: State) -> Flow:
        return in_turn(self.context, [partial(self._located, statement) for statement in statements], state)

    def _located(self, node: ast.stmt, state: State) -> Flow:
        self.context.place = self.source.place(node)
        try:
            return self._compound(node, state) or Flow(State(self._simple(node, state.names), self.memory.heap))
        except Unsupported as refusal:
            refusal.place = refusal.place or self.source.place(node)
            raise

    def _compound(self, node: ast.stmt, state: State) -> Flow | None:
        match node:
            case ast.Return():
                value = NONE if node.value is None else self.value(node.value, state.names)
                return Flow(None, (Exit(ast.Return, TRUE, State(state.names, self.memory.heap), value),))
            case ast.Break() | ast.Continue():
                return Flow(None, (Exit(type(node), TRUE, state),))
            case ast.If():
                condition = self.test(node.test, state.names)
                self.mark(node, condition)
                then, otherwise = partial(self.block, node.body), partial(self.block, node.orelse)
                return branch(self.context, condition, then, otherwise, State(state.names, self.memory.heap))
            case ast.For():
                return self.for_loop(node, state)
            case ast.While():
                return self.while_loop(node, state)
        return None

    def _simple(self, node: ast.stmt, names: Locals) -> Locals:
        match node:
            case ast.Pass() | ast.Nonlocal() | ast.Expr(value=ast.Constant()) | ast.AnnAssign(value=None):
                pass
            case ast.Assign(value=given) | ast.AnnAssign(value=ast.expr() as given):
                value = self.value(given, names)
                for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                    names = self.assign(target, value, names)
            case ast.AugAssign():
                return self.augment(node, names)
            case ast.Expr():
                self.value(node.value, names)
            case ast.Delete():
                for target in node.targets:
                    self.delete(target, names)
            case ast.FunctionDef():
                return self.assign(ast.Name(node.name), self.closure(node, names), names)
            case ast.Assert():
                holds = self.test(node.test, names)
                self.context.place = self.source.place(node)
                self.context.check(holds, ASSERTED)
            case ast.Raise():
                self.context.check(FALSE, "no exception is raised")
                raise Raises
            case _:
                raise advice.construct(node)
        return names
