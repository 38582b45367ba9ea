"""Python's operators, on values that are already worked out."""

import ast
from collections.abc import Callable
from enum import Enum
from types import UnionType

from ruleproof.proofs.logic import terms
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import FALSE, TRUE, ZERO, Term, and_, eq, not_, or_, precedes
from ruleproof.proofs.python import advice, lists, tables
from ruleproof.proofs.python.arranging import ranks
from ruleproof.proofs.python.context import Context
from ruleproof.proofs.python.sequences import any_of, equal, is_within
from ruleproof.proofs.python.values import (
    NONE,
    Homed,
    Items,
    Label,
    Record,
    Static,
    Table,
    Value,
    describe,
    optional,
    underlying,
)

NOT_TWICE = "No list, dict or record is reached by two ways from the arguments."
_ARITHMETIC: dict[type, Callable[[Term, Term], Term]] = {
    ast.Add: terms.add,
    ast.Sub: terms.subtract,
    ast.Mult: terms.times,
    ast.FloorDiv: terms.over,
    ast.Mod: terms.modulo,
}


def arithmetic(context: Context, node: ast.BinOp | ast.AugAssign, left: Value, right: Value) -> Value:
    if isinstance(node.op, ast.BitOr) and isinstance(left, Static) and isinstance(right, Static):
        if not all(isinstance(each.thing, type | UnionType) for each in (left, right)):
            raise Unsupported(f"`{ast.unparse(node)}` on {describe(left)} and {describe(right)}")
        return Static(left.thing | right.thing)
    if isinstance(left, Items | tuple | Table) or isinstance(right, Items | tuple):
        return _on_collections(context, node, left, right)
    if type(node.op) not in _ARITHMETIC:
        raise advice.construct(node)
    first, second = context.integer(left), context.integer(right)
    if isinstance(node.op, ast.FloorDiv | ast.Mod):
        context.check(not_(eq(second, ZERO)), "a divisor is not zero")
    return _ARITHMETIC[type(node.op)](first, second)


def _on_collections(context: Context, node: ast.BinOp | ast.AugAssign, left: Value, right: Value) -> Value:
    """Each makes a new one."""
    match node.op, left, right:
        case ast.Add(), tuple(), tuple():
            return (*left, *right)
        case ast.Add(), Items() | tuple(), Items() | tuple():
            one, other = context.members(left), context.members(right)
            if one.kind is other.kind and one.kind in (list, tuple):
                return lists.new(context, one.segments + other.segments, one.kind)
        case (ast.Mult(), Items() | tuple() as items, Term() as n) | (ast.Mult(), Term() as n, Items() as items):
            if (found := context.members(items)).kind in (list, tuple):
                return lists.repeated(context, found, context.integer(n))
        case _, Table(), Table() if {left.kind, right.kind} <= {set, frozenset} or left.kind is right.kind is dict:
            if isinstance(node.op, ast.BitOr):
                return tables.union(context, left, right)
            if isinstance(node.op, ast.BitAnd | ast.Sub) and left.kind is not dict:
                return tables.filtered(isinstance(node.op, ast.BitAnd), context, left, right)
    raise Unsupported(f"`{ast.unparse(node)}` on {describe(left)} and {describe(right)}")


def compared(context: Context, operator: ast.cmpop, left: Value, right: Value) -> Term:
    match operator:
        case ast.Lt() | ast.LtE():
            return _below(context, left, right, isinstance(operator, ast.LtE))
        case ast.Gt() | ast.GtE():
            return _below(context, right, left, isinstance(operator, ast.GtE))
        case ast.In() | ast.NotIn():
            if isinstance(right := context.not_none(right), Table):
                maybe = optional(left)
                holds = (
                    FALSE if maybe.value is None else and_(maybe.present, tables.find(context, right, maybe.value)[0])
                )
            else:
                holds = any_of(context.choices(right), lambda item: equal(left, item))
        case ast.Is() | ast.IsNot():
            holds = _same(context, left, right)
        case _:
            holds = equal(left, right)
    return not_(holds) if isinstance(operator, ast.NotEq | ast.NotIn | ast.IsNot) else holds


def _below(context: Context, left: Value, right: Value, or_equal: bool) -> Term:
    left, right = context.not_none(left), context.not_none(right)
    if isinstance(left, Table) and isinstance(right, Table) and {left.kind, right.kind} <= {set, frozenset}:
        return and_(is_within(left, right), TRUE if or_equal else not_(is_within(right, left)))
    one, other = ranks(left, context.without_none), ranks(right, context.without_none)
    if [kind for kind, _ in one] != [kind for kind, _ in other] or isinstance(underlying(left), Table):
        raise Unsupported(f"an ordering of {describe(left)} and {describe(right)}")
    return precedes([term for _, term in one], [term for _, term in other], terms.truth(or_equal))


def _same(context: Context, left: Value, right: Value) -> Term:
    """Python's `is`."""
    one, other = optional(left), optional(right)
    inner = (one.value, other.value)
    if NONE in (left, right):
        return equal(left, right)
    if all(isinstance(each, Label) and issubclass(each.kind, Enum) for each in inner):
        kinds = {getattr(each, "kind", None) for each in inner}
        return equal(left, right) if len(kinds) == 1 else and_(not_(one.present), not_(other.present))
    if isinstance(one.value, Homed) and isinstance(other.value, Homed):
        mine, theirs = one.value.home, other.value.home
        is_own_copy = one.value.kind in (tuple, frozenset)  # Python may or may not make another.
        if mine and theirs and not is_own_copy and all(place.cell for place in (*mine, *theirs)):
            context.assumed[NOT_TWICE] = None
            pairs = [(a, b) for a in mine for b in theirs if a.cell is b.cell]
            same = or_(*[and_(a.guard, b.guard, *map(eq, a.at, b.at)) for a, b in pairs])
            return and_(eq(one.present, other.present), terms.implies(one.present, same))
    what = "records that were made here" if isinstance(one.value, Record) else "these values"
    raise Unsupported(f"`is` between {what}: compare them, or their ids, with ==")
