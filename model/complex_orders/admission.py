"""Rule 1080.07(b), (d)(ii)(B), (e)(iv) and (f)(ii): who may send what, and when."""

from ruleproof.model.complex_orders.live_auction import improves
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State
from ruleproof.model.events import Enter, TimeInForce
from ruleproof.model.orders import Capacity, Kind, is_market_maker
from ruleproof.model.reports import Refusal
from ruleproof.model.strategies.market import why_unpriced


def is_response(rules: Rules, entry: Enter) -> bool:
    """A sweep, or an order marked as a response. Until 2015 there was no such mark, so it is ignored."""
    return entry.kind is Kind.RESPONSE and (entry.sweep or rules.marked_responses)


def response_paragraph(state: State, entry: Enter) -> str:
    if state.phase is Phase.COOP:
        return "1080.07(d)(ii)(B)"
    return "1080.07(f)(ii)" if entry.sweep and state.phase is not Phase.COLA else "1080.07(e)(iv)"


def strategy_objection(state: State) -> Refusal | None:
    """(a): an order may wait for the opening before the legs are quoted, but not trade."""
    if not state.market.conforming:
        return Refusal("1080.07(a)(ix)", "the strategy's legs are not in a conforming ratio")
    if state.market.cpbbo is None and state.phase is Phase.OPEN:
        return Refusal("1080.07(a)(iv)", why_unpriced(state.market))
    return None


def terms_objection(rules: Rules, entry: Enter) -> Refusal | None:
    """(b): day, good-till-cancelled and IOC orders. (b)(v): all-or-none is for those who are not broker-dealers."""
    if entry.kind is Kind.QUOTE:
        return Refusal("1080.07(b)", "a strategy is not quoted: a market maker sends an order or a sweep")
    if entry.tif is TimeInForce.OPENING:
        return Refusal("1080.07(b)", "a Complex Order may not be opening-only")
    if entry.aon and not rules.accepts_all_or_none:
        return Refusal("1080.07(b)(v)", "all-or-none Complex Orders are not accepted")
    if entry.aon and entry.capacity is not Capacity.CUSTOMER:
        if not rules.professional_all_or_none:
            return Refusal("1080.07(b)(v)", "only a public customer may send an all-or-none Complex Order")
        if entry.capacity is not Capacity.PROFESSIONAL:
            return Refusal("1080.07(b)(v)", "a broker-dealer may not send an all-or-none Complex Order")
    return None


def takes_sweeps(rules: Rules, phase: Phase) -> bool:
    return (
        phase is Phase.COLA
        or (phase is Phase.COOP and rules.coop_sweeps)
        or (phase is Phase.OPEN and rules.cbook_sweeps)
    )


def response_objection(rules: Rules, state: State, entry: Enter) -> Refusal | None:
    """A response needs an auction. A sweep is a market maker's. Both name a price and have no contingency."""
    rule = response_paragraph(state, entry)
    if entry.sweep and not takes_sweeps(rules, state.phase):
        return Refusal(rule, "no sweep is accepted at this time")
    if not entry.sweep and state.phase not in (Phase.COOP, Phase.COLA):
        return Refusal(rule, "no auction is running")
    anyone = rules.anyone_may_sweep and state.phase is Phase.COLA
    if entry.sweep and not anyone and not is_market_maker(entry.capacity):
        return Refusal(rule, "only a Phlx market maker may send a sweep")
    if entry.price is None or entry.aon:
        return Refusal(rule, "a sweep or response names a price, and is not all-or-none")
    cpbbo = state.market.cpbbo
    must_improve = entry.sweep and rules.sweeps_must_improve and state.phase is Phase.COLA
    if must_improve and cpbbo is not None and not improves(cpbbo, entry.side, entry.price):
        return Refusal(rule, "a COLA Sweep must improve the cPBBO")
    return None


def objection(rules: Rules, state: State, entry: Enter) -> Refusal | None:
    refusal = strategy_objection(state)
    if refusal is None:
        refusal = terms_objection(rules, entry)
    if refusal is None and is_response(rules, entry):
        refusal = response_objection(rules, state, entry)
    return refusal
