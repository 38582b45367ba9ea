"""Rule 1080.07(e)(vi)(B) and (C): how much of a COLA-eligible order each order and sweep gets."""

from ruleproof.model.allocation import (
    Interest,
    allocate,
    in_last_pool,
    is_queue,
    last_served,
    leaves_none_waiting,
    same_pool,
)
from ruleproof.model.complex_orders.live_prices import Fill, is_incoming
from ruleproof.model.complex_orders.live_specialist import (
    ENHANCED,
    FORTY_PERCENT,
    is_specialist_sweep,
    rivals,
    sizes_in,
    specialists,
)
from ruleproof.model.complex_orders.live_tier import is_fair, leaves_no_room, paragraph_of, proportions, tier_shares
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.contracts import ensure, require
from ruleproof.model.hints import lemma, loop_invariant
from ruleproof.model.orders import Order


def sizes_of(fills: list[Fill]) -> list[int]:
    return [fill.size for fill in fills]


def tier_sizes(queue: list[Interest], last: int) -> list[int]:
    """For contracts: what each member of the last tier served counts for, and 0 for all else."""
    return [place.size if in_last_pool(place, queue, last) else 0 for place in queue]


def within(sizes: list[int], fills: list[int]) -> list[int]:
    """For contracts, which share none of the steps that they check: the fills of a tier's members."""
    return [got if size > 0 else 0 for got, size in zip(fills, sizes, strict=True)]


def final_tier(queue: list[Interest], fills: list[Fill]) -> list[int]:
    """For contracts: the last tier, as the outcome shows it."""
    return tier_sizes(queue, last_served(sizes_of(fills)))


def ends_fairly(
    rules: Rules, auctioned: Order, book: list[Order], queue: list[Interest], cpbbo_cost: int, fills: list[int]
) -> bool:
    """For contracts: `is_fair`, of the last tier that the fills reach."""
    last = last_served(fills)
    sizes = tier_sizes(queue, last)
    return is_fair(rules, auctioned, book, sizes, last >= 0 and queue[last].cost == cpbbo_cost, within(sizes, fills))


def leads(rules: Rules, auctioned: Order, one: Order, other: Order, earlier: bool) -> bool:
    """For contracts: whether the rulebook has one filled before the other trades, though they are in one tier."""
    if rules.sweeps_first and one.sweep and not other.sweep:
        return not is_specialist_sweep(one)
    return rules.incoming_in_time_order and earlier and is_incoming(one, auctioned) and is_incoming(other, auctioned)


def agree(k: int, book: list[Order], ones: list[int], others: list[int]) -> bool:
    """For hints: two lists have the same totals so far."""
    return sum(ones[:k]) == sum(others[:k]) and sum(specialists(book, ones)[:k]) == sum(specialists(book, others)[:k])


@require(lambda auctioned: auctioned.size > 0, "there is an order to fill")
@require(lambda book, queue: len(queue) == len(book) and is_queue(queue), "the queue is the book in priority order")
@ensure(lambda book, result: len(result) == len(book), "one fill for each entry")
@ensure(lambda auctioned, result: 0 <= sum(sizes_of(result)) <= auctioned.size, "no more than the order")
@ensure(
    lambda queue, result: all(
        0 <= fill.size <= place.size and (not place.aon or fill.size in (0, place.size))
        for place, fill in zip(queue, result, strict=True)
    ),
    "no fill is above its size, and all-or-none is honoured",
)
@ensure(
    lambda auctioned, queue, result: leaves_none_waiting(auctioned.size, queue, sizes_of(result)),
    "all that can trade does",
)
@ensure(
    lambda queue, result: all(
        early.aon or early_fill.size == early.size or same_pool(early, late)
        for j, late in enumerate(queue)
        if result[j].size > 0
        for early, early_fill in zip(queue[:j], result[:j], strict=True)
    ),
    "nobody trades until those ahead are filled",
)
@ensure(
    lambda rules, auctioned, book, queue, result: all(
        result[i].size == queue[i].size
        for j, other in enumerate(book)
        if result[j].size > 0
        for i, one in enumerate(book)
        if leads(rules, auctioned, one, other, i < j) and same_pool(queue[i], queue[j])
    ),
    "nor until those that lead in the same tier are",
)
@ensure(
    lambda auctioned, queue, result: all(
        (result[i].size > 0) == (place.size <= auctioned.size - sum(sizes_of(result)[:i]))
        for i, place in enumerate(queue)
        if place.aon and place.size > 0
    ),
    "an all-or-none order trades just when it fits what those ahead leave",
)
@ensure(
    lambda book, result: all(
        fill.rule == paragraph_of(offer) or (is_specialist_sweep(offer) and fill.rule in (ENHANCED, FORTY_PERCENT))
        for offer, fill in zip(book, result, strict=True)
    ),
    "each fill cites its tier, or the specialist's entitlement",
)
@ensure(
    lambda rules, book, queue, result: (
        all(fill.rule != ENHANCED for fill in result) or not leaves_no_room(rules, book, final_tier(queue, result))
    ),
    "the enhanced participation is cited only where it can operate",
)
@ensure(
    lambda rules, auctioned, book, queue, cpbbo_cost, result: ends_fairly(
        rules, auctioned, book, queue, cpbbo_cost, sizes_of(result)
    ),
    "in the last tier the specialist gets its due, and the rest goes by size",
)
@loop_invariant(
    "the last tier can take what it is given", "book", lambda k, pooled, sizes: 0 <= sum(pooled[:k]) <= sum(sizes[:k])
)
@loop_invariant(
    "the shares stand in for what the last tier was given",
    "book",
    lambda k, plain, pooled, shares, result: (
        sum(sizes_of(result)[:k]) == sum(plain[:k]) - sum(pooled[:k]) + sum(shares[:k])
    ),
)
@loop_invariant(
    "a tier that is given all it offers is filled",
    "book",
    lambda k, sizes, shares: (
        sum(shares[:k]) <= sum(sizes[:k])
        and (sum(shares[:k]) < sum(sizes[:k]) or all(shares[i] == sizes[i] for i in range(k)))
    ),
)
@lemma(
    "so it is if the order is not used up",
    lambda auctioned, plain, sizes, pooled: sum(plain) == auctioned.size or sum(pooled) == sum(sizes),
)
@lemma(
    "nothing is shared ahead of an all-or-none order that stands before the last tier",
    lambda queue, last, pooled, shares: all(
        sum(pooled[:i]) == sum(shares[:i]) == 0
        for i, place in enumerate(queue)
        if place.aon and place.size > 0 and i <= last
    ),
)
@lemma(
    "all is shared ahead of one that stands behind it",
    lambda queue, last, pooled, shares: all(
        sum(pooled[:i]) == sum(pooled) and sum(shares[:i]) == sum(shares)
        for i, place in enumerate(queue)
        if place.aon and place.size > 0 and i > last
    ),
)
@loop_invariant(
    "the last tier was given something if it shares, and shares of nothing add up to nothing",
    "book",
    lambda k, queue, last, pooled, shares: (
        (not 0 <= last < k or not queue[last].pro_rata or sum(pooled[:k]) > 0)
        and (any(share > 0 for share in shares) or sum(shares[:k]) <= 0)
    ),
)
@lemma(
    "if the last tier shares, someone in it has a share",
    lambda queue, last, shares: last < 0 or not queue[last].pro_rata or any(share > 0 for share in shares),
)
@lemma(
    "and otherwise nothing changes",
    lambda queue, last, plain, result: (last >= 0 and queue[last].pro_rata) or sizes_of(result) == plain,
)
@lemma(
    "so the last tier is still the last",
    lambda queue, last, result: all(
        final >= 0 and in_last_pool(queue[final], queue, last) if last >= 0 and queue[last].pro_rata else final == last
        for final in [last_served(sizes_of(result))]
    ),
)
@lemma(
    "it has the same members",
    lambda queue, sizes, result: final_tier(queue, result) == sizes,
)
@loop_invariant(
    "and the same totals",
    "book",
    lambda k, book, queue, sizes, shares, result: all(
        agree(k, book, final, sizes)
        and agree(k, book, within(final, sizes_of(result)), shares)
        and sum(rivals(book, final)[:k]) == sum(rivals(book, sizes)[:k])
        for final in [final_tier(queue, result)]
    ),
)
@loop_invariant(
    "and the same proportions",
    "book",
    lambda k, book, queue, sizes, shares, result: all(
        sum(proportions(book, sum(within(final, sizes_of(result))), final)[:k])
        == sum(proportions(book, sum(shares), sizes)[:k])
        for final in [final_tier(queue, result)]
    ),
)
def allocated(rules: Rules, auctioned: Order, book: list[Order], queue: list[Interest], cpbbo_cost: int) -> list[Fill]:
    """By price and tier. Only the last tier served can be short, so only there do the shares need working out."""
    plain = allocate(auctioned.size, queue, rules.leftovers)
    last = last_served(plain)
    sizes = [place.size if in_last_pool(place, queue, last) else 0 for place in queue]
    pooled = [got if size > 0 else 0 for got, size in zip(plain, sizes, strict=True)]
    found = tier_shares(rules, auctioned, book, sum(pooled), sizes, last >= 0 and queue[last].cost == cpbbo_cost)
    shares = sizes_in(found)
    return [
        Fill(got - given + share, offer.price, clause.rule)
        for offer, got, given, share, clause in zip(book, plain, pooled, shares, found, strict=True)
    ]
