"""The steps that the claims about the plain book are about, and what each takes as given."""

from itertools import combinations

from ruleproof.invariants.claims import Assumption, Decision
from ruleproof.invariants.plain_book import staging
from ruleproof.invariants.plain_book.words import is_ahead, is_sound
from ruleproof.model.plain_book.matching import arrive
from ruleproof.model.plain_book.orders import Open, Slice

STAYS_SOUND = "orders-accepted-as-sent"


def is_live(order: Open) -> bool:
    return is_sound(order) and order.stop_price is None


def queue_is_ranked(order: Open, queue: list[Slice]) -> bool:
    return all(part.size > 0 and part.price > 0 for part in queue) and all(
        is_ahead(order, early, late) for early, late in combinations(queue, 2)
    )


LIVE = Assumption(
    "The order's sizes and prices are positive and fit its terms, and it waits for no stop price.", is_live, STAYS_SOUND
)

ARRIVAL = Decision(
    name="arrival",
    function=arrive,
    assumptions=(
        LIVE,
        Assumption(
            "The queue is the other side of the symbol's book: by price, then by an iceberg's lap, then by time.",
            queue_is_ranked,
            "the session, which keeps it so",
        ),
    ),
    events=staging.events_to_arrival,
    cases=("order.side",),
)

DECISIONS = (ARRIVAL,)
