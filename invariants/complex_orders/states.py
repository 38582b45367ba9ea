"""What is true of a strategy's state between events. None of these calls the engine."""

from itertools import combinations

from ruleproof.invariants.options import MAKERS, in_priority_order, is_customer
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State
from ruleproof.model.orders import Capacity, Kind, Order
from ruleproof.model.strategies.market import LEGS

WAITING = (Phase.SHUT, Phase.DELAY)
AUCTIONS = (Phase.COOP, Phase.COLA)
OPENING_UP = (Phase.COOP, Phase.EVALUATION, Phase.CROSSED)
TIMED = (Phase.DELAY, Phase.COOP, Phase.COLA)
CLEARING = (Phase.EVALUATION, Phase.CROSSED, Phase.AFTER_COLA, Phase.OPEN)


def is_no_broker_dealer(capacity: Capacity) -> bool:
    return capacity is Capacity.CUSTOMER or capacity is Capacity.PROFESSIONAL


def is_well_formed(order: Order) -> bool:
    """Whether the exchange would hold such an order, sweep or response under some settings."""
    if order.size <= 0 or order.filled < 0:
        return False
    if order.kind is Kind.RESPONSE:
        return order.expires and not order.aon and not order.dna
    return order.kind is Kind.ORDER and not order.sweep and (is_no_broker_dealer(order.capacity) or not order.aon)


def is_admissible(rules: Rules, order: Order) -> bool:
    """Whether it would under these."""
    is_marked = order.kind is Kind.RESPONSE and not order.sweep
    return (
        is_well_formed(order)
        and (rules.marked_responses or not is_marked)
        and (not order.aon or (rules.accepts_all_or_none and (is_customer(order) or rules.professional_all_or_none)))
        and (order.capacity in MAKERS or not order.sweep)
    )


def state_is_possible(rules: Rules, state: State) -> bool:
    held = state.auctioned
    if held is not None and not (
        is_admissible(rules, held)
        and held.kind is Kind.ORDER
        and (state.phase is Phase.COLA or (state.phase is Phase.COOP and rules.single_order_opening))
    ):
        return False
    return all(
        is_admissible(rules, order)
        and not (order.expires and state.phase in WAITING)
        and not (order.kind is Kind.RESPONSE and state.phase is Phase.OPEN)
        for order in state.book
    )


def is_held_apart(state: State) -> bool:
    held = state.auctioned
    return (
        (held is None or (held.id != LEGS and held.arrival < state.arrivals))
        and all(order.id != LEGS and order.arrival < state.arrivals for order in state.book)
        and all(held is None or (order.id != held.id and order.arrival != held.arrival) for order in state.book)
    )


def is_told_apart(state: State) -> bool:
    return all(one.id != other.id and one.arrival != other.arrival for one, other in combinations(state.book, 2))


def state_is_in_order(state: State) -> bool:
    return in_priority_order(state.book)


def is_free(state: State, name: str) -> bool:
    held = state.auctioned
    return name != LEGS and (held is None or held.id != name) and all(order.id != name for order in state.book)


def is_shut(state: State, time: int) -> bool:
    """Whether at this time some leg has not opened, is halted or has closed."""
    market = state.market
    return market.halted or not market.open or (market.closes_at is not None and time >= market.closes_at)


def is_closing(rules: Rules, state: State, time: int) -> bool:
    return state.market.closes_at is not None and time + rules.closing_ms >= state.market.closes_at


def is_at_rest(state: State) -> bool:
    """No timer is due, no auction is half cleared, and the strategy is shut just when a leg is."""
    if state.phase is Phase.SHUT or is_shut(state, state.now):
        return state.phase is Phase.SHUT and is_shut(state, state.now)
    if state.phase in TIMED:
        return state.now < state.ends_at
    return state.phase is Phase.OPEN and not any(order.expires for order in state.book)
