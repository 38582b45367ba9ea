"""What the legs' markets allow: when they trade themselves, and at which net prices stock may be sold short."""

from ruleproof.model.orders import Side, cost
from ruleproof.model.strategies.market import StrategyMarket, implied

SPREAD_PRIORITY = "1080.07(c)(iii)"
NO_MARKET = "1080.07(a)(iv)"
SHORT_SALE = "1081(ii)(J)(3)"


def leg_size(market: StrategyMarket, side: Side) -> int:
    """(E)(7): how many units the leg books can trade on `side`. A strategy with stock never trades with them."""
    if market.cpbbo is None or market.stock_seller is not None:
        return 0
    return implied(market.cpbbo, side).size


def is_restricted(market: StrategyMarket, side: Side, short: bool) -> bool:
    """(J)(3): whether an order on `side` sells stock short while the price test of Regulation SHO is in force."""
    return market.price_test and short and side is market.stock_seller


def fails_price_test(market: StrategyMarket, side: Side, short: bool, price: int) -> bool:
    """(J)(3): a restricted sale needs a net price at which the stock trades above its national best bid."""
    limit = market.short_limit
    return is_restricted(market, side, short) and (limit is None or cost(side, price) < cost(side, limit))
