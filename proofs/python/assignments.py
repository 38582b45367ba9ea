"""Assignment to names, items, slices and fields, and `del`."""

import ast
from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import eq, le, number
from ruleproof.proofs.python import lists, operators, tables
from ruleproof.proofs.python.calls import Calls
from ruleproof.proofs.python.classes import is_mutable
from ruleproof.proofs.python.expressions import Locals, box_of
from ruleproof.proofs.python.sequences import length
from ruleproof.proofs.python.values import Items, Maybe, Record, Table, Value, describe, underlying


class Assignments(Calls):
    def assign(self, target: ast.expr, value: Value, names: Locals) -> Locals:
        match target:
            case ast.Name(id=name):
                if (box := box_of(name, names)) is None:
                    return names | {name: value}
                self.memory.put(box, value)
            case ast.Tuple() | ast.List():
                for inner, part in zip(target.elts, self._unpacked(target.elts, value), strict=True):
                    names = self.assign(inner.value if isinstance(inner, ast.Starred) else inner, part, names)
            case ast.Attribute():
                self._set_field(self.value(target.value, names), target.attr, value)
            case ast.Subscript(slice=ast.Slice() as ends):
                owner, (start, stop) = self.value(target.value, names), self.slice_ends(ends, names)
                lists.set_slice(self.context, self._a_list(owner, list), start, stop, self.context.items(value))
            case ast.Subscript():
                self._set_item(target, self.value(target.value, names), self.value(target.slice, names), value)
            case _:
                raise Unsupported(f"this assignment to {ast.unparse(target)}", self.source.place(target))
        return names

    def augment(self, node: ast.AugAssign, names: Locals) -> Locals:
        match target := node.target:
            case ast.Name(id=name):
                old = self.named(name, names)
                is_extended = isinstance(old, Items) and isinstance(node.op, ast.Add) and old.kind in (list, deque)
                return self.assign(
                    target, self._changed(node, old if is_extended else self.memory.read(old), names), names
                )
            case ast.Attribute():
                owner = self.value(target.value, names)
                self._set_field(
                    owner, target.attr, self._changed(node, self.attribute(target, owner, target.attr), names)
                )
            case ast.Subscript():
                owner, index = self.value(target.value, names), self.value(target.slice, names)
                self._set_item(target, owner, index, self._changed(node, self.item(target, owner, index), names))
        return names

    def delete(self, target: ast.expr, names: Locals) -> None:
        if not isinstance(target, ast.Subscript):
            raise Unsupported(f"`del {ast.unparse(target)}`: leave it out")
        owner = self.value(target.value, names)
        if isinstance(target.slice, ast.Slice):
            start, stop = self.slice_ends(target.slice, names)
            lists.set_slice(self.context, self._a_list(owner, list), start, stop, ())
            return
        index, owner = self.value(target.slice, names), self.memory.read(owner)
        if isinstance(owner, Table) and issubclass(owner.kind, dict):
            tables.remove(self.context, owner, index)
        else:
            lists.pop(self.context, self._a_list(owner, list, deque), index)

    def _changed(self, node: ast.AugAssign, old: Value, names: Locals) -> Value:
        """A list, a dict or a set is changed in place."""
        context = self.context
        old = context.not_none(old) if isinstance(old, Maybe) and isinstance(old.value, Items | Table) else old
        is_object = isinstance(old, Items | Table) and old.kind not in (tuple, frozenset)
        given = (
            self.fed(old, node.value, names) if is_object and isinstance(old, Items) else self.value(node.value, names)
        )
        context.place = self.source.place(node)
        if not is_object:
            return operators.arithmetic(context, node, old, given)
        if isinstance(old, Items) and isinstance(node.op, ast.Add):
            lists.extend(context, old, given)
        elif isinstance(old, Table) and isinstance(node.op, ast.BitOr) and _is_like(given, old):
            tables.METHODS[old.kind]["update"](context, self.memory.read(old), given)
        else:
            raise Unsupported(f"`{ast.unparse(node)}` on {describe(old)}: assign a new one")
        return old

    def _unpacked(self, targets: Sequence[ast.expr], value: Value) -> list[Value]:
        context, count = self.context, len(targets)
        value = underlying(context.not_none(value))
        star = next((n for n, each in enumerate(targets) if isinstance(each, ast.Starred)), None)
        if isinstance(value, tuple) and star is None and len(value) == count:
            return list(value)
        items = Items(context.items(value))
        size = length(items.segments)
        fits = eq(size, number(count)) if star is None else le(number(count - 1), size)
        context.check(fits, "as many values are unpacked as there are names")

        def part(position: int) -> Value:
            if position == star:
                stop = None if star == count - 1 else number(position + 1 - count)
                return lists.new(context, lists.sliced(context, items, number(position), stop))
            place = position if star is None or position < star else position - count
            return lists.item_at(context, value if isinstance(value, tuple) else items, number(place))

        return [part(position) for position in range(count)]

    def _a_list(self, owner: Value, *kinds: type) -> Items:
        owner = self.memory.read(self.context.not_none(owner))
        if not isinstance(owner, Items) or owner.kind not in kinds:
            raise Unsupported(f"this change to {describe(owner)}")
        return owner

    def _set_item(self, node: ast.expr, owner: Value, index: Value, value: Value) -> None:
        self.context.place = self.source.place(node)
        owner = self.memory.read(self.context.not_none(owner))
        if isinstance(owner, Table) and issubclass(owner.kind, dict):
            tables.store(self.context, owner, index, value)
        else:
            lists.set_item(self.context, self._a_list(owner, list, deque), self.context.integer(index), value)

    def _set_field(self, owner: Value, name: str, value: Value) -> None:
        owner = self.context.not_none(owner)
        if not isinstance(owner, Record) or name not in owner.names or not is_mutable(owner.kind):
            raise Unsupported(
                f"setting {name} of {describe(owner)}, which is not a field of a dataclass that can change"
            )

        def changed(content: Value) -> Value:
            assert isinstance(content, Record)
            pairs = zip(content.names, content.values, strict=True)
            return replace(content, values=tuple(value if each == name else old for each, old in pairs))

        self.memory.write(owner, changed)


def _is_like(value: Value, table: Table) -> bool:
    return isinstance(value, Table) and issubclass(value.kind, dict) == issubclass(table.kind, dict)
