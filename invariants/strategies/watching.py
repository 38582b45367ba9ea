"""The strategy sees each leg as it is, and takes its trading conditions from all of them."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.strategies.decisions import CONDITIONS, LEG_MARKET
from ruleproof.invariants.strategies.market import market_is_possible
from ruleproof.model.book import Quotation
from ruleproof.model.events import Leg
from ruleproof.model.orders import Order, Side
from ruleproof.model.strategies.legs import Best, LegMarket, best
from ruleproof.model.strategies.market import StrategyMarket
from ruleproof.model.strategies.watching import LegRules, LegStatus

leg_claim, claim = Claims(LEG_MARKET), Claims(CONDITIONS)


def is_quoted(result: LegMarket) -> bool:
    return result.bid.price > 0


@leg_claim("leg-is-seen-as-it-is", "1080.07(a)(iv)", bites=is_quoted, readings=("leg-increment",))
def leg_is_seen_as_it_is(
    rules: LegRules, leg: Leg, book: list[Order], away: Quotation, increment: int, result: LegMarket
) -> bool:
    """A leg keeps the series, side and ratio that it was given. An option has the best prices on its own book, and
    stock has the NBBO. Its tick is a cent, or under the setting an option's increment, within its market."""
    width = result.ask.price - result.bid.price
    by_increment = rules.legs_improve_by_increment and not leg.stock and width > 0
    return (
        (result.series, result.side, result.ratio, result.stock) == (leg.series, leg.side, leg.ratio, leg.stock)
        and result.bid == (Best(away.bid or 0, 0, False) if leg.stock else best(rules, book, Side.BUY))
        and result.ask == (Best(away.ask or 0, 0, False) if leg.stock else best(rules, book, Side.SELL))
        and result.tick == (min(increment, width) if by_increment else 1)
    )


def one_leg_is_halted(legs: list[LegStatus]) -> bool:
    return any(leg.conditions.halted for leg in legs) and not all(leg.conditions.halted for leg in legs)


@claim("strategy-conditions-follow-the-legs", "1080.07(c)(ii)", bites=one_leg_is_halted, readings=("conforming-ratio",))
def conditions_follow_the_legs(
    derived: StrategyMarket, legs: list[LegStatus], other_auction: bool, result: StrategyMarket
) -> bool:
    """A strategy is halted just while some leg is, is open just when every leg is, and closes with its first leg.
    It is of minis if all its options are, cannot conform if only some are, and has its stock's price test."""
    closes = [leg.conditions.closes_at for leg in legs if leg.conditions.closes_at is not None]
    minis = [leg.conditions.mini for leg in legs if not leg.stock]
    first = result.closes_at
    return (
        result.halted != all(not leg.conditions.halted for leg in legs)
        and result.open != any(not leg.conditions.open for leg in legs)
        and (not closes if first is None else first in closes and all(first <= each for each in closes))
        and result.mini == all(minis)
        and result.conforming == (derived.conforming and (all(minis) or not any(minis)))
        and result.price_test == any(leg.price_test for leg in legs if leg.stock)
        and (result.cpbbo, result.least_ratio) == (derived.cpbbo, derived.least_ratio)
        and (result.stock_seller, result.short_limit) == (derived.stock_seller, derived.short_limit)
        and (result.unpriced, result.other_auction) == (derived.unpriced, other_auction)
        and market_is_possible(result)
    )
