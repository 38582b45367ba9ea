"""Rule 1080.07(e)(viii)(C): the price at which an offer trades with a COLA-eligible order to buy."""

from dataclasses import dataclass

from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.orders import Capacity, Order, Side
from ruleproof.model.strategies.market import Cpbbo, highest_price, lowest_price

CENT = 1


@dataclass(frozen=True, slots=True)
class Fill:
    size: int
    price: int
    rule: str


NO_FILL = Fill(0, 0, "")


def is_incoming(offer: Order, auctioned: Order) -> bool:
    """(C): a Complex Order that came during the timer, marked as a response or not. A sweep is a quotation."""
    return offer.arrival > auctioned.arrival and not offer.sweep


def is_incoming_customer(rules: Rules, offer: Order, auctioned: Order) -> bool:
    """(C)(1): since 2015 this takes in broker-dealers that are neither Firms nor market makers."""
    seeks_liquidity = offer.capacity in (Capacity.PROFESSIONAL, Capacity.BROKER_DEALER)
    return is_incoming(offer, auctioned) and (
        offer.capacity is Capacity.CUSTOMER or (rules.broker_dealers_priced_as_customers and seeks_liquidity)
    )


def ceiling(auctioned: Order, cpbbo: Cpbbo) -> int:
    """The most that the order can pay another Complex Order."""
    return min(auctioned.price, highest_price(cpbbo))


def can_trade(offer: Order, auctioned: Order, cpbbo: Cpbbo) -> bool:
    """(e)(vi)(B), (c)(iii): some price suits both orders and spread priority."""
    return offer.side is Side.SELL and max(offer.price, lowest_price(cpbbo)) <= ceiling(auctioned, cpbbo)


def crosses_cpbbo(offer: Order, cpbbo: Cpbbo) -> bool:
    return offer.price < cpbbo.bid.price


def own_price(offer: Order, auctioned: Order, cpbbo: Cpbbo) -> int:
    """(C)(2): its limit, but a cent above the cPBBO's bid for an incoming order that crosses it."""
    if is_incoming(offer, auctioned) and crosses_cpbbo(offer, cpbbo):
        return max(cpbbo.bid.price + CENT, lowest_price(cpbbo))
    return max(offer.price, lowest_price(cpbbo))


def best_other_price(rules: Rules, auctioned: Order, cpbbo: Cpbbo, book: list[Order]) -> int | None:
    """(C)(1): the best priced order or sweep, against which incoming customers' orders are measured."""
    return min(
        (
            own_price(offer, auctioned, cpbbo)
            for offer in book
            if offer.side is Side.SELL and not offer.aon and not is_incoming_customer(rules, offer, auctioned)
        ),
        default=None,
    )


def leads_at_the_best_price(best: int | None, offer: Order) -> bool:
    """(vi)(B)(1), by the prices that (C) gives: a public customer that trades at the best price or a better one."""
    return best is not None and offer.capacity is Capacity.CUSTOMER and offer.price <= best


def midpoint(low: int, high: int) -> int:
    """(C)(1)(b), (c): half a cent goes to the COLA-eligible order."""
    return (low + high) // 2


def priced(rules: Rules, auctioned: Order, cpbbo: Cpbbo, best: int | None, offer: Order, fill: Fill) -> Fill:
    """The fill at the price that (C) gives. It keeps its paragraph unless (C) sets a price of its own."""
    price, rule = own_price(offer, auctioned, cpbbo), fill.rule
    if best is not None and is_incoming_customer(rules, offer, auctioned) and offer.price < best:
        if crosses_cpbbo(offer, cpbbo):
            price, rule = midpoint(cpbbo.bid.price, best), "1080.07(e)(viii)(C)(1)(c)"
        else:
            price, rule = midpoint(offer.price, best), "1080.07(e)(viii)(C)(1)(b)"
    elif is_incoming(offer, auctioned) and crosses_cpbbo(offer, cpbbo):
        rule = "1080.07(e)(viii)(C)(2)(c)"
    return Fill(fill.size, min(max(price, lowest_price(cpbbo)), ceiling(auctioned, cpbbo)), rule)
