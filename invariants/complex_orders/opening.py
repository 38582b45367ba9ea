"""When a strategy opens with a COOP, what its notification says, and that it opens at one price."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_orders.cbook import could_cross
from ruleproof.invariants.complex_orders.crossing import accepting, is_allowed
from ruleproof.invariants.complex_orders.decisions import BY_PHASE, SESSION
from ruleproof.invariants.complex_orders.step_terms import (
    is_due,
    is_eligible,
    is_legging,
    it_broadcasts,
    orders_trade,
)
from ruleproof.invariants.options import accepts
from ruleproof.model.complex_orders.orders import MARKET_PRICE
from ruleproof.model.complex_orders.pairing import trades_with
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, Step
from ruleproof.model.complex_orders.transitions import AnyEvent
from ruleproof.model.events import Tick
from ruleproof.model.orders import Side
from ruleproof.model.reports import Broadcast

claim = Claims(SESSION)


def delay_ends(state: State, event: Tick) -> bool:
    return is_due(state, event, Phase.DELAY)


def crosses_all_interest(rules: Rules) -> bool:
    return not rules.single_order_opening


def auctions_one_order(rules: Rules) -> bool:
    return rules.single_order_opening


@claim(
    "opening-held-when-owed",
    "1080.07(d)(ii)",
    when=delay_ends,
    bites=it_broadcasts,
    readings=("opening-triggers",),
    applies=crosses_all_interest,
)
def opening_held_when_owed(rules: Rules, state: State, event: Tick, result: Step) -> bool:
    """After the delay, the COOP Timer starts with one notification if a COOP is owed or an order rests.
    Otherwise the strategy is simply open."""
    after = replace(state, now=event.time, needs_opening=False)
    if state.needs_opening or state.book:
        after = replace(after, phase=Phase.COOP, ends_at=event.time + rules.coop_ms)
        told = [each.rule for each in result.broadcasts] == ["1080.07(d)(ii)(A)(1)"]
        return result.state == after and told and not result.trades
    explained = [each.rule for each in result.explanations] == ["1080.07(d)(ii)"]
    return result.state == replace(after, phase=Phase.OPEN) and explained and not (result.broadcasts or result.trades)


def excess_bid(told: Broadcast) -> int:
    return -told.size if told.side is Side.SELL else told.size


def is_true_of(state: State, told: Broadcast) -> bool:
    book, cpbbo, price = state.book, state.market.cpbbo, told.price
    if not book:
        return (price, told.side, told.size) == (0, Side.BUY, 0)
    if told.size < 0 or (told.size == 0) != (told.side is None):
        return False
    if price is None:
        bid = sum(order.size for order in book if order.side is Side.BUY)
        offered = sum(order.size for order in book if order.side is Side.SELL)
        return excess_bid(told) == bid - offered and (cpbbo is None or not could_cross(cpbbo, book))
    sizes, firm = [order.size for order in book], [0 if order.aon else order.size for order in book]
    least = accepting(book, firm, Side.BUY, price) - accepting(book, sizes, Side.SELL, price)
    most = accepting(book, sizes, Side.BUY, price) - accepting(book, firm, Side.SELL, price)
    return (
        cpbbo is not None
        and is_allowed(cpbbo, price)
        and all(any(order.side is side and accepts(order, price) for order in book) for side in (Side.BUY, Side.SELL))
        and least <= excess_bid(told) <= most
    )


@claim(
    "notification-gives-price-and-imbalance",
    "1080.07(d)(ii)(A)(1)",
    when=delay_ends,
    bites=it_broadcasts,
    readings=("notification",),
    cases=BY_PHASE,
    applies=crosses_all_interest,
)
def notification_gives_price_and_imbalance(state: State, event: Tick, result: Step) -> bool:
    """The notification names an allowed price that both sides accept, and the side and size by which the interest
    at it is out of balance, all-or-none orders aside. If nothing could cross it names no price, and weighs the whole
    book. With no imbalance it names no side, but an empty book is shown as a buy of size and price zero."""
    return all(is_true_of(state, told) for told in result.broadcasts)


@claim(
    "opening-auctions-one-order",
    "1080.07(d)(ii)",
    when=delay_ends,
    bites=it_broadcasts,
    readings=("single-order-opening", "cola-eligibility"),
    applies=auctions_one_order,
)
def opening_auctions_one_order(rules: Rules, state: State, event: Tick, result: Step) -> bool:
    """After the delay, the earliest COLA-eligible order is held apart, announced and auctioned for the COOP Timer.
    If there is none, the strategy is simply open."""
    after, held = result.state, result.state.auctioned
    eligible = [order for order in state.book if is_eligible(rules, state, order)]
    if held is None:
        opened = replace(state, now=event.time, phase=Phase.OPEN, needs_opening=False)
        return not eligible and after == opened and not result.broadcasts
    unlimited = held.price == (MARKET_PRICE if held.side is Side.BUY else -MARKET_PRICE)
    return (
        held in eligible
        and all(held.arrival <= order.arrival for order in eligible)
        and (after.phase, after.ends_at, after.needs_opening) == (Phase.COOP, event.time + rules.coop_ms, False)
        and after.book == [order for order in state.book if order.id != held.id]
        and [(each.side, each.size) for each in result.broadcasts] == [(held.side, held.size)]
        and all(each.price is None if unlimited else each.price == held.price for each in result.broadcasts)
    )


def opens_with_a_trade(state: State, result: Step) -> bool:
    return state.phase is Phase.EVALUATION and orders_trade(result)


@claim(
    "opening-has-one-price",
    "1080.07(d)(ii)(C)",
    bites=opens_with_a_trade,
    readings=("opening-one-price",),
    unfold=(trades_with,),
    cases=BY_PHASE,
    applies=crosses_all_interest,
)
def opening_has_one_price(state: State, event: AnyEvent, result: Step) -> bool:
    """Each COOP Timer leads to at most one cross, and all its trades are at one price. No other trade between
    Complex Orders is the opening's."""
    crossed, after = [each for each in result.trades if not is_legging(each)], result.state.phase
    if state.phase is Phase.EVALUATION and crossed:
        return after is Phase.CROSSED and all(one.price == other.price for one in crossed for other in crossed)
    return all(each.rule != "1080.07(d)(ii)(C)(2)" for each in crossed) and (
        after is not Phase.EVALUATION or state.phase in (Phase.COOP, Phase.EVALUATION)
    )
