"""The functions that the claims about a COLA are about, and what each takes as given."""

from ruleproof.invariants.claims import Assumption, Decision
from ruleproof.invariants.complex_orders import live_auction_staging as staging
from ruleproof.invariants.complex_orders.live_auction_samples import ENDINGS, TIERS
from ruleproof.invariants.complex_orders.states import is_no_broker_dealer
from ruleproof.invariants.options import in_priority_order
from ruleproof.model.complex_orders.live_auction import Ending, conclude, message, starts_auction
from ruleproof.model.complex_orders.live_tier import tier_shares
from ruleproof.model.orders import Order


def orders_are_possible(ending: Ending) -> bool:
    return ending.order.size > 0 and all(
        order.size > 0 and (not order.aon or is_no_broker_dealer(order.capacity)) for order in ending.book
    )


def book_is_in_order(ending: Ending) -> bool:
    return in_priority_order(ending.book)


def tier_can_take_it(book: list[Order], quantity: int, sizes: list[int]) -> bool:
    return len(sizes) == len(book) and all(size >= 0 for size in sizes) and 0 <= quantity <= sum(sizes)


ALLOCATION = Decision(
    name="cola-allocation",
    function=conclude,
    assumptions=(
        Assumption(
            "Sizes are positive, and no broker-dealer's order is all-or-none.",
            orders_are_possible,
            "state-stays-valid",
        ),
        Assumption("Each side of the book is in priority order.", book_is_in_order, "book-stays-in-order"),
    ),
    events=staging.events_to_ending,
    preferences=(staging.ending_is_reachable, staging.ending_looks_real),
    cases=("ending.order.side",),
    samples=ENDINGS,
)

TIER = Decision(
    name="cola-tier",
    function=tier_shares,
    assumptions=(
        Assumption("The tier is given no more than its size.", tier_can_take_it, "cola-allocation-contracts-hold"),
    ),
    events=staging.events_to_tier,
    preferences=(staging.tier_is_reachable, staging.tier_looks_real),
    samples=TIERS,
)

ELIGIBILITY = Decision(
    name="cola-eligibility",
    function=starts_auction,
    assumptions=(),
    events=staging.events_to_arrival,
    preferences=(staging.arrival_is_reachable, staging.arrival_looks_real),
)

MESSAGE = Decision(
    name="cola-message",
    function=message,
    assumptions=(),
    events=staging.events_to_message,
    preferences=(staging.message_is_reachable, staging.message_looks_real),
)
