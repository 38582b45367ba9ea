"""Who goes first when a strategy opens, or what a COLA leaves is crossed."""

from itertools import combinations

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_orders.crossing import by_class, by_limit, it_trades, searches
from ruleproof.invariants.complex_orders.decisions import OPENING, SHARES
from ruleproof.invariants.options import accepts, betters, class_of, is_customer, share_pro_rata
from ruleproof.invariants.solicitation.priority import leftovers_in_order
from ruleproof.model.complex_orders.cross_choice import most_that_trades
from ruleproof.model.complex_orders.cross_fills import single_pass
from ruleproof.model.complex_orders.crossing import Cross
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.orders import Order, Side

claim = Claims(OPENING)
shares_claim = Claims(SHARES)
RULE = "1080.07(d)(ii)(C)"


def passed_over(book: list[Order], fills: list[int]) -> list[tuple[Order, Order]]:
    """Each pair on one side in which the first, not all-or-none, is left with contracts while the second trades."""
    return [
        (waiting, trading)
        for waiting, got in zip(book, fills, strict=True)
        if got < waiting.size and not waiting.aon
        for trading, other_got in zip(book, fills, strict=True)
        if other_got > 0 and trading.side is waiting.side
    ]


def passed_in_turn(rules: Rules, book: list[Order], chosen: list[str], result: Cross) -> list[tuple[Order, Order]]:
    """The same, leaving aside an all-or-none order that goes first so that more contracts trade."""
    return [
        (waiting, trading)
        for waiting, trading in passed_over(book, result.fills)
        if not (searches(rules) and trading.aon and trading.id in chosen)
    ]


def someone_waits(book: list[Order], result: Cross) -> bool:
    return any(waiting.arrival != trading.arrival for waiting, trading in passed_over(book, result.fills))


def customer_waits(book: list[Order], result: Cross) -> bool:
    return any(is_customer(a) and not is_customer(b) for a, b in passed_over(book, result.fills))


READINGS = ("complex-tiers", "opening-priority", "opening-all-or-none")


@claim(
    "customer-priority",
    RULE,
    bites=customer_waits,
    readings=READINGS,
    unfold=(most_that_trades, single_pass),
    applies=by_limit,
)
def customer_priority(rules: Rules, book: list[Order], chosen: list[str], result: Cross) -> bool:
    """In a cross, no non-customer with the same or a worse limit trades while a public customer's non-contingent
    order is left unfilled, save an all-or-none order chosen so that more contracts trade."""
    return all(
        betters(trading.side, trading.price, waiting.price)
        for waiting, trading in passed_in_turn(rules, book, chosen, result)
        if is_customer(waiting) and not is_customer(trading)
    )


@claim(
    "price-priority",
    RULE,
    bites=someone_waits,
    readings=READINGS,
    unfold=(most_that_trades, single_pass),
    fails_if=by_class,
    title="In a cross, a worse limit trades ahead of a better one",
)
def price_priority(rules: Rules, book: list[Order], chosen: list[str], result: Cross) -> bool:
    """In a cross, nothing trades while non-contingent interest with a better limit is left unfilled, save an
    all-or-none order chosen so that more contracts trade."""
    return not any(betters(a.side, a.price, b.price) for a, b in passed_in_turn(rules, book, chosen, result))


@claim(
    "customers-in-time-order",
    RULE,
    bites=someone_waits,
    readings=READINGS[1:],
    unfold=(most_that_trades, single_pass),
    applies=by_limit,
)
def customers_in_time_order(rules: Rules, book: list[Order], chosen: list[str], result: Cross) -> bool:
    """In a cross, no public customer trades while an earlier non-contingent one at its price is left unfilled,
    save an all-or-none order chosen so that more contracts trade."""
    return not any(
        is_customer(waiting) and waiting.price == trading.price and waiting.arrival < trading.arrival
        for waiting, trading in passed_in_turn(rules, book, chosen, result)
        if is_customer(trading)
    )


@claim(
    "market-makers-before-others",
    RULE,
    bites=someone_waits,
    readings=READINGS,
    unfold=(most_that_trades, single_pass),
    applies=by_limit,
)
def market_makers_before_others(rules: Rules, book: list[Order], chosen: list[str], result: Cross) -> bool:
    """In a cross, Phlx market makers' orders and sweeps are filled before other non-customers at their price trade,
    save an all-or-none order chosen so that more contracts trade."""
    return not any(
        waiting.price == trading.price and 2 <= class_of(waiting) < class_of(trading)
        for waiting, trading in passed_in_turn(rules, book, chosen, result)
    )


@claim("classes-go-before-limits", RULE, when=it_trades, bites=someone_waits, readings=READINGS[1:2], applies=by_class)
def classes_go_before_limits(book: list[Order], result: Cross) -> bool:
    """Of the non-contingent interest that accepts the price of a cross, public customers are filled before market
    makers trade, and they before the rest, whatever their limits."""
    price = result.price
    return price is not None and not any(
        class_of(waiting) < class_of(trading) and accepts(waiting, price) and not trading.aon
        for waiting, trading in passed_over(book, result.fills)
    )


def pool_of(order: Order, book: list[Order], fills: list[int]) -> tuple[int, int]:
    """The size of all that shares pro rata with an order, itself included, and how many contracts it got."""
    members = [(other, got) for other, got in zip(book, fills, strict=True) if share_pro_rata(other, order)]
    return sum(other.size for other, _ in members), sum(got for _, got in members)


def two_share(book: list[Order], result: list[int]) -> bool:
    return any(share_pro_rata(a, b) and a.size != b.size for a, b in passed_over(book, result))


@shares_claim("shares-stay-on-their-side", RULE, bites=two_share)
def shares_stay_on_their_side(book: list[Order], side: Side, price: int, result: list[int]) -> bool:
    """What one side of a cross trades goes only to orders on that side that accept the price."""
    return all(got == 0 or (o.side is side and accepts(o, price)) for o, got in zip(book, result, strict=True))


@shares_claim("pro-rata-within-one-contract", RULE, bites=two_share, readings=("complex-tiers", "rounding"))
def pro_rata_within_one_contract(book: list[Order], side: Side, price: int, result: list[int]) -> bool:
    """In a cross, a pro rata share is the exact share rounded down, or one contract more."""
    return all(
        0 <= got - pool_got * order.size // pool_size <= 1
        for order, got in zip(book, result, strict=True)
        if order.side is side and accepts(order, price) and class_of(order) in (2, 3)
        for pool_size, pool_got in [pool_of(order, book, result)]
    )


@shares_claim("leftovers-follow-the-policy", RULE, bites=two_share, readings=("rounding",))
def leftovers_follow_the_policy(rules: Rules, book: list[Order], side: Side, price: int, result: list[int]) -> bool:
    """In a cross, the contracts that rounding leaves go in the order that `leftovers` names, ties by time."""
    return all(
        leftovers_in_order(rules.leftovers, early, late, pool_of(early[0], book, result))
        for early, late in combinations(zip(book, result, strict=True), 2)
        if early[0].side is side and accepts(early[0], price) and share_pro_rata(early[0], late[0])
    )
