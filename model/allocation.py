"""Handing a quantity down a queue of interest: the one allocation that every options mechanism uses."""

from dataclasses import dataclass
from itertools import combinations

from ruleproof.model.contracts import ensure, require
from ruleproof.model.hints import lemma
from ruleproof.model.prorata import Leftovers, is_fair_pair, pro_rata, rounded_down


@dataclass(frozen=True, slots=True)
class Interest:
    """An order's place in the queue. With a size of 0 it takes no part, and may stand anywhere."""

    cost: int
    tier: int
    size: int
    aon: bool
    pro_rata: bool  # whether its tier shares by size, and not by time


def same_pool(first: Interest, second: Interest) -> bool:
    """Whether the two share pro rata with each other."""
    return first.pro_rata and second.pro_rata and first.cost == second.cost and first.tier == second.tier


def is_queue(queue: list[Interest]) -> bool:
    return all(place.size >= 0 and not (place.aon and place.pro_rata) for place in queue) and all(
        early.cost < late.cost
        or (early.cost == late.cost and early.tier < late.tier)
        or (early.cost == late.cost and early.tier == late.tier and early.pro_rata == late.pro_rata)
        for early, late in combinations([place for place in queue if place.size > 0], 2)
    )


def take(place: Interest, left: int) -> int:
    """1081(ii)(E)(5), (6): never more than its size, and an all-or-none order only if it fits."""
    if place.size <= left:
        return place.size
    return 0 if place.aon else left


def leaves_none_waiting(quantity: int, queue: list[Interest], fills: list[int]) -> bool:
    return sum(fills) == quantity or all(p.aon or fill == p.size for p, fill in zip(queue, fills, strict=True))


@require(lambda quantity, queue: quantity >= 0 and all(place.size >= 0 for place in queue), "no negatives")
@ensure(lambda queue, result: len(result) == len(queue), "one fill for each place")
@ensure(
    lambda quantity, queue, result: all(
        0 <= fill == take(queue[i], quantity - sum(result[:i])) for i, fill in enumerate(result)
    ),
    "each takes what it can of what those ahead leave",
)
@ensure(lambda quantity, result: sum(result) <= quantity, "no more than the quantity")
@ensure(
    lambda queue, result: all(
        early.aon or early_fill == early.size or late_fill == 0
        for (early, early_fill), (_, late_fill) in combinations(zip(queue, result, strict=True), 2)
    ),
    "nobody trades until those ahead are filled",
)
@ensure(lambda quantity, queue, result: leaves_none_waiting(quantity, queue, result), "all that can trade does")
def in_turn(quantity: int, queue: list[Interest]) -> list[int]:
    """What each would get if all were served one after the other."""
    left = quantity
    fills = []
    for place in queue:
        fill = take(place, left)
        fills.append(fill)
        left -= fill
    return fills


def last_served(fills: list[int]) -> int:
    return max((i for i, fill in enumerate(fills) if fill > 0), default=-1)


def in_last_pool(place: Interest, queue: list[Interest], last: int) -> bool:
    """Whether the place shares pro rata with the last one served. Every pool before theirs is filled whole."""
    return last >= 0 and place.size > 0 and same_pool(place, queue[last])


def pooled_places(queue: list[Interest], fills: list[int]) -> list[tuple[Interest, int, int, int]]:
    """For contracts: each place that shares pro rata, its fill, and its whole pool's size and fill."""
    taking_part = [(place, fill) for place, fill in zip(queue, fills, strict=True) if place.pro_rata and place.size > 0]
    return [
        (
            place,
            fill,
            sum(other.size for other, _ in taking_part if same_pool(other, place)),
            sum(got for other, got in taking_part if same_pool(other, place)),
        )
        for place, fill in taking_part
    ]


@require(lambda quantity: quantity >= 0, "the quantity is not negative")
@require(lambda queue: is_queue(queue), "the queue is in priority order")
@ensure(lambda queue, result: len(result) == len(queue), "one fill for each place")
@ensure(lambda quantity, result: 0 <= sum(result) <= quantity, "no more than the quantity")
@ensure(
    lambda queue, result: all(
        0 <= fill <= place.size and (not place.aon or fill in (0, place.size))
        for place, fill in zip(queue, result, strict=True)
    ),
    "no fill is above its size, and all-or-none is honoured",
)
@ensure(lambda quantity, queue, result: leaves_none_waiting(quantity, queue, result), "all that can trade does")
@ensure(
    lambda quantity, queue, result: sum(result) == sum(in_turn(quantity, queue)),
    "as much trades as if all were served in turn",
)
@ensure(
    lambda queue, result: all(
        early.aon or early_fill == early.size or same_pool(early, late)
        for j, late in enumerate(queue)
        if result[j] > 0
        for early, early_fill in zip(queue[:j], result[:j], strict=True)
    ),
    "nobody trades until those ahead are filled",
)
@ensure(
    lambda quantity, queue, result: all(
        (result[i] > 0) == (place.size <= quantity - sum(result[:i]))
        for i, place in enumerate(queue)
        if place.aon and place.size > 0
    ),
    "an all-or-none order trades just when it fits what those ahead leave",
)
@ensure(
    lambda queue, result: all(
        size > 0 and 0 <= fill - rounded_down(got, place.size, size) <= 1
        for place, fill, size, got in pooled_places(queue, result)
    ),
    "a pro rata fill is its exact share rounded down, or one more",
)
@ensure(
    lambda queue, leftovers, result: all(
        is_fair_pair(got, size, leftovers, (early.size, early_fill), (late.size, late_fill))
        for (early, early_fill, size, got), (late, late_fill, _, _) in combinations(pooled_places(queue, result), 2)
        if same_pool(early, late)
    ),
    "leftover contracts go by the policy",
)
@lemma("the last pool can take what it is given", lambda pooled, sizes: 0 <= sum(pooled) <= sum(sizes))
@lemma(
    "a pool other than the last is filled whole or not at all",
    lambda queue, pool, result: all(
        pool[i] or (result[i] == one.size and result[j] == other.size) or result[i] == result[j] == 0
        for i, one in enumerate(queue)
        for j, other in enumerate(queue)
        if one.size > 0 and other.size > 0 and same_pool(one, other)
    ),
)
@lemma(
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
)
@lemma(
    "nothing is shared ahead of an all-or-none order that stands before the last pool",
    lambda queue, last, pooled, shares: all(
        sum(pooled[:i]) == sum(shares[:i]) == 0 for i, p in enumerate(queue) if p.aon and p.size > 0 and i <= last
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
def allocate(quantity: int, queue: list[Interest], leftovers: Leftovers) -> list[int]:
    """Fill the queue in order. Where the quantity runs out in a pro rata tier, that tier shares it."""
    fills = in_turn(quantity, queue)
    last = last_served(fills)
    pool = [in_last_pool(place, queue, last) for place in queue]
    pooled = [fill if inside else 0 for fill, inside in zip(fills, pool, strict=True)]
    sizes = [place.size if inside else 0 for place, inside in zip(queue, pool, strict=True)]
    shares = pro_rata(sum(pooled), sizes, leftovers)
    return [fill - given + share for fill, given, share in zip(fills, pooled, shares, strict=True)]
