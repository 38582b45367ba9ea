"""Three ways to divide shares among sizes: one after the other, pro rata in round lots, and with a guarantee."""

from itertools import combinations

from ruleproof.model.contracts import ensure, require
from ruleproof.model.hints import lemma, loop_invariant
from ruleproof.model.prorata import Leftovers, pro_rata, rounded_down


def obtainable(size: int, minimum: int, left: int) -> int:
    """An order takes all that it can, unless that is short of its minimum."""
    shares = min(size, left)
    return shares if shares >= minimum else 0


@require(lambda quantity, sizes: quantity >= 0 and all(size >= 0 for size in sizes), "no negatives")
@require(lambda sizes, minimums: len(minimums) == len(sizes), "one minimum for each size")
@ensure(lambda sizes, result: len(result) == len(sizes), "one fill for each size")
@ensure(
    lambda quantity, sizes, minimums, result: all(
        0 <= fill == obtainable(sizes[i], minimums[i], quantity - sum(result[:i])) for i, fill in enumerate(result)
    ),
    "each takes what it can of what those ahead leave",
)
@ensure(lambda quantity, result: 0 <= sum(result) <= quantity, "no more than the quantity")
@ensure(
    lambda sizes, minimums, result: all(
        result[i] == sizes[i] or result[i] == 0 < minimums[i]
        for j, late in enumerate(result)
        if late > 0
        for i in range(j)
    ),
    "nobody trades until those ahead are filled or passed over",
)
@ensure(
    lambda quantity, sizes, minimums, result: all(
        fill == size or left == 0 or (fill == 0 and min(size, left) < minimum)
        for left in [quantity - sum(result)]
        for size, minimum, fill in zip(sizes, minimums, result, strict=True)
    ),
    "all that can trade does",
)
@ensure(
    lambda quantity, sizes, minimums, result: any(m > 0 for m in minimums) or sum(result) == min(quantity, sum(sizes)),
    "without minimums, only the quantity and the sizes limit the sum",
)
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


def is_divisible(quantity: int, sizes: list[int], lot: int) -> bool:
    return lot > 0 and all(size >= 0 for size in sizes) and 0 <= quantity <= sum(sizes)


@require(lambda quantity, sizes, lot: is_divisible(quantity, sizes, lot), "the orders can take the quantity")
@ensure(lambda sizes, result: len(result) == len(sizes), "one share for each size")
@ensure(
    lambda quantity, sizes, lot, result: all(
        got == whole_lots(quantity, size, sum(sizes), lot) for size, got in zip(sizes, result, strict=True)
    ),
    "each is the exact share rounded down to a round lot",
)
@ensure(
    lambda quantity, sizes, lot, result: all(
        0 <= got <= rounded_down(quantity, size, sum(sizes)) < got + lot
        for size, got in zip(sizes, result, strict=True)
    ),
    "rounding costs less than a round lot",
)
@ensure(
    lambda sizes, result: all(
        early_got >= late_got
        for (early, early_got), (late, late_got) in combinations(zip(sizes, result, strict=True), 2)
        if early >= late
    ),
    "a larger order's share is no smaller",
)
@ensure(lambda lot, result: all(got % lot == 0 for got in result), "each is a whole number of round lots")
def in_whole_lots(quantity: int, sizes: list[int], lot: int) -> list[int]:
    total = sum(sizes)
    return [whole_lots(quantity, size, total, lot) for size in sizes]


def are_within(sizes: list[int], shares: list[int]) -> bool:
    return all(0 <= share <= size for size, share in zip(sizes, shares, strict=True))


def falls_short(k: int, sizes: list[int], shares: list[int]) -> bool:
    """For hints: the first `k` shares are their sizes, or else add up to less."""
    short = sum(sizes[:k]) - sum(shares[:k])
    return short > 0 or (short == 0 and all(shares[i] == sizes[i] for i in range(k)))


def is_by_size(quantity: int, sizes: list[int], lot: int, shares: list[int]) -> bool:
    """For contracts: each share is its whole lots and up to a round lot more, which earlier orders take first."""
    lots = in_whole_lots(quantity, sizes, lot)
    return all(0 <= lots[i] <= shares[i] <= min(size, lots[i] + lot) for i, size in enumerate(sizes)) and all(
        shares[i] == min(sizes[i], lots[i] + lot) for j in range(len(sizes)) if shares[j] > lots[j] for i in range(j)
    )


@require(lambda quantity, sizes, lot: is_divisible(quantity, sizes, lot), "the orders can take the quantity")
@ensure(lambda sizes, result: len(result) == len(sizes), "one share for each size")
@ensure(lambda quantity, result: sum(result) == quantity, "the shares add up to the quantity")
@ensure(lambda sizes, result: are_within(sizes, result), "no share is above its order's size")
@ensure(lambda quantity, sizes, result: quantity < sum(sizes) or result == sizes, "enough for all fills them all")
@ensure(
    lambda quantity, sizes, lot, result: is_by_size(quantity, sizes, lot, result),
    "whole lots go pro rata, and the rest a round lot at a time",
)
@lemma(
    "a division share by share lies between the whole lots and a round lot more",
    lambda quantity, sizes, lots, most: all(
        lots[i] <= share <= most[i] for i, share in enumerate(pro_rata(quantity, sizes, Leftovers.TIME))
    ),
)
@lemma("the whole lots are not too many", lambda quantity, lots: sum(lots) <= quantity)
@lemma("a round lot more for each is enough", lambda quantity, most: quantity <= sum(most))
@loop_invariant(
    "the room is the most less the whole lots",
    "sizes",
    lambda k, lots, most, room: sum(room[:k]) == sum(most[:k]) - sum(lots[:k]),
)
@lemma("one round hands out the rest", lambda quantity, lots, extras: sum(extras) == quantity - sum(lots))
@loop_invariant(
    "a share is its whole lots and its extra",
    "sizes",
    lambda k, lots, extras, result: sum(result[:k]) == sum(lots[:k]) + sum(extras[:k]),
)
@lemma("each share is within its size", lambda sizes, result: are_within(sizes, result))
@loop_invariant("one share short leaves the sum short", "sizes", lambda k, sizes, result: falls_short(k, sizes, result))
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


@require(lambda quantity, sizes, lot: is_divisible(quantity, sizes, lot), "the orders can take the quantity")
@require(
    lambda quantity, sizes, setter, guarantee: 0 <= setter < len(sizes) and guarantee <= min(quantity, sizes[setter]),
    "the guarantee can be met",
)
@ensure(lambda sizes, result: len(result) == len(sizes), "one share for each size")
@ensure(lambda quantity, result: sum(result) == quantity, "the shares add up to the quantity")
@ensure(lambda sizes, result: are_within(sizes, result), "no share is above its order's size")
@ensure(lambda quantity, sizes, result: quantity < sum(sizes) or result == sizes, "enough for all fills them all")
@ensure(
    lambda quantity, sizes, lot, setter, guarantee, result: (
        result[setter] == max(guarantee, by_size(quantity, sizes, lot)[setter])
    ),
    "the Price-Setting Order gets the greater of its guarantee and its plain share",
)
@ensure(
    lambda quantity, sizes, lot, setter, guarantee, result: (
        result == by_size(quantity, sizes, lot)
        if result[setter] > guarantee
        else quantity - guarantee <= sum(without(sizes, setter))
        and without(result, setter) == by_size(quantity - guarantee, without(sizes, setter), lot)
    ),
    "the others share by size: with it if it gets more than its guarantee, and otherwise without it",
)
@loop_invariant(
    "the others have room for all that pro rata would give them",
    "sizes",
    lambda k, plain, setter, guarantee, others: sum(plain[:k]) <= sum(others[:k]) + (guarantee if setter < k else 0),
)
@lemma("the others share the rest", lambda quantity, guarantee, shares: sum(shares) == quantity - guarantee)
@lemma("it has no share of the rest", lambda setter, shares: shares[setter] == 0)
@loop_invariant(
    "the guarantee is counted once",
    "sizes",
    lambda k, setter, guarantee, shares, result: sum(result[:k]) == sum(shares[:k]) + (guarantee if setter < k else 0),
)
@lemma("each share is within its size", lambda sizes, result: are_within(sizes, result))
@loop_invariant("one share short leaves the sum short", "sizes", lambda k, sizes, result: falls_short(k, sizes, result))
def with_guarantee(quantity: int, sizes: list[int], lot: int, setter: int, guarantee: int) -> list[int]:
    """Unless pro rata gives it more, the Price-Setting Order takes its guarantee and no part in sharing the rest."""
    plain = by_size(quantity, sizes, lot)
    if plain[setter] > guarantee:
        return plain
    others = without(sizes, setter)
    shares = by_size(quantity - guarantee, others, lot)
    return [guarantee if i == setter else share for i, share in enumerate(shares)]
