"""From a condition's syntax tree to Python, written afresh out of the vocabulary's own words, fields and texts."""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ruleproof.ask.syntax import at, generator_in
from ruleproof.base.errors import nearest, shown, unknown, within
from ruleproof.files.values import MOST_DIGITS
from ruleproof.invariants.vocabulary.words import Field, Kind, Vocabulary

_COMPARISONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_NOUNS = {
    Kind.FLAG: "a yes or no",
    Kind.PRICE: "a price",
    Kind.SIZE: "a size",
    Kind.COUNT: "a count of orders",
    Kind.TEXT: "a text",
    None: "a number",
}


@dataclass(frozen=True)
class _Operand:
    node: ast.expr
    kind: Kind | None  # None for a number, which takes the kind of whatever it meets
    code: str = ""
    needs: tuple[str, ...] = ()  # the prices in it that may be missing
    number: Fraction = Fraction(0)
    has_point: bool = False
    field: Field | None = None


class Writer:
    """Checks a tree's kinds, and writes it as Python in which prices are cents."""

    def __init__(self, line: str, vocabulary: Vocabulary, words: Sequence[str]) -> None:
        self._line, self._vocabulary = line, vocabulary
        self._citable = vocabulary.citable(words)
        self._bound: dict[str, str] = {}  # the name in the code for each that a `for` gives
        self.fields: dict[str, Field] = {}  # those that have been used

    def test(self, node: ast.expr) -> str:
        operand = self._operand(node)
        if operand.kind is not Kind.FLAG:
            raise at(node, f"{self._what(operand)}, where a yes or no is needed. Compare it with something.")
        return operand.code

    def _text(self, node: ast.expr) -> str:
        return self._line[node.col_offset : node.end_col_offset]

    def _what(self, operand: _Operand) -> str:
        return f"{shown(self._text(operand.node))} is {_NOUNS[operand.kind]}"

    def _operand(self, node: ast.expr) -> _Operand:
        match node:
            case ast.Name():
                return self._word(node)
            case ast.Attribute(value=ast.Name(id=name)):
                return self._field(node, name)
            case ast.Call(func=ast.Name(id=name)):
                return self._over_orders(node, name)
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
                raise at(node, "there is no division. Multiply the other side, as in 2 * a >= b.")
        raise at(node, f"the operator in {shown(self._text(node))} is not allowed. Use and, or, not, +, - or *.")

    def _word(self, node: ast.Name) -> _Operand:
        if node.id in self._bound:
            raise at(node, f"{node.id} is an order. Name one of its fields, as in {node.id}.size.")
        if (word := self._vocabulary.words.get(node.id)) is None:
            raise at(node, f"{node.id} means an order only inside the parentheses that hold its `for`")
        if word.kind is Kind.ORDERS:
            raise at(node, f"{word.name} is a list. Write any(o.size > 100 for o in orders), or all or sum.")
        if word.kind is Kind.PARAGRAPHS:
            raise at(node, f'{word.name} is a list. Write "{self._vocabulary.paragraphs[0]}" in {word.name}.')
        return _Operand(node, word.kind, word.name, (word.name,) * word.may_be_missing)

    def _field(self, node: ast.Attribute, name: str) -> _Operand:
        if name not in self._bound:
            raise at(node, f"{name} is used before its `for`")
        if lacking := self._vocabulary.lacks.get(node.attr):
            raise at(node, lacking)
        if node.attr not in self._vocabulary.fields:
            with within(f"column {node.col_offset + 1}"):
                raise unknown("field", node.attr, self._vocabulary.fields)
        field = self.fields[node.attr] = self._vocabulary.fields[node.attr]
        code = f"{self._bound[name]}.{field.attribute}"
        return _Operand(node, field.kind, code, (code,) * field.may_be_missing, field=field)

    def _over_orders(self, node: ast.Call, function: str) -> _Operand:
        inner, outer, loops = generator_in(node), self._bound, ""
        share = self._share(inner) if function == "sum" else ""
        for each in inner.generators:
            name = ast.unparse(each.target)
            if name in self._vocabulary.words or name in self._bound:
                raise at(each.target, f"{name} has a meaning already. Give the order another name.")
            self._bound = self._bound | {name: (code := f"o{len(self._bound)}")}
            tests = [*(f"{code}.{only}" for only in self._vocabulary.only if not share), *map(self.test, each.ifs)]
            loops += f" for {code} in orders" + "".join(f" if {test}" for test in tests)
        kind, element = self._summand(inner.elt) if function == "sum" else (Kind.FLAG, self.test(inner.elt))
        self._bound = outer
        return _Operand(node, kind, f"{function}({f'{code}.{share}' if share else element}{loops})")

    def _share(self, inner: ast.GeneratorExp | ast.ListComp) -> str:
        """The attribute, if any, whose sum over all entries is this sum over orders. That is far easier to prove of."""
        (loop, *more), fields = inner.generators, self._vocabulary.fields
        tested = [fields.get(e.attr) for test in loop.ifs for e in ast.walk(test) if isinstance(e, ast.Attribute)]
        match inner.elt:
            case ast.Attribute(value=ast.Name(id=name), attr=summed) if name == ast.unparse(loop.target) and not more:
                if summed in fields and all(each and each.per_entry == each.attribute for each in tested):
                    return fields[summed].per_entry
        return ""

    def _summand(self, node: ast.expr) -> tuple[Kind, str]:
        operand = self._operand(node)
        if operand.kind is Kind.FLAG:
            return Kind.COUNT, f"(1 if {operand.code} else 0)"
        if operand.kind is None and not operand.has_point:
            return Kind.COUNT, f"({operand.number})"
        if operand.kind not in (Kind.SIZE, Kind.COUNT):
            raise at(node, f"{self._what(operand)}, and only sizes and counts can be summed")
        return operand.kind, operand.code

    def _constant(self, node: ast.Constant) -> _Operand:
        text = self._text(node)
        if isinstance(node.value, bool):
            return _Operand(node, Kind.FLAG, str(node.value))
        if node.value is None:
            raise at(node, "None goes only after `is` or `is not`")
        if not re.fullmatch(r"\d+\.?\d*|\.\d+", text):
            raise at(node, f"expected a word or a plain number such as 500 or 1.05, but found {shown(text)}")
        if any(len(digits) > MOST_DIGITS for digits in text.split(".")):
            raise at(node, f"a number has at most {MOST_DIGITS} digits on each side of the point")
        return _Operand(node, None, number=Fraction(text), has_point="." in text)

    def _amount(self, node: ast.expr) -> _Operand:
        operand = self._operand(node)
        if operand.kind in (Kind.FLAG, Kind.TEXT):
            raise at(node, f"{self._what(operand)}, where an amount is needed")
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
            raise at(factor.node, "a word can be multiplied only by a whole number. For 40%, write 100 * a >= 40 * b.")
        return replace(amount, node=node, code=f"({factor.number} * {amount.code})")

    def _alike(self, operands: Sequence[_Operand]) -> list[str]:
        """The code of operands that have to be of one kind."""
        first = next((each for each in operands if each.kind is not None), None)
        if first is None:
            raise at(operands[0].node, "this compares numbers alone")
        for each in operands:
            is_whole = each.kind is None and not each.has_point and first.kind not in (Kind.FLAG, Kind.TEXT)
            if not (each.kind is first.kind or is_whole or (each.kind is None and first.kind is Kind.PRICE)):
                other = self._what(replace(each, kind=Kind.PRICE) if each.has_point else each)
                raise at(each.node, f"{other}, but {self._what(first)}")
        scale = 100 if first.kind is Kind.PRICE else 1
        for each in operands:
            if (each.number * scale).denominator != 1:
                raise at(each.node, f"{shown(self._text(each.node))} is finer than a cent")
        return [f"({each.number * scale})" if each.kind is None else each.code for each in operands]

    def _is_among(self, node: ast.expr, texts: Sequence[ast.expr], is_wanted: bool) -> str:
        """A text that the field can never hold is refused, or a slip of the pen would be proved impossible."""
        operand = self._operand(node)
        if operand.field is None or operand.kind is not Kind.TEXT:
            raise at(node, f"{self._what(operand)}, and cannot be compared with a text")
        chosen = []
        for each in texts:
            if not (isinstance(each, ast.Constant) and isinstance(each.value, str)):
                raise at(each, f'expected a text in quotes, such as "{operand.field.choices[0]}"')
            if each.value not in operand.field.choices:
                with within(f"column {each.col_offset + 1}"):
                    raise unknown(operand.field.name, each.value, operand.field.choices)
            chosen.append(f"{operand.code} == {each.value!r}")
        return f"{'not ' * (not is_wanted)}({' or '.join(chosen) or False})"

    def _comparison(self, node: ast.Compare) -> str:
        """One in which a price is missing is false, whatever its operator."""
        match node.left, node.ops, node.comparators:
            case ast.Name() | ast.Attribute(), [ast.Is() | ast.IsNot() as operator], [ast.Constant(value=None)]:
                if not (price := self._operand(node.left)).needs:
                    raise at(node, f"{self._text(node.left)} always has a value")
                return f"{price.code} is {'not ' * isinstance(operator, ast.IsNot)}None"
            case ast.Attribute(), [ast.In() | ast.NotIn() as operator], [
                ast.Tuple() | ast.List() | ast.Set() as listed
            ]:
                return self._is_among(node.left, listed.elts, isinstance(operator, ast.In))
            case (one, [ast.Eq() | ast.NotEq() as operator], [ast.Constant(value=str()) as text]) | (
                ast.Constant(value=str()) as text,
                [ast.Eq() | ast.NotEq() as operator],
                [one],
            ):
                return self._is_among(one, [text], isinstance(operator, ast.Eq))
            case ast.Constant(value=str(cited)), [ast.In() | ast.NotIn() as operator], [ast.Name(id=name)] if (
                name in self._vocabulary.words and self._vocabulary.words[name].kind is Kind.PARAGRAPHS
            ):
                if cited not in self._vocabulary.paragraphs:
                    choices = ", ".join(f'"{each}"' for each in self._vocabulary.paragraphs)
                    hint = f' Did you mean "{near}"?' if (near := nearest(cited, self._vocabulary.paragraphs)) else ""
                    raise at(node, f"unknown paragraph {shown(cited)}. Choose from: {choices}.{hint}")
                if cited not in self._citable and (aside := self._vocabulary.aside):
                    raise at(node, f"{shown(cited)} is cited only if {aside.word} is true. Use that word too.")
                return f"{cited!r} {'not ' * isinstance(operator, ast.NotIn)}in {name}"
        if not all(type(each) in _COMPARISONS for each in node.ops):
            forms = '`PRICE is None`, `"PARAGRAPH" in paragraphs` and `o.capacity in ("firm", "customer")`'
            raise at(node, f"`is` and `in` have only the forms {forms}")
        read = self._operand if all(isinstance(each, ast.Eq | ast.NotEq) for each in node.ops) else self._amount
        operands = [read(each) for each in (node.left, *node.comparators)]
        if len({each.field.choices for each in operands if each.field and each.kind is Kind.TEXT}) > 1:
            raise at(node, "these fields have no text in common")
        first, *rest = self._alike(operands)
        chain = first + "".join(f" {_COMPARISONS[type(op)]} {code}" for op, code in zip(node.ops, rest, strict=True))
        needed = dict.fromkeys(name for each in operands for name in each.needs)
        return " and ".join([*(f"{name} is not None" for name in needed), chain])
