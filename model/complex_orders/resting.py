"""Putting an order on the CBOOK. The contract lets proofs about a whole step take the book's order as settled."""

from itertools import combinations

from ruleproof.model.book import placed
from ruleproof.model.complex_orders import checks
from ruleproof.model.contracts import ensure, on_long_lists, require
from ruleproof.model.orders import Capacity, Order, ranks_ahead


@on_long_lists(checks.is_in_line)
def is_in_line(book: list[Order]) -> bool:
    """For contracts: no two orders share an id or a place in time, and each side is in priority order."""
    return all(
        early.id != late.id
        and early.arrival != late.arrival
        and (early.side is not late.side or ranks_ahead(early, late))
        for early, late in combinations(book, 2)
    )


@on_long_lists(lambda result: checks.is_in_line(result))
def stays_in_line(result: list[Order]) -> bool:
    return is_in_line(result)


def keeps_to_its_types(order: Order) -> bool:
    return order.capacity in (Capacity.CUSTOMER, Capacity.PROFESSIONAL) or not order.aon


@require(is_in_line, "the book is in order")
@require(lambda book, new: all(keeps_to_its_types(order) for order in [*book, new]), "all-or-none is for customers")
@require(lambda book, new: all(order.arrival != new.arrival for order in book), "the order is not on it")
@ensure(stays_in_line, "the book is still in order")
@ensure(lambda result: all(keeps_to_its_types(order) for order in result), "all-or-none is still for customers")
def joined_by(book: list[Order], new: Order) -> list[Order]:
    """The book with the order in its place, and without any that it replaces."""
    return placed([order for order in book if order.id != new.id], new)
