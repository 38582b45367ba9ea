"""A leg's step: how many cents more it adds to the net price than it adds to the cPBBO bid."""

from dataclasses import dataclass

from ruleproof.model.allocation import in_turn
from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Side
from ruleproof.model.queues import Interest
from ruleproof.model.strategies.legs import LegMarket, edge


@dataclass(frozen=True, slots=True)
class LegPrice:
    """Of the leg's contracts in one unit of the strategy, `dearer` trade a cent above `price`."""

    price: int
    dearer: int


@dataclass(frozen=True, slots=True)
class Bounds:
    least: int
    most: int


def fits(cents: int, limits: list[int], steps: list[int]) -> bool:
    return (
        len(steps) == len(limits)
        and sum(steps) == cents
        and all(0 <= step <= limit for limit, step in zip(limits, steps, strict=True))
    )


@require(lambda cents, limits: all(limit >= 0 for limit in limits) and 0 <= cents <= sum(limits), "the cents fit")
@ensure(lambda limits, result: len(result) == len(limits), "one step for each leg")
@ensure(lambda cents, limits, result: fits(cents, limits, result), "every cent is placed, and no limit passed")
def spread(cents: int, limits: list[int]) -> list[int]:
    return in_turn(cents, [Interest(0, 0, limit, False, False) for limit in limits])


def buys_stock(legs: list[LegMarket]) -> bool:
    return any(leg.stock and leg.side is Side.BUY for leg in legs)


def outlay(leg: LegMarket, step: int) -> int:
    """What the leg's contracts in one unit of the strategy cost together."""
    return signed(leg, edge(leg, Side.BUY) + step)


def signed(leg: LegMarket, cents: int) -> int:
    return cents if leg.side is Side.BUY else -cents
