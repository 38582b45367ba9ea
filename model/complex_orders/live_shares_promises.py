"""The predicates in the contracts of the ways to divide a live auction's last tier."""

from itertools import combinations

from ruleproof.model.complex_orders.live_prices import is_incoming
from ruleproof.model.contracts import on_long_lists
from ruleproof.model.orders import Capacity, Order
from ruleproof.model.prorata import rounded_down


def can_take(quantity: int, sizes: list[int]) -> bool:
    return all(size >= 0 for size in sizes) and 0 <= quantity <= sum(sizes)


def is_near(share: int, quantity: int, size: int, total: int) -> bool:
    """Whether the share is the exact one rounded down, or one more."""
    return share == 0 if size == 0 else total > 0 and 0 <= share - rounded_down(quantity, size, total) <= 1


def is_division(quantity: int, sizes: list[int], shares: list[int]) -> bool:
    return sum(shares) == quantity and all(0 <= share <= size for size, share in zip(sizes, shares, strict=True))


def no_order_trades(book: list[Order], shares: list[int]) -> bool:
    return all(shares[i] == 0 for i, order in enumerate(book) if not order.sweep)


def sweeps_lead(book: list[Order], sizes: list[int], shares: list[int]) -> bool:
    """Whether every sweep but the specialist's is filled, or else no order trades."""
    return all(
        shares[i] == sizes[i]
        for i, order in enumerate(book)
        if order.sweep and order.capacity is not Capacity.SPECIALIST
    ) or no_order_trades(book, shares)


def is_in_time_order(auctioned: Order, book: list[Order], sizes: list[int], shares: list[int]) -> bool:
    return all(
        early_share == size or late_share == 0
        for (early, size, early_share), (late, _, late_share) in combinations(zip(book, sizes, shares, strict=True), 2)
        if is_incoming(early, auctioned) and is_incoming(late, auctioned)
    )


def none_trades_after_one_waits(auctioned: Order, book: list[Order], sizes: list[int], result: list[int]) -> bool:
    incoming = [
        (size, got) for order, size, got in zip(book, sizes, result, strict=True) if is_incoming(order, auctioned)
    ]
    waits = next((i for i, (size, got) in enumerate(incoming) if got != size), len(incoming))
    return not any(got for _, got in incoming[waits + 1 :])


def near_exact_shares(quantity: int, sizes: list[int], result: list[int]) -> bool:
    total = sum(sizes)
    return all(is_near(result[i], quantity, size, total) for i, size in enumerate(sizes))


def others_keep_their_shares(auctioned: Order, book: list[Order], shares: list[int], result: list[int]) -> bool:
    return all(result[i] == shares[i] for i, order in enumerate(book) if not is_incoming(order, auctioned))


@on_long_lists(none_trades_after_one_waits)
def incoming_in_time_order(auctioned: Order, book: list[Order], sizes: list[int], result: list[int]) -> bool:
    return is_in_time_order(auctioned, book, sizes, result)


def orders_gain_nothing(book: list[Order], shares: list[int], result: list[int]) -> bool:
    return not no_order_trades(book, shares) or no_order_trades(book, result)
