"""The auction in time: from any valid state, what every event keeps true."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.options import betters, is_firm
from ruleproof.invariants.solicitation import decisions
from ruleproof.invariants.solicitation.decisions import SESSION, is_due
from ruleproof.model.book import Quotation
from ruleproof.model.events import Away, Cancel, Enter, Halt, Market, Replace, Resume, Solicit, Tick
from ruleproof.model.orders import Side
from ruleproof.model.reports import Cancelled, Trade
from ruleproof.model.solicitation.conclusion import Ending, Outcome, conclude
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State, Step, start_of_day

claim = Claims(SESSION)
NotATick = Away | Market | Enter | Solicit | Cancel | Replace | Halt | Resume


def running(state: State) -> bool:
    return state.auction is not None


def ends(state: State, result: Step) -> bool:
    return state.auction is not None and result.state.auction is None


def two_orders_rest(result: Step) -> bool:
    return len(result.state.book) >= 2


@claim("state-stays-valid", "1081(ii)(A)", bites=running)
def state_stays_valid(rules: Rules, result: Step) -> bool:
    """From the start of the day, the book holds only admissible orders, Responses exist only during an auction,
    and a running auction has a lawful size, a stop price within its limit and time left on its timer."""
    return all(decisions.state_is_possible(rules, state) for state in (start_of_day(), result.state))


@claim("ids-stay-distinct", "1081(ii)(A)", bites=two_orders_rest)
def ids_stay_distinct(result: Step) -> bool:
    """From the start of the day, no two open orders share an id or a place in time."""
    return all(decisions.is_told_apart(state) for state in (start_of_day(), result.state))


@claim("book-stays-in-order", "1014(g)(vii)", bites=two_orders_rest, readings=("tiers",))
def book_stays_in_order(result: Step) -> bool:
    """From the start of the day, each side of the book stands in order of price, class and time."""
    return all(decisions.state_is_in_order(state) for state in (start_of_day(), result.state))


@claim("book-never-crossed", "1081(ii)(D)", bites=two_orders_rest, readings=("book", "not-trading"))
def book_never_crossed(result: Step) -> bool:
    """From the start of the day, no event leaves Phlx's best bid at or above its best offer."""
    return all(decisions.state_is_uncrossed(state) for state in (start_of_day(), result.state))


def ending_of(state: State) -> Ending:
    auction = state.auction
    assert auction is not None
    return Ending(auction.side, auction.size, auction.stop_price, state.conditions.halted, state.away, state.book)


@claim("allocation-assumptions-hold", "1081(ii)(E)", when=ends)
def allocation_assumptions_hold(state: State, event: Tick) -> bool:
    """Whenever an auction ends, everything that the proofs about the allocation take as given is true."""
    ending = ending_of(state)
    return (
        decisions.ending_is_possible(ending)
        and decisions.ending_is_in_order(ending)
        and decisions.ending_is_uncrossed(ending)
    )


@claim("one-auction-at-a-time", "1081(i)", when=running)
def one_auction_at_a_time(state: State, event: Solicit, result: Step) -> bool:
    """While an auction runs, a second pair is rejected and changes nothing."""
    return len(result.rejected) == 2 and result.state == state and not (result.trades or result.broadcasts)


@claim("pair-never-changed", "1081(ii)(A)(1)", when=running)
def pair_never_changed(state: State, event: NotATick, result: Step) -> bool:
    """Until its auction ends, no event changes, cancels or trades either order of the pair."""
    return pair_is_untouched(state, result)


def pair_is_untouched(state: State, result: Step) -> bool:
    auction = state.auction
    assert auction is not None
    pair = (auction.agency_id, auction.solicited_id)
    return (
        result.state.auction == auction
        and not any(report.id in pair for report in result.cancelled)
        and not any(trade.buy in pair or trade.sell in pair for trade in result.trades)
    )


@claim("auction-ends-when-due", "1081(ii)(B)", bites=ends, readings=("early-end", "timer"))
def auction_ends_when_due(state: State, event: Tick, result: Step) -> bool:
    """An auction ends when its timer runs out, on a halt, or when the PBBO on its side crosses the stop price:
    no later, no sooner and only once. Otherwise passing time changes nothing."""
    auction = state.auction
    if auction is None or not is_due(state, event.time):
        return result == Step(replace(state, now=event.time), [], [], [], [], [])
    crossed = any(
        order.side is auction.side and is_firm(order) and betters(order.side, order.price, auction.stop_price)
        for order in state.book
    )
    cause = "1081(ii)(B)(4)" if state.conditions.halted else "1081(ii)(B)(2)" if crossed else "1081(ii)(B)(1)"
    return result.state.auction is None and result.state.now == event.time and result.explanations[0].rule == cause


@claim("nothing-survives-the-auction", "1081(ii)(I)", when=ends, readings=("immediate-or-cancel",))
def nothing_survives_the_auction(state: State, event: Tick, result: Step) -> bool:
    """When an auction ends, its pair and its Responses are gone, and no unrelated order is cancelled but an
    IOC order that was waiting for it."""
    auction = state.auction
    assert auction is not None
    pair = (auction.agency_id, auction.solicited_id)
    return not any(order.expires or order.id in pair for order in result.state.book) and not any(
        report.id == order.id for report in result.cancelled for order in state.book if not order.expires
    )


@claim("every-contract-accounted-for", "1081(ii)(E), (I)", when=ends)
def every_contract_accounted_for(rules: Rules, state: State, event: Tick, result: Step) -> bool:
    """When an auction ends, each contract of the pair and of every order, quote and Response is reported as
    traded just as allocated, is reported as cancelled, or is still on the book."""
    auction = state.auction
    assert auction is not None
    allocation = conclude(rules, ending_of(state))
    agency, solicited = auction.agency_id, auction.solicited_id
    shares = list(zip(state.book, allocation.fills, strict=True))
    parties = [(order.id, fill) for order, fill in shares] + [(solicited, allocation.solicited)]
    trades = [
        Trade(agency, name, fill.size, fill.price, fill.rule)
        if auction.side is Side.BUY
        else Trade(name, agency, fill.size, fill.price, fill.rule)
        for name, fill in parties
        if fill.size > 0
    ]
    unfilled = [
        (agency, allocation.outcome is Outcome.CANCELLED),
        (solicited, allocation.solicited.size == 0),
    ]
    left = [
        replace(o, size=o.size - fill.size, filled=o.filled + fill.size) for o, fill in shares if fill.size < o.size
    ]
    cancelled = [Cancelled(name, auction.size, allocation.rule) for name, so in unfilled if so] + [
        Cancelled(order.id, order.size, "1081(ii)(I)") for order in left if order.expires
    ]
    return (
        result.trades == trades
        and result.cancelled == cancelled
        and result.state.book == [order for order in left if not order.expires]
    )


@claim("market-events-change-only-the-market", "1081(i)")
def market_events_change_only_the_market(state: State, event: Away | Market | Halt | Resume, result: Step) -> bool:
    """News of other markets, of trading conditions or of a halt is recorded as given, and touches no order."""
    old, away = state.conditions, state.away
    if isinstance(event, Away):
        new, away = old, Quotation(event.bid, event.ask)
    elif isinstance(event, Market):
        new = replace(
            old,
            open=event.open or (event.open is None and old.open),
            closes_at=event.closes_at if event.closes_at is not None else old.closes_at,
            increment=event.increment or old.increment,
            mini=event.mini or (event.mini is None and old.mini),
            other_auction=event.other_auction or (event.other_auction is None and old.other_auction),
        )
    else:
        new = replace(old, halted=not isinstance(event, Resume))
    return result == Step(replace(state, conditions=new, away=away), [], [], [], [], [])
