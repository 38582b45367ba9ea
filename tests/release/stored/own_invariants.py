"""A user's invariant, which reads each field of `orders` on PSX."""

from ruleproof import invariant


@invariant("psx", expected="fails")
def nobody_trades(orders):
    """No plain displayed bid ever trades."""
    return not any(o.buys and o.displayed and o.minimum == 0 and o.price > 0 and o.size >= o.traded > 0 for o in orders)
