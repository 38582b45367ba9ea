"""Every way to change one operator, constant or condition in the body of a function."""

import ast
import copy
import inspect
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any

from ruleproof.counterexamples.mutation.rewriting import compiled, source_of
from ruleproof.model.rebinding import AnyFunction

COMPARISONS: dict[type[ast.cmpop], list[ast.cmpop]] = {
    ast.Lt: [ast.LtE(), ast.Gt()],
    ast.LtE: [ast.Lt(), ast.GtE()],
    ast.Gt: [ast.GtE(), ast.Lt()],
    ast.GtE: [ast.Gt(), ast.LtE()],
    ast.Eq: [ast.NotEq()],
    ast.NotEq: [ast.Eq()],
    ast.Is: [ast.IsNot()],
    ast.IsNot: [ast.Is()],
    ast.In: [ast.NotIn()],
    ast.NotIn: [ast.In()],
}
ARITHMETIC: dict[type[ast.operator], ast.operator] = {
    ast.Add: ast.Sub(),
    ast.Sub: ast.Add(),
    ast.Mult: ast.Add(),
    ast.FloorDiv: ast.Mod(),
    ast.Mod: ast.FloorDiv(),
}
OPPOSITES = {"min": "max", "max": "min", "any": "all", "all": "any"}
CITATION = re.compile(r"\d+[\w.()]*(, .*)?")  # such as 1081(ii)(G); other text is prose, which decides nothing


@dataclass(frozen=True)
class Mutant:
    original: AnyFunction
    line: int
    old: str
    new: str
    source: str
    in_session: bool = False  # in code that no decision runs, and so no proof covers

    def build(self) -> AnyFunction:
        return compiled(self.original, self.source)


def mutants_of(function: AnyFunction, in_session: bool = False) -> list[Mutant]:
    """In the order of the source, with no two alike. Contracts, hints, annotations, assertions and
    the guards that raise an error stay as they are."""
    source = source_of(function)
    definition = next(node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef))
    namespace = inspect.unwrap(function).__globals__
    seen, mutants = {ast.dump(ast.parse(source))}, []
    for node in (node for statement in definition.body for node in _walk(statement)):
        for target, replacement in _changes(node, namespace):
            changed = _spliced(source, target, replacement)
            if (shape := ast.dump(ast.parse(changed))) not in seen:
                seen.add(shape)
                old, new = ast.unparse(target), ast.unparse(replacement)
                mutants.append(Mutant(function, target.lineno, old, new, changed, in_session))
    return sorted(mutants, key=lambda mutant: mutant.line)


def _walk(node: ast.AST) -> Iterator[ast.AST]:
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    is_guard = isinstance(node, ast.If) and isinstance(node.body[-1], ast.Raise) and not node.orelse
    if is_docstring or is_guard or isinstance(node, ast.Assert | ast.Raise):
        return
    yield node
    for child in ast.iter_child_nodes(node):
        # `zip(strict=True)` is an assertion too.
        is_check = isinstance(child, ast.keyword) and child.arg == "strict"
        if not is_check and child is not getattr(node, "annotation", None):
            yield from _walk(child)


def _changes(node: ast.AST, namespace: Mapping[str, Any]) -> Iterator[tuple[ast.expr | ast.stmt, ast.AST]]:
    if isinstance(node, ast.If | ast.IfExp):
        yield from ((node.test, ast.Constant(value)) for value in (True, False))
    elif isinstance(node, ast.comprehension):
        yield from ((test, ast.Constant(True)) for test in node.ifs)
    elif isinstance(node, ast.expr | ast.stmt):
        yield from ((node, replacement) for replacement in _operators(node))
        yield from ((node, replacement) for replacement in _constants(node, namespace))


def _operators(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.Compare(ops=ops):
            for n, op in enumerate(ops):
                yield from (_with(node, ops=[*ops[:n], new, *ops[n + 1 :]]) for new in COMPARISONS[type(op)])
        case ast.BinOp(op=op) | ast.AugAssign(op=op) if type(op) in ARITHMETIC:
            yield _with(node, op=ARITHMETIC[type(op)])
        case ast.BoolOp(op=op, values=values):
            yield _with(node, op=ast.Or() if isinstance(op, ast.And) else ast.And())
            for n in range(len(values)):
                rest = values[:n] + values[n + 1 :]
                yield rest[0] if len(rest) == 1 else _with(node, values=rest)
        case ast.UnaryOp(op=ast.Not() | ast.USub(), operand=operand):
            yield operand
        case ast.Call(func=ast.Name(id=name)) if name in OPPOSITES:
            yield _with(node, func=ast.Name(OPPOSITES[name]))


def _constants(node: ast.AST, namespace: Mapping[str, Any]) -> Iterator[ast.AST]:
    match node:
        case ast.Constant(value=bool(truth)):
            yield ast.Constant(not truth)
        case ast.Constant(value=int(number)):
            yield from (ast.Constant(number + step) for step in (1, -1))
        case ast.Constant(value=str(text)) if CITATION.fullmatch(text):
            yield ast.Constant(text + "(z)")
        case ast.Name(id=name, ctx=ast.Load()) if type(namespace.get(name)) is int:
            yield from (ast.Constant(namespace[name] + step) for step in (1, -1))
        case ast.Attribute(value=ast.Name(id=name), attr=member):
            kind = namespace.get(name)
            if isinstance(kind, type) and issubclass(kind, Enum) and member in kind.__members__:
                members = list(kind.__members__)
                yield _with(node, attr=members[(members.index(member) + 1) % len(members)])


def _with(node: ast.AST, **changes: Any) -> ast.AST:
    changed = copy.copy(node)
    vars(changed).update(changes)
    return changed


def _spliced(source: str, target: ast.expr | ast.stmt, replacement: ast.AST) -> str:
    """The source with one node rewritten. The parser counts columns in bytes."""
    lines = source.encode().splitlines(keepends=True)
    assert target.end_lineno is not None
    before = b"".join(lines[: target.lineno - 1]) + lines[target.lineno - 1][: target.col_offset]
    after = lines[target.end_lineno - 1][target.end_col_offset :] + b"".join(lines[target.end_lineno :])
    text = ast.unparse(replacement)
    return before.decode() + (f"({text})" if isinstance(target, ast.expr) else text) + after.decode()
