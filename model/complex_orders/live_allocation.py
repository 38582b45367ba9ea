"""Rule 1080.07(e)(vi)(B) and (C): how much of a COLA-eligible order each order and sweep gets."""

from dataclasses import replace

from ruleproof.model.allocation import allocate, in_last_pool, last_served
from ruleproof.model.complex_orders.live_allocation_promises import (
    all_or_none_trades_if_it_fits,
    all_that_can_trades,
    cites_its_tier,
    enhanced_only_with_room,
    is_the_books_queue,
    last_tier_is_fair,
    leaders_are_filled,
    sizes_of,
    those_ahead_are_filled,
    within_places,
)
from ruleproof.model.complex_orders.live_prices import Fill
from ruleproof.model.complex_orders.live_specialist import sizes_in
from ruleproof.model.complex_orders.live_tier import tier_shares
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Order
from ruleproof.model.queues import Interest


@require(lambda auctioned: auctioned.size > 0, "there is an order to fill")
@require(is_the_books_queue, "the queue is the book in priority order")
@ensure(lambda book, result: len(result) == len(book), "one fill for each entry")
@ensure(lambda auctioned, result: 0 <= sum(sizes_of(result)) <= auctioned.size, "no more than the order")
@ensure(within_places, "no fill is above its size, and all-or-none is honoured")
@ensure(all_that_can_trades, "all that can trade does")
@ensure(those_ahead_are_filled, "nobody trades until those ahead are filled")
@ensure(leaders_are_filled, "nor until those that lead in the same tier are")
@ensure(all_or_none_trades_if_it_fits, "an all-or-none order trades just when it fits what those ahead leave")
@ensure(cites_its_tier, "each fill cites its tier, or the specialist's entitlement")
@ensure(enhanced_only_with_room, "the enhanced participation is cited only where it can operate")
@ensure(last_tier_is_fair, "in the last tier the specialist gets its due, and the rest goes by size")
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


def leaders_first(
    rules: Rules, auctioned: Order, book: list[Order], queue: list[Interest], leads: list[bool], cpbbo_cost: int
) -> list[Fill]:
    """The entries that lead are allocated the order, and the others what they leave of it."""
    ahead = [replace(place, size=place.size if lead else 0) for place, lead in zip(queue, leads, strict=True)]
    behind = [replace(place, size=0 if lead else place.size) for place, lead in zip(queue, leads, strict=True)]
    first = allocated(rules, auctioned, book, ahead, cpbbo_cost)
    left = auctioned.size - sum(sizes_of(first))
    if left == 0:
        return first
    rest = allocated(rules, replace(auctioned, size=left), book, behind, cpbbo_cost)
    return [
        Fill(one.size + other.size, one.price, one.rule if lead else other.rule)
        for one, other, lead in zip(first, rest, leads, strict=True)
    ]
