"""What a halt in any leg does to trading under Rule 1080.07."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_orders.decisions import BY_PHASE, SESSION
from ruleproof.model.complex_orders.state import State, Step
from ruleproof.model.complex_orders.transitions import AnyEvent
from ruleproof.model.strategies.market import LegsMove

claim = Claims(SESSION)


def orders_wait_in_a_halt(state: State) -> bool:
    return state.market.halted and len(state.book) > 0


@claim("no-trade-while-halted", "1080.07(c)(ii)", bites=orders_wait_in_a_halt, readings=("halts",), cases=BY_PHASE)
def no_trade_while_halted(state: State, event: AnyEvent, result: Step) -> bool:
    """From the news that any leg is halted until the news that none is, no event makes a Complex Order trade."""
    is_halted = event.market.halted if isinstance(event, LegsMove) else state.market.halted
    return result.state.market.halted == is_halted and not (is_halted and len(result.trades) > 0)
