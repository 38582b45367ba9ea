"""The two functions that the claims about Complex Orders are about, and what each takes as given."""

from ruleproof.invariants.claims import Assumption, Decision
from ruleproof.invariants.complex_solicitation import staging
from ruleproof.invariants.complex_solicitation.words import beside
from ruleproof.invariants.options import betters, is_firm, is_possible
from ruleproof.invariants.solicitation import decisions as simple
from ruleproof.invariants.strategies.market import DISCHARGED_BY, market_is_possible
from ruleproof.model.complex_solicitation.conclusion import all_or_none_verdict, conclude
from ruleproof.model.complex_solicitation.transitions import AnyEvent, step
from ruleproof.model.events import Enter, Replace, Solicit, Tick
from ruleproof.model.orders import Kind, Order, Side
from ruleproof.model.solicitation.conclusion import Ending
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State
from ruleproof.model.strategies.market import LEGS, Cpbbo, LegsMove, StrategyMarket

POSSIBLE_MARKET = "The cPBBO bid is below its offer, stock never legs, and a short sale must better the cPBBO."


def ending_is_possible(ending: Ending) -> bool:
    return simple.ending_is_possible(ending) and not any(order.kind is Kind.QUOTE for order in ending.book)


ALLOCATION = Decision(
    name="allocation",
    function=conclude,
    assumptions=(
        Assumption(
            "Sizes are positive, and every order is of a kind that its sender may send.",
            ending_is_possible,
            "allocation-assumptions-hold",
        ),
        Assumption(
            "Each side of the book is in priority order.", simple.ending_is_in_order, "allocation-assumptions-hold"
        ),
        Assumption(POSSIBLE_MARKET, market_is_possible, "allocation-assumptions-hold"),
    ),
    events=staging.events_to_ending,
    preferences=(staging.ending_is_reachable, staging.ending_looks_real, staging.is_a_plain_spread),
    cases=("ending.side",),
)


def is_a_priced_purchase(ending: Ending, market: StrategyMarket, cpbbo: Cpbbo) -> bool:
    return ending.side is Side.BUY and market.cpbbo is not None and market.cpbbo == cpbbo


COUNTING = Decision(
    name="counting",
    function=all_or_none_verdict,
    assumptions=(
        Assumption(
            "There is a cPBBO, and an Agency Order to sell has been turned into its mirror image.",
            is_a_priced_purchase,
            "the one call, in `conclude`",
        ),
    ),
    events=staging.events_to_counting,
    preferences=(staging.counting_is_reachable, staging.ending_looks_real),
    cases=("ending.side",),
)


def is_complex(order: Order) -> bool:
    return order.kind is not Kind.QUOTE and order.id != LEGS


def book_is_possible(state: State) -> bool:
    return all(is_possible(order) and is_complex(order) for order in state.book)


def auction_is_possible(rules: Rules, state: State) -> bool:
    auction = state.auction
    if auction is None:
        return not any(order.expires for order in state.book)
    return (
        auction.size > 0
        and LEGS not in (auction.agency_id, auction.solicited_id)
        and simple.keeps_its_terms(rules, state, auction)
    )


def stop_price_is_crossed(state: State, market: StrategyMarket) -> bool:
    auction = state.auction
    assert auction is not None
    side, stop = auction.side, auction.stop_price
    return (market.cpbbo is not None and betters(side, beside(market, side).price, stop)) or any(
        order.side is side and is_firm(order) and betters(side, order.price, stop) for order in state.book
    )


def is_due(state: State, market: StrategyMarket, time: int) -> bool:
    """Whether an auction is running that should be over at this time."""
    auction = state.auction
    return auction is not None and (
        time >= auction.ends_at or state.conditions.halted or stop_price_is_crossed(state, market)
    )


def time_runs_forward(state: State, event: AnyEvent) -> bool:
    return event.time >= state.now if isinstance(event, Tick) else event.time == state.now


def markets_are_possible(market: StrategyMarket, event: AnyEvent) -> bool:
    return market_is_possible(market) and (not isinstance(event, LegsMove) or market_is_possible(event.market))


def event_is_well_formed(state: State, event: AnyEvent) -> bool:
    if isinstance(event, Enter):
        return event.id != LEGS and simple.event_is_well_formed(state, event)
    if isinstance(event, Solicit):
        return LEGS not in (event.id, event.contra_id) and simple.event_is_well_formed(state, event)
    return not isinstance(event, Replace) or simple.event_is_well_formed(state, event)


SESSION = Decision(
    name="session",
    function=step,
    assumptions=(
        Assumption("Before the event, the book holds only what the rule admits.", book_is_possible, "book-stays-valid"),
        Assumption("So does the auction, if one is running.", auction_is_possible, "state-stays-valid"),
        Assumption("No two orders share an id or a place in time.", simple.is_told_apart, "ids-stay-distinct"),
        Assumption("Each side of the book is in priority order.", simple.state_is_in_order, "book-stays-in-order"),
        Assumption("The clock has been moved up to the event.", time_runs_forward, "auction-ends-when-due"),
        Assumption(POSSIBLE_MARKET, markets_are_possible, DISCHARGED_BY),
        Assumption("Sizes are positive, and a new order's id is free.", event_is_well_formed, "the checks on input"),
    ),
    events=staging.events_to_step,
    preferences=(staging.step_is_reachable, staging.step_looks_real),
)
