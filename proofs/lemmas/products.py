"""What is true of products and quotients, said in linear terms about those that a question has."""

from collections import defaultdict
from collections.abc import Iterator

from ruleproof.proofs.logic.terms import (
    ONE,
    ZERO,
    Term,
    add,
    and_,
    eq,
    implies,
    le,
    linear,
    lt,
    subtract,
    times,
)

_MOST_MULTIPLES = 14


class Products:
    """Each product is compared with the others that have a factor in common with it."""

    def __init__(self) -> None:
        self._multiples: dict[Term, dict[tuple[Term, Term], None]] = defaultdict(dict)

    def about_product(self, product: Term, spreads: bool) -> Iterator[Term]:
        for factor, other in (product.args, product.args[::-1]):
            if factor.op == "add" and (spreads or (len(factor.args) == 1 and factor.data[0] == 0)):
                parts = [(w, times(each, other)) for w, each in zip(factor.data[1], factor.args, strict=True)]
                yield eq(product, linear(0, [(factor.data[0], other), *parts]))
            yield from self._compared(factor, other, product)

    def about_quotient(self, quotient: Term) -> Iterator[Term]:
        top, bottom = quotient.args
        if bottom.op != "number" or bottom.data < 0:
            rest = subtract(top, times(bottom, quotient))
            yield implies(lt(ZERO, bottom), and_(le(ZERO, rest), lt(rest, bottom)))
            yield implies(lt(bottom, ZERO), and_(le(rest, ZERO), lt(bottom, rest)))
        # The quotient is near one factor when the other is near the divisor.
        for weight, product in zip(top.data[1], top.args, strict=True) if top.op == "add" else [(1, top)]:
            for factor in product.args if product.op == "times" else ():
                for each in dict.fromkeys([factor, linear(0, [(weight, factor)])]):
                    yield from self._compared(each, bottom, times(bottom, each))
                    yield from self._compared(bottom, each, times(bottom, each))

    def _compared(self, factor: Term, other: Term, product: Term) -> Iterator[Term]:
        known = self._multiples[factor]
        if factor.op == "number" or (other, product) in known:
            return
        for multiple, value in [(ZERO, ZERO), (ONE, factor), *list(known)[:_MOST_MULTIPLES]]:
            yield implies(eq(other, multiple), eq(product, value))
            for (low, lesser), (high, greater) in (
                ((other, product), (multiple, value)),
                ((multiple, value), (other, product)),
            ):
                step = add(lesser, factor)
                yield implies(and_(lt(low, high), le(ZERO, factor)), le(step, greater))
                yield implies(and_(lt(low, high), le(factor, ZERO)), le(greater, step))
                yield implies(eq(add(low, ONE), high), eq(step, greater))
        known[other, product] = None
