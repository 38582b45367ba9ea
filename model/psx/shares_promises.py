"""The predicates in the contracts of the three ways to divide shares."""

from itertools import combinations

from ruleproof.model.prorata import rounded_down


def is_divisible(quantity: int, sizes: list[int], lot: int) -> bool:
    return lot > 0 and all(size >= 0 for size in sizes) and 0 <= quantity <= sum(sizes)


def are_within(sizes: list[int], shares: list[int]) -> bool:
    return all(0 <= share <= size for size, share in zip(sizes, shares, strict=True))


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
        0 <= got <= rounded_down(quantity, size, sum(sizes)) < got + lot
        for size, got in zip(sizes, result, strict=True)
    )


def larger_get_no_less(sizes: list[int], result: list[int]) -> bool:
    return all(
        early_got >= late_got
        for (early, early_got), (late, late_got) in combinations(zip(sizes, result, strict=True), 2)
        if early >= late
    )


def guarantee_can_be_met(quantity: int, sizes: list[int], setter: int, guarantee: int) -> bool:
    return 0 <= setter < len(sizes) and guarantee <= min(quantity, sizes[setter])
