"""How much trades when a strategy opens, or what a COLA leaves is crossed, and at what price."""

from ruleproof.invariants.claims import Claims, Expected
from ruleproof.invariants.complex_orders.decisions import OPENING
from ruleproof.invariants.options import accepts, betters
from ruleproof.invariants.strategies.market import owed
from ruleproof.model.book import reaches
from ruleproof.model.complex_orders.crossing import Cross, limits_meet
from ruleproof.model.complex_orders.rules import Rules, Weighing
from ruleproof.model.orders import Order, Side
from ruleproof.model.strategies.market import Cpbbo

claim = Claims(OPENING)
RULE = "1080.07(d)(ii)(C)"
PRICE_RULE = "1080.07(d)(ii)(C)(2)"


def floor_of(cpbbo: Cpbbo) -> int:
    return cpbbo.bid.price + owed(cpbbo.bid)


def ceiling_of(cpbbo: Cpbbo) -> int:
    return cpbbo.ask.price - owed(cpbbo.ask)


def is_allowed(cpbbo: Cpbbo, price: int) -> bool:
    """Within the cPBBO, and not at a side of it that holds a public customer."""
    return floor_of(cpbbo) <= price <= ceiling_of(cpbbo)


def nearest_allowed(cpbbo: Cpbbo, price: int) -> int:
    return max(floor_of(cpbbo), min(price, ceiling_of(cpbbo)))


def signed(order: Order, price: int) -> int:
    """Higher is better for the order."""
    return price if order.side is Side.SELL else -price


def accepting(book: list[Order], sizes: list[int], side: Side, price: int) -> int:
    return sum(
        size
        for order, size in zip(book, sizes, strict=True)
        if order.side is side and signed(order, order.price) <= signed(order, price)
    )


def shares(book: list[Order], result: Cross) -> list[tuple[Order, int]]:
    return list(zip(book, result.fills, strict=True))


def total(book: list[Order], result: Cross, side: Side) -> int:
    return sum(got for order, got in shares(book, result) if order.side is side)


def it_trades(result: Cross) -> bool:
    return result.price is not None


def trades_in_part(book: list[Order], result: Cross) -> bool:
    return any(0 < got < order.size for order, got in shares(book, result))


def all_or_none_trades(book: list[Order], result: Cross) -> bool:
    return any(order.aon and got > 0 for order, got in shares(book, result))


def searches(rules: Rules) -> bool:
    return rules.opening_all_or_none is Weighing.MOST


def by_class(rules: Rules) -> bool:
    return rules.opening_class_before_limit


def by_limit(rules: Rules) -> bool:
    return not rules.opening_class_before_limit


def is_one_pass(rules: Rules, chosen: list[str]) -> bool:
    """No choice of all-or-none orders has been put forward as trading more than strict priority does."""
    return len(chosen) == 0 or not searches(rules)


def one_pass_trades(rules: Rules, chosen: list[str], result: Cross) -> bool:
    return is_one_pass(rules, chosen) and it_trades(result)


def takes_all_or_none(rules: Rules) -> bool:
    return rules.accepts_all_or_none


@claim("no-allocation-above-size", RULE, bites=trades_in_part)
def no_allocation_above_size(book: list[Order], result: Cross) -> bool:
    """In a cross, no order, sweep or response gets more than its size."""
    return all(0 <= got <= order.size for order, got in shares(book, result))


@claim("all-or-none-honoured", "1080.07(b)(v)", bites=all_or_none_trades, applies=takes_all_or_none)
def all_or_none_honoured(book: list[Order], result: Cross) -> bool:
    """In a cross, an all-or-none order trades whole or not at all."""
    return all(got in (0, order.size) for order, got in shares(book, result) if order.aon)


@claim("bought-equals-sold", RULE, bites=it_trades)
def bought_equals_sold(book: list[Order], result: Cross) -> bool:
    """A cross buys as many contracts as it sells, and has a price just when it trades."""
    trades = any(got > 0 for got in result.fills)
    return total(book, result, Side.BUY) == total(book, result, Side.SELL) and it_trades(result) == trades


@claim("no-limit-price-broken", "1080.07(b)(v)", when=it_trades, readings=("market-orders",))
def no_limit_price_broken(book: list[Order], result: Cross) -> bool:
    """The price of a cross is within the limit of all who trade in it."""
    price = result.price
    return price is not None and all(accepts(order, price) for order, got in shares(book, result) if got > 0)


@claim("cross-needs-limits-that-meet", RULE, when=it_trades)
def cross_needs_limits_that_meet(book: list[Order]) -> bool:
    """Nothing is crossed unless some bid's limit reaches some offer's."""
    return limits_meet(book)


def a_leg_holds_a_customer(cpbbo: Cpbbo) -> bool:
    return cpbbo.bid.customer or cpbbo.ask.customer


@claim("opening-keeps-spread-priority", "1080.07(c)(iii), (d)(ii)(C)(2)", when=it_trades, bites=a_leg_holds_a_customer)
def opening_keeps_spread_priority(cpbbo: Cpbbo, result: Cross) -> bool:
    """A cross is never outside the cPBBO, nor at a side of it where a leg holds a public customer's order."""
    return result.price is not None and is_allowed(cpbbo, result.price)


def willing(book: list[Order], result: Cross, side: Side, price: int) -> int:
    """The size on a side that accepts a price. An all-or-none order counts if it traded."""
    return sum(
        order.size if got > 0 or not order.aon else 0
        for order, got in shares(book, result)
        if order.side is side and reaches(order, price)
    )


@claim(
    "no-other-price-trades-more",
    RULE,
    bites=trades_in_part,
    readings=("opening-all-or-none",),
)
def no_other_price_trades_more(cpbbo: Cpbbo, book: list[Order], result: Cross) -> bool:
    """At no price that spread priority allows could more trade, among the non-contingent interest and the
    all-or-none orders that were filled."""
    # Raising any allowed price to the next bid's limit, or to the highest allowed, loses no bid and no offer.
    return all(
        min(willing(book, result, Side.BUY, price), willing(book, result, Side.SELL, price))
        <= total(book, result, Side.BUY)
        for order in book
        for price in [nearest_allowed(cpbbo, order.price)]
        if is_allowed(cpbbo, price)
    )


def left(book: list[Order], result: Cross, side: Side) -> list[Order]:
    return [order for order, got in shares(book, result) if order.side is side and got < order.size and not order.aon]


def both_sides_are_left(book: list[Order], result: Cross) -> bool:
    return it_trades(result) and len(left(book, result, Side.BUY)) > 0 and len(left(book, result, Side.SELL)) > 0


@claim(
    "no-crossing-interest-left",
    PRICE_RULE,
    when=is_one_pass,
    bites=both_sides_are_left,
    readings=("opening-all-or-none", "opening-priority"),
    fails_if=by_class,
    title="A bid and an offer that could trade are left after the cross",
)
def no_crossing_interest_left(cpbbo: Cpbbo, book: list[Order], result: Cross) -> bool:
    """After a cross, no non-contingent bid and offer are left that could trade at a price that spread priority
    allows, unless a choice of all-or-none orders trades more than strict priority."""
    return all(
        max(offer.price, floor_of(cpbbo)) > min(bid.price, ceiling_of(cpbbo))
        for bid in left(book, result, Side.BUY)
        for offer in left(book, result, Side.SELL)
    )


@claim(
    "opening-price-passes-no-interest",
    PRICE_RULE,
    when=one_pass_trades,
    bites=both_sides_are_left,
    readings=("opening-all-or-none", "opening-priority"),
    fails_if=by_class,
    title="The cross leaves interest unfilled at a better price than its own",
)
def opening_price_passes_no_interest(cpbbo: Cpbbo, book: list[Order], result: Cross) -> bool:
    """No non-contingent interest is left at a better price than that of the cross, unless spread priority
    allows no better one, or a choice of all-or-none orders trades more than strict priority."""
    price = result.price
    return price is not None and not any(
        betters(order.side, nearest_allowed(cpbbo, order.price), price)
        for order, got in shares(book, result)
        if got < order.size and not order.aon
    )


@claim(
    "opening-price-passes-no-order-at-all",
    PRICE_RULE,
    when=it_trades,
    expected=Expected.FAILS,
    applies=takes_all_or_none,
    title="The opening passes over an order at a better price",
)
def opening_price_passes_no_order_at_all(cpbbo: Cpbbo, book: list[Order], result: Cross) -> bool:
    """As Release 34-76742 has it, nothing inside the cPBBO is left at a better price than that of the cross,
    all-or-none orders included."""
    price = result.price
    return price is not None and not any(
        betters(order.side, order.price, price) and is_allowed(cpbbo, order.price)
        for order, got in shares(book, result)
        if got < order.size
    )


@claim(
    "opening-price-is-the-midpoint",
    PRICE_RULE,
    when=it_trades,
    bites=both_sides_are_left,
    readings=("midpoint",),
    applies=by_limit,
)
def opening_price_is_the_midpoint(cpbbo: Cpbbo, book: list[Order], result: Cross) -> bool:
    """A cross is at the middle of the allowed prices that suit all who trade and pass no non-contingent interest.
    A half cent rounds down if more is offered than bid among the interest that crosses, and otherwise up."""
    floor, ceiling = floor_of(cpbbo), ceiling_of(cpbbo)
    done = [order for order, got in shares(book, result) if got > 0]
    offered_at = max(floor, max((order.price for order in done if order.side is Side.SELL), default=floor))
    bid_at = min(ceiling, min((order.price for order in done if order.side is Side.BUY), default=ceiling))
    best_bid = max((order.price for order in left(book, result, Side.BUY)), default=floor)
    best_offer = min((order.price for order in left(book, result, Side.SELL)), default=ceiling)
    low, high = min(bid_at, max(offered_at, best_bid)), max(offered_at, min(bid_at, best_offer))
    rest = [(order, 0 if order.aon else order.size - got) for order, got in shares(book, result)]
    offered = sum(size for order, size in rest if order.side is Side.SELL and reaches(order, bid_at))
    bid = sum(size for order, size in rest if order.side is Side.BUY and reaches(order, offered_at))
    return result.price is not None and 2 * result.price - low - high in ((0, -1) if offered > bid else (0, 1))
