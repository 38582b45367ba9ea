"""Three ways to divide shares among sizes: one after the other, pro rata in round lots, and with a guarantee."""

from itertools import accumulate

from ruleproof.model.contracts import ensure, on_long_lists, require
from ruleproof.model.prorata import rounded_down
from ruleproof.model.psx.shares_promises import (
    all_that_can_trades,
    are_within,
    guarantee_can_be_met,
    is_divisible,
    larger_get_no_less,
    limited_only_by_sizes,
    lose_under_a_lot,
    nobody_jumps_ahead,
)


def obtainable(size: int, minimum: int, left: int) -> int:
    """An order takes all that it can, unless that is short of its minimum."""
    shares = min(size, left)
    return shares if shares >= minimum else 0


def _takes_from_a_running_total(quantity: int, sizes: list[int], minimums: list[int], result: list[int]) -> bool:
    ahead = accumulate(result, initial=0)
    return all(0 <= fill == obtainable(sizes[i], minimums[i], quantity - next(ahead)) for i, fill in enumerate(result))


@on_long_lists(_takes_from_a_running_total)
def takes_what_it_can(quantity: int, sizes: list[int], minimums: list[int], result: list[int]) -> bool:
    return all(
        0 <= fill == obtainable(sizes[i], minimums[i], quantity - sum(result[:i])) for i, fill in enumerate(result)
    )


@require(lambda quantity, sizes: quantity >= 0 and all(size >= 0 for size in sizes), "no negatives")
@require(lambda sizes, minimums: len(minimums) == len(sizes), "one minimum for each size")
@ensure(lambda sizes, result: len(result) == len(sizes), "one fill for each size")
@ensure(takes_what_it_can, "each takes what it can of what those ahead leave")
@ensure(lambda quantity, result: 0 <= sum(result) <= quantity, "no more than the quantity")
@ensure(nobody_jumps_ahead, "nobody trades until those ahead are filled or passed over")
@ensure(all_that_can_trades, "all that can trade does")
@ensure(limited_only_by_sizes, "without minimums, only the quantity and the sizes limit the sum")
def one_by_one(quantity: int, sizes: list[int], minimums: list[int]) -> list[int]:
    left = quantity
    fills = []
    for size, minimum in zip(sizes, minimums, strict=True):
        fill = obtainable(size, minimum, left)
        fills.append(fill)
        left -= fill
    return fills


def whole_lots(quantity: int, size: int, total: int, lot: int) -> int:
    """An order's exact share of `quantity`, rounded down to a round lot."""
    return rounded_down(quantity, size, total) // lot * lot


def are_whole_lots(quantity: int, sizes: list[int], lot: int, result: list[int]) -> bool:
    total = sum(sizes)
    return all(got == whole_lots(quantity, size, total, lot) for size, got in zip(sizes, result, strict=True))


@require(lambda quantity, sizes, lot: is_divisible(quantity, sizes, lot), "the orders can take the quantity")
@ensure(lambda sizes, result: len(result) == len(sizes), "one share for each size")
@ensure(are_whole_lots, "each is the exact share rounded down to a round lot")
@ensure(lose_under_a_lot, "rounding costs less than a round lot")
@ensure(larger_get_no_less, "a larger order's share is no smaller")
@ensure(lambda lot, result: all(got % lot == 0 for got in result), "each is a whole number of round lots")
def in_whole_lots(quantity: int, sizes: list[int], lot: int) -> list[int]:
    total = sum(sizes)
    return [whole_lots(quantity, size, total, lot) for size in sizes]


def _is_by_size_up_to_the_last(quantity: int, sizes: list[int], lot: int, result: list[int]) -> bool:
    lots = in_whole_lots(quantity, sizes, lot)
    most = [min(size, got + lot) for size, got in zip(sizes, lots, strict=True)]
    last = max((i for i, got in enumerate(lots) if result[i] > got), default=0)
    return all(0 <= got <= result[i] <= most[i] for i, got in enumerate(lots)) and result[:last] == most[:last]


@on_long_lists(_is_by_size_up_to_the_last)
def is_by_size(quantity: int, sizes: list[int], lot: int, result: list[int]) -> bool:
    """Each share is its whole lots and up to a round lot more, which earlier orders take first."""
    lots = in_whole_lots(quantity, sizes, lot)
    return all(0 <= lots[i] <= result[i] <= min(size, lots[i] + lot) for i, size in enumerate(sizes)) and all(
        result[i] == min(sizes[i], lots[i] + lot) for j in range(len(sizes)) if result[j] > lots[j] for i in range(j)
    )


@require(lambda quantity, sizes, lot: is_divisible(quantity, sizes, lot), "the orders can take the quantity")
@ensure(lambda sizes, result: len(result) == len(sizes), "one share for each size")
@ensure(lambda quantity, result: sum(result) == quantity, "the shares add up to the quantity")
@ensure(lambda sizes, result: are_within(sizes, result), "no share is above its order's size")
@ensure(lambda quantity, sizes, result: quantity < sum(sizes) or result == sizes, "enough for all fills them all")
@ensure(is_by_size, "whole lots go pro rata, and the rest a round lot at a time")
def by_size(quantity: int, sizes: list[int], lot: int) -> list[int]:
    """3307(b)(2)(A): round lots go pro rata, and the rest a round lot at a time to the sizes in the order given.

    The rule's "one round lot at a time" never needs a second round, as the sum of the shares shows.
    """
    lots = in_whole_lots(quantity, sizes, lot)
    most = [min(size, got + lot) for size, got in zip(sizes, lots, strict=True)]
    room = [limit - got for limit, got in zip(most, lots, strict=True)]
    extras = one_by_one(quantity - sum(lots), room, [0 for _ in sizes])
    return [got + extra for got, extra in zip(lots, extras, strict=True)]


def without(sizes: list[int], place: int) -> list[int]:
    return [0 if i == place else size for i, size in enumerate(sizes)]


def setter_gets_the_greater(
    quantity: int, sizes: list[int], lot: int, setter: int, guarantee: int, result: list[int]
) -> bool:
    return result[setter] == max(guarantee, by_size(quantity, sizes, lot)[setter])


def rest_by_size(quantity: int, sizes: list[int], lot: int, setter: int, guarantee: int, result: list[int]) -> bool:
    return (
        result == by_size(quantity, sizes, lot)
        if result[setter] > guarantee
        else quantity - guarantee <= sum(without(sizes, setter))
        and without(result, setter) == by_size(quantity - guarantee, without(sizes, setter), lot)
    )


@require(lambda quantity, sizes, lot: is_divisible(quantity, sizes, lot), "the orders can take the quantity")
@require(guarantee_can_be_met, "the guarantee can be met")
@ensure(lambda sizes, result: len(result) == len(sizes), "one share for each size")
@ensure(lambda quantity, result: sum(result) == quantity, "the shares add up to the quantity")
@ensure(lambda sizes, result: are_within(sizes, result), "no share is above its order's size")
@ensure(lambda quantity, sizes, result: quantity < sum(sizes) or result == sizes, "enough for all fills them all")
@ensure(setter_gets_the_greater, "the Price-Setting Order gets the greater of its guarantee and its plain share")
@ensure(rest_by_size, "the others share by size: with it if it gets more than its guarantee, and otherwise without it")
def with_guarantee(quantity: int, sizes: list[int], lot: int, setter: int, guarantee: int) -> list[int]:
    """Unless pro rata gives it more, the Price-Setting Order takes its guarantee and no part in sharing the rest."""
    plain = by_size(quantity, sizes, lot)
    if plain[setter] > guarantee:
        return plain
    others = without(sizes, setter)
    shares = by_size(quantity - guarantee, others, lot)
    return [guarantee if i == setter else share for i, share in enumerate(shares)]
