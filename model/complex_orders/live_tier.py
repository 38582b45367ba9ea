"""Rule 1080.07(e)(vi)(B) and (C) together: each member's share in the tier where a COLA-eligible order runs out."""

from ruleproof.model.complex_orders.live_prices import is_incoming
from ruleproof.model.complex_orders.live_shares import (
    by_time,
    can_take,
    divided,
    is_division,
    is_in_time_order,
    is_near,
    sweeps_lead,
)
from ruleproof.model.complex_orders.live_specialist import (
    BY_SIZE,
    ENHANCED,
    FORTY_PERCENT,
    Share,
    can_give,
    claims_by_size,
    entitlement,
    is_specialist_sweep,
    rivals,
    sizes_in,
    specialist_first,
    specialists,
)
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.contracts import ensure, require
from ruleproof.model.hints import lemma, loop_invariant
from ruleproof.model.orders import Capacity, Order, is_market_maker
from ruleproof.model.prorata import rounded_down


def paragraph_of(offer: Order) -> str:
    """(B): public customers, then market makers, then everyone else."""
    if offer.capacity is Capacity.CUSTOMER:
        return "1080.07(e)(vi)(B)(1)"
    return BY_SIZE if is_market_maker(offer.capacity) else "1080.07(e)(vi)(B)(3)"


def proportions(book: list[Order], quantity: int, sizes: list[int]) -> list[int]:
    """For contracts: the exact share of each of the specialist's sweeps, rounded down."""
    total = max(sum(sizes), 1)
    return specialists(book, [rounded_down(quantity, size, total) for size in sizes])


def goes_by_size(rules: Rules, auctioned: Order, order: Order) -> bool:
    return not rules.sweeps_first and not (rules.incoming_in_time_order and is_incoming(order, auctioned))


def is_fair(
    rules: Rules, auctioned: Order, book: list[Order], sizes: list[int], at_cpbbo: bool, shares: list[int]
) -> bool:
    """For contracts: the specialist has the greater of its due and its proportion, and all else goes by size."""
    quantity, got = sum(shares), sum(specialists(book, shares))
    due, others = entitlement(rules, book, quantity, sizes).size, sum(sizes) - sum(specialists(book, sizes))
    has_proportion = claims_by_size(rules, at_cpbbo)
    return (
        (got == due or (has_proportion and got > due))
        and (rules.sweeps_first or not has_proportion or got >= sum(proportions(book, quantity, sizes)))
        and all(
            is_near(shares[i], quantity, sizes[i], sum(sizes))
            if got > due
            else is_specialist_sweep(order) or is_near(shares[i], quantity - due, sizes[i], others)
            for i, order in enumerate(book)
            if goes_by_size(rules, auctioned, order)
        )
    )


def leaves_no_room(rules: Rules, book: list[Order], sizes: list[int]) -> bool:
    """For contracts: whether the 40% clause gives all that the enhanced participation could."""
    return rules.specialist_forty_percent and sum(rivals(book, sizes)) != 1


@require(lambda book, quantity, sizes: len(sizes) == len(book) and can_take(quantity, sizes), "the tier can take it")
@ensure(lambda sizes, result: len(result) == len(sizes), "one share for each entry")
@ensure(
    lambda quantity, sizes, result: is_division(quantity, sizes, sizes_in(result)),
    "the shares add up, each within its size",
)
@ensure(
    lambda rules, book, sizes, result: all(
        share.rule == paragraph_of(order)
        or (is_specialist_sweep(order) and share.rule == FORTY_PERCENT and rules.specialist_forty_percent)
        or (is_specialist_sweep(order) and share.rule == ENHANCED and not leaves_no_room(rules, book, sizes))
        for order, share in zip(book, result, strict=True)
    ),
    "only the specialist's sweeps cite an entitlement, and only one that can operate",
)
@ensure(
    lambda rules, book, sizes, result: not rules.sweeps_first or sweeps_lead(book, sizes, sizes_in(result)),
    "sweeps that go first are filled before an order trades",
)
@ensure(
    lambda rules, auctioned, book, sizes, result: (
        not rules.incoming_in_time_order or is_in_time_order(auctioned, book, sizes, sizes_in(result))
    ),
    "incoming orders that rank by time do so",
)
@ensure(
    lambda rules, auctioned, book, sizes, at_cpbbo, result: is_fair(
        rules, auctioned, book, sizes, at_cpbbo, sizes_in(result)
    ),
    "the specialist gets its due, and the rest goes by size",
)
@loop_invariant(
    "the specialist offers a part of the whole",
    "book",
    lambda k, book, sizes: 0 <= sum(specialists(book, sizes)[:k]) <= sum(sizes[:k]),
)
@lemma(
    "it can take its due, and the others the rest",
    lambda book, quantity, sizes, due: can_give(book, quantity, sizes, due.size),
)
@loop_invariant(
    "time order leaves its sweeps alone",
    "book",
    lambda k, book, first, result: sum(specialists(book, sizes_in(result))[:k]) == sum(specialists(book, first)[:k]),
)
@lemma("the total stays", lambda quantity, result: sum(sizes_in(result)) == quantity)
@lemma(
    "it has more than its due just when the tier shares as one",
    lambda book, due, as_one, plain, result: (
        sum(specialists(book, sizes_in(result))) == (sum(specialists(book, plain)) if as_one else due.size)
    ),
)
@loop_invariant(
    "by size alone it gets its proportion",
    "book",
    lambda k, rules, book, sizes, plain, result: (
        rules.sweeps_first
        or sum(specialists(book, plain)[:k]) >= sum(proportions(book, sum(sizes_in(result)), sizes)[:k])
    ),
)
def tier_shares(
    rules: Rules, auctioned: Order, book: list[Order], quantity: int, sizes: list[int], at_cpbbo: bool
) -> list[Share]:
    """(C): the tier shares as one if the specialist's proportion, (1), is more than its entitlement."""
    due = entitlement(rules, book, quantity, sizes)
    plain = divided(rules, book, quantity, sizes)
    as_one = claims_by_size(rules, at_cpbbo) and sum(specialists(book, plain)) > due.size
    first = plain if as_one else specialist_first(rules, book, quantity, sizes, due.size)
    shares = by_time(auctioned, book, sizes, first) if rules.incoming_in_time_order else first
    return [
        Share(share, due.rule if is_specialist_sweep(order) and share > 0 and not as_one else paragraph_of(order))
        for order, share in zip(book, shares, strict=True)
    ]
