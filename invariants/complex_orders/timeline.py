"""A strategy in time: from any valid state, what every event keeps true, and how one phase leads to the next."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_orders import states
from ruleproof.invariants.complex_orders.decisions import BY_PHASE, SESSION
from ruleproof.invariants.complex_orders.states import TIMED, is_shut
from ruleproof.invariants.complex_orders.step_terms import (
    is_due,
    it_cancels,
)
from ruleproof.model.complex_orders.resting import joined_by
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, Step, start_of_day
from ruleproof.model.events import Cancel, Enter, Replace, Tick
from ruleproof.model.strategies.market import LegsMove

claim = Claims(SESSION)


def two_orders_rest(result: Step) -> bool:
    return len(result.state.book) >= 2


@claim("state-stays-valid", "1080.07(b)", bites=two_orders_rest, unfold=(joined_by,), cases=BY_PHASE)
def state_stays_valid(rules: Rules, result: Step) -> bool:
    """From the start of the day, the book holds only admissible interest, an order is held apart only in an
    auction, and no sweep or response outlasts its auction."""
    return all(states.state_is_possible(rules, state) for state in (start_of_day(), result.state))


@claim("auctioned-order-stays-apart", "1080.07(b), (e)(ii)", bites=two_orders_rest, unfold=(joined_by,))
def auctioned_order_stays_apart(result: Step) -> bool:
    """From the start of the day, an auctioned order shares no id or place in time with one on the book, and every
    open order has an id and is earlier than the next to arrive."""
    return all(states.is_held_apart(state) for state in (start_of_day(), result.state))


@claim("ids-stay-distinct", "1080.07(b)", bites=two_orders_rest)
def ids_stay_distinct(result: Step) -> bool:
    """From the start of the day, no two orders on the book share an id or a place in time."""
    return all(states.is_told_apart(state) for state in (start_of_day(), result.state))


@claim("book-stays-in-order", "1080.07(f)", bites=two_orders_rest, readings=("complex-tiers",))
def book_stays_in_order(result: Step) -> bool:
    """From the start of the day, each side of the book stands in order of price, class and time."""
    return all(states.state_is_in_order(state) for state in (start_of_day(), result.state))


@claim("only-ticks-and-legs-move-the-market", "1080.07(a)(iv)")
def only_ticks_and_legs_move_the_market(
    state: State, event: Tick | LegsMove | Enter | Cancel | Replace, result: Step
) -> bool:
    """Only a tick moves the clock. Only news of the legs changes the cPBBO, and it changes nothing else."""
    if isinstance(event, LegsMove):
        return result == Step(replace(state, market=event.market), [], [], [], [], [])
    return result.state.market == state.market and result.state.now == event.time


def is_idle(state: State, event: Tick, result: Step) -> bool:
    return result.state.phase is state.phase and not (result.trades or result.explanations)


@claim("strategy-comes-to-rest", "1080.07(d)(ii)(C)(3)", when=is_idle)
def strategy_comes_to_rest(event: Tick, result: Step) -> bool:
    """A tick that neither trades nor ends a phase leaves no timer due, no auction half cleared and, in an open
    strategy, no IOC order."""
    return states.is_at_rest(result.state)


def finds_a_leg_shut(state: State, event: Tick) -> bool:
    return is_shut(state, event.time)


@claim(
    "nothing-trades-while-a-leg-is-shut",
    "1080.07(c)(ii), (d)(ii)",
    when=finds_a_leg_shut,
    bites=it_cancels,
    readings=("halts",),
    unfold=(joined_by,),
)
def nothing_trades_while_a_leg_is_shut(state: State, event: Tick, result: Step) -> bool:
    """While a leg is unopened, halted or closed, nothing trades and no auction runs. Orders that do not expire
    are kept. A COOP is then owed if one was owed or running, or if a halt stopped an open strategy."""
    after, held = result.state, state.auctioned
    was_open = state.phase not in states.WAITING
    return (
        after.phase is Phase.SHUT
        and after.needs_opening
        == (state.needs_opening or state.phase is Phase.COOP or (was_open and state.market.halted))
        and not (result.trades or result.broadcasts)
        and (held is None or held.expires or held in after.book)
        and all(order.expires or order in after.book for order in state.book)
    )


def finds_the_legs_trading(state: State, event: Tick) -> bool:
    return not is_shut(state, event.time)


@claim("timers-run-their-course", "1080.07(d)(ii), (e)(iii)", when=finds_the_legs_trading, readings=("timers",))
def timers_run_their_course(rules: Rules, state: State, event: Tick, result: Step) -> bool:
    """The opening delay starts when the last leg opens. Until a timer runs out, passing time changes nothing.
    The COOP Timer leads straight to the evaluation."""
    later = replace(state, now=event.time)
    if state.phase is Phase.SHUT:
        later = replace(later, phase=Phase.DELAY, ends_at=event.time + rules.opening_delay_ms)
    elif is_due(state, event, Phase.COOP):
        later = replace(later, phase=Phase.EVALUATION if state.auctioned is None else Phase.COLA)
        if [each.rule for each in result.explanations] != ["1080.07(d)(ii)(C)"]:
            return False
    elif state.phase not in TIMED or event.time >= state.ends_at:
        return True
    return result.state == later and not (result.trades or result.cancelled or result.broadcasts)
