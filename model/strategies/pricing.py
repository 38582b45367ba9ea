"""The price of each leg when two Complex Orders trade: Rule 1080.07(c)(iii).

The work is done in steps, as `steps.py` defines them.
"""

from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Side
from ruleproof.model.strategies.derivation import net_price, owed_to_customers, rooms, stock_ratio
from ruleproof.model.strategies.legs import LegMarket, has_market, in_options, in_stock
from ruleproof.model.strategies.pricing_promises import (
    follow_the_market,
    keep_whole_steps,
    keeps_a_sound_proposal,
    make_up_the_steps,
    move_toward_the_net,
    net_of,
    stay_positive_if_they_can,
    stock_stands_alone,
)
from ruleproof.model.strategies.spread_priority import past_customers
from ruleproof.model.strategies.steps import Bounds, LegPrice, buys_stock, fits, outlay, spread


def stock_bounds(legs: list[LegMarket], limits: list[int], above_bid: int) -> Bounds:
    """The stock's step must leave the options what they owe to customers. If it can, it clears the stock's bid."""
    options, stock = in_options(legs, limits), in_stock(legs, limits)
    floor, ceiling = max(0, above_bid - options), min(above_bid, stock)
    least = max(floor, min(above_bid - options + owed_to_customers(legs, Side.SELL), ceiling))
    most = max(floor, min(above_bid - owed_to_customers(legs, Side.BUY), ceiling))
    least, cent = min(least, most), stock_ratio(legs)
    if buys_stock(legs):
        return Bounds(max(least, min(cent, most)), most)
    return Bounds(least, min(most, max(stock - cent, least)))


@require(lambda legs, limits: len(limits) == len(legs) and all(limit >= 0 for limit in limits), "a limit for each")
@require(lambda legs, limits, for_stock: 0 <= for_stock <= in_stock(legs, limits), "the stock has room")
@require(lambda legs, limits, for_options: 0 <= for_options <= in_options(legs, limits), "the options have room")
@ensure(lambda legs, result: len(result) == len(legs), "one step for each leg")
@ensure(lambda limits, for_stock, for_options, result: fits(for_stock + for_options, limits, result), "they fit")
@ensure(lambda legs, for_stock, result: in_stock(legs, result) == for_stock, "the stock takes its part")
def steps_in_turn(legs: list[LegMarket], limits: list[int], for_stock: int, for_options: int) -> list[int]:
    stock = spread(for_stock, [limit if leg.stock else 0 for leg, limit in zip(legs, limits, strict=True)])
    options = spread(for_options, [0 if leg.stock else limit for leg, limit in zip(legs, limits, strict=True)])
    return [one + other for one, other in zip(stock, options, strict=True)]


@require(lambda legs, limits: len(limits) == len(legs) and all(limit >= 0 for limit in limits), "a limit for each")
@require(lambda legs, limits, bounds: 0 <= bounds.least <= min(bounds.most, in_stock(legs, limits)), "the stock fits")
@require(lambda legs, limits, cents, bounds: 0 <= cents - bounds.least <= in_options(legs, limits), "the rest fits")
@ensure(lambda legs, result: len(result) == len(legs), "one step for each leg")
@ensure(lambda cents, limits, result: fits(cents, limits, result), "every cent is placed, and no limit passed")
@ensure(lambda legs, bounds, result: bounds.least <= in_stock(legs, result) <= bounds.most, "the stock is in bounds")
@ensure(lambda legs, result: sum(result) == in_options(legs, result) + in_stock(legs, result), "the parts add up")
@ensure(lambda legs, limits, result: stock_stands_alone(legs, limits, result), "the stock stands alone")
@ensure(keeps_a_sound_proposal, "a sound proposal is kept, so that no leg is split for nothing")
def steps_within(
    legs: list[LegMarket], limits: list[int], cents: int, bounds: Bounds, proposal: list[int]
) -> list[int]:
    """The proposal, if it meets every condition. Otherwise steps that always do, but may split a leg."""
    sure = steps_in_turn(legs, limits, bounds.least, cents - bounds.least)
    will_do = fits(cents, limits, proposal) and bounds.least <= in_stock(legs, proposal) <= bounds.most
    return [proposal[n] if will_do else step for n, step in enumerate(sure)]


@require(lambda legs, steps: len(steps) == len(legs) > 0, "a step for each leg")
@ensure(lambda legs, result: len(result) == len(legs), "one step for each leg")
@ensure(lambda steps, gap, result: sum(result) == sum(steps) + gap, "the gap is closed")
@ensure(move_toward_the_net, "legs move only toward the net price")
@ensure(stay_positive_if_they_can, "no price falls below a cent if that can be helped")
def stretched(legs: list[LegMarket], steps: list[int], gap: int) -> list[int]:
    """Steps that go `gap` cents beyond a side of the cPBBO."""
    cents = abs(gap)
    limits = [
        max(0, outlay(leg, step) - leg.ratio) if falls(leg, gap) else cents
        for leg, step in zip(legs, steps, strict=True)
    ]
    moves = spread(cents, limits if sum(limits) >= cents else [cents for _ in legs])
    return [step - move if gap < 0 else step + move for step, move in zip(steps, moves, strict=True)]


def falls(leg: LegMarket, gap: int) -> bool:
    """Whether the leg's price must fall for the net price to move by `gap`."""
    return leg.side is (Side.BUY if gap < 0 else Side.SELL)


@require(lambda legs, steps: len(steps) == len(legs) and all(leg.ratio > 0 for leg in legs), "a step for each leg")
@ensure(lambda legs, result: len(result) == len(legs), "one price for each leg")
@ensure(make_up_the_steps, "the prices make up the step")
@ensure(keep_whole_steps, "a whole step from a side of the market takes every contract a tick from it")
@ensure(follow_the_market, "the prices stand to the leg's market as their total does")
@ensure(lambda legs, steps, result: net_of(legs, result) == net_price(legs, Side.BUY) + sum(steps), "they add up")
def prices(legs: list[LegMarket], steps: list[int]) -> list[LegPrice]:
    """A total that the ratio does not divide splits the leg over two prices, a cent apart."""
    return [
        LegPrice(outlay(leg, step) // leg.ratio, outlay(leg, step) % leg.ratio)
        for leg, step in zip(legs, steps, strict=True)
    ]


@require(lambda legs: all(has_market(leg) for leg in legs), "every leg has a market")
def price_legs(rules: object, legs: list[LegMarket], net: int, proposal: list[int]) -> list[LegPrice]:
    """Leg prices that add up to the net price. Only a halt can force a net price outside the cPBBO.

    `proposal` is a search's try at steps that split no leg. It is checked, so no proof rests on that search.
    """
    bid, ask = net_price(legs, Side.BUY), net_price(legs, Side.SELL)
    nearest, limits = min(max(net, bid), ask), rooms(legs)
    steps = steps_within(legs, limits, nearest - bid, stock_bounds(legs, limits, nearest - bid), proposal)
    return prices(legs, stretched(legs, past_customers(legs, limits, steps), net - nearest))
