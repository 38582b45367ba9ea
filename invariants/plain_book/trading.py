"""What holds whenever an order arrives in continuous trading: new, replaced, or triggered."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.plain_book.decisions import ARRIVAL
from ruleproof.invariants.plain_book.words import (
    forbids_self_trades,
    is_better_for,
    is_earlier,
    is_own,
    is_sound,
    is_within_limit,
    may_rest,
)
from ruleproof.model.orders import Side
from ruleproof.model.plain_book.matching import Arrival
from ruleproof.model.plain_book.orders import Open, Slice, Tif
from ruleproof.model.plain_book.rules import MATCHING, ORDER_TYPES, MarketRemainder, Rules

claim = Claims(ARRIVAL)


def it_trades(result: Arrival) -> bool:
    return any(fill > 0 for fill in result.fills)


def one_trades_and_one_waits(result: Arrival) -> bool:
    return it_trades(result) and any(fill == 0 for fill in result.fills)


def is_gone(queue: list[Slice], result: Arrival, place: int) -> bool:
    return result.fills[place] == queue[place].size or result.ousted[place]


@claim("no-allocation-above-size", MATCHING, bites=it_trades)
def no_allocation_above_size(order: Open, queue: list[Slice], result: Arrival) -> bool:
    """No order, arriving or resting, trades more than its size."""
    return sum(result.fills) <= order.size and all(0 <= result.fills[i] <= part.size for i, part in enumerate(queue))


@claim("no-limit-price-broken", MATCHING, bites=one_trades_and_one_waits)
def no_limit_price_broken(order: Open, queue: list[Slice], result: Arrival) -> bool:
    """Only orders whose price is within the arriving order's limit trade."""
    return all(is_within_limit(order, part.price) for i, part in enumerate(queue) if result.fills[i] > 0)


@claim("trades-at-the-resting-price", MATCHING, bites=it_trades)
def trades_at_the_resting_price(order: Open, queue: list[Slice], result: Arrival) -> bool:
    """Each fill is reported once, as a trade between the arriving order and the resting one, at the resting price."""
    return [(trade.buy, trade.sell, trade.size, trade.price) for trade in result.trades] == [
        (order.id, part.id, fill, part.price) if order.side is Side.BUY else (part.id, order.id, fill, part.price)
        for part, fill in zip(queue, result.fills, strict=True)
        if fill > 0
    ]


@claim("price-priority", MATCHING, bites=one_trades_and_one_waits, readings=("all-or-none", "self-trade"))
def price_priority(order: Open, queue: list[Slice], result: Arrival) -> bool:
    """Nobody trades until every better-priced order is filled, is cancelled to prevent a self-trade, or is
    all-or-none."""
    return all(
        better.aon or is_gone(queue, result, j)
        for i, part in enumerate(queue)
        if result.fills[i] > 0
        for j, better in enumerate(queue)
        if is_better_for(order, better.price, part.price)
    )


@claim("time-priority", MATCHING, bites=one_trades_and_one_waits, readings=("all-or-none", "self-trade", "iceberg"))
def time_priority(queue: list[Slice], result: Arrival) -> bool:
    """At one price, nobody trades until every earlier order is filled, is cancelled to prevent a self-trade, or is
    all-or-none. An iceberg's next slice is later than all that was displayed."""
    return all(
        earlier.aon or is_gone(queue, result, j)
        for i, part in enumerate(queue)
        if result.fills[i] > 0
        for j, earlier in enumerate(queue)
        if earlier.price == part.price and is_earlier(earlier, part)
    )


def trades_and_rests(result: Arrival) -> bool:
    return it_trades(result) and result.rests is not None


@claim("book-never-left-crossed", MATCHING, bites=trades_and_rests, readings=("all-or-none",))
def book_never_left_crossed(queue: list[Slice], result: Arrival) -> bool:
    """All-or-none orders aside, an order comes to rest only if nothing is left on the other side at its price or
    better."""
    rests = result.rests
    return (
        rests is None
        or rests.aon
        or all(p.aon or is_gone(queue, result, i) for i, p in enumerate(queue) if is_within_limit(rests, p.price))
    )


def nobody_is_special(rules: Rules, order: Open, queue: list[Slice]) -> bool:
    return not order.post_only and not any(
        part.aon or (forbids_self_trades(rules) and is_own(order, part.member)) for part in queue
    )


@claim("as-much-trades-as-can", MATCHING, when=nobody_is_special, bites=it_trades)
def as_much_trades_as_can(order: Open, queue: list[Slice], result: Arrival) -> bool:
    """Where no resting order is all-or-none or barred as a self-trade, an order that may take trades the lesser of its
    size and the size within its limit, unless it must fill whole and that is too little."""
    depth = sum(part.size if is_within_limit(order, part.price) else 0 for part in queue)
    if depth >= order.size:
        return sum(result.fills) == order.size
    return sum(result.fills) == (0 if order.aon or order.tif is Tif.FOK else depth)


def is_fill_or_kill(order: Open) -> bool:
    return order.tif is Tif.FOK


def leaves_the_book_alone(result: Arrival) -> bool:
    return all(fill == 0 for fill in result.fills) and not any(result.ousted)


@claim("fill-or-kill-is-all-or-nothing", ORDER_TYPES, when=is_fill_or_kill, bites=it_trades, readings=("self-trade",))
def fill_or_kill_is_all_or_nothing(order: Open, result: Arrival) -> bool:
    """A fill-or-kill order trades its whole size, or leaves the book as it was. It never rests."""
    return result.rests is None and (sum(result.fills) == order.size or leaves_the_book_alone(result))


def an_all_or_none_trades(queue: list[Slice], result: Arrival) -> bool:
    return any(part.aon and result.fills[i] > 0 for i, part in enumerate(queue))


@claim("all-or-none-honoured", ORDER_TYPES, bites=an_all_or_none_trades, readings=("all-or-none",))
def all_or_none_honoured(order: Open, queue: list[Slice], result: Arrival) -> bool:
    """An all-or-none order, arriving or resting, trades whole or not at all."""
    return (not order.aon or sum(result.fills) == order.size or leaves_the_book_alone(result)) and all(
        result.fills[i] in (0, part.size) for i, part in enumerate(queue) if part.aon
    )


@claim(
    "all-or-none-trades-if-it-fits", ORDER_TYPES, when=it_trades, bites=an_all_or_none_trades, readings=("all-or-none",)
)
def all_or_none_trades_if_it_fits(order: Open, queue: list[Slice], result: Arrival) -> bool:
    """No order trades past a resting all-or-none order that fits what the orders ahead of it leave."""
    return all(
        is_gone(queue, result, j) or order.size - sum(result.fills[:j]) < earlier.size
        for i, fill in enumerate(result.fills)
        if fill > 0
        for j, earlier in enumerate(queue)
        if j < i and earlier.aon
    )


def is_post_only(order: Open) -> bool:
    return order.post_only


def reaches_an_order(order: Open, queue: list[Slice]) -> bool:
    return any(is_within_limit(order, part.price) for part in queue)


@claim("post-only-never-takes", ORDER_TYPES, when=is_post_only, bites=reaches_an_order, readings=("post-only",))
def post_only_never_takes(result: Arrival) -> bool:
    """A post-only order that arrives, or is replaced or triggered, trades with nobody and has nobody cancelled."""
    return leaves_the_book_alone(result)


@claim("remainder-is-accounted-for", ORDER_TYPES, bites=trades_and_rests, readings=("market",))
def remainder_is_accounted_for(order: Open, result: Arrival) -> bool:
    """All that an order does not trade is reported as cancelled, or else rests with the order's terms and time."""
    traded, rests, cancelled = sum(result.fills), result.rests, result.cancelled
    left = order.size - traded
    if rests is None:
        return left == 0 if cancelled is None else cancelled.id == order.id and cancelled.size == left > 0
    shown = left if order.display_size is None else min(left, order.display_size)
    kept = replace(order, size=left, filled=order.filled + traded, displayed_size=shown, price=rests.price)
    return cancelled is None and rests == kept and is_sound(rests)


@claim("only-lasting-orders-rest", ORDER_TYPES, bites=trades_and_rests, readings=("market", "post-only"))
def only_lasting_orders_rest(rules: Rules, order: Open, queue: list[Slice], result: Arrival) -> bool:
    """IOC and fill-or-kill orders never rest. A limit order rests at its limit, and a market order only as
    `market_remainder` says, at the worst price that it traded at. Any other order with a price to rest at is cancelled
    only if it is post-only, or barred as a self-trade, and reaches an order."""
    rests, may_convert = result.rests, rules.market_remainder is MarketRemainder.REST
    if rests is None:
        has_price = order.price is not None or (may_convert and it_trades(result))
        return (
            result.cancelled is None
            or not (may_rest(order) and has_price)
            or any(
                is_within_limit(order, part.price)
                and (order.post_only or (forbids_self_trades(rules) and is_own(order, part.member)))
                for part in queue
            )
        )
    if order.price is not None:
        return may_rest(order) and rests.price == order.price
    return (
        may_rest(order)
        and may_convert
        and any(part.price == rests.price and result.fills[i] > 0 for i, part in enumerate(queue))
        and all(is_within_limit(rests, part.price) for i, part in enumerate(queue) if result.fills[i] > 0)
    )
