"""The predicates in the contracts of the shares in a live auction's last tier."""

from ruleproof.model.complex_orders.live_prices import is_incoming
from ruleproof.model.complex_orders.live_shares_promises import (
    is_division,
    is_in_time_order,
    is_near,
    none_trades_after_one_waits,
    sweeps_lead,
)
from ruleproof.model.complex_orders.live_specialist import (
    Share,
    claims_by_size,
    entitlement,
    is_specialist_sweep,
    rivals,
    sizes_in,
    specialists,
)
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.contracts import on_long_lists
from ruleproof.model.orders import Order
from ruleproof.model.prorata import rounded_down


def proportions(book: list[Order], quantity: int, sizes: list[int]) -> list[int]:
    """The exact share of each of the specialist's sweeps, rounded down."""
    total = max(sum(sizes), 1)
    return specialists(book, [rounded_down(quantity, size, total) for size in sizes])


def goes_by_size(rules: Rules, auctioned: Order, order: Order) -> bool:
    return not rules.sweeps_first and not (rules.incoming_in_time_order and is_incoming(order, auctioned))


def is_fair(
    rules: Rules, auctioned: Order, book: list[Order], sizes: list[int], at_cpbbo: bool, shares: list[int]
) -> bool:
    """The specialist has the greater of its due and its proportion, and all else goes by size."""
    quantity, got = sum(shares), sum(specialists(book, shares))
    due, others = entitlement(rules, book, quantity, sizes).size, sum(sizes) - sum(specialists(book, sizes))
    has_proportion, total = claims_by_size(rules, at_cpbbo), sum(sizes)
    return (
        (got == due or (has_proportion and got > due))
        and (rules.sweeps_first or not has_proportion or got >= sum(proportions(book, quantity, sizes)))
        and all(
            is_near(shares[i], quantity, sizes[i], total)
            if got > due
            else is_specialist_sweep(order) or is_near(shares[i], quantity - due, sizes[i], others)
            for i, order in enumerate(book)
            if goes_by_size(rules, auctioned, order)
        )
    )


def leaves_no_room(rules: Rules, book: list[Order], sizes: list[int]) -> bool:
    """Whether the 40% clause gives all that the enhanced participation could."""
    return rules.specialist_forty_percent and sum(rivals(book, sizes)) != 1


def divides_the_quantity(quantity: int, sizes: list[int], result: list[Share]) -> bool:
    return is_division(quantity, sizes, sizes_in(result))


def sweeps_lead_the_tier(rules: Rules, book: list[Order], sizes: list[int], result: list[Share]) -> bool:
    return not rules.sweeps_first or sweeps_lead(book, sizes, sizes_in(result))


@on_long_lists(
    lambda rules, auctioned, book, sizes, result: (
        not rules.incoming_in_time_order or none_trades_after_one_waits(auctioned, book, sizes, sizes_in(result))
    )
)
def incoming_go_by_time(
    rules: Rules, auctioned: Order, book: list[Order], sizes: list[int], result: list[Share]
) -> bool:
    return not rules.incoming_in_time_order or is_in_time_order(auctioned, book, sizes, sizes_in(result))


def shares_are_fair(
    rules: Rules, auctioned: Order, book: list[Order], sizes: list[int], at_cpbbo: bool, result: list[Share]
) -> bool:
    return is_fair(rules, auctioned, book, sizes, at_cpbbo, sizes_in(result))
