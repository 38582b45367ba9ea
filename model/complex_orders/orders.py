"""Rule 1080.07(b)(v): how a market order is held."""

from ruleproof.model.orders import Order, Side

# Beyond any net price that a scenario can give, so that a market order ranks first and crosses every cPBBO.
MARKET_PRICE = 10**40


def limit_of(side: Side, price: int | None) -> int:
    """The limit under which an order is held. No price means a market order."""
    if price is not None:
        return price
    return MARKET_PRICE if side is Side.BUY else -MARKET_PRICE


def is_market_order(order: Order) -> bool:
    return order.price == limit_of(order.side, None)
