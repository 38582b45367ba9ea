"""The executions in each leg that make up a trade between two Complex Orders."""

from dataclasses import dataclass

from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Side
from ruleproof.model.reports import LegTrade, Trade
from ruleproof.model.strategies.legs import LegMarket
from ruleproof.model.strategies.pricing import price_legs
from ruleproof.model.strategies.pricing_promises import net_of
from ruleproof.model.strategies.steps import LegPrice, signed


@dataclass(frozen=True, slots=True)
class Split:
    """One leg's contracts, at its price and at a cent more. Unless the leg is split, none are at the second."""

    first: LegTrade
    second: LegTrade


@dataclass(frozen=True, slots=True)
class Executions:
    by_leg: list[Split]
    trades: list[LegTrade]  # as they are reported


def execution(leg: LegMarket, made: Trade, contracts: int, price: int) -> LegTrade:
    buy, sell = (made.buy, made.sell) if leg.side is Side.BUY else (made.sell, made.buy)
    return LegTrade(buy, sell, made.size * contracts, price, "1080.07(c)(iii)", leg.series)


def split(leg: LegMarket, made: Trade, priced: LegPrice) -> Split:
    first = execution(leg, made, leg.ratio - priced.dearer, priced.price)
    return Split(first, execution(leg, made, priced.dearer, priced.price + 1))


def cost_of(legs: list[LegMarket], splits: list[Split]) -> int:
    return sum(
        signed(leg, each.first.size * each.first.price + each.second.size * each.second.price)
        for leg, each in zip(legs, splits, strict=True)
    )


def are_split_as_priced(legs: list[LegMarket], made: Trade, priced: list[LegPrice], result: list[Split]) -> bool:
    return all(each == split(leg, made, price) for leg, price, each in zip(legs, priced, result, strict=True))


def come_to_the_ratio(legs: list[LegMarket], made: Trade, priced: list[LegPrice], result: list[Split]) -> bool:
    return all(
        each.first.size + each.second.size == made.size * leg.ratio
        and (min(each.first.size, each.second.size) >= 0 or made.size < 0 or not 0 <= price.dearer <= leg.ratio)
        for leg, price, each in zip(legs, priced, result, strict=True)
    )


@require(lambda legs, priced: len(priced) == len(legs), "a price for each leg")
@ensure(lambda legs, result: len(result) == len(legs), "one for each leg")
@ensure(come_to_the_ratio, "each leg trades the units times its ratio, at a size of 0 or more for each price")
@ensure(are_split_as_priced, "each leg trades at its prices")
@ensure(lambda legs, made, priced, result: cost_of(legs, result) == made.size * net_of(legs, priced), "they add up")
def splits(legs: list[LegMarket], made: Trade, priced: list[LegPrice]) -> list[Split]:
    return [split(leg, made, price) for leg, price in zip(legs, priced, strict=True)]


def executions(rules: object, legs: list[LegMarket], made: Trade, proposal: list[int]) -> Executions:
    """1080.07(a)(i): `made` is in units of the strategy, at a net price. `proposal` is as for `price_legs`."""
    by_leg = splits(legs, made, price_legs(rules, legs, made.price, proposal))
    return Executions(by_leg, [one for each in by_leg for one in (each.first, each.second) if one.size > 0])
