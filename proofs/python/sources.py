"""A function's syntax tree and contracts, taken from the very code that runs."""

import ast
import builtins
import linecache
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from types import CodeType, FunctionType
from typing import Any

from ruleproof.model.contracts import as_stated
from ruleproof.proofs.logic.goals import Unsupported

Definition = ast.FunctionDef | ast.Lambda


@dataclass(frozen=True)
class Clause:
    """A pre- or postcondition."""

    description: str
    condition: FunctionType


@dataclass(frozen=True, eq=False)
class Source:
    function: FunctionType  # without its contracts
    tree: Definition
    requires: tuple[Clause, ...]
    ensures: tuple[Clause, ...]
    snapshots: tuple[Clause, ...] = ()  # each described by its name in `OLD`

    def place(self, node: ast.AST) -> str:
        return f"{self.function.__code__.co_filename}:{getattr(node, 'lineno', self.tree.lineno)}"

    def is_local(self, name: str) -> bool:
        return name in self.function.__code__.co_varnames or name in self.function.__code__.co_cellvars

    def outer(self, name: str) -> Any:
        """What a name that is not local means."""
        cells = dict(zip(self.function.__code__.co_freevars, self.function.__closure__ or (), strict=True))
        if name in cells:
            return cells[name].cell_contents
        for namespace in (self.function.__globals__, vars(builtins)):
            if name in namespace:
                return namespace[name]
        raise Unsupported(f"the undefined name {name}")


@cache
def source_of(function: FunctionType) -> Source:
    requires: list[Clause] = []
    ensures: list[Clause] = []
    snapshots: list[Clause] = []
    # Only icontract's wrapper is looked through. Any other could change what the function does.
    while function.__globals__.get("__name__", "").startswith("icontract.") and hasattr(function, "__wrapped__"):
        attributes = vars(function)
        requires += [_clause(each) for group in attributes.get("__preconditions__", []) for each in group]
        ensures += [_clause(each) for each in attributes.get("__postconditions__", [])]
        snapshots += [Clause(each.name, each.capture) for each in attributes.get("__postcondition_snapshots__", [])]
        if len(attributes.get("__preconditions__", [])) > 1:
            raise Unsupported(f"{function.__name__}, which inherits preconditions")
        function = attributes["__wrapped__"]
    tree = _definition(function)
    return Source(function, tree, tuple(reversed(requires)), tuple(reversed(ensures)), tuple(snapshots))


def _clause(contract: Any) -> Clause:
    condition = as_stated(contract.condition)
    return Clause(contract.description or f"line {condition.__code__.co_firstlineno}", condition)


def _definition(function: FunctionType) -> Definition:
    code = function.__code__
    place = f"{code.co_filename}:{code.co_firstlineno}"
    try:
        compiled, definitions = _parsed("".join(linecache.getlines(code.co_filename, function.__globals__)))
    except SyntaxError:
        compiled, definitions = frozenset(), {}
    if code not in compiled:
        raise Unsupported(f"{function.__name__}, whose source is missing or is not what was loaded", place)
    spans = [
        (line, column)
        for line, _, column, end in code.co_positions()
        if line is not None and column is not None and (column, end) != (0, 0)
    ]
    found = [
        node
        for node in definitions.get(code.co_firstlineno, [])
        if getattr(node, "name", "<lambda>") == code.co_name
        and (isinstance(node, ast.FunctionDef) or all(_holds(node, span) for span in spans))
    ]
    if len(found) != 1:
        raise Unsupported(f"{function.__name__}, which cannot be told from other code on its line", place)
    for node in ast.walk(found[0]):
        if isinstance(node, ast.Yield | ast.YieldFrom):
            raise Unsupported(f"{function.__name__}, which yields: append to a list, and return that", place)
        if isinstance(node, ast.arguments) and (node.vararg or node.kwarg):
            raise Unsupported(f"{function.__name__}, which takes *args or **kwargs, or is a decorator's wrapper", place)
        if isinstance(node, ast.Global) or (isinstance(node, ast.Nonlocal) and {*node.names} & {*code.co_freevars}):
            raise Unsupported(f"{function.__name__}, which sets a name outside itself: return the value", place)
    return found[0]


def _holds(node: ast.Lambda, span: tuple[int, int]) -> bool:
    return (node.lineno, node.col_offset) <= span <= (node.end_lineno or 0, node.end_col_offset or 0)


@lru_cache(maxsize=256)
def _parsed(text: str) -> tuple[frozenset[CodeType], dict[int, list[Definition]]]:
    """The code that a file's text compiles to, and its functions by the line on which each starts."""
    tree = ast.parse(text)
    definitions: dict[int, list[Definition]] = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.Lambda):
            start = min(each.lineno for each in [node, *getattr(node, "decorator_list", [])])
            definitions.setdefault(start, []).append(node)
    return frozenset(_code_in(compile(tree, "", "exec", dont_inherit=True))), definitions


def _code_in(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_in(constant)
