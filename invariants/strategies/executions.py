"""What is reported of a trade between two Complex Orders."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.strategies.decisions import EXECUTIONS
from ruleproof.invariants.strategies.words import is_bought
from ruleproof.model.reports import Trade
from ruleproof.model.strategies.executions import Executions, Split, cost_of
from ruleproof.model.strategies.legs import LegMarket
from ruleproof.model.strategies.pricing import price_legs
from ruleproof.model.strategies.pricing_promises import net_of

claim = Claims(EXECUTIONS)


def has_a_ratio(legs: list[LegMarket], made: Trade) -> bool:
    return any(leg.ratio > 1 for leg in legs)


def paid(leg: LegMarket, each: Split) -> int:
    total = each.first.size * each.first.price + each.second.size * each.second.price
    return total if is_bought(leg) else -total


def unit_costs_the_net(rules: object, legs: list[LegMarket], made: Trade, proposal: list[int]) -> bool:
    """The leg prices of one unit add up to the net price."""
    return net_of(legs, price_legs(rules, legs, made.price, proposal)) == made.price


def all_cost_the_net(legs: list[LegMarket], made: Trade, result: Executions) -> bool:
    """So do those of all the units."""
    return cost_of(legs, result.by_leg) == made.size * made.price


@claim(
    "leg-trades-follow-the-ratio",
    "1080.07(a)(i)",
    bites=has_a_ratio,
    lemmas=(unit_costs_the_net, all_cost_the_net),
    readings=("leg-prices", "split-legs"),
)
def leg_trades_follow_the_ratio(legs: list[LegMarket], made: Trade, result: Executions) -> bool:
    """The executions reported for a trade between Complex Orders come, in each leg, to the units times its ratio,
    with each party on its side of the leg. What the buyer pays in them all is the units times the net price."""
    by_leg = list(zip(legs, result.by_leg, strict=True))
    return (
        result.trades == [one for each in result.by_leg for one in (each.first, each.second) if one.size != 0]
        and all(each.first.size + each.second.size == made.size * leg.ratio for leg, each in by_leg)
        and all(
            one.series == leg.series
            and (one.buy, one.sell) == ((made.buy, made.sell) if is_bought(leg) else (made.sell, made.buy))
            for leg, each in by_leg
            for one in (each.first, each.second)
        )
        and sum(paid(leg, each) for leg, each in by_leg) == made.size * made.price
    )


@claim("legs-trade-as-priced", "1080.07(c)(iii)", bites=has_a_ratio, readings=("leg-prices", "split-legs"))
def legs_trade_as_priced(
    rules: object, legs: list[LegMarket], made: Trade, proposal: list[int], result: Executions
) -> bool:
    """Each leg is reported, under (c)(iii), at just the prices that the claims about leg prices speak of."""
    return all(
        (each.first.price, each.second.price) == (priced.price, priced.price + 1)
        and each.second.size == made.size * priced.dearer
        and each.first.rule == each.second.rule == "1080.07(c)(iii)"
        for priced, each in zip(price_legs(rules, legs, made.price, proposal), result.by_leg, strict=True)
    )
