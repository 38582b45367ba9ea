"""Rule 1080.07(e)(vi)(C): the specialist's entitlement in the tier where a COLA-eligible order runs out."""

from dataclasses import dataclass

from ruleproof.model.complex_orders.live_shares import by_size, divided, less, plus
from ruleproof.model.complex_orders.live_shares_promises import can_take, is_division, is_near
from ruleproof.model.complex_orders.live_specialist_promises import sweeps_go_first
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Capacity, Order

BY_SIZE = "1080.07(e)(vi)(B)(2)"
ENHANCED = "1080.07(e)(vi)(C)(2)"
FORTY_PERCENT = "1080.07(e)(vi)(C)(3)"


@dataclass(frozen=True, slots=True)
class Share:
    size: int
    rule: str


def is_specialist_sweep(order: Order) -> bool:
    return order.sweep and order.capacity is Capacity.SPECIALIST


def sizes_in(shares: list[Share]) -> list[int]:
    return [share.size for share in shares]


def specialists(book: list[Order], numbers: list[int]) -> list[int]:
    return [number if is_specialist_sweep(order) else 0 for order, number in zip(book, numbers, strict=True)]


def greater_of(rules: Rules, remainder: int, offered: int, unwanted: int, others: int) -> Share:
    """(C): the best of the specialist's claims, none above what it offers. A later one has to give more to count."""
    best = Share(unwanted, BY_SIZE)
    sixty = min(remainder * 60 // 100, offered)
    forty = min(remainder * 40 // 100, offered)
    thirty = min(remainder * 30 // 100, offered)
    if rules.specialist_forty_percent and others > 0 and forty > best.size:
        best = Share(forty, FORTY_PERCENT)
    if others == 1 and sixty > best.size:
        return Share(sixty, ENHANCED)
    if others == 2 and forty > best.size:
        return Share(forty, ENHANCED)
    if others > 2 and thirty > best.size:
        return Share(thirty, ENHANCED)
    return best


def claims_by_size(rules: Rules, at_cpbbo: bool) -> bool:
    """(C)(1): until 2015 the text gave the specialist its proportion only at the cPBBO."""
    return at_cpbbo or not rules.specialist_proportion_only_at_cpbbo


def rivals(book: list[Order], sizes: list[int]) -> list[int]:
    """A 1 for each order and sweep of another market maker in the tier."""
    return [
        1 if size > 0 and order.capacity is Capacity.MARKET_MAKER else 0
        for order, size in zip(book, sizes, strict=True)
    ]


def entitlement(rules: Rules, book: list[Order], quantity: int, sizes: list[int]) -> Share:
    """(C)(2), (3): what the specialist's sweeps are due together, and at the least what the others cannot take."""
    offered = sum(specialists(book, sizes))
    unwanted = max(quantity - (sum(sizes) - offered), 0)
    return greater_of(rules, quantity, offered, unwanted, sum(rivals(book, sizes)))


def can_give(book: list[Order], quantity: int, sizes: list[int], due: int) -> bool:
    """Whether the specialist can take its due, and the others the rest."""
    offered = sum(specialists(book, sizes))
    in_step = len(sizes) == len(book) and can_take(quantity, sizes)
    return in_step and 0 <= due <= offered and 0 <= quantity - due <= sum(sizes) - offered


def others_share_by_size(
    rules: Rules, book: list[Order], quantity: int, sizes: list[int], due: int, result: list[int]
) -> bool:
    others = sum(sizes) - sum(specialists(book, sizes))
    return rules.sweeps_first or all(
        is_near(result[i], quantity - due, sizes[i], others)
        for i, order in enumerate(book)
        if not is_specialist_sweep(order)
    )


@require(lambda book, quantity, sizes, due: can_give(book, quantity, sizes, due), "the tier can take the quantity")
@ensure(lambda sizes, result: len(result) == len(sizes), "one share for each entry")
@ensure(lambda quantity, sizes, result: is_division(quantity, sizes, result), "the shares add up, each within its size")
@ensure(lambda book, due, result: sum(specialists(book, result)) == due, "the specialist gets its due")
@ensure(sweeps_go_first, "sweeps that go first are filled before an order trades")
@ensure(others_share_by_size, "the others share the rest by size")
def specialist_first(rules: Rules, book: list[Order], quantity: int, sizes: list[int], due: int) -> list[int]:
    """The specialist's sweeps take their due, and the rest of the tier shares what that leaves."""
    own = specialists(book, sizes)
    others = less(sizes, own)
    first, rest = by_size(rules, due, own), divided(rules, book, quantity - due, others)
    return plus(first, rest)
