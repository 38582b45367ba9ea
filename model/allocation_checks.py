"""One-pass forms of the promises about a queue, which check a long one at run time. No proof reads them."""

from collections import defaultdict
from itertools import accumulate, pairwise

from ruleproof.model import prorata
from ruleproof.model.prorata import Leftovers
from ruleproof.model.queues import Interest, same_pool


def is_queue(queue: list[Interest]) -> bool:
    return all(place.size >= 0 and not (place.aon and place.pro_rata) for place in queue) and all(
        (early.cost, early.tier) < (late.cost, late.tier)
        or (early.cost, early.tier, early.pro_rata) == (late.cost, late.tier, late.pro_rata)
        for early, late in pairwise(place for place in queue if place.size > 0)
    )


def _waiting(queue: list[Interest], fills: list[int]) -> list[int]:
    return [i for i, (place, fill) in enumerate(zip(queue, fills, strict=True)) if not place.aon and fill != place.size]


def served_in_turn(queue: list[Interest], result: list[int]) -> bool:
    waiting = _waiting(queue, result)
    return not waiting or not any(result[waiting[0] + 1 :])


def nobody_jumps_ahead(queue: list[Interest], result: list[int]) -> bool:
    """Sharing a pool is transitive, so the first to wait and the last to be served stand for the rest."""
    waiting, served = _waiting(queue, result), [i for i, fill in enumerate(result) if fill > 0]
    return not (waiting and served) or (
        all(same_pool(queue[i], queue[served[-1]]) for i in waiting if i < served[-1])
        and all(same_pool(queue[waiting[0]], queue[i]) for i in served if i > waiting[0])
    )


def all_or_none_fits(quantity: int, queue: list[Interest], result: list[int]) -> bool:
    return all(
        (fill > 0) == (place.size <= quantity - given)
        for place, fill, given in zip(queue, result, accumulate(result, initial=0), strict=False)
        if place.aon and place.size > 0
    )


def _pools(queue: list[Interest], fills: list[int]) -> list[tuple[list[int], list[int]]]:
    """The sizes and the fills in each pool."""
    pools = defaultdict[tuple[int, int], tuple[list[int], list[int]]](lambda: ([], []))
    for place, fill in zip(queue, fills, strict=True):
        if place.pro_rata and place.size > 0:
            sizes, shares = pools[place.cost, place.tier]
            sizes.append(place.size)
            shares.append(fill)
    return list(pools.values())


def near_exact_shares(queue: list[Interest], result: list[int]) -> bool:
    return all(prorata.near_exact_shares(sum(shares), sizes, shares) for sizes, shares in _pools(queue, result))


def leftovers_by_policy(queue: list[Interest], leftovers: Leftovers, result: list[int]) -> bool:
    return all(
        prorata.leftovers_fall_in_order(sum(shares), sizes, leftovers, shares)
        for sizes, shares in _pools(queue, result)
    )
