"""What is true of any total, by the shape of what it adds up. Every fact here holds whatever the inputs are."""

from collections.abc import Iterator
from functools import cache

from ruleproof.proofs.logic import arrays
from ruleproof.proofs.logic.binders import every, kind_of, some, total
from ruleproof.proofs.logic.terms import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Substitution,
    Term,
    add,
    and_,
    as_int,
    eq,
    implies,
    ite,
    le,
    linear,
    lt,
    not_,
    or_,
    subterms,
    subtract,
    times,
    variable,
    within,
)

HERE = variable("here")  # the position, in the body of a term that has no other variable


@cache
def body_at(term: Term, position: Term = HERE) -> tuple[Term, ...]:
    """The body of a binder other than a loop's variable."""
    return tuple(term.data.at(position, term.args[1:]))


def moving(*terms: Term) -> list[Term]:
    return [each for each in subterms(terms) if HERE in each.free]


def moved(term: Term, position: Term) -> Term:
    return Substitution({HERE: position})(term)


def _sum(stop: Term, amount: Term) -> Term:
    return total(HERE, stop, arrays.InRange(HERE, stop)(amount))


@cache
def simplified(whole: Term) -> Term | None:
    """The total in terms of simpler ones, if it can be."""
    stop, (amount,) = whole.args[0], body_at(whole)
    found = _in_parts(whole, stop, amount)
    return found and implies(le(ZERO, stop), found)


def _in_parts(whole: Term, stop: Term, amount: Term) -> Term | None:
    rebuilt = _sum(stop, amount)  # Its parameters may have made it simpler.
    if kind_of(rebuilt) != "total" or (rebuilt is not whole and _sum(stop, body_at(rebuilt)[0]) is rebuilt):
        return eq(whole, rebuilt)
    if amount.op == "times" and any(HERE not in each.free for each in amount.args):
        factor, rest = amount.args if HERE in amount.args[1].free else amount.args[::-1]
        return eq(whole, times(factor, _sum(stop, rest)))
    parts = moving(amount)
    for part in parts:
        if part.data is arrays.RANK and part.args[1] is HERE and not part.args[0].free:
            return permuted(whole, part.args[0])
    backwards = subtract(stop, add(HERE, ONE))
    if any(kind_of(part) == "state" and subtract(part.args[0], backwards) is ZERO for part in parts):
        return eq(whole, _sum(stop, moved(amount, backwards)))
    for part in parts:
        gap = subtract(part.args[1], part.args[0]) if part.op == "le" else ZERO
        for sign, cut in ((TRUE, add(gap, HERE, ONE)), (FALSE, subtract(HERE, gap))):
            if HERE in gap.free and HERE not in cut.free:
                return _cut(whole, amount, part, sign is TRUE, cut)
    for part in parts:
        is_numbers = part.op == "eq" and not part.args[0].is_bool
        if is_numbers and (point := arrays.solution(subtract(*part.args), HERE, ZERO)) is not None:
            rest = Substitution({part: FALSE})(amount)
            there = ite(within(point, stop), moved(subtract(amount, rest), point), ZERO)
            return eq(whole, add(_sum(stop, rest), there))
    cases = [(guard, each) for guard, each in _cases(TRUE, amount) if each is not ZERO and guard is not FALSE]
    if len(cases) > 1 and _has_state(amount):  # Each case is then about one loop.
        return eq(whole, add(*[_sum(stop, ite(guard, each, ZERO)) for guard, each in cases]))
    return None


def _has_state(term: Term) -> bool:
    return any(kind_of(each) == "state" for each in moving(term))


def _cases(guard: Term, amount: Term) -> list[tuple[Term, Term]]:
    if amount.op != "ite" or _has_state(amount.args[0]) or not _has_state(amount):
        return [(guard, amount)]
    test, then, otherwise = amount.args
    return [*_cases(and_(guard, test), then), *_cases(and_(guard, not_(test)), otherwise)]


def _cut(whole: Term, amount: Term, test: Term, holds_before: bool, cut: Term) -> Term:
    """A test of the position has one answer before the cut, and the other from there on."""
    stop = whole.args[0]
    early, late = (Substitution({test: each})(amount) for each in ((TRUE, FALSE) if holds_before else (FALSE, TRUE)))
    if cut is ZERO or cut is stop:
        return eq(whole, _sum(stop, late if cut is ZERO else early))
    both = add(_sum(cut, early), subtract(_sum(stop, late), _sum(cut, late)))
    if _is_at_most(cut, stop):
        return eq(whole, both)
    return eq(whole, ite(le(ZERO, cut), ite(le(cut, stop), both, _sum(stop, early)), _sum(stop, late)))


def _is_at_most(cut: Term, stop: Term) -> bool:
    """Whether it is the number of rounds that a loop up to the stop completes."""
    last = cut.args[1] if cut.op == "ite" else ZERO
    return kind_of(last) == "best" and last.args[0] is stop and cut is ite(le(ZERO, last), last, stop)


def permuted(whole: Term, sorting: Term) -> Term:
    """Sorting does not change a total."""
    twin = _sum(whole.args[0], moved(body_at(whole)[0], arrays.order(sorting, HERE)))
    return implies(and_(le(ZERO, whole.args[0]), eq(whole.args[0], sorting.args[0])), eq(whole, twin))


def can_be_permuted(whole: Term, sorting: Term) -> bool:
    return simplified(whole) is None and arrays.order(sorting, HERE) not in moving(*body_at(whole))


@cache
def facts(whole: Term) -> tuple[Term, ...]:
    """About a total that cannot be simplified."""
    stop, (amount,) = whole.args[0], body_at(whole)
    found = [*_shifted(whole, stop, amount), *_shares(whole, stop, amount)]
    if is_count(whole):
        found += [within(whole, add(stop, ONE)), implies(le(stop, whole), every(HERE, stop, eq(amount, ONE)))]
    return tuple(implies(le(ZERO, stop), each) for each in found)


def signs(whole: Term) -> Term:
    """A total has the sign of something in it, and if nothing in it is negative, it is no less than any one."""
    stop, (amount,) = whole.args[0], body_at(whole)
    gains, loses = some(HERE, stop, lt(ZERO, amount)), some(HERE, stop, lt(amount, ZERO))
    covers = every(HERE, stop, le(amount, whole))
    return and_(implies(lt(ZERO, whole), gains), or_(loses, and_(le(ZERO, whole), covers)))


def compared(one: Term, other: Term) -> Term:
    """Of two totals with one stop, the greater is so at some position."""
    stop, gap = one.args[0], subtract(body_at(one)[0], body_at(other)[0])
    above, below = some(HERE, stop, lt(ZERO, gap)), some(HERE, stop, lt(gap, ZERO))
    return and_(implies(lt(other, one), above), implies(lt(one, other), below))


def is_of_an_array(whole: Term) -> bool:
    return body_at(whole)[0].data in arrays.READS


def is_count(whole: Term) -> bool:
    amount = whole.data.body[0]
    return amount.op == "ite" and {*amount.args[1:]} == {ZERO, ONE}


def _positions(amount: Term) -> set[Term]:
    reads = [each for each in moving(amount) if each.op == "apply" and not kind_of(each)]
    return {each.args[-1] for each in reads if each.args[-1] is HERE or HERE in each.args[-1].args}


def _shifted(whole: Term, stop: Term, amount: Term) -> Iterator[Term]:
    """A total over part of a list, or from its end, is the difference of two totals from its start."""
    positions = [each for each in _positions(amount) if each is HERE or each.op == "add"]
    if len(positions) != 1 or positions[0] is HERE or (back := arrays.solution(positions[0], HERE, HERE)) is None:
        return
    plain, start = moved(amount, back), moved(positions[0], ZERO)
    if HERE in subtract(positions[0], HERE).free:
        end = add(start, ONE)
        yield implies(le(stop, end), eq(whole, subtract(_sum(end, plain), _sum(subtract(end, stop), plain))))
    elif start.op == "number" and start.data < 0:
        before = _sum(subtract(ZERO, start), amount)
        yield implies(le(ZERO, add(stop, start)), eq(whole, add(before, _sum(add(stop, start), plain))))
    else:
        yield implies(le(ZERO, start), eq(whole, subtract(_sum(add(stop, start), plain), _sum(start, plain))))


def share_of(quotient: Term) -> tuple[Term, Term, Term] | None:
    """The quantity, the size and the extra in `(quantity * size + extra) // whole`, where only the size moves."""
    if quotient.op != "over" or HERE in quotient.args[1].free:
        return None
    top = quotient.args[0]
    parts = zip(top.data[1], top.args, strict=True) if top.op == "add" else [(1, top)]
    products = [(weight, each) for weight, each in parts if HERE in each.free]
    if len(products) != 1 or products[0][1].op != "times":
        return None
    weight, product = products[0]
    quantity, size = product.args if HERE in product.args[1].free else product.args[::-1]
    extra = linear(0, [(1, top), (-weight, product)])
    return None if HERE in quantity.free else (linear(0, [(weight, quantity)]), size, extra)


def _shares(whole: Term, stop: Term, amount: Term) -> Iterator[Term]:
    """Rounded shares add up to the quantity, give or take less than one each."""
    guard, quotient = TRUE, amount
    if amount.op == "ite" and ZERO in amount.args[1:]:
        guard = amount.args[0] if amount.args[2] is ZERO else eq(amount.args[0], FALSE)
        quotient = amount.args[1] if amount.args[2] is ZERO else amount.args[2]
    if (share := share_of(quotient)) is None:
        return
    (quantity, size, extra), divisor = share, quotient.args[1]
    sizes, count = _sum(stop, ite(guard, size, ZERO)), _sum(stop, as_int(guard))
    yield implies(and_(within(extra, divisor), eq(quantity, divisor)), eq(whole, sizes))
    yield from rounding(whole, quantity, sizes, divisor, extra, count)


def rounding(shares: Term, quantity: Term, sizes: Term, divisor: Term, extra: Term, count: Term) -> Iterator[Term]:
    """Each follows from the sum of the bounds on the `count` quotients, which is all that is known of `shares`."""
    usual = and_(lt(ZERO, divisor), within(extra, divisor))
    gains, loses = le(ZERO, quantity), le(quantity, ZERO)
    no_more = or_(and_(gains, le(sizes, divisor)), and_(loses, le(divisor, sizes)))
    no_less = or_(and_(gains, le(divisor, sizes)), and_(loses, le(sizes, divisor)))
    yield implies(and_(usual, no_more), le(shares, add(quantity, ite(eq(extra, ZERO), ZERO, count))))
    yield implies(and_(usual, no_less, lt(ZERO, count)), lt(quantity, add(shares, count)))
    yield implies(and_(usual, no_less, eq(add(extra, ONE), divisor)), le(quantity, shares))
