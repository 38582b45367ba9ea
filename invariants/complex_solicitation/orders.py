"""How unrelated Complex Orders trade, with each other and with the legs."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_solicitation.decisions import SESSION
from ruleproof.invariants.complex_solicitation.words import (
    facing,
    is_forbidden_sale,
    leg_units,
    respects_the_legs,
)
from ruleproof.invariants.options import accepts, betters, has_priority, is_firm, share_pro_rata
from ruleproof.invariants.solicitation.eligibility import accepted
from ruleproof.invariants.solicitation.orders import (
    all_or_none_goes_unfilled,
    it_trades,
    maker_of,
    market_order_is_left,
    remainder_is_accounted_for,
    waits_at,
)
from ruleproof.invariants.solicitation.reporting import is_shut
from ruleproof.invariants.strategies.market import owed
from ruleproof.model.events import Enter
from ruleproof.model.orders import Kind, Order, Side
from ruleproof.model.reports import Cancelled, Trade
from ruleproof.model.solicitation.rules import MarketRemainder, Rules
from ruleproof.model.solicitation.state import Conditions, State, Step
from ruleproof.model.strategies.market import LEGS, LegsMove, StrategyMarket

claim = Claims(SESSION)
BOOK = ("complex-book",)


def paragraph(state: State) -> str:
    return "1081(ii)(D)" if state.auction is not None else "1014(g)(vii)"


def takes(event: Enter, price: int) -> bool:
    return event.price is None or not betters(event.side, price, event.price)


def price_of(order: Order, market: StrategyMarket) -> int:
    """A resting order's limit, drawn back as far as the legs on the other side require."""
    other = facing(market, order.side)
    furthest = other.price + (owed(other) if order.side is Side.SELL else -owed(other))
    return order.price if betters(order.side, furthest, order.price) else furthest


def can_trade_with(order: Order, event: Enter, market: StrategyMarket) -> bool:
    price = price_of(order, market)
    return (
        order.side is not event.side
        and Kind.RESPONSE not in (order.kind, event.kind)
        and takes(event, price)
        and respects_the_legs(market, price)
        and not is_forbidden_sale(market, order.side, order.short, price)
        and not is_forbidden_sale(market, event.side, event.short, price)
    )


def can_leg(state: State, event: Enter, market: StrategyMarket) -> bool:
    return (
        event.kind is Kind.ORDER
        and not event.aon
        and not is_shut(state)
        and takes(event, facing(market, event.side).price)
    )


@claim("unrelated-orders-trade-with-the-book", "1081(ii)(D), 1080.07(c)(iii)", when=it_trades, readings=BOOK)
def unrelated_orders_trade_with_the_book(state: State, market: StrategyMarket, event: Enter, result: Step) -> bool:
    """An arriving Complex Order trades with no Response. It trades with a resting order within both limits and
    the cPBBO, never at the cPBBO past a customer in a leg, with all-or-none and the short sale test honoured."""
    return all(
        trade.rule == paragraph(state)
        and event.id == (trade.buy if event.side is Side.BUY else trade.sell)
        and (
            maker_of(trade, event) == LEGS
            or any(
                order.id == maker_of(trade, event)
                and can_trade_with(order, event, market)
                and trade.price == price_of(order, market)
                and (trade.size == order.size if order.aon else 0 < trade.size <= order.size)
                for order in state.book
            )
        )
        for trade in result.trades
    )


def it_legs(event: Enter, result: Step) -> bool:
    return any(maker_of(trade, event) == LEGS for trade in result.trades)


@claim("arrivals-leg-only-if-they-may", "1081(ii)(D), (E)(7)", when=it_trades, bites=it_legs, readings=BOOK)
def arrivals_leg_only_if_they_may(state: State, market: StrategyMarket, event: Enter, result: Step) -> bool:
    """An arriving all-or-none order, Response or order with stock never trades with the legs. Another does so at
    the cPBBO, within its limit and the cPBBO's size, while every leg is trading."""
    return all(
        can_leg(state, event, market)
        and trade.price == facing(market, event.side).price
        and 0 < trade.size <= leg_units(market, event.side)
        for trade in result.trades
        if maker_of(trade, event) == LEGS
    )


@claim("book-trades-in-priority", "1014(g)(vii)", when=it_trades, readings=("tiers", *BOOK))
def book_trades_in_priority(state: State, market: StrategyMarket, event: Enter, result: Step) -> bool:
    """An arriving order trades with no resting order while one that it could trade with is left on the book, has
    priority, and is neither all-or-none nor sharing pro rata. The legs come after all of them."""
    waiting = [order for order in result.state.book if not order.aon and can_trade_with(order, event, market)]
    return not (it_legs(event, result) and waiting) and not any(
        has_priority(other, order) and not share_pro_rata(other, order)
        for trade in result.trades
        for order in state.book
        if order.id == maker_of(trade, event)
        for other in waiting
    )


@claim(
    "arriving-order-accounted-for",
    "1081(ii)(D), 1066",
    when=accepted,
    bites=it_trades,
    readings=(*BOOK, "immediate-or-cancel", "market-remainder", "short-sale-test"),
)
def arriving_order_accounted_for(
    rules: Rules, state: State, market: StrategyMarket, event: Enter, result: Step
) -> bool:
    """What an arriving order does not trade rests on its own terms, last in time, or is cancelled as the remainder of
    a market or IOC order that does not wait for an allocation. An all-or-none order trades whole or not at all. Where
    a setting says so, a short sale that only the price test keeps from trading is cancelled back."""
    left = event.size - sum(trade.size for trade in result.trades)
    if left > 0 and is_sent_back(rules, state, market, event):
        return (
            result.cancelled == [Cancelled(event.id, left, "1081(ii)(J)(3)")]
            and not any(order.id == event.id for order in result.state.book)
            and (left == event.size or not event.aon)
        )
    cited = all(each.rule == ("1066(a)" if event.price is None else "1066(c)(8)") for each in result.cancelled)
    return cited and remainder_is_accounted_for(rules, state, event, result)


def is_sent_back(rules: Rules, state: State, market: StrategyMarket, event: Enter) -> bool:
    return rules.short_sales_are_cancelled_back and any(
        can_trade_with(order, replace(event, short=False), market) and not can_trade_with(order, event, market)
        for order in state.book
    )


def market_order_stays(rules: Rules, state: State, market: StrategyMarket, event: Enter, result: Step) -> bool:
    return market_order_is_left(state, event, result) and not is_sent_back(rules, state, market, event)


@claim("market-remainder-joins-the-allocation", "1081(ii)(D)", when=market_order_stays, readings=("market-remainder",))
def market_remainder_joins_the_allocation(
    rules: Rules, state: State, market: StrategyMarket, event: Enter, result: Step
) -> bool:
    """What is left of a market Complex Order against the Agency Order, unless it is IOC, is not cancelled, whatever its
    size. It waits for the allocation at the cPBBO that it found, and at least a cent better than the stop price."""
    assert state.auction is not None
    least = state.auction.stop_price + (1 if event.side is Side.BUY else -1)
    found = facing(market, event.side).price
    goes_further = rules.market_remainder is MarketRemainder.BEST_PRICE and betters(event.side, found, least)
    return waits_at(found if goes_further else least, event, result)


def goes_unfilled(event: Enter, result: Step) -> bool:
    return accepted(result) and not event.aon and sum(trade.size for trade in result.trades) < event.size


@claim("arrivals-take-all-they-can", "1081(ii)(D)", when=goes_unfilled, bites=it_legs, readings=BOOK)
def arrivals_take_all_they_can(state: State, market: StrategyMarket, event: Enter, result: Step) -> bool:
    """An arriving order that is not all-or-none and not filled has taken every non-contingent order that it could,
    and the cPBBO's whole size if it may."""
    units = leg_units(market, event.side) if can_leg(state, event, market) else 0
    return not any(can_trade_with(order, event, market) and not order.aon for order in result.state.book) and (
        units == 0 or any(maker_of(trade, event) == LEGS and trade.size == units for trade in result.trades)
    )


@claim("all-or-none-arrival-fills-if-it-can", "1066(c)(4)", when=all_or_none_goes_unfilled, readings=BOOK)
def all_or_none_arrival_fills_if_it_can(state: State, market: StrategyMarket, event: Enter) -> bool:
    """An arriving all-or-none order goes unfilled only if the non-contingent Complex Orders that it could trade
    with are too few."""
    return sum(o.size for o in state.book if can_trade_with(o, event, market) and not o.aon) < event.size


@claim("strategy-follows-its-legs", "1081(i), (i)(E), (i)(F), (ii)(B)(4)")
def strategy_follows_its_legs(state: State, event: LegsMove, result: Step) -> bool:
    """News of the legs' opening, halt and close, and of another auction in the strategy, is recorded as given. It
    cancels nothing and changes no auction."""
    news = event.market
    conditions = Conditions(news.open, news.halted, news.closes_at, other_auction=news.other_auction)
    wanted = replace(state, conditions=conditions, book=result.state.book)
    return result == Step(wanted, [], result.trades, [], [], [])


def meets_the_legs(order: Order, market: StrategyMarket) -> bool:
    return (
        market.cpbbo is not None
        and is_firm(order)
        and leg_units(market, order.side) > 0
        and accepts(order, facing(market, order.side).price)
    )


def side_that_legs(state: State, market: StrategyMarket) -> Side:
    return Side.BUY if any(o.side is Side.BUY and meets_the_legs(o, market) for o in state.book) else Side.SELL


def legging(order: Order, size: int, state: State, market: StrategyMarket) -> Trade:
    buyer, seller = (order.id, LEGS) if order.side is Side.BUY else (LEGS, order.id)
    return Trade(buyer, seller, size, facing(market, order.side).price, paragraph(state))


@claim("resting-orders-leg-only-if-they-may", "1081(ii)(D), (E)(7)", when=it_trades, readings=BOOK)
def resting_orders_leg_only_if_they_may(state: State, event: LegsMove, result: Step) -> bool:
    """When the legs move, a resting all-or-none order, Response or order with stock never trades with them. Others
    do so at the cPBBO, within their limits and sizes and the cPBBO's size, while every leg is trading."""
    news = event.market
    side = side_that_legs(state, news)
    return (
        not is_shut(result.state)
        and sum(trade.size for trade in result.trades) <= leg_units(news, side)
        and all(
            any(
                order.side is side
                and meets_the_legs(order, news)
                and 0 < trade.size <= order.size
                and trade == legging(order, trade.size, state, news)
                for order in state.book
            )
            for trade in result.trades
        )
    )


def legs_for(trade: Trade) -> str:
    return trade.buy if trade.sell == LEGS else trade.sell


@claim("resting-orders-leg-when-they-can", "1081(ii)(D)", bites=it_trades, readings=BOOK)
def resting_orders_leg_when_they_can(state: State, event: LegsMove, result: Step) -> bool:
    """When the legs move and are trading, resting orders that may trade with them do, until they are filled or the
    cPBBO's size is used up. Bids go first."""
    news, side = event.market, side_that_legs(state, event.market)
    waiting = any(order.side is side and meets_the_legs(order, news) for order in result.state.book)
    return is_shut(result.state) or not waiting or sum(trade.size for trade in result.trades) == leg_units(news, side)


@claim("legging-orders-lose-only-what-trades", "1081(ii)(D)", bites=it_trades, readings=BOOK)
def legging_orders_lose_only_what_trades(state: State, event: LegsMove, result: Step) -> bool:
    """When the legs move, each resting order stays as it was, less the units reported as traded."""
    book = result.state.book
    return all(any(old.id == order.id for old in state.book) for order in book) and all(
        old in book
        if trade is None
        else (trade.size == old.size and not any(order.id == old.id for order in book))
        or replace(old, size=old.size - trade.size, filled=old.filled + trade.size) in book
        for old in state.book
        for trade in [next((trade for trade in result.trades if legs_for(trade) == old.id), None)]
    )


@claim("resting-orders-leg-in-priority", "1014(g)(vii)", when=it_trades, readings=("tiers", *BOOK))
def resting_orders_leg_in_priority(state: State, event: LegsMove, result: Step) -> bool:
    """No resting order trades with the legs while a non-contingent one with priority over it, not sharing pro rata
    with it, is left on the book."""
    return not any(
        other.side is order.side and has_priority(other, order) and not share_pro_rata(other, order)
        for trade in result.trades
        for order in state.book
        if order.id == legs_for(trade)
        for other in result.state.book
        if is_firm(other)
    )
