"""Claims about whole runs. Each is true of every step from any valid state, and so of any number of them."""

from itertools import combinations

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_orders.crossing import is_allowed, nearest_allowed
from ruleproof.invariants.complex_orders.decisions import BY_PHASE, SESSION
from ruleproof.invariants.complex_orders.pairing import traded
from ruleproof.invariants.complex_orders.step_terms import (
    accepted,
    between,
    entered,
    held_by,
    is_due,
    is_legging,
    it_cancels,
    it_trades,
    less,
    named,
    rejected,
    replaced,
)
from ruleproof.invariants.options import accepts
from ruleproof.model.complex_orders.live_auction import Ending, conclude, within_the_order
from ruleproof.model.complex_orders.pairing import paired, trades_with
from ruleproof.model.complex_orders.resting import joined_by
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, Step
from ruleproof.model.complex_orders.transitions import AnyEvent
from ruleproof.model.events import Cancel, Enter, Replace, Tick
from ruleproof.model.orders import Order, Side
from ruleproof.model.strategies.market import LEGS

claim = Claims(SESSION)


def arriving(rules: Rules, state: State, event: AnyEvent, result: Step) -> Order | None:
    """The order that the event brings in: a new one, or an old one on new terms."""
    if isinstance(event, Enter) and accepted(result):
        return entered(rules, state, event)
    if isinstance(event, Replace):
        old = named(state, event.id)
        return None if old is None or replaced(state, old, event).size <= 0 else replaced(state, old, event)
    return None


def in_the_step(rules: Rules, state: State, event: AnyEvent, result: Step) -> list[Order]:
    """Every order that the step has to account for."""
    new = arriving(rules, state, event, result)
    earlier = [order for order in held_by(state) if new is None or order.id != new.id]
    return earlier if new is None else [*earlier, new]


def fates_are_reported(orders: list[Order], result: Step) -> bool:
    """What each order has not traded is either held on the same terms, or cancelled, to the contract."""
    held, gone = held_by(result.state), result.cancelled
    rests = [less(order, traded(order.id, result.trades)) for order in orders]
    return (
        all(0 <= traded(order.id, result.trades) <= order.size for order in orders)
        and all(other == rest and rest.size > 0 for rest in rests for other in held if other.id == rest.id)
        and all(each.size == rest.size > 0 for rest in rests for each in gone if each.id == rest.id)
        and all(each.id != other.id for each in gone for other in held)
        and all(
            any(other.id == rest.id for other in held) or any(each.id == rest.id for each in gone)
            for rest in rests
            if rest.size > 0
        )
    )


@claim("every-order-is-answered", "1080.07(b)", bites=it_trades, unfold=(joined_by,), cases=BY_PHASE)
def every_order_is_answered(rules: Rules, state: State, event: Enter | Cancel | Replace, result: Step) -> bool:
    """Every order, sweep, cancel and change is rejected by name or takes effect. Each contract that it brings in is
    then traded, held or reported as cancelled."""
    new = arriving(rules, state, event, result)
    if rejected(result):
        return [each.id for each in result.rejected] == [event.id]
    old = named(state, event.id)
    if new is None:
        return old is not None and [(each.id, each.size) for each in result.cancelled] == [(old.id, old.size)]
    return fates_are_reported([new], result)


def the_auction_keeps_to_the_size(rules: Rules, state: State, event: AnyEvent) -> bool:
    """A COLA allocates no more than its order's size."""
    held = state.auctioned
    if held is None or state.phase is not Phase.COLA or not isinstance(event, Tick):
        return True
    ending = Ending(held, state.market, state.book)
    return not is_due(state, event, Phase.COLA) or within_the_order(ending, conclude(rules, ending))


@claim(
    "size-accounted-for-over-its-life",
    "1080.07(b)(v)",
    bites=it_trades,
    unfold=(joined_by,),
    cases=BY_PHASE,
    lemmas=(the_auction_keeps_to_the_size,),
)
def size_accounted_for_over_its_life(state: State, event: AnyEvent, result: Step) -> bool:
    """At every event, what an open order loses is what the reports say that it traded or had cancelled, and its
    count of fills grows by what it traded. So over its life these and what is left add up to its size."""
    # `every-order-is-answered` follows the order that is replaced.
    kept = [order for order in held_by(state) if not (isinstance(event, Replace) and order.id == event.id)]
    return fates_are_reported(kept, result)


@claim("book-changes-only-as-reported", "1080.07(f)", bites=it_cancels, unfold=(joined_by,), cases=BY_PHASE)
def book_changes_only_as_reported(rules: Rules, state: State, event: AnyEvent, result: Step) -> bool:
    """No order is held or cancelled after an event but one that was open before it or came with it, and none is
    cancelled twice. With `size-accounted-for-over-its-life`, the book after is the book before, changed as reported."""
    known = in_the_step(rules, state, event, result)
    return (
        all(any(order.id == other.id for other in known) for order in held_by(result.state))
        and all(any(each.id == other.id for other in known) for each in result.cancelled)
        and all(one.id != other.id for one, other in combinations(result.cancelled, 2))
    )


def can_be_party(state: State, known: list[Order], name: str, side: Side, price: int) -> bool:
    cpbbo = state.market.cpbbo
    if name == LEGS:
        return cpbbo is not None and price == (cpbbo.bid.price if side is Side.BUY else cpbbo.ask.price)
    return any(order.id == name and order.side is side and accepts(order, price) for order in known)


@claim(
    "trades-at-the-rules-price",
    "1080.07(b)(v), (c)(iii), (f)(iii)(A)",
    bites=it_trades,
    unfold=(paired, trades_with),
    cases=BY_PHASE,
)
def trades_at_the_rules_price(rules: Rules, state: State, event: Tick | Enter | Replace, result: Step) -> bool:
    """Every trade is between an open bid and an open offer, within both limits and at a price that spread priority
    allows, or else between an order and the legs at just the cPBBO."""
    cpbbo, known = state.market.cpbbo, in_the_step(rules, state, event, result)
    return all(
        each.size > 0
        and each.buy != each.sell
        and can_be_party(state, known, each.buy, Side.BUY, each.price)
        and can_be_party(state, known, each.sell, Side.SELL, each.price)
        and (is_legging(each) or (cpbbo is not None and is_allowed(cpbbo, each.price)))
        for each in result.trades
    )


@claim(
    "arrivals-trade-at-the-resting-price",
    "1080.07(f)(ii), (iii)",
    bites=it_trades,
    readings=("cbook",),
    unfold=(trades_with,),
)
def arrivals_trade_at_the_resting_price(rules: Rules, state: State, event: Enter | Replace, result: Step) -> bool:
    """An order, sweep or replacement that trades as it arrives does so with a resting order, at the allowed price
    nearest that order's limit."""
    cpbbo, new = state.market.cpbbo, arriving(rules, state, event, result)
    if cpbbo is None or new is None:
        return not result.trades
    rule = "1080.07(f)(ii)" if new.sweep else "1080.07(f)(iii)"
    return all(
        any(each == between(new, old.id, each.size, nearest_allowed(cpbbo, old.price), rule) for old in state.book)
        for each in result.trades
    )
