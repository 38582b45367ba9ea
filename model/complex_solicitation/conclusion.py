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
    improves,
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


def pair_may_cross(rules: Rules, ending: Ending, cpbbo: Cpbbo) -> bool:
    """(E)(4): clear of public customers, on the Complex Order book and in the legs, and within the cPBBO."""
    return (
        lowest_price(cpbbo) <= ending.stop_price <= highest_price(cpbbo)
        and not customer_stands_at(ending.book, Side.BUY, ending.stop_price)
        and not customer_offer_blocks(rules, ending)
    )


def is_within_reach(market: StrategyMarket, cpbbo: Cpbbo, price: int) -> bool:
    """(E)(7), 1080.07(c)(iii): the Agency Order gets past the legs' offer only by trading with it."""
    return leg_size(market, Side.SELL) > 0 or price <= highest_price(cpbbo)


def is_on_offer(order: Order, ending: Ending, market: StrategyMarket, cpbbo: Cpbbo) -> bool:
    return improves(order, ending.stop_price) and is_within_reach(market, cpbbo, order.price)


def counted_size(order: Order, ending: Ending, market: StrategyMarket, cpbbo: Cpbbo) -> int:
    """(E)(3), (E)(5): all-or-none orders and restricted short sales do not count toward sufficient size."""
    uncertain = order.aon or is_restricted(market, order.side, order.short)
    return order.size if is_on_offer(order, ending, market, cpbbo) and not uncertain else 0


def suffices_with_all_or_none(ending: Ending, market: StrategyMarket, cpbbo: Cpbbo) -> bool:
    """As for simple orders: one pass in priority order, which takes each all-or-none order that fits."""
    left = ending.size
    for order in ending.book:
        if is_on_offer(order, ending, market, cpbbo) and not is_restricted(market, order.side, order.short):
            left -= take(interest(order, True), left)
    return left == 0


# The contracts of the two verdicts keep their loops and sums out of the proofs about pro rata shares.
@ensure(lambda result: len(result) == 1, "one answer")
def all_or_none_verdict(ending: Ending, market: StrategyMarket, cpbbo: Cpbbo) -> list[bool]:
    return [suffices_with_all_or_none(ending, market, cpbbo)]


def falls_short(ending: Ending, found: ComplexAllocation) -> bool:
    """The legs or a short sale, which are not counted, can leave too little for an all-or-none order that was."""
    legged = found.legs.size if found.legs.price < ending.stop_price else 0
    return found.outcome is Outcome.IMPROVED and sum(fill.size for fill in found.fills) + legged < ending.size


@ensure(lambda result: len(result) == 1, "one answer")
@ensure(lambda ending, found, result: result[0] == falls_short(ending, found), "it says whether the order is short")
def shortfall_verdict(ending: Ending, found: ComplexAllocation) -> list[bool]:
    return [falls_short(ending, found)]


def price_clear_of(resting_bid: int, ending: Ending, cpbbo: Cpbbo) -> int | None:
    """(H): a cent above the resting order. Failing that, a cent under the stop price, or no price at all."""
    price = min(resting_bid + CENT, ending.stop_price - CENT)
    if customer_stands_at(ending.book, Side.BUY, price) or price > cpbbo.ask.price:
        return None
    return price


def pricing_rule(order: Order, clear: int, cpbbo: Cpbbo) -> str:
    if order.price >= clear:
        return IMPROVEMENT
    if clear > lowest_price(cpbbo):
        return "1081(ii)(H)"
    return "1081(ii)(F)" if order.kind is Kind.RESPONSE else SPREAD_PRIORITY


def fill_of(order: Order, size: int, clear: int, cpbbo: Cpbbo, barred: bool) -> Fill:
    """(E)(3): interest trades at its own limit, unless (H) or the legs' bids call for the higher price `clear`."""
    if barred:
        return Fill(size, 0, SHORT_SALE)
    return Fill(size, max(order.price, clear), pricing_rule(order, clear, cpbbo)) if size > 0 else Fill(size, 0, "")


def is_barred(order: Order, ending: Ending, market: StrategyMarket, clear: int) -> bool:
    """(J)(3): an improving short sale that cannot be made at the price which it would get."""
    return improves(order, ending.stop_price) and fails_price_test(
        market, order.side, order.short, max(order.price, clear)
    )


# The contracts of these two lists keep their conditions out of the proofs about pro rata shares.
def marks_the_barred(ending: Ending, market: StrategyMarket, clear: int, result: list[bool]) -> bool:
    return all(out == is_barred(order, ending, market, clear) for order, out in zip(ending.book, result, strict=True))


@ensure(lambda ending, result: len(result) == len(ending.book), "one answer for each entry of the book")
@ensure(marks_the_barred, "it marks just the barred sales")
def barred_sales(ending: Ending, market: StrategyMarket, clear: int) -> list[bool]:
    return [is_barred(order, ending, market, clear) for order in ending.book]


def marks_the_offers(ending: Ending, market: StrategyMarket, cpbbo: Cpbbo, result: list[bool]) -> bool:
    return all(
        offered == is_on_offer(order, ending, market, cpbbo) for order, offered in zip(ending.book, result, strict=True)
    )


@ensure(lambda ending, result: len(result) == len(ending.book), "one answer for each entry of the book")
@ensure(marks_the_offers, "it marks just the interest on offer")
def offers(ending: Ending, market: StrategyMarket, cpbbo: Cpbbo) -> list[bool]:
    return [is_on_offer(order, ending, market, cpbbo) for order in ending.book]


def shared_out(rules: Rules, ending: Ending, market: StrategyMarket, cpbbo: Cpbbo, clear: int) -> ComplexAllocation:
    """(E)(3): Complex Orders and Responses up to the legs' offer, then the legs, then the rest."""
    book, offer = ending.book, cpbbo.ask.price
    barred = barred_sales(ending, market, clear)
    queue = [
        interest(order, offered and not out)
        for order, offered, out in zip(book, offers(ending, market, cpbbo), barred, strict=True)
    ]
    sizes = allocate_around(ending.size, queue, offer, leg_size(market, Side.SELL), rules.leftovers)
    fills = [fill_of(order, size, clear, cpbbo, out) for order, out, size in zip(book, barred, sizes, strict=True)]
    legged = min(ending.size - sum(sizes), leg_size(market, Side.SELL))
    legs = Fill(legged, offer, IMPROVEMENT) if legged > 0 else NO_FILL
    return ComplexAllocation(Outcome.IMPROVED, IMPROVEMENT, fills, NO_FILL, legs)


def with_improvement(
    rules: Rules, ending: Ending, market: StrategyMarket, cpbbo: Cpbbo, short: bool
) -> ComplexAllocation:
    """Improving interest takes the whole order, if (H), the legs' markets and (J)(3) leave it a price."""
    clear = lowest_price(cpbbo)
    bid = best_resting_bid(ending.book)
    if bid is not None:
        price = price_clear_of(bid, ending, cpbbo)
        if price is None:
            return cancelled(ending, "1081(ii)(H)")
        clear = max(clear, price)
    if clear >= ending.stop_price or not is_within_reach(market, cpbbo, clear):
        return cancelled(ending, SPREAD_PRIORITY)
    found = shared_out(rules, ending, market, cpbbo, clear)
    if any(fill.size > 0 and fails_price_test(market, Side.BUY, short, fill.price) for fill in found.fills):
        return cancelled(ending, SHORT_SALE)
    return found


def conclude_purchase(rules: Rules, ending: Ending, market: StrategyMarket, short: bool) -> ComplexAllocation:
    """(C): a halt shuts out all other interest. (E): otherwise it wins if enough of it counts."""
    cpbbo = market.cpbbo
    if cpbbo is None:
        return cancelled(ending, NO_MARKET)
    if ending.halted and rules.on_halt is OnHalt.CROSS:
        return crossed(ending, market, short, "1081(ii)(C)")
    if ending.halted and rules.on_halt is OnHalt.CANCEL:
        return cancelled(ending, "1081(ii)(C)")
    enough = sum(counted_size(order, ending, market, cpbbo) for order in ending.book) >= ending.size
    needs_all_or_none = rules.complex_aon_counts and not enough and all_or_none_verdict(ending, market, cpbbo)[0]
    if enough or needs_all_or_none:
        found = with_improvement(rules, ending, market, cpbbo, short)
        return (
            cancelled(ending, "1081(ii)(E)(5)") if needs_all_or_none and shortfall_verdict(ending, found)[0] else found
        )
    if pair_may_cross(rules, ending, cpbbo):
        return crossed(ending, market, short, "1081(ii)(E)(4)")
    return cancelled(ending, "1081(ii)(E)(4)")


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
