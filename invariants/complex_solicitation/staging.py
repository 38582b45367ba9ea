"""From a solver's picture of one moment in a strategy to the events that lead there."""

from dataclasses import replace

from ruleproof.invariants.options import accepts, all_possible, in_priority_order
from ruleproof.invariants.solicitation import staging as simple
from ruleproof.invariants.strategies.market import market_is_possible
from ruleproof.invariants.strategies.staging import events_to_market, market_is_reachable, market_looks_real
from ruleproof.model.book import Quotation
from ruleproof.model.complex_solicitation.transitions import AnyEvent
from ruleproof.model.events import Cancel, Enter, Event, Halt, Market
from ruleproof.model.orders import Capacity, Kind, Order, Side
from ruleproof.model.solicitation.conclusion import Ending
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State
from ruleproof.model.strategies.market import Cpbbo, Implied, LegsMove, StrategyMarket

ANY_CPBBO = Cpbbo(Implied(90, 10, False), Implied(110, 10, False))
FIRST_LEG = "A"
FAR = 200  # cents: how far the first leg's offer stands off until the book has been built


def _none_would_leg(book: list[Order], market: StrategyMarket) -> bool:
    cpbbo = market.cpbbo
    return cpbbo is None or not any(
        order.kind is Kind.ORDER and not order.aon and legs.size > 0 and accepts(order, legs.price)
        for order in book
        for legs in [cpbbo.ask if order.side is Side.BUY else cpbbo.bid]
    )


def ending_is_reachable(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    cpbbo, stop = market.cpbbo, ending.stop_price
    ends_early = cpbbo is not None and (cpbbo.bid.price > stop if ending.side is Side.BUY else cpbbo.ask.price < stop)
    return (
        simple.ending_is_reachable(rules, ending)
        and market_is_reachable(market)
        and market.conforming
        and not market.mini
        and _none_would_leg(ending.book, market)
        and not (ends_early and ending.halted)
    )


def ending_looks_real(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    return ending.size == rules.minimum_size and simple.ending_looks_real(rules, ending) and market_looks_real(market)


def is_a_plain_spread(market: StrategyMarket) -> bool:
    cpbbo = market.cpbbo
    return market.stock_seller is None and (cpbbo is None or (cpbbo.bid.size > 0 and cpbbo.ask.size > 0))


def step_is_reachable(rules: Rules, state: State, market: StrategyMarket, event: AnyEvent) -> bool:
    if isinstance(event, LegsMove):
        return market_is_reachable(event.market) and simple.book_is_reachable(state.book) and state.auction is None
    return (
        simple.step_is_reachable(rules, state, event)
        and market_is_reachable(market)
        and _none_would_leg(state.book, market)
    )


def step_looks_real(state: State, market: StrategyMarket, event: AnyEvent) -> bool:
    if isinstance(event, LegsMove):
        return market_looks_real(event.market) and simple.book_looks_real(state.book, state.away)
    return market_looks_real(market) and simple.step_looks_real(state, event)


def _stood_off(best: Enter) -> Enter:
    assert best.price is not None
    price = 1 if best.side is Side.BUY else best.price + FAR
    return replace(best, kind=Kind.QUOTE, id=f"{best.id}-wide", price=price, capacity=Capacity.MARKET_MAKER)


def _events_to(rules: Rules, state: State, market: StrategyMarket) -> list[Event]:
    """The first leg is quoted wide while the pair and the book arrive, and only then comes in to the cPBBO."""
    trading = replace(market, cpbbo=market.cpbbo or ANY_CPBBO, open=True, halted=False, closes_at=None)
    setup = events_to_market(trading)
    best = [event for event in setup if isinstance(event, Enter) and event.series == FIRST_LEG]
    wide = [_stood_off(event) for event in best]
    news: list[Event] = [Cancel(series=FIRST_LEG, id=quote.id) for quote in wide]
    if market.cpbbo is not None:
        agency_side = None if state.auction is None else state.auction.side
        news = [*sorted(best, key=lambda event: event.side is agency_side)]
    conditions = replace(state.conditions, increment=1, mini=False)
    plain = replace(state, conditions=conditions, away=Quotation(None, None))
    story = simple.events_to_state(rules, plain, [replace(event, time=state.now) for event in news])
    return [*(event for event in setup if event not in best), *wide, *story]


def events_to_step(rules: Rules, state: State, market: StrategyMarket, event: AnyEvent) -> list[Event]:
    if not isinstance(event, LegsMove):
        return [*_events_to(rules, state, market), event]
    news = event.market
    conditions = Market(time=state.now, open=news.open, closes_at=news.closes_at, other_auction=news.other_auction)
    return [*_events_to(rules, state, news), conditions, *([Halt(time=state.now)] if news.halted else [])]


def events_to_ending(rules: Rules, ending: Ending, market: StrategyMarket, short: bool) -> list[Event]:
    return _events_to(rules, simple.state_at(rules, ending, short), market)


def counting_is_reachable(rules: Rules, ending: Ending, market: StrategyMarket) -> bool:
    is_a_book = all_possible(ending.book) and in_priority_order(ending.book) and market_is_possible(market)
    return (
        is_a_book
        and ending_is_reachable(rules, ending, market)
        and all(o.aon for o in ending.book)
        and not ending.halted
    )


def events_to_counting(rules: Rules, ending: Ending, market: StrategyMarket, cpbbo: Cpbbo) -> list[Event]:
    return events_to_ending(rules, ending, market, False)
