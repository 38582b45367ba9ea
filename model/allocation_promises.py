"""The predicates in the contracts of handing a quantity down a queue."""

from itertools import combinations

from ruleproof.model import allocation_checks
from ruleproof.model.contracts import on_long_lists
from ruleproof.model.prorata import Leftovers, is_fair_pair, rounded_down
from ruleproof.model.queues import Interest, same_pool


@on_long_lists(allocation_checks.is_queue)
def is_queue(queue: list[Interest]) -> bool:
    return all(place.size >= 0 and not (place.aon and place.pro_rata) for place in queue) and all(
        early.cost < late.cost
        or (early.cost == late.cost and early.tier < late.tier)
        or (early.cost == late.cost and early.tier == late.tier and early.pro_rata == late.pro_rata)
        for early, late in combinations([place for place in queue if place.size > 0], 2)
    )


def leaves_none_waiting(quantity: int, queue: list[Interest], result: list[int]) -> bool:
    return sum(result) == quantity or all(p.aon or fill == p.size for p, fill in zip(queue, result, strict=True))


def pooled_places(queue: list[Interest], fills: list[int]) -> list[tuple[Interest, int, int, int]]:
    """Each place that shares pro rata, its fill, and its whole pool's size and fill."""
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


@on_long_lists(allocation_checks.served_in_turn)
def served_in_turn(queue: list[Interest], result: list[int]) -> bool:
    return all(
        early.aon or early_fill == early.size or late_fill == 0
        for (early, early_fill), (_, late_fill) in combinations(zip(queue, result, strict=True), 2)
    )


def within_sizes(queue: list[Interest], result: list[int]) -> bool:
    return all(
        0 <= fill <= place.size and (not place.aon or fill in (0, place.size))
        for place, fill in zip(queue, result, strict=True)
    )


@on_long_lists(allocation_checks.nobody_jumps_ahead)
def nobody_jumps_ahead(queue: list[Interest], result: list[int]) -> bool:
    return all(
        early.aon or early_fill == early.size or same_pool(early, late)
        for j, late in enumerate(queue)
        if result[j] > 0
        for early, early_fill in zip(queue[:j], result[:j], strict=True)
    )


@on_long_lists(allocation_checks.all_or_none_fits)
def all_or_none_fits(quantity: int, queue: list[Interest], result: list[int]) -> bool:
    return all(
        (result[i] > 0) == (place.size <= quantity - sum(result[:i]))
        for i, place in enumerate(queue)
        if place.aon and place.size > 0
    )


@on_long_lists(allocation_checks.near_exact_shares)
def near_exact_shares(queue: list[Interest], result: list[int]) -> bool:
    return all(
        size > 0 and 0 <= fill - rounded_down(got, place.size, size) <= 1
        for place, fill, size, got in pooled_places(queue, result)
    )


@on_long_lists(allocation_checks.leftovers_by_policy)
def leftovers_by_policy(queue: list[Interest], leftovers: Leftovers, result: list[int]) -> bool:
    return all(
        is_fair_pair(got, size, leftovers, (early.size, early_fill), (late.size, late_fill))
        for (early, early_fill, size, got), (late, late_fill, _, _) in combinations(pooled_places(queue, result), 2)
        if same_pool(early, late)
    )
