"""Words that the claims about the Complex Solicitation Auction share. None of them calls the engine."""

from dataclasses import replace
from typing import Any

from ruleproof.invariants.claims import Decision, Invariant
from ruleproof.invariants.options import betters
from ruleproof.invariants.solicitation import SOLICITATION
from ruleproof.invariants.strategies.market import owed
from ruleproof.model.orders import Side
from ruleproof.model.strategies.market import Cpbbo, Implied, StrategyMarket


def as_for_simple_orders(decision: Decision, *names: str, **changes: Any) -> list[Invariant]:
    """Claims of the simple rule that are made, word for word, of Complex Orders."""
    simple = {invariant.name: invariant for invariant in SOLICITATION.invariants}
    return [replace(simple[name], decision=decision, **changes) for name in names]


def cpbbo_of(market: StrategyMarket) -> Cpbbo:
    assert market.cpbbo is not None
    return market.cpbbo


def beside(market: StrategyMarket, side: Side) -> Implied:
    """The side of the cPBBO that an order on `side` competes with."""
    return cpbbo_of(market).bid if side is Side.BUY else cpbbo_of(market).ask


def facing(market: StrategyMarket, side: Side) -> Implied:
    """The side of the cPBBO that an order on `side` could trade with."""
    return cpbbo_of(market).ask if side is Side.BUY else cpbbo_of(market).bid


def leg_units(market: StrategyMarket, side: Side) -> int:
    """How many units an order on `side` could get from the leg books."""
    return facing(market, side).size if market.stock_seller is None else 0


def respects_own_side(market: StrategyMarket, side: Side, price: int) -> bool:
    """Whether the price is no worse than the legs show on `side`, and clear of it if a customer is among them."""
    own = beside(market, side)
    return (price - own.price if side is Side.BUY else own.price - price) >= owed(own)


def respects_other_side(market: StrategyMarket, side: Side, price: int) -> bool:
    other = facing(market, side)
    return (other.price - price if side is Side.BUY else price - other.price) >= owed(other)


def respects_the_legs(market: StrategyMarket, price: int) -> bool:
    return respects_own_side(market, Side.BUY, price) and respects_own_side(market, Side.SELL, price)


def under_price_test(market: StrategyMarket, side: Side, short: bool) -> bool:
    return short and market.price_test and market.stock_seller is side


def is_forbidden_sale(market: StrategyMarket, side: Side, short: bool, price: int) -> bool:
    limit = market.short_limit
    return under_price_test(market, side, short) and (limit is None or betters(side, price, limit))


def pair_is_forbidden(market: StrategyMarket, short: bool, price: int) -> bool:
    return market.stock_seller is not None and is_forbidden_sale(market, market.stock_seller, short, price)
