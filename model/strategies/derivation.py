"""From the legs' best prices to the strategy's market: Rule 1080.07(a)(iv) and (ix)."""

from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Side, opposite
from ruleproof.model.strategies.derivation_promises import are_rooms, as_many_as_fit, hold_a_whole_step
from ruleproof.model.strategies.legs import LegMarket, behind, edge, has_market, in_options, in_stock, room, whole_step
from ruleproof.model.strategies.market import Cpbbo, Implied, StrategyMarket, Unpriced, highest_price, lowest_price

OPTIONS_TO_OPTIONS = 3
OPTIONS_TO_STOCK = 8


def net_price(legs: list[LegMarket], side: Side) -> int:
    return sum(edge(leg, side) for leg in legs)


def holds_customer(legs: list[LegMarket], side: Side) -> bool:
    return any(behind(leg, side).customer for leg in legs)


@require(lambda legs: all(leg.ratio > 0 for leg in legs), "ratios are positive")
@ensure(lambda legs, result: len(result) == len(legs), "one for each leg")
@ensure(as_many_as_fit, "as many as fit")
def units_in_each(legs: list[LegMarket], side: Side) -> list[int]:
    """How many units of the strategy each leg's best price could fill."""
    return [behind(leg, side).size // leg.ratio for leg in legs]


def implied_by(legs: list[LegMarket], side: Side) -> Implied:
    """(a)(iv): one side of the cPBBO. Its size is that of the leg which runs out first."""
    size = min(units_in_each(legs, side), default=0)
    return Implied(net_price(legs, side), size, holds_customer(legs, side), max(1, owed_to_customers(legs, side)))


def owed_to_customers(legs: list[LegMarket], side: Side) -> int:
    """(c)(iii): the cents that it takes for one option leg to better `side` of its market with all its contracts.

    With customers on both sides, one leg must better each. If a leg's step is over half the width, the prices
    just past the cheapest step allow no such legs, so the offer then asks for the dearest step.
    """
    if not holds_customer(legs, side):
        return 0
    dearest = max((whole_step(leg) for leg in legs if not leg.stock), default=1)
    if side is Side.SELL and holds_customer(legs, Side.BUY) and 2 * dearest > option_room(legs) + 1:
        return dearest
    return min((whole_step(leg) for leg in legs if not leg.stock), default=1)


@require(lambda legs: all(leg.ratio > 0 for leg in legs), "ratios are positive")
@ensure(lambda legs, result: len(result) == len(legs), "one for each leg")
@ensure(lambda legs, result: are_rooms(legs, result), "a leg with a market has room for a cent on each contract")
@ensure(hold_a_whole_step, "and for its tick, if its market is as wide as that")
@ensure(lambda legs, result: make_up_the_width(legs, result), "together they are the width of the cPBBO")
def rooms(legs: list[LegMarket]) -> list[int]:
    return [room(leg) for leg in legs]


def make_up_the_width(legs: list[LegMarket], cents: list[int]) -> bool:
    options, stock = in_options(legs, cents), in_stock(legs, cents)
    return (
        options == option_room(legs)
        and net_price(legs, Side.SELL) - net_price(legs, Side.BUY) == options + stock
        and (
            not all(has_market(leg) for leg in legs)
            or (stock >= 0 and options >= 0 and all(leg.stock or room(leg) <= options for leg in legs))
        )
    )


def option_room(legs: list[LegMarket]) -> int:
    return sum(0 if leg.stock else room(leg) for leg in legs)


def stock_legs(legs: list[LegMarket]) -> int:
    return sum(1 for leg in legs if leg.stock)


def is_hemmed_in(legs: list[LegMarket]) -> bool:
    """(c)(iii): one option against stock, with customers a cent apart, has no price that passes neither."""
    owed = owed_to_customers(legs, Side.BUY) + owed_to_customers(legs, Side.SELL)
    return in_options(legs, rooms(legs)) < owed


def least_ratio(legs: list[LegMarket]) -> int:
    return min((leg.ratio for leg in legs if not leg.stock), default=1)


def stock_ratio(legs: list[LegMarket]) -> int:
    return next((leg.ratio for leg in legs if leg.stock), 0)


def is_conforming(legs: list[LegMarket]) -> bool:
    """(a)(ix): no option leg is over three times another, and at most eight contracts go with 100 shares."""
    least = least_ratio(legs)
    contracts = sum(0 if leg.stock else leg.ratio for leg in legs)
    return all(leg.stock or leg.ratio <= OPTIONS_TO_OPTIONS * least for leg in legs) and (
        not any(leg.stock for leg in legs) or contracts <= OPTIONS_TO_STOCK * stock_ratio(legs)
    )


def stock_seller(legs: list[LegMarket]) -> Side | None:
    return next((opposite(leg.side) for leg in legs if leg.stock), None)


def short_limit(legs: list[LegMarket], cpbbo: Cpbbo, seller: Side) -> int:
    """Rule 201 of Regulation SHO: every share a cent above the bid, besides what the options owe to customers."""
    if seller is Side.SELL:
        return lowest_price(cpbbo) + stock_ratio(legs)
    return highest_price(cpbbo) - stock_ratio(legs)


def unpriced(legs: list[LegMarket]) -> Unpriced:
    if any(leg.bid.price <= 0 or leg.ask.price <= 0 for leg in legs):
        return Unpriced.UNQUOTED
    return Unpriced.HEMMED_IN if all(has_market(leg) for leg in legs) else Unpriced.LOCKED


def derive(rules: object, legs: list[LegMarket]) -> StrategyMarket:
    """The strategy's market as far as prices and ratios settle it. `with_conditions` adds the rest."""
    seller = stock_seller(legs)
    cpbbo = Cpbbo(implied_by(legs, Side.BUY), implied_by(legs, Side.SELL))
    priced = all(has_market(leg) for leg in legs) and not is_hemmed_in(legs)
    return StrategyMarket(
        cpbbo=cpbbo if priced else None,
        conforming=is_conforming(legs),
        least_ratio=least_ratio(legs),
        stock_seller=seller,
        short_limit=short_limit(legs, cpbbo, seller) if priced and seller is not None else None,
        unpriced=Unpriced.UNQUOTED if priced else unpriced(legs),
    )
