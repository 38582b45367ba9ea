"""Who goes first among Complex Orders and Responses: the simple rule's claims, but for short sales that are barred."""

from dataclasses import replace
from itertools import combinations

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_solicitation.conditions import is_in_reach
from ruleproof.invariants.complex_solicitation.decisions import ALLOCATION
from ruleproof.invariants.complex_solicitation.outcome import SHORT_SALE
from ruleproof.invariants.complex_solicitation.words import facing, leg_units
from ruleproof.invariants.options import accepts, class_of, is_customer, is_firm, share_pro_rata
from ruleproof.invariants.solicitation import priority as simple
from ruleproof.invariants.solicitation.allocation import improves
from ruleproof.invariants.solicitation.priority import customer_waits, improved, not_halted, someone_waits, two_share
from ruleproof.model.complex_solicitation.conclusion import ComplexAllocation
from ruleproof.model.orders import Order
from ruleproof.model.solicitation.conclusion import Ending
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.strategies.market import StrategyMarket

claim = Claims(ALLOCATION)


def unbarred(ending: Ending, result: ComplexAllocation) -> Ending:
    """The book without its barred short sales.

    So that the fills stay in step with it, each becomes an all-or-none order on the Agency Order's own side,
    of which no claim about priority takes notice. `only-forbidden-short-sales-are-barred` says which they are.
    """
    book = [
        replace(order, side=ending.side, aon=True) if fill.rule == SHORT_SALE else order
        for order, fill in zip(ending.book, result.fills, strict=True)
    ]
    return replace(ending, book=book)


@claim(
    "customer-priority",
    "1081(ii)(E)(3), (E)(4), (H)",
    when=not_halted,
    bites=customer_waits,
    readings=("tiers", "complex-cross-conditions", "resting-complex-bids", "short-sale-test"),
)
def customer_priority(ending: Ending, result: ComplexAllocation) -> bool:
    """Short of a halt, no non-customer's Complex Order or Response with the same or a worse limit trades while a
    public customer's non-contingent Complex Order is left unfilled, unless that is a barred short sale. No trade is
    at or through such an order on the Agency Order's side."""
    passed_by_the_legs = result.legs.size > 0 and any(
        order.side is ending.side and is_customer(order) and is_firm(order) and accepts(order, result.legs.price)
        for order in ending.book
    )
    return simple.customer_priority(unbarred(ending, result), result) and not passed_by_the_legs


@claim("price-priority", "1081(ii)(E)(3)", bites=someone_waits, readings=("resting-complex-bids", "short-sale-test"))
def price_priority(ending: Ending, result: ComplexAllocation) -> bool:
    """No Complex Order or Response trades while one with a better limit is left unfilled, unless that one is
    all-or-none or a barred short sale."""
    return simple.price_priority(unbarred(ending, result), result)


@claim("customers-in-time-order", "1081(ii)(E)(3)", bites=someone_waits, readings=("tiers", "short-sale-test"))
def customers_in_time_order(ending: Ending, result: ComplexAllocation) -> bool:
    """At one price, no public customer trades while an earlier one is left unfilled, unless that one is all-or-none
    or a barred short sale."""
    return simple.customers_in_time_order(unbarred(ending, result), result)


@claim("market-makers-before-others", "1081(ii)(E)(3), 1000(b)(14)", bites=someone_waits, readings=("tiers",))
def market_makers_before_others(ending: Ending, result: ComplexAllocation) -> bool:
    """At one price, barred short sales aside, market makers are filled before broker-dealers and professionals
    trade, and all of those before a professional's all-or-none order."""
    return simple.market_makers_before_others(unbarred(ending, result), result)


@claim(
    "all-or-none-trades-if-it-fits",
    "1081(ii)(E)(5)",
    when=improved,
    bites=simple.an_all_or_none_order_is_skipped,
    readings=("tiers", "beyond-the-cpbbo"),
)
def all_or_none_trades_if_it_fits(ending: Ending, market: StrategyMarket, result: ComplexAllocation) -> bool:
    """When improving interest trades, an all-or-none order among it, though not counted, trades just when it fits
    what those with priority over it leave. The legs have priority if their price is better."""
    sizes, offer = [fill.size for fill in result.fills], facing(market, ending.side).price
    return all(
        (sizes[i] > 0)
        == (
            order.size
            <= ending.size - sum(sizes[:i]) - (0 if accepts(order, offer) else leg_units(market, ending.side))
        )
        for i, order in enumerate(ending.book)
        if order.aon
        and improves(order, ending)
        and is_in_reach(ending, market, order.price)
        and result.fills[i].rule != SHORT_SALE
    )


def sharers(ending: Ending, result: ComplexAllocation) -> list[tuple[Order, int]]:
    """The interest opposite the Agency Order that shares pro rata and is not barred, and what each got."""
    return [
        (order, fill.size)
        for order, fill in zip(ending.book, result.fills, strict=True)
        if order.side is not ending.side and class_of(order) in (2, 3) and fill.rule != SHORT_SALE
    ]


def pool_of(order: Order, ending: Ending, result: ComplexAllocation) -> tuple[int, int]:
    members = [(other, got) for other, got in sharers(ending, result) if share_pro_rata(other, order)]
    return sum(other.size for other, _ in members), sum(got for _, got in members)


@claim(
    "pro-rata-within-one-contract",
    "1081(ii)(E)(3), 1014(g)(vii)",
    when=improved,
    bites=two_share,
    readings=("tiers", "rounding"),
)
def pro_rata_within_one_contract(ending: Ending, result: ComplexAllocation) -> bool:
    """A pro rata share is the exact share rounded down, or one unit more. Barred short sales do not share."""
    return all(
        0 <= got - pool_got * order.size // pool_size <= 1
        for order, got in sharers(ending, result)
        for pool_size, pool_got in [pool_of(order, ending, result)]
    )


@claim("leftovers-follow-the-policy", "1014(g)(vii)", when=improved, bites=two_share, readings=("rounding",))
def leftovers_follow_the_policy(rules: Rules, ending: Ending, result: ComplexAllocation) -> bool:
    """The units that rounding leaves go in the order that the `leftovers` setting names, ties by time."""
    return all(
        simple.leftovers_in_order(rules.leftovers, early, late, pool_of(early[0], ending, result))
        for early, late in combinations(sharers(ending, result), 2)
        if share_pro_rata(early[0], late[0])
    )
