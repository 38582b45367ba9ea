"""The trades that follow a COOP Timer, a COLA or a change on the CBOOK: crossing, then legging, then expiry.

Each call makes one round. Legging moves the cPBBO, so the next round waits for news of the legs.
"""

from dataclasses import replace

from ruleproof.model.book import after_fills, trade
from ruleproof.model.complex_orders.cbook import can_leg, cbook_trades, legging
from ruleproof.model.complex_orders.crossing import cross, limits_meet
from ruleproof.model.complex_orders.pairing import paired
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, Step
from ruleproof.model.orders import Kind, Order, Side, opposite
from ruleproof.model.reports import Cancelled, Explanation
from ruleproof.model.strategies.market import LEGS, Cpbbo, implied


def trading_paragraph(phase: Phase, legs: bool) -> str:
    if phase is Phase.EVALUATION:
        return "1080.07(d)(ii)(C)(2)"
    if phase is Phase.AFTER_COLA:
        return "1080.07(e)(viii)(C)(3)"
    return "1080.07(f)(iii)(A)" if legs else "1080.07(f)(iii)"


def expiry_paragraph(phase: Phase, order: Order) -> str:
    if order.kind is Kind.RESPONSE:
        return "1080.07(d)(ii)(B)(3)" if phase in (Phase.COOP, Phase.EVALUATION) else "1080.07(e)(iv)"
    return "1080.07(d)(ii)(A)(5)" if phase in (Phase.COOP, Phase.EVALUATION) else "1080.07(b)"


def expire(state: State, phase: Phase) -> Step:
    """(d)(ii)(A)(5), (B)(3), (e)(iv): sweeps, responses and IOC orders go, and the next phase begins."""
    gone = [Cancelled(o.id, o.size, expiry_paragraph(state.phase, o)) for o in state.book if o.expires]
    after = replace(state, phase=phase, book=[order for order in state.book if not order.expires])
    return Step(after, [], [], gone, [], [])


def leg(rules: Rules, state: State, cpbbo: Cpbbo, side: Side) -> Step:
    fills = legging(rules, cpbbo, state.market, state.book, side)
    price, rule = implied(cpbbo, opposite(side)).price, trading_paragraph(state.phase, True)
    trades = [trade(o.id, side, LEGS, fill, price, rule) for o, fill in zip(state.book, fills, strict=True) if fill > 0]
    return Step(replace(state, book=after_fills(state.book, fills)), [], trades, [], [], [])


def clear(rules: Rules, state: State) -> Step:
    """(d)(ii)(C)(2): Complex Orders trade with each other before any legs. (C)(3): then the strategy is open."""
    cpbbo = state.market.cpbbo
    if cpbbo is None or (state.phase is Phase.OPEN and not cbook_trades(rules, state)):
        return expire(state, Phase.OPEN)
    if limits_meet(state.book):
        crossed = cross(rules, cpbbo, state.book)
        if crossed.price is not None:
            rule = trading_paragraph(state.phase, False)
            why = Explanation("Bids and offers cross, and trade at the one price that fills the most.", rule)
            trades = paired(rules, state.book, crossed.fills, crossed.price, rule)
            return Step(replace(state, book=after_fills(state.book, crossed.fills)), [why], trades, [], [], [])
    first = next((order for order in state.book if can_leg(state.market, order)), None)
    return expire(state, Phase.OPEN) if first is None else leg(rules, state, cpbbo, first.side)
