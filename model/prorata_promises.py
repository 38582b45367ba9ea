"""The predicates in the contracts of sharing by size."""

from itertools import combinations, pairwise

from ruleproof.model.contracts import on_long_lists


def one_each_at_most(claims: list[int], result: list[int]) -> bool:
    return all(got == 0 or (got == 1 and claim > 0) for claim, got in zip(claims, result, strict=True))


def falls_with_the_claims(claims: list[int], result: list[int]) -> bool:
    ranked = sorted(zip(claims, result, strict=True), key=lambda each: -each[0])
    return all(stronger >= weaker for (_, stronger), (_, weaker) in pairwise(ranked))


@on_long_lists(falls_with_the_claims)
def stronger_claims_first(claims: list[int], result: list[int]) -> bool:
    return all(
        early_got >= late_got if early >= late else late_got >= early_got
        for (early, early_got), (late, late_got) in combinations(zip(claims, result, strict=True), 2)
    )


def within_sizes(sizes: list[int], result: list[int]) -> bool:
    return all(0 <= share <= size for size, share in zip(sizes, result, strict=True))
