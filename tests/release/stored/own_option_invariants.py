"""A user's invariant, which reads each field of `orders` in an options auction."""

from ruleproof import invariant


def is_plain(order):
    return not (order.buys or order.customer or order.market_maker or order.all_or_none or order.at_market)


@invariant("solicitation", expected="fails")
def no_plain_order_trades(orders):
    """No plain Response to sell is ever filled at its limit."""
    return not any(is_plain(o) and o.response and o.traded == o.size and o.trade_price == o.price for o in orders)
