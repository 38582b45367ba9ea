"""Words for the end of a Complex Order Live Auction."""

from ruleproof.invariants.complex_orders.episodes import as_sent
from ruleproof.invariants.complex_orders.live_auction_decisions import ALLOCATION
from ruleproof.invariants.complex_orders.live_auction_subject import (
    AFTERWARDS,
    WHOLE_AUCTION,
    Later,
    as_held,
    later_total,
    nothing_later,
)
from ruleproof.invariants.complex_orders.live_auction_terms import total
from ruleproof.invariants.options import accepts
from ruleproof.invariants.vocabulary import options
from ruleproof.invariants.vocabulary.options import Entries, entry
from ruleproof.invariants.vocabulary.words import Aside, Flag, Paragraphs, PriceOrNone, Size, Vocabulary
from ruleproof.model.complex_orders.live_auction import Allocation, Ending
from ruleproof.model.complex_orders.orders import is_market_order
from ruleproof.model.orders import Capacity, Order, Side

LIVE_AUCTION = Vocabulary(
    "live-auction",
    "the end of a live auction, from when its timer runs out until nothing more can trade. "
    "One that a halt or the close cuts short counts only if the word `ended_early` is used",
    WHOLE_AUCTION,
    AFTERWARDS
    + tuple(
        f"1080.07(e){part}"
        for part in (
            "(vi)(A)(1)",
            "(vi)(B)(1)",
            "(vi)(B)(2)",
            "(vi)(B)(3)",
            "(vi)(C)(2)",
            "(vi)(C)(3)",
            "(viii)(C)(1)(b)",
            "(viii)(C)(1)(c)",
            "(viii)(C)(2)(c)",
        )
    ),
    aside=Aside("ended_early", "the end of a live auction, whether its timer runs out or it is cut short"),
    step=ALLOCATION,
    alone={"senders": as_held, "later": nothing_later},
    fields=options.with_allocated("The part of that which is with the auctioned order."),
)
word = LIVE_AUCTION.word


def is_within_limit(ending: Ending, order: Order) -> bool:
    return order.side is not ending.order.side and accepts(ending.order, order.price)


def prices_paid(result: Allocation, later: Later) -> list[int]:
    first = [fill.price for fill in [result.legged, *result.fills] if fill.size > 0]
    return [*first, *[price for price in [later.lowest, later.highest] if later_total(later) > 0]]


@word
def in_live_auction() -> Flag:
    """Always true. It says that a condition is about the live auction, where its other words do not."""
    return True


@word
def ended_early(ending: Ending) -> Flag:
    """A halt or the close cuts the auction short, and nothing trades."""
    return ending.market.halted or not ending.market.open


@word
def auctioned_buys(ending: Ending) -> Flag:
    """The auctioned order, which the rule calls COLA-eligible, is to buy."""
    return ending.order.side is Side.BUY


@word
def auctioned_is_aon(ending: Ending) -> Flag:
    """It is all-or-none."""
    return ending.order.aon


@word
def auctioned_size(ending: Ending) -> Size:
    """Its size when the auction ends."""
    return ending.order.size


@word
def auctioned_price(ending: Ending) -> PriceOrNone:
    """Its limit. A market order has none."""
    return None if is_market_order(ending.order) else ending.order.price


@word
def auctioned_traded(result: Allocation, later: Later) -> Size:
    """What it trades, with the legs or otherwise."""
    return total(result) + later_total(later)


@word
def legs_traded(result: Allocation, later: Later) -> Size:
    """What it trades with the legs' own books, at all their prices."""
    return result.legged.size + later.legged


@word
def specialist_traded(orders: Entries) -> Size:
    """What it trades with the specialist's Complex Orders and sweeps."""
    return sum(order.traded for order in orders if order.capacity == "specialist")


@word
def opposite_size(ending: Ending) -> Size:
    """All Complex Orders, responses and sweeps opposite the auctioned order and within its limit."""
    return sum(order.size for order in ending.book if is_within_limit(ending, order))


@word
def opposite_aon_size(ending: Ending) -> Size:
    """The part of `opposite_size` that is all-or-none."""
    return sum(order.size for order in ending.book if is_within_limit(ending, order) and order.aon)


@word
def specialist_size(ending: Ending) -> Size:
    """The part of `opposite_size` that is the specialist's."""
    within = [order for order in ending.book if is_within_limit(ending, order)]
    return sum(order.size for order in within if order.capacity is Capacity.SPECIALIST)


@word
def customer_left(ending: Ending, orders: Entries) -> Size:
    """The part of `opposite_size` that is public customers' and does not trade."""
    return sum(
        order.size - got.traded_in_all
        for order, got in zip(ending.book, orders, strict=True)
        if got.customer and is_within_limit(ending, order)
    )


@word
def highest_trade_price(result: Allocation, later: Later) -> PriceOrNone:
    """The highest net price at which the auctioned order trades."""
    return max(prices_paid(result, later), default=None)


@word
def lowest_trade_price(result: Allocation, later: Later) -> PriceOrNone:
    """The lowest net price at which the auctioned order trades."""
    return min(prices_paid(result, later), default=None)


@word
def cpbbo_bid(ending: Ending) -> PriceOrNone:
    """The net bid that the legs' best prices make, before any trade. There is none unless all have a market."""
    return None if ending.market.cpbbo is None else ending.market.cpbbo.bid.price


@word
def cpbbo_offer(ending: Ending) -> PriceOrNone:
    """The net offer that they make."""
    return None if ending.market.cpbbo is None else ending.market.cpbbo.ask.price


@word
def customer_in_cpbbo_bid(ending: Ending) -> Flag:
    """A public customer's order in a leg is part of the cPBBO bid."""
    return ending.market.cpbbo is not None and ending.market.cpbbo.bid.customer


@word
def customer_in_cpbbo_offer(ending: Ending) -> Flag:
    """A public customer's order in a leg is part of the cPBBO offer."""
    return ending.market.cpbbo is not None and ending.market.cpbbo.ask.customer


@word
def has_stock_leg(ending: Ending) -> Flag:
    """One leg is the underlying stock."""
    return ending.market.stock_seller is not None


@word
def paragraphs(result: Allocation, later: Later) -> Paragraphs:
    """The paragraphs that the auctioned order's trades cite."""
    return [*[fill.rule for fill in [result.legged, *result.fills] if fill.size > 0], *later.paragraphs]


@word
def orders(ending: Ending, senders: list[Capacity], result: Allocation, later: Later) -> Entries:
    """Every other Complex Order, response and sweep, on either side, when the timer runs out."""
    return [
        entry(
            order,
            fill.size + more.with_auctioned,
            fill.price if fill.size > 0 else more.price,
            is_market_order(order),
            more.with_others,
        )
        for order, fill, more in zip(as_sent(ending.book, senders), result.fills, later.entries, strict=True)
    ]


LIVE_AUCTION.borrow(*options.TRADED, adding="Only trades with the auctioned order count: `o.traded` has the rest too.")
LIVE_AUCTION.borrow(*options.PRESENT)
