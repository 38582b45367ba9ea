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
    within,
)

_MOST_MULTIPLES = 8


def _minus(term: Term) -> Term:
    return subtract(ZERO, term)


def _factorings(top: Term) -> Iterator[tuple[Term, Term, Term]]:
    """Ways to write it as one factor times another, plus the rest."""
    for weight, product in zip(top.data[1], top.args, strict=True) if top.op == "add" else [(1, top)]:
        for one, other in (product.args, product.args[::-1]) if product.op == "times" else ():
            is_negated = other.op == "add" and other.data == (0, (-1,))
            signed = (linear(0, [(-weight, one)]), _minus(other)) if is_negated else (linear(0, [(weight, one)]), other)
            yield *signed, linear(0, [(1, top), (-weight, product)])


def about_quotient(quotient: Term) -> Iterator[Term]:
    top, bottom = quotient.args
    if bottom.op != "number" or bottom.data < 0:
        yield implies(and_(le(ZERO, top), lt(ZERO, bottom)), and_(le(ZERO, quotient), le(quotient, top)))
        yield implies(and_(le(top, ZERO), lt(ZERO, bottom)), and_(le(quotient, ZERO), le(top, quotient)))
        yield implies(lt(ZERO, bottom), eq(eq(quotient, ZERO), within(top, bottom)))
    for part, size, extra in _factorings(top):
        yield implies(and_(within(extra, bottom), le(ZERO, size)), _scaled(quotient, size, part, bottom, extra))


def _scaled(share: Term, size: Term, part: Term, whole: Term, extra: Term) -> Term:
    """`share` is `(size * part + extra) // whole`: the size scaled, and rounded down, up or between."""
    some, floors, ceils = lt(ZERO, size), eq(extra, ZERO), eq(add(extra, ONE), whole)
    return and_(
        implies(le(ZERO, part), le(ZERO, share)),
        implies(le(part, ZERO), le(share, ZERO)),
        implies(le(part, whole), le(share, size)),
        implies(le(whole, part), le(size, share)),
        implies(le(_minus(whole), part), le(_minus(size), share)),
        implies(le(part, _minus(whole)), le(share, _minus(size))),
        implies(and_(some, floors, lt(part, whole)), lt(share, size)),
        implies(and_(some, floors, lt(part, ZERO)), lt(share, ZERO)),
        implies(and_(some, ceils, lt(ZERO, part)), lt(ZERO, share)),
        implies(and_(le(part, whole), le(size, whole)), le(add(part, size), add(share, whole))),
    )


class Products:
    """Compares each product with the others that have a factor in common with it."""

    def __init__(self) -> None:
        self._multiples: dict[Term, dict[tuple[Term, Term], None]] = defaultdict(dict)

    def about(self, product: Term, compares: bool, spreads: bool) -> Iterator[Term]:
        for factor, other in (product.args, product.args[::-1]):
            if factor.op == "add" and (spreads or factor.data in ((0, (-1,)), (1, (1,)), (-1, (1,)))):
                parts = [(w, times(each, other)) for w, each in zip(factor.data[1], factor.args, strict=True)]
                yield eq(product, linear(0, [(factor.data[0], other), *parts]))
            if factor.op == "over" and factor.args[1] is other:
                yield from self.remainder(factor, product)
            known = self._multiples[factor]
            for multiple, value in [(ZERO, ZERO), (ONE, factor), *(list(known)[:_MOST_MULTIPLES] if compares else ())]:
                yield implies(eq(other, multiple), eq(product, value))
                yield _ordered(factor, other, product, multiple, value)
                yield _ordered(factor, multiple, value, other, product)
            known.update({(other, product): None} if compares else {})

    @staticmethod
    def remainder(quotient: Term, product: Term) -> Iterator[Term]:
        """`product` is the quotient times its divisor."""
        top, bottom = quotient.args
        rest = subtract(top, product)
        yield implies(lt(ZERO, bottom), within(rest, bottom))
        yield implies(lt(bottom, ZERO), within(_minus(rest), _minus(bottom)))


def _ordered(factor: Term, low: Term, lesser: Term, high: Term, greater: Term) -> Term:
    """Of the factor's products with `low` and with `high`."""
    step = add(lesser, factor)
    signs = and_(implies(le(ZERO, factor), le(step, greater)), implies(le(factor, ZERO), le(greater, step)))
    return and_(implies(lt(low, high), signs), implies(eq(add(low, ONE), high), eq(step, greater)))
