"""Rule 1080.07(f), the CBOOK: what an arriving order takes from it, and when orders trade with the legs."""

from ruleproof.model.allocation import allocate
from ruleproof.model.book import interest, reaches
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import State, in_final_seconds
from ruleproof.model.complex_orders.volume import executable_price, is_executable, is_ranked
from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Order, Side, opposite
from ruleproof.model.strategies.market import Cpbbo, StrategyMarket, implied


def cbook_trades(rules: Rules, state: State) -> bool:
    """(i)(F): until 2015 the text had the final seconds' orders rest without trading."""
    return rules.trades_in_final_seconds or not in_final_seconds(rules, state)


def can_meet(cpbbo: Cpbbo, resting: Order, incoming: Order) -> bool:
    """(iii): at the resting order's limit, or the nearest price that spread priority allows."""
    price = executable_price(cpbbo, resting.price)
    return resting.side is not incoming.side and is_executable(cpbbo, resting) and reaches(incoming, price)


def meets_within_size(cpbbo: Cpbbo, book: list[Order], incoming: Order, result: list[int]) -> bool:
    return all(
        fill == 0 or (0 < fill <= order.size and can_meet(cpbbo, order, incoming))
        for order, fill in zip(book, result, strict=True)
    )


@require(is_ranked, "the book is in order")
@require(lambda incoming: incoming.size > 0, "there is an order")
@ensure(lambda book, result: len(result) == len(book), "one fill for each resting order")
@ensure(lambda incoming, result: 0 <= sum(result) <= incoming.size, "no more than the arriving order")
@ensure(meets_within_size, "a fill is within its size, with an order that can be met")
def match(rules: Rules, cpbbo: Cpbbo, book: list[Order], incoming: Order) -> list[int]:
    """(iii): what each resting order trades with an arriving one."""
    queue = [interest(order, can_meet(cpbbo, order, incoming)) for order in book]
    fills = allocate(incoming.size, queue, rules.leftovers)
    if incoming.aon and sum(fills) < incoming.size:
        return [0 for _ in book]
    return fills


def can_leg(market: StrategyMarket, order: Order) -> bool:
    """(iii)(A), (d)(ii)(C)(2): an order that reaches the cPBBO, unless it is all-or-none or has a stock leg."""
    if market.cpbbo is None or market.stock_seller is not None or order.aon:
        return False
    legs = implied(market.cpbbo, opposite(order.side))
    return legs.size > 0 and reaches(order, legs.price)


def legs_within_size(market: StrategyMarket, book: list[Order], side: Side, result: list[int]) -> bool:
    return all(
        fill == 0 or (0 < fill <= order.size and order.side is side and can_leg(market, order))
        for order, fill in zip(book, result, strict=True)
    )


def one_legs_if_any_can(cpbbo: Cpbbo, market: StrategyMarket, book: list[Order], side: Side, result: list[int]) -> bool:
    return (
        any(fill > 0 for fill in result)
        or implied(cpbbo, opposite(side)).size == 0
        or not any(order.side is side and can_leg(market, order) for order in book)
    )


@require(is_ranked, "the book is in order")
@require(lambda cpbbo: cpbbo.bid.size >= 0 and cpbbo.ask.size >= 0, "the cPBBO's sizes are not negative")
@ensure(lambda book, result: len(result) == len(book), "one fill for each order")
@ensure(legs_within_size, "a fill is within its size, and for an order that can leg")
@ensure(one_legs_if_any_can, "if an order can leg, one does")
def legging(rules: Rules, cpbbo: Cpbbo, market: StrategyMarket, book: list[Order], side: Side) -> list[int]:
    """(iii)(A): the orders on `side` share what the legs' best prices can fill."""
    queue = [interest(order, order.side is side and can_leg(market, order)) for order in book]
    return allocate(implied(cpbbo, opposite(side)).size, queue, rules.leftovers)
