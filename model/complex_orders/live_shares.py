"""Rule 1080.07(e)(vi)(B) and (C): how the tier in which a COLA-eligible order runs out shares what reaches it.

Every list is in step with the book. `sizes` holds what each member of that tier counts for, and 0 for all else.
"""

from dataclasses import dataclass

from ruleproof.model.allocation import Interest, in_turn
from ruleproof.model.complex_orders.live_prices import is_incoming
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Capacity, Order
from ruleproof.model.prorata import pro_rata

BY_SIZE = "1080.07(e)(vi)(B)(2)"
ENHANCED = "1080.07(e)(vi)(C)(2)"
FORTY_PERCENT = "1080.07(e)(vi)(C)(3)"


@dataclass(frozen=True, slots=True)
class Entitlement:
    size: int
    rule: str


def is_specialist_sweep(order: Order) -> bool:
    return order.sweep and order.capacity is Capacity.SPECIALIST


def specialists(book: list[Order], numbers: list[int]) -> list[int]:
    return [number if is_specialist_sweep(order) else 0 for order, number in zip(book, numbers, strict=True)]


def all_but_specialists(book: list[Order], numbers: list[int]) -> list[int]:
    return [0 if is_specialist_sweep(order) else number for order, number in zip(book, numbers, strict=True)]


def greater_of(rules: Rules, remainder: int, offered: int, proportion: int, rivals: int) -> Entitlement:
    """(C): the best of the specialist's claims, none above what it offers. A later one has to give more to count."""
    best = Entitlement(proportion, BY_SIZE)
    sixty = min(remainder * 60 // 100, offered)
    forty = min(remainder * 40 // 100, offered)
    thirty = min(remainder * 30 // 100, offered)
    if rules.specialist_forty_percent and rivals > 0 and forty > best.size:
        best = Entitlement(forty, FORTY_PERCENT)
    if rivals == 1 and sixty > best.size:
        return Entitlement(sixty, ENHANCED)
    if rivals == 2 and forty > best.size:
        return Entitlement(forty, ENHANCED)
    if rivals > 2 and thirty > best.size:
        return Entitlement(thirty, ENHANCED)
    return best


def by_size(rules: Rules, book: list[Order], quantity: int, sizes: list[int]) -> list[int]:
    """(B)(2), (3): pro rata. Until 2014 the text served sweeps before orders."""
    if not rules.sweeps_first:
        return pro_rata(quantity, sizes, rules.leftovers)
    sweeps = [size if order.sweep else 0 for order, size in zip(book, sizes, strict=True)]
    orders = [0 if order.sweep else size for order, size in zip(book, sizes, strict=True)]
    swept = min(quantity, sum(sweeps))
    first, second = pro_rata(swept, sweeps, rules.leftovers), pro_rata(quantity - swept, orders, rules.leftovers)
    return [one + other for one, other in zip(first, second, strict=True)]


def entitlement(rules: Rules, book: list[Order], quantity: int, sizes: list[int], at_cpbbo: bool) -> Entitlement:
    """(C): what the specialist's sweeps get together. Without a claim by size they still get what others leave."""
    if at_cpbbo or not rules.specialist_proportion_only_at_cpbbo:
        proportion = sum(specialists(book, by_size(rules, book, quantity, sizes)))
    else:
        proportion = max(quantity - sum(all_but_specialists(book, sizes)), 0)
    rivals = sum(
        1 for order, size in zip(book, sizes, strict=True) if size > 0 and order.capacity is Capacity.MARKET_MAKER
    )
    return greater_of(rules, quantity, sum(specialists(book, sizes)), proportion, rivals)


def by_time(auctioned: Order, book: list[Order], sizes: list[int], shares: list[int]) -> list[int]:
    """(e)(viii)(C)(1)(d), (2)(d) until 2015: what falls to the incoming orders goes to the earliest of them."""
    pooled = [share if is_incoming(order, auctioned) else 0 for order, share in zip(book, shares, strict=True)]
    queue = [
        Interest(cost=0, tier=0, size=size if is_incoming(order, auctioned) else 0, aon=False, pro_rata=False)
        for order, size in zip(book, sizes, strict=True)
    ]
    turns = in_turn(sum(pooled), queue)
    return [share - given + turn for share, given, turn in zip(shares, pooled, turns, strict=True)]


@require(lambda book, sizes: len(sizes) == len(book) and all(size >= 0 for size in sizes), "one size for each entry")
@require(lambda book, sizes, due: 0 <= due <= sum(specialists(book, sizes)), "the specialist can take its due")
@require(
    lambda book, quantity, sizes, due: 0 <= quantity - due <= sum(all_but_specialists(book, sizes)),
    "the others can take the rest",
)
@ensure(lambda book, result: len(result) == len(book), "one share for each entry")
@ensure(lambda quantity, result: sum(result) == quantity, "the shares add up to the quantity")
@ensure(
    lambda sizes, result: all(0 <= share <= size for size, share in zip(sizes, result, strict=True)),
    "no share is above its size",
)
def shared(rules: Rules, auctioned: Order, book: list[Order], quantity: int, sizes: list[int], due: int) -> list[int]:
    """The specialist's sweeps take their due, and the rest of the tier shares what that leaves."""
    own = pro_rata(due, specialists(book, sizes), rules.leftovers)
    others = all_but_specialists(book, sizes)
    rest = by_size(rules, book, quantity - due, others)
    if rules.incoming_in_time_order:
        rest = by_time(auctioned, book, others, rest)
    return [one + other for one, other in zip(own, rest, strict=True)]
