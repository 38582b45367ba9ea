"""Handing a quantity down a queue of interest: the one allocation that every options mechanism uses."""

from dataclasses import dataclass
from itertools import combinations

from ruleproof.model.contracts import ensure, require
from ruleproof.model.hints import loop_invariant
from ruleproof.model.prorata import Leftovers, pro_rata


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


@require(lambda quantity, queue: quantity >= 0 and all(place.size >= 0 for place in queue), "no negatives")
@ensure(lambda queue, result: len(result) == len(queue), "one fill for each place")
@ensure(
    lambda quantity, queue, result: all(
        0 <= fill == take(queue[i], quantity - sum(result[:i])) for i, fill in enumerate(result)
    ),
    "each takes what it can of what those ahead leave",
)
@ensure(lambda quantity, result: sum(result) <= quantity, "no more than the quantity")
def in_turn(quantity: int, queue: list[Interest]) -> list[int]:
    """What each would get if all were served one after the other."""
    left = quantity
    fills = []
    for place in queue:
        fill = take(place, left)
        fills.append(fill)
        left -= fill
    return fills


def last_pool(queue: list[Interest], fills: list[int]) -> list[bool]:
    """Which places share pro rata with the last one served. Every pool before theirs is filled whole."""
    last = max((i for i, fill in enumerate(fills) if fill > 0), default=-1)
    return [last >= 0 and place.size > 0 and same_pool(place, queue[last]) for place in queue]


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
@ensure(
    lambda quantity, queue, result: (
        sum(result) == quantity
        or all(place.aon or fill == place.size for place, fill in zip(queue, result, strict=True))
    ),
    "contracts are left only when nobody can take them",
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
@loop_invariant(
    "nothing moves before the pool begins",
    "queue",
    lambda k, pool, pooled, shares: any(pool[:k]) or sum(pooled[:k]) == sum(shares[:k]) == 0,
)
@loop_invariant(
    "nothing moves after the pool ends",
    "queue",
    lambda k, pool, pooled, shares: all(
        sum(pooled[:i]) - sum(shares[:i]) == sum(pooled[:k]) - sum(shares[:k])
        for i in range(k)
        if i > max((j for j, inside in enumerate(pool) if inside), default=-1)
    ),
)
def allocate(quantity: int, queue: list[Interest], leftovers: Leftovers) -> list[int]:
    """Fill the queue in order. Where the quantity runs out in a pro rata tier, that tier shares it."""
    fills = in_turn(quantity, queue)
    pool = last_pool(queue, fills)
    pooled = [fill if inside else 0 for fill, inside in zip(fills, pool, strict=True)]
    sizes = [place.size if inside else 0 for place, inside in zip(queue, pool, strict=True)]
    shares = pro_rata(sum(pooled), sizes, leftovers)
    return [fill - given + share for fill, given, share in zip(fills, pooled, shares, strict=True)]
