"""A place in a queue of interest, and which places share with each other."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Interest:
    """An order's place in the queue. With a size of 0 it takes no part, and may stand anywhere."""

    cost: int
    tier: int
    size: int
    aon: bool
    pro_rata: bool  # whether its tier shares by size, and not by time


def same_pool(first: Interest, second: Interest) -> bool:
    """Whether the two share pro rata with each other."""
    return first.pro_rata and second.pro_rata and first.cost == second.cost and first.tier == second.tier
