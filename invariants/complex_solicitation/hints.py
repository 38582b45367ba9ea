"""Stepping stones to the contracts of the allocation around the legs."""

import ruleproof.invariants.hints  # noqa: F401 (attaches the shared hints)
from ruleproof.model.allocation_promises import is_queue
from ruleproof.model.complex_solicitation.around_legs import allocate_around
from ruleproof.model.hints import attach, lemma, loop_invariant
from ruleproof.model.queues import Interest, same_pool


def pool_totals(place: Interest, queue: list[Interest], fills: list[int]) -> tuple[int, int]:
    """The size and the fill of all that shares pro rata with the place."""
    taking_part = [(other, got) for other, got in zip(queue, fills, strict=True) if other.pro_rata and other.size > 0]
    return (
        sum(other.size for other, _ in taking_part if same_pool(other, place)),
        sum(got for other, got in taking_part if same_pool(other, place)),
    )


attach(
    allocate_around,
    lemma("the first round is a queue", lambda near: is_queue(near)),
    lemma("so is the second", lambda far: is_queue(far)),
    loop_invariant(
        "the two rounds add up",
        "queue",
        lambda k, first, last, result: sum(result[:k]) == sum(first[:k]) + sum(last[:k]),
    ),
    lemma(
        "a place of the first round stands ahead of one of the second",
        lambda near, far: all(
            i < j for i, early in enumerate(near) if early.size > 0 for j, late in enumerate(far) if late.size > 0
        ),
    ),
    lemma(
        "the second round waits for the first",
        lambda quantity, first, last: all(got == 0 or sum(first) < quantity for got in last),
    ),
    lemma(
        "the second round gives nothing ahead of a place in the first",
        lambda near, last: all(sum(last[:i]) == 0 for i, place in enumerate(near) if place.size > 0),
    ),
    lemma(
        "the first round is over before a place in the second",
        lambda far, first: all(sum(first[:i]) == sum(first) for i, place in enumerate(far) if place.size > 0),
    ),
    loop_invariant(
        "a pool ahead of the legs is served in the first round",
        "queue",
        lambda k, queue, leg_cost, near, first, result: all(
            pool_totals(place, queue[:k], result[:k]) == pool_totals(place, near[:k], first[:k])
            for place in queue
            if place.cost <= leg_cost
        ),
    ),
    loop_invariant(
        "a pool behind them is served in the second",
        "queue",
        lambda k, queue, leg_cost, far, last, result: all(
            pool_totals(place, queue[:k], result[:k]) == pool_totals(place, far[:k], last[:k])
            for place in queue
            if place.cost > leg_cost
        ),
    ),
)
