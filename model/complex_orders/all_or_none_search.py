"""Rule 1080.07(d)(ii)(C): which all-or-none orders let the most contracts trade at one price.

That is a subset sum, so the work is bounded. No proof reads this file: `cross_choice` checks what it puts forward.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from ruleproof.model.book import reaches
from ruleproof.model.complex_orders.volume import executable_price, is_executable
from ruleproof.model.orders import Order, Side
from ruleproof.model.strategies.market import Cpbbo

MOST_RANGES = 500_000

# The totals that some orders could trade, as rising ranges that do not touch. Each includes both its ends.
Totals = list[tuple[int, int]]


class TooManyWays(Exception):
    """The search has made more than `MOST_RANGES` ranges."""


@dataclass
class _Search:
    most: int  # no greater total is of use
    work: int = 0

    def spend(self, ranges: int) -> None:
        self.work += ranges
        if self.work > MOST_RANGES:
            raise TooManyWays

    def with_order(self, totals: Totals, order: Order) -> Totals:
        size = order.size
        ranges = sorted(totals + [(a + size, b + size) for a, b in totals]) if order.aon else totals
        joined: Totals = []
        for low, high in ranges:
            end = high if order.aon else high + size
            if joined and low <= joined[-1][1] + 1:
                joined[-1] = (joined[-1][0], max(joined[-1][1], end))
            elif low <= self.most:
                joined.append((low, end))
        self.spend(len(joined))
        return joined

    def running(self, orders: Iterable[Order]) -> list[Totals]:
        """The totals of none of the orders, of the first, of the first two, and so on."""
        found = [[(0, 0)]]
        for order in orders:
            found.append(self.with_order(found[-1], order))
        return found

    def greatest_shared(self, ones: Totals, others: Totals) -> int:
        i, j = len(ones) - 1, len(others) - 1
        while (low := max(ones[i][0], others[j][0])) > min(ones[i][1], others[j][1]):
            i, j = (i - 1, j) if ones[i][0] == low else (i, j - 1)
        self.spend(len(ones) - i + len(others) - j)
        return min(ones[i][1], others[j][1])

    def making_up(self, volume: int, orders: list[Order]) -> list[str]:
        """In priority order, each takes the most that still lets those behind it make up the volume."""
        chosen = []
        for order, behind in zip(orders, reversed(self.running(reversed(orders))[:-1]), strict=True):
            least = volume - order.size
            if not order.aon:
                volume = next(max(low, least) for low, high in behind if high >= least)
            elif any(low <= least <= high for low, high in behind):
                chosen.append(order.id)
                volume = least
        return chosen


def best_choice(cpbbo: Cpbbo, book: list[Order], to_beat: int) -> list[str]:
    """The ids of the all-or-none orders in a cross that trades the most. Empty unless that is more than `to_beat`."""
    bids, offers = ([o for o in book if o.side is side and is_executable(cpbbo, o)] for side in (Side.BUY, Side.SELL))
    search = _Search(min(sum(order.size for order in side) for side in (bids, offers)))
    if search.most <= to_beat:
        return []
    bought, sold = search.running(bids), search.running(offers)
    most, best = to_beat, None
    buying, selling = len(bids), 0
    for price in sorted({executable_price(cpbbo, order.price) for order in offers}):
        while buying > 0 and not reaches(bids[buying - 1], price):
            buying -= 1
        while selling < len(offers) and reaches(offers[selling], price):
            selling += 1
        if (volume := search.greatest_shared(bought[buying], sold[selling])) > most:
            most, best = volume, (bids[:buying], offers[:selling])
    return [name for side in best or () for name in search.making_up(most, side)]
