"""The steps that the claims about the plain book are about, and what each takes as given."""

from itertools import combinations

from ruleproof.invariants.claims import Assumption, Decision
from ruleproof.invariants.plain_book import staging
from ruleproof.invariants.plain_book.words import could_trade, is_ahead, is_keener, is_sound, no_limit_trades_more
from ruleproof.model.events import Replace
from ruleproof.model.orders import Side
from ruleproof.model.plain_book.call import call_price, uncross
from ruleproof.model.plain_book.lifetime import admit, amend, is_triggered, settle
from ruleproof.model.plain_book.matching import arrive, gather
from ruleproof.model.plain_book.orders import Open, Order, Slice

INPUT = "the checks on input"
STAYS_SOUND = "orders-accepted-as-sent, remainder-is-accounted-for, replace-sets-the-terms, traded-order-is-settled"


def is_positive(amount: int | None) -> bool:
    return amount is None or amount > 0


def is_well_formed(order: Order) -> bool:
    return order.size > 0 and is_positive(order.price) and is_positive(order.display_size)


def is_live(order: Open) -> bool:
    return is_sound(order) and order.stop_price is None


SOUND = "The order has size left, shows no more than its terms allow, and has no price below the least."
LIVE = Assumption(f"{SOUND} It waits for no stop price.", is_live, STAYS_SOUND)

ADMISSION = Decision(
    "admission",
    admit,
    (Assumption("Sizes and prices are positive.", is_well_formed, INPUT),),
    staging.events_to_admission,
)


def queue_is_ranked(order: Open, queue: list[Slice]) -> bool:
    return all(part.size > 0 and part.price > 0 for part in queue) and all(
        is_ahead(order, early, late) for early, late in combinations(queue, 2)
    )


ARRIVAL = Decision(
    name="arrival",
    function=arrive,
    assumptions=(
        LIVE,
        Assumption(
            "The queue is the other side of the symbol's book, with icebergs in slices: by price, by lap, and by time.",
            queue_is_ranked,
            "the session, which keeps it so",
        ),
    ),
    events=staging.events_to_arrival,
    cases=("order.side",),
)


def are_the_other_side(order: Open, others: list[Open]) -> bool:
    return all(is_live(other) and other.side is not order.side for other in others)


HALT = Decision(
    name="halt",
    function=gather,
    assumptions=(
        LIVE,
        Assumption("The others are the other side of the symbol's book.", are_the_other_side, "the session"),
    ),
    events=staging.events_to_gathering,
    preferences=(staging.others_can_wait,),
)


def is_a_side(orders: list[Open], side: Side) -> bool:
    return all(is_live(order) and order.side is side and not order.aon for order in orders) and all(
        is_keener(early, late) or (early.price == late.price and early.arrival < late.arrival)
        for early, late in combinations(orders, 2)
    )


def sides_are_ranked(bids: list[Open], offers: list[Open]) -> bool:
    return is_a_side(bids, Side.BUY) and is_a_side(offers, Side.SELL)


def are_among(orders: list[Open], prices: list[int]) -> bool:
    return all(order.price is None or any(price == order.price for price in prices) for order in orders)


def limits_are_candidates(bids: list[Open], offers: list[Open], prices: list[int]) -> bool:
    return are_among(bids, prices) and are_among(offers, prices)


RANKED = Assumption(
    "The bids and offers are the symbol's, less the all-or-none: market orders, then by price and by time.",
    sides_are_ranked,
    f"the session, which keeps them so; {STAYS_SOUND}",
)

PRICING = Decision(
    name="pricing",
    function=call_price,
    assumptions=(
        RANKED,
        Assumption("Every limit is among the prices tried.", limits_are_candidates, "the session, which lists them"),
    ),
    events=staging.events_to_pricing,
    preferences=(staging.pricing_is_reachable,),
)


def is_the_calls_price(bids: list[Open], offers: list[Open], price: int) -> bool:
    return no_limit_trades_more(bids, offers, could_trade(bids, offers, price))


CALL = Decision(
    name="call",
    function=uncross,
    assumptions=(
        RANKED,
        Assumption(
            "At no order's limit could more trade than at the price.", is_the_calls_price, "call-price-trades-the-most"
        ),
    ),
    events=staging.events_to_call,
    preferences=(staging.call_is_reachable,),
)


def is_a_request(order: Open, request: Replace, arrival: int) -> bool:
    return is_positive(request.size) and is_positive(request.price) and arrival > order.arrival


AMENDING = Decision(
    name="amending",
    function=amend,
    assumptions=(
        Assumption(SOUND, is_sound, STAYS_SOUND),
        Assumption("The new terms are positive, and the request is later than the order.", is_a_request, INPUT),
    ),
    events=staging.events_to_amending,
    preferences=(staging.can_be_held,),
)


def is_a_fill(order: Open, fill: int, arrival: int) -> bool:
    return 0 < fill <= order.size and arrival > order.arrival


SETTLING = Decision(
    name="settling",
    function=settle,
    assumptions=(
        LIVE,
        Assumption(
            "The fill is within the order's size, and later than the order.",
            is_a_fill,
            "no-allocation-above-size, call-trades-at-one-price",
        ),
    ),
    events=staging.events_to_settling,
    preferences=(staging.can_be_held,),
)

TRIGGER = Decision("trigger", is_triggered, (), staging.events_to_trigger, (staging.tape_is_reachable,))

DECISIONS = (ADMISSION, ARRIVAL, HALT, PRICING, CALL, AMENDING, SETTLING, TRIGGER)
