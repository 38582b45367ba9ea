"""Rule 1081(ii)(C), (E), (F), (H) and (J): who trades with a Complex Agency Order when its auction ends.

The paragraphs are written for an Agency Order to buy. `conclude` turns a sale into its mirror image.
`short` says that whichever order of the pair sells stock is marked short.
"""

from dataclasses import dataclass, replace

from ruleproof.model.allocation import take
from ruleproof.model.book import customer_stands_at, interest
from ruleproof.model.complex_solicitation.around_legs import allocate_around
from ruleproof.model.complex_solicitation.limits import (
    NO_MARKET,
    SHORT_SALE,
    SPREAD_PRIORITY,
    fails_price_test,
    is_restricted,
    leg_size,
)
from ruleproof.model.complex_solicitation.offers import (
    barred_sales,
    is_on_offer,
    is_within_reach,
    joins_at_stop,
    lifted,
    offers,
    takes_part,
)
from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Kind, Order, Side, opposite
from ruleproof.model.solicitation.conclusion import (
    CENT,
    NO_FILL,
    Allocation,
    Ending,
    Fill,
    Outcome,
    best_resting_bid,
    customer_offer_blocks,
    customers_at_stop_count,
    mirrored_ending,
    mirrored_fill,
    negated,
)
from ruleproof.model.solicitation.rules import OnHalt, Rules
from ruleproof.model.strategies.market import Cpbbo, StrategyMarket, highest_price, lowest_price

IMPROVEMENT = "1081(ii)(E)(3)"


@dataclass(frozen=True, slots=True)
class ComplexAllocation(Allocation):
    """An empty fill that cites (J)(3) marks a short sale which could not be made, and is to be cancelled."""

    legs: Fill


def cancelled(ending: Ending, rule: str) -> ComplexAllocation:
    return ComplexAllocation(Outcome.CANCELLED, rule, [NO_FILL for _ in ending.book], NO_FILL, NO_FILL)


def crossed(ending: Ending, market: StrategyMarket, short: bool, rule: str) -> ComplexAllocation:
    """The pair trades with itself at the stop price. (J)(3): not if that is a forbidden short sale."""
    stop = ending.stop_price
    if fails_price_test(market, Side.BUY, short, stop) or fails_price_test(market, Side.SELL, short, stop):
        return cancelled(ending, SHORT_SALE)
    nobody = [NO_FILL for _ in ending.book]
    return ComplexAllocation(Outcome.CROSSED, rule, nobody, Fill(ending.size, stop, rule), NO_FILL)


def legs_allow_the_cross(rules: Rules, cpbbo: Cpbbo, stop_price: int) -> bool:
    """(E)(4): no higher than the cPBBO offer, and strictly inside a side that holds a public customer."""
    is_inside = cpbbo.bid.price < stop_price < cpbbo.ask.price
    if rules.leg_customer_guards_both_sides and (cpbbo.bid.customer or cpbbo.ask.customer) and not is_inside:
        return False
    bid_binds = rules.cross_tests_both_sides or cpbbo.bid.customer
    return stop_price <= highest_price(cpbbo) and (lowest_price(cpbbo) <= stop_price or not bid_binds)


def pair_may_cross(rules: Rules, ending: Ending, cpbbo: Cpbbo) -> bool:
    """(E)(4): clear of public customers, on the Complex Order book and in the legs, and within the cPBBO."""
    return (
        legs_allow_the_cross(rules, cpbbo, ending.stop_price)
        and not customer_stands_at(ending.book, Side.BUY, ending.stop_price)
        and not customer_offer_blocks(rules, ending)
    )


def counted_size(order: Order, ending: Ending, market: StrategyMarket, cpbbo: Cpbbo) -> int:
    """(E)(3), (E)(5): all-or-none orders and restricted short sales do not count toward sufficient size."""
    uncertain = order.aon or is_restricted(market, order.side, order.short)
    return order.size if is_on_offer(order, ending, market, cpbbo) and not uncertain else 0


def customers_count(rules: Rules, ending: Ending, market: StrategyMarket, cpbbo: Cpbbo) -> bool:
    """As for simple orders, if the legs' markets allow a trade at the stop price."""
    return (
        customers_at_stop_count(rules, ending)
        and is_within_reach(market, cpbbo, ending.stop_price)
        and (lowest_price(cpbbo) <= ending.stop_price or not rules.improvers_stay_within_cpbbo)
    )


def size_that_counts(order: Order, ending: Ending, market: StrategyMarket, cpbbo: Cpbbo, customers: bool) -> int:
    if joins_at_stop(order, ending, customers):
        return 0 if order.aon or is_restricted(market, order.side, order.short) else order.size
    return counted_size(order, ending, market, cpbbo)


def suffices_with_all_or_none(ending: Ending, market: StrategyMarket, cpbbo: Cpbbo, customers: bool) -> bool:
    """As for simple orders: one pass in priority order, which takes each all-or-none order that fits."""
    left = ending.size
    for order in ending.book:
        if takes_part(order, ending, market, cpbbo, customers) and not is_restricted(market, order.side, order.short):
            left -= take(interest(order, True), left)
    return left == 0


# The contracts of the two verdicts keep their loops and sums out of the proofs about pro rata shares.
@ensure(lambda result: len(result) == 1, "one answer")
def all_or_none_verdict(rules: Rules, ending: Ending, market: StrategyMarket, cpbbo: Cpbbo) -> list[bool]:
    if customers_count(rules, ending, market, cpbbo):
        return [suffices_with_all_or_none(ending, market, cpbbo, True)]
    return [suffices_with_all_or_none(ending, market, cpbbo, False)]


def falls_short(ending: Ending, found: ComplexAllocation) -> bool:
    """The legs or a short sale, which are not counted, can leave too little for an all-or-none order that was."""
    legged = found.legs.size if found.legs.price < ending.stop_price else 0
    return found.outcome is Outcome.IMPROVED and sum(fill.size for fill in found.fills) + legged < ending.size


@ensure(lambda result: len(result) == 1, "one answer")
@ensure(lambda ending, found, result: result[0] == falls_short(ending, found), "it says whether the order is short")
def shortfall_verdict(ending: Ending, found: ComplexAllocation) -> list[bool]:
    return [falls_short(ending, found)]


def passes_a_leg_customer(cpbbo: Cpbbo, price: int) -> bool:
    return cpbbo.bid.customer and price <= cpbbo.bid.price


def price_clear_of(resting_bid: int, ending: Ending, cpbbo: Cpbbo) -> int | None:
    """(H): a cent above the resting order. Failing that, a cent under the stop price, or no price at all."""
    price = min(resting_bid + CENT, ending.stop_price - CENT)
    if customer_stands_at(ending.book, Side.BUY, price) or price > cpbbo.ask.price:
        return None
    return None if price <= resting_bid and passes_a_leg_customer(cpbbo, price) else price


def stop_price_clears_customers(ending: Ending, cpbbo: Cpbbo) -> bool:
    stop = ending.stop_price
    return not (
        customer_stands_at(ending.book, Side.BUY, stop) or passes_a_leg_customer(cpbbo, stop) or stop > cpbbo.ask.price
    )


def pricing_rule(rules: Rules, order: Order, price: int, cpbbo: Cpbbo) -> str:
    if price == order.price:
        return "1081(ii)(F)" if order.kind is Kind.RESPONSE and price < cpbbo.bid.price else IMPROVEMENT
    if price > lowest_price(cpbbo) or not rules.improvers_stay_within_cpbbo:
        return "1081(ii)(H)"
    return "1081(ii)(F)" if order.kind is Kind.RESPONSE else SPREAD_PRIORITY


def fill_of(rules: Rules, order: Order, size: int, price: int, cpbbo: Cpbbo, barred: bool) -> Fill:
    if barred:
        return Fill(size, 0, SHORT_SALE)
    return Fill(size, price, pricing_rule(rules, order, price, cpbbo)) if size > 0 else Fill(size, 0, "")


def shared_out(
    rules: Rules, ending: Ending, market: StrategyMarket, cpbbo: Cpbbo, clear: int | None, customers: bool
) -> ComplexAllocation:
    """(E)(3): Complex Orders and Responses up to the legs' offer, then the legs, then the rest."""
    book, offer = ending.book, cpbbo.ask.price
    barred = barred_sales(ending, market, clear, customers)
    queue = [
        interest(order, offered and not out)
        for order, offered, out in zip(book, offers(ending, market, cpbbo, customers), barred, strict=True)
    ]
    sizes = allocate_around(ending.size, queue, offer, leg_size(market, Side.SELL), rules.leftovers)
    fills = [
        fill_of(rules, order, size, lifted(order, clear), cpbbo, out)
        for order, out, size in zip(book, barred, sizes, strict=True)
    ]
    legged = min(ending.size - sum(sizes), leg_size(market, Side.SELL))
    legs = Fill(legged, offer, IMPROVEMENT) if legged > 0 else NO_FILL
    return ComplexAllocation(Outcome.IMPROVED, IMPROVEMENT, fills, NO_FILL, legs)


def without_improvement(
    rules: Rules, ending: Ending, market: StrategyMarket, cpbbo: Cpbbo, short: bool, blocked: str
) -> ComplexAllocation:
    """(E)(4): the pair crosses if it may, and is otherwise cancelled under the paragraph `blocked`."""
    if pair_may_cross(rules, ending, cpbbo):
        return crossed(ending, market, short, "1081(ii)(E)(4)")
    return cancelled(ending, blocked)


def with_improvement(
    rules: Rules, ending: Ending, market: StrategyMarket, cpbbo: Cpbbo, short: bool, customers: bool
) -> ComplexAllocation:
    """Improving interest takes the whole order, if (H), the legs' markets and (J)(3) leave it a price.

    If it is the legs that leave it none, then it cannot fill the order at a better price, and (E)(4) applies.
    """
    may_trade_at_stop = rules.improvers_may_trade_at_stop or customers
    clear = lowest_price(cpbbo) if rules.improvers_stay_within_cpbbo else None
    bid = best_resting_bid(rules, ending.book)
    if bid is not None:
        price = price_clear_of(bid, ending, cpbbo)
        if price is None and may_trade_at_stop and stop_price_clears_customers(ending, cpbbo):
            price = ending.stop_price
        if price is None:
            return cancelled(ending, "1081(ii)(H)")
        clear = price if clear is None else max(clear, price)
    highest = ending.stop_price if may_trade_at_stop else ending.stop_price - CENT
    if clear is not None and (clear > highest or not is_within_reach(market, cpbbo, clear)):
        return without_improvement(rules, ending, market, cpbbo, short, SPREAD_PRIORITY)
    found = shared_out(rules, ending, market, cpbbo, clear, customers)
    if any(fill.size > 0 and fails_price_test(market, Side.BUY, short, fill.price) for fill in found.fills):
        return cancelled(ending, SHORT_SALE)
    return found


def conclude_purchase(rules: Rules, ending: Ending, market: StrategyMarket, short: bool) -> ComplexAllocation:
    """(C): a halt shuts out all other interest. (E): otherwise it wins if enough of it counts."""
    if ending.halted and rules.on_halt is OnHalt.CROSS:
        return crossed(ending, market, short, "1081(ii)(C)")
    if ending.halted and rules.on_halt is OnHalt.CANCEL:
        return cancelled(ending, "1081(ii)(C)")
    cpbbo = market.cpbbo
    if cpbbo is None:
        return cancelled(ending, NO_MARKET)
    customers = customers_count(rules, ending, market, cpbbo)
    enough = sum(size_that_counts(order, ending, market, cpbbo, customers) for order in ending.book) >= ending.size
    needs_all_or_none = rules.complex_aon_counts and not enough and all_or_none_verdict(rules, ending, market, cpbbo)[0]
    if not (enough or needs_all_or_none):
        return without_improvement(rules, ending, market, cpbbo, short, "1081(ii)(E)(4)")
    found = with_improvement(rules, ending, market, cpbbo, short, customers)
    return cancelled(ending, "1081(ii)(E)(5)") if needs_all_or_none and shortfall_verdict(ending, found)[0] else found


def mirrored_market(market: StrategyMarket) -> StrategyMarket:
    cpbbo, seller = market.cpbbo, market.stock_seller
    if cpbbo is not None:
        cpbbo = Cpbbo(replace(cpbbo.ask, price=-cpbbo.ask.price), replace(cpbbo.bid, price=-cpbbo.bid.price))
    seller = None if seller is None else opposite(seller)
    return replace(market, cpbbo=cpbbo, stock_seller=seller, short_limit=negated(market.short_limit))


@require(lambda ending: ending.size > 0, "there is an Agency Order to fill")
@ensure(lambda ending, result: len(result.fills) == len(ending.book), "one fill for each entry of the book")
def conclude(rules: Rules, ending: Ending, market: StrategyMarket, short: bool) -> ComplexAllocation:
    """Allocate the Complex Agency Order, to buy or to sell."""
    if ending.side is Side.BUY:
        return conclude_purchase(rules, ending, market, short)
    found = conclude_purchase(rules, mirrored_ending(ending), mirrored_market(market), short)
    return replace(
        found,
        fills=[mirrored_fill(fill) for fill in found.fills],
        solicited=mirrored_fill(found.solicited),
        legs=mirrored_fill(found.legs),
    )
