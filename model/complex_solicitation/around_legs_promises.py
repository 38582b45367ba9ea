"""The predicates in the contracts of a queue with the legs in it, beyond those of any queue."""

from ruleproof.model.queues import Interest


def waits_only_for_the_legs(
    quantity: int, queue: list[Interest], leg_cost: int, leg_size: int, result: list[int]
) -> bool:
    left = quantity - sum(result)
    return all(
        place.aon or fill == place.size or left <= (leg_size if place.cost > leg_cost else 0)
        for place, fill in zip(queue, result, strict=True)
    )


def legs_are_filled_first(
    quantity: int, queue: list[Interest], leg_cost: int, leg_size: int, result: list[int]
) -> bool:
    left = quantity - sum(result)
    return all(
        fill == 0 or place.cost <= leg_cost or left >= leg_size for place, fill in zip(queue, result, strict=True)
    )


def all_or_none_fits_around(
    quantity: int, queue: list[Interest], leg_cost: int, leg_size: int, result: list[int]
) -> bool:
    return all(
        (result[i] > 0) == (place.size <= quantity - sum(result[:i]) - (leg_size if place.cost > leg_cost else 0))
        for i, place in enumerate(queue)
        if place.aon and place.size > 0
    )
