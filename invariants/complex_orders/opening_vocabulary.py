"""Words for the cross that opens a strategy."""

from ruleproof.invariants.complex_orders import decisions
from ruleproof.invariants.complex_orders.episodes import as_sent, own_capacities
from ruleproof.invariants.complex_orders.opening_subject import (
    WHOLE_OPENING,
    no_late_cross,
    not_given_up,
    nothing_later,
)
from ruleproof.invariants.options import accepts, is_customer
from ruleproof.invariants.vocabulary import options
from ruleproof.invariants.vocabulary.options import Entries, entry
from ruleproof.invariants.vocabulary.words import Aside, Flag, Price, PriceOrNone, Size, Vocabulary
from ruleproof.model.complex_orders.crossing import Cross
from ruleproof.model.complex_orders.orders import is_market_order
from ruleproof.model.orders import Capacity, Order, Side
from ruleproof.model.strategies.market import Cpbbo

OPENING = Vocabulary(
    "opening",
    "the opening of a strategy that has a cPBBO: the cross of Complex Orders at one price, and what trades next. "
    "The text of 2014 has no such opening, and there it is the same cross when it clears the book. "
    "An opening that a halt or the close cuts short counts only if the word `ended_early` is used",
    WHOLE_OPENING,
    aside=Aside("ended_early", "the opening of a strategy that has a cPBBO, whether it is held or cut short"),
    step=decisions.OPENING,
    alone={"later": nothing_later, "senders": own_capacities, "late": no_late_cross, "given_up": not_given_up},
    fields=options.with_allocated("The part of that which is in the cross."),
)
word = OPENING.word


def left_at_the_price(book: list[Order], result: Cross, later: list[int]) -> list[tuple[Order, int]]:
    """Each order whose limit allows the opening price, with what is left of it."""
    price, rows = result.price, list(zip(book, result.fills, later, strict=True))
    return [(o, o.size - fill - more) for o, fill, more in rows if price is not None and accepts(o, price)]


@word
def at_opening() -> Flag:
    """Always true. It says that a condition is about the opening, where its other words do not."""
    return True


@word
def ended_early(given_up: bool) -> Flag:
    """A halt or the close cuts the COOP short, and nothing trades."""
    return given_up


@word
def opens_with_trade(result: Cross) -> Flag:
    """Some Complex Orders trade with each other in the cross."""
    return result.price is not None


@word
def opening_price(result: Cross) -> PriceOrNone:
    """The one net price at which they trade."""
    return result.price


@word
def opening_size(book: list[Order], result: Cross) -> Size:
    """The units of the strategy that change hands in the cross."""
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
def bids_left(book: list[Order], result: Cross, later: list[int]) -> Size:
    """Interest to buy at the opening price or higher that trades neither in the cross nor after. 0 with no price."""
    return sum(left for order, left in left_at_the_price(book, result, later) if order.side is Side.BUY)


@word
def offers_left(book: list[Order], result: Cross, later: list[int]) -> Size:
    """Interest to sell at the opening price or lower that trades neither in the cross nor after. 0 with no price."""
    return sum(left for order, left in left_at_the_price(book, result, later) if order.side is Side.SELL)


@word
def customer_left(book: list[Order], senders: list[Capacity], result: Cross, later: list[int]) -> Size:
    """The part of `bids_left` and `offers_left` that is public customers'."""
    return sum(left for order, left in left_at_the_price(as_sent(book, senders), result, later) if is_customer(order))


@word
def aon_left(book: list[Order], result: Cross, later: list[int]) -> Size:
    """The part of `bids_left` and `offers_left` that is all-or-none."""
    return sum(left for order, left in left_at_the_price(book, result, later) if order.aon)


@word
def cpbbo_bid(cpbbo: Cpbbo) -> Price:
    """The net bid that the legs' best prices make, before any trade."""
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
def orders(book: list[Order], senders: list[Capacity], result: Cross, later: list[int]) -> Entries:
    """Every Complex Order, response and sweep in the cross. Buyers and sellers both count in what is traded."""
    price = 0 if result.price is None else result.price
    return [
        entry(order, fill, price, is_market_order(order), more)
        for order, fill, more in zip(as_sent(book, senders), result.fills, later, strict=True)
    ]


OPENING.borrow(*options.TRADED, adding="Only the cross counts: `o.traded` has trades with the legs too.")
OPENING.borrow(*options.PRESENT)
