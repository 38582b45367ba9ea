"""What the exchange reports once a timer has run out or the CBOOK has changed: trades, legging and expiry."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_orders.cbook import legs_against, may_leg
from ruleproof.invariants.complex_orders.crossing import is_allowed
from ruleproof.invariants.complex_orders.decisions import BY_PHASE, SESSION
from ruleproof.invariants.complex_orders.orders import accepted, between, it_cancels, it_trades, less, responds
from ruleproof.invariants.complex_orders.states import AUCTIONS, CLEARING, is_closing, is_shut
from ruleproof.invariants.complex_orders.timeline import is_due
from ruleproof.model.book import reaches
from ruleproof.model.complex_orders.cbook import can_leg, legging
from ruleproof.model.complex_orders.crossing import cross, limits_meet
from ruleproof.model.complex_orders.live_auction import Ending, conclude
from ruleproof.model.complex_orders.resting import joined_by
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, Step, visible
from ruleproof.model.events import Enter, Replace, Tick
from ruleproof.model.orders import Kind, Order, Side
from ruleproof.model.reports import Cancelled, Trade
from ruleproof.model.strategies.market import LEGS

claim = Claims(SESSION)


def is_legging(trade: Trade) -> bool:
    return LEGS in (trade.buy, trade.sell)


def it_legs(result: Step) -> bool:
    return any(is_legging(trade) for trade in result.trades)


def orders_trade(result: Step) -> bool:
    return any(not is_legging(trade) for trade in result.trades)


@claim("no-trade-at-cpbbo-past-a-customer", "1080.07(c)(iii)", bites=orders_trade)
def no_trade_at_cpbbo_past_a_customer(state: State, event: Tick | Enter | Replace, result: Step) -> bool:
    """In the opening, the COLA and the CBOOK alike, two Complex Orders never trade outside the cPBBO, nor at a
    side of it where a leg holds a public customer's order."""
    cpbbo = state.market.cpbbo
    return all(is_legging(trade) or (cpbbo is not None and is_allowed(cpbbo, trade.price)) for trade in result.trades)


@claim("all-or-none-and-stock-never-leg", "1080.07(d)(ii)(C)(2), (e)(vi)(A)(1), (f)(iii)(A)", bites=it_legs)
def all_or_none_and_stock_never_leg(state: State, event: Tick | Enter | Replace, result: Step) -> bool:
    """In the opening, the COLA and the CBOOK alike, no all-or-none order trades with the legs, and no order in a
    strategy with a stock leg. An order never legs in the step in which it arrives."""
    held = state.auctioned
    return all(
        isinstance(event, Tick)
        and state.market.stock_seller is None
        and not (held is not None and held.aon and held.id in (trade.buy, trade.sell))
        and not any(order.aon and order.id in (trade.buy, trade.sell) for order in state.book)
        for trade in result.trades
        if is_legging(trade)
    )


def a_response_joins(rules: Rules, state: State, event: Enter, result: Step) -> bool:
    return responds(rules, event) and state.phase in AUCTIONS and accepted(result)


@claim(
    "responses-stay-unseen",
    "1080.07(d)(ii)(B)(3), (e)(iv)",
    when=a_response_joins,
    readings=("sweeps",),
    unfold=(joined_by,),
)
def responses_stay_unseen(state: State, event: Enter, result: Step) -> bool:
    """A sweep or response sent in an auction brings no message and no trade, and the book that participants see
    holds just the orders that it held."""
    shown = visible(result.state)
    return (
        not (result.broadcasts or result.trades)
        and all(order.kind is Kind.ORDER and order in state.book for order in shown)
        and all(order in shown for order in state.book if order.kind is Kind.ORDER)
    )


def comes_to_a_stop(state: State, event: Tick, result: Step) -> bool:
    """The strategy opens, shuts or stays open, with no trade and no auctioned order to put back."""
    is_quiet = not (result.trades or result.explanations)
    return result.state.phase in (Phase.OPEN, Phase.SHUT) and state.auctioned is None and is_quiet


def expiry_of(state: State, order: Order) -> Cancelled:
    if state.phase in (Phase.COOP, Phase.EVALUATION):
        rule = "1080.07(d)(ii)(A)(5)" if order.kind is Kind.ORDER else "1080.07(d)(ii)(B)(3)"
    else:
        rule = "1080.07(b)" if order.kind is Kind.ORDER else "1080.07(e)(iv)"
    return Cancelled(order.id, order.size, rule)


@claim(
    "responses-expire",
    "1080.07(d)(ii)(A)(5), (B)(3), (e)(iv)",
    when=comes_to_a_stop,
    bites=it_cancels,
    unfold=(joined_by,),
    cases=BY_PHASE,
)
def responses_expire(state: State, event: Tick, result: Step) -> bool:
    """Once an auction's trades are made, what is left of every sweep, response and IOC order is cancelled, and
    every other order stays on the CBOOK."""
    return result.cancelled == [expiry_of(state, order) for order in state.book if order.expires] and all(
        (order in result.state.book) != order.expires for order in state.book
    )


def clears(state: State, event: Tick) -> bool:
    return state.phase in CLEARING and not is_shut(state, event.time)


def is_frozen(rules: Rules, state: State, event: Tick) -> bool:
    return state.phase is Phase.OPEN and not rules.trades_in_final_seconds and is_closing(rules, state, event.time)


def paragraph(state: State, on_the_cbook: str) -> str:
    if state.phase is Phase.OPEN:
        return on_the_cbook
    return "1080.07(e)(viii)(C)(3)" if state.phase is Phase.AFTER_COLA else "1080.07(d)(ii)(C)(2)"


def remaining(book: list[Order], fills: list[int]) -> list[Order]:
    return [less(order, got) for order, got in zip(book, fills, strict=True) if got < order.size]


@claim(
    "orders-cross-then-leg-then-rest",
    "1080.07(d)(ii)(C)(2), (C)(3), (e)(viii)(C)(3), (f)(iii)",
    when=clears,
    bites=it_legs,
    readings=("legging", "cbook", "final-seconds"),
    unfold=(joined_by,),
    cases=BY_PHASE,
)
def orders_cross_then_leg_then_rest(rules: Rules, state: State, event: Tick, result: Step) -> bool:
    """After a timer and on the CBOOK, whatever can cross does so first, at the price and in the sizes allocated.
    Only then do orders leg, as allocated. The strategy is open once neither is possible, even if nothing traded."""
    cpbbo, book, after = state.market.cpbbo, state.book, result.state
    if cpbbo is None or is_frozen(rules, state, event):
        return not result.trades and after.phase is Phase.OPEN
    if limits_meet(book) != any(
        a.side is Side.BUY and b.side is Side.SELL and reaches(a, b.price) for a in book for b in book
    ):
        return False
    # By `cross-needs-limits-that-meet`, nothing crosses unless limits meet.
    crossed = cross(rules, cpbbo, book) if limits_meet(book) else None
    if crossed is not None and crossed.price is not None:
        rule = paragraph(state, "1080.07(f)(iii)")
        as_allocated = all(trade.price == crossed.price and trade.rule == rule for trade in result.trades)
        return as_allocated and after.phase is state.phase and after.book == remaining(book, crossed.fills)
    if any(can_leg(state.market, order) != may_leg(state.market, order) for order in book):
        return False
    first = next((order for order in book if can_leg(state.market, order)), None)
    if first is None:
        return not result.trades and after.phase is Phase.OPEN
    fills, price = legging(rules, cpbbo, state.market, book, first.side), legs_against(cpbbo, first.side).price
    rule = paragraph(state, "1080.07(f)(iii)(A)")
    trades = [between(order, LEGS, got, price, rule) for order, got in zip(book, fills, strict=True) if got > 0]
    return result.trades == trades and after.phase is state.phase and after.book == remaining(book, fills)


def a_cola_ends(state: State, event: Tick) -> bool:
    return is_due(state, event, Phase.COLA)


@claim(
    "auction-reported-as-allocated",
    "1080.07(e)(vi), (vii)",
    when=a_cola_ends,
    bites=it_trades,
    readings=("legging", "complex-replace"),
    unfold=(joined_by,),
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
