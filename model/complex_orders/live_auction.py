"""Rule 1080.07(e), the Complex Order Live Auction: which orders start one, its message, and who trades at its end.

The allocation is written for a COLA-eligible order to buy. `conclude` turns a sale into its mirror image.
"""

from dataclasses import dataclass, replace

from ruleproof.model.book import interest, reaches
from ruleproof.model.complex_orders.live_allocation import allocated, leaders_first
from ruleproof.model.complex_orders.live_prices import (
    NO_FILL,
    Fill,
    best_other_price,
    can_trade,
    leads_at_the_best_price,
    priced,
)
from ruleproof.model.complex_orders.orders import MARKET_PRICE
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.contracts import ensure, require
from ruleproof.model.events import TimeInForce
from ruleproof.model.orders import Capacity, Kind, Order, Side, cost, is_market_maker, mirrored, opposite
from ruleproof.model.queues import Interest
from ruleproof.model.reports import Broadcast
from ruleproof.model.strategies.market import Cpbbo, StrategyMarket, highest_price, implied, lowest_price


@dataclass(frozen=True, slots=True)
class Ending:
    """The COLA-eligible order, the legs and all other interest, at the moment when the timer runs out."""

    order: Order
    market: StrategyMarket
    book: list[Order]  # entries that arrived after the order came during the timer


@dataclass(frozen=True, slots=True)
class Allocation:
    fills: list[Fill]  # one for each entry of the book
    legged: Fill
    rest_may_cross: bool  # whether the interest that is left goes on to trade with itself


def may_start_auctions(rules: Rules, capacity: Capacity) -> bool:
    """(i)(B)(1): never a market maker, of Phlx or of another exchange. Since 2015, not a Firm."""
    if capacity is Capacity.FIRM:
        return rules.firms_start_auctions
    return not is_market_maker(capacity) and capacity is not Capacity.AWAY_MARKET_MAKER


def improves(cpbbo: Cpbbo, side: Side, price: int) -> bool:
    """(i)(A), (iv): a bid above the cPBBO's bid, or an offer below its offer."""
    return cost(side, price) < cost(side, implied(cpbbo, side).price)


def starts_auction(rules: Rules, market: StrategyMarket, book: list[Order], order: Order, dna: bool) -> bool:
    """(i): an order is COLA-eligible if it improves its side of the cPBBO, in which the book has no part."""
    if market.cpbbo is None or market.halted or not market.open:
        return False
    is_keen = improves(market.cpbbo, order.side, order.price)
    return is_keen and order.kind is Kind.ORDER and not dna and may_start_auctions(rules, order.capacity)


def message(rules: Rules, order: Order, tif: TimeInForce, now: int) -> Broadcast:
    """(ii): size, side and price. Contingencies left the text in 2014, and the time in force was never in it."""
    price = None if abs(order.price) >= MARKET_PRICE else order.price
    aon = order.aon if rules.contingencies_in_message else None
    return Broadcast("COLA", now, order.size, price, "1080.07(e)(ii)", order.side, aon)


def place_of(rules: Rules, auctioned: Order, cpbbo: Cpbbo, offer: Order) -> Interest:
    """(vi)(B): until 2015, what came during the timer counted for no more than the order's size."""
    capped = rules.cap_response_size and offer.arrival > auctioned.arrival and not offer.aon
    size = min(offer.size, auctioned.size) if capped else offer.size
    return interest(replace(offer, size=size), can_trade(offer, auctioned, cpbbo))


def legged(auctioned: Order, market: StrategyMarket, cpbbo: Cpbbo, left: int) -> Fill:
    """(vi)(A)(1): the legs come last. Neither an all-or-none order nor one with a stock leg trades with them."""
    size = min(left, cpbbo.ask.size)
    if size <= 0 or auctioned.aon or market.stock_seller is not None or auctioned.price < cpbbo.ask.price:
        return NO_FILL
    return Fill(size, cpbbo.ask.price, "1080.07(e)(vi)(A)(1)")


def conclude_purchase(rules: Rules, ending: Ending, cpbbo: Cpbbo) -> Allocation:
    """(vi): the order goes first, as far as it can. (vii): until 2015, others crossed only once it was filled."""
    order, book = ending.order, ending.book
    best, queue = best_other_price(rules, order, cpbbo, book), [place_of(rules, order, cpbbo, offer) for offer in book]
    if rules.cola_customers_first_at_best_price:
        leads = [leads_at_the_best_price(best, offer) for offer in book]
        fills = leaders_first(rules, order, book, queue, leads, cpbbo.ask.price)
    else:
        fills = allocated(rules, order, book, queue, cpbbo.ask.price)
    left = order.size - sum(fill.size for fill in fills)
    if order.aon and left > 0:
        return Allocation([NO_FILL for _ in book], NO_FILL, not rules.in_its_entirety)
    legs = legged(order, ending.market, cpbbo, left)
    return Allocation(
        [priced(rules, order, cpbbo, best, offer, fill) for offer, fill in zip(book, fills, strict=True)],
        legs,
        legs.size == left or not rules.in_its_entirety,
    )


def mirrored_fill(fill: Fill) -> Fill:
    return replace(fill, price=-fill.price)


def traded(result: Allocation) -> int:
    """How much of the COLA-eligible order is filled."""
    return sum(fill.size for fill in result.fills) + result.legged.size


def is_sound_fill(ending: Ending, entry: Order, fill: Fill) -> bool:
    cpbbo = ending.market.cpbbo
    return fill.size == 0 or (
        0 < fill.size <= entry.size
        and (fill.size == entry.size or not entry.aon)
        and entry.side is not ending.order.side
        and reaches(entry, fill.price)
        and reaches(ending.order, fill.price)
        and cpbbo is not None
        and lowest_price(cpbbo) <= fill.price <= highest_price(cpbbo)
    )


def is_sound_legging(ending: Ending, fill: Fill) -> bool:
    order, cpbbo = ending.order, ending.market.cpbbo
    return fill.size == 0 or (
        cpbbo is not None
        and 0 < fill.size <= implied(cpbbo, opposite(order.side)).size
        and fill.price == implied(cpbbo, opposite(order.side)).price
        and reaches(order, fill.price)
        and not order.aon
        and ending.market.stock_seller is None
    )


def within_the_order(ending: Ending, result: Allocation) -> bool:
    return 0 <= traded(result) <= ending.order.size and (
        not ending.order.aon or traded(result) in (0, ending.order.size)
    )


def fills_are_sound(ending: Ending, result: Allocation) -> bool:
    return all(is_sound_fill(ending, entry, fill) for entry, fill in zip(ending.book, result.fills, strict=True))


@require(lambda ending: ending.order.size > 0, "there is an order to fill")
@ensure(lambda ending, result: len(result.fills) == len(ending.book), "one fill for each entry of the book")
@ensure(within_the_order, "the order trades no more than its size, and whole or not at all if it is all-or-none")
@ensure(fills_are_sound, "each fill keeps to both orders' terms and to spread priority")
@ensure(lambda ending, result: is_sound_legging(ending, result.legged), "legging is at the cPBBO and within its size")
def conclude(rules: Rules, ending: Ending) -> Allocation:
    """Allocate the COLA-eligible order, to buy or to sell. Nothing trades unless every leg has a market."""
    cpbbo = ending.market.cpbbo
    if cpbbo is None or ending.market.halted or not ending.market.open:
        return Allocation([NO_FILL for _ in ending.book], NO_FILL, False)
    if ending.order.side is Side.BUY:
        return conclude_purchase(rules, ending, cpbbo)
    image = Ending(mirrored(ending.order), ending.market, [mirrored(entry) for entry in ending.book])
    reflected = Cpbbo(replace(cpbbo.ask, price=-cpbbo.ask.price), replace(cpbbo.bid, price=-cpbbo.bid.price))
    found = conclude_purchase(rules, image, reflected)
    return replace(found, fills=[mirrored_fill(fill) for fill in found.fills], legged=mirrored_fill(found.legged))
