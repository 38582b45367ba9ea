"""The predicates in the contracts of deriving a strategy's market."""

from ruleproof.model.orders import Side
from ruleproof.model.strategies.legs import LegMarket, behind, has_market, room, whole_step


def are_rooms(legs: list[LegMarket], cents: list[int]) -> bool:
    return all(
        each == room(leg) and (each >= leg.ratio or not has_market(leg)) for leg, each in zip(legs, cents, strict=True)
    )


def hold_a_whole_step(legs: list[LegMarket], result: list[int]) -> bool:
    return all(
        0 < whole_step(leg) <= each
        for leg, each in zip(legs, result, strict=True)
        if 0 < leg.tick <= leg.ask.price - leg.bid.price
    )


def as_many_as_fit(legs: list[LegMarket], side: Side, result: list[int]) -> bool:
    return all(
        units * leg.ratio <= behind(leg, side).size < units * leg.ratio + leg.ratio
        and (units >= 0) == (behind(leg, side).size >= 0)
        and (units > 0) == (behind(leg, side).size >= leg.ratio)
        for leg, units in zip(legs, result, strict=True)
    )
