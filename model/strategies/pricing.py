"""The price of each leg when two Complex Orders trade: Rule 1080.07(c)(iii).

The work is done in steps. A leg's step is how many cents more it adds to the net price than it adds to the cPBBO bid.
"""

from dataclasses import dataclass

from ruleproof.model.allocation import Interest, in_turn
from ruleproof.model.contracts import ensure, require
from ruleproof.model.hints import loop_invariant
from ruleproof.model.orders import Side
from ruleproof.model.strategies.derivation import net_price, owed_to_customers, rooms, stock_legs, stock_ratio
from ruleproof.model.strategies.legs import LegMarket, edge, has_market, in_options, in_stock


@dataclass(frozen=True, slots=True)
class LegPrice:
    """Of the leg's contracts in one unit of the strategy, `dearer` trade a cent above `price`."""

    price: int
    dearer: int


@dataclass(frozen=True, slots=True)
class Bounds:
    least: int
    most: int


def fits(cents: int, limits: list[int], steps: list[int]) -> bool:
    return (
        len(steps) == len(limits)
        and sum(steps) == cents
        and all(0 <= step <= limit for limit, step in zip(limits, steps, strict=True))
    )


@require(lambda cents, limits: all(limit >= 0 for limit in limits) and 0 <= cents <= sum(limits), "the cents fit")
@ensure(lambda limits, result: len(result) == len(limits), "one step for each leg")
@ensure(lambda cents, limits, result: fits(cents, limits, result), "every cent is placed, and no limit passed")
def spread(cents: int, limits: list[int]) -> list[int]:
    return in_turn(cents, [Interest(0, 0, limit, False, False) for limit in limits])


def buys_stock(legs: list[LegMarket]) -> bool:
    return any(leg.stock and leg.side is Side.BUY for leg in legs)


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
@loop_invariant(
    "the two parts add up",
    "legs",
    lambda k, legs, stock, options, result: (
        sum(result[:k]) == sum(stock[:k]) + sum(options[:k]) and in_stock(legs[:k], result[:k]) == sum(stock[:k])
    ),
)
def steps_in_turn(legs: list[LegMarket], limits: list[int], for_stock: int, for_options: int) -> list[int]:
    stock = spread(for_stock, [limit if leg.stock else 0 for leg, limit in zip(legs, limits, strict=True)])
    options = spread(for_options, [0 if leg.stock else limit for leg, limit in zip(legs, limits, strict=True)])
    return [one + other for one, other in zip(stock, options, strict=True)]


def parts_show_in_the_legs(legs: list[LegMarket], limits: list[int], steps: list[int]) -> bool:
    """For contracts: what the options' and the stock's parts of the steps say of single legs."""
    options, stock = in_options(legs, steps), in_stock(legs, steps)
    each = list(zip(legs, limits, steps, strict=True))
    return (
        sum(steps) == options + stock
        and (options <= 0 or any(not leg.stock and step > 0 for leg, _, step in each))
        and (options >= in_options(legs, limits) or any(not leg.stock and step < limit for leg, limit, step in each))
    )


def is_the_stock(leg: LegMarket, legs: list[LegMarket]) -> bool:
    return leg.ratio == stock_ratio(legs) and (leg.side is Side.BUY) == buys_stock(legs)


def stock_stands_alone(legs: list[LegMarket], limits: list[int], steps: list[int]) -> bool:
    """For contracts: with one stock leg, each total over the stock is that leg's own figure."""
    count, limit, step = stock_legs(legs), in_stock(legs, limits), in_stock(legs, steps)
    return (count > 0 or (count == limit == step == 0 and not any(leg.stock for leg in legs))) and all(
        count > 1 or (count == 1 and own_limit == limit and own_step == step and is_the_stock(leg, legs))
        for leg, own_limit, own_step in zip(legs, limits, steps, strict=True)
        if leg.stock
    )


@require(lambda legs, limits: len(limits) == len(legs) and all(limit >= 0 for limit in limits), "a limit for each")
@require(lambda legs, limits, bounds: 0 <= bounds.least <= min(bounds.most, in_stock(legs, limits)), "the stock fits")
@require(lambda legs, limits, cents, bounds: 0 <= cents - bounds.least <= in_options(legs, limits), "the rest fits")
@ensure(lambda legs, result: len(result) == len(legs), "one step for each leg")
@ensure(lambda cents, limits, result: fits(cents, limits, result), "every cent is placed, and no limit passed")
@ensure(lambda legs, bounds, result: bounds.least <= in_stock(legs, result) <= bounds.most, "the stock is in bounds")
@ensure(lambda legs, limits, result: parts_show_in_the_legs(legs, limits, result), "the parts show in the legs")
@ensure(lambda legs, limits, result: stock_stands_alone(legs, limits, result), "the stock stands alone")
@ensure(
    lambda legs, limits, cents, bounds, proposal, result: (
        not (fits(cents, limits, proposal) and bounds.least <= in_stock(legs, proposal) <= bounds.most)
        or result == proposal
    ),
    "a sound proposal is kept, so that no leg is split for nothing",
)
@loop_invariant(
    "so far the totals are those of the steps chosen",
    "legs",
    lambda k, legs, proposal, sure, will_do, result: (
        sum(result[:k]) == (sum(proposal[:k]) if will_do else sum(sure[:k]))
        and in_stock(legs[:k], result[:k])
        == (in_stock(legs[:k], proposal[:k]) if will_do else in_stock(legs[:k], sure[:k]))
    ),
)
@loop_invariant(
    "so far the parts show",
    "legs",
    lambda k, legs, limits, result: parts_show_in_the_legs(legs[:k], limits[:k], result[:k]),
)
@loop_invariant(
    "so far the stock stands alone",
    "legs",
    lambda k, legs, limits, result: stock_stands_alone(legs[:k], limits[:k], result[:k]),
)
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
@ensure(
    lambda steps, gap, result: all(
        (gap < 0 or new >= old) and (gap > 0 or new <= old) for old, new in zip(steps, result, strict=True)
    ),
    "legs move only toward the net price",
)
@ensure(
    lambda legs, steps, gap, result: (
        are_positive(legs, result)
        or not are_positive(legs, steps)
        or (not one_rises(legs, gap) and cents_to_spare(legs, steps) < abs(gap))
    ),
    "no price falls below a cent if that can be helped",
)
@loop_invariant(
    "so far the limits hold the gap, or all that the legs can spare",
    "legs",
    lambda k, legs, steps, gap, limits: (
        sum(limits[:k]) >= 0
        and (
            gap == 0
            or sum(limits[:k]) >= (abs(gap) if one_rises(legs[:k], gap) else cents_to_spare(legs[:k], steps[:k]))
        )
    ),
)
@loop_invariant(
    "so far the moves are added",
    "legs",
    lambda k, legs, steps, gap, moves, result: (
        sum(result[:k]) == sum(steps[:k]) + (-sum(moves[:k]) if gap < 0 else sum(moves[:k]))
    ),
)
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


def one_rises(legs: list[LegMarket], gap: int) -> bool:
    return any(signed(leg, gap) > 0 for leg in legs)


def cents_to_spare(legs: list[LegMarket], steps: list[int]) -> int:
    return sum(outlay(leg, step) - leg.ratio for leg, step in zip(legs, steps, strict=True))


def are_positive(legs: list[LegMarket], steps: list[int]) -> bool:
    return all(outlay(leg, step) >= leg.ratio for leg, step in zip(legs, steps, strict=True))


def outlay(leg: LegMarket, step: int) -> int:
    """What the leg's contracts in one unit of the strategy cost together."""
    return signed(leg, edge(leg, Side.BUY) + step)


def signed(leg: LegMarket, cents: int) -> int:
    return cents if leg.side is Side.BUY else -cents


def net_of(legs: list[LegMarket], priced: list[LegPrice]) -> int:
    return sum(signed(leg, leg.ratio * each.price + each.dearer) for leg, each in zip(legs, priced, strict=True))


@require(lambda legs, steps: len(steps) == len(legs) and all(leg.ratio > 0 for leg in legs), "a step for each leg")
@ensure(lambda legs, result: len(result) == len(legs), "one price for each leg")
@ensure(
    lambda legs, steps, result: all(
        0 <= each.dearer < leg.ratio and leg.ratio * each.price + each.dearer == outlay(leg, step)
        for leg, step, each in zip(legs, steps, result, strict=True)
    ),
    "the prices make up the step",
)
@ensure(
    lambda legs, steps, result: all(
        (outlay(leg, step) < leg.ratio or each.price > 0)
        and (outlay(leg, step) < leg.ratio * leg.bid.price or each.price >= leg.bid.price)
        and (outlay(leg, step) < leg.ratio * leg.bid.price + leg.ratio or each.price > leg.bid.price)
        and (outlay(leg, step) > leg.ratio * leg.ask.price or each.price + min(each.dearer, 1) <= leg.ask.price)
        for leg, step, each in zip(legs, steps, result, strict=True)
    ),
    "the prices stand to the leg's market as their total does",
)
@ensure(lambda legs, steps, result: net_of(legs, result) == net_price(legs, Side.BUY) + sum(steps), "they add up")
@loop_invariant(
    "so far they add up",
    "legs",
    lambda k, legs, steps, result: net_of(legs[:k], result[:k]) == net_price(legs[:k], Side.BUY) + sum(steps[:k]),
)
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
    return prices(legs, stretched(legs, steps, net - nearest))
