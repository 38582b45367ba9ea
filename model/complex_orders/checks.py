"""One-pass forms of the promises about a book or a cross, which check a long one at run time. No proof reads them."""

from bisect import bisect_right
from collections import Counter
from itertools import accumulate, pairwise

from ruleproof.model.book import reaches
from ruleproof.model.orders import PUBLIC_CUSTOMERS, Order, Side, cost, ranks_ahead, tier
from ruleproof.model.reports import Trade
from ruleproof.model.strategies.market import Cpbbo, highest_price, lowest_price


def _neighbours_are_ranked(book: list[Order]) -> bool:
    return all(ranks_ahead(*pair) for side in Side for pair in pairwise(o for o in book if o.side is side))


def is_ranked(book: list[Order]) -> bool:
    return all(order.size > 0 for order in book) and _neighbours_are_ranked(book)


def ids_differ(book: list[Order]) -> bool:
    return len({order.id for order in book}) == len(book)


def is_in_line(book: list[Order]) -> bool:
    return ids_differ(book) and len({order.arrival for order in book}) == len(book) and _neighbours_are_ranked(book)


def _nearest(cpbbo: Cpbbo, order: Order) -> int:
    return max(lowest_price(cpbbo), min(order.price, highest_price(cpbbo)))


def _is_executable(cpbbo: Cpbbo, order: Order) -> bool:
    return lowest_price(cpbbo) <= highest_price(cpbbo) and reaches(order, _nearest(cpbbo, order))


def _depths(cpbbo: Cpbbo, book: list[Order], sizes: list[int], side: Side) -> list[int]:
    """The side's depth at each order's price."""
    rungs = sorted((cost(side, o.price), size) for o, size in zip(book, sizes, strict=True) if o.side is side)
    costs, totals = [each for each, _ in rungs], [0, *accumulate(size for _, size in rungs)]
    return [totals[bisect_right(costs, cost(side, _nearest(cpbbo, order)))] for order in book]


def volumes(cpbbo: Cpbbo, book: list[Order], sizes: list[int]) -> list[int]:
    return list(map(min, _depths(cpbbo, book, sizes, Side.BUY), _depths(cpbbo, book, sizes, Side.SELL)))


def counts_what_fits(cpbbo: Cpbbo, book: list[Order], sizes: list[int], side: Side, result: list[int]) -> bool:
    supply = _depths(cpbbo, book, sizes, Side.SELL if side is Side.BUY else Side.BUY)
    return all(
        (result[i] > 0) == (ahead + order.size <= supply[i])
        if order.aon and order.side is side
        else result[i] == sizes[i]
        for i, (order, ahead) in enumerate(zip(book, starts(book, result), strict=True))
    )


def starts(book: list[Order], fills: list[int]) -> list[int]:
    ahead, found = Counter[Side](), []
    for order, fill in zip(book, fills, strict=True):
        found.append(ahead[order.side])
        ahead[order.side] += fill
    return found


def sizes_by_id(trades: list[Trade]) -> Counter[str]:
    sizes = Counter[str]()
    for each in trades:
        sizes.update(dict.fromkeys((each.buy, each.sell), each.size))
    return sizes


def keeps_priority(book: list[Order], sizes: list[int], result: list[int]) -> bool:
    """Whoever trades shares one pool with all who wait ahead of it."""
    waiting: dict[Side, set[tuple[int, int]]] = {side: set() for side in Side}
    for order, size, fill in zip(book, sizes, result, strict=True):
        pools, pool = waiting[order.side], (order.price, tier(order))
        if fill > 0 and pools and (pools != {pool} or pool[1] == PUBLIC_CUSTOMERS):
            return False
        if fill != size:
            pools.add(pool)
    return True


def _best(orders: list[Order]) -> list[Order]:
    """The best limit on each side, bids first."""
    sides = ([order for order in orders if order.side is side] for side in (Side.BUY, Side.SELL))
    return [min(each, key=lambda order: cost(order.side, order.price)) for each in sides if each]


def is_compatible(cpbbo: Cpbbo, book: list[Order], result: list[int]) -> bool:
    traders = [order for order, fill in zip(book, result, strict=True) if fill > 0]
    bids, offers = ([order.price for order in traders if order.side is side] for side in (Side.BUY, Side.SELL))
    return all(_is_executable(cpbbo, order) for order in traders) and (
        not bids or not offers or min(bids) >= max(offers)
    )


def nothing_still_crosses(cpbbo: Cpbbo, book: list[Order], sizes: list[int], result: list[int]) -> bool:
    left = _best([order for order, size, fill in zip(book, sizes, result, strict=True) if fill < size])
    return len(left) < 2 or left[0].price < lowest_price(cpbbo) or left[1].price > _nearest(cpbbo, left[0])


def best_waiting(book: list[Order], fills: list[int]) -> list[Order]:
    """If these non-contingent orders are rightly left, so are all behind them."""
    return _best([order for order, fill in zip(book, fills, strict=True) if fill < order.size and not order.aon])
