"""Words that the claims about a whole step share. None of them calls the engine."""

from dataclasses import replace

from ruleproof.invariants.complex_orders.live_auction_start import is_eligible_sender
from ruleproof.invariants.complex_orders.states import is_closing, is_shut
from ruleproof.invariants.options import MAKERS, betters
from ruleproof.model.complex_orders.orders import MARKET_PRICE
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, Step
from ruleproof.model.events import Enter, Replace, Tick, TimeInForce
from ruleproof.model.orders import Capacity, Kind, Order, Side
from ruleproof.model.reports import Trade
from ruleproof.model.strategies.market import LEGS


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
    """The entry on its own terms, last in time. Any sweep ranks as a market maker's."""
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
        capacity = Capacity.MARKET_MAKER if event.sweep and event.capacity not in MAKERS else event.capacity
        return replace(order, capacity=capacity, kind=Kind.RESPONSE, expires=True, sweep=event.sweep, dna=False)
    return order


def it_broadcasts(result: Step) -> bool:
    return len(result.broadcasts) > 0


def less(order: Order, traded: int) -> Order:
    return replace(order, size=order.size - traded, filled=order.filled + traded)


def between(order: Order, other: str, size: int, price: int, rule: str) -> Trade:
    return (
        Trade(order.id, other, size, price, rule)
        if order.side is Side.BUY
        else Trade(other, order.id, size, price, rule)
    )


def named(state: State, name: str) -> Order | None:
    held = state.auctioned
    return held if held is not None and held.id == name else next((o for o in state.book if o.id == name), None)


def replaced(state: State, old: Order, event: Replace) -> Order:
    """The order on its new terms, less what it has traded, and last in time."""
    size = old.size if event.size is None else event.size - old.filled
    return replace(old, size=size, price=old.price if event.price is None else event.price, arrival=state.arrivals)


def is_legging(trade: Trade) -> bool:
    return LEGS in (trade.buy, trade.sell)


def it_legs(result: Step) -> bool:
    return any(is_legging(trade) for trade in result.trades)


def orders_trade(result: Step) -> bool:
    return any(not is_legging(trade) for trade in result.trades)


def is_due(state: State, event: Tick, phase: Phase) -> bool:
    return state.phase is phase and not is_shut(state, event.time) and event.time >= state.ends_at


def is_frozen(rules: Rules, state: State, time: int) -> bool:
    """Whether the final seconds have stopped all trading on the CBOOK."""
    return state.phase is Phase.OPEN and not rules.trades_in_final_seconds and is_closing(rules, state, time)


def improves_the_cpbbo(state: State, side: Side, price: int) -> bool:
    cpbbo = state.market.cpbbo
    return cpbbo is not None and betters(side, price, cpbbo.bid.price if side is Side.BUY else cpbbo.ask.price)


def is_eligible(rules: Rules, state: State, order: Order) -> bool:
    """Whether it is COLA-eligible, while the legs are trading."""
    is_plain = order.kind is Kind.ORDER and not order.dna
    return is_plain and is_eligible_sender(rules, order) and improves_the_cpbbo(state, order.side, order.price)


def shown_limit(order: Order) -> int | None:
    return order.price if -MARKET_PRICE < order.price < MARKET_PRICE else None


def held_by(state: State) -> list[Order]:
    return state.book if state.auctioned is None else [*state.book, state.auctioned]
