"""Stepping stones to the contracts that turn fills into trades."""

from ruleproof.model.book import trade
from ruleproof.model.complex_orders.live_prices import Fill
from ruleproof.model.complex_orders.pairing import meetings, paired, spans, starts, trades_with
from ruleproof.model.complex_orders.pairing_promises import size_for
from ruleproof.model.complex_orders.volume import side_total
from ruleproof.model.hints import attach, loop_invariant
from ruleproof.model.orders import Order, Side
from ruleproof.model.reports import Trade


def total_before(k: int, book: list[Order], fills: list[int], side: Side) -> int:
    return side_total(book[:k], fills[:k], side)


def shared(start: int, size: int, other_start: int, other_size: int) -> int:
    """The length that two stretches have in common."""
    return max(0, min(start + size, other_start + other_size) - max(start, other_start))


def fills_lie_within(k: int, book: list[Order], fills: list[int], begins: list[int]) -> bool:
    bought, sold = total_before(k, book, fills, Side.BUY), total_before(k, book, fills, Side.SELL)
    return (
        bought >= 0
        and sold >= 0
        and all(
            begins[i] >= 0 and begins[i] + fills[i] <= (bought if order.side is Side.BUY else sold)
            for i, order in enumerate(book)
            if i < k
        )
    )


def one_bid_meets(k: int, book: list[Order], fills: list[int], begins: list[int]) -> bool:
    """What each order has of the trades between one bid and the offers before `k`."""
    offers, sold = spans(book[:k], fills[:k], begins[:k], Side.SELL), total_before(k, book, fills, Side.SELL)
    return all(
        size_for(order.id, meetings(spans([bid], [fills[i]], [begins[i]], Side.BUY), offers, 0, ""))
        == (
            0
            if bid.side is Side.SELL
            else shared(begins[i], fills[i], 0, sold)
            if i == j
            else shared(begins[i], fills[i], begins[j], fills[j])
            if order.side is Side.SELL and j < k
            else 0
        )
        for j, order in enumerate(book)
        for i, bid in enumerate(book)
    )


def the_bids_meet(k: int, book: list[Order], fills: list[int], begins: list[int]) -> bool:
    """What each order has of the trades of the bids before `k`."""
    trades = meetings(spans(book[:k], fills[:k], begins[:k], Side.BUY), spans(book, fills, begins, Side.SELL), 0, "")
    return all(
        size_for(order.id, trades)
        == (
            shared(begins[j], fills[j], 0, total_before(k, book, fills, Side.BUY))
            if order.side is Side.SELL
            else fills[j]
            if j < k
            else 0
        )
        for j, order in enumerate(book)
    )


def size_needs_a_trade(book: list[Order], trades: list[Trade]) -> bool:
    return next((True for _ in trades), False) or all(size_for(order.id, trades) == 0 for order in book)


def so_for_one_bid(k: int, book: list[Order], fills: list[int], begins: list[int]) -> bool:
    offers = spans(book[:k], fills[:k], begins[:k], Side.SELL)
    return all(
        size_needs_a_trade(book, meetings(spans([bid], [fills[i]], [begins[i]], Side.BUY), offers, 0, ""))
        for i, bid in enumerate(book)
    )


def so_for_the_bids(k: int, book: list[Order], fills: list[int], begins: list[int]) -> bool:
    bids = spans(book[:k], fills[:k], begins[:k], Side.BUY)
    return size_needs_a_trade(book, meetings(bids, spans(book, fills, begins, Side.SELL), 0, ""))


def trades_before(k: int, taker: str, side: Side, book: list[Order], fills: list[Fill]) -> list[Trade]:
    return [
        trade(taker, side, order.id, fill.size, 0, "")
        for order, fill in zip(book[:k], fills[:k], strict=True)
        if fill.size > 0
    ]


attach(
    starts,
    loop_invariant(
        "so far",
        "book",
        lambda k, book, fills, bought, sold: (
            bought == total_before(k, book, fills, Side.BUY) and sold == total_before(k, book, fills, Side.SELL)
        ),
    ),
)

attach(
    paired,
    loop_invariant("each fill lies within its side's total", "book", fills_lie_within),
    loop_invariant("a bid's span is covered by the offers'", "book", one_bid_meets),
    loop_invariant("and an offer's by the bids'", "book", the_bids_meet),
    loop_invariant("a bid with no trade gives nobody anything", "book", so_for_one_bid),
    loop_invariant("and nor do all of them", "book", so_for_the_bids),
)

attach(
    trades_with,
    loop_invariant(
        "the taker has every fill so far",
        "book",
        lambda k, taker, side, book, fills: (
            size_for(taker, trades_before(k, taker, side, book, fills)) == sum(fill.size for fill in fills[:k])
        ),
    ),
    loop_invariant(
        "and each other order its own",
        "book",
        lambda k, taker, side, book, fills: all(
            size_for(order.id, trades_before(k, taker, side, book, fills)) == (fills[i].size if i < k else 0)
            for i, order in enumerate(book)
            if order.id != taker
        ),
    ),
)
