"""The mechanism's one transition: a state, the legs' market and an event give the next state.

The state is that of a simple series, with the Complex Order book for its book and net prices for its prices.
"""

from dataclasses import replace

from ruleproof.model.complex_solicitation.auction import end, reason_to_end
from ruleproof.model.complex_solicitation.eligibility import objection
from ruleproof.model.complex_solicitation.entry import admit, amend, leg_resting_orders
from ruleproof.model.contracts import require
from ruleproof.model.events import Cancel, Enter, Replace, Solicit, Tick
from ruleproof.model.solicitation.auction import receive
from ruleproof.model.solicitation.entry import cancel
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import Conditions, State, Step, quietly
from ruleproof.model.strategies.market import LegsMove, StrategyMarket

AnyEvent = Tick | LegsMove | Enter | Solicit | Cancel | Replace


def follow_the_legs(rules: Rules, state: State, market: StrategyMarket) -> Step:
    """(i)(E), (F), (ii)(B)(4): a strategy is open when all of its legs are, and halted or closing when any is."""
    conditions = Conditions(
        open=market.open, halted=market.halted, closes_at=market.closes_at, other_auction=market.other_auction
    )
    return leg_resting_orders(rules, replace(state, conditions=conditions), market)


def advance(rules: Rules, state: State, market: StrategyMarket, time: int) -> Step:
    """Move the clock, and end the auction if its time has come."""
    reason = reason_to_end(state, market, time)
    later = replace(state, now=time)
    return quietly(later) if reason is None else end(rules, later, market, reason)


@require(lambda state, event: event.time >= state.now, "time does not run backwards")
def step(rules: Rules, state: State, market: StrategyMarket, event: AnyEvent) -> Step:
    """`market` is what the last `LegsMove` before this event brought."""
    if isinstance(event, Tick):
        return advance(rules, state, market, event.time)
    if isinstance(event, Enter):
        return admit(rules, state, market, event, 0)
    if isinstance(event, Solicit):
        return receive(rules, state, event, objection(rules, state, market, event))
    if isinstance(event, Cancel):
        return cancel(state, event)
    if isinstance(event, Replace):
        return amend(rules, state, market, event)
    return follow_the_legs(rules, state, event.market)
