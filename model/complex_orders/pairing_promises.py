"""The predicates in the contracts of turning fills into trades."""

from itertools import combinations

from ruleproof.model.complex_orders import checks
from ruleproof.model.complex_orders.live_prices import Fill
from ruleproof.model.contracts import on_long_lists
from ruleproof.model.orders import Order
from ruleproof.model.reports import Trade
from ruleproof.model.strategies.market import LEGS


@on_long_lists(checks.ids_differ)
def ids_differ(book: list[Order]) -> bool:
    return all(one.id != other.id for one, other in combinations(book, 2))


def size_for(name: str, trades: list[Trade]) -> int:
    return sum(each.size if name in (each.buy, each.sell) else 0 for each in trades)


def on_the_terms(price: int, rule: str, result: list[Trade]) -> bool:
    return all(each.size > 0 and each.price == price and each.rule == rule for each in result)


def none_is_with_the_legs(book: list[Order], result: list[Trade]) -> bool:
    return any(order.id == LEGS for order in book) or all(LEGS not in (each.buy, each.sell) for each in result)


def _counts_add_up(book: list[Order], fills: list[int], result: list[Trade]) -> bool:
    sizes = checks.sizes_by_id(result)
    return [sizes[order.id] for order in book] == fills


@on_long_lists(_counts_add_up)
def add_up_to_the_fills(book: list[Order], fills: list[int], result: list[Trade]) -> bool:
    return all(size_for(order.id, result) == fill for order, fill in zip(book, fills, strict=True))


def no_fill_goes_unreported(fills: list[Fill], result: list[Trade]) -> bool:
    return bool(result) or all(fill.size == 0 for fill in fills)


def _makers_counts_add_up(taker: str, book: list[Order], fills: list[Fill], result: list[Trade]) -> bool:
    sizes = checks.sizes_by_id(result)
    return all(sizes[order.id] == fill.size for order, fill in zip(book, fills, strict=True) if order.id != taker)


@on_long_lists(_makers_counts_add_up)
def each_maker_gets_its_fill(taker: str, book: list[Order], fills: list[Fill], result: list[Trade]) -> bool:
    return all(
        size_for(order.id, result) == fill.size for order, fill in zip(book, fills, strict=True) if order.id != taker
    )
