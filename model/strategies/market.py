"""All that a mechanism for Complex Orders knows of the legs. Prices are net: a credit is negative."""

from dataclasses import dataclass
from enum import Enum

from ruleproof.model.events import Event
from ruleproof.model.orders import Side

# In a trade, the party that stands for the orders and quotes which make up the cPBBO. No order has this id.
LEGS = ""


@dataclass(frozen=True, slots=True)
class Implied:
    """One side of the cPBBO."""

    price: int
    size: int  # whole units of the strategy that the leg books could trade; 0 with a stock leg
    customer: bool  # whether a public customer's order is among the best prices that make it up
    clearance: int = 1  # with a customer, the cents by which a trade between Complex Orders must better it


@dataclass(frozen=True, slots=True)
class Cpbbo:
    """1080.07(a)(iv). The bid is always below the offer."""

    bid: Implied
    ask: Implied


class Unpriced(Enum):
    """Why a strategy has no cPBBO."""

    UNQUOTED = "unquoted"
    LOCKED = "locked"
    HEMMED_IN = "hemmed_in"


@dataclass(frozen=True, slots=True)
class StrategyMarket:
    cpbbo: Cpbbo | None = None  # None unless every leg has both a bid and an offer
    open: bool = True  # whether every leg has opened
    halted: bool = False  # whether any leg is
    closes_at: int | None = None  # the earliest of the legs' closes
    mini: bool = False
    conforming: bool = True  # 1080.07(a)(ix), and minis are not mixed with standard options
    least_ratio: int = 1  # of the option legs
    stock_seller: Side | None = None  # which side of the strategy sells stock; None with no stock leg
    price_test: bool = False  # whether Rule 201 of Regulation SHO is in force for the stock
    # The worst net price for `stock_seller` at which the stock can trade above its national best bid.
    short_limit: int | None = None
    unpriced: Unpriced = Unpriced.UNQUOTED  # bears only on a market with no cPBBO
    other_auction: bool = False  # PIXL or any other in the strategy itself. One in a leg does not count.


@dataclass(frozen=True, kw_only=True)
class LegsMove(Event):
    """The session's news of the leg books. No scenario holds this event."""

    market: StrategyMarket


def implied(cpbbo: Cpbbo, side: Side) -> Implied:
    return cpbbo.bid if side is Side.BUY else cpbbo.ask


def why_unpriced(market: StrategyMarket) -> str:
    """The reason to give for a rejection while there is no cPBBO."""
    if market.unpriced is Unpriced.HEMMED_IN:
        return "customers bid and offer the option a cent apart, so the strategy has no price to trade at"
    if market.unpriced is Unpriced.LOCKED:
        return "a leg's market is locked or crossed, so the strategy has no cPBBO"
    return "a leg lacks a bid or an offer, so the strategy has no cPBBO"


def lowest_price(cpbbo: Cpbbo) -> int:
    """1080.07(c)(iii): two Complex Orders trade within the cPBBO, and clear of it where a leg holds a customer."""
    return cpbbo.bid.price + cpbbo.bid.clearance if cpbbo.bid.customer else cpbbo.bid.price


def highest_price(cpbbo: Cpbbo) -> int:
    return cpbbo.ask.price - cpbbo.ask.clearance if cpbbo.ask.customer else cpbbo.ask.price
