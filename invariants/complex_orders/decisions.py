"""The functions that the claims about the opening and the CBOOK concern, and what each takes as given."""

from itertools import combinations

from ruleproof.invariants.claims import Assumption, Decision
from ruleproof.invariants.complex_orders import samples, staging, states
from ruleproof.invariants.options import in_priority_order
from ruleproof.invariants.strategies.market import DISCHARGED_BY, market_is_possible
from ruleproof.model.complex_orders.cbook import legging, match
from ruleproof.model.complex_orders.cross_fills import side_fills
from ruleproof.model.complex_orders.crossing import cross
from ruleproof.model.complex_orders.pairing import paired, starts
from ruleproof.model.complex_orders.state import State
from ruleproof.model.complex_orders.transitions import AnyEvent, step
from ruleproof.model.complex_orders.volume import with_those_that_fit
from ruleproof.model.events import Enter, Replace, Tick
from ruleproof.model.orders import Order, Side
from ruleproof.model.strategies.market import Cpbbo, LegsMove, StrategyMarket


def book_is_well_formed(book: list[Order]) -> bool:
    """No setting is assumed, so that rulebooks share their proofs."""
    return all(states.is_well_formed(order) for order in book)


def book_is_in_order(book: list[Order]) -> bool:
    return in_priority_order(book)


def incoming_is_well_formed(incoming: Order) -> bool:
    return states.is_well_formed(incoming)


def is_the_markets_cpbbo(cpbbo: Cpbbo, market: StrategyMarket) -> bool:
    return market.cpbbo == cpbbo and market_is_possible(market)


OF_THE_BOOK = (
    Assumption(
        "Sizes are positive, and every order is of a kind that its sender may send.",
        book_is_well_formed,
        "state-stays-valid",
    ),
    Assumption("Each side of the book is in priority order.", book_is_in_order, "book-stays-in-order"),
)

OPENING = Decision(
    name="opening",
    function=cross,
    assumptions=OF_THE_BOOK,
    events=staging.events_to_choice,
    preferences=(staging.book_is_reachable, staging.book_looks_real),
    samples=samples.CROSSES,
)


def sizes_are_counted(book: list[Order], sizes: list[int]) -> bool:
    return len(sizes) == len(book) and all(
        size == order.size or (size == 0 and order.aon) for order, size in zip(book, sizes, strict=True)
    )


COUNTED = Assumption("Only all-or-none orders are left out of the cross.", sizes_are_counted, "opening-contracts-hold")


def quantity_is_a_size(quantity: int) -> bool:
    return quantity >= 0


SHARES = Decision(
    name="opening-shares",
    function=side_fills,
    assumptions=(
        *OF_THE_BOOK,
        COUNTED,
        Assumption("The side's volume is not negative.", quantity_is_a_size, "opening-contracts-hold"),
    ),
    events=staging.events_to_shares,
    preferences=(staging.orders_are_reachable,),
    cases=("side",),
    samples=samples.SHARES,
)

WEIGHING = Decision(
    name="opening-all-or-none",
    function=with_those_that_fit,
    assumptions=(*OF_THE_BOOK, COUNTED),
    events=staging.events_to_cross,
    preferences=(staging.book_is_reachable, staging.book_looks_real),
)


def is_a_cross(book: list[Order], fills: list[int]) -> bool:
    if len(book) != len(fills):
        return False
    shares = list(zip(book, fills, strict=True))
    bought = sum(fill for order, fill in shares if order.side is Side.BUY)
    return all(fill >= 0 for fill in fills) and bought == sum(fill for order, fill in shares if order.side is Side.SELL)


def ids_are_distinct(book: list[Order]) -> bool:
    return all(one.id != other.id for one, other in combinations(book, 2))


PAIRING = Decision(
    name="pairing",
    function=starts,
    assumptions=(Assumption("The fills are those of a cross.", is_a_cross, "session-contracts-hold"),),
    events=staging.events_to_pairing,
)

REPORTING = Decision(
    name="cross-reporting",
    function=paired,
    assumptions=(
        Assumption("The fills are those of a cross.", is_a_cross, "session-contracts-hold"),
        Assumption("No two orders share an id.", ids_are_distinct, "ids-stay-distinct"),
    ),
    events=staging.events_to_pairing,
)

CBOOK = Decision(
    name="cbook",
    function=match,
    assumptions=(
        *OF_THE_BOOK,
        Assumption("The arriving order has been accepted.", incoming_is_well_formed, "order-types-by-sender"),
    ),
    events=staging.events_to_match,
    preferences=(staging.book_is_reachable, staging.book_looks_real),
    samples=samples.ARRIVALS,
)

LEGGING = Decision(
    name="cbook-legging",
    function=legging,
    assumptions=(*OF_THE_BOOK, Assumption("The cPBBO is one that legs can give.", is_the_markets_cpbbo, DISCHARGED_BY)),
    events=staging.events_to_legging,
    preferences=(staging.book_is_reachable, staging.book_looks_real),
    samples=samples.LEGGINGS,
)


def markets_are_possible(state: State, event: AnyEvent) -> bool:
    return market_is_possible(state.market) and (not isinstance(event, LegsMove) or market_is_possible(event.market))


def follows_a_tick(state: State, event: AnyEvent) -> bool:
    if isinstance(event, Tick | LegsMove):
        return event.time >= state.now
    return event.time == state.now and states.is_at_rest(state)


def event_is_well_formed(state: State, event: AnyEvent) -> bool:
    if isinstance(event, Enter):
        return event.size > 0 and states.is_free(state, event.id)
    return not isinstance(event, Replace) or event.size is None or event.size > 0


BY_PHASE = ("state.phase",)

SESSION = Decision(
    name="session",
    function=step,
    assumptions=(
        Assumption(
            "Before the event, the book and the auction hold only what the rule admits.",
            states.state_is_possible,
            "state-stays-valid",
        ),
        Assumption(
            "An auctioned order is off the book, and every order came before the next.",
            states.is_held_apart,
            "auctioned-order-stays-apart",
        ),
        Assumption("No two orders share an id or a place in time.", states.is_told_apart, "ids-stay-distinct"),
        Assumption("Each side of the book is in priority order.", states.state_is_in_order, "book-stays-in-order"),
        Assumption("The cPBBO is one that legs can give.", markets_are_possible, DISCHARGED_BY),
        Assumption(
            "An order, cancel or change comes only after a tick that found nothing to do.",
            follows_a_tick,
            "strategy-comes-to-rest",
        ),
        Assumption("Sizes are positive, and a new order's id is free.", event_is_well_formed, "the checks on input"),
    ),
    events=staging.events_to_step,
    preferences=(staging.step_is_reachable, staging.step_looks_real),
    samples=samples.STEPS,
)
