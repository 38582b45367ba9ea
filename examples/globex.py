"""CME Globex's allocation steps, as an engineer might write them. Run `ruleproof prove examples/globex.py`.

This is unofficial. It follows a third party's description, and not CME's own rules or code.

The orders at one price are given oldest first, by their sizes. Each step shares out a quantity among what they have
left, and returns one fill for each. One claim here is false: see `pure_pro_rata`.
"""

from icontract import ensure, require


def valid(quantity: int, sizes: list[int]) -> bool:
    return quantity >= 0 and all(size >= 0 for size in sizes)


def within_size(sizes: list[int], result: list[int]) -> bool:
    return len(result) == len(sizes) and all(0 <= fill <= size for fill, size in zip(result, sizes, strict=True))


def within_quantity(quantity: int, result: list[int]) -> bool:
    return sum(result) <= quantity


def trades_all_it_can(quantity: int, sizes: list[int], result: list[int]) -> bool:
    return sum(result) == min(quantity, sum(sizes))


def larger_gets_no_less(sizes: list[int], result: list[int]) -> bool:
    return all(result[i] >= result[j] for i, a in enumerate(sizes) for j, b in enumerate(sizes) if a > b)


@require(valid)
@require(lambda cap: cap >= 0)
@ensure(within_size, "within size")
@ensure(lambda quantity, cap, result: sum(result) <= min(quantity, cap), "within the quantity and the cap")
def top_order(quantity: int, sizes: list[int], cap: int) -> list[int]:
    """The order that first bettered the price goes first, up to a cap. A cap of 0 means that there is none such."""
    fills = [0] * len(sizes)
    if sizes:
        fills[0] = min(sizes[0], quantity, cap)
    return fills


@require(valid)
@require(lambda sizes, percents: len(percents) == len(sizes) and all(each >= 0 for each in percents))
@require(lambda percents: sum(percents) <= 100)
@ensure(within_size, "within size")
@ensure(within_quantity, "within the quantity")
def lead_market_makers(quantity: int, sizes: list[int], percents: list[int]) -> list[int]:
    """Each lead market maker gets its percentage, rounded down. Other orders have a percentage of 0."""
    return [min(size, quantity * percent // 100) for size, percent in zip(sizes, percents, strict=True)]


@require(lambda quantity, percent: quantity >= 0 and 0 <= percent <= 100)
@ensure(lambda quantity, result: 0 <= result <= quantity, "within the quantity")
@ensure(lambda quantity, percent, result: 100 * result >= quantity * percent, "time priority gets its percentage")
def split(quantity: int, percent: int) -> int:
    """The part that goes by time priority, rounded up."""
    return -(-quantity * percent // 100)


@require(valid)
@ensure(within_size, "within size")
@ensure(trades_all_it_can, "all that can trade does")
@ensure(
    lambda sizes, result: all(result[i] == sizes[i] for j in range(len(sizes)) if result[j] for i in range(j)),
    "nobody trades until those ahead are filled",
)
def time_priority(quantity: int, sizes: list[int]) -> list[int]:
    fills = []
    for size in sizes:
        fills.append(min(size, quantity))
        quantity -= fills[-1]
    return fills


@require(valid)
@ensure(within_size, "within size")
@ensure(within_quantity, "within the quantity")
@ensure(lambda minimum, result: all(fill == 0 or fill >= minimum for fill in result), "no share below the minimum")
@ensure(larger_gets_no_less, "a larger order never gets less")
def pro_rata(quantity: int, sizes: list[int], minimum: int) -> list[int]:
    """Shares in proportion to size, rounded down. One that is below the minimum becomes 0."""
    total = sum(sizes)
    if total == 0:
        return [0] * len(sizes)
    shares = [min(quantity, total) * size // total for size in sizes]
    return [share if share >= minimum else 0 for share in shares]


@require(valid)
@require(lambda sizes, shares: len(shares) == len(sizes))
@ensure(within_size, "within size")
@ensure(within_quantity, "within the quantity")
@ensure(
    lambda shares, result: all(fill <= (share == 0) for fill, share in zip(result, shares, strict=True)),
    "one lot at most, and only to an order that got no share",
)
@ensure(
    lambda sizes, shares, result: all(
        result[i]
        for j in range(len(sizes))
        if result[j]
        for i in range(len(sizes))
        if sizes[i] > sizes[j] and not shares[i]
    ),
    "largest first",
)
def levelling(quantity: int, sizes: list[int], shares: list[int]) -> list[int]:
    """One lot each to the orders that got no pro rata share, the largest first."""
    fills = [0] * len(sizes)
    for i in sorted(range(len(sizes)), key=lambda i: sizes[i], reverse=True):
        if quantity and sizes[i] and not shares[i]:
            fills[i] = 1
            quantity -= 1
    return fills


@require(valid)
@require(lambda sizes, percents: len(percents) == len(sizes) and all(each >= 0 for each in percents))
@require(lambda percents, cap, by_time: sum(percents) <= 100 and cap >= 0 and 0 <= by_time <= 100)
@ensure(within_size, "within size")
@ensure(trades_all_it_can, "all that can trade does")
def allocate(quantity: int, sizes: list[int], cap: int, percents: list[int], by_time: int, minimum: int) -> list[int]:
    """All the steps in turn. `by_time` is the split's percentage."""
    left = list(sizes)

    def take(fills: list[int]) -> list[int]:
        nonlocal quantity
        for i, fill in enumerate(fills):
            left[i] -= fill
        quantity -= sum(fills)
        return fills

    take(top_order(quantity, left, cap))
    take(lead_market_makers(quantity, left, percents))
    take(time_priority(split(quantity, by_time), left))
    shares = take(pro_rata(quantity, left, minimum))
    take(levelling(quantity, left, shares))
    take(time_priority(quantity, left))
    return [size - rest for size, rest in zip(sizes, left, strict=True)]


@require(valid)
@ensure(larger_gets_no_less, "under pure pro rata, a larger order never gets less")
def pure_pro_rata(quantity: int, sizes: list[int], minimum: int) -> list[int]:
    """The last steps alone: pro rata, and what its rounding leaves by time."""
    shares = pro_rata(quantity, sizes, minimum)
    rest = time_priority(quantity - sum(shares), [size - share for size, share in zip(sizes, shares, strict=True)])
    return [share + more for share, more in zip(shares, rest, strict=True)]
