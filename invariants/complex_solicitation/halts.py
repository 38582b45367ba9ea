"""What a halt in any leg does to trading in a strategy under Rule 1081."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_solicitation.decisions import SESSION
from ruleproof.model.complex_solicitation.transitions import AnyEvent
from ruleproof.model.events import Tick
from ruleproof.model.solicitation.state import State, Step
from ruleproof.model.strategies.market import LegsMove

claim = Claims(SESSION)


def orders_wait_in_a_halt(state: State) -> bool:
    return state.conditions.halted and len(state.book) > 0


@claim("no-trade-while-halted", "1081(ii)(B)(4), (C)", bites=orders_wait_in_a_halt)
def no_trade_while_halted(state: State, event: AnyEvent, result: Step) -> bool:
    """From the news that any leg is halted until the news that none is, no auction starts, and no Complex Order
    trades except in the conclusion of the auction that the halt ends."""
    is_halted = event.market.halted if isinstance(event, LegsMove) else state.conditions.halted
    concludes = isinstance(event, Tick) and state.auction is not None and result.state.auction is None
    is_quiet = not result.trades and result.state.auction == state.auction
    return result.state.conditions.halted == is_halted and (not is_halted or concludes or is_quiet)
