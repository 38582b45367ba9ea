"""Complex Orders and Responses as they arrive and change: Rule 1081(ii)(A) and (D)."""

from dataclasses import replace

from ruleproof.model.allocation import allocate
from ruleproof.model.book import after_fill, after_fills, interest, is_marketable_against, reaches, trade
from ruleproof.model.complex_solicitation.eligibility import strategy_objection
from ruleproof.model.complex_solicitation.limits import SHORT_SALE, fails_price_test, leg_size
from ruleproof.model.events import Enter, Replace
from ruleproof.model.orders import Kind, Order, Side, cost, is_displayed, opposite
from ruleproof.model.reports import Cancelled, Refusal
from ruleproof.model.solicitation.entry import (
    absence,
    after_arrival,
    as_order,
    find,
    order_objection,
    rejecting,
    replacement,
    response_terms_objection,
    trading_rule,
    withdraw,
)
from ruleproof.model.solicitation.remainders import market_limit
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State, Step, is_trading, quietly
from ruleproof.model.strategies.market import LEGS, Cpbbo, StrategyMarket, highest_price, implied, lowest_price


def response_objection(state: State, cpbbo: Cpbbo, response: Enter) -> Refusal | None:
    """(A)(9): at or inside the cPBBO, whatever rests on the Complex Order book."""
    found = response_terms_objection(state, response)
    if found is None and response.price is not None and not cpbbo.bid.price <= response.price <= cpbbo.ask.price:
        return Refusal("1081(ii)(A)(9)", "the Response is priced outside the cPBBO")
    return found


def objection(state: State, market: StrategyMarket, entry: Enter) -> Refusal | None:
    found = strategy_objection(market, "1080.07(a)(ix)")
    if found is not None:
        return found
    assert market.cpbbo is not None
    if entry.kind is Kind.QUOTE:
        return Refusal("1080(b)(i)", "a quote is for one series, and not for a strategy")
    if entry.kind is Kind.RESPONSE:
        return response_objection(state, market.cpbbo, entry)
    return order_objection(state, entry)


def book_price(resting: Order, cpbbo: Cpbbo) -> int:
    """1080.07(c)(iii): a resting order trades at its limit, or at a better price if the legs have moved past it."""
    if resting.side is Side.SELL:
        return max(resting.price, lowest_price(cpbbo))
    return min(resting.price, highest_price(cpbbo))


def allows(entry: Enter, price: int) -> bool:
    return entry.price is None or cost(entry.side, entry.price) <= cost(entry.side, price)


def would_meet(resting: Order, entry: Enter, market: StrategyMarket, cpbbo: Cpbbo) -> bool:
    """All that `may_meet` asks, but for the test of the arriving order's own short sale."""
    price = book_price(resting, cpbbo)
    return (
        entry.kind is Kind.ORDER
        and is_marketable_against(resting, entry.side, None)
        and allows(entry, price)
        and lowest_price(cpbbo) <= price <= highest_price(cpbbo)
        and not fails_price_test(market, resting.side, resting.short, price)
    )


def may_meet(resting: Order, entry: Enter, market: StrategyMarket, cpbbo: Cpbbo) -> bool:
    """Two Complex Orders trade at a price that their limits, the legs' markets and the short sale test allow."""
    price = book_price(resting, cpbbo)
    return would_meet(resting, entry, market, cpbbo) and not fails_price_test(market, entry.side, entry.short, price)


def is_cancelled_back(rules: Rules, state: State, entry: Enter, market: StrategyMarket, cpbbo: Cpbbo) -> bool:
    """(J)(3), if it is read to reach outside the auction: the price test alone keeps the order from a trade."""
    return rules.short_sales_are_cancelled_back and any(
        would_meet(order, entry, market, cpbbo) and not may_meet(order, entry, market, cpbbo) for order in state.book
    )


def arrival(rules: Rules, state: State, market: StrategyMarket, entry: Enter, filled: int) -> Order:
    """The entry as the book would hold it."""
    new, auction = as_order(state, entry, filled), state.auction
    if entry.price is not None or auction is None or market.cpbbo is None:
        return new
    return replace(new, price=market_limit(rules, auction, implied(market.cpbbo, auction.side).price))


def may_leg(state: State, entry: Enter, price: int) -> bool:
    """All-or-none orders and Responses never trade with the leg books."""
    return entry.kind is Kind.ORDER and not entry.aon and is_trading(state) and allows(entry, price)


def admit(rules: Rules, state: State, market: StrategyMarket, entry: Enter, filled: int) -> Step:
    """(D): an unrelated Complex Order trades at once, with the Complex Order book and then with the legs."""
    refusal = objection(state, market, entry)
    if refusal is not None:
        return rejecting(state, entry.id, refusal)
    cpbbo, contra, rule = market.cpbbo, opposite(entry.side), trading_rule(state)
    assert cpbbo is not None
    queue = [interest(order, may_meet(order, entry, market, cpbbo)) for order in state.book]
    fills = allocate(entry.size, queue, rules.leftovers)
    if entry.aon and sum(fills) < entry.size:
        fills = [0 for _ in state.book]
    price = implied(cpbbo, contra).price
    legged = min(entry.size - sum(fills), leg_size(market, contra)) if may_leg(state, entry, price) else 0
    trades = [
        trade(entry.id, entry.side, order.id, fill, book_price(order, cpbbo), rule)
        for order, fill in zip(state.book, fills, strict=True)
        if fill > 0
    ]
    with_legs = [trade(entry.id, entry.side, LEGS, legged, price, rule)] if legged > 0 else []
    rest = after_fill(arrival(rules, state, market, entry, filled), sum(fills) + legged)
    if is_cancelled_back(rules, state, entry, market, cpbbo) and rest.size > 0:
        done = after_arrival(rules, state, entry, replace(rest, size=0), fills, trades + with_legs)
        return replace(done, cancelled=[Cancelled(rest.id, rest.size, SHORT_SALE)])
    return after_arrival(rules, state, entry, rest, fills, trades + with_legs)


def amend(rules: Rules, state: State, market: StrategyMarket, request: Replace) -> Step:
    order = find(state, request.id)
    if order is None:
        return rejecting(state, request.id, absence(state, request.id))
    entry = replacement(order, request)
    return admit(rules, state, market, entry, order.filled) if entry.size > 0 else withdraw(state, order, "1066(c)(7)")


def meets_the_legs(order: Order, side: Side, market: StrategyMarket, cpbbo: Cpbbo) -> bool:
    contra = opposite(side)
    return (
        order.side is side
        and is_displayed(order)
        and leg_size(market, contra) > 0
        and reaches(order, implied(cpbbo, contra).price)
    )


def leg_resting_orders(rules: Rules, state: State, market: StrategyMarket) -> Step:
    """(D): resting orders trade with legs that have come to them. Bids go first, and offers at the next news."""
    cpbbo = market.cpbbo
    if cpbbo is None or not is_trading(state):
        return quietly(state)
    side = Side.BUY if any(meets_the_legs(order, Side.BUY, market, cpbbo) for order in state.book) else Side.SELL
    queue = [interest(order, meets_the_legs(order, side, market, cpbbo)) for order in state.book]
    fills = allocate(leg_size(market, opposite(side)), queue, rules.leftovers)
    trades = [
        trade(order.id, side, LEGS, fill, implied(cpbbo, opposite(side)).price, trading_rule(state))
        for order, fill in zip(state.book, fills, strict=True)
        if fill > 0
    ]
    return replace(quietly(replace(state, book=after_fills(state.book, fills))), trades=trades)
