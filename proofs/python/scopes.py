"""Which names a function binds, and which of those it must keep in cells, where nested functions see them change."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from ruleproof.proofs.python.sources import Definition

COMPREHENSIONS = ast.ListComp | ast.GeneratorExp | ast.SetComp | ast.DictComp


def free_names(*nodes: ast.AST) -> set[str]:
    """The names in some code, but for those that its own comprehensions and functions bind."""
    found: set[str] = set()
    for node in nodes:
        inside = {node.id} if isinstance(node, ast.Name) else free_names(*ast.iter_child_nodes(node))
        if isinstance(node, COMPREHENSIONS):
            inside -= free_names(*[each.target for each in node.generators])
            inside |= free_names(node.generators[0].iter)
        elif isinstance(node, Definition):
            inside = (inside - scope_of(node).own) | free_names(node.args)
        found |= inside
    return found


def _own_nodes(node: ast.AST) -> Iterator[ast.AST]:
    """The node and those in it, but for what is in nested functions and the targets of comprehensions."""
    yield node
    for child in () if isinstance(node, Definition) else ast.iter_child_nodes(node):
        if not (isinstance(node, ast.comprehension) and child is node.target):
            yield from _own_nodes(child)


def stored(*nodes: ast.AST) -> set[str]:
    found = [each for node in nodes for each in _own_nodes(node)]
    names = {each.id for each in found if isinstance(each, ast.Name) and not isinstance(each.ctx, ast.Load)}
    return names | {each.name for each in found if isinstance(each, ast.FunctionDef)}


def walrus_targets(*nodes: ast.AST) -> set[str]:
    return {each.target.id for node in nodes for each in _own_nodes(node) if isinstance(each, ast.NamedExpr)}


@dataclass(frozen=True)
class Scope:
    own: frozenset[str]  # its parameters, and all that it assigns to
    changing: frozenset[str]  # those, and its comprehensions' variables, that may not keep one value
    boxed: frozenset[str]


@cache
def scope_of(tree: Definition) -> Scope:
    body = tree.body if isinstance(tree.body, list) else [tree.body]
    nodes = [each for node in body for each in _own_nodes(node)]
    outside = {name for each in nodes if isinstance(each, ast.Nonlocal) for name in each.names}
    inside = {name for node in body for each in ast.walk(node) if isinstance(each, ast.Nonlocal) for name in each.names}
    arguments = tree.args
    assigned = stored(*body) - outside
    own = assigned | {each.arg for each in (*arguments.posonlyargs, *arguments.args, *arguments.kwonlyargs)}
    changing = assigned | (own & inside)
    keys = {each.value for each in nodes if isinstance(each, ast.keyword) and each.arg == "key"}
    nested = [each for each in nodes if isinstance(each, Definition) and each not in keys]
    boxed = (changing & free_names(*nested)) | (own & inside) | (walrus_targets(*body) - outside)
    looped = free_names(*[each.target for each in nodes if isinstance(each, ast.comprehension)])
    return Scope(frozenset(own), frozenset(changing | looped), frozenset(boxed))
