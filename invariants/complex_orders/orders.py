"""Complex Orders, sweeps and responses as they arrive, change and leave."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_orders.cbook import could_trade
from ruleproof.invariants.complex_orders.decisions import BY_PHASE, SESSION
from ruleproof.invariants.complex_orders.pairing import traded
from ruleproof.invariants.complex_orders.states import AUCTIONS, WAITING, is_closing, is_no_broker_dealer
from ruleproof.invariants.complex_orders.step_terms import (
    accepted,
    entered,
    improves_the_cpbbo,
    is_eligible,
    is_frozen,
    it_broadcasts,
    it_cancels,
    it_trades,
    less,
    named,
    rejected,
    replaced,
    responds,
    shown_limit,
)
from ruleproof.invariants.options import MAKERS, class_of
from ruleproof.model.complex_orders.cbook import match
from ruleproof.model.complex_orders.resting import joined_by
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, Step
from ruleproof.model.events import Cancel, Enter, Replace, TimeInForce
from ruleproof.model.orders import Capacity, Kind, Order
from ruleproof.model.reports import Broadcast, Cancelled

claim = Claims(SESSION)


def is_welcome_response(rules: Rules, state: State, event: Enter) -> bool:
    if event.price is None or event.aon:
        return False
    if not event.sweep:
        return state.phase in AUCTIONS
    if state.phase is Phase.COLA:
        is_keen = state.market.cpbbo is None or improves_the_cpbbo(state, event.side, event.price)
        return (event.capacity in MAKERS or rules.anyone_may_sweep) and (is_keen or not rules.sweeps_must_improve)
    allowed = rules.coop_sweeps if state.phase is Phase.COOP else rules.cbook_sweeps and state.phase is Phase.OPEN
    return allowed and event.capacity in MAKERS


def paragraph_broken(rules: Rules, state: State, event: Enter) -> str:
    """The first paragraph that the entry offends, or nothing."""
    if not state.market.conforming:
        return "1080.07(a)(ix)"
    if state.phase is Phase.OPEN and state.market.cpbbo is None:
        return "1080.07(a)(iv)"
    if event.kind is Kind.QUOTE or event.tif is TimeInForce.OPENING:
        return "1080.07(b)"
    may_insist = (
        is_no_broker_dealer(event.capacity) if rules.professional_all_or_none else event.capacity is Capacity.CUSTOMER
    )
    if event.aon and not (rules.accepts_all_or_none and may_insist):
        return "1080.07(b)(v)"
    if not responds(rules, event) or is_welcome_response(rules, state, event):
        return ""
    if state.phase is Phase.COOP:
        return "1080.07(d)(ii)(B)"
    return "1080.07(e)(iv)" if state.phase is Phase.COLA or not event.sweep else "1080.07(f)(ii)"


@claim(
    "order-types-by-sender",
    "1080.07(a), (b), (d)(ii)(B), (e)(iv), (f)(ii)",
    bites=rejected,
    readings=(
        "order-types",
        "no-cpbbo",
        "unmarked-responses",
        "professional-all-or-none",
        "cola-sweep-senders",
        "cola-sweep-prices",
    ),
)
def order_types_by_sender(rules: Rules, state: State, event: Enter, result: Step) -> bool:
    """An entry is rejected, under the paragraph that it offends, just when the strategy is out of ratio or open
    with no cPBBO, it is of a type that its sender may not send at that time, or it is a COLA Sweep that must
    improve the cPBBO and does not."""
    rule = paragraph_broken(rules, state, event)
    return accepted(result) if rule == "" else [each.rule for each in result.rejected] == [rule]


@claim("rejection-changes-nothing", "1080.07(b)", when=rejected)
def rejection_changes_nothing(state: State, event: Enter | Cancel | Replace, result: Step) -> bool:
    """A rejected order, cancel or change is named in its rejection and leaves everything as it was."""
    return (
        [report.id for report in result.rejected] == [event.id]
        and result.state == state
        and not (result.trades or result.cancelled or result.broadcasts)
    )


def accepted_before_the_opening(state: State, result: Step) -> bool:
    return accepted(result) and state.phase in WAITING


@claim(
    "orders-wait-for-the-opening",
    "1080.07(d)(ii), (A)(5)",
    when=accepted_before_the_opening,
    bites=it_cancels,
    unfold=(joined_by,),
)
def orders_wait_for_the_opening(rules: Rules, state: State, event: Enter, result: Step) -> bool:
    """Before a COOP, an IOC or DNA order is cancelled and any other rests. Since 2015 either brings on the COOP."""
    order, after = entered(rules, state, event), result.state
    if event.dna or event.tif is TimeInForce.IOC:
        kept = (
            result.cancelled == [Cancelled(event.id, event.size, "1080.07(d)(ii)(A)(5)")] and after.book == state.book
        )
    else:
        kept = not result.cancelled and order in after.book and all(old in after.book for old in state.book)
    owed = state.needs_opening or rules.cancelled_order_triggers_opening
    return kept and after.needs_opening == owed and after.phase is state.phase and not result.trades


def accepted_in_an_auction(state: State, result: Step) -> bool:
    return accepted(result) and state.phase in AUCTIONS


def is_earlier_sweep(old: Order, new: Order) -> bool:
    mine = old.member == new.member and old.member != ""
    return mine and old.sweep and new.sweep and (old.side, old.price) == (new.side, new.price)


@claim(
    "arrivals-wait-for-the-timer",
    "1080.07(d)(ii)(A)(5), (B)(2), (e)(iv)",
    when=accepted_in_an_auction,
    bites=it_cancels,
    readings=("do-not-auction", "sweeps"),
    unfold=(joined_by,),
    cases=BY_PHASE,
)
def arrivals_wait_for_the_timer(rules: Rules, state: State, event: Enter, result: Step) -> bool:
    """During an auction a DNA order is cancelled. Anything else joins on its own terms and trades nothing yet,
    and displaces only its sender's earlier sweep at that price. The auction runs on."""
    new, after, opening = entered(rules, state, event), result.state, state.phase is Phase.COOP
    if result.trades or result.broadcasts:
        return False
    if (after.phase, after.ends_at, after.auctioned) != (state.phase, state.ends_at, state.auctioned):
        return False
    if new.dna:
        rule = "1080.07(d)(ii)(A)(5)" if opening else "1080.07(a)(viii)"
        return after.book == state.book and result.cancelled == [Cancelled(new.id, new.size, rule)]
    rule = "1080.07(d)(ii)(B)(2)" if opening else "1080.07(e)(iv)"
    return (
        new in after.book
        and all((old in after.book) != is_earlier_sweep(old, new) for old in state.book)
        and result.cancelled == [Cancelled(old.id, old.size, rule) for old in state.book if is_earlier_sweep(old, new)]
    )


def a_sweep_joins(state: State, event: Enter, result: Step) -> bool:
    return accepted_in_an_auction(state, result) and event.sweep and event.kind is Kind.RESPONSE


@claim(
    "sweeps-share-the-second-tier",
    "1080.07(e)(vi)(B)(2)",
    when=a_sweep_joins,
    readings=("cola-sweep-senders",),
    unfold=(joined_by,),
)
def sweeps_share_the_second_tier(event: Enter, result: Step) -> bool:
    """Whoever sends it, a sweep that is accepted ranks behind public customers, with the market makers."""
    return any(order.id == event.id and order.sweep and class_of(order) == 2 for order in result.state.book)


def accepted_while_open(state: State, result: Step) -> bool:
    return accepted(result) and state.phase is Phase.OPEN


@claim(
    "eligible-orders-are-auctioned",
    "1080.07(e)(ii), (iii), (f)(i)(F)",
    when=accepted_while_open,
    bites=it_broadcasts,
    readings=("final-seconds", "cola-eligibility"),
)
def eligible_orders_are_auctioned(rules: Rules, state: State, event: Enter, result: Step) -> bool:
    """In an open strategy, an order starts a COLA just when it is eligible and the final seconds have not begun.
    It is then held apart, the message goes out and the timer starts."""
    order, after = entered(rules, state, event), result.state
    if is_closing(rules, state, state.now) or not is_eligible(rules, state, order):
        return after.phase is Phase.OPEN and after.auctioned is None and not result.broadcasts
    return (
        (after.phase, after.ends_at) == (Phase.COLA, state.now + rules.cola_ms)
        and after.auctioned == order
        and after.book == state.book
        and result.broadcasts
        == [
            Broadcast(
                "COLA",
                state.now,
                order.size,
                shown_limit(order),
                "1080.07(e)(ii)",
                order.side,
                order.aon if rules.contingencies_in_message else None,
            )
        ]
        and not (result.trades or result.cancelled)
    )


def goes_to_the_cbook(state: State, result: Step) -> bool:
    return accepted_while_open(state, result) and result.state.phase is Phase.OPEN


def meets_the_cbook(rules: Rules, state: State, new: Order, result: Step) -> bool:
    """It trades until it is filled, or no non-contingent order is left that it could trade with."""
    cpbbo = state.market.cpbbo
    if cpbbo is None or is_frozen(rules, state, state.now):
        return not result.trades
    got = traded(new.id, result.trades)
    if new.aon or got == new.size:
        return got in (0, new.size)
    return not any(could_trade(cpbbo, old, new) and not old.aon for old in result.state.book)


@claim(
    "arriving-order-accounted-for",
    "1080.07(f)(i)(F), (ii), (iii)",
    when=goes_to_the_cbook,
    bites=it_trades,
    readings=("cbook", "final-seconds"),
    unfold=(joined_by, match),
    cases=BY_PHASE,
)
def arriving_order_accounted_for(rules: Rules, state: State, event: Enter, result: Step) -> bool:
    """An order or sweep that starts no COLA takes what it can from the CBOOK. The rest of an order joins the
    CBOOK, and the rest of a sweep expires at once."""
    new = entered(rules, state, event)
    rest = less(new, traded(new.id, result.trades))
    if rest.size > 0 and not new.sweep:
        kept = rest in result.state.book and not result.cancelled
    else:
        expired = result.cancelled == ([Cancelled(new.id, rest.size, "1080.07(f)(ii)")] if rest.size > 0 else [])
        kept = expired and all(order.id != new.id for order in result.state.book)
    return kept and meets_the_cbook(rules, state, new, result)


@claim("cancel-removes-just-that-order", "1080.07(b), (e)(iii)", bites=it_cancels, readings=("complex-replace",))
def cancel_removes_just_that_order(state: State, event: Cancel, result: Step) -> bool:
    """A cancel removes the open order, sweep or response that it names, and nothing else. It is rejected if there
    is none, or if the order is being auctioned."""
    order = named(state, event.id)
    if order is None or order == state.auctioned:
        return [each.rule for each in result.rejected] == ["1080.07(b)" if order is None else "1080.07(e)(iii)"]
    after = replace(state, book=[other for other in state.book if other.id != event.id])
    return result == Step(after, [], [], [Cancelled(order.id, order.size, "1080.07(b)")], [], [])


@claim(
    "replacement-takes-the-new-terms",
    "1080.07(b)(v)",
    bites=it_trades,
    readings=("complex-replace",),
    unfold=(joined_by, match),
    cases=BY_PHASE,
)
def replacement_takes_the_new_terms(rules: Rules, state: State, event: Replace, result: Step) -> bool:
    """A replacement has the new price and the new size less what has traded, and goes last in time. If nothing
    is left of it, it is cancelled. In an open strategy it then fares as a new order. That of an auctioned order is
    not auctioned, and any other leaves the auction alone."""
    old, after = named(state, event.id), result.state
    if old is None:
        return [each.rule for each in result.rejected] == ["1080.07(b)"]
    if state.auctioned is not None and after.auctioned != (None if old == state.auctioned else state.auctioned):
        return False
    new, held = replaced(state, old, event), after.auctioned is not None and after.auctioned.id == old.id
    if new.size <= 0:
        gone = not held and all(order.id != old.id for order in after.book)
        return gone and not result.trades and result.cancelled == [Cancelled(old.id, old.size, "1080.07(b)(v)")]
    if held != (
        state.phase is Phase.OPEN and is_eligible(rules, state, new) and not is_closing(rules, state, state.now)
    ):
        return False
    if held:
        return after.auctioned == new and not result.trades
    kept = [order for order in after.book if order.id == old.id]
    if state.phase is not Phase.OPEN:
        return (
            accepted(result)
            and not result.trades
            and all(order == new for order in kept)
            and (old.dna or new in kept)
            and (old.dna or all(each.id != old.id for each in result.cancelled))
        )
    rest = less(new, traded(new.id, result.trades))
    return (
        accepted(result)
        and all(order == rest for order in kept)
        and (rest.size == 0 or rest in kept)
        and meets_the_cbook(rules, state, new, result)
    )
