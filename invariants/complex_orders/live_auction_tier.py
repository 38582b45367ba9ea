"""How the last tier that a COLA reaches divides its contracts. An entry with a size of 0 is not in the tier."""

from ruleproof.invariants.claims import Claims, Expected
from ruleproof.invariants.complex_orders.live_auction_decisions import TIER
from ruleproof.invariants.complex_orders.live_auction_terms import is_specialists
from ruleproof.model.complex_orders.live_specialist import Share
from ruleproof.model.complex_orders.live_tier import tier_shares
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.orders import Capacity, Order

claim = Claims(TIER)


def specialist_total(book: list[Order], numbers: list[int]) -> int:
    return sum(number for order, number in zip(book, numbers, strict=True) if is_specialists(order))


def specialist_got(book: list[Order], result: list[Share]) -> int:
    return specialist_total(book, [share.size for share in result])


def rivals(book: list[Order], sizes: list[int]) -> int:
    return sum(
        1 for order, size in zip(book, sizes, strict=True) if size > 0 and order.capacity is Capacity.MARKET_MAKER
    )


def enhanced(quantity: int, others: int) -> int:
    if others == 0:
        return 0
    return quantity * 60 // 100 if others == 1 else quantity * 40 // 100 if others == 2 else quantity * 30 // 100


def forty_percent(rules: Rules, quantity: int, others: int) -> int:
    return quantity * 40 // 100 if rules.specialist_forty_percent and others > 0 else 0


def unwanted(book: list[Order], quantity: int, sizes: list[int]) -> int:
    """What the rest of the tier cannot take."""
    return max(quantity - sum(sizes) + specialist_total(book, sizes), 0)


def guaranteed(rules: Rules, book: list[Order], quantity: int, sizes: list[int]) -> int:
    others = rivals(book, sizes)
    percentage = max(enhanced(quantity, others), forty_percent(rules, quantity, others))
    return max(min(percentage, specialist_total(book, sizes)), unwanted(book, quantity, sizes))


def percentage_decides(result: list[Share]) -> bool:
    return any(share.rule in ("1080.07(e)(vi)(C)(2)", "1080.07(e)(vi)(C)(3)") for share in result)


@claim(
    "cola-specialist-gets-its-percentage",
    "1080.07(e)(vi)(C)(2), (3)",
    bites=percentage_decides,
    readings=("cola-specialist", "cola-proportion"),
    unfold=(tier_shares,),
)
def specialist_gets_its_percentage(
    rules: Rules, book: list[Order], quantity: int, sizes: list[int], at_cpbbo: bool, result: list[Share]
) -> bool:
    """Up to their size, the specialist's sweeps get 60%, 40% or 30% of what customers leave, with one, two or more
    other market makers at the price, and never under 40% where the rulebook says so. They get more only where the
    rulebook gives them their proportion, or the others cannot take the rest."""
    got, due = specialist_got(book, result), guaranteed(rules, book, quantity, sizes)
    return got == due or (got > due and (at_cpbbo or not rules.specialist_proportion_only_at_cpbbo))


@claim(
    "cola-specialist-cites-the-deciding-clause",
    "1080.07(e)(vi)(C)",
    bites=percentage_decides,
    unfold=(tier_shares,),
)
def specialist_cites_the_deciding_clause(
    rules: Rules, book: list[Order], quantity: int, sizes: list[int], result: list[Share]
) -> bool:
    """A trade of the specialist's cites a percentage just when that sets its share. Of two that give the same, it
    cites the 40% clause."""
    got, others = specialist_got(book, result), rivals(book, sizes)
    if got > guaranteed(rules, book, quantity, sizes) or got == unwanted(book, quantity, sizes):
        clause = "1080.07(e)(vi)(B)(2)"
    else:
        clause = "1080.07(e)(vi)(C)(3)" if got <= forty_percent(rules, quantity, others) else "1080.07(e)(vi)(C)(2)"
    return all(
        share.rule == (clause if share.size > 0 else "1080.07(e)(vi)(B)(2)")
        for order, share in zip(book, result, strict=True)
        if is_specialists(order)
    )


@claim(
    "cola-enhancement-never-operates",
    "1080.07(e)(vi)(C)(2), (3)",
    expected=Expected.FAILS,
    readings=("cola-specialist",),
    applies=lambda rules: rules.specialist_forty_percent,
    title="The specialist's enhanced participation can decide an allocation, despite the 40% clause",
)
def enhancement_never_operates(result: list[Share]) -> bool:
    """Beside the 40% clause, the enhanced participation never decides an allocation at all."""
    return all(share.rule != "1080.07(e)(vi)(C)(2)" for share in result)


def is_inside_the_cpbbo(at_cpbbo: bool) -> bool:
    return not at_cpbbo


@claim(
    "cola-specialist-pro-rata-inside-the-cpbbo",
    "1080.07(e)(vi)(C)(1)",
    when=is_inside_the_cpbbo,
    expected=Expected.FAILS,
    readings=("cola-specialist", "cola-proportion"),
    applies=lambda rules: rules.specialist_proportion_only_at_cpbbo,
    title="Inside the legs' markets, the specialist gets less than its pro rata share",
)
def specialist_pro_rata_inside_the_cpbbo(
    book: list[Order], quantity: int, sizes: list[int], result: list[Share]
) -> bool:
    """At a price better than the cPBBO, the specialist's sweeps get at least their pro rata shares, rounded down."""
    whole = max(sum(sizes), 1)
    return specialist_got(book, result) >= specialist_total(book, [quantity * size // whole for size in sizes])


def is_within_one(share: int, quantity: int, size: int, whole: int) -> bool:
    return whole > 0 and 0 <= share - quantity * size // whole <= 1


def two_share(sizes: list[int], result: list[Share]) -> bool:
    return sum(1 for size, share in zip(sizes, result, strict=True) if 0 < share.size < size) > 1


@claim(
    "cola-pro-rata-within-one-contract",
    "1080.07(e)(vi)(B)(2), (3)",
    bites=two_share,
    readings=("complex-tiers", "rounding", "cola-specialist", "cola-time-order"),
    applies=lambda rules: not rules.sweeps_first,
)
def pro_rata_within_one_contract(
    rules: Rules, auctioned: Order, book: list[Order], quantity: int, sizes: list[int], result: list[Share]
) -> bool:
    """Unless it ranks by time, each order and sweep gets its exact share rounded down, or one contract more. Where
    the specialist has just its entitlement, that is a share of the rest. Otherwise the specialist shares alike."""
    got, offered = specialist_got(book, result), specialist_total(book, sizes)
    apart = got == guaranteed(rules, book, quantity, sizes)
    return all(
        is_specialists(order) or is_within_one(share.size, quantity - got, size, sum(sizes) - offered)
        if apart
        else is_within_one(share.size, quantity, size, sum(sizes))
        for order, size, share in zip(book, sizes, result, strict=True)
        if size > 0 and not (rules.incoming_in_time_order and order.arrival > auctioned.arrival and not order.sweep)
    )
