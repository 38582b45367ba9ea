"""The Complex Solicitation Auction in time: from any valid state, what every event keeps true."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_solicitation import decisions
from ruleproof.invariants.complex_solicitation.decisions import SESSION, is_due, stop_price_is_crossed
from ruleproof.invariants.complex_solicitation.outcome import SHORT_SALE
from ruleproof.invariants.options import betters
from ruleproof.invariants.solicitation.decisions import ending_is_in_order
from ruleproof.invariants.solicitation.timeline import ending_of, ends, pair_is_untouched, running
from ruleproof.invariants.strategies.market import market_is_possible
from ruleproof.model.complex_solicitation.conclusion import ComplexAllocation, conclude
from ruleproof.model.events import Cancel, Enter, Replace, Solicit, Tick
from ruleproof.model.orders import Side
from ruleproof.model.reports import Cancelled, Trade
from ruleproof.model.solicitation.conclusion import Fill, Outcome
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import Auction, State, Step, start_of_day
from ruleproof.model.strategies.market import LEGS, LegsMove, StrategyMarket

claim = Claims(SESSION)
NotATick = LegsMove | Enter | Solicit | Cancel | Replace


@claim("book-stays-valid", "1080(b)(i)", bites=running)
def book_stays_valid(result: Step) -> bool:
    """From the start of the day, the book holds only Complex Orders and Responses that their senders may send."""
    return decisions.book_is_possible(start_of_day()) and decisions.book_is_possible(result.state)


@claim("state-stays-valid", "1081(ii)(A)", bites=running)
def state_stays_valid(rules: Rules, result: Step) -> bool:
    """From the start of the day, Responses exist only during an auction, and a running auction has a stop price
    within its limit and time left on its timer."""
    return all(decisions.auction_is_possible(rules, state) for state in (start_of_day(), result.state))


@claim("allocation-assumptions-hold", "1081(ii)(E)", when=ends)
def allocation_assumptions_hold(state: State, market: StrategyMarket, event: Tick) -> bool:
    """Whenever an auction ends, everything that the proofs about the allocation take as given is true."""
    ending = ending_of(state)
    return decisions.ending_is_possible(ending) and ending_is_in_order(ending) and market_is_possible(market)


@claim("pair-never-changed", "1081(ii)(A)(2)", when=running)
def pair_never_changed(state: State, event: NotATick, result: Step) -> bool:
    """Until its auction ends, no event changes, cancels or trades either order of the pair."""
    return pair_is_untouched(state, result)


@claim("auction-ends-when-due", "1081(ii)(B)", bites=ends, readings=("early-end", "timer"))
def auction_ends_when_due(state: State, market: StrategyMarket, event: Tick, result: Step) -> bool:
    """An auction ends when its timer runs out, on a halt in any leg, or when the cPBBO or a non-contingent Complex
    Order on its side crosses the stop price: no later, no sooner and only once. Otherwise time changes nothing."""
    if not is_due(state, market, event.time):
        return result == Step(replace(state, now=event.time), [], [], [], [], [])
    crossed = stop_price_is_crossed(state, market)
    cause = "1081(ii)(B)(4)" if state.conditions.halted else "1081(ii)(B)(3)" if crossed else "1081(ii)(B)(1)"
    return result.state.auction is None and result.state.now == event.time and result.explanations[0].rule == cause


@claim("nothing-survives-the-auction", "1081(ii)(I), (J)(3)", when=ends, readings=("immediate-or-cancel",))
def nothing_survives_the_auction(state: State, event: Tick, result: Step) -> bool:
    """When an auction ends, its pair and its Responses are gone, and no unrelated order is cancelled but an IOC
    order that was waiting for it, or a short sale under (J)(3)."""
    auction = state.auction
    assert auction is not None
    pair = (auction.agency_id, auction.solicited_id)
    return not any(order.expires or order.id in pair for order in result.state.book) and all(
        order.short and report.rule == SHORT_SALE
        for report in result.cancelled
        for order in state.book
        if report.id == order.id and not order.expires
    )


def reported(auction: Auction, name: str, fill: Fill) -> Trade:
    buyer, seller = (auction.agency_id, name) if auction.side is Side.BUY else (name, auction.agency_id)
    return Trade(buyer, seller, fill.size, fill.price, fill.rule)


def allocation_of(rules: Rules, state: State, market: StrategyMarket) -> ComplexAllocation:
    assert state.auction is not None
    return conclude(rules, ending_of(state), market, state.auction.short)


@claim("every-contract-accounted-for", "1081(ii)(E), (I), (J)(3)", when=ends)
def every_contract_accounted_for(rules: Rules, state: State, market: StrategyMarket, event: Tick, result: Step) -> bool:
    """When an auction ends, each unit of the pair and of every Complex Order and Response is reported as traded
    just as allocated, is reported as cancelled, or is still on the book. The legs trade in their turn."""
    auction = state.auction
    assert auction is not None
    allocation = allocation_of(rules, state, market)
    shares, legs = list(zip(state.book, allocation.fills, strict=True)), allocation.legs
    parties = [(order.id, fill) for order, fill in shares] + [(auction.solicited_id, allocation.solicited)]
    trades = [reported(auction, name, fill) for name, fill in parties if fill.size > 0]
    with_legs = [
        *[trade for trade in trades if not betters(auction.side, trade.price, legs.price)],
        reported(auction, LEGS, legs),
        *[trade for trade in trades if betters(auction.side, trade.price, legs.price)],
    ]
    unfilled = [
        (auction.agency_id, allocation.outcome is Outcome.CANCELLED),
        (auction.solicited_id, allocation.solicited.size == 0),
    ]
    left = [
        replace(order, size=order.size - fill.size, filled=order.filled + fill.size)
        for order, fill in shares
        if fill.size < order.size and fill.rule != SHORT_SALE
    ]
    cancelled = [
        *[Cancelled(name, auction.size, allocation.rule) for name, so in unfilled if so],
        *[Cancelled(order.id, order.size, SHORT_SALE) for order, fill in shares if fill.rule == SHORT_SALE],
        *[Cancelled(order.id, order.size, "1081(ii)(I)") for order in left if order.expires],
    ]
    return (
        (result.trades == with_legs if legs.size > 0 else result.trades == trades)
        and result.cancelled == cancelled
        and result.state.book == [order for order in left if not order.expires]
    )


@claim("outcome-explained-truly", "1081(ii)(C), (E), (H), (J)", when=ends)
def outcome_explained_truly(rules: Rules, state: State, market: StrategyMarket, event: Tick, result: Step) -> bool:
    """When an auction ends, its outcome is explained under the paragraph that decided it, in words that fit."""
    allocation, told = allocation_of(rules, state, market), result.explanations[1]
    reasons = [
        ("1080.07(a)(iv)", "The strategy has lost its cPBBO, so no trade can be priced."),
        ("1080.07(c)(iii)", "No price both improves the stop price and respects the legs' markets."),
        ("1081(ii)(C)", "On a halt no other interest is considered."),
        (
            "1081(ii)(E)(3)",
            "Improving interest and any customers at the stop price can fill the Agency Order."
            if rules.customer_at_stop_counts
            else "Interest priced better than the stop price can fill the whole Agency Order.",
        ),
        (
            "1081(ii)(E)(4)",
            "Too little interest can trade at a better price, so the pair crosses."
            if allocation.outcome is Outcome.CROSSED
            else "Too little interest improves the stop price, and the book blocks the cross.",
        ),
        ("1081(ii)(E)(5)", "An all-or-none order was counted, but does not fit what those ahead of it leave."),
        ("1081(ii)(H)", "No price within the cPBBO both improves the stop price and clears a resting order."),
        (SHORT_SALE, "The stock cannot be sold short above its national best bid."),
    ]
    return told.rule == allocation.rule and (told.rule, told.text) in reasons
