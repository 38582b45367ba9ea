"""The price of each leg when two Complex Orders trade: Rule 1080.07(c)(iii).

The work is done in amounts. A leg's amount is what it adds to the net price of one unit of the strategy.
"""

from dataclasses import dataclass

from ruleproof.model.allocation import Interest, in_turn
from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Side
from ruleproof.model.strategies.derivation import net_price, option_room, owed_to_customers
from ruleproof.model.strategies.legs import LegMarket, amount, behind, room


@dataclass(frozen=True, slots=True)
class LegPrice:
    """Of the leg's contracts in one unit of the strategy, `dearer` trade a cent above `price`."""

    price: int
    dearer: int


@require(lambda cents, rooms: all(each >= 0 for each in rooms) and 0 <= cents <= sum(rooms), "the cents fit")
@ensure(lambda rooms, result: len(result) == len(rooms), "one share for each leg")
@ensure(lambda cents, result: sum(result) == cents, "every cent is placed")
@ensure(
    lambda rooms, result: all(0 <= share <= each for each, share in zip(rooms, result, strict=True)),
    "no leg takes more than it has room for",
)
def spread(cents: int, rooms: list[int]) -> list[int]:
    return in_turn(cents, [Interest(0, 0, each, False, False) for each in rooms])


def edge(leg: LegMarket, side: Side) -> int:
    """The leg's amount in `side` of the cPBBO."""
    return amount(leg, behind(leg, side).price)


def stock_share(legs: list[LegMarket], above_bid: int) -> int:
    """The stock's part of the way up from the cPBBO bid: as dear as it can be, once customers are bettered."""
    bought = any(leg.stock and leg.side is Side.BUY for leg in legs)
    for_options = owed_to_customers(legs, Side.BUY)
    if not bought:
        for_options = option_room(legs) - owed_to_customers(legs, Side.SELL)
    return max(0, min(above_bid - for_options, sum(room(leg) if leg.stock else 0 for leg in legs)))


def amounts_inside(legs: list[LegMarket], net: int) -> list[int]:
    """Start from the cPBBO bid. The stock takes its share of the way to the net price, and the options the rest."""
    above_bid = net - net_price(legs, Side.BUY)
    for_stock = stock_share(legs, above_bid)
    stock = spread(for_stock, [room(leg) if leg.stock else 0 for leg in legs])
    options = spread(above_bid - for_stock, [0 if leg.stock else room(leg) for leg in legs])
    return [edge(leg, Side.BUY) + one + other for leg, one, other in zip(legs, stock, options, strict=True)]


def amounts_outside(legs: list[LegMarket], side: Side, gap: int) -> list[int]:
    """Start from `side` of the cPBBO and go `gap` beyond it. No price falls below a cent if that can be helped."""
    rooms = [gap if leg.side is not side else leg.ratio * leg.bid.price - leg.ratio for leg in legs]
    moves = spread(gap, rooms if sum(rooms) >= gap else [gap for _ in legs])
    return [edge(leg, side) + (-move if side is Side.BUY else move) for leg, move in zip(legs, moves, strict=True)]


def amounts(legs: list[LegMarket], net: int) -> list[int]:
    bid, ask = net_price(legs, Side.BUY), net_price(legs, Side.SELL)
    if net < bid:
        return amounts_outside(legs, Side.BUY, bid - net)
    if net > ask:
        return amounts_outside(legs, Side.SELL, net - ask)
    return amounts_inside(legs, net)


def priced(leg: LegMarket, cents: int) -> LegPrice:
    """An amount that the ratio does not divide splits the leg over two prices, a cent apart."""
    paid = cents if leg.side is Side.BUY else -cents
    return LegPrice(paid // leg.ratio, paid % leg.ratio)


def price_legs(rules: object, legs: list[LegMarket], net: int) -> list[LegPrice]:
    """Leg prices that add up to the net price. Only a halt can force a net price outside the cPBBO."""
    return [priced(leg, cents) for leg, cents in zip(legs, amounts(legs, net), strict=True)]
