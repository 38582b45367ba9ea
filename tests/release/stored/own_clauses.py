"""A user's clauses: one with a hinted function of its own, and one that calls the built-in clause."""

from ruleproof.model.contracts import ensure
from ruleproof.model.hints import lemma
from ruleproof.model.orders import Side
from ruleproof.model.orders import tier as filed


@ensure(lambda stop_price, result: result < stop_price, "under the stop price")
@lemma("two cents under", lambda stop_price, result: result + 2 == stop_price)
def worst_price(stop_price: int) -> int:
    return stop_price - 2


def two_cents_better(order, stop_price):
    return order.side is Side.SELL and order.price <= worst_price(stop_price)


def tier(order):
    return filed(order)
