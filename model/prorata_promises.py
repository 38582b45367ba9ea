"""The predicates in the contracts of sharing by size."""

from itertools import combinations


def one_each_at_most(claims: list[int], result: list[int]) -> bool:
    return all(got == 0 or (got == 1 and claim > 0) for claim, got in zip(claims, result, strict=True))


def stronger_claims_first(claims: list[int], result: list[int]) -> bool:
    return all(
        early_got >= late_got if early >= late else late_got >= early_got
        for (early, early_got), (late, late_got) in combinations(zip(claims, result, strict=True), 2)
    )


def within_sizes(sizes: list[int], result: list[int]) -> bool:
    return all(0 <= share <= size for size, share in zip(sizes, result, strict=True))
