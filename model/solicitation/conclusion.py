"""Rule 1081(ii)(C) and (E) to (G): who trades with the Agency Order when the auction ends.

The paragraphs are written for an Agency Order to buy. `conclude` turns a sale into its mirror image.
"""

from dataclasses import dataclass, replace
from enum import Enum

from ruleproof.model.allocation import allocate
from ruleproof.model.book import Quotation, customer_stands_at, displays_better, interest
from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Capacity, Kind, Order, Side, is_displayed, mirrored, opposite
from ruleproof.model.solicitation.rules import OnHalt, Rules

CENT = 1


@dataclass(frozen=True, slots=True)
class Ending:
    """The Agency Order and the market at the moment when its auction ends."""

    side: Side
    size: int
    stop_price: int
    halted: bool
    away: Quotation
    book: list[Order]


class Outcome(Enum):
    IMPROVED = "improved"
    CROSSED = "crossed"
    CANCELLED = "cancelled"


@dataclass(frozen=True, slots=True)
class Fill:
    size: int
    price: int
    rule: str


@dataclass(frozen=True, slots=True)
class Allocation:
    outcome: Outcome
    rule: str  # the paragraph that decided the outcome
    fills: list[Fill]  # one for each entry of the book
    solicited: Fill


NO_FILL = Fill(0, 0, "")


def without_improvement(ending: Ending, crosses: bool, rule: str) -> Allocation:
    """The pair trades with itself at the stop price, or not at all."""
    nobody = [NO_FILL for _ in ending.book]
    if crosses:
        return Allocation(Outcome.CROSSED, rule, nobody, Fill(ending.size, ending.stop_price, rule))
    return Allocation(Outcome.CANCELLED, rule, nobody, NO_FILL)


def improves(order: Order, stop_price: int) -> bool:
    """(E)(1): orders, quotes and Responses all count, if they offer less than the stop price."""
    return order.side is Side.SELL and order.price < stop_price


def is_customer_offer(order: Order, stop_price: int) -> bool:
    return order.side is Side.SELL and order.capacity is Capacity.CUSTOMER and order.price <= stop_price


def customer_offer_blocks(rules: Rules, ending: Ending) -> bool:
    """(E)(2): a customer's order to sell at the stop price or less. As filed, an all-or-none one is passed over."""
    return customer_stands_at(ending.book, Side.SELL, ending.stop_price) or (
        rules.aon_customer_blocks_cross
        and any(o.aon and o.size <= ending.size and is_customer_offer(o, ending.stop_price) for o in ending.book)
    )


def pair_may_cross(rules: Rules, ending: Ending) -> bool:
    """(E)(2): clear of public customers' orders on both sides, and no higher than Phlx's best offer."""
    return not (
        customer_stands_at(ending.book, Side.BUY, ending.stop_price)
        or customer_offer_blocks(rules, ending)
        or displays_better(ending.book, Side.SELL, ending.stop_price)
    )


def is_protected(rules: Rules, order: Order) -> bool:
    """(G) protects orders, but not all-or-none ones. It does not speak of quotes."""
    return is_displayed(order) and (order.kind is Kind.ORDER or rules.quotes_are_protected)


def best_resting_bid(rules: Rules, book: list[Order]) -> int | None:
    return max((order.price for order in book if order.side is Side.BUY and is_protected(rules, order)), default=None)


@ensure(lambda ending, result: result is None or result < ending.stop_price, "it improves the stop price")
def price_clear_of(resting_bid: int, ending: Ending) -> int | None:
    """(G): a cent above the resting order. Failing that, a cent under the stop price, or no price at all."""
    if resting_bid + CENT < ending.stop_price:
        return resting_bid + CENT
    price = ending.stop_price - CENT
    if customer_stands_at(ending.book, Side.BUY, price):
        return None
    if displays_better(ending.book, Side.SELL, price):
        return None
    return price


def customers_at_stop_count(rules: Rules, ending: Ending) -> bool:
    """As ISE Rule 716(e): customers who block the cross may trade instead, if no order bids the stop price."""
    if not (rules.customer_at_stop_counts and customer_offer_blocks(rules, ending)):
        return False
    bid = best_resting_bid(rules, ending.book)
    return bid is None or bid < ending.stop_price


def crosses_nbbo(ending: Ending, price: int) -> bool:
    """(F): whether the market has moved through an offer at this price, and is not crossed itself."""
    bids = [order.price for order in ending.book if order.side is Side.BUY and is_displayed(order)]
    best_bid = max(bids, default=price)
    if ending.away.bid is not None:
        best_bid = max(best_bid, ending.away.bid)
    if ending.away.ask is not None and ending.away.ask < best_bid:
        return False
    return price < best_bid and not displays_better(ending.book, Side.SELL, best_bid)


def fill_at_limit(ending: Ending, order: Order, size: int) -> Fill:
    """(E)(1), (F): interest trades at its own price, a Response even if that now crosses the NBBO."""
    if size == 0:
        return NO_FILL
    stale = order.kind is Kind.RESPONSE and crosses_nbbo(ending, order.price)
    return Fill(size, order.price, "1081(ii)(F)" if stale else "1081(ii)(E)(1)")


def with_improvement(rules: Rules, ending: Ending, sizes: list[int], may_trade_at_stop: bool) -> Allocation:
    """(E)(1), (G): improving interest takes the whole order, at prices clear of resting bids."""
    fills = [fill_at_limit(ending, order, size) for order, size in zip(ending.book, sizes, strict=True)]
    bid = best_resting_bid(rules, ending.book)
    if bid is not None:
        price = price_clear_of(bid, ending)
        if price is None and may_trade_at_stop and not customer_stands_at(ending.book, Side.BUY, ending.stop_price):
            price = ending.stop_price
        if price is None:
            return without_improvement(ending, False, "1081(ii)(G)")
        fills = [
            Fill(fill.size, price, "1081(ii)(G)") if fill.size > 0 and fill.price <= bid else fill for fill in fills
        ]
    return Allocation(Outcome.IMPROVED, "1081(ii)(E)(1)", fills, NO_FILL)


def conclude_purchase(rules: Rules, ending: Ending) -> Allocation:
    """(C): a halt shuts out all other interest. (E): otherwise it wins if it can fill the whole order."""
    if ending.halted and rules.on_halt is not OnHalt.ALLOCATE:
        return without_improvement(ending, rules.on_halt is OnHalt.CROSS, "1081(ii)(C)")
    stop, customers_count = ending.stop_price, customers_at_stop_count(rules, ending)
    queue = [interest(o, improves(o, stop) or (customers_count and is_customer_offer(o, stop))) for o in ending.book]
    sizes = allocate(ending.size, queue, rules.leftovers)
    if sum(sizes) < ending.size:
        return without_improvement(ending, pair_may_cross(rules, ending), "1081(ii)(E)(2)")
    return with_improvement(rules, ending, sizes, rules.improvers_may_trade_at_stop or customers_count)


def negated(price: int | None) -> int | None:
    return None if price is None else -price


def mirrored_fill(fill: Fill) -> Fill:
    return replace(fill, price=-fill.price)


def mirrored_ending(ending: Ending) -> Ending:
    return replace(
        ending,
        side=opposite(ending.side),
        stop_price=-ending.stop_price,
        away=Quotation(negated(ending.away.ask), negated(ending.away.bid)),
        book=[mirrored(order) for order in ending.book],
    )


def fills_whole_or_cancels(ending: Ending, result: Allocation) -> bool:
    return result.solicited.size + sum(fill.size for fill in result.fills) == (
        0 if result.outcome is Outcome.CANCELLED else ending.size
    )


@require(lambda ending: ending.size > 0, "there is an Agency Order to fill")
@ensure(lambda ending, result: len(result.fills) == len(ending.book), "one fill for each entry of the book")
@ensure(fills_whole_or_cancels, "the Agency Order fills whole, unless it is cancelled")
def conclude(rules: Rules, ending: Ending) -> Allocation:
    """Allocate the Agency Order, to buy or to sell."""
    if ending.side is Side.BUY:
        return conclude_purchase(rules, ending)
    found = conclude_purchase(rules, mirrored_ending(ending))
    return replace(found, fills=[mirrored_fill(fill) for fill in found.fills], solicited=mirrored_fill(found.solicited))
