"""What becomes of an order that arrives, in continuous trading and in a halt."""

from dataclasses import dataclass, replace

from ruleproof.model.allocation import in_turn
from ruleproof.model.orders import Side
from ruleproof.model.plain_book.orders import (
    Open,
    Slice,
    Tif,
    accepts,
    cancels_incoming,
    cancels_resting,
    display,
    is_barred,
    is_immediate,
)
from ruleproof.model.plain_book.rules import MATCHING, ORDER_TYPES, SELF_TRADE, MarketRemainder, Rules, SelfTrade
from ruleproof.model.queues import Interest
from ruleproof.model.reports import Cancelled, Trade


@dataclass(frozen=True, slots=True)
class Arrival:
    """`fills` and `ousted` have an entry for each place in the queue. An order that is ousted is cancelled whole."""

    fills: list[int]
    ousted: list[bool]
    trades: list[Trade]
    rests: Open | None
    cancelled: Cancelled | None  # what is left of the arriving order, if it does not rest


def by_time(size: int, aon: bool) -> Interest:
    return Interest(0, 0, size, aon, False)


def offered(rules: Rules, order: Open, part: Slice) -> int:
    steps_aside = rules.self_trade is SelfTrade.CANCEL_RESTING and is_barred(rules, order, part.member)
    return part.size if accepts(order, part.price) and not steps_aside else 0


def down_the_queue(rules: Rules, order: Open, queue: list[Slice]) -> list[int]:
    return in_turn(order.size, [by_time(offered(rules, order, part), part.aon) for part in queue])


def own_orders_met(rules: Rules, order: Open, queue: list[Slice], takes: list[int]) -> list[bool]:
    """Its member's orders with which it would trade, if it went on past each."""
    if rules.self_trade is not SelfTrade.CANCEL_RESTING:
        return [is_barred(rules, order, part.member) and takes[i] > 0 for i, part in enumerate(queue)]
    return [
        is_barred(rules, order, part.member)
        and accepts(order, part.price)
        and order.size - sum(takes[:i]) >= (part.size if part.aon else 1)
        for i, part in enumerate(queue)
    ]


def trade(order: Open, part: Slice, size: int) -> Trade:
    is_buying = order.side is Side.BUY
    return Trade(order.id if is_buying else part.id, part.id if is_buying else order.id, size, part.price, MATCHING)


def resting_price(rules: Rules, order: Open, queue: list[Slice], fills: list[int]) -> int | None:
    """None if what is left of the order cannot rest."""
    if is_immediate(order):
        return None
    if order.price is not None or rules.market_remainder is MarketRemainder.CANCEL:
        return order.price
    if order.side is Side.BUY:
        return max((part.price for i, part in enumerate(queue) if fills[i] > 0), default=None)
    return min((part.price for i, part in enumerate(queue) if fills[i] > 0), default=None)


def arrive(rules: Rules, order: Open, queue: list[Slice]) -> Arrival:
    """The queue is the other side, in priority order. An order that may not trade as it could touches nothing."""
    takes = down_the_queue(rules, order, queue)
    met = own_orders_met(rules, order, queue, takes)
    end = next((i for i, is_met in enumerate(met) if is_met), len(queue)) if cancels_incoming(rules) else len(queue)
    possible = [take if i < end else 0 for i, take in enumerate(takes)]
    would_take = order.post_only and (any(take > 0 for take in takes) or any(met))
    falls_short = (order.aon or order.tif is Tif.FOK) and sum(possible) < order.size
    goes_ahead = not (would_take or falls_short)

    fills = [fill if goes_ahead else 0 for fill in possible]
    ousted = [goes_ahead and cancels_resting(rules) and is_met and i <= end for i, is_met in enumerate(met)]
    trades = [trade(order, part, fills[i]) for i, part in enumerate(queue) if fills[i] > 0]
    left, price = order.size - sum(fills), resting_price(rules, order, queue, fills)
    if left == 0:
        return Arrival(fills, ousted, trades, None, None)
    if goes_ahead and end < len(queue):
        return Arrival(fills, ousted, trades, None, Cancelled(order.id, left, SELF_TRADE))
    if would_take or price is None:
        return Arrival(fills, ousted, trades, None, Cancelled(order.id, left, ORDER_TYPES))
    filled, shown = order.filled + sum(fills), display(order.display_size, left)
    rests = replace(order, size=left, price=price, filled=filled, displayed_size=shown)
    return Arrival(fills, ousted, trades, rests, None)


@dataclass(frozen=True, slots=True)
class Gathering:
    """`ousted` has an entry for each order on the other side."""

    ousted: list[bool]
    cancelled: Cancelled | None  # the arriving order, if it does not wait for the call


def could_meet_in_a_call(order: Open, other: Open) -> bool:
    return not (order.aon or other.aon) and (other.price is None or accepts(order, other.price))


def gather(rules: Rules, order: Open, others: list[Open]) -> Gathering:
    """Nothing trades in a halt. Self-trades are prevented here, so that the call need leave nobody out."""
    if is_immediate(order) or (order.aon and order.price is None):
        return Gathering([False for _ in others], Cancelled(order.id, order.size, ORDER_TYPES))
    met = [is_barred(rules, order, other.member) and could_meet_in_a_call(order, other) for other in others]
    cancelled = Cancelled(order.id, order.size, SELF_TRADE) if cancels_incoming(rules) and any(met) else None
    return Gathering([cancels_resting(rules) and is_met for is_met in met], cancelled)
