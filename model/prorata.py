"""Sharing contracts by size, when they do not divide evenly."""

from enum import Enum
from itertools import combinations

from ruleproof.model.contracts import ensure, require
from ruleproof.model.hints import lemma, loop_invariant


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
@ensure(
    lambda claims, result: all(got == 0 or (got == 1 and claim > 0) for claim, got in zip(claims, result, strict=True)),
    "at most one each, and none without a claim",
)
@ensure(
    lambda claims, result: all(
        early_got >= late_got if early >= late else late_got >= early_got
        for (early, early_got), (late, late_got) in combinations(zip(claims, result, strict=True), 2)
    ),
    "stronger claims first, and of equal claims the earlier",
)
@lemma(
    "the weakest claim would do as the bar",
    lambda count, claims: count <= at_least(min((claim for claim in claims if claim > 0), default=1), claims),
)
@lemma(
    "the next claim up would not",
    lambda count, claims, bar: count >= at_least(min((c for c in claims if c > bar), default=bar + 1), claims),
)
@lemma("the claims at the bar are enough", lambda count, claims, bar: count <= at_least(bar, claims))
@lemma("the claims above it are not too many", lambda count, claims, bar: count >= at_least(bar + 1, claims))
@loop_invariant(
    "a claim at the bar is passed over only when nothing is spare",
    "claims",
    lambda k, claims, bar, spare, extras: spare <= 0 or all(claims[i] != bar or extras[i] == 1 for i in range(k)),
)
@loop_invariant(
    "claims at the bar use up the spare contracts",
    "claims",
    lambda k, count, claims, bar, spare, extras: (
        spare >= 0
        and sum(extras[:k]) + spare == count - at_least(bar + 1, claims) + at_least(bar + 1, claims[:k])
        and (spare == 0 or sum(extras[:k]) == at_least(bar, claims[:k]))
    ),
)
def one_each(count: int, claims: list[int]) -> list[int]:
    """Give one contract to each of the `count` strongest claims. A claim of 0 is no claim."""
    bar = max((claim for claim in claims if claim > 0 and at_least(claim, claims) >= count), default=1)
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


@require(lambda sizes: all(size >= 0 for size in sizes), "no size is negative")
@require(lambda quantity, sizes: 0 <= quantity <= sum(sizes), "the orders can take the quantity")
@ensure(lambda sizes, result: len(result) == len(sizes), "one share for each order")
@ensure(lambda quantity, result: sum(result) == quantity, "the shares add up to the quantity")
@ensure(
    lambda sizes, result: all(0 <= share <= size for size, share in zip(sizes, result, strict=True)),
    "no share is above its order's size",
)
@ensure(
    lambda quantity, sizes, result: all(
        0 <= share - rounded_down(quantity, size, sum(sizes)) <= 1 for size, share in zip(sizes, result, strict=True)
    ),
    "each share is the exact one rounded down, or one more",
)
@ensure(lambda quantity, sizes, result: quantity < sum(sizes) or result == sizes, "enough for all fills them all")
@ensure(
    lambda quantity, sizes, leftovers, result: all(
        is_fair_pair(quantity, total, leftovers, early, late)
        for total in [sum(sizes)]
        for early, late in combinations([each for each in zip(sizes, result, strict=True) if each[0] > 0], 2)
    ),
    "leftover contracts go by the policy",
)
@lemma("no size is above the total", lambda sizes, total: total >= 0 and all(size <= total for size in sizes))
@loop_invariant(
    "rounding down never overshoots",
    "sizes",
    lambda k, quantity, sizes, total, shares: total * sum(shares[:k]) <= quantity * sum(sizes[:k]),
)
@loop_invariant(
    "rounding down costs an order with room under one contract",
    "sizes",
    lambda k, quantity, sizes, total, shares, claims: (
        total * sum(shares[:k]) + total * at_least(1, claims[:k]) >= quantity * sum(sizes[:k])
    ),
)
def pro_rata(quantity: int, sizes: list[int], leftovers: Leftovers) -> list[int]:
    """1014(g)(vii): share `quantity` among orders, given in time order, in proportion to their sizes."""
    total = sum(sizes)
    shares = [rounded_down(quantity, size, total) for size in sizes]
    claims = [leftover_claim(quantity, size, total, leftovers) for size in sizes]
    extras = one_each(quantity - sum(shares), claims)
    return [share + extra for share, extra in zip(shares, extras, strict=True)]
