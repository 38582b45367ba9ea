"""Words that the claims about options books share. None of them calls the engine."""

from itertools import combinations

from ruleproof.model.orders import Capacity, Kind, Order, Side

MAKERS = (Capacity.MARKET_MAKER, Capacity.SPECIALIST)


def is_customer(order: Order) -> bool:
    return order.capacity is Capacity.CUSTOMER


def is_firm(order: Order) -> bool:
    """On the limit order book with no contingency, and so part of Phlx's best bid and offer."""
    return order.kind in (Kind.ORDER, Kind.QUOTE) and not order.aon


def class_of(order: Order) -> int:
    """1 for public customers, 2 for market makers, 3 for others, 4 for others' all-or-none orders."""
    return 1 if is_customer(order) else 2 if order.capacity in MAKERS else 4 if order.aon else 3


def betters(side: Side, price: int, other: int) -> bool:
    """Whether `price` is the higher of two bids, or the lower of two offers."""
    return price > other if side is Side.BUY else price < other


def accepts(order: Order, price: int) -> bool:
    return not betters(order.side, price, order.price)


def has_priority(first: Order, second: Order) -> bool:
    """Of two orders on one side: by price, then class, then time."""
    return betters(first.side, first.price, second.price) or (
        first.price == second.price
        and (
            class_of(first) < class_of(second)
            or (class_of(first) == class_of(second) and first.arrival < second.arrival)
        )
    )


def share_pro_rata(first: Order, second: Order) -> bool:
    return (
        first.side is second.side
        and first.price == second.price
        and class_of(first) == class_of(second)
        and class_of(first) in (2, 3)
    )


def is_possible(order: Order) -> bool:
    """Whether the exchange would hold such an order."""
    return (
        order.size > 0
        and order.filled >= 0
        and (order.kind is not Kind.QUOTE or order.capacity in MAKERS)
        and (order.kind is not Kind.RESPONSE or order.expires)
        and (order.kind is Kind.RESPONSE or order.aon or not order.expires)
        and (
            not order.aon or (order.kind is Kind.ORDER and order.capacity in (Capacity.CUSTOMER, Capacity.PROFESSIONAL))
        )
    )


def all_possible(book: list[Order]) -> bool:
    return all(is_possible(order) for order in book)


def in_priority_order(book: list[Order]) -> bool:
    return all(has_priority(early, late) for early, late in combinations(book, 2) if early.side is late.side)


def is_uncrossed(book: list[Order]) -> bool:
    """Neither locked nor crossed, all-or-none orders and Responses aside."""
    return not any(
        one.side is not other.side and accepts(one, other.price)
        for one, other in combinations([order for order in book if is_firm(order)], 2)
    )
