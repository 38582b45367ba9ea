"""Complex Orders, sweeps and responses as they arrive, change and leave."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_orders.crossing import nearest_allowed
from ruleproof.invariants.complex_orders.decisions import BY_PHASE, SESSION
from ruleproof.invariants.complex_orders.states import AUCTIONS, WAITING, is_closing
from ruleproof.invariants.options import MAKERS
from ruleproof.model.complex_orders.cbook import match
from ruleproof.model.complex_orders.entry import as_order, replacement
from ruleproof.model.complex_orders.live_auction import message, starts_auction
from ruleproof.model.complex_orders.orders import MARKET_PRICE
from ruleproof.model.complex_orders.resting import joined_by
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, Step
from ruleproof.model.events import Cancel, Enter, Replace, TimeInForce
from ruleproof.model.orders import Capacity, Kind, Order, Side
from ruleproof.model.reports import Cancelled, Trade

claim = Claims(SESSION)


def rejected(result: Step) -> bool:
    return len(result.rejected) > 0


def accepted(result: Step) -> bool:
    return len(result.rejected) == 0


def it_trades(result: Step) -> bool:
    return len(result.trades) > 0


def it_cancels(result: Step) -> bool:
    return len(result.cancelled) > 0


def responds(rules: Rules, event: Enter) -> bool:
    return event.kind is Kind.RESPONSE and (rules.marked_responses or event.sweep)


def entered(rules: Rules, state: State, event: Enter) -> Order:
    """The entry on its own terms, last in time."""
    unlimited = MARKET_PRICE if event.side is Side.BUY else -MARKET_PRICE
    order = Order(
        id=event.id,
        side=event.side,
        size=event.size,
        price=unlimited if event.price is None else event.price,
        capacity=event.capacity,
        kind=Kind.ORDER,
        aon=event.aon,
        expires=event.tif is TimeInForce.IOC,
        arrival=state.arrivals,
        filled=0,
        short=event.short,
        dna=event.dna,
        member=event.member,
    )
    if responds(rules, event):
        return replace(order, kind=Kind.RESPONSE, expires=True, sweep=event.sweep, dna=False)
    return order


def is_welcome_response(rules: Rules, state: State, event: Enter) -> bool:
    if event.price is None or event.aon:
        return False
    if not event.sweep:
        return state.phase in AUCTIONS
    if state.phase is Phase.COLA:
        return event.capacity in MAKERS or rules.anyone_may_sweep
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
    if event.aon and not (rules.accepts_all_or_none and event.capacity is Capacity.CUSTOMER):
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
    readings=("order-types", "no-cpbbo", "unmarked-responses"),
)
def order_types_by_sender(rules: Rules, state: State, event: Enter, result: Step) -> bool:
    """An entry is rejected, under the paragraph that it offends, just when the strategy is out of ratio or open
    with no cPBBO, or it is of a type that its sender may not send at that time."""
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


def accepted_while_open(state: State, result: Step) -> bool:
    return accepted(result) and state.phase is Phase.OPEN


def it_broadcasts(result: Step) -> bool:
    return len(result.broadcasts) > 0


@claim(
    "eligible-orders-are-auctioned",
    "1080.07(e)(ii), (iii), (f)(i)(F)",
    when=accepted_while_open,
    bites=it_broadcasts,
    readings=("final-seconds",),
)
def eligible_orders_are_auctioned(rules: Rules, state: State, event: Enter, result: Step) -> bool:
    """In an open strategy, an order starts a COLA just when it is eligible and the final seconds have not begun.
    It is then held apart, the message goes out and the timer starts."""
    order, after = entered(rules, state, event), result.state
    if is_closing(rules, state, state.now) or not starts_auction(rules, state.market, state.book, order, order.dna):
        return after.phase is Phase.OPEN and after.auctioned is None and not result.broadcasts
    return (
        (after.phase, after.ends_at) == (Phase.COLA, state.now + rules.cola_ms)
        and after.auctioned == order
        and after.book == state.book
        and result.broadcasts == [message(rules, order, event.tif, state.now)]
        and not (result.trades or result.cancelled)
    )


def goes_to_the_cbook(state: State, result: Step) -> bool:
    return accepted_while_open(state, result) and result.state.phase is Phase.OPEN


def less(order: Order, traded: int) -> Order:
    return replace(order, size=order.size - traded, filled=order.filled + traded)


def between(order: Order, other: str, size: int, price: int, rule: str) -> Trade:
    return (
        Trade(order.id, other, size, price, rule)
        if order.side is Side.BUY
        else Trade(other, order.id, size, price, rule)
    )


def taken_from_the_cbook(rules: Rules, state: State, order: Order) -> tuple[list[int], list[Trade]]:
    """The fills allocated to an order that starts no COLA in an open strategy, and the trades that they make."""
    cpbbo = state.market.cpbbo
    if cpbbo is None or (is_closing(rules, state, state.now) and not rules.trades_in_final_seconds):
        return [0 for _ in state.book], []
    fills, rule = match(rules, cpbbo, state.book, order), "1080.07(f)(ii)" if order.sweep else "1080.07(f)(iii)"
    return fills, [
        between(order, old.id, got, nearest_allowed(cpbbo, old.price), rule)
        for old, got in zip(state.book, fills, strict=True)
        if got > 0
    ]


@claim(
    "arriving-order-accounted-for",
    "1080.07(f)(i)(F), (ii), (iii)",
    when=goes_to_the_cbook,
    bites=it_trades,
    readings=("cbook", "final-seconds"),
    unfold=(joined_by,),
)
def arriving_order_accounted_for(rules: Rules, state: State, event: Enter, result: Step) -> bool:
    """An order or sweep that starts no COLA trades as allocated, at the allowed price nearest each resting order's
    limit. The rest of an order joins the CBOOK, and the rest of a sweep expires at once."""
    new, held, book = entered(rules, state, event), as_order(rules, event, state.arrivals, 0), result.state.book
    fills, trades = taken_from_the_cbook(rules, state, held)
    shares, rest = list(zip(state.book, fills, strict=True)), less(new, sum(fills))
    if rest.size > 0 and not new.sweep:
        kept = rest in book and not result.cancelled
    else:
        expired = result.cancelled == ([Cancelled(new.id, rest.size, "1080.07(f)(ii)")] if rest.size > 0 else [])
        kept = expired and all(order.id != new.id for order in book)
    return (
        held == new
        and kept
        and result.trades == trades
        and all(less(old, got) in book for old, got in shares if got < old.size)
    )


def named(state: State, name: str) -> Order | None:
    held = state.auctioned
    return held if held is not None and held.id == name else next((o for o in state.book if o.id == name), None)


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
    unfold=(joined_by,),
    cases=BY_PHASE,
)
def replacement_takes_the_new_terms(rules: Rules, state: State, event: Replace, result: Step) -> bool:
    """A replacement has the new price and the new size less what has traded, and goes last in time. If nothing
    is left of it, it is cancelled. That of an auctioned order is not auctioned, and any other leaves the
    auction alone."""
    old, after = named(state, event.id), result.state
    if old is None:
        return [each.rule for each in result.rejected] == ["1080.07(b)"]
    if state.auctioned is not None and after.auctioned != (None if old == state.auctioned else state.auctioned):
        return False
    total = old.size + old.filled if event.size is None else event.size
    held = after.auctioned is not None and after.auctioned.id == old.id
    if total <= old.filled:
        gone = not held and all(order.id != old.id for order in after.book)
        return gone and not result.trades and result.cancelled == [Cancelled(old.id, old.size, "1080.07(b)(v)")]
    price = old.price if event.price is None else event.price
    new = replace(old, size=total - old.filled, price=price, arrival=state.arrivals)
    if held:
        return state.phase is Phase.OPEN and after.auctioned == new
    kept = [order for order in after.book if order.id == old.id]
    if state.phase is not Phase.OPEN:
        return (
            accepted(result)
            and not result.trades
            and all(order == new for order in kept)
            and (old.dna or new in kept)
            and (old.dna or all(each.id != old.id for each in result.cancelled))
        )
    size = old.size if event.size is None else event.size - old.filled
    arriving = as_order(rules, replacement(old, event, size), state.arrivals, old.filled)
    fills, trades = taken_from_the_cbook(rules, state, arriving)
    rest = less(new, sum(fills))
    return (
        accepted(result)
        and arriving == new
        and result.trades == trades
        and all(order == rest for order in kept)
        and (rest.size == 0 or rest in kept)
    )
