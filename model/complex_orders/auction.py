"""Rule 1080.07(e): a COLA's start and end, as they change the state. `live_auction` decides who trades."""

from dataclasses import replace

from ruleproof.model.book import after_fill, after_fills, trade
from ruleproof.model.complex_orders.clearing import expire
from ruleproof.model.complex_orders.live_auction import Ending, conclude, message
from ruleproof.model.complex_orders.pairing import trades_with
from ruleproof.model.complex_orders.resting import joined_by
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, Step, quietly
from ruleproof.model.events import TimeInForce
from ruleproof.model.orders import Order
from ruleproof.model.strategies.market import LEGS


def start_auction(rules: Rules, state: State, order: Order, tif: TimeInForce) -> Step:
    """(ii), (iii): the message goes out, and the timer starts."""
    started = replace(state, phase=Phase.COLA, ends_at=state.now + rules.cola_ms, auctioned=order)
    return replace(quietly(started), broadcasts=[message(rules, order, tif, state.now)])


def end_auction(rules: Rules, state: State) -> Step:
    """(vi), (vii): an order that has used up the legs' best prices keeps its turn, and tries their next."""
    order = state.auctioned
    if order is None:
        return quietly(replace(state, phase=Phase.AFTER_COLA))
    allocation = conclude(rules, Ending(order, state.market, state.book))
    sizes, legged = [fill.size for fill in allocation.fills], allocation.legged
    trades = trades_with(order.id, order.side, state.book, allocation.fills)
    if legged.size > 0:
        trades = [*trades, trade(order.id, order.side, LEGS, legged.size, legged.price, legged.rule)]
    book, rest = after_fills(state.book, sizes), after_fill(order, sum(sizes) + legged.size)
    if rest.size > 0 and legged.size > 0:
        return Step(replace(state, auctioned=rest, book=book), [], trades, [], [], [])
    book = joined_by(book, rest) if rest.size > 0 else book
    over = replace(state, phase=Phase.AFTER_COLA, auctioned=None, last_auctioned=order, book=book)
    return replace(quietly(over) if allocation.rest_may_cross else expire(over, Phase.OPEN), trades=trades)
