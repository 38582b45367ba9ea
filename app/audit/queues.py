"""The queue at a finding, cut down to what a page can draw."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ruleproof.model.orders import Side

MOST_DRAWN = 1000  # findings
MOST_SEARCHED = 1000  # orders in a queue
_MOST_PLACES = 12


@dataclass(frozen=True, slots=True)
class Place:
    """A resting order, with what it got in a step and what the rule gives it."""

    id: str
    side: Side
    price: str
    size: float
    got: float
    due: float
    left_out: int = 0  # how many orders just ahead of it are not drawn


def excerpt(queue: Sequence[Place]) -> list[Place]:
    """The first orders that got too little and too much, then others that trade, then those nearest the front."""
    short = [n for n, each in enumerate(queue) if each.got < each.due]
    over = [n for n, each in enumerate(queue) if each.got > each.due]
    trading = [n for n, each in enumerate(queue) if each.got]
    half = _MOST_PLACES // 2
    wanted = dict.fromkeys((*short[:half], *over[:half], *short, *over, *trading, *range(len(queue))))
    kept = sorted(list(wanted)[:_MOST_PLACES])
    return [replace(queue[n], left_out=n - before - 1) for before, n in zip([-1, *kept], kept, strict=False)]
