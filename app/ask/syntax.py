"""From a condition's text to a syntax tree that holds only what a condition may."""

import ast
import re
import unicodedata
import warnings

from ruleproof.base.errors import BadInput

LONGEST = 1000
DEEPEST = 40
OVER_ORDERS = ("any", "all", "sum")

_REFUSED: dict[type[ast.AST], str] = {
    ast.Subscript: "a subscript",
    ast.Lambda: "a lambda",
    ast.NamedExpr: "an assignment",
    ast.Tuple: "a comma",
    ast.IfExp: "`if`",
    **dict.fromkeys((ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp), "a comprehension"),
}
_SLIPS = {
    r"\b(import|from)\b": "an import is not allowed in a condition",
    r"\$": "write a price without the dollar sign",
    r"(?<![=!<>:])=(?!=)": "write ==, <= or >= to compare",
    r"&|\||!(?!=)|\b(AND|OR|NOT)\b": "write and, or, not",
}


def at(node: ast.expr, cause: str) -> BadInput:
    return BadInput(cause, f"column {node.col_offset + 1}")


def one_line(text: str) -> str:
    if len(text) > LONGEST:
        raise BadInput(f"it has {len(text)} characters, and the limit is {LONGEST}")
    line = re.sub(r"\s", " ", text)
    if not line.strip():
        raise BadInput("it is empty")
    if stray := re.search(r"[^ -~]|[#\\]", line):
        name = unicodedata.name(stray[0], ascii(stray[0])).lower()
        raise BadInput(f"this character is not allowed: {name}", f"column {stray.start() + 1}")
    return line


def tree_of(line: str) -> ast.expr:
    """Its columns are those of the line."""
    indent = len(line) - len(line.lstrip())
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(line.strip(), mode="eval").body
    except SyntaxError as error:
        for pattern, advice in _SLIPS.items():
            if slip := re.search(pattern, line):
                raise BadInput(advice, f"column {slip.start() + 1}") from None
        if not error.offset:
            raise BadInput("it ends too soon", f"column {len(line.rstrip()) + 1}") from None
        raise BadInput(re.split(r"[.;] | \(detected", error.msg)[0], f"column {indent + error.offset}") from None
    except (RecursionError, MemoryError):
        raise BadInput(f"it is nested more than {DEEPEST} deep") from None
    for each in ast.walk(tree):
        if isinstance(each, ast.expr):
            each.col_offset += indent
            each.end_col_offset = (each.end_col_offset or 0) + indent
    _check(tree, 1, frozenset())
    return tree


def words_in(tree: ast.expr) -> list[ast.Name]:
    """From left to right: every name but those of `any`, `all` and `sum`, and those that a `for` gives to orders."""
    nodes = list(ast.walk(tree))
    called = [each.func for each in nodes if isinstance(each, ast.Call)]
    bound = {each.id for each in nodes if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Store)}
    names = [each for each in nodes if isinstance(each, ast.Name) and each not in called and each.id not in bound]
    return sorted(names, key=lambda each: each.col_offset)


def _check(node: ast.expr, depth: int, bound: frozenset[str]) -> None:
    if depth > DEEPEST:
        raise at(node, f"it is nested more than {DEEPEST} deep")
    parts = [each for each in ast.iter_child_nodes(node) if isinstance(each, ast.expr)]
    match node:
        case ast.Call(func=ast.Name(id=name)) if name in OVER_ORDERS:
            inner = generator_in(node)
            parts = [inner.elt, *(test for each in inner.generators for test in each.ifs)]
            bound |= {each.target.id for each in inner.generators if isinstance(each.target, ast.Name)}
        case ast.Call():
            raise at(node, "a call is not allowed in a condition, but for any, all and sum over orders")
        case ast.Attribute(value=ast.Name(id=name)) if name in bound:
            parts = []
        case ast.Attribute():
            raise at(node, "an attribute is not allowed here. Write any(o.size > 100 for o in orders), or all or sum.")
        case ast.Compare(ops=[ast.In() | ast.NotIn()], comparators=[ast.Tuple() | ast.List() | ast.Set() as listed]):
            parts = [node.left, *listed.elts]
        case ast.BoolOp() | ast.UnaryOp() | ast.BinOp() | ast.Compare() | ast.Name() | ast.Constant():
            pass
        case _:
            raise at(node, f"{_REFUSED.get(type(node), 'this kind of expression')} is not allowed in a condition")
    for each in parts:
        _check(each, depth + 1, bound)


def generator_in(call: ast.Call) -> ast.GeneratorExp | ast.ListComp:
    """What `any`, `all` or `sum` is given."""
    match call:
        case ast.Call(args=[ast.GeneratorExp() | ast.ListComp() as inner], keywords=[]) if all(
            isinstance(each.target, ast.Name) and getattr(each.iter, "id", "") == "orders" and not each.is_async
            for each in inner.generators
        ):
            return inner
    raise at(call, f"write {ast.unparse(call.func)}(... for o in orders), with or without an `if` at the end")
