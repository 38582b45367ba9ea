"""Calls of built-ins, methods and nested functions."""

import ast
import inspect
from abc import abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from operator import attrgetter, itemgetter
from types import FunctionType
from typing import Any

from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import Term
from ruleproof.proofs.python import advice, library, lists, tables
from ruleproof.proofs.python.expressions import Expressions, Locals, box_of
from ruleproof.proofs.python.memory import now
from ruleproof.proofs.python.scopes import free_names, walrus_targets
from ruleproof.proofs.python.shapes import lifted
from ruleproof.proofs.python.sources import Definition
from ruleproof.proofs.python.values import NONE, Items, Label, Maybe, Record, Static, Table, Value, describe

_Kind = inspect.Parameter
_ADDING = ("append", "extend")
_TAKING_ITEMS = ("extend", "update", "union", "difference", "intersection", "isdisjoint", "issubset", "issuperset")


@dataclass(frozen=True, eq=False)
class Closure:
    tree: Definition
    frame: "Calls"
    names: Locals
    signature: inspect.Signature
    open: tuple[Term, ...]  # the indices that its names may mention


class Calls(Expressions):
    @abstractmethod
    def nested(self, tree: Definition, around: Locals, arguments: Locals) -> Value:
        """Translate a call of a function that is nested in this one."""

    def closure(self, node: Definition, names: Locals, is_used_at_once: bool = False) -> Static:
        changing = {name for name in free_names(node) & self.scopes[-1].changing if not box_of(name, names)}
        if (changing & names.keys() and not is_used_at_once) or getattr(node, "decorator_list", None):
            what = f"reads {min(changing)}, which changes" if changing else "has a decorator"
            raise Unsupported(f"a nested function that {what}: move it to the top of the file", self.source.place(node))
        given = node.args
        if walrus_targets(given):
            raise Unsupported("`:=` in a default: assign first", self.source.place(node))
        slots: list[tuple[ast.arg, Any]] = [(each, _Kind.POSITIONAL_ONLY) for each in given.posonlyargs]
        slots += [(each, _Kind.POSITIONAL_OR_KEYWORD) for each in given.args]
        defaults = [*[None] * (len(slots) - len(given.defaults)), *given.defaults, *given.kw_defaults]
        slots += [(each, _Kind.KEYWORD_ONLY) for each in given.kwonlyargs]
        parameters = [
            _Kind(each.arg, kind, default=_Kind.empty if default is None else self.value(default, names))
            for (each, kind), default in zip(slots, defaults, strict=True)
        ]
        return Static(Closure(node, self, names, inspect.Signature(parameters), self.memory.open))

    def call(self, node: ast.Call, names: Locals, read_once: bool) -> Value:
        try:
            if not isinstance(node.func, ast.Attribute):
                return self._plain_call(node, self.value(node.func, names), names, read_once)
            name, holder = node.func.attr, node.func.value
            owner = self.named(holder.id, names) if name in _ADDING and isinstance(holder, ast.Name) else None
            if not isinstance(owner, Items):  # Adding to a list does not look at it.
                owner = self.value(holder, names)
            self.context.place = self.source.place(node)
            return self._method_call(node, self.context.not_none(owner), name, names, read_once)
        except Unsupported as refusal:
            refusal.place = refusal.place or self.source.place(node)
            raise

    def _method_call(self, node: ast.Call, owner: Value, name: str, names: Locals, read_once: bool) -> Value:
        if isinstance(owner, Items | tuple | Table):
            owner = owner if isinstance(owner, Items | Table) else self.context.members(owner)
            method = (tables.METHODS if isinstance(owner, Table) else lists.METHODS).get(owner.kind, {}).get(name)
            if method is None:
                raise Unsupported(f"the method {name} of {describe(owner)}")
            if method in tables.VIEWS.values() and not read_once:
                raise Unsupported(f"a dict's {name}() that is kept or passed on: make it a list")
            if name in _TAKING_ITEMS and len(node.args) == 1 and not node.keywords:
                positional, named = [self.fed(owner, node.args[0], names)], dict[str, Value]()
            else:
                positional, named = self._arguments(node, names, lambda _: False, name == "sort")
            owner = owner if name in _ADDING else self.memory.read(owner)
            return self._built_in(node, method, [owner, *positional], named)
        found = inspect.getattr_static(owner.kind, name, None) if isinstance(owner, Record | Label) else None
        if isinstance(found, FunctionType) and name not in getattr(owner, "names", ()):
            positional, named = self._arguments(node, names, lambda _: False, False)
            if name == "_replace" and found.__globals__["__name__"] == "collections":
                return self._built_in(node, library.replace_in, [owner, *positional], named)
            return self.caller.call(found, owner, *positional, **named)
        return self._plain_call(node, self.attribute(node, owner, name), names, read_once)

    def _plain_call(self, node: ast.Call, callee: Value, names: Locals, read_once: bool) -> Value:
        thing = callee.thing if isinstance(callee, Static) else None
        if not isinstance(thing, Hashable):
            raise advice.call(node, None)
        if thing not in library.FUNCTIONS and advice.is_refused(thing):
            raise advice.call(node, thing)
        if thing in library.LAZY and not (read_once and self.is_lazy(node, names)):
            raise Unsupported(f"a {thing.__name__}() that is kept or passed on: make it a list")
        if thing is next and not (node.args and self.is_lazy(node.args[0], names)):
            raise Unsupported("next of an iterator that is kept: write next(x for x in ...)")

        match node:
            case ast.Call(args=[ast.Call(ast.Attribute(ast.Name() as owner, "values"), [], [])], keywords=[]):
                table = self.value(owner, names)
                if thing is sum and isinstance(table, Table) and issubclass(table.kind, dict) and table.total:
                    return table.total

        def reads(position: int) -> bool:
            return library.reads_at_once(thing, position, len(node.args)) or (thing is len and _is_view(node.args[0]))

        with self.memory.testing() if thing in (all, any, bool) else nullcontext():
            positional, named = self._arguments(node, names, reads, thing in (min, max, sorted))
        if thing in (map, filter) and positional:
            positional[0] = self._as_key(node, positional[0])
        if thing in library.LAZY:
            return self.context.lazily(partial(self.applied, node, callee, positional, named))
        return self.applied(node, callee, positional, named)

    def is_lazy(self, node: ast.expr, names: Locals) -> bool:
        """Whether it makes an iterator."""
        if isinstance(node, ast.Call):
            holder = node.func
            while isinstance(holder, ast.Attribute):
                holder = holder.value
            if isinstance(holder, ast.Name) and isinstance(
                self.named(holder.id, names), Static
            ):  # a function or a module
                return getattr(self.value(node.func, names), "thing", None) in library.LAZY
        return isinstance(node, ast.GeneratorExp)

    def fed(self, owner: Items | Table, node: ast.expr, names: Locals) -> Value:
        """Items that are taken one by one, while the owner may be changing."""
        with self.memory.logged() as log:
            items = self.value(node, names, read_once=True)
        if self.is_lazy(node, names) and any(place.cell in log.reads for place in owner.home):
            raise Unsupported(f"a generator that reads the {describe(owner)} that it feeds: make it a list")
        return items

    def _arguments(
        self, node: ast.Call, names: Locals, reads: Callable[[int], bool], has_key: bool
    ) -> tuple[list[Value], dict[str, Value]]:
        positional, heaps = [], []
        for position, each in enumerate(node.args):
            positional.append(self.value(each, names, reads(position)))
            heaps += [(self.memory.heap, now())] if reads(position) else []
        named = {
            each.arg or "**": (self._key if has_key and each.arg == "key" else self.value)(each.value, names)
            for each in node.keywords
        }
        self.context.place = self.source.place(node)
        if "**" in named:
            raise Unsupported("`**` in a call: pass the arguments one by one")
        for heap, since in heaps[:1]:
            if any(cell.serial < since and heap.get(cell) is not each for cell, each in self.memory.heap.items()):
                raise Unsupported("a call with an argument that changes something: work it out first")
        return [self.memory.read(each) for each in positional], {n: self.memory.read(v) for n, v in named.items()}

    def _key(self, node: ast.expr, names: Locals) -> Value:
        match node:
            case ast.Lambda():
                return self._as_key(node, self.closure(node, names, is_used_at_once=True))
            case ast.Attribute(attr="get" | "__getitem__" | "index"):
                item = ast.Name("%item", ast.Load())
                use = ast.Subscript(node.value, item) if node.attr == "__getitem__" else ast.Call(node, [item], [])
                ast.fix_missing_locations(ast.copy_location(use, node))
                if isinstance(node.value, ast.Name):
                    return Static(lambda each: self.value(use, names | {item.id: each}))
        return self._as_key(node, self.value(node, names))

    def _as_key(self, node: ast.expr, function: Value) -> Value:
        if isinstance(function, Maybe) and function.value is None:
            return NONE
        if isinstance(function, Static) and function.thing in (next, *library.LAZY):
            raise Unsupported(f"{function.thing.__name__} as a key, or given to map or filter")
        return Static(lambda item: self.memory.read(self.applied(node, function, [self.memory.read(item)], {})))

    def applied(self, node: ast.expr, callee: Value, positional: Sequence[Value], named: Mapping[str, Value]) -> Value:
        thing = callee.thing if isinstance(callee, Static) else None
        if thing in library.FUNCTIONS:
            return self._built_in(node, library.FUNCTIONS[thing], positional, named)
        if isinstance(thing, FunctionType):
            return self.caller.call(thing, *positional, **named)
        if isinstance(thing, Closure):
            return self._closure_call(thing, positional, named)
        if thing in (attrgetter, itemgetter) and isinstance(node, ast.Call) and not named:
            if all(isinstance(each, ast.Constant) for each in node.args):
                return Static(thing(*map(ast.literal_eval, node.args)))
        elif isinstance(thing, attrgetter | itemgetter) and len(positional) == 1:
            parts = [self._got(node, positional[0], thing, each) for each in thing.__reduce__()[1]]
            return parts[0] if len(parts) == 1 else tuple(parts)
        elif isinstance(thing, type):
            return self._built_in(node, partial(library.construct, thing), positional, named)
        raise advice.call(node, thing) if isinstance(node, ast.Call) else Unsupported(f"the key {ast.unparse(node)}")

    def _got(self, node: ast.expr, owner: Value, getter: Any, what: Any) -> Value:
        if isinstance(getter, itemgetter):
            return self.item(node, owner, lifted(what))
        for name in what.split("."):
            owner = self.attribute(node, owner, name)
        return owner

    def _closure_call(self, closure: Closure, positional: Sequence[Value], named: Mapping[str, Value]) -> Value:
        if self.memory.open[: len(closure.open)] != closure.open or closure.frame.has_returned:
            raise Unsupported("a function that outlives the call or the loop that made it: define it where it is used")
        try:
            bound = closure.signature.bind(*positional, **named)
        except TypeError as error:
            raise Unsupported(f"this call: {error}") from None
        bound.apply_defaults()
        return closure.frame.nested(closure.tree, closure.names, dict(bound.arguments))

    def _built_in(
        self, node: ast.expr, function: Callable[..., Value], positional: Sequence[Value], named: Mapping[str, Value]
    ) -> Value:
        try:
            return function(self.context, *positional, **named)
        except TypeError:
            try:
                inspect.signature(function).bind(self.context, *positional, **named)
            except TypeError:
                raise Unsupported(f"these arguments of {ast.unparse(getattr(node, 'func', node))}") from None
            raise


def _is_view(node: ast.expr) -> bool:
    return isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) and node.func.attr in tables.VIEWS
