"""Rule 1081(ii)(E)(3): a queue in which the legs stand last at their price."""

from dataclasses import replace
from itertools import combinations

from ruleproof.model.allocation import Interest, allocate, is_queue, pooled_places, same_pool
from ruleproof.model.contracts import ensure, require
from ruleproof.model.hints import lemma, loop_invariant
from ruleproof.model.prorata import Leftovers, is_fair_pair, rounded_down


def pool_totals(place: Interest, queue: list[Interest], fills: list[int]) -> tuple[int, int]:
    """For lemmas: the size and the fill of all that shares pro rata with the place."""
    taking_part = [(other, got) for other, got in zip(queue, fills, strict=True) if other.pro_rata and other.size > 0]
    return (
        sum(other.size for other, _ in taking_part if same_pool(other, place)),
        sum(got for other, got in taking_part if same_pool(other, place)),
    )


@require(lambda quantity, leg_size: quantity >= 0 and leg_size >= 0, "no negatives")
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
    lambda quantity, queue, leg_cost, leg_size, result: all(
        place.aon or fill == place.size or quantity - sum(result) <= (leg_size if place.cost > leg_cost else 0)
        for place, fill in zip(queue, result, strict=True)
    ),
    "a place waits only if nothing is left, or the legs ahead of it can take what is",
)
@ensure(
    lambda quantity, queue, leg_cost, leg_size, result: all(
        fill == 0 or place.cost <= leg_cost or quantity - sum(result) >= leg_size
        for place, fill in zip(queue, result, strict=True)
    ),
    "nobody behind the legs trades until they are filled",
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
    lambda quantity, queue, leg_cost, leg_size, result: all(
        (result[i] > 0) == (place.size <= quantity - sum(result[:i]) - (leg_size if place.cost > leg_cost else 0))
        for i, place in enumerate(queue)
        if place.aon and place.size > 0
    ),
    "an all-or-none order trades just when it fits what those ahead leave",
)
@ensure(
    lambda queue, result: all(
        size > 0 and 0 <= fill - rounded_down(got, place.size, size) <= 1
        for place, fill, size, got in pooled_places(queue, result)
    ),
    "a pro rata fill is its exact share rounded down, or one more",
)
@ensure(
    lambda queue, leftovers, result: all(
        is_fair_pair(got, size, leftovers, (early.size, early_fill), (late.size, late_fill))
        for (early, early_fill, size, got), (late, late_fill, _, _) in combinations(pooled_places(queue, result), 2)
        if same_pool(early, late)
    ),
    "leftover contracts go by the policy",
)
@lemma("the first round is a queue", lambda near: is_queue(near))
@lemma("so is the second", lambda far: is_queue(far))
@loop_invariant(
    "the two rounds add up",
    "queue",
    lambda k, first, last, result: sum(result[:k]) == sum(first[:k]) + sum(last[:k]),
)
@lemma(
    "a place of the first round stands ahead of one of the second",
    lambda near, far: all(
        i < j for i, early in enumerate(near) if early.size > 0 for j, late in enumerate(far) if late.size > 0
    ),
)
@lemma(
    "the second round waits for the first",
    lambda quantity, first, last: all(got == 0 or sum(first) < quantity for got in last),
)
@lemma(
    "the second round gives nothing ahead of a place in the first",
    lambda near, last: all(sum(last[:i]) == 0 for i, place in enumerate(near) if place.size > 0),
)
@lemma(
    "the first round is over before a place in the second",
    lambda far, first: all(sum(first[:i]) == sum(first) for i, place in enumerate(far) if place.size > 0),
)
@loop_invariant(
    "a pool ahead of the legs is served in the first round",
    "queue",
    lambda k, queue, leg_cost, near, first, result: all(
        pool_totals(place, queue[:k], result[:k]) == pool_totals(place, near[:k], first[:k])
        for place in queue
        if place.cost <= leg_cost
    ),
)
@loop_invariant(
    "a pool behind them is served in the second",
    "queue",
    lambda k, queue, leg_cost, far, last, result: all(
        pool_totals(place, queue[:k], result[:k]) == pool_totals(place, far[:k], last[:k])
        for place in queue
        if place.cost > leg_cost
    ),
)
def allocate_around(
    quantity: int, queue: list[Interest], leg_cost: int, leg_size: int, leftovers: Leftovers
) -> list[int]:
    """Fill the queue up to the legs' price, set the legs' size aside, and then fill the rest of it."""
    near = [replace(place, size=place.size if place.cost <= leg_cost else 0) for place in queue]
    far = [replace(place, size=place.size if place.cost > leg_cost else 0) for place in queue]
    first = allocate(quantity, near, leftovers)
    last = allocate(max(quantity - sum(first) - leg_size, 0), far, leftovers)
    return [early + late for early, late in zip(first, last, strict=True)]
