"""Reading a condition, such as `cancelled and improving_size >= agency_size`.

The text is only parsed. The predicate is written afresh from the syntax tree, out of the vocabulary's own words
and paragraphs, whole numbers and a fixed set of operators.
"""

import ast
import re
import unicodedata
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from ruleproof.base.errors import BadInput, nearest, shown, unknown, within
from ruleproof.files.values import MOST_DIGITS
from ruleproof.invariants.claims import Decision, Invariant, Mechanism, Predicate, evaluate
from ruleproof.invariants.vocabulary.composing import composed
from ruleproof.invariants.vocabulary.words import Kind, Vocabulary, Word

LONGEST = 1000
DEEPEST = 40

_COMPARISONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_NOUNS = {
    Kind.FLAG: "a yes or no",
    Kind.PRICE: "a price",
    Kind.SIZE: "a size",
    Kind.COUNT: "a count of orders",
    None: "a number",
}
_REFUSED: dict[type[ast.AST], str] = {
    ast.Call: "a call",
    ast.Attribute: "an attribute",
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


@dataclass(frozen=True)
class Condition:
    """The parameters of `predicate` name the decision's arguments and `result`.

    It speaks only of the calls of which `vocabulary.when`, if there is one, is true.
    """

    text: str
    vocabulary: Vocabulary
    words: tuple[Word, ...]
    predicate: Predicate
    negation: Predicate

    @property
    def decision(self) -> Decision:
        return self.vocabulary.decision

    def never(self) -> Invariant:
        """The claim that the condition is never met."""
        sentence = f"It never happens that {self.text}."
        return Invariant("question", sentence, "", self.decision, self.negation, when=self.vocabulary.when)

    def values(self, call: Mapping[str, Any]) -> dict[str, Any]:
        """What each word comes to, given a call's arguments and `result`."""
        return {word.name: evaluate(composed(self.vocabulary, [word.name], word.name), call) for word in self.words}


def parse(text: str, mechanism: Mechanism) -> Condition:
    """Raises BadInput, with the column, for anything but a well-formed condition in one of the vocabularies."""
    with within("condition"):
        line = _one_line(text)
        tree = _tree(line)
        names = sorted((node for node in ast.walk(tree) if isinstance(node, ast.Name)), key=lambda n: n.col_offset)
        vocabulary = _vocabulary(names, mechanism.vocabularies)
        expression = _Writer(line, vocabulary).test(tree)
    used = list(dict.fromkeys(name.id for name in names))
    return Condition(
        line.strip(),
        vocabulary,
        tuple(vocabulary.words[name] for name in used),
        composed(vocabulary, used, expression),
        composed(vocabulary, used, f"not {expression}"),
    )


def _at(node: ast.expr, cause: str) -> BadInput:
    return BadInput(cause, f"column {node.col_offset + 1}")


def _one_line(text: str) -> str:
    if len(text) > LONGEST:
        raise BadInput(f"it has {len(text)} characters, and the limit is {LONGEST}")
    line = re.sub(r"\s", " ", text)
    if not line.strip():
        raise BadInput("it is empty")
    if stray := re.search(r"[^ -~]|[#\\]", line):
        name = unicodedata.name(stray[0], ascii(stray[0])).lower()
        raise BadInput(f"this character is not allowed: {name}", f"column {stray.start() + 1}")
    return line


def _tree(line: str) -> ast.expr:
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
    waiting = [(tree, 1)]
    while waiting:
        node, depth = waiting.pop()
        node.col_offset += indent
        node.end_col_offset = (node.end_col_offset or 0) + indent
        if not isinstance(node, ast.BoolOp | ast.UnaryOp | ast.BinOp | ast.Compare | ast.Name | ast.Constant):
            raise _at(node, f"{_REFUSED.get(type(node), 'this kind of expression')} is not allowed in a condition")
        if depth > DEEPEST:
            raise _at(node, f"it is nested more than {DEEPEST} deep")
        waiting += reversed([(each, depth + 1) for each in ast.iter_child_nodes(node) if isinstance(each, ast.expr)])
    return tree


def _vocabulary(names: Sequence[ast.Name], offered: Sequence[Vocabulary]) -> Vocabulary:
    """The one that has all the words."""
    if not offered:
        raise BadInput("this rulebook has no vocabulary in which to put it")
    if not names:
        raise BadInput("it uses no word of the vocabulary, which `ruleproof list` shows")
    fitting = list(offered)
    for name in names:
        having = [each for each in offered if name.id in each.words]
        if not having:
            with within(f"column {name.col_offset + 1}"):
                raise unknown("word", name.id, dict.fromkeys(word for each in offered for word in each.words))
        if not any(each in fitting for each in having):
            cause = f"{name.id} is a word of {having[0].name}, but those before it are words of {fitting[0].name}"
            raise _at(name, f"{cause}. A condition is about one or the other.")
        fitting = [each for each in fitting if each in having]
    if len(fitting) > 1:
        starts = " or ".join(f"`{next(iter(each.words))} and`" for each in fitting)
        raise BadInput(f"its words fit {' and '.join(each.name for each in fitting)} alike. Begin it with {starts}.")
    return fitting[0]


@dataclass(frozen=True)
class _Operand:
    node: ast.expr
    kind: Kind | None  # None for a number, which takes the kind of whatever it meets
    code: str = ""
    needs: tuple[str, ...] = ()  # the prices in it that may be missing
    number: Fraction = Fraction(0)
    has_point: bool = False


class _Writer:
    """Checks a tree's kinds, and writes it as Python in which prices are cents."""

    def __init__(self, line: str, vocabulary: Vocabulary) -> None:
        self._line, self._vocabulary = line, vocabulary

    def test(self, node: ast.expr) -> str:
        operand = self._operand(node)
        if operand.kind is not Kind.FLAG:
            raise _at(node, f"{self._what(operand)}, where a yes or no is needed. Compare it with something.")
        return operand.code

    def _text(self, node: ast.expr) -> str:
        return self._line[node.col_offset : node.end_col_offset]

    def _what(self, operand: _Operand) -> str:
        return f"{shown(self._text(operand.node))} is {_NOUNS[operand.kind]}"

    def _operand(self, node: ast.expr) -> _Operand:
        match node:
            case ast.Name():
                return self._word(node)
            case ast.Constant():
                return self._constant(node)
            case ast.BoolOp():
                joint = " and " if isinstance(node.op, ast.And) else " or "
                return _Operand(node, Kind.FLAG, f"({joint.join(map(self.test, node.values))})")
            case ast.Compare():
                return _Operand(node, Kind.FLAG, f"({self._comparison(node)})")
            case ast.UnaryOp(op=ast.Not()):
                return _Operand(node, Kind.FLAG, f"(not {self.test(node.operand)})")
            case ast.UnaryOp(op=ast.USub()):
                inner = self._amount(node.operand)
                return replace(inner, node=node, code=f"(-{inner.code})", number=-inner.number)
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return self._sum(node, self._amount(node.left), self._amount(node.right))
            case ast.BinOp(op=ast.Mult()):
                return self._product(node, self._amount(node.left), self._amount(node.right))
            case ast.BinOp(op=ast.Div() | ast.FloorDiv()):
                raise _at(node, "there is no division. Multiply the other side, as in 2 * a >= b.")
        raise _at(node, f"the operator in {shown(self._text(node))} is not allowed. Use and, or, not, +, - or *.")

    def _word(self, node: ast.Name) -> _Operand:
        word = self._vocabulary.words[node.id]
        if word.kind is Kind.ORDERS:
            raise _at(node, f"{word.name} is a list, which only a file of invariants can use. See orders_present.")
        if word.kind is Kind.PARAGRAPHS:
            raise _at(node, f'{word.name} is a list. Write "{self._vocabulary.paragraphs[0]}" in {word.name}.')
        return _Operand(node, word.kind, word.name, (word.name,) * word.may_be_missing)

    def _constant(self, node: ast.Constant) -> _Operand:
        text = self._text(node)
        if isinstance(node.value, bool):
            return _Operand(node, Kind.FLAG, str(node.value))
        if node.value is None:
            raise _at(node, "None goes only after `is` or `is not`")
        if not re.fullmatch(r"\d+\.?\d*|\.\d+", text):
            raise _at(node, f"expected a word or a plain number such as 500 or 1.05, but found {shown(text)}")
        if any(len(digits) > MOST_DIGITS for digits in text.split(".")):
            raise _at(node, f"a number has at most {MOST_DIGITS} digits on each side of the point")
        return _Operand(node, None, number=Fraction(text), has_point="." in text)

    def _amount(self, node: ast.expr) -> _Operand:
        operand = self._operand(node)
        if operand.kind is Kind.FLAG:
            raise _at(node, f"{self._what(operand)}, where an amount is needed")
        return operand

    def _sum(self, node: ast.BinOp, left: _Operand, right: _Operand) -> _Operand:
        adds = isinstance(node.op, ast.Add)
        if left.kind is None and right.kind is None:
            number = left.number + right.number if adds else left.number - right.number
            return _Operand(node, None, number=number, has_point=left.has_point or right.has_point)
        code = (" + " if adds else " - ").join(self._alike([left, right]))
        return _Operand(node, left.kind or right.kind, f"({code})", left.needs + right.needs)

    def _product(self, node: ast.BinOp, left: _Operand, right: _Operand) -> _Operand:
        if left.kind is None and right.kind is None:
            return _Operand(node, None, number=left.number * right.number, has_point=left.has_point or right.has_point)
        factor, amount = (left, right) if left.kind is None else (right, left)
        if factor.kind is not None or factor.has_point:
            raise _at(factor.node, "a word can be multiplied only by a whole number. For 40%, write 100 * a >= 40 * b.")
        return replace(amount, node=node, code=f"({factor.number} * {amount.code})")

    def _alike(self, operands: Sequence[_Operand]) -> list[str]:
        """The code of operands that have to be of one kind."""
        first = next((each for each in operands if each.kind is not None), None)
        if first is None:
            raise _at(operands[0].node, "this compares numbers alone")
        for each in operands:
            is_whole = each.kind is None and not each.has_point and first.kind is not Kind.FLAG
            if not (each.kind is first.kind or is_whole or (each.kind is None and first.kind is Kind.PRICE)):
                other = self._what(replace(each, kind=Kind.PRICE) if each.has_point else each)
                raise _at(each.node, f"{other}, but {self._what(first)}")
        scale = 100 if first.kind is Kind.PRICE else 1
        for each in operands:
            if (each.number * scale).denominator != 1:
                raise _at(each.node, f"{shown(self._text(each.node))} is finer than a cent")
        return [f"({each.number * scale})" if each.kind is None else each.code for each in operands]

    def _comparison(self, node: ast.Compare) -> str:
        """One in which a price is missing is false, whatever its operator."""
        match node.left, node.ops, node.comparators:
            case ast.Name(id=name), [ast.Is() | ast.IsNot() as operator], [ast.Constant(value=None)]:
                if not self._vocabulary.words[name].may_be_missing:
                    raise _at(node, f"{name} always has a value")
                return f"{name} is {'not ' * isinstance(operator, ast.IsNot)}None"
            case ast.Constant(value=str(cited)), [ast.In() | ast.NotIn() as operator], [ast.Name(id=name)] if (
                self._vocabulary.words[name].kind is Kind.PARAGRAPHS
            ):
                if cited not in self._vocabulary.paragraphs:
                    choices = ", ".join(f'"{each}"' for each in self._vocabulary.paragraphs)
                    hint = f' Did you mean "{near}"?' if (near := nearest(cited, self._vocabulary.paragraphs)) else ""
                    raise _at(node, f"unknown paragraph {shown(cited)}. Choose from: {choices}.{hint}")
                return f"{cited!r} {'not ' * isinstance(operator, ast.NotIn)}in {name}"
        if not all(type(each) in _COMPARISONS for each in node.ops):
            raise _at(node, '`is` has only the form `PRICE is None`, and `in` only `"PARAGRAPH" in paragraphs`')
        read = self._operand if all(isinstance(each, ast.Eq | ast.NotEq) for each in node.ops) else self._amount
        operands = [read(each) for each in (node.left, *node.comparators)]
        first, *rest = self._alike(operands)
        chain = first + "".join(f" {_COMPARISONS[type(op)]} {code}" for op, code in zip(node.ops, rest, strict=True))
        needed = dict.fromkeys(name for each in operands for name in each.needs)
        return " and ".join([*(f"{name} is not None" for name in needed), chain])
