"""What the claims about Complex Orders take as given of the strategy's market."""

from ruleproof.model.orders import Side
from ruleproof.model.strategies.market import Implied, StrategyMarket

DISCHARGED_BY = "derived-market-is-possible, strategy-conditions-follow-the-legs"


def owed(part: Implied) -> int:
    """The cents by which a trade between Complex Orders must better this side of the cPBBO."""
    return part.clearance if part.customer else 0


def market_is_possible(market: StrategyMarket) -> bool:
    """The cPBBO bid is below its offer, stock never legs, and a short sale is limited to better than the cPBBO."""
    cpbbo, seller, limit = market.cpbbo, market.stock_seller, market.short_limit
    if market.least_ratio < 1 or (market.price_test and seller is None):
        return False
    if cpbbo is None:
        return limit is None
    if cpbbo.bid.price >= cpbbo.ask.price or cpbbo.bid.size < 0 or cpbbo.ask.size < 0:
        return False
    if not all(1 <= part.clearance <= cpbbo.ask.price - cpbbo.bid.price for part in (cpbbo.bid, cpbbo.ask)):
        return False
    if seller is None:
        return limit is None
    if limit is None or cpbbo.bid.size > 0 or cpbbo.ask.size > 0:
        return False
    return limit > cpbbo.bid.price if seller is Side.SELL else limit < cpbbo.ask.price
