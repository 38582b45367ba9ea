"""How far a call is from meeting the preconditions, so that a search can walk towards one that does.

Each condition is rewritten to count its failed comparisons, with a little more for a wide miss than for a narrow one.
This only steers. Whether a call is valid is always decided by the conditions as they were written.
"""

import ast
import copy
import math
import operator
from collections.abc import Callable, Iterable
from itertools import pairwise
from numbers import Number
from typing import Any

from ruleproof.counterexamples.calls.contracts import Condition, tree_of
from ruleproof.counterexamples.calls.subjects import Subject, Values

_ORDERS = {ast.Eq: "eq", ast.NotEq: "ne", ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge"}
_SELF = "_nearness_"


class Nearness:
    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._rewritten: dict[Any, Callable[..., float] | None] = {}
        self.gaps: list[float] = []  # by how much the last call missed each comparison of numbers
        self.blamed: set[str] = set()  # the parameters of the conditions that it failed

    def distance(self, values: Values) -> float:
        def cost(condition: Condition) -> float:
            found = self.tried(lambda: self.call(condition.function, **condition.taken(values)))
            self.blamed.update(condition.names if found else ())
            return found

        self.gaps, self.blamed = [], set()
        return min(sum(map(cost, group)) for group in self._subject.requires)

    def tried(self, cost: Callable[[], float]) -> float:
        try:
            return cost()
        except Exception:
            return 2.0

    def every(self, costs: Iterable[float]) -> float:
        return sum(costs)

    def some(self, costs: Iterable[float]) -> float:
        return min(costs, default=1.0)

    def truth(self, value: object, wanted: bool) -> float:
        return float(bool(value) != wanted)

    def compare(self, order: str, left: Any, right: Any, wanted: bool) -> float:
        if getattr(operator, order)(left, right) == wanted:
            return 0.0
        if not all(isinstance(each, Number) for each in (left, right)):
            return 1.0
        are_whole = isinstance(left, int) and isinstance(right, int)
        self.gaps.append(gap := abs(left - right if are_whole else float(left) - float(right)))
        return 1 + math.log1p(gap) / 8

    def call(self, function: Any, /, *positional: Any, **named: Any) -> float:
        """A predicate of the user's is looked into."""
        is_own = getattr(function, "__globals__", {}).get("__name__", "").partition(".")[0] == self._package
        if is_own and function not in self._rewritten:
            self._rewritten[function] = self._rewrite(function)
        if is_own and (rewritten := self._rewritten[function]) is not None:
            return float(rewritten(*positional, **named))
        return self.truth(function(*positional, **named), True)

    @property
    def _package(self) -> str:
        return self._subject.module.__name__.partition(".")[0]

    def _rewrite(self, function: Any) -> Callable[..., float] | None:
        if hasattr(function, "__self__") or (tree := copy.deepcopy(tree_of(function))) is None:
            return None
        if isinstance(tree, ast.Lambda):
            text = f"def it({ast.unparse(tree.args)}): return {_cost(tree.body, True)}"
        else:
            tree.name, tree.decorator_list = "it", []
            tree.body = [_Returns().visit(each) for each in tree.body]
            text = ast.unparse(tree)
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        try:
            namespace = function.__globals__ | {name: cell.cell_contents for name, cell in cells} | {_SELF: self}
            exec(f"from __future__ import annotations\n{text}", namespace, made := dict[str, Any]())
        except Exception:
            return None
        return made["it"]  # type: ignore[no-any-return]


class _Returns(ast.NodeTransformer):
    def visit_Return(self, node: ast.Return) -> ast.AST:
        return ast.parse(f"return {_cost(node.value or ast.Constant(None), True)}").body[0]

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        return node


def _cost(node: ast.expr, wanted: bool) -> str:
    """Python for how far the expression is from being as `wanted`."""

    def joined(is_and: bool, costs: str) -> str:
        return f"{_SELF}.{'every' if is_and == wanted else 'some'}({costs})"

    match node:
        case ast.UnaryOp(ast.Not(), operand):
            return _cost(operand, not wanted)
        case ast.BoolOp(word, values):
            costs = "".join(f"{_SELF}.tried(lambda: {_cost(each, wanted)}), " for each in values)
            return joined(isinstance(word, ast.And), f"({costs})")
        case ast.Compare(left, orders, rights) if all(type(each) in _ORDERS for each in orders):
            pairs = zip(orders, pairwise(f"({ast.unparse(each)})" for each in (left, *rights)), strict=True)
            costs = "".join(f"{_SELF}.compare({_ORDERS[type(o)]!r}, {a}, {b}, {wanted}), " for o, (a, b) in pairs)
            return joined(True, f"({costs})")
        case ast.Call(ast.Name("all" | "any" as name), [ast.GeneratorExp(item, loops) | ast.ListComp(item, loops)]):
            return joined(name == "all", _cost(item, wanted) + "".join(f" {ast.unparse(each)}" for each in loops))
        case ast.Call(function, positional, named) if wanted:
            return ast.unparse(ast.Call(ast.Name(f"{_SELF}.call"), [function, *positional], named))
    return f"{_SELF}.truth(({ast.unparse(node)}), {wanted})"
