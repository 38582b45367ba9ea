"""Python expressions as symbolic values."""

import ast
import inspect
from collections.abc import Callable, Sequence
from enum import Enum
from functools import partial
from types import FunctionType, ModuleType
from typing import Protocol, TypeAlias

from ruleproof.proofs.logic import terms
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import FALSE, TRUE, ZERO, Term, and_, eq, not_, or_
from ruleproof.proofs.python import library
from ruleproof.proofs.python.context import Concern, Context, Raises, is_true
from ruleproof.proofs.python.sequences import Segments, any_of, equal
from ruleproof.proofs.python.shapes import lifted
from ruleproof.proofs.python.sources import Source
from ruleproof.proofs.python.values import (
    NONE,
    Items,
    Label,
    Maybe,
    One,
    Record,
    Segment,
    Static,
    Value,
    describe,
    either,
    guarded,
    optional,
)

Locals: TypeAlias = dict[str, Value]

_ARITHMETIC: dict[type, Callable[[Term, Term], Term]] = {
    ast.Add: terms.add,
    ast.Sub: terms.subtract,
    ast.Mult: terms.times,
    ast.FloorDiv: terms.over,
    ast.Mod: terms.modulo,
}
_ORDERINGS: dict[type, Callable[[Term, Term], Term]] = {
    ast.Lt: terms.lt,
    ast.LtE: terms.le,
    ast.Gt: lambda left, right: terms.lt(right, left),
    ast.GtE: lambda left, right: terms.le(right, left),
}


class Caller(Protocol):
    context: Context
    marks_branches: bool

    def call(self, function: FunctionType, /, *positional: Value, **named: Value) -> Value: ...


class Expressions:
    """Evaluates the expressions of one function."""

    def __init__(self, caller: Caller, source: Source) -> None:
        self.caller, self.context, self.source = caller, caller.context, source

    def value(self, node: ast.expr, names: Locals) -> Value:
        try:
            return self._value(node, names)
        except Unsupported as refusal:
            refusal.place = refusal.place or self.source.place(node)
            raise

    def test(self, node: ast.expr, names: Locals) -> Term:
        """An expression of which only the truth matters, so that its parts may differ in type."""
        if not isinstance(node, ast.BoolOp):
            return is_true(self.value(node, names))
        sign = not_ if isinstance(node.op, ast.Or) else and_
        so_far = sign(self.test(node.values[0], names))
        for operand in node.values[1:]:
            so_far = and_(so_far, sign(self.context.under(so_far, partial(self.test, operand, names)) or FALSE))
        return sign(so_far)

    def items(self, node: ast.expr, names: Locals) -> tuple[Segment, ...]:
        return self.context.items(self._read_once(node, names))

    def assign(self, target: ast.expr, value: Value, names: Locals) -> Locals:
        if isinstance(target, ast.Name):
            return names | {target.id: value}
        if isinstance(target, ast.Tuple):
            parts = self.context.not_none(value)
            if isinstance(parts, tuple) and len(parts) == len(target.elts):
                for inner, part in zip(target.elts, parts, strict=True):
                    names = self.assign(inner, part, names)
                return names
        raise Unsupported(f"this assignment to {ast.unparse(target)}", self.source.place(target))

    def mark(self, node: ast.If | ast.IfExp, condition: Term) -> None:
        if self.caller.marks_branches:
            self.context.place = f"{self.source.place(node)}:{node.col_offset}"
            self.context.check(not_(condition), "true", Concern.BRANCH)
            self.context.check(condition, "false", Concern.BRANCH)

    def arithmetic(self, node: ast.BinOp | ast.AugAssign, left: Value, right: Value) -> Value:
        context = self.context
        context.place = self.source.place(node)
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add) and Items is type(left) is type(right):
            return Items(context.items(left) + context.items(right))
        if isinstance(node.op, ast.BitOr) and isinstance(left, Static) and isinstance(right, Static):
            return Static(left.thing | right.thing)
        if type(node.op) not in _ARITHMETIC:
            raise Unsupported(f"the operator in {ast.unparse(node)}")
        first, second = context.integer(left), context.integer(right)
        if isinstance(node.op, ast.FloorDiv | ast.Mod):
            context.check(not_(eq(second, ZERO)), "a divisor is not zero")
        return _ARITHMETIC[type(node.op)](first, second)

    def _value(self, node: ast.expr, names: Locals) -> Value:
        context = self.context
        match node:
            case ast.Name(id=name):
                if name in names:
                    return names[name]
                if self.source.is_local(name):
                    raise Unsupported(f"{name}, which may be unset here or have one of several types")
                return lifted(self.source.outer(name))
            case ast.Attribute():
                return self._attribute(node, self.value(node.value, names))
            case ast.Constant():
                return lifted(node.value)
            case ast.Call():
                return self._call(node, names, read_once=False)
            case ast.Compare():
                return self._compare(self.value(node.left, names), node, 0, names)
            case ast.BoolOp():
                return self._short_circuit(isinstance(node.op, ast.Or), node.values, names)
            case ast.IfExp():
                condition = self.test(node.test, names)
                self.mark(node, condition)
                then = context.under(condition, lambda: self.value(node.body, names))
                return _some(
                    either(condition, then, context.under(not_(condition), lambda: self.value(node.orelse, names)))
                )
            case ast.UnaryOp(op=ast.Not()):
                return not_(self.test(node.operand, names))
            case ast.UnaryOp(op=ast.USub()):
                return terms.subtract(ZERO, context.integer(self.value(node.operand, names)))
            case ast.BinOp():
                return self.arithmetic(node, self.value(node.left, names), self.value(node.right, names))
            case ast.Tuple():
                return tuple([self.value(each, names) for each in node.elts])
            case ast.List():
                return Items(tuple(segment for each in node.elts for segment in self._element(each, names)))
            case ast.ListComp():
                return Items(tuple(self._comprehension(node.elt, node.generators, names)))
            case ast.Subscript(slice=ast.Slice(step=None, lower=lower, upper=upper)):
                values = self.value(node.value, names)
                start, stop = (self._slice_end(end, names) if end else None for end in (lower, upper))
                return library.sliced(context, values, start, stop)
            case ast.Subscript():
                values, index = self.value(node.value, names), self.value(node.slice, names)
                context.place = self.source.place(node)
                return library.item_at(context, values, context.integer(index))
        raise Unsupported(f"the expression {ast.unparse(node)}")

    def _slice_end(self, node: ast.expr, names: Locals) -> Term:
        return self.context.integer(self.context.without_none(self.value(node, names)))

    def _read_once(self, node: ast.expr, names: Locals) -> Value:
        if isinstance(node, ast.GeneratorExp):
            return Items(tuple(self._comprehension(node.elt, node.generators, names)))
        return self._call(node, names, read_once=True) if isinstance(node, ast.Call) else self.value(node, names)

    def _element(self, node: ast.expr, names: Locals) -> Segments:
        return self.items(node.value, names) if isinstance(node, ast.Starred) else [One(TRUE, self.value(node, names))]

    def _comprehension(self, element: ast.expr, clauses: Sequence[ast.comprehension], names: Locals) -> Segments:
        if not clauses:
            return [One(TRUE, self.value(element, names))]

        def filtered(tests: Sequence[ast.expr], inner: Locals) -> Segments:
            if not tests:
                return self._comprehension(element, clauses[1:], inner)
            kept = self.test(tests[0], inner)
            return guarded(kept, self.context.under(kept, lambda: filtered(tests[1:], inner)) or ())

        clause = clauses[0]
        source = self.items(clause.iter, names)
        # All clauses share one scope, so a name read ahead of a clause that binds it is unset, or left from before.
        later = free_names(*[each.target for each in clauses[1:]])
        if early := later & free_names(*clause.ifs, *[each.iter for each in clauses[1:2]]):
            raise Unsupported(f"a comprehension that reads {min(early)} ahead of a clause that binds it")
        return self.context.each(source, lambda item: filtered(clause.ifs, self.assign(clause.target, item, names)))

    def _short_circuit(self, is_or: bool, operands: Sequence[ast.expr], names: Locals) -> Value:
        first = self.value(operands[0], names)
        if len(operands) == 1:
            return first
        settled = is_true(first) if is_or else not_(is_true(first))
        rest = self.context.under(not_(settled), lambda: self._short_circuit(is_or, operands[1:], names))
        if isinstance(first, Term) and isinstance(rest, Term) and first.is_bool and rest.is_bool:
            return or_(first, rest) if is_or else and_(first, rest)
        if settled is FALSE:
            return _some(rest)
        return _some(either(settled, first.value if is_or and isinstance(first, Maybe) else first, rest))

    def _attribute(self, node: ast.Attribute, owner: Value) -> Value:
        if isinstance(owner, Maybe):
            self.context.place = self.source.place(node)
            owner = self.context.not_none(owner)
        if isinstance(owner, Record):
            if node.attr in owner.names:
                return owner.values[owner.names.index(node.attr)]
            found = getattr(owner.kind, node.attr, None)
            if type(found) is property and isinstance(found.fget, FunctionType):
                return self.caller.call(found.fget, owner)
        elif (
            isinstance(owner, Static) and isinstance(owner.thing, type | ModuleType) and hasattr(owner.thing, node.attr)
        ):
            return lifted(getattr(owner.thing, node.attr))
        raise Unsupported(f"the attribute {node.attr} of {describe(owner)}")

    def _compare(self, left: Value, node: ast.Compare, step: int, names: Locals) -> Term:
        operator, right = node.ops[step], self.value(node.comparators[step], names)
        self.context.place = self.source.place(node)
        if type(operator) in _ORDERINGS:
            holds = _ORDERINGS[type(operator)](self.context.integer(left), self.context.integer(right))
        else:
            if isinstance(operator, ast.In | ast.NotIn):
                holds = any_of(self.context.items(right), lambda item: equal(left, item))
            elif isinstance(operator, ast.Is | ast.IsNot) and not _equal_means_same(left, right):
                raise Unsupported("`is` between values other than None and enum members")
            else:
                holds = equal(left, right)
            holds = not_(holds) if isinstance(operator, ast.NotEq | ast.NotIn | ast.IsNot) else holds
        if step + 1 == len(node.ops):
            return holds
        return and_(holds, self.context.under(holds, lambda: self._compare(right, node, step + 1, names)) or FALSE)

    def _call(self, node: ast.Call, names: Locals, read_once: bool) -> Value:
        callee = self.value(node.func, names)
        thing = callee.thing if isinstance(callee, Static) else None
        if thing in library.LAZY and not read_once:
            raise Unsupported(f"a {thing.__name__} that is kept or passed on: make it a list", self.source.place(node))
        if thing is next and not (node.args and isinstance(node.args[0], ast.GeneratorExp)):
            raise Unsupported("next of anything but a generator expression", self.source.place(node))
        lists = len(node.args) if thing is zip else 1 if thing in library.READERS else 0
        if thing in (min, max) and len(node.args) > 1:
            lists = 0
        positional = [(self._read_once if n < lists else self.value)(each, names) for n, each in enumerate(node.args)]
        named = {
            each.arg or "**": self._key(each.value, names)
            if thing in (min, max) and each.arg == "key"
            else self.value(each.value, names)
            for each in node.keywords
        }
        self.context.place = self.source.place(node)
        if thing in library.FUNCTIONS:
            function = library.FUNCTIONS[thing]
        elif isinstance(thing, FunctionType):
            return self.caller.call(thing, *positional, **named)
        elif isinstance(thing, type):
            function = partial(library.construct, thing)
        else:
            raise Unsupported(f"the call of {ast.unparse(node.func)}", self.source.place(node))
        try:
            return function(self.context, *positional, **named)
        except TypeError:
            try:
                inspect.signature(function).bind(self.context, *positional, **named)
            except TypeError:
                raise Unsupported(f"these arguments of {ast.unparse(node.func)}", self.source.place(node)) from None
            raise

    def _key(self, node: ast.expr, names: Locals) -> Static:
        if (
            not isinstance(node, ast.Lambda)
            or len(node.args.args) != 1
            or ast.unparse(node.args) != node.args.args[0].arg
        ):
            raise Unsupported("a key that is not a lambda of one argument", self.source.place(node))
        return Static(lambda item: self.value(node.body, names | {node.args.args[0].arg: item}))


def free_names(*nodes: ast.AST) -> set[str]:
    """The names in some code, but for those that its own comprehensions bind."""
    found: set[str] = set()
    for node in nodes:
        inside = {node.id} if isinstance(node, ast.Name) else free_names(*ast.iter_child_nodes(node))
        if isinstance(node, ast.ListComp | ast.GeneratorExp):
            inside -= free_names(*[each.target for each in node.generators])
            inside |= free_names(node.generators[0].iter)
        found |= inside
    return found


def _some(value: "Value | None") -> Value:
    if value is None:
        raise Raises
    return value


def _equal_means_same(left: Value, right: Value) -> bool:
    inner = (optional(left).value, optional(right).value)
    return NONE in (left, right) or all(isinstance(each, Label) and issubclass(each.kind, Enum) for each in inner)
