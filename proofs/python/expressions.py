"""Python expressions as symbolic values."""

import ast
import inspect
from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import Enum
from functools import partial
from types import FunctionType, ModuleType
from typing import Any, Protocol, TypeAlias

from ruleproof.proofs.logic import terms
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import FALSE, TRUE, ZERO, Term, and_, not_, or_
from ruleproof.proofs.python import advice, lists, operators, tables
from ruleproof.proofs.python.arranging import backwards
from ruleproof.proofs.python.classes import is_mutable
from ruleproof.proofs.python.context import Concern, Context, Raises, is_true
from ruleproof.proofs.python.memory import UNSET
from ruleproof.proofs.python.merging import either
from ruleproof.proofs.python.scopes import COMPREHENSIONS, Scope, free_names, walrus_targets
from ruleproof.proofs.python.sequences import Segments
from ruleproof.proofs.python.shapes import lifted
from ruleproof.proofs.python.sources import Source
from ruleproof.proofs.python.values import (
    Cell,
    Items,
    Label,
    Loose,
    Maybe,
    One,
    Record,
    Static,
    Table,
    Truthy,
    Value,
    describe,
    enum_value,
    guarded,
)

Locals: TypeAlias = dict[str, Value]  # A name that is kept in a cell has a `Static` of the cell.


class Caller(Protocol):
    context: Context
    marks_branches: bool

    def call(self, function: FunctionType, /, *positional: Value, **named: Value) -> Value: ...


def box_of(name: str, names: Locals) -> Cell | None:
    found = names.get(name)
    return found.thing if isinstance(found, Static) and isinstance(found.thing, Cell) else None


class Expressions(ABC):
    """Evaluates the expressions of one function. `scopes` are its own and those of the functions around it."""

    def __init__(self, caller: Caller, source: Source, scopes: tuple[Scope, ...]) -> None:
        self.caller, self.context, self.source, self.scopes = caller, caller.context, source, scopes
        self.memory = caller.context.memory
        self.running: list[ast.AST] = []  # the functions nested in this one that are being called
        self.has_returned = False

    @abstractmethod
    def call(self, node: ast.Call, names: Locals, read_once: bool) -> Value: ...

    @abstractmethod
    def closure(self, node: ast.Lambda | ast.FunctionDef, names: Locals) -> Static: ...

    @abstractmethod
    def assign(self, target: ast.expr, value: Value, names: Locals) -> Locals: ...

    def value(self, node: ast.expr, names: Locals, read_once: bool = False) -> Value:
        """If it is to be `read_once`, and at once, it may be a generator or the like."""
        try:
            return self.memory.read(self._value(node, names, read_once))
        except Unsupported as refusal:
            refusal.place = refusal.place or self.source.place(node)
            raise

    def test(self, node: ast.expr, names: Locals) -> Term:
        """An expression of which only the truth matters, so that its parts may differ in type."""
        if not isinstance(node, ast.BoolOp):
            with self.memory.testing():
                return is_true(self.value(node, names))
        sign = not_ if isinstance(node.op, ast.Or) else and_
        so_far = sign(self.test(node.values[0], names))
        for operand in node.values[1:]:
            so_far = and_(so_far, sign(self.context.under(so_far, partial(self.test, operand, names)) or FALSE))
        return sign(so_far)

    def mark(self, node: ast.If | ast.IfExp, condition: Term) -> None:
        if self.caller.marks_branches:
            self.context.place = f"{self.source.place(node)}:{node.col_offset}"
            self.context.check(not_(condition), "true", Concern.BRANCH)
            self.context.check(condition, "false", Concern.BRANCH)

    def named(self, name: str, names: Locals) -> Value:
        """As it stood when it was last looked at."""
        if (box := box_of(name, names)) is not None:
            self.memory.note([box])
        found = self.memory.content(box) if box else names.get(name, UNSET)
        if found is not UNSET:
            return found
        if self.source.is_local(name) or any(name in scope.own for scope in self.scopes):
            raise Unsupported(f"{name}, which may be unset here or have one of several types")
        return self._constant(name, self.source.outer(name))

    def _constant(self, name: str, thing: Any) -> Value:
        value = lifted(thing)
        if isinstance(thing, list | dict | set) or (isinstance(value, Record) and is_mutable(value.kind)):
            self.context.assumed[f"Nothing changes the {type(thing).__name__} {name} once it is loaded."] = None
        return value

    def _value(self, node: ast.expr, names: Locals, read_once: bool) -> Value:
        context = self.context
        match node:
            case ast.Name(id=name):
                return self.named(name, names)
            case ast.Attribute():
                return self.attribute(node, self.value(node.value, names), node.attr)
            case ast.Constant():
                return lifted(node.value)
            case ast.Call():
                return self.call(node, names, read_once)
            case ast.Compare():
                return self._compare(self._operand(node.left, None, names), node, 0, names)
            case ast.BoolOp():
                return self._short_circuit(isinstance(node.op, ast.Or), node.values, names)
            case ast.IfExp():
                condition = self.test(node.test, names)
                self.mark(node, condition)
                then = context.under(condition, lambda: self.value(node.body, names))
                otherwise = context.under(not_(condition), lambda: self.value(node.orelse, names))
                return _some(either(condition, then, otherwise))
            case ast.UnaryOp(op=ast.Not()):
                return not_(self.test(node.operand, names))
            case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                operand = context.integer(self.value(node.operand, names))
                return terms.subtract(ZERO, operand) if isinstance(node.op, ast.USub) else operand
            case ast.BinOp():
                left, right = self.value(node.left, names), self.value(node.right, names)
                context.place = self.source.place(node)
                return operators.arithmetic(context, node, self.memory.read(left), right)
            case ast.Subscript():
                return self._subscript(node, names)
            case ast.Lambda():
                return self.closure(node, names)
            case ast.NamedExpr():
                self.assign(node.target, given := self.value(node.value, names), names)
                return given
            case ast.GeneratorExp() if read_once:
                return context.lazily(lambda: self._comprehended(node, node.elt, names))
        return self._collection(node, names)

    def _collection(self, node: ast.expr, names: Locals) -> Value:
        context = self.context
        match node:
            case ast.Tuple() if not any(isinstance(each, ast.Starred) for each in node.elts):
                return tuple([self.value(each, names) for each in node.elts])
            case ast.List() | ast.Tuple() | ast.Set():
                segments = [segment for each in node.elts for segment in self._element(each, names)]
                if isinstance(node, ast.Set):
                    return tables.new_set(set, context, Items(tuple(segments)))
                return lists.new(context, segments, list if isinstance(node, ast.List) else tuple)
            case ast.ListComp():
                return lists.new(context, context.items(self._comprehended(node, node.elt, names)))
            case ast.SetComp():
                return tables.new_set(set, context, self._comprehended(node, node.elt, names))
            case ast.DictComp():
                pair = ast.copy_location(ast.Tuple([node.key, node.value], ast.Load()), node)
                return tables.new_dict(context, self._comprehended(node, pair, names))
            case ast.Dict():
                pairs = [
                    pair for each in zip(node.keys, node.values, strict=True) for pair in self._pairs(*each, names)
                ]
                return tables.new_dict(context, Items(tuple(pairs)))
        raise advice.construct(node)

    def _element(self, node: ast.expr, names: Locals) -> Segments:
        if isinstance(node, ast.Starred):
            return self.context.items(self.value(node.value, names, read_once=True))
        return [One(TRUE, self.value(node, names))]

    def _pairs(self, key: ast.expr | None, value: ast.expr, names: Locals) -> Segments:
        if key is not None:
            return [One(TRUE, (self.value(key, names), self.value(value, names)))]
        if not isinstance(other := self.value(value, names), Table):
            raise Unsupported(f"`**` on {describe(other)}")
        return tables.pairs_in(self.context, other)

    def _subscript(self, node: ast.Subscript, names: Locals) -> Value:
        context, values = self.context, self.value(node.value, names)
        if not isinstance(node.slice, ast.Slice):
            return self.item(node, values, self.value(node.slice, names))
        if ast.unparse(node.slice) == "::-1":
            items = lists.sequence(context, values)
            segments: Segments = backwards(items.segments)
        else:
            ends = self.slice_ends(node.slice, names)
            segments = lists.sliced(context, items := lists.sequence(context, values), *ends)
        if items.kind not in (list, tuple, range):
            raise Unsupported(f"a slice of {describe(values)}")
        return lists.new(context, segments, items.kind)

    def item(self, node: ast.expr, values: Value, index: Value) -> Value:
        self.context.place = self.source.place(node)
        values = self.memory.read(self.context.not_none(values))
        if isinstance(values, Table):
            return tables.item(self.context, values, index)
        return lists.item_at(self.context, values, self.context.integer(index))

    def slice_ends(self, node: ast.Slice, names: Locals) -> tuple[Term | None, Term | None]:
        context = self.context

        def end(given: ast.expr | None) -> Term | None:
            return None if given is None else context.integer(context.without_none(self.value(given, names)))

        if node.step is not None:
            raise Unsupported("a slice with a step: use range(start, stop, step) in a comprehension")
        return end(node.lower), end(node.upper)

    def _comprehended(self, node: COMPREHENSIONS, element: ast.expr, names: Locals) -> Items:
        source = self.context.members(self.value(node.generators[0].iter, names, read_once=True))
        for name in walrus_targets(node):  # It has a value only in the round that gives it one.
            self.assign(ast.Name(name), UNSET, names)
        segments = self._clauses(element, node.generators, source.segments, names)
        return Items(tuple(segments), Loose if source.kind is Loose else list)

    def _clauses(
        self, element: ast.expr, clauses: Sequence[ast.comprehension], source: Segments, names: Locals
    ) -> Segments:
        clause, later = clauses[0], clauses[1:]

        def filtered(tests: Sequence[ast.expr], inner: Locals) -> Segments:
            if tests:
                kept = self.test(tests[0], inner)
                return guarded(kept, self.context.under(kept, lambda: filtered(tests[1:], inner)) or ())
            if not later:
                return [One(TRUE, self.value(element, inner))]
            return self._clauses(element, later, self.context.items(self.value(later[0].iter, inner, True)), inner)

        def one_round(item: Value) -> Segments:
            own = free_names(clause.target)
            inner = {name: value for name, value in names.items() if name not in own}
            inner |= {name: Static(self.memory.cell(UNSET)) for name in walrus_targets(*clauses, element)}
            return filtered(clause.ifs, self.assign(clause.target, item, inner))

        # All clauses share one scope, so a name read ahead of a clause that binds it is unset, or left from before.
        if early := free_names(*[c.target for c in later]) & free_names(*clause.ifs, *[c.iter for c in later[:1]]):
            raise Unsupported(f"a comprehension that reads {min(early)} ahead of a clause that binds it")
        return self.context.each(source, one_round)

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
        given = first.value if is_or and isinstance(first, Maybe) else first
        try:
            return _some(either(settled, given, rest))
        except Unsupported:
            for each in (given, rest):
                self.memory.keep_truth(each)
            return _some(either(settled, _truthy(given), _truthy(rest)))

    def attribute(self, node: ast.expr, owner: Value, name: str) -> Value:
        if isinstance(owner, Maybe):
            self.context.place = self.source.place(node)
            owner = self.context.not_none(owner)
        if isinstance(owner, Record) and name in owner.names:
            return owner.values[owner.names.index(name)]
        if isinstance(owner, Record | Label):
            found = inspect.getattr_static(owner.kind, name, None)
            if type(found) is property and isinstance(found.fget, FunctionType):
                return self.caller.call(found.fget, owner)
            if isinstance(owner, Label) and name == "value" and found is vars(Enum)["value"]:
                return enum_value(owner)
            if isinstance(owner, Record) and type(found) in (int, bool, str):
                return lifted(found)
        elif isinstance(owner, Static) and isinstance(owner.thing, type | ModuleType) and hasattr(owner.thing, name):
            return self._constant(name, getattr(owner.thing, name))
        raise Unsupported(f"the attribute {name} of {describe(owner)}")

    def _operand(self, node: ast.expr, operator: ast.cmpop | None, names: Locals) -> Value:
        if isinstance(operator, ast.In | ast.NotIn):
            return self.value(node, names, read_once=True)
        match node:
            case ast.Call(ast.Attribute(owner, "keys"), [], []):
                if isinstance(table := self.value(owner, names), Table) and issubclass(table.kind, dict):
                    return tables.as_set(table)
                raise Unsupported(f"the keys of {describe(table)}")
        return self.value(node, names)

    def _compare(self, left: Value, node: ast.Compare, step: int, names: Locals) -> Term:
        operator = node.ops[step]
        is_last = step + 1 == len(node.ops)
        right = self._operand(node.comparators[step], operator if is_last else None, names)
        self.context.place = self.source.place(node)
        holds = operators.compared(self.context, operator, self.memory.read(left), right)
        if is_last:
            return holds
        return and_(holds, self.context.under(holds, lambda: self._compare(right, node, step + 1, names)) or FALSE)


def _some(value: Value | None) -> Value:
    if value is None:
        raise Raises
    return value


def _truthy(value: Value | None) -> Value | None:
    if isinstance(value, Maybe):
        return Maybe(value.present, _truthy(value.value))
    return None if value is None else Record(Truthy, (), (is_true(value),))
