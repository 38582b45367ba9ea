"""The predicates in the contracts of pricing the legs."""

from ruleproof.model.orders import Side
from ruleproof.model.strategies.derivation import stock_legs, stock_ratio
from ruleproof.model.strategies.legs import LegMarket, in_stock, room, whole_step
from ruleproof.model.strategies.steps import Bounds, LegPrice, buys_stock, fits, outlay, signed


def is_the_stock(leg: LegMarket, legs: list[LegMarket]) -> bool:
    return leg.ratio == stock_ratio(legs) and (leg.side is Side.BUY) == buys_stock(legs)


def stock_stands_alone(legs: list[LegMarket], limits: list[int], steps: list[int]) -> bool:
    """With one stock leg, each total over the stock is that leg's own figure."""
    count, limit, step = stock_legs(legs), in_stock(legs, limits), in_stock(legs, steps)
    return (count > 0 or (count == limit == step == 0 and not any(leg.stock for leg in legs))) and all(
        count > 1 or (count == 1 and own_limit == limit and own_step == step and is_the_stock(leg, legs))
        for leg, own_limit, own_step in zip(legs, limits, steps, strict=True)
        if leg.stock
    )


def one_rises(legs: list[LegMarket], gap: int) -> bool:
    return any(signed(leg, gap) > 0 for leg in legs)


def cents_to_spare(legs: list[LegMarket], steps: list[int]) -> int:
    return sum(outlay(leg, step) - leg.ratio for leg, step in zip(legs, steps, strict=True))


def are_positive(legs: list[LegMarket], steps: list[int]) -> bool:
    return all(outlay(leg, step) >= leg.ratio for leg, step in zip(legs, steps, strict=True))


def net_of(legs: list[LegMarket], priced: list[LegPrice]) -> int:
    return sum(signed(leg, leg.ratio * each.price + each.dearer) for leg, each in zip(legs, priced, strict=True))


def keeps_a_sound_proposal(
    legs: list[LegMarket], limits: list[int], cents: int, bounds: Bounds, proposal: list[int], result: list[int]
) -> bool:
    return (
        not (fits(cents, limits, proposal) and bounds.least <= in_stock(legs, proposal) <= bounds.most)
        or result == proposal
    )


def move_toward_the_net(steps: list[int], gap: int, result: list[int]) -> bool:
    return all((gap < 0 or new >= old) and (gap > 0 or new <= old) for old, new in zip(steps, result, strict=True))


def stay_positive_if_they_can(legs: list[LegMarket], steps: list[int], gap: int, result: list[int]) -> bool:
    return (
        are_positive(legs, result)
        or not are_positive(legs, steps)
        or (not one_rises(legs, gap) and cents_to_spare(legs, steps) < abs(gap))
    )


def make_up_the_steps(legs: list[LegMarket], steps: list[int], result: list[LegPrice]) -> bool:
    return all(
        0 <= each.dearer < leg.ratio and leg.ratio * each.price + each.dearer == outlay(leg, step)
        for leg, step, each in zip(legs, steps, result, strict=True)
    )


def follow_the_market(legs: list[LegMarket], steps: list[int], result: list[LegPrice]) -> bool:
    return all(
        (outlay(leg, step) < leg.ratio or each.price > 0)
        and (outlay(leg, step) < leg.ratio * leg.bid.price or each.price >= leg.bid.price)
        and (outlay(leg, step) < leg.ratio * leg.bid.price + leg.ratio or each.price > leg.bid.price)
        and (outlay(leg, step) > leg.ratio * leg.ask.price or each.price + min(each.dearer, 1) <= leg.ask.price)
        for leg, step, each in zip(legs, steps, result, strict=True)
    )


def keep_whole_steps(legs: list[LegMarket], steps: list[int], result: list[LegPrice]) -> bool:
    return all(
        (above < whole_step(leg) or each.price >= leg.bid.price + leg.tick)
        and (room(leg) - above < whole_step(leg) or each.price + min(each.dearer, 1) <= leg.ask.price - leg.tick)
        for leg, step, each in zip(legs, steps, result, strict=True)
        for above in [step if leg.side is Side.BUY else room(leg) - step]
    )
