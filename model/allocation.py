"""Handing a quantity down a queue of interest: the one allocation that every options mechanism uses."""

from itertools import accumulate

from ruleproof.model.allocation_promises import (
    all_or_none_fits,
    is_queue,
    leaves_none_waiting,
    leftovers_by_policy,
    near_exact_shares,
    nobody_jumps_ahead,
    served_in_turn,
    within_sizes,
)
from ruleproof.model.contracts import ensure, on_long_lists, require
from ruleproof.model.prorata import Leftovers, pro_rata
from ruleproof.model.queues import Interest, same_pool


def take(place: Interest, left: int) -> int:
    """1081(ii)(E)(5), (6): never more than its size, and an all-or-none order only if it fits."""
    if place.size <= left:
        return place.size
    return 0 if place.aon else left


def _takes_from_a_running_total(quantity: int, queue: list[Interest], result: list[int]) -> bool:
    ahead = accumulate(result, initial=0)
    return all(0 <= fill == take(place, quantity - next(ahead)) for place, fill in zip(queue, result, strict=True))


@on_long_lists(_takes_from_a_running_total)
def takes_what_it_can(quantity: int, queue: list[Interest], result: list[int]) -> bool:
    return all(0 <= fill == take(queue[i], quantity - sum(result[:i])) for i, fill in enumerate(result))


@require(lambda quantity, queue: quantity >= 0 and all(place.size >= 0 for place in queue), "no negatives")
@ensure(lambda queue, result: len(result) == len(queue), "one fill for each place")
@ensure(takes_what_it_can, "each takes what it can of what those ahead leave")
@ensure(lambda quantity, result: sum(result) <= quantity, "no more than the quantity")
@ensure(served_in_turn, "nobody trades until those ahead are filled")
@ensure(leaves_none_waiting, "all that can trade does")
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


def trades_as_in_turn(quantity: int, queue: list[Interest], result: list[int]) -> bool:
    return sum(result) == sum(in_turn(quantity, queue))


@require(lambda quantity: quantity >= 0, "the quantity is not negative")
@require(is_queue, "the queue is in priority order")
@ensure(lambda queue, result: len(result) == len(queue), "one fill for each place")
@ensure(lambda quantity, result: 0 <= sum(result) <= quantity, "no more than the quantity")
@ensure(within_sizes, "no fill is above its size, and all-or-none is honoured")
@ensure(leaves_none_waiting, "all that can trade does")
@ensure(trades_as_in_turn, "as much trades as if all were served in turn")
@ensure(nobody_jumps_ahead, "nobody trades until those ahead are filled")
@ensure(all_or_none_fits, "an all-or-none order trades just when it fits what those ahead leave")
@ensure(near_exact_shares, "a pro rata fill is its exact share rounded down, or one more")
@ensure(leftovers_by_policy, "leftover contracts go by the policy")
def allocate(quantity: int, queue: list[Interest], leftovers: Leftovers) -> list[int]:
    """Fill the queue in order. Where the quantity runs out in a pro rata tier, that tier shares it."""
    fills = in_turn(quantity, queue)
    last = last_served(fills)
    pool = [in_last_pool(place, queue, last) for place in queue]
    pooled = [fill if inside else 0 for fill, inside in zip(fills, pool, strict=True)]
    sizes = [place.size if inside else 0 for place, inside in zip(queue, pool, strict=True)]
    shares = pro_rata(sum(pooled), sizes, leftovers)
    return [fill - given + share for fill, given, share in zip(fills, pooled, shares, strict=True)]
