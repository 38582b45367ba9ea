"""Orders, quotes and Responses as they arrive, change and leave: Rule 1081(ii)(A) and (D)."""

from dataclasses import replace

from ruleproof.model.book import (
    after_fill,
    after_fills,
    is_marketable_against,
    match,
    placed,
    trade,
    within_nbbo,
)
from ruleproof.model.events import Cancel, Enter, Replace, TimeInForce
from ruleproof.model.orders import Capacity, Kind, Order, is_market_maker
from ruleproof.model.reports import Cancelled, Explanation, Refusal, Rejected, Trade
from ruleproof.model.solicitation.remainders import market_limit, national_best, waiting, waits_for_the_allocation
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State, Step, is_trading, with_book


def response_terms_objection(state: State, response: Enter) -> Refusal | None:
    """(A): priced, on either side, up to the Agency Order's size, never all-or-none."""
    if state.auction is None:
        return Refusal("1081(ii)(A)", "no auction is running")
    if response.aon:
        return Refusal("1081(ii)(A)", "a Response may not be all-or-none")
    if response.size > state.auction.size:
        return Refusal("1081(ii)(A)", "a Response may not be larger than the Agency Order")
    if response.price is None:
        return Refusal("1081(ii)(A)", "a Response must name a price")
    return None


def response_objection(state: State, response: Enter) -> Refusal | None:
    """(A)(9): a Response on proper terms is at or inside the NBBO."""
    found = response_terms_objection(state, response)
    if found is None and response.price is not None and not within_nbbo(state.book, state.away, response.price):
        return Refusal("1081(ii)(A)(9)", "the Response is priced outside the NBBO")
    return found


def order_objection(state: State, order: Enter) -> Refusal | None:
    """1080(b)(i): who may send what. The opening is not modelled, so nothing may wait to trade in it."""
    if order.kind is Kind.QUOTE and (order.price is None or not is_market_maker(order.capacity)):
        return Refusal("1080(b)(i)", "a quote is a market maker's, and names a price")
    if order.aon and order.capacity not in (Capacity.CUSTOMER, Capacity.PROFESSIONAL):
        return Refusal("1080(b)(i)", "only customers and professionals may send all-or-none orders")
    if order.tif is TimeInForce.OPENING:
        return Refusal("1080(b)(i)", "an opening-only order has no opening to trade in")
    if not is_trading(state) and any(is_marketable_against(o, order.side, order.price) for o in state.book):
        return Refusal("1047", "the order would trade while the series is not open for trading")
    return None


def rejecting(state: State, name: str, refusal: Refusal) -> Step:
    return Step(state, [], [], [], [Rejected(name, refusal.rule, refusal.reason)], [])


def as_order(state: State, entry: Enter, filled: int) -> Order:
    return Order(
        id=entry.id,
        side=entry.side,
        size=entry.size,
        price=entry.price or 0,
        capacity=entry.capacity,
        kind=entry.kind,
        aon=entry.aon,
        expires=entry.kind is Kind.RESPONSE or entry.tif is TimeInForce.IOC,
        arrival=state.arrivals,
        filled=filled,
        sweep=entry.sweep,
        short=entry.short,
        dna=entry.dna,
        member=entry.member,
    )


def trading_rule(state: State) -> str:
    return "1014(g)(vii)" if state.auction is None else "1081(ii)(D)"


def after_arrival(rules: Rules, state: State, entry: Enter, rest: Order, fills: list[int], trades: list[Trade]) -> Step:
    """(D): what is left of an entry rests, and so joins the allocation. It takes the place of any order of its id."""
    book = [order for order in after_fills(state.book, fills) if order.id != rest.id]
    lapses = entry.kind is not Kind.RESPONSE and (entry.price is None or entry.tif is TimeInForce.IOC)
    told, cancelled = [], []
    if rest.size > 0:
        if lapses and not waits_for_the_allocation(rules, state, entry):
            cancelled = [Cancelled(rest.id, rest.size, "1066(a)" if entry.price is None else "1066(c)(8)")]
        else:
            book = placed(book, waiting(rest) if lapses else rest)
            told = (
                [Explanation("Whatever the order does not trade at once waits for the allocation.", "1081(ii)(D)")]
                if lapses
                else []
            )
    return Step(with_book(state, book, state.arrivals + 1), told, trades, cancelled, [], [])


def arrival(rules: Rules, state: State, entry: Enter, filled: int) -> Order:
    """The entry as the book would hold it. No price in a series is under a cent."""
    new, auction = as_order(state, entry, filled), state.auction
    if entry.price is not None or auction is None:
        return new
    return replace(new, price=max(market_limit(rules, auction, national_best(state, auction.side)), 1))


def admit(rules: Rules, state: State, entry: Enter, filled: int) -> Step:
    """(D): an unrelated order trades with the book at once. `filled` is what the order that it replaces has traded."""
    is_response = entry.kind is Kind.RESPONSE
    refusal = response_objection(state, entry) if is_response else order_objection(state, entry)
    if refusal is not None:
        return rejecting(state, entry.id, refusal)
    new = arrival(rules, state, entry, filled)
    fills = [0 for _ in state.book] if is_response else match(state.book, new, entry.price, rules.leftovers)
    trades = [
        trade(new.id, new.side, order.id, fill, order.price, trading_rule(state))
        for order, fill in zip(state.book, fills, strict=True)
        if fill > 0
    ]
    return after_arrival(rules, state, entry, after_fill(new, sum(fills)), fills, trades)


def find(state: State, name: str) -> Order | None:
    return next((order for order in state.book if order.id == name), None)


def absence(state: State, name: str) -> Refusal:
    """(A)(1): the pair may be neither changed nor cancelled."""
    if state.auction is not None and name in (state.auction.agency_id, state.auction.solicited_id):
        return Refusal("1081(ii)(A)(1)", "the pair may not be changed or cancelled once submitted")
    return Refusal("1080(b)(i)", "no open order has this id")


def withdraw(state: State, order: Order, rule: str) -> Step:
    after = with_book(state, [other for other in state.book if other.id != order.id], state.arrivals)
    return Step(after, [], [], [Cancelled(order.id, order.size, rule)], [], [])


def cancel(state: State, request: Cancel) -> Step:
    order = find(state, request.id)
    if order is None:
        return rejecting(state, request.id, absence(state, request.id))
    return withdraw(state, order, "1081(ii)(A)" if order.kind is Kind.RESPONSE else "1080(b)(i)")


def replacement(order: Order, request: Replace) -> Enter:
    """1066(c)(7): the replacement is a new arrival, reduced by what the order has already traded."""
    return Enter(
        kind=order.kind,
        id=order.id,
        side=order.side,
        size=order.size if request.size is None else request.size - order.filled,
        price=order.price if request.price is None else request.price,
        capacity=order.capacity,
        aon=order.aon,
        tif=TimeInForce.IOC if order.expires else TimeInForce.DAY,
        sweep=order.sweep,
        short=order.short,
        dna=order.dna,
        member=order.member,
    )


def amend(rules: Rules, state: State, request: Replace) -> Step:
    order = find(state, request.id)
    if order is None:
        return rejecting(state, request.id, absence(state, request.id))
    entry = replacement(order, request)
    return admit(rules, state, entry, order.filled) if entry.size > 0 else withdraw(state, order, "1066(c)(7)")
