"""Whole runs, where a strategy differs from a series. The other claims about them are the simple rule's."""

from dataclasses import replace
from functools import wraps
from typing import Any

from ruleproof.invariants.claims import Claims, Decision
from ruleproof.invariants.complex_solicitation.decisions import SESSION
from ruleproof.invariants.complex_solicitation.orders import (
    BOOK,
    arrivals_leg_only_if_they_may,
    book_trades_in_priority,
    unrelated_orders_trade_with_the_book,
)
from ruleproof.invariants.complex_solicitation.outcome import SHORT_SALE
from ruleproof.invariants.complex_solicitation.staging import ANY_CPBBO
from ruleproof.invariants.complex_solicitation.timeline import allocation_of
from ruleproof.invariants.complex_solicitation.words import as_for_simple_orders
from ruleproof.invariants.solicitation.keeping import OF_EVERY_SESSION, SENDING, SHOWING
from ruleproof.invariants.solicitation.orders import it_trades
from ruleproof.invariants.solicitation.runs import as_new, cancelled_of, is_held, traded_by
from ruleproof.invariants.solicitation.timeline import ends
from ruleproof.invariants.strategies.staging import events_to_market
from ruleproof.model.events import Cancel, Enter, Event, Replace, Tick
from ruleproof.model.orders import Order
from ruleproof.model.solicitation.conclusion import Fill
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State, Step
from ruleproof.model.strategies.market import StrategyMarket

claim = Claims(SESSION)


@claim("trades-at-the-resting-price", "1080.07(c)(iii), 1066(c)(7)", when=it_trades, readings=(*BOOK, "replace"))
def trades_at_the_resting_price(
    state: State, market: StrategyMarket, event: Enter | Replace | Cancel, result: Step
) -> bool:
    """A Complex Order that arrives or is changed trades with the legs only at the cPBBO, and with a resting order only
    at that order's limit, drawn back as far as the legs require. A cancel makes no trade."""
    entry = event if isinstance(event, Enter) else as_new(state, event) if isinstance(event, Replace) else None
    return (
        entry is not None
        and unrelated_orders_trade_with_the_book(state, market, entry, result)
        and arrivals_leg_only_if_they_may(state, market, entry, result)
    )


@claim(
    "changed-order-trades-in-priority", "1014(g)(vii), 1066(c)(7)", when=it_trades, readings=("tiers", *BOOK, "replace")
)
def changed_order_trades_in_priority(state: State, market: StrategyMarket, event: Replace, result: Step) -> bool:
    """A changed Complex Order passes over no resting order that a new one would have had to trade with first."""
    entry = as_new(state, event)
    return entry is not None and book_trades_in_priority(state, market, entry, result)


def allotted(
    rules: Rules, state: State, market: StrategyMarket, event: Event, result: Step
) -> list[tuple[Order, Fill]]:
    if not isinstance(event, Tick) or not ends(state, result):
        return []
    return list(zip(state.book, allocation_of(rules, state, market).fills, strict=True))


def each_trades_its_fill(rules: Rules, state: State, market: StrategyMarket, event: Event, result: Step) -> bool:
    return all(traded_by(order, result) == fill.size for order, fill in allotted(rules, state, market, event, result))


def each_is_cancelled_for_the_rest(
    rules: Rules, state: State, market: StrategyMarket, event: Event, result: Step
) -> bool:
    return all(
        cancelled_of(order, result) == (order.size - fill.size if order.expires or fill.rule == SHORT_SALE else 0)
        for order, fill in allotted(rules, state, market, event, result)
    )


def each_fill_fits(rules: Rules, state: State, market: StrategyMarket, event: Event, result: Step) -> bool:
    return all(0 <= fill.size <= order.size for order, fill in allotted(rules, state, market, event, result))


def stays(order: Order, fill: Fill) -> bool:
    return fill.size < order.size and not order.expires and fill.rule != SHORT_SALE


def just_the_rest_stays(rules: Rules, state: State, market: StrategyMarket, event: Event, result: Step) -> bool:
    return all(
        stays(order, fill) == is_held(order, result) for order, fill in allotted(rules, state, market, event, result)
    )


AT_AN_END = (each_fill_fits, each_trades_its_fill, each_is_cancelled_for_the_rest, just_the_rest_stays)
claim.invariants += as_for_simple_orders(SESSION, "book-changes-as-reported", lemmas=AT_AN_END)


def on_a_strategy(decision: Decision) -> Decision:
    """The same decision, whose witnesses begin with legs."""
    legs = events_to_market(StrategyMarket(ANY_CPBBO))

    @wraps(decision.events)
    def events(*placed: Any, **named: Any) -> list[Event]:
        return [*legs, *decision.events(*placed, **named)]

    return replace(decision, events=events)


_DECISIONS = {each: on_a_strategy(each) for each in (SENDING, SHOWING)}
KEEPING = tuple(replace(each, decision=_DECISIONS[each.decision]) for each in OF_EVERY_SESSION)
