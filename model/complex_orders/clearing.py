"""The trades that follow a COOP Timer, a COLA or a change on the CBOOK: crossing, then legging, then expiry.

Each call makes one round. Legging moves the cPBBO, so the next round waits for news of the legs.
"""

from dataclasses import replace

from ruleproof.model.book import after_fills
from ruleproof.model.complex_orders.cbook import can_leg, cbook_trades, legging
from ruleproof.model.complex_orders.crossing import cross, limits_meet
from ruleproof.model.complex_orders.live_prices import Fill, is_incoming, is_incoming_customer
from ruleproof.model.complex_orders.pairing import paired, trades_with
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, Step
from ruleproof.model.complex_orders.volume import executable_price
from ruleproof.model.orders import Kind, Order, Side, cost, opposite
from ruleproof.model.reports import Cancelled, Explanation
from ruleproof.model.strategies.market import LEGS, Cpbbo, implied

OPENING_PHASES = (Phase.COOP, Phase.EVALUATION, Phase.CROSSED)


def trading_paragraph(phase: Phase, legs: bool) -> str:
    """(d)(ii)(C): the opening has one price. Orders that meet after it has been struck do so as on the CBOOK."""
    if phase is Phase.EVALUATION or (phase is Phase.CROSSED and legs):
        return "1080.07(d)(ii)(C)(2)"
    if phase is Phase.AFTER_COLA:
        return "1080.07(e)(viii)(C)(3)"
    return "1080.07(f)(iii)(A)" if legs else "1080.07(f)(iii)"


def expiry_paragraph(phase: Phase, order: Order) -> str:
    if order.kind is Kind.RESPONSE:
        return "1080.07(d)(ii)(B)(3)" if phase in OPENING_PHASES else "1080.07(e)(iv)"
    return "1080.07(d)(ii)(A)(5)" if phase in OPENING_PHASES else "1080.07(b)"


def expire(state: State, phase: Phase) -> Step:
    """(d)(ii)(A)(5), (B)(3), (e)(iv): sweeps, responses and IOC orders go, and the next phase begins."""
    gone = [Cancelled(o.id, o.size, expiry_paragraph(state.phase, o)) for o in state.book if o.expires]
    after = replace(state, phase=phase, last_auctioned=None, book=[order for order in state.book if not order.expires])
    return Step(after, [], [], gone, [], [])


def leg(rules: Rules, state: State, cpbbo: Cpbbo, side: Side) -> Step:
    fills = legging(rules, cpbbo, state.market, state.book, side)
    price, rule = implied(cpbbo, opposite(side)).price, trading_paragraph(state.phase, True)
    trades = trades_with(LEGS, opposite(side), state.book, [Fill(fill, price, rule) for fill in fills])
    return Step(replace(state, book=after_fills(state.book, fills)), [], trades, [], [], [])


def price_after_cola(rules: Rules, state: State, cpbbo: Cpbbo, fills: list[int], price: int) -> int:
    """(e)(viii)(C)(2)(b): an incoming non-customer order sets the price, if no worse limit trades on its side."""
    auctioned = state.last_auctioned
    if auctioned is None:
        return price
    contra = [o for o, fill in zip(state.book, fills, strict=True) if fill > 0 and o.side is not auctioned.side]
    worst = max((cost(order.side, order.price) for order in contra), default=0)
    limits = [
        executable_price(cpbbo, order.price)
        for order in contra
        if cost(order.side, order.price) == worst
        and is_incoming(order, auctioned)
        and not is_incoming_customer(rules, order, auctioned)
    ]
    return next((limit for limit in limits), price)


def crossing(rules: Rules, state: State, cpbbo: Cpbbo, fills: list[int], price: int) -> Step:
    rule = trading_paragraph(state.phase, False)
    if rules.limit_prices_after_cola and state.phase is Phase.AFTER_COLA:
        price = price_after_cola(rules, state, cpbbo, fills, price)
    why = Explanation("Bids and offers cross, and trade at the one price that fills the most.", rule)
    phase = Phase.CROSSED if state.phase is Phase.EVALUATION else state.phase
    after = replace(state, phase=phase, book=after_fills(state.book, fills))
    return Step(after, [why], paired(rules, state.book, fills, price, rule), [], [], [])


def clear(rules: Rules, state: State, chosen: list[str]) -> Step:
    """(d)(ii)(C)(2): Complex Orders trade with each other before any legs. (C)(3): then the strategy is open."""
    cpbbo = state.market.cpbbo
    if cpbbo is None or (state.phase is Phase.OPEN and not cbook_trades(rules, state)):
        return expire(state, Phase.OPEN)
    if limits_meet(state.book):
        follows_a_timer = state.phase in (Phase.EVALUATION, Phase.AFTER_COLA)
        crossed = cross(rules, cpbbo, state.book, chosen if follows_a_timer else [])
        if crossed.price is not None:
            return crossing(rules, state, cpbbo, crossed.fills, crossed.price)
    first = next((order for order in state.book if can_leg(state.market, order)), None)
    return expire(state, Phase.OPEN) if first is None else leg(rules, state, cpbbo, first.side)
