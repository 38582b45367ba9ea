"""The session's one transition: a state and an event give the next state."""

from dataclasses import replace

from ruleproof.model.book import Quotation
from ruleproof.model.contracts import require
from ruleproof.model.events import Away, Cancel, Enter, Halt, Market, Replace, Resume, Solicit, Tick
from ruleproof.model.solicitation.auction import end, reason_to_end, solicit
from ruleproof.model.solicitation.entry import admit, amend, cancel
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import Conditions, State, Step, quietly

AnyEvent = Tick | Away | Market | Enter | Solicit | Cancel | Replace | Halt | Resume


def changed(old: Conditions, change: Market) -> Conditions:
    return replace(
        old,
        open=old.open if change.open is None else change.open,
        closes_at=old.closes_at if change.closes_at is None else change.closes_at,
        increment=old.increment if change.increment is None else change.increment,
        mini=old.mini if change.mini is None else change.mini,
        other_auction=old.other_auction if change.other_auction is None else change.other_auction,
    )


def advance(rules: Rules, state: State, time: int) -> Step:
    """Move the clock, and end the auction if its time has come."""
    reason = reason_to_end(state, time)
    later = replace(state, now=time)
    return quietly(later) if reason is None else end(rules, later, reason)


@require(lambda state, event: event.time >= state.now, "time does not run backwards")
def step(rules: Rules, state: State, event: AnyEvent) -> Step:
    """Only a tick moves the clock or ends an auction, so the session ticks before and after each event."""
    if isinstance(event, Tick):
        return advance(rules, state, event.time)
    if isinstance(event, Enter):
        return admit(rules, state, event, 0)
    if isinstance(event, Solicit):
        return solicit(rules, state, event)
    if isinstance(event, Cancel):
        return cancel(state, event)
    if isinstance(event, Replace):
        return amend(rules, state, event)
    if isinstance(event, Away):
        return quietly(replace(state, away=Quotation(event.bid, event.ask)))
    if isinstance(event, Market):
        return quietly(replace(state, conditions=changed(state.conditions, event)))
    return quietly(replace(state, conditions=replace(state.conditions, halted=isinstance(event, Halt))))
