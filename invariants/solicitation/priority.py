"""Who goes first when the Agency Order is allocated. Each claim covers buys and sells."""

from itertools import combinations

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.options import accepts, betters, class_of, is_customer, is_firm, share_pro_rata
from ruleproof.invariants.solicitation.decisions import ALLOCATION
from ruleproof.model.orders import Order
from ruleproof.model.prorata import Leftovers
from ruleproof.model.solicitation.conclusion import Allocation, Ending, Outcome
from ruleproof.model.solicitation.rules import Rules

claim = Claims(ALLOCATION)


def contra(ending: Ending, result: Allocation) -> list[tuple[Order, int]]:
    """The interest opposite the Agency Order, and how many contracts each got."""
    return [
        (order, fill.size)
        for order, fill in zip(ending.book, result.fills, strict=True)
        if order.side is not ending.side
    ]


def passed_over(ending: Ending, result: Allocation) -> list[tuple[Order, Order]]:
    """Each pair in which the first, not all-or-none, is left with contracts while the second trades."""
    return [
        (waiting, trading)
        for waiting, got in contra(ending, result)
        if got < waiting.size and not waiting.aon
        for trading, other_got in contra(ending, result)
        if other_got > 0
    ]


def not_halted(ending: Ending) -> bool:
    return not ending.halted


def improved(result: Allocation) -> bool:
    return result.outcome is Outcome.IMPROVED


def someone_waits(ending: Ending, result: Allocation) -> bool:
    return any(waiting.id != trading.id for waiting, trading in passed_over(ending, result))


def customer_waits(ending: Ending, result: Allocation) -> bool:
    return any(is_customer(waiting) and not is_customer(trading) for waiting, trading in passed_over(ending, result))


def two_share(ending: Ending, result: Allocation) -> bool:
    return any(share_pro_rata(a, b) and a.size != b.size for a, b in passed_over(ending, result))


@claim(
    "customer-priority",
    "1081(ii)(E)(1), (E)(2), (G)",
    when=not_halted,
    bites=customer_waits,
    readings=("tiers", "cross-conditions", "resting-bids"),
)
def customer_priority(ending: Ending, result: Allocation) -> bool:
    """Short of a halt, no non-customer with the same or a worse limit trades while a public customer's
    non-contingent order is left unfilled, and no trade is at or through such an order on the Agency Order's
    side. Among improving interest, customers' Responses rank with their orders."""
    resting = [order for order in ending.book if is_customer(order) and is_firm(order)]
    prices = [fill.price for fill in [*result.fills, result.solicited] if fill.size > 0]
    return (
        all(
            betters(trading.side, trading.price, waiting.price)
            for waiting, trading in passed_over(ending, result)
            if is_customer(waiting) and not is_customer(trading)
        )
        and not (result.solicited.size > 0 and any(accepts(order, ending.stop_price) for order in resting))
        and not any(accepts(order, price) for order in resting if order.side is ending.side for price in prices)
    )


@claim("price-priority", "1081(ii)(E)(1)", bites=someone_waits, readings=("resting-bids",))
def price_priority(ending: Ending, result: Allocation) -> bool:
    """No order, quote or Response trades while one with a better limit, not all-or-none, is left unfilled."""
    return not any(betters(a.side, a.price, b.price) for a, b in passed_over(ending, result))


@claim("customers-in-time-order", "1081(ii)(E)(1)", bites=someone_waits, readings=("tiers",))
def customers_in_time_order(ending: Ending, result: Allocation) -> bool:
    """At one price, no public customer trades while an earlier one, not all-or-none, is left unfilled."""
    return not any(
        is_customer(waiting) and waiting.price == trading.price and waiting.arrival < trading.arrival
        for waiting, trading in passed_over(ending, result)
        if is_customer(trading)
    )


@claim("market-makers-before-others", "1081(ii)(E)(1), 1000(b)(14)", bites=someone_waits, readings=("tiers",))
def market_makers_before_others(ending: Ending, result: Allocation) -> bool:
    """At one price, market makers are filled before broker-dealers and professionals trade, and all of those
    before a professional's all-or-none order."""
    return not any(
        waiting.price == trading.price and 2 <= class_of(waiting) < class_of(trading)
        for waiting, trading in passed_over(ending, result)
    )


def an_all_or_none_order_is_skipped(ending: Ending, result: Allocation) -> bool:
    return any(order.aon and got == 0 for order, got in contra(ending, result))


@claim(
    "all-or-none-trades-if-it-fits",
    "1081(ii)(E)(5)",
    when=improved,
    bites=an_all_or_none_order_is_skipped,
    readings=("tiers", "sufficient-size"),
)
def all_or_none_trades_if_it_fits(ending: Ending, result: Allocation) -> bool:
    """When improving interest trades, an all-or-none order among it trades just when it fits what those
    with priority over it leave."""
    sizes = [fill.size for fill in result.fills]
    return all(
        (sizes[i] > 0) == (order.size <= ending.size - sum(sizes[:i]))
        for i, order in enumerate(ending.book)
        if order.aon and order.side is not ending.side and betters(order.side, order.price, ending.stop_price)
    )


def pool_of(order: Order, ending: Ending, result: Allocation) -> tuple[int, int]:
    """The size of all that shares pro rata with an order, itself included, and how many contracts it got."""
    members = [(other, got) for other, got in contra(ending, result) if share_pro_rata(other, order)]
    return sum(other.size for other, _ in members), sum(got for _, got in members)


@claim(
    "pro-rata-within-one-contract",
    "1081(ii)(E)(1), 1014(g)(vii)",
    when=improved,
    bites=two_share,
    readings=("tiers", "rounding"),
)
def pro_rata_within_one_contract(ending: Ending, result: Allocation) -> bool:
    """A pro rata share is the exact share rounded down, or one contract more."""
    return all(
        0 <= got - pool_got * order.size // pool_size <= 1
        for order, got in contra(ending, result)
        if class_of(order) in (2, 3)
        for pool_size, pool_got in [pool_of(order, ending, result)]
    )


def leftovers_in_order(
    policy: Leftovers, early: tuple[Order, int], late: tuple[Order, int], pool: tuple[int, int]
) -> bool:
    size, got = pool
    early_exact, late_exact = got * early[0].size, got * late[0].size
    early_extra, late_extra = early[1] - early_exact // size, late[1] - late_exact // size
    late_goes_first = (policy is Leftovers.LARGEST_SIZE and late[0].size > early[0].size) or (
        policy is Leftovers.LARGEST_REMAINDER and late_exact % size > early_exact % size
    )
    return late_extra >= early_extra if late_goes_first else early_extra >= late_extra


@claim(
    "leftovers-follow-the-policy",
    "1014(g)(vii)",
    when=improved,
    bites=two_share,
    readings=("rounding",),
)
def leftovers_follow_the_policy(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """The contracts that rounding leaves go in the order that the `leftovers` setting names, ties by time."""
    return all(
        leftovers_in_order(rules.leftovers, early, late, pool_of(early[0], ending, result))
        for early, late in combinations(contra(ending, result), 2)
        if share_pro_rata(early[0], late[0])
    )
