"""What the exchange reports once a timer has run out or the CBOOK has changed: trades, legging and expiry."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_orders.cbook import could_cross, may_leg
from ruleproof.invariants.complex_orders.crossing import is_allowed, nearest_allowed
from ruleproof.invariants.complex_orders.decisions import BY_PHASE, SESSION
from ruleproof.invariants.complex_orders.pairing import traded
from ruleproof.invariants.complex_orders.states import AUCTIONS, CLEARING, OPENING_UP, is_shut
from ruleproof.invariants.complex_orders.step_terms import (
    accepted,
    is_frozen,
    is_legging,
    it_cancels,
    it_legs,
    orders_trade,
    responds,
)
from ruleproof.invariants.options import betters
from ruleproof.model.complex_orders.pairing import trades_with
from ruleproof.model.complex_orders.resting import joined_by
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, Step, visible
from ruleproof.model.events import Enter, Replace, Tick
from ruleproof.model.orders import Capacity, Kind, Order
from ruleproof.model.reports import Cancelled

claim = Claims(SESSION)


@claim(
    "no-trade-at-cpbbo-past-a-customer", "1080.07(c)(iii)", bites=orders_trade, unfold=(trades_with,), cases=BY_PHASE
)
def no_trade_at_cpbbo_past_a_customer(state: State, event: Tick | Enter | Replace, result: Step) -> bool:
    """In the opening, the COLA and the CBOOK alike, two Complex Orders never trade outside the cPBBO, nor at a
    side of it where a leg holds a public customer's order."""
    cpbbo = state.market.cpbbo
    return all(is_legging(trade) or (cpbbo is not None and is_allowed(cpbbo, trade.price)) for trade in result.trades)


@claim(
    "all-or-none-and-stock-never-leg",
    "1080.07(d)(ii)(C)(2), (e)(vi)(A)(1), (f)(iii)(A)",
    bites=it_legs,
    unfold=(trades_with,),
)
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
    if state.phase in OPENING_UP:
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


def paragraph(state: State, legs: bool) -> str:
    if state.phase is Phase.AFTER_COLA:
        return "1080.07(e)(viii)(C)(3)"
    if legs:
        return "1080.07(f)(iii)(A)" if state.phase is Phase.OPEN else "1080.07(d)(ii)(C)(2)"
    return "1080.07(d)(ii)(C)(2)" if state.phase is Phase.EVALUATION else "1080.07(f)(iii)"


@claim(
    "orders-cross-then-leg-then-rest",
    "1080.07(d)(ii)(C)(2), (C)(3), (e)(viii)(C)(3), (f)(iii)",
    when=clears,
    bites=it_legs,
    readings=("complex-legging", "cbook", "final-seconds"),
    unfold=(trades_with,),
    cases=BY_PHASE,
)
def orders_cross_then_leg_then_rest(rules: Rules, state: State, event: Tick, result: Step) -> bool:
    """After a timer and on the CBOOK, no order trades with the legs while two non-contingent orders could trade with
    each other. The strategy is open, even if nothing traded, just when no order can do either."""
    cpbbo, book, after = state.market.cpbbo, state.book, result.state.phase
    if cpbbo is None or is_frozen(rules, state, event.time):
        return not result.trades and after is Phase.OPEN
    if not result.trades:
        return after is Phase.OPEN and not could_cross(cpbbo, book) and not any(may_leg(state.market, o) for o in book)
    crosses = all(not is_legging(each) and each.rule == paragraph(state, False) for each in result.trades)
    legs = all(is_legging(each) and each.rule == paragraph(state, True) for each in result.trades)
    return (crosses and after is (Phase.CROSSED if state.phase is Phase.EVALUATION else state.phase)) or (
        legs and after is state.phase and not could_cross(cpbbo, book)
    )


def a_non_customer_came_late(rules: Rules, state: State, order: Order) -> bool:
    held = state.last_auctioned
    seeks_liquidity = order.capacity in (Capacity.PROFESSIONAL, Capacity.BROKER_DEALER)
    is_customer = order.capacity is Capacity.CUSTOMER or (seeks_liquidity and rules.broker_dealers_priced_as_customers)
    is_late = held is not None and order.side is not held.side and order.arrival > held.arrival
    return is_late and not order.sweep and not is_customer


def crosses_after_a_cola(state: State, event: Tick, result: Step) -> bool:
    return state.phase is Phase.AFTER_COLA and bool(result.explanations) and bool(result.trades)


@claim(
    "cola-remainder-trades-at-the-limit",
    "1080.07(e)(viii)(C)(2)(b)",
    when=crosses_after_a_cola,
    readings=("cola-remainder-price",),
    cases=BY_PHASE,
    applies=lambda rules: rules.limit_prices_after_cola,
)
def cola_remainder_trades_at_the_limit(rules: Rules, state: State, event: Tick, result: Step) -> bool:
    """In the cross after a COLA, a non-customer order that came during the timer, opposite the COLA-eligible order,
    trades at the allowed price nearest its limit, unless an order with a worse limit trades on its side."""
    cpbbo, traders = state.market.cpbbo, [order for order in state.book if traded(order.id, result.trades) > 0]
    return cpbbo is not None and all(
        each.price == nearest_allowed(cpbbo, order.price)
        for order in traders
        if a_non_customer_came_late(rules, state, order)
        and not any(other.side is order.side and betters(order.side, order.price, other.price) for other in traders)
        for each in result.trades
    )
