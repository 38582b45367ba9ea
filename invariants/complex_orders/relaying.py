"""That a step reports just what its allocation decided, so that each claim about an allocation is true of the run.

These claims call the allocations on purpose. What a step must do is stated without them in the other files.
"""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_orders.clearing import clears
from ruleproof.invariants.complex_orders.decisions import BY_PHASE, SESSION
from ruleproof.invariants.complex_orders.opening import crosses_all_interest, delay_ends, excess_bid
from ruleproof.invariants.complex_orders.orders import goes_to_the_cbook
from ruleproof.invariants.complex_orders.pairing import filled_on, traded
from ruleproof.invariants.complex_orders.step_terms import (
    between,
    entered,
    is_due,
    is_frozen,
    it_broadcasts,
    it_legs,
    it_trades,
    less,
    named,
    replaced,
)
from ruleproof.model.book import reaches
from ruleproof.model.complex_orders.cbook import can_leg, legging, match
from ruleproof.model.complex_orders.crossing import cross, limits_meet
from ruleproof.model.complex_orders.entry import as_order, replacement
from ruleproof.model.complex_orders.live_auction import Ending, conclude
from ruleproof.model.complex_orders.opening import interest_at
from ruleproof.model.complex_orders.pairing import trades_with
from ruleproof.model.complex_orders.resting import joined_by
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, Step
from ruleproof.model.events import Enter, Replace, Tick
from ruleproof.model.orders import Order, Side
from ruleproof.model.strategies.market import LEGS

claim = Claims(SESSION)


def trades_are(book: list[Order], fills: list[int], result: Step) -> bool:
    return all(traded(order.id, result.trades) == got for order, got in zip(book, fills, strict=True))


@claim("clearing-reported-as-allocated", "1080.07(d)(ii)(C), (f)(iii)", when=clears, bites=it_legs, cases=BY_PHASE)
def clearing_reported_as_allocated(rules: Rules, state: State, event: Tick, chosen: list[str], result: Step) -> bool:
    """A cross is reported in the sizes and at the price allocated, and so is legging. A choice of all-or-none orders
    counts only straight after a timer."""
    cpbbo, book = state.market.cpbbo, state.book
    if cpbbo is None or is_frozen(rules, state, event.time):
        return True
    put_forward = chosen if state.phase in (Phase.EVALUATION, Phase.AFTER_COLA) else []
    # By `cross-needs-limits-that-meet`, nothing crosses unless limits meet.
    crossed = cross(rules, cpbbo, book, put_forward) if limits_meet(book) else None
    if crossed is not None and crossed.price is not None:
        is_repriced = rules.limit_prices_after_cola and state.phase is Phase.AFTER_COLA
        is_priced = is_repriced or all(each.price == crossed.price for each in result.trades)
        return is_priced and trades_are(book, crossed.fills, result)
    first = next((order for order in book if can_leg(state.market, order)), None)
    if first is None:
        return not result.trades
    return trades_are(book, legging(rules, cpbbo, state.market, book, first.side), result)


@claim("cbook-reported-as-allocated", "1080.07(f)(ii), (iii)", when=goes_to_the_cbook, bites=it_trades)
def cbook_reported_as_allocated(rules: Rules, state: State, event: Enter | Replace, result: Step) -> bool:
    """Each resting order trades what is allocated to it of an arriving order, sweep or replacement."""
    cpbbo, old = state.market.cpbbo, named(state, event.id)
    if isinstance(event, Enter):
        meant, new = entered(rules, state, event), as_order(rules, event, state.arrivals, 0)
    elif old is not None and replaced(state, old, event).size > 0:
        meant = replaced(state, old, event)
        new = as_order(rules, replacement(old, event, meant.size), state.arrivals, old.filled)
    else:
        return not result.trades
    if cpbbo is None or is_frozen(rules, state, state.now):
        return not result.trades
    return new == meant and all(
        traded(order.id, result.trades) == got
        for order, got in zip(state.book, match(rules, cpbbo, state.book, new), strict=True)
        if order.id != event.id
    )


@claim(
    "notification-foretells-the-cross",
    "1080.07(d)(ii)(A)(1)",
    when=delay_ends,
    bites=it_broadcasts,
    readings=("notification",),
    unfold=(interest_at,),
    cases=BY_PHASE,
    applies=crosses_all_interest,
)
def notification_foretells_the_cross(rules: Rules, state: State, event: Tick, chosen: list[str], result: Step) -> bool:
    """The notification's price is that at which the book would cross now. Of the all-or-none orders, its imbalance
    counts those that would trade."""
    cpbbo, book = state.market.cpbbo, state.book
    crossed = None if cpbbo is None or not book else cross(rules, cpbbo, book, chosen)
    if crossed is None or crossed.price is None:
        return not book or all(told.price is None for told in result.broadcasts)
    counted = [o.size if got > 0 or not o.aon else 0 for o, got in zip(book, crossed.fills, strict=True)]
    sizes = [size if reaches(order, crossed.price) else 0 for order, size in zip(book, counted, strict=True)]
    excess = filled_on(Side.BUY, book, sizes) - filled_on(Side.SELL, book, sizes)
    return all(told.price == crossed.price and excess_bid(told) == excess for told in result.broadcasts)


def a_cola_ends(state: State, event: Tick) -> bool:
    return is_due(state, event, Phase.COLA)


@claim(
    "auction-reported-as-allocated",
    "1080.07(e)(vi), (vii)",
    when=a_cola_ends,
    bites=it_trades,
    readings=("complex-legging", "complex-replace"),
    unfold=(joined_by, trades_with),
    cases=BY_PHASE,
)
def auction_reported_as_allocated(rules: Rules, state: State, event: Tick, result: Step) -> bool:
    """When a COLA ends, the trades are those allocated. An order that legs and is not filled keeps its turn.
    Otherwise the rest is kept, and goes on to cross if the rule lets it or else loses whatever expires."""
    held, after = state.auctioned, result.state
    if held is None:
        return after.phase is Phase.AFTER_COLA and after.book == state.book and not result.trades
    allocation = conclude(rules, Ending(held, state.market, state.book))
    shares, legged = list(zip(state.book, allocation.fills, strict=True)), allocation.legged
    parties = [(order.id, fill) for order, fill in shares] + [(LEGS, legged)]
    trades = [between(held, name, fill.size, fill.price, fill.rule) for name, fill in parties if fill.size > 0]
    rest = less(held, sum(fill.size for fill in allocation.fills) + legged.size)
    goes_on = rest.size > 0 and legged.size > 0
    keeps_all = goes_on or allocation.rest_may_cross
    if goes_on:
        placed = after.phase is Phase.COLA and after.auctioned == rest
    else:
        placed = after.auctioned is None and after.phase is (Phase.AFTER_COLA if keeps_all else Phase.OPEN)
        placed = placed and (rest in after.book) == (rest.size > 0 and (keeps_all or not rest.expires))
    return (
        placed
        and result.trades == trades
        and all(
            less(order, fill.size) in after.book
            for order, fill in shares
            if fill.size < order.size and (keeps_all or not order.expires)
        )
    )
