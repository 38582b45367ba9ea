"""Refusals that name the construct at fault, and a way to write it."""

import ast
import math
from typing import Any

from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.python.classes import WHOLE_NUMBERS

_CONSTRUCTS: dict[type, str] = {
    ast.Div: f"`/`, which gives a float: {WHOLE_NUMBERS}",
    ast.Pow: "`**`: multiply, or make it a constant of the module",
    ast.JoinedStr: "an f-string: strings can be compared, and not built",
    ast.GeneratorExp: "a generator that is kept or passed on: make it a list",
    ast.Starred: "`*` in a call: pass the arguments one by one",
    ast.Try: "`try`: test the condition with `if`",
    ast.Match: "`match`: write it with `if` and `elif`",
    ast.With: "`with`: move it to the caller",
    ast.Import: "`import` in a function: move it to the top of the file",
    ast.ImportFrom: "`import` in a function: move it to the top of the file",
    ast.ClassDef: "a class in a function: move it to the top of the file",
}
_FUNCTIONS: dict[Any, str] = {
    **dict.fromkeys((float, round, math.ceil, math.floor), WHOLE_NUMBERS),
    print: "leave output to the caller",
    str: "strings can be compared, and not built",
}
_MODULES = {
    "_heapq": "keep a list, and take from it with min(key=...) or sorted",
    "_bisect": "count the items that come before",
    "itertools": "write it as a loop or a comprehension",
}


def construct(node: ast.AST) -> Unsupported:
    kind = type(node.op if isinstance(node, ast.BinOp | ast.AugAssign) else node)
    return Unsupported(_CONSTRUCTS.get(kind) or f"`{ast.unparse(node).splitlines()[0]}`")


def call(node: ast.Call, thing: Any) -> Unsupported:
    way = _FUNCTIONS.get(thing) or _MODULES.get(getattr(thing, "__module__", ""))
    return Unsupported(f"the call of {ast.unparse(node.func)}: {way or 'write what it does in plain Python'}")


def is_refused(thing: Any) -> bool:
    return thing in _FUNCTIONS or getattr(thing, "__module__", "") in _MODULES
