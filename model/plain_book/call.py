"""The call auction that ends a halt: one price, at which the most trades."""

from dataclasses import dataclass

from ruleproof.model.allocation import in_turn
from ruleproof.model.plain_book.matching import by_time
from ruleproof.model.plain_book.orders import Open, accepts
from ruleproof.model.plain_book.rules import CallTie, Rules


@dataclass(frozen=True, slots=True)
class Uncrossing:
    """`bought` has an entry for each bid, and `sold` for each offer."""

    bought: list[int]
    sold: list[int]


def eligible(order: Open, price: int) -> int:
    return order.size if accepts(order, price) else 0


def depth(orders: list[Open], price: int) -> int:
    return sum(eligible(order, price) for order in orders)


def volume(bids: list[Open], offers: list[Open], price: int) -> int:
    return min(depth(bids, price), depth(offers, price))


def drawback(rules: Rules, bids: list[Open], offers: list[Open], price: int, last: int | None) -> int:
    if rules.call_tie is CallTie.LEAST_IMBALANCE:
        return abs(depth(bids, price) - depth(offers, price))
    if rules.call_tie is CallTie.NEAREST_LAST:
        return 0 if last is None else abs(price - last)
    return price if rules.call_tie is CallTie.LOWEST else -price


def call_price(rules: Rules, bids: list[Open], offers: list[Open], prices: list[int], last: int | None) -> int | None:
    """Of the prices that trade the most, the one that `call_tie` prefers, and then the lowest. None if none trades."""
    volumes = [volume(bids, offers, price) for price in prices]
    drawbacks = [drawback(rules, bids, offers, price, last) for price in prices]
    most = max(volumes, default=0)
    least = min((drawbacks[i] for i, size in enumerate(volumes) if size == most), default=0)
    best = [price for i, price in enumerate(prices) if volumes[i] == most > 0 and drawbacks[i] == least]
    return min(best, default=None)


def uncross(rules: Rules, bids: list[Open], offers: list[Open], price: int) -> Uncrossing:
    """Each side is in priority order. Icebergs count whole."""
    size = volume(bids, offers, price)
    bought = in_turn(size, [by_time(eligible(bid, price), False) for bid in bids])
    return Uncrossing(bought, in_turn(size, [by_time(eligible(offer, price), False) for offer in offers]))
