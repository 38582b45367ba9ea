"""The two functions that the Rule 1081 claims are about, and what each takes as given."""

from itertools import combinations

from ruleproof.invariants.claims import Assumption, Decision
from ruleproof.invariants.options import all_possible, betters, in_priority_order, is_firm, is_uncrossed
from ruleproof.invariants.solicitation import staging
from ruleproof.model.events import Enter, Market, Replace, Solicit, Tick
from ruleproof.model.solicitation.conclusion import Ending, conclude
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import Auction, State
from ruleproof.model.solicitation.transitions import AnyEvent, step


def ending_is_possible(ending: Ending) -> bool:
    return ending.size > 0 and all_possible(ending.book)


def ending_is_in_order(ending: Ending) -> bool:
    return in_priority_order(ending.book)


def ending_is_uncrossed(ending: Ending) -> bool:
    return is_uncrossed(ending.book)


ALLOCATION = Decision(
    name="allocation",
    function=conclude,
    assumptions=(
        Assumption(
            "Sizes are positive, and every order is of a kind that its sender may send.",
            ending_is_possible,
            "allocation-assumptions-hold",
        ),
        Assumption("Each side of the book is in priority order.", ending_is_in_order, "allocation-assumptions-hold"),
        Assumption("Phlx's best bid is below its best offer.", ending_is_uncrossed, "allocation-assumptions-hold"),
    ),
    events=staging.events_to_ending,
    preferences=(staging.ending_is_reachable, staging.ending_looks_real),
    cases=("ending.side",),
)


def keeps_its_terms(rules: Rules, state: State, auction: Auction) -> bool:
    return (
        not betters(auction.side, auction.stop_price, auction.limit)
        and state.now < auction.ends_at <= state.now + rules.auction_ms
        and not any(order.aon and order.expires and order.side is auction.side for order in state.book)
    )


def state_is_possible(rules: Rules, state: State) -> bool:
    auction = state.auction
    if state.conditions.increment < 1 or not all_possible(state.book):
        return False
    if auction is None:
        return not any(order.expires for order in state.book)
    return auction.size >= min(rules.minimum_size, rules.minimum_mini_size) and keeps_its_terms(rules, state, auction)


def is_free(state: State, name: str) -> bool:
    auction = state.auction
    in_pair = auction is not None and name in (auction.agency_id, auction.solicited_id)
    return not in_pair and all(order.id != name for order in state.book)


def is_told_apart(state: State) -> bool:
    auction = state.auction
    pair = [] if auction is None else [auction.agency_id, auction.solicited_id]
    return (
        (auction is None or auction.agency_id != auction.solicited_id)
        and all(order.id not in pair and order.arrival < state.arrivals for order in state.book)
        and all(one.id != other.id and one.arrival != other.arrival for one, other in combinations(state.book, 2))
    )


def state_is_in_order(state: State) -> bool:
    return in_priority_order(state.book)


def state_is_uncrossed(state: State) -> bool:
    return is_uncrossed(state.book)


def is_due(state: State, time: int) -> bool:
    """Whether an auction is running that should be over at this time."""
    auction = state.auction
    return auction is not None and (
        time >= auction.ends_at
        or state.conditions.halted
        or any(
            order.side is auction.side and is_firm(order) and betters(order.side, order.price, auction.stop_price)
            for order in state.book
        )
    )


def follows_a_tick(state: State, event: AnyEvent) -> bool:
    if isinstance(event, Tick):
        return event.time >= state.now
    return event.time == state.now and not is_due(state, state.now)


def event_is_well_formed(state: State, event: AnyEvent) -> bool:
    if isinstance(event, Enter):
        return event.size > 0 and is_free(state, event.id)
    if isinstance(event, Solicit):
        fresh = event.id != event.contra_id and is_free(state, event.id) and is_free(state, event.contra_id)
        return fresh and event.size > 0 and event.contra_size > 0
    if isinstance(event, Replace):
        return event.size is None or event.size > 0
    if isinstance(event, Market):
        return event.increment is None or event.increment > 0
    return True


SESSION = Decision(
    name="session",
    function=step,
    assumptions=(
        Assumption(
            "Before the event, the book and the auction hold only what the rule admits.",
            state_is_possible,
            "state-stays-valid",
        ),
        Assumption("No two orders share an id or a place in time.", is_told_apart, "ids-stay-distinct"),
        Assumption("Each side of the book is in priority order.", state_is_in_order, "book-stays-in-order"),
        Assumption("Phlx's best bid is below its best offer.", state_is_uncrossed, "book-never-crossed"),
        Assumption(
            "The clock has been moved up to the event, and an auction that was due has ended.",
            follows_a_tick,
            "auction-ends-when-due",
        ),
        Assumption(
            "Sizes and increments are positive, and a new order's id is free.",
            event_is_well_formed,
            "the checks on input",
        ),
    ),
    events=staging.events_to_step,
    preferences=(staging.step_is_reachable, staging.step_looks_real),
)
