"""Which Complex pairs, orders and Responses are accepted, and what is announced."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_solicitation.decisions import SESSION
from ruleproof.invariants.complex_solicitation.words import as_for_simple_orders, beside, cpbbo_of, pair_is_forbidden
from ruleproof.invariants.options import MAKERS, accepts, betters, is_firm
from ruleproof.invariants.solicitation.eligibility import (
    accepted,
    all_or_none_could_trade,
    is_properly_paired,
    rejected,
    two_customers,
)
from ruleproof.invariants.solicitation.reporting import is_shut, new_terms
from ruleproof.model.complex_solicitation.transitions import step
from ruleproof.model.events import Enter, Replace, Solicit, TimeInForce
from ruleproof.model.orders import Capacity, Kind, Side
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State, Step
from ruleproof.model.strategies.market import StrategyMarket

claim = Claims(SESSION)
READINGS = ("closing-period", "customer-cross", "complex-stop-price", "no-cpbbo", "short-sale-test")


def is_at_the_cpbbo(market: StrategyMarket, side: Side, price: int) -> bool:
    return market.cpbbo is not None and not betters(side, price, beside(market, side).price)


def is_at_the_book(state: State, side: Side, price: int) -> bool:
    return any(order.side is side and is_firm(order) and accepts(order, price) for order in state.book)


def fails_to_better(state: State, market: StrategyMarket, side: Side, pair: Solicit) -> bool:
    stop = pair.contra_price
    return stop is not None and (is_at_the_cpbbo(market, side, stop) or is_at_the_book(state, side, stop))


def cross_is_blocked(state: State, market: StrategyMarket, pair: Solicit) -> bool:
    return two_customers(pair) and (
        all_or_none_could_trade(state, pair) or fails_to_better(state, market, pair.side, pair)
    )


def customers_are_accepted(state: State, market: StrategyMarket, event: Solicit, result: Step) -> bool:
    return accepted(result) and two_customers(event) and not cross_is_blocked(state, market, event)


def others_are_accepted(state: State, market: StrategyMarket, event: Solicit, result: Step) -> bool:
    return accepted(result) and not customers_are_accepted(state, market, event, result)


def paragraphs_broken(rules: Rules, state: State, market: StrategyMarket, pair: Solicit) -> list[str]:
    conditions, stop, cpbbo = state.conditions, pair.contra_price, market.cpbbo
    small = pair.size * market.least_ratio < (rules.minimum_mini_size if market.mini else rules.minimum_size)
    bad_stop = fails_to_better(state, market, Side.SELL if pair.side is Side.BUY else Side.BUY, pair) or (
        rules.stop_betters_both_sides and fails_to_better(state, market, pair.side, pair)
    )
    tests = [
        ("1081(i)(A)", not is_properly_paired(pair)),
        ("1081(i)(C)", small or bad_stop or not market.conforming),
        ("1080.07(a)(iv)", cpbbo is None),
        ("1081(i)(E)", conditions.halted or not conditions.open),
        ("1081(i)(F)", conditions.closes_at is not None and conditions.closes_at - pair.time <= rules.closing_ms),
        ("1081(i)", conditions.other_auction or state.auction is not None),
        ("1081(i)(G)", pair.contra_capacity in MAKERS),
        ("1081(i)(H)", not pair.notice),
        ("1081(v)", not rules.blocked_customers_are_auctioned and cross_is_blocked(state, market, pair)),
        ("1081(ii)(J)(3)", two_customers(pair) and stop is not None and pair_is_forbidden(market, pair.short, stop)),
    ]
    return [rule for rule, broken in tests if broken]


@claim("eligibility-is-sound", "1081(i), (v)", when=accepted, readings=READINGS)
def eligibility_is_sound(rules: Rules, state: State, market: StrategyMarket, event: Solicit) -> bool:
    """A pair that is accepted has a conforming ratio, the minimum size in every option leg and a stop price inside
    the cPBBO and the Complex Order book, and meets every condition of terms, timing and parties."""
    return not paragraphs_broken(rules, state, market, event)


@claim("eligibility-is-complete", "1081(i)(D)", when=rejected, readings=READINGS)
def eligibility_is_complete(rules: Rules, state: State, market: StrategyMarket, event: Solicit, result: Step) -> bool:
    """A pair is rejected only under a paragraph that it breaks. Both orders are told, and nothing changes."""
    return (
        [report.id for report in result.rejected] == [event.id, event.contra_id]
        and all(report.rule in paragraphs_broken(rules, state, market, event) for report in result.rejected)
        and result.state == state
        and not (result.trades or result.broadcasts)
    )


claim.invariants += [
    *as_for_simple_orders(SESSION, "customers-cross-at-once", when=customers_are_accepted),
    *as_for_simple_orders(SESSION, "auction-starts-as-submitted", when=others_are_accepted),
]


def either_side_is_accepted(state: State, market: StrategyMarket, event: Solicit, result: Step) -> bool:
    return others_are_accepted(state, market, event, result) and not fails_to_better(state, market, event.side, event)


@claim("request-hides-the-side", "1081(ii)(A)(3)", when=either_side_is_accepted)
def request_hides_the_side(rules: Rules, state: State, market: StrategyMarket, event: Solicit, result: Step) -> bool:
    """The Request for Response would be the same if the Agency Order were on the other side."""
    other_side = replace(event, side=Side.SELL if event.side is Side.BUY else Side.BUY, price=event.contra_price)
    return step(rules, state, market, other_side).broadcasts == result.broadcasts


def entry_breaks(state: State, market: StrategyMarket, entry: Enter) -> list[str]:
    auction, price, responds = state.auction, entry.price, entry.kind is Kind.RESPONSE
    outside = (
        price is not None
        and market.cpbbo is not None
        and (price < cpbbo_of(market).bid.price or price > cpbbo_of(market).ask.price)
    )
    could_trade = any(
        price is None or accepts(order, price)
        for order in state.book
        if order.side is not entry.side and order.kind is not Kind.RESPONSE
    )
    improper = (
        entry.kind is Kind.QUOTE
        or entry.tif is TimeInForce.OPENING
        or (entry.aon and entry.capacity not in (Capacity.CUSTOMER, Capacity.PROFESSIONAL))
    )
    tests = [
        ("1080.07(a)(ix)", not market.conforming),
        ("1080.07(a)(iv)", market.cpbbo is None),
        ("1081(ii)(A)", responds and (auction is None or entry.size > auction.size or entry.aon or price is None)),
        ("1081(ii)(A)(9)", responds and outside),
        ("1080(b)(i)", not responds and improper),
        ("1047", not responds and is_shut(state) and could_trade),
    ]
    return [rule for rule, broken in tests if broken]


def is_judged_as(entry: Enter, state: State, market: StrategyMarket, result: Step) -> bool:
    broken = entry_breaks(state, market, entry)
    return all(report.rule in broken for report in result.rejected) and (rejected(result) or not broken)


def is_response(event: Enter) -> bool:
    return event.kind is Kind.RESPONSE


@claim("responses-accepted-by-the-rule", "1081(ii)(A)", when=is_response, bites=accepted, readings=("conduct",))
def responses_accepted_by_the_rule(state: State, market: StrategyMarket, event: Enter, result: Step) -> bool:
    """A Response is accepted just when an auction is running and it is priced within the cPBBO, no larger than
    the Agency Order and not all-or-none. It does not trade on arrival."""
    return is_judged_as(event, state, market, result) and not (result.trades or result.cancelled)


def is_unrelated(event: Enter) -> bool:
    return event.kind is not Kind.RESPONSE


@claim(
    "orders-accepted-by-the-rule",
    "1080(b)(i), 1080.07(a)",
    when=is_unrelated,
    bites=accepted,
    readings=("not-trading", "no-cpbbo"),
)
def orders_accepted_by_the_rule(state: State, market: StrategyMarket, event: Enter, result: Step) -> bool:
    """A Complex Order is rejected, under the paragraph that it breaks, just when its ratio does not conform, a leg
    has no market, its sender may not send it, it is for the opening only, or it meets the book while a leg is not
    trading. A strategy takes no quotes."""
    return is_judged_as(event, state, market, result)


@claim("changes-accepted-by-the-rule", "1066(c)(7), 1081(ii)(A)", bites=rejected, readings=("replace", "not-trading"))
def changes_accepted_by_the_rule(state: State, market: StrategyMarket, event: Replace, result: Step) -> bool:
    """A change is rejected just when no such order is open, or a new order or Response on the new terms would be.
    A change that leaves nothing open cancels the order under 1066(c)(7)."""
    old = next((order for order in state.book if order.id == event.id), None)
    if old is None:
        return rejected(result)
    size, price = new_terms(old, event)
    if size <= 0:
        return accepted(result) and [each.rule for each in result.cancelled] == ["1066(c)(7)"]
    new = Enter(kind=old.kind, id=old.id, side=old.side, size=size, price=price, capacity=old.capacity, aon=old.aon)
    return is_judged_as(new, state, market, result)
