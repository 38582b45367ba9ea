"""Rule 1081(ii)(E)(3): a queue in which the legs stand last at their price."""

from dataclasses import replace

from ruleproof.model.allocation import allocate
from ruleproof.model.allocation_promises import (
    is_queue,
    leftovers_by_policy,
    near_exact_shares,
    nobody_jumps_ahead,
    within_sizes,
)
from ruleproof.model.complex_solicitation.around_legs_promises import (
    all_or_none_fits_around,
    legs_are_filled_first,
    waits_only_for_the_legs,
)
from ruleproof.model.contracts import ensure, require
from ruleproof.model.prorata import Leftovers
from ruleproof.model.queues import Interest


@require(lambda quantity, leg_size: quantity >= 0 and leg_size >= 0, "no negatives")
@require(is_queue, "the queue is in priority order")
@ensure(lambda queue, result: len(result) == len(queue), "one fill for each place")
@ensure(lambda quantity, result: 0 <= sum(result) <= quantity, "no more than the quantity")
@ensure(within_sizes, "no fill is above its size, and all-or-none is honoured")
@ensure(waits_only_for_the_legs, "a place waits only if nothing is left, or the legs ahead of it can take what is")
@ensure(legs_are_filled_first, "nobody behind the legs trades until they are filled")
@ensure(nobody_jumps_ahead, "nobody trades until those ahead are filled")
@ensure(all_or_none_fits_around, "an all-or-none order trades just when it fits what those ahead leave")
@ensure(near_exact_shares, "a pro rata fill is its exact share rounded down, or one more")
@ensure(leftovers_by_policy, "leftover contracts go by the policy")
def allocate_around(
    quantity: int, queue: list[Interest], leg_cost: int, leg_size: int, leftovers: Leftovers
) -> list[int]:
    """Fill the queue up to the legs' price, set the legs' size aside, and then fill the rest of it."""
    near = [replace(place, size=place.size if place.cost <= leg_cost else 0) for place in queue]
    far = [replace(place, size=place.size if place.cost > leg_cost else 0) for place in queue]
    first = allocate(quantity, near, leftovers)
    last = allocate(max(quantity - sum(first) - leg_size, 0), far, leftovers)
    return [early + late for early, late in zip(first, last, strict=True)]
