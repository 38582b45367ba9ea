"""Rule 1081(ii)(E)(3) and (J)(3): which Complex Orders and Responses are there for an Agency Order to buy from."""

from ruleproof.model.complex_solicitation.limits import fails_price_test, leg_size
from ruleproof.model.contracts import ensure
from ruleproof.model.orders import Capacity, Order, Side
from ruleproof.model.solicitation.conclusion import Ending, improves
from ruleproof.model.strategies.market import Cpbbo, StrategyMarket, highest_price


def is_within_reach(market: StrategyMarket, cpbbo: Cpbbo, price: int) -> bool:
    """(E)(7), 1080.07(c)(iii): the Agency Order gets past the legs' offer only by trading with it."""
    return leg_size(market, Side.SELL) > 0 or price <= highest_price(cpbbo)


def is_on_offer(order: Order, ending: Ending, market: StrategyMarket, cpbbo: Cpbbo) -> bool:
    return improves(order, ending.stop_price) and is_within_reach(market, cpbbo, order.price)


def joins_at_stop(order: Order, ending: Ending, customers: bool) -> bool:
    return (
        customers
        and order.side is Side.SELL
        and order.capacity is Capacity.CUSTOMER
        and order.price == ending.stop_price
    )


def takes_part(order: Order, ending: Ending, market: StrategyMarket, cpbbo: Cpbbo, customers: bool) -> bool:
    return is_on_offer(order, ending, market, cpbbo) or joins_at_stop(order, ending, customers)


def lifted(order: Order, clear: int | None) -> int:
    """(E)(3): interest trades at its own limit, unless (H) or the legs' bids call for the higher price `clear`."""
    return order.price if clear is None else max(order.price, clear)


def is_barred(order: Order, ending: Ending, market: StrategyMarket, clear: int | None, customers: bool) -> bool:
    """(J)(3): an improving short sale that cannot be made at the price which it would get."""
    return (improves(order, ending.stop_price) or joins_at_stop(order, ending, customers)) and fails_price_test(
        market, order.side, order.short, lifted(order, clear)
    )


# The contracts of these two lists keep their conditions out of the proofs about pro rata shares.
def marks_the_barred(
    ending: Ending, market: StrategyMarket, clear: int | None, customers: bool, result: list[bool]
) -> bool:
    return all(
        out == is_barred(order, ending, market, clear, customers)
        for order, out in zip(ending.book, result, strict=True)
    )


@ensure(lambda ending, result: len(result) == len(ending.book), "one answer for each entry of the book")
@ensure(marks_the_barred, "it marks just the barred sales")
def barred_sales(ending: Ending, market: StrategyMarket, clear: int | None, customers: bool) -> list[bool]:
    return [is_barred(order, ending, market, clear, customers) for order in ending.book]


def marks_the_offers(ending: Ending, market: StrategyMarket, cpbbo: Cpbbo, customers: bool, result: list[bool]) -> bool:
    return all(
        offered == takes_part(order, ending, market, cpbbo, customers)
        for order, offered in zip(ending.book, result, strict=True)
    )


@ensure(lambda ending, result: len(result) == len(ending.book), "one answer for each entry of the book")
@ensure(marks_the_offers, "it marks just the interest on offer")
def offers(ending: Ending, market: StrategyMarket, cpbbo: Cpbbo, customers: bool) -> list[bool]:
    return [takes_part(order, ending, market, cpbbo, customers) for order in ending.book]
