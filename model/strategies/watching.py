"""What a strategy sees of its legs: each one's market, and the trading conditions that they make together."""

from dataclasses import dataclass, replace
from typing import Protocol

from ruleproof.model.book import Quotation
from ruleproof.model.events import Leg
from ruleproof.model.orders import Order, Side
from ruleproof.model.solicitation.state import Conditions
from ruleproof.model.strategies.legs import Best, LegMarket, best
from ruleproof.model.strategies.market import StrategyMarket


class LegRules(Protocol):
    """What the settings of every mechanism for Complex Orders say of the legs."""

    @property
    def legs_improve_by_increment(self) -> bool: ...


@dataclass(frozen=True, slots=True)
class LegStatus:
    stock: bool
    conditions: Conditions
    price_test: bool


def leg_market(rules: LegRules, leg: Leg, book: list[Order], away: Quotation, increment: int) -> LegMarket:
    """An option has its PBBO, and stock its NBBO. No tick is wider than the market."""
    if leg.stock:
        bid = Best(0 if away.bid is None else away.bid, 0, False)
        ask = Best(0 if away.ask is None else away.ask, 0, False)
        return LegMarket(leg.side, leg.ratio, True, bid, ask, 1, leg.series)
    bid, ask = best(rules, book, Side.BUY), best(rules, book, Side.SELL)
    tick = max(1, min(increment, ask.price - bid.price)) if rules.legs_improve_by_increment else 1
    return LegMarket(leg.side, leg.ratio, False, bid, ask, tick, leg.series)


def with_conditions(
    rules: object, derived: StrategyMarket, legs: list[LegStatus], other_auction: bool
) -> StrategyMarket:
    """1080.07(c)(ii): a strategy is open when all of its legs are, and halted or closing when any is."""
    has_minis = any(leg.conditions.mini for leg in legs if not leg.stock)
    has_standards = any(not leg.conditions.mini for leg in legs if not leg.stock)
    return replace(
        derived,
        open=all(leg.conditions.open for leg in legs),
        halted=any(leg.conditions.halted for leg in legs),
        closes_at=min((leg.conditions.closes_at for leg in legs if leg.conditions.closes_at is not None), default=None),
        mini=not has_standards,
        conforming=derived.conforming and not (has_minis and has_standards),
        price_test=any(leg.stock and leg.price_test for leg in legs),
        other_auction=other_auction,
    )
