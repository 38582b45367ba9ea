"""Stepping stones to the contracts of the allocation and the pro rata sharing that the mechanisms have in common."""

from ruleproof.model.allocation import allocate, in_last_pool
from ruleproof.model.allocation_promises import pooled_places
from ruleproof.model.hints import attach, lemma, loop_invariant
from ruleproof.model.prorata import at_least, one_each, pro_rata
from ruleproof.model.queues import Interest, same_pool


def none_shared_ahead(queue: list[Interest], last: int, pooled: list[int], shares: list[int]) -> bool:
    return all(
        sum(pooled[:i]) == sum(shares[:i]) == 0
        for i, place in enumerate(queue)
        if place.aon and place.size > 0 and i <= last
    )


def all_shared_ahead(queue: list[Interest], last: int, pooled: list[int], shares: list[int]) -> bool:
    return all(
        sum(pooled[:i]) == sum(pooled) and sum(shares[:i]) == sum(shares)
        for i, place in enumerate(queue)
        if place.aon and place.size > 0 and i > last
    )


attach(
    one_each,
    lemma(
        "the weakest claim would do as the bar",
        lambda count, claims: count <= at_least(min((claim for claim in claims if claim > 0), default=1), claims),
    ),
    lemma(
        "the next claim up would not",
        lambda count, claims, bar: count >= at_least(min((c for c in claims if c > bar), default=bar + 1), claims),
    ),
    lemma("the claims at the bar are enough", lambda count, claims, bar: count <= at_least(bar, claims)),
    lemma("the claims above it are not too many", lambda count, claims, bar: count >= at_least(bar + 1, claims)),
    loop_invariant(
        "a claim at the bar is passed over only when nothing is spare",
        "claims",
        lambda k, claims, bar, spare, extras: spare <= 0 or all(claims[i] != bar or extras[i] == 1 for i in range(k)),
    ),
    loop_invariant(
        "claims at the bar use up the spare contracts",
        "claims",
        lambda k, count, claims, bar, spare, extras: (
            spare >= 0
            and sum(extras[:k]) + spare == count - at_least(bar + 1, claims) + at_least(bar + 1, claims[:k])
            and (spare == 0 or sum(extras[:k]) == at_least(bar, claims[:k]))
        ),
    ),
)


attach(
    pro_rata,
    lemma("no size is above the total", lambda sizes, total: total >= 0 and all(size <= total for size in sizes)),
    loop_invariant(
        "rounding down never overshoots",
        "sizes",
        lambda k, quantity, sizes, total, shares: total * sum(shares[:k]) <= quantity * sum(sizes[:k]),
    ),
    loop_invariant(
        "rounding down costs an order with room under one contract",
        "sizes",
        lambda k, quantity, sizes, total, shares, claims: (
            total * sum(shares[:k]) + total * at_least(1, claims[:k]) >= quantity * sum(sizes[:k])
        ),
    ),
)


attach(
    allocate,
    lemma("the last pool can take what it is given", lambda pooled, sizes: 0 <= sum(pooled) <= sum(sizes)),
    lemma(
        "a pool other than the last is filled whole or not at all",
        lambda queue, pool, result: all(
            pool[i] or (result[i] == one.size and result[j] == other.size) or result[i] == result[j] == 0
            for i, one in enumerate(queue)
            for j, other in enumerate(queue)
            if one.size > 0 and other.size > 0 and same_pool(one, other)
        ),
    ),
    lemma(
        "so each pool gets all, nothing, or what the last one shares",
        lambda queue, last, pooled, sizes, result: all(
            size > 0
            and (
                (size == sum(sizes) and got == sum(pooled))
                if in_last_pool(place, queue, last)
                else (got == size and fill == place.size) or got == fill == 0
            )
            for place, fill, size, got in pooled_places(queue, result)
        ),
    ),
    lemma(
        "nothing is shared ahead of an all-or-none order that stands before the last pool",
        none_shared_ahead,
    ),
    lemma("all is shared ahead of one that stands behind it", all_shared_ahead),
)
