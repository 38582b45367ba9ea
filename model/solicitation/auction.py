"""Rule 1081(ii)(A), (B), (I) and (v): how an auction begins, and how it ends."""

from dataclasses import replace

from ruleproof.model.book import after_fills, displays_better, trade
from ruleproof.model.contracts import require
from ruleproof.model.events import Solicit
from ruleproof.model.orders import Order
from ruleproof.model.reports import Broadcast, Cancelled, Explanation, Refusal, Rejected, Trade
from ruleproof.model.solicitation.conclusion import Allocation, Ending, Outcome, conclude
from ruleproof.model.solicitation.eligibility import is_customer_cross, objection
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import Auction, State, Step, quietly


def request_for_response(auction: Auction, now: int) -> Broadcast:
    """(A)(3): the size, the stop price and the start time, but not the side."""
    return Broadcast("Request for Response", now, auction.size, auction.stop_price, "1081(ii)(A)(3)")


def solicit(rules: Rules, state: State, pair: Solicit) -> Step:
    return receive(rules, state, pair, objection(rules, state, pair))


def receive(rules: Rules, state: State, pair: Solicit, refusal: Refusal | None) -> Step:
    """Reject the pair, cross it at once, or start its auction."""
    if refusal is not None and not (rules.blocked_customers_are_auctioned and refusal.rule == "1081(v)"):
        both = [Rejected(name, refusal.rule, refusal.reason) for name in (pair.id, pair.contra_id)]
        return replace(quietly(state), rejected=both)
    assert pair.price is not None and pair.contra_price is not None
    if refusal is None and is_customer_cross(pair):
        cross = trade(pair.id, pair.side, pair.contra_id, pair.size, pair.contra_price, "1081(v)")
        return replace(quietly(state), trades=[cross])
    ends_at = state.now + rules.auction_ms
    auction = Auction(pair.id, pair.contra_id, pair.side, pair.size, pair.price, pair.contra_price, ends_at, pair.short)
    started = quietly(replace(state, auction=auction))
    return replace(started, broadcasts=[request_for_response(auction, state.now)])


def reason_to_end(state: State, time: int) -> Explanation | None:
    """(B): a halt, a same-side PBBO through the stop price, or the timer."""
    auction = state.auction
    if auction is None:
        return None
    if state.conditions.halted:
        return Explanation("The halt ends the auction.", "1081(ii)(B)(4)")
    if displays_better(state.book, auction.side, auction.stop_price):
        return Explanation("The PBBO crosses the stop price, which ends the auction.", "1081(ii)(B)(2)")
    if time >= auction.ends_at:
        return Explanation("The timer runs out, which ends the auction.", "1081(ii)(B)(1)")
    return None


def explained(rules: Rules, allocation: Allocation) -> Explanation:
    rule = allocation.rule
    if allocation.outcome is Outcome.IMPROVED and rules.customer_at_stop_counts:
        return Explanation("Improving interest and any customers at the stop price can fill the Agency Order.", rule)
    if allocation.outcome is Outcome.IMPROVED:
        return Explanation("Interest priced better than the stop price can fill the whole Agency Order.", rule)
    if rule == "1081(ii)(C)":
        return Explanation("On a halt no other interest is considered.", rule)
    if rule == "1081(ii)(G)":
        return Explanation("No price both improves the stop price and clears a public customer's order.", rule)
    if allocation.outcome is Outcome.CROSSED:
        return Explanation("Too little interest improves the stop price, so the pair crosses.", rule)
    return Explanation("Too little interest improves the stop price, and the book blocks the cross.", rule)


def allocated_trades(auction: Auction, book: list[Order], allocation: Allocation) -> list[Trade]:
    parties = [(order.id, fill) for order, fill in zip(book, allocation.fills, strict=True)]
    return [
        trade(auction.agency_id, auction.side, name, fill.size, fill.price, fill.rule)
        for name, fill in [*parties, (auction.solicited_id, allocation.solicited)]
        if fill.size > 0
    ]


def unfilled_pair(auction: Auction, allocation: Allocation) -> list[Cancelled]:
    if allocation.outcome is Outcome.CROSSED:
        return []
    if allocation.outcome is Outcome.IMPROVED:
        return [Cancelled(auction.solicited_id, auction.size, allocation.rule)]
    return [Cancelled(name, auction.size, allocation.rule) for name in (auction.agency_id, auction.solicited_id)]


def closing(
    state: State, left: list[Order], why: list[Explanation], trades: list[Trade], cancelled: list[Cancelled]
) -> Step:
    """(I): of the interest that is left, the Responses are cancelled."""
    expired = [Cancelled(order.id, order.size, "1081(ii)(I)") for order in left if order.expires]
    after = replace(state, auction=None, book=[order for order in left if not order.expires])
    return Step(after, why, trades, cancelled + expired, [], [])


@require(lambda state: state.auction is not None, "an auction is running")
def end(rules: Rules, state: State, reason: Explanation) -> Step:
    """Allocate the Agency Order, and report what became of everyone."""
    auction = state.auction
    assert auction is not None
    ending = Ending(auction.side, auction.size, auction.stop_price, state.conditions.halted, state.away, state.book)
    allocation = conclude(rules, ending)
    trades = allocated_trades(auction, state.book, allocation)
    left = after_fills(state.book, [fill.size for fill in allocation.fills])
    return closing(state, left, [reason, explained(rules, allocation)], trades, unfilled_pair(auction, allocation))
