"""Lists are translated as values. That is faithful only if no list is changed while it has a second name."""

import ast
from functools import cache

from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.python.sources import Source

_SUMMARIES = ("all", "any", "len", "max", "min", "sum")


def _receivers(tree: ast.AST) -> list[ast.Name]:
    return [
        node.value
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr == "append" and isinstance(node.value, ast.Name)
    ]


def appended_names(tree: ast.AST) -> list[str]:
    return list(dict.fromkeys(name.id for name in _receivers(tree)))


@cache
def check_appends(source: Source) -> None:
    """A list may be appended to if the function made it, and nothing else can hold it until the last append."""
    assert isinstance(source.tree, ast.FunctionDef)
    body = ast.Module(source.tree.body, [])
    receivers = _receivers(body)
    parents = {child: node for node in ast.walk(body) for child in ast.iter_child_nodes(node)} if receivers else {}
    given = {node.arg for part in (source.tree.args, body) for node in ast.walk(part) if isinstance(node, ast.arg)}
    for name in appended_names(body):
        loops = [node for node in parents if isinstance(node, ast.For) and name in appended_names(node)]
        looped = {node for loop in loops for node in ast.walk(loop)}
        last = max(_end(parents[parents[each]]) for each in receivers if each.id == name)
        if not source.is_local(name) or name in given:
            raise Unsupported(f"an append to {name}, which this function did not make", source.place(source.tree))
        for node in parents:
            if not isinstance(node, ast.Name) or node.id != name or node in receivers:
                continue
            parent = parents[node]
            if isinstance(node.ctx, ast.Store):
                made = parent.value if isinstance(parent, ast.Assign | ast.AnnAssign) else None
                safe = isinstance(made, ast.List | ast.ListComp)
            else:
                safe = node not in looped and (_end(node) > last or _only_summarises(source, parent))
            if not safe:
                raise Unsupported(f"this use of {name}, a list that is still being appended to", source.place(node))


def _end(node: ast.AST) -> tuple[int, int]:
    return getattr(node, "end_lineno", 0), getattr(node, "end_col_offset", 0)


def _only_summarises(source: Source, node: ast.AST) -> bool:
    if not (isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and len(node.args) == 1):
        return False
    name = node.func.id
    return name in _SUMMARIES and not source.is_local(name) and source.outer(name).__module__ == "builtins"
