"""Unrelated orders and Responses as they arrive, change and leave."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.options import accepts, betters, has_priority, is_firm, share_pro_rata
from ruleproof.invariants.solicitation.decisions import SESSION
from ruleproof.invariants.solicitation.eligibility import accepted, rejected
from ruleproof.model.events import Cancel, Enter, Replace, TimeInForce
from ruleproof.model.orders import Kind, Order, Side, ranks_ahead
from ruleproof.model.reports import Trade
from ruleproof.model.solicitation.rules import MarketRemainder, Rules
from ruleproof.model.solicitation.state import State, Step

claim = Claims(SESSION)


def three_on_a_side(state: State) -> bool:
    return sum(1 for order in state.book if order.side is Side.BUY) >= 3


@claim("ranking-is-a-strict-total-order", "1014(g)(vii)", bites=three_on_a_side, readings=("tiers",))
def ranking_is_a_strict_total_order(state: State, event: Cancel) -> bool:
    """Of two orders on a side exactly one ranks ahead, none ranks ahead of itself, and the ranking is
    transitive."""
    return all(
        ranks_ahead(a, b) == (a.id != b.id and not ranks_ahead(b, a))
        and (ranks_ahead(a, c) or not (ranks_ahead(a, b) and ranks_ahead(b, c)))
        for a in state.book
        for b in state.book
        for c in state.book
        if a.side is b.side is c.side
    )


def it_trades(result: Step) -> bool:
    return len(result.trades) > 0


def maker_of(trade: Trade, event: Enter) -> str:
    return trade.sell if event.side is Side.BUY else trade.buy


def can_trade_with(order: Order, event: Enter) -> bool:
    return (
        order.side is not event.side
        and order.kind is not Kind.RESPONSE
        and (event.price is None or accepts(order, event.price))
    )


@claim("unrelated-orders-trade-with-the-book", "1081(ii)(D)", bites=it_trades, readings=("book",))
def unrelated_orders_trade_with_the_book(state: State, event: Enter, result: Step) -> bool:
    """An arriving order trades only with resting orders and quotes that it reaches, never with a Response,
    at their prices, within their sizes, and with all-or-none honoured."""
    rule = "1081(ii)(D)" if state.auction is not None else "1014(g)(vii)"
    return all(
        trade.rule == rule
        and event.id == (trade.buy if event.side is Side.BUY else trade.sell)
        and any(
            order.id == maker_of(trade, event)
            and can_trade_with(order, event)
            and trade.price == order.price
            and (trade.size == order.size if order.aon else 0 < trade.size <= order.size)
            for order in state.book
        )
        for trade in result.trades
    )


@claim("book-trades-in-priority", "1014(g)(vii)", bites=it_trades, readings=("tiers", "book"))
def book_trades_in_priority(state: State, event: Enter, result: Step) -> bool:
    """An arriving order trades with no resting order while one with priority over it, not all-or-none and
    not sharing pro rata with it, is left on the book."""
    return not any(
        can_trade_with(waiting, event) and has_priority(waiting, order) and not share_pro_rata(waiting, order)
        for trade in result.trades
        for order in state.book
        if order.id == maker_of(trade, event)
        for waiting in result.state.book
        if not waiting.aon
    )


@claim("resting-orders-lose-only-what-trades", "1081(ii)(D)", bites=it_trades, readings=("book",))
def resting_orders_lose_only_what_trades(state: State, event: Enter, result: Step) -> bool:
    """When an order arrives, each resting order stays as it was, less the contracts reported as traded."""
    others = [order for order in result.state.book if order.id != event.id]
    return all(any(old.id == order.id for old in state.book) for order in others) and all(
        old in others
        if trade is None
        else (trade.size == old.size and not any(order.id == old.id for order in others))
        or replace(old, size=old.size - trade.size, filled=old.filled + trade.size) in others
        for old in state.book
        for trade in [next((trade for trade in result.trades if maker_of(trade, event) == old.id), None)]
    )


@claim(
    "arriving-order-accounted-for",
    "1081(ii)(D), 1066",
    when=accepted,
    bites=it_trades,
    readings=("book", "immediate-or-cancel", "market-remainder"),
)
def arriving_order_accounted_for(rules: Rules, state: State, event: Enter, result: Step) -> bool:
    """What an arriving order does not trade rests on its own terms, last in time, or is cancelled if it is a market
    or IOC order that does not wait for an allocation. It leaves nothing that it could have taken, unless it is
    all-or-none."""
    filled = sum(trade.size for trade in result.trades) == event.size
    stopped_short = any(can_trade_with(order, event) and not order.aon for order in result.state.book)
    may_stop = filled or event.aon or event.kind is Kind.RESPONSE
    return (may_stop or not stopped_short) and remainder_is_accounted_for(rules, state, event, result)


def is_against_the_agency_order(state: State, event: Enter) -> bool:
    return state.auction is not None and state.auction.side is not event.side


def remainder_is_accounted_for(rules: Rules, state: State, event: Enter, result: Step) -> bool:
    """The limit of a market order that waits is left to `market-remainder-joins-the-allocation`."""
    done = sum(trade.size for trade in result.trades)
    left = event.size - done
    resting = [order for order in result.state.book if order.id == event.id]
    cancelled = [(report.id, report.size) for report in result.cancelled]
    if left == 0:
        return not resting and not cancelled
    if left < 0 or (event.aon and done > 0):
        return False
    immediate = event.tif is TimeInForce.IOC
    expires = event.kind is Kind.RESPONSE or immediate or event.price is None
    may_wait = event.aon or not immediate or rules.every_ioc_order_waits
    if expires and event.kind is not Kind.RESPONSE and not (may_wait and is_against_the_agency_order(state, event)):
        return not resting and cancelled == [(event.id, left)]
    wanted = Order(
        id=event.id,
        side=event.side,
        size=left,
        price=0,
        capacity=event.capacity,
        kind=Kind.RESPONSE if expires and not event.aon else event.kind,
        aon=event.aon,
        expires=expires,
        arrival=state.arrivals,
        filled=done,
        sweep=event.sweep,
        short=event.short,
        dna=event.dna,
        member=event.member,
    )
    return not cancelled and any(
        order == replace(wanted, price=order.price if event.price is None else event.price) for order in resting
    )


def market_order_is_left(state: State, event: Enter, result: Step) -> bool:
    return (
        accepted(result)
        and event.price is None
        and event.tif is not TimeInForce.IOC
        and is_against_the_agency_order(state, event)
        and sum(trade.size for trade in result.trades) < event.size
    )


@claim(
    "market-remainder-joins-the-allocation", "1081(ii)(D)", when=market_order_is_left, readings=("market-remainder",)
)
def market_remainder_joins_the_allocation(rules: Rules, state: State, event: Enter, result: Step) -> bool:
    """What is left of a market order against the Agency Order, unless it is IOC, is not cancelled, whatever its size.
    It waits for the allocation at the national best price that it found, and at least a cent better than the stop
    price."""
    auction = state.auction
    assert auction is not None
    side, away = auction.side, state.away.bid if auction.side is Side.BUY else state.away.ask
    prices = [auction.stop_price - 1 if side is Side.BUY else auction.stop_price + 1]
    if rules.market_remainder is MarketRemainder.BEST_PRICE:
        met = [order.price for order in state.book if order.side is side and is_firm(order)]
        met = met + ([] if away is None else [away])
        prices = [*prices, max(met, default=prices[0]) if side is Side.BUY else min(met, default=prices[0])]
    return waits_at(max(min(prices) if side is Side.BUY else max(prices), 1), event, result)


def waits_at(price: int, event: Enter, result: Step) -> bool:
    return not result.cancelled and any(o.id == event.id and o.expires and o.price == price for o in result.state.book)


def all_or_none_goes_unfilled(event: Enter, result: Step) -> bool:
    return event.aon and accepted(result) and not result.trades


@claim("all-or-none-arrival-fills-if-it-can", "1066(c)(4)", when=all_or_none_goes_unfilled, readings=("book",))
def all_or_none_arrival_fills_if_it_can(state: State, event: Enter) -> bool:
    """An arriving all-or-none order goes unfilled only if the non-contingent orders that it reaches are
    too few."""
    return sum(order.size for order in state.book if can_trade_with(order, event) and not order.aon) < event.size


@claim("rejection-changes-nothing", "1080(b)(i)", when=rejected, readings=("replace",))
def rejection_changes_nothing(state: State, event: Enter | Cancel | Replace, result: Step) -> bool:
    """A rejected order, cancel or change is named in its rejection and leaves everything as it was."""
    return (
        [report.id for report in result.rejected] == [event.id]
        and result.state == state
        and not (result.trades or result.cancelled)
    )


@claim("cancel-removes-just-that-order", "1081(ii)(A)", bites=accepted)
def cancel_removes_just_that_order(state: State, event: Cancel, result: Step) -> bool:
    """A cancel removes the open order, quote or Response that it names, and nothing else. If there is none it
    is rejected, under (A)(1) if it names the pair."""
    auction = state.auction
    order = next((order for order in state.book if order.id == event.id), None)
    if order is None:
        in_pair = auction is not None and event.id in (auction.agency_id, auction.solicited_id)
        return [report.rule for report in result.rejected] == ["1081(ii)(A)(1)" if in_pair else "1080(b)(i)"]
    rule = "1081(ii)(A)" if order.kind is Kind.RESPONSE else "1080(b)(i)"
    return (
        [(report.id, report.size, report.rule) for report in result.cancelled] == [(order.id, order.size, rule)]
        and result.state == replace(state, book=[other for other in state.book if other.id != event.id])
        and not (result.trades or result.rejected)
    )


@claim("replacement-takes-the-new-terms", "1066(c)(7)", when=accepted, bites=it_trades, readings=("replace",))
def replacement_takes_the_new_terms(rules: Rules, state: State, event: Replace, result: Step) -> bool:
    """A changed order or Response has the new price and the new size less what has traded, and goes last in
    time. If nothing is left of it, it is gone."""
    old = next((order for order in state.book if order.id == event.id), None)
    if old is None:
        return False
    done = sum(trade.size for trade in result.trades)
    price = event.price if event.price is not None else old.price
    total = event.size if event.size is not None else old.size + old.filled
    resting = [order for order in result.state.book if order.id == event.id]
    if total <= old.filled:
        return not resting and done == 0 and [report.size for report in result.cancelled] == [old.size]
    new = replace(old, size=total - old.filled - done, price=price, arrival=state.arrivals, filled=old.filled + done)
    sent_back = [(each.size, each.rule) for each in result.cancelled] == [(new.size, "1081(ii)(J)(3)")]
    return (
        not any(betters(old.side, trade.price, price) for trade in result.trades)
        and all(order == new for order in resting)
        and (new.size == 0 or new in resting or (rules.short_sales_are_cancelled_back and sent_back))
    )
