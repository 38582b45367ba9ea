"""The strategy's one transition: a state and an event give the next state."""

from dataclasses import replace

from ruleproof.model.complex_orders.auction import end_auction
from ruleproof.model.complex_orders.clearing import clear
from ruleproof.model.complex_orders.entry import amend, cancel, enter
from ruleproof.model.complex_orders.opening import begin, delay, evaluate, suspend
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, Step, has_timer, legs_are_trading, quietly
from ruleproof.model.contracts import require
from ruleproof.model.events import Cancel, Enter, Replace, Tick
from ruleproof.model.strategies.market import LegsMove

AnyEvent = Tick | LegsMove | Enter | Cancel | Replace


def advance(rules: Rules, state: State, chosen: list[str]) -> Step:
    """Do the next thing that is due, if there is one."""
    if not legs_are_trading(state):
        return suspend(state)
    if has_timer(state) and state.now < state.ends_at:
        return quietly(state)
    if state.phase is Phase.SHUT:
        return delay(rules, state)
    if state.phase is Phase.DELAY:
        return begin(rules, state, chosen)
    if state.phase is Phase.COOP:
        return evaluate(state)
    if state.phase is Phase.COLA:
        return end_auction(rules, state)
    return clear(rules, state, chosen)


@require(lambda state, event: event.time >= state.now, "time does not run backwards")
def step(rules: Rules, state: State, event: AnyEvent, chosen: list[str]) -> Step:
    """Only a tick moves the clock or ends a phase. Ticks are repeated until one changes nothing.

    `chosen` names the all-or-none orders that a search puts forward, should the step cross the book after a timer.
    """
    if isinstance(event, Tick):
        return advance(rules, replace(state, now=event.time), chosen)
    if isinstance(event, LegsMove):
        return quietly(replace(state, market=event.market))
    if isinstance(event, Enter):
        return enter(rules, state, event)
    if isinstance(event, Cancel):
        return cancel(state, event)
    return amend(rules, state, event)
