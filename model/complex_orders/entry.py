"""Complex Orders, sweeps and responses as they arrive, change and leave."""

from dataclasses import replace

from ruleproof.model.book import after_fill, after_fills
from ruleproof.model.complex_orders.admission import is_response, objection
from ruleproof.model.complex_orders.auction import start_auction
from ruleproof.model.complex_orders.cbook import cbook_trades, match
from ruleproof.model.complex_orders.live_auction import starts_auction
from ruleproof.model.complex_orders.live_prices import Fill
from ruleproof.model.complex_orders.orders import is_market_order, limit_of
from ruleproof.model.complex_orders.pairing import trades_with
from ruleproof.model.complex_orders.resting import joined_by
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, Step, in_final_seconds, quietly
from ruleproof.model.complex_orders.volume import executable_price
from ruleproof.model.events import Cancel, Enter, Replace, TimeInForce
from ruleproof.model.orders import Capacity, Kind, Order, is_market_maker
from ruleproof.model.reports import Cancelled, Rejected, Trade


def capacity_of(response: Enter) -> Capacity:
    """(e)(vi)(B)(2): every sweep stands in the market makers' tier, also where the rule lets others send one."""
    return Capacity.MARKET_MAKER if response.sweep and not is_market_maker(response.capacity) else response.capacity


def as_order(rules: Rules, entry: Enter, arrival: int, filled: int) -> Order:
    responds = is_response(rules, entry)
    return Order(
        id=entry.id,
        side=entry.side,
        size=entry.size,
        price=limit_of(entry.side, entry.price),
        capacity=capacity_of(entry) if responds else entry.capacity,
        kind=Kind.RESPONSE if responds else Kind.ORDER,
        aon=entry.aon,
        expires=responds or entry.tif is TimeInForce.IOC,
        arrival=arrival,
        filled=filled,
        sweep=responds and entry.sweep,
        short=entry.short,
        dna=entry.dna and not responds,
        member=entry.member,
    )


def rejecting(state: State, name: str, rule: str, reason: str) -> Step:
    return replace(quietly(state), rejected=[Rejected(name, rule, reason)])


def cancelling(state: State, order: Order, rule: str) -> Step:
    return replace(quietly(state), cancelled=[Cancelled(order.id, order.size, rule)])


def await_opening(rules: Rules, state: State, order: Order) -> Step:
    """(d)(ii)(A)(5): an IOC or DNA order is cancelled, though since 2015 it still brings on a COOP."""
    asked = replace(state, needs_opening=state.needs_opening or rules.cancelled_order_triggers_opening)
    if order.expires or order.dna:
        return cancelling(asked, order, "1080.07(d)(ii)(A)(5)")
    return quietly(replace(asked, book=joined_by(state.book, order)))


def supersedes(new: Order, old: Order) -> bool:
    """(d)(ii)(B)(2): a member's latest sweep at a price is its only one there."""
    same_terms = new.side is old.side and new.price == old.price and new.id != old.id
    return new.sweep and old.sweep and new.member != "" and new.member == old.member and same_terms


def join_auction(state: State, order: Order) -> Step:
    """(d)(ii)(A)(4), (5), (e)(iv): all waits for the timer, except that a DNA order is cancelled."""
    opening = state.phase is Phase.COOP
    if order.dna:
        return cancelling(state, order, "1080.07(d)(ii)(A)(5)" if opening else "1080.07(a)(viii)")
    rule = "1080.07(d)(ii)(B)(2)" if opening else "1080.07(e)(iv)"
    gone = [Cancelled(old.id, old.size, rule) for old in state.book if supersedes(order, old)]
    book = joined_by([old for old in state.book if not supersedes(order, old)], order)
    return replace(quietly(replace(state, book=book)), cancelled=gone)


def meet_the_book(rules: Rules, state: State, order: Order) -> Step:
    """(f)(ii), (iii): a sweep takes what it can and expires. What is left of an order rests, and may then leg."""
    cpbbo, book, rest = state.market.cpbbo, state.book, order
    trades: list[Trade] = []
    if cpbbo is not None and cbook_trades(rules, state):
        fills = match(rules, cpbbo, state.book, order)
        rule = "1080.07(f)(ii)" if order.sweep else "1080.07(f)(iii)"
        terms = [
            Fill(fill, executable_price(cpbbo, resting.price), rule)
            for resting, fill in zip(state.book, fills, strict=True)
        ]
        trades = trades_with(order.id, order.side, state.book, terms)
        book, rest = after_fills(state.book, fills), after_fill(order, sum(fills))
    if rest.size == 0:
        return replace(quietly(replace(state, book=book)), trades=trades)
    if order.sweep:
        return replace(cancelling(replace(state, book=book), rest, "1080.07(f)(ii)"), trades=trades)
    return replace(quietly(replace(state, book=joined_by(book, rest))), trades=trades)


def admit(rules: Rules, state: State, entry: Enter, filled: int) -> Step:
    """Send an accepted entry where the phase has it go. (f)(i)(F): no COLA starts in the final seconds."""
    order = as_order(rules, entry, state.arrivals, filled)
    counted = replace(state, arrivals=state.arrivals + 1)
    if state.phase in (Phase.SHUT, Phase.DELAY):
        return await_opening(rules, counted, order)
    if state.phase is not Phase.OPEN:
        return join_auction(counted, order)
    if starts_auction(rules, state.market, state.book, order, order.dna) and not in_final_seconds(rules, state):
        return start_auction(rules, counted, order, entry.tif)
    return meet_the_book(rules, counted, order)


def enter(rules: Rules, state: State, entry: Enter) -> Step:
    refusal = objection(rules, state, entry)
    if refusal is not None:
        return rejecting(state, entry.id, refusal.rule, refusal.reason)
    return admit(rules, state, entry, 0)


def is_auctioned(state: State, name: str) -> bool:
    return state.auctioned is not None and state.auctioned.id == name


def find(state: State, name: str) -> Order | None:
    return state.auctioned if is_auctioned(state, name) else next((o for o in state.book if o.id == name), None)


def without(state: State, name: str) -> State:
    auctioned = None if is_auctioned(state, name) else state.auctioned
    return replace(state, auctioned=auctioned, book=[order for order in state.book if order.id != name])


def cancel(state: State, request: Cancel) -> Step:
    """(e)(iii): an order can be cancelled until its auction starts."""
    order = find(state, request.id)
    if order is None:
        return rejecting(state, request.id, "1080.07(b)", "no open order has this id")
    if is_auctioned(state, request.id):
        return rejecting(state, request.id, "1080.07(e)(iii)", "the order is being auctioned")
    return cancelling(without(state, order.id), order, "1080.07(b)")


def replacement(order: Order, request: Replace, size: int) -> Enter:
    old_price = None if is_market_order(order) else order.price
    return Enter(
        member=order.member,
        kind=order.kind,
        id=order.id,
        side=order.side,
        size=size,
        price=old_price if request.price is None else request.price,
        capacity=order.capacity,
        aon=order.aon,
        tif=TimeInForce.IOC if order.expires else TimeInForce.DAY,
        sweep=order.sweep,
        dna=order.dna,
        short=order.short,
    )


def amend(rules: Rules, state: State, request: Replace) -> Step:
    """(b)(v): the replacement is a new arrival, less what has traded. That of an auctioned order joins the others."""
    order = find(state, request.id)
    if order is None:
        return rejecting(state, request.id, "1080.07(b)", "no open order has this id")
    size = order.size if request.size is None else request.size - order.filled
    if size <= 0:
        return cancelling(without(state, order.id), order, "1080.07(b)(v)")
    released = replace(state, auctioned=None) if is_auctioned(state, order.id) else state
    done = admit(rules, released, replacement(order, request, size), order.filled)
    book = [other for other in done.state.book if other.arrival != order.arrival]
    return replace(done, state=replace(done.state, book=book))
