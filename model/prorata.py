"""Sharing contracts by size, when they do not divide evenly."""

from enum import Enum
from itertools import combinations

from ruleproof.model.contracts import ensure, on_long_lists, require
from ruleproof.model.prorata_promises import (
    falls_with_the_claims,
    one_each_at_most,
    stronger_claims_first,
    within_sizes,
)


class Leftovers(Enum):
    """Who gets the contracts that rounding down leaves over. Ties go to the earlier order."""

    TIME = "time"
    LARGEST_SIZE = "largest_size"
    LARGEST_REMAINDER = "largest_remainder"


def at_least(bar: int, claims: list[int]) -> int:
    return sum(1 for claim in claims if claim >= bar)


@require(lambda count, claims: 0 <= count <= at_least(1, claims), "there is a claim for each contract")
@ensure(lambda claims, result: len(result) == len(claims), "one answer for each claim")
@ensure(lambda count, result: sum(result) == count, "every contract is handed out")
@ensure(one_each_at_most, "at most one each, and none without a claim")
@ensure(stronger_claims_first, "stronger claims first, and of equal claims the earlier")
def one_each(count: int, claims: list[int]) -> list[int]:
    """Give one contract to each of the `count` strongest claims. A claim of 0 is no claim."""
    bar = max((claim for claim in claims if claim > 1 and at_least(claim, claims) >= count), default=1)
    spare = count - at_least(bar + 1, claims)
    extras = []
    for claim in claims:
        if claim == bar and spare > 0:
            extras.append(1)
            spare -= 1
        else:
            extras.append(1 if claim > bar else 0)
    return extras


def rounded_down(quantity: int, size: int, total: int) -> int:
    """One order's exact share of `quantity`, less any fraction."""
    return quantity * size // total if size > 0 else 0


def leftover_claim(quantity: int, size: int, total: int, leftovers: Leftovers) -> int:
    """How strong an order's claim to a leftover contract is. An order with no room has none."""
    if rounded_down(quantity, size, total) >= size:
        return 0
    if leftovers is Leftovers.LARGEST_SIZE:
        return size
    if leftovers is Leftovers.LARGEST_REMAINDER:
        return 1 + quantity * size % total
    return 1


def is_fair_pair(
    quantity: int, total: int, leftovers: Leftovers, early: tuple[int, int], late: tuple[int, int]
) -> bool:
    """Of two orders, each a size and a share, the weaker claim gets no leftover contract that the stronger lacks."""
    early_extra = early[1] - rounded_down(quantity, early[0], total)
    late_extra = late[1] - rounded_down(quantity, late[0], total)
    if leftover_claim(quantity, early[0], total, leftovers) >= leftover_claim(quantity, late[0], total, leftovers):
        return early_extra >= late_extra
    return late_extra >= early_extra


def near_exact_shares(quantity: int, sizes: list[int], result: list[int]) -> bool:
    total = sum(sizes)
    return all(0 <= share - rounded_down(quantity, size, total) <= 1 for size, share in zip(sizes, result, strict=True))


def leftovers_fall_in_order(quantity: int, sizes: list[int], leftovers: Leftovers, result: list[int]) -> bool:
    total, sharing = sum(sizes), [each for each in zip(sizes, result, strict=True) if each[0] > 0]
    return falls_with_the_claims(
        [leftover_claim(quantity, size, total, leftovers) for size, _ in sharing],
        [share - rounded_down(quantity, size, total) for size, share in sharing],
    )


@on_long_lists(leftovers_fall_in_order)
def leftovers_by_policy(quantity: int, sizes: list[int], leftovers: Leftovers, result: list[int]) -> bool:
    return all(
        is_fair_pair(quantity, total, leftovers, early, late)
        for total in [sum(sizes)]
        for early, late in combinations([each for each in zip(sizes, result, strict=True) if each[0] > 0], 2)
    )


@require(lambda sizes: all(size >= 0 for size in sizes), "no size is negative")
@require(lambda quantity, sizes: 0 <= quantity <= sum(sizes), "the orders can take the quantity")
@ensure(lambda sizes, result: len(result) == len(sizes), "one share for each order")
@ensure(lambda quantity, result: sum(result) == quantity, "the shares add up to the quantity")
@ensure(within_sizes, "no share is above its order's size")
@ensure(near_exact_shares, "each share is the exact one rounded down, or one more")
@ensure(lambda quantity, sizes, result: quantity < sum(sizes) or result == sizes, "enough for all fills them all")
@ensure(leftovers_by_policy, "leftover contracts go by the policy")
def pro_rata(quantity: int, sizes: list[int], leftovers: Leftovers) -> list[int]:
    """1014(g)(vii): share `quantity` among orders, given in time order, in proportion to their sizes."""
    total = sum(sizes)
    shares = [rounded_down(quantity, size, total) for size in sizes]
    claims = [leftover_claim(quantity, size, total, leftovers) for size in sizes]
    extras = one_each(quantity - sum(shares), claims)
    return [share + extra for share, extra in zip(shares, extras, strict=True)]
