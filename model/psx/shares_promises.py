"""The predicates in the contracts of the three ways to divide shares."""

from itertools import combinations, pairwise

from ruleproof.model.contracts import on_long_lists
from ruleproof.model.prorata import rounded_down


def is_divisible(quantity: int, sizes: list[int], lot: int) -> bool:
    return lot > 0 and all(size >= 0 for size in sizes) and 0 <= quantity <= sum(sizes)


def are_within(sizes: list[int], shares: list[int]) -> bool:
    return all(0 <= share <= size for size, share in zip(sizes, shares, strict=True))


def _nobody_jumps_the_last(sizes: list[int], minimums: list[int], result: list[int]) -> bool:
    last = max((i for i, fill in enumerate(result) if fill > 0), default=0)
    return all(result[i] == sizes[i] or result[i] == 0 < minimums[i] for i in range(last))


@on_long_lists(_nobody_jumps_the_last)
def nobody_jumps_ahead(sizes: list[int], minimums: list[int], result: list[int]) -> bool:
    return all(
        result[i] == sizes[i] or result[i] == 0 < minimums[i]
        for j, late in enumerate(result)
        if late > 0
        for i in range(j)
    )


def all_that_can_trades(quantity: int, sizes: list[int], minimums: list[int], result: list[int]) -> bool:
    return all(
        fill == size or left == 0 or (fill == 0 and min(size, left) < minimum)
        for left in [quantity - sum(result)]
        for size, minimum, fill in zip(sizes, minimums, result, strict=True)
    )


def limited_only_by_sizes(quantity: int, sizes: list[int], minimums: list[int], result: list[int]) -> bool:
    return any(m > 0 for m in minimums) or sum(result) == min(quantity, sum(sizes))


def lose_under_a_lot(quantity: int, sizes: list[int], lot: int, result: list[int]) -> bool:
    return all(
        0 <= got <= rounded_down(quantity, size, total) < got + lot
        for total in [sum(sizes)]
        for size, got in zip(sizes, result, strict=True)
    )


def _shares_rise_with_sizes(sizes: list[int], result: list[int]) -> bool:
    """If shares never fall as sizes rise, and equal sizes get equal shares, no pair need be looked at."""
    ranked = pairwise(sorted(zip(sizes, result, strict=True)))
    return all(a[1] == b[1] or (a[0] < b[0] and a[1] < b[1]) for a, b in ranked) or larger_get_no_less(sizes, result)


@on_long_lists(_shares_rise_with_sizes)
def larger_get_no_less(sizes: list[int], result: list[int]) -> bool:
    return all(
        early_got >= late_got
        for (early, early_got), (late, late_got) in combinations(zip(sizes, result, strict=True), 2)
        if early >= late
    )


def guarantee_can_be_met(quantity: int, sizes: list[int], setter: int, guarantee: int) -> bool:
    return 0 <= setter < len(sizes) and guarantee <= min(quantity, sizes[setter])
