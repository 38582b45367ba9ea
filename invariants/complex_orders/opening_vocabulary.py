"""Words for the cross that opens a strategy."""

from ruleproof.invariants.complex_orders import decisions
from ruleproof.invariants.options import accepts, is_customer
from ruleproof.invariants.vocabulary import options
from ruleproof.invariants.vocabulary.options import Entries, entry
from ruleproof.invariants.vocabulary.words import Flag, Price, PriceOrNone, Size, Vocabulary
from ruleproof.model.complex_orders.crossing import Cross
from ruleproof.model.complex_orders.orders import is_market_order
from ruleproof.model.orders import Order, Side
from ruleproof.model.strategies.market import Cpbbo

OPENING = Vocabulary(
    "opening",
    "the cross of Complex Orders at one price that opens a strategy, before any order trades with the legs. "
    "The same cross clears the book later on, which is its only use under the text of 2014",
    decisions.OPENING,
    shown_by="1080.07(d)(ii)(C)",
)
word = OPENING.word


def left_at_the_price(book: list[Order], result: Cross) -> list[tuple[Order, int]]:
    """Each order whose limit allows the opening price, with what is left of it."""
    price, pairs = result.price, list(zip(book, result.fills, strict=True))
    return [(order, order.size - fill) for order, fill in pairs if price is not None and accepts(order, price)]


@word
def at_opening() -> Flag:
    """Always true. It says that a condition is about the opening, where its other words do not."""
    return True


@word
def opens_with_trade(result: Cross) -> Flag:
    """Some Complex Orders trade with each other."""
    return result.price is not None


@word
def opening_price(result: Cross) -> PriceOrNone:
    """The one net price at which they trade."""
    return result.price


@word
def opening_size(book: list[Order], result: Cross) -> Size:
    """The units of the strategy that change hands."""
    return sum(fill for order, fill in zip(book, result.fills, strict=True) if order.side is Side.BUY)


@word
def size_bid(book: list[Order]) -> Size:
    """All interest to buy, at any price."""
    return sum(order.size for order in book if order.side is Side.BUY)


@word
def size_offered(book: list[Order]) -> Size:
    """All interest to sell, at any price."""
    return sum(order.size for order in book if order.side is Side.SELL)


@word
def aon_size(book: list[Order]) -> Size:
    """All interest that is all-or-none, on either side."""
    return sum(order.size for order in book if order.aon)


@word
def market_order_size(book: list[Order]) -> Size:
    """All market orders, on either side."""
    return sum(order.size for order in book if is_market_order(order))


@word
def bids_left(book: list[Order], result: Cross) -> Size:
    """Interest to buy at the opening price or higher that does not trade. 0 if there is no such price."""
    return sum(left for order, left in left_at_the_price(book, result) if order.side is Side.BUY)


@word
def offers_left(book: list[Order], result: Cross) -> Size:
    """Interest to sell at the opening price or lower that does not trade. 0 if there is no such price."""
    return sum(left for order, left in left_at_the_price(book, result) if order.side is Side.SELL)


@word
def customer_left(book: list[Order], result: Cross) -> Size:
    """The part of `bids_left` and `offers_left` that is public customers'."""
    return sum(left for order, left in left_at_the_price(book, result) if is_customer(order))


@word
def aon_left(book: list[Order], result: Cross) -> Size:
    """The part of `bids_left` and `offers_left` that is all-or-none."""
    return sum(left for order, left in left_at_the_price(book, result) if order.aon)


@word
def cpbbo_bid(cpbbo: Cpbbo) -> Price:
    """The net bid that the legs' best prices make."""
    return cpbbo.bid.price


@word
def cpbbo_offer(cpbbo: Cpbbo) -> Price:
    """The net offer that they make."""
    return cpbbo.ask.price


@word
def customer_in_cpbbo_bid(cpbbo: Cpbbo) -> Flag:
    """A public customer's order in a leg is part of the cPBBO bid."""
    return cpbbo.bid.customer


@word
def customer_in_cpbbo_offer(cpbbo: Cpbbo) -> Flag:
    """A public customer's order in a leg is part of the cPBBO offer."""
    return cpbbo.ask.customer


@word
def orders(book: list[Order], result: Cross) -> Entries:
    """Every Complex Order, response and sweep in the cross. Buyers and sellers both count in what is traded."""
    price = 0 if result.price is None else result.price
    return [entry(order, fill, price, is_market_order(order)) for order, fill in zip(book, result.fills, strict=True)]


OPENING.borrow(*options.WORDS)
