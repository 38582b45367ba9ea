"""Rule 1081(ii)(B) and (I): how a Complex Solicitation Auction ends."""

from ruleproof.model.book import after_fills, displays_better, trade
from ruleproof.model.complex_solicitation.conclusion import ComplexAllocation, conclude
from ruleproof.model.complex_solicitation.limits import NO_MARKET, SHORT_SALE, SPREAD_PRIORITY
from ruleproof.model.contracts import require
from ruleproof.model.orders import Order, cost
from ruleproof.model.reports import Cancelled, Explanation, Trade
from ruleproof.model.solicitation.auction import allocated_trades, closing, explained, unfilled_pair
from ruleproof.model.solicitation.conclusion import Ending, Outcome
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import Auction, State, Step
from ruleproof.model.strategies.market import LEGS, StrategyMarket, implied


def reason_to_end(state: State, market: StrategyMarket, time: int) -> Explanation | None:
    """(B): a halt in any leg, a same-side cPBBO or Complex Order through the stop price, or the timer."""
    auction, cpbbo = state.auction, market.cpbbo
    if auction is None:
        return None
    side, stop_price = auction.side, auction.stop_price
    if state.conditions.halted:
        return Explanation("The halt in a leg ends the auction.", "1081(ii)(B)(4)")
    if cpbbo is not None and cost(side, implied(cpbbo, side).price) < cost(side, stop_price):
        return Explanation("The cPBBO crosses the stop price, which ends the auction.", "1081(ii)(B)(3)")
    if displays_better(state.book, side, stop_price):
        return Explanation("A Complex Order crosses the stop price, which ends the auction.", "1081(ii)(B)(3)")
    if time >= auction.ends_at:
        return Explanation("The timer runs out, which ends the auction.", "1081(ii)(B)(1)")
    return None


def outcome_explained(rules: Rules, allocation: ComplexAllocation) -> Explanation:
    rule = allocation.rule
    if rule == NO_MARKET:
        return Explanation("The strategy has lost its cPBBO, so no trade can be priced.", rule)
    if rule == SHORT_SALE:
        return Explanation("The stock cannot be sold short above its national best bid.", rule)
    if rule == SPREAD_PRIORITY:
        return Explanation("No price both improves the stop price and respects the legs' markets.", rule)
    if rule == "1081(ii)(H)":
        return Explanation("No price within the cPBBO both improves the stop price and clears a resting order.", rule)
    if rule == "1081(ii)(E)(5)":
        return Explanation("An all-or-none order was counted, but does not fit what those ahead of it leave.", rule)
    if rule == "1081(ii)(E)(4)" and allocation.outcome is Outcome.CROSSED:
        return Explanation("Too little interest can trade at a better price, so the pair crosses.", rule)
    return explained(rules, allocation)


def trades_in_turn(auction: Auction, book: list[Order], allocation: ComplexAllocation) -> list[Trade]:
    """(E)(3): the legs trade after all other interest at their price, and before any at a worse one."""
    trades, legs, side = allocated_trades(auction, book, allocation), allocation.legs, auction.side
    before = [each for each in trades if cost(side, each.price) >= cost(side, legs.price)]
    after = [each for each in trades if cost(side, each.price) < cost(side, legs.price)]
    if legs.size == 0:
        return trades
    return [*before, trade(auction.agency_id, side, LEGS, legs.size, legs.price, legs.rule), *after]


@require(lambda state: state.auction is not None, "an auction is running")
def end(rules: Rules, state: State, market: StrategyMarket, reason: Explanation) -> Step:
    """Allocate the Agency Order. (J)(3): a short sale that could not be made goes back to its sender."""
    auction = state.auction
    assert auction is not None
    ending = Ending(auction.side, auction.size, auction.stop_price, state.conditions.halted, state.away, state.book)
    allocation = conclude(rules, ending, market, auction.short)
    shares = list(zip(state.book, allocation.fills, strict=True))
    barred = [Cancelled(order.id, order.size, SHORT_SALE) for order, fill in shares if fill.rule == SHORT_SALE]
    left = after_fills(state.book, [order.size if fill.rule == SHORT_SALE else fill.size for order, fill in shares])
    trades = trades_in_turn(auction, state.book, allocation)
    why = [reason, outcome_explained(rules, allocation)]
    return closing(state, left, why, trades, unfilled_pair(auction, allocation) + barred)
