"""Stepping stones to the contracts of PSX's ways to divide shares."""

import ruleproof.invariants.hints  # noqa: F401 (attaches the shared hints)
from ruleproof.model.hints import attach, lemma, loop_invariant
from ruleproof.model.prorata import Leftovers, pro_rata
from ruleproof.model.psx.shares import by_size, with_guarantee
from ruleproof.model.psx.shares_promises import are_within


def falls_short(k: int, sizes: list[int], shares: list[int]) -> bool:
    """The first `k` shares are their sizes, or else add up to less."""
    short = sum(sizes[:k]) - sum(shares[:k])
    return short > 0 or (short == 0 and all(shares[i] == sizes[i] for i in range(k)))


attach(
    by_size,
    lemma(
        "a division share by share lies between the whole lots and a round lot more",
        lambda quantity, sizes, lots, most: all(
            lots[i] <= share <= most[i] for i, share in enumerate(pro_rata(quantity, sizes, Leftovers.TIME))
        ),
    ),
    lemma("the whole lots are not too many", lambda quantity, lots: sum(lots) <= quantity),
    lemma("a round lot more for each is enough", lambda quantity, most: quantity <= sum(most)),
    loop_invariant(
        "the room is the most less the whole lots",
        "sizes",
        lambda k, lots, most, room: sum(room[:k]) == sum(most[:k]) - sum(lots[:k]),
    ),
    lemma("one round hands out the rest", lambda quantity, lots, extras: sum(extras) == quantity - sum(lots)),
    loop_invariant(
        "a share is its whole lots and its extra",
        "sizes",
        lambda k, lots, extras, result: sum(result[:k]) == sum(lots[:k]) + sum(extras[:k]),
    ),
    lemma("each share is within its size", lambda sizes, result: are_within(sizes, result)),
    loop_invariant(
        "one share short leaves the sum short", "sizes", lambda k, sizes, result: falls_short(k, sizes, result)
    ),
)


attach(
    with_guarantee,
    loop_invariant(
        "the others have room for all that pro rata would give them",
        "sizes",
        lambda k, plain, setter, guarantee, others: (
            sum(plain[:k]) <= sum(others[:k]) + (guarantee if setter < k else 0)
        ),
    ),
    lemma("the others share the rest", lambda quantity, guarantee, shares: sum(shares) == quantity - guarantee),
    lemma("it has no share of the rest", lambda setter, shares: shares[setter] == 0),
    loop_invariant(
        "the guarantee is counted once",
        "sizes",
        lambda k, setter, guarantee, shares, result: (
            sum(result[:k]) == sum(shares[:k]) + (guarantee if setter < k else 0)
        ),
    ),
    lemma("each share is within its size", lambda sizes, result: are_within(sizes, result)),
    loop_invariant(
        "one share short leaves the sum short", "sizes", lambda k, sizes, result: falls_short(k, sizes, result)
    ),
)
