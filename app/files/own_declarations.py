"""Every invariant that a user's file declares or imports, and each that is written there and never declared."""

import ast
import linecache
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from ruleproof.base.declarations import DECLARED, Declaration, invariant
from ruleproof.base.errors import BadInput
from ruleproof.base.user_code import load


def declared_in(path: Path) -> list[Declaration]:
    """All those of a module count once anything is imported from it."""
    found = [each for module in load(path).modules for each in known_to(vars(module))]
    if not found:
        raise BadInput("it declares no invariant. Put @ruleproof.invariant(VOCABULARY) above a function.", str(path))
    return list(dict.fromkeys(found))


def known_to(namespace: Mapping[str, Any]) -> list[Declaration]:
    homes = [vars(each) for each in namespace.values() if isinstance(each, ModuleType)]
    homes += [each.__globals__ for each in namespace.values() if isinstance(each, FunctionType)]
    return list(dict.fromkeys(each for home in (*homes, namespace) for each in home.get(DECLARED, ())))


def identity(declaration: Declaration) -> tuple[str, int, str, str]:
    """Two files that import one module each run a copy of it."""
    code = declaration.function.__code__
    return os.path.realpath(code.co_filename), code.co_firstlineno, declaration.name, declaration.vocabulary


def never_declared(path: Path, declarations: Sequence[Declaration]) -> Iterator[str]:
    """A sentence for each whose decorator did not run, as under `if __name__ == "__main__"`."""
    made = {identity(each)[:2] for each in declarations}
    for module in load(path).modules:
        filename = str(module.__file__)
        names = {name for name, value in vars(module).items() if value is invariant} | {"invariant"}
        for node in ast.walk(ast.parse("".join(linecache.getlines(filename)))):
            if isinstance(node, ast.FunctionDef) and any(_called(each) in names for each in node.decorator_list):
                line = node.decorator_list[0].lineno
                if (os.path.realpath(filename), line) not in made:
                    yield f"{node.name.replace('_', '-')} ({filename}, line {line}): that line never runs."


def _called(decorator: ast.expr) -> str:
    return ast.unparse(decorator.func).rpartition(".")[2] if isinstance(decorator, ast.Call) else ""
