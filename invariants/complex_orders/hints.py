"""Stepping stones to the contracts of the cross and the live auction."""

from ruleproof.invariants.complex_orders.cross_hints import all_in_play_counts
from ruleproof.invariants.hints import all_shared_ahead, none_shared_ahead
from ruleproof.model.allocation import in_last_pool, last_served
from ruleproof.model.complex_orders.cross_fills import most_of
from ruleproof.model.complex_orders.cross_fills_promises import still_crossing
from ruleproof.model.complex_orders.live_allocation import allocated
from ruleproof.model.complex_orders.live_allocation_promises import final_tier, sizes_of, within
from ruleproof.model.complex_orders.live_shares import less, plus
from ruleproof.model.complex_orders.live_specialist import (
    can_give,
    is_specialist_sweep,
    rivals,
    sizes_in,
    specialist_first,
    specialists,
)
from ruleproof.model.complex_orders.live_tier import tier_shares
from ruleproof.model.complex_orders.live_tier_promises import proportions
from ruleproof.model.complex_orders.volume import depth, side_total, volume_at, volumes
from ruleproof.model.hints import attach, lemma, loop_invariant
from ruleproof.model.orders import Order, Side


def agree(k: int, book: list[Order], ones: list[int], others: list[int]) -> bool:
    """Two lists have the same totals so far."""
    return sum(ones[:k]) == sum(others[:k]) and sum(specialists(book, ones)[:k]) == sum(specialists(book, others)[:k])


attach(
    volumes,
    loop_invariant(
        "the volume is that of the last price",
        "book",
        lambda book, sizes, price, volume: volume == volume_at(book, sizes, price),
    ),
)


attach(
    most_of,
    loop_invariant(
        "no depth is negative",
        "book",
        lambda k, book, sizes, price: volume_at(book[:k], sizes[:k], price) >= 0,
    ),
    loop_invariant(
        "a bid and an offer left crossing would add to all that trades on their sides",
        "book",
        lambda k, cpbbo, book, sizes, result: all(
            depth(book[:k], sizes[:k], Side.BUY, price) >= side_total(book[:k], result[:k], Side.BUY) + int(i < k)
            and depth(book[:k], sizes[:k], Side.SELL, price) >= side_total(book[:k], result[:k], Side.SELL) + int(j < k)
            for i, j, price in still_crossing(cpbbo, book, sizes, result)
        ),
    ),
    loop_invariant("all that is in play counts", "book", all_in_play_counts),
)


attach(
    allocated,
    loop_invariant(
        "the last tier can take what it is given",
        "book",
        lambda k, pooled, sizes: 0 <= sum(pooled[:k]) <= sum(sizes[:k]),
    ),
    loop_invariant(
        "the shares stand in for what the last tier was given",
        "book",
        lambda k, plain, pooled, shares, result: (
            sum(sizes_of(result)[:k]) == sum(plain[:k]) - sum(pooled[:k]) + sum(shares[:k])
        ),
    ),
    loop_invariant(
        "a tier that is given all it offers is filled",
        "book",
        lambda k, sizes, shares: (
            sum(shares[:k]) <= sum(sizes[:k])
            and (sum(shares[:k]) < sum(sizes[:k]) or all(shares[i] == sizes[i] for i in range(k)))
        ),
    ),
    lemma(
        "so it is if the order is not used up",
        lambda auctioned, plain, sizes, pooled: sum(plain) == auctioned.size or sum(pooled) == sum(sizes),
    ),
    lemma(
        "nothing is shared ahead of an all-or-none order that stands before the last tier",
        none_shared_ahead,
    ),
    lemma("all is shared ahead of one that stands behind it", all_shared_ahead),
    loop_invariant(
        "the last tier was given something if it shares, and shares of nothing add up to nothing",
        "book",
        lambda k, queue, last, pooled, shares: (
            (not 0 <= last < k or not queue[last].pro_rata or sum(pooled[:k]) > 0)
            and (any(share > 0 for share in shares) or sum(shares[:k]) <= 0)
        ),
    ),
    lemma(
        "if the last tier shares, someone in it has a share",
        lambda queue, last, shares: last < 0 or not queue[last].pro_rata or any(share > 0 for share in shares),
    ),
    lemma(
        "and otherwise nothing changes",
        lambda queue, last, plain, result: (last >= 0 and queue[last].pro_rata) or sizes_of(result) == plain,
    ),
    lemma(
        "so the last tier is still the last",
        lambda queue, last, result: all(
            final >= 0 and in_last_pool(queue[final], queue, last)
            if last >= 0 and queue[last].pro_rata
            else final == last
            for final in [last_served(sizes_of(result))]
        ),
    ),
    lemma(
        "it has the same members",
        lambda queue, sizes, result: final_tier(queue, result) == sizes,
    ),
    loop_invariant(
        "and the same totals",
        "book",
        lambda k, book, queue, sizes, shares, result: all(
            agree(k, book, final, sizes)
            and agree(k, book, within(final, sizes_of(result)), shares)
            and sum(rivals(book, final)[:k]) == sum(rivals(book, sizes)[:k])
            for final in [final_tier(queue, result)]
        ),
    ),
    loop_invariant(
        "and the same proportions",
        "book",
        lambda k, book, queue, sizes, shares, result: all(
            sum(proportions(book, sum(within(final, sizes_of(result))), final)[:k])
            == sum(proportions(book, sum(shares), sizes)[:k])
            for final in [final_tier(queue, result)]
        ),
    ),
)


attach(
    less,
    loop_invariant("so far", "whole", lambda k, whole, part, result: sum(result[:k]) == sum(whole[:k]) - sum(part[:k])),
)


attach(
    plus,
    loop_invariant(
        "so far", "first", lambda k, first, second, result: sum(result[:k]) == sum(first[:k]) + sum(second[:k])
    ),
)


attach(
    specialist_first,
    lemma(
        "each share comes from one part",
        lambda book, sizes, others, first, rest, result: all(
            result[i] == first[i] and rest[i] == 0
            if is_specialist_sweep(order)
            else result[i] == rest[i] and first[i] == 0 and others[i] == sizes[i]
            for i, order in enumerate(book)
        ),
    ),
    loop_invariant(
        "so far", "book", lambda k, book, first, result: sum(specialists(book, result)[:k]) == sum(first[:k])
    ),
)


attach(
    tier_shares,
    loop_invariant(
        "the specialist offers a part of the whole",
        "book",
        lambda k, book, sizes: 0 <= sum(specialists(book, sizes)[:k]) <= sum(sizes[:k]),
    ),
    lemma(
        "it can take its due, and the others the rest",
        lambda book, quantity, sizes, due: can_give(book, quantity, sizes, due.size),
    ),
    loop_invariant(
        "time order leaves its sweeps alone",
        "book",
        lambda k, book, first, result: (
            sum(specialists(book, sizes_in(result))[:k]) == sum(specialists(book, first)[:k])
        ),
    ),
    lemma("the total stays", lambda quantity, result: sum(sizes_in(result)) == quantity),
    lemma(
        "it has more than its due just when the tier shares as one",
        lambda book, due, as_one, plain, result: (
            sum(specialists(book, sizes_in(result))) == (sum(specialists(book, plain)) if as_one else due.size)
        ),
    ),
    loop_invariant(
        "by size alone it gets its proportion",
        "book",
        lambda k, rules, book, sizes, plain, result: (
            rules.sweeps_first
            or sum(specialists(book, plain)[:k]) >= sum(proportions(book, sum(sizes_in(result)), sizes)[:k])
        ),
    ),
)
