"""The pro rata algorithm's tiers and shares, and the Price-Setting Order."""

from dataclasses import replace
from functools import partial
from itertools import combinations

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.psx import lemmas
from ruleproof.invariants.psx.decisions import EXECUTION
from ruleproof.invariants.psx.trading import it_trades, one_trades_and_one_waits
from ruleproof.invariants.psx.words import (
    are_peers,
    by_size,
    class_of,
    has_odd_lots,
    has_setters,
    is_served,
    leads_the_candidates,
    outcomes,
    tier_of,
    traded_at,
)
from ruleproof.model.events import Algorithm, EquityOrder
from ruleproof.model.psx.execution import Execution, execute
from ruleproof.model.psx.parts import Part
from ruleproof.model.psx.rules import Rules

claim = Claims(EXECUTION)
SETTING = "3307, Price-Setting Order"


@claim("tiers-in-order", "3307, pro rata", bites=one_trades_and_one_waits, applies=by_size, readings=("tiers",))
def tiers_in_order(rules: Rules, queue: list[Part], result: Execution) -> bool:
    """At one price, each tier is served before the next: displayed round lots, displayed odd lots, non-displayed
    round lots, Minimum Quantity Orders, non-displayed odd lots."""
    return all(
        is_served(senior, got)
        for part, fill in outcomes(queue, result)
        if fill > 0
        for senior, got in outcomes(queue, result)
        if senior.price == part.price and class_of(rules, senior) < class_of(rules, part)
    )


def goes_before(one: Part, other: Part) -> bool:
    """Within a tier: the smaller minimum or, with none, the larger size, and then the earlier."""
    if one.min_qty != other.min_qty:
        return one.min_qty < other.min_qty
    return one.size > other.size if one.min_qty == 0 and one.size != other.size else one.arrival < other.arrival


@claim("turns-within-a-tier", "3307, pro rata", bites=one_trades_and_one_waits, applies=by_size, readings=("tiers",))
def turns_within_a_tier(rules: Rules, queue: list[Part], result: Execution) -> bool:
    """Odd lots fill from the largest down, and Minimum Quantity Orders from the smallest minimum up. Time breaks
    ties."""
    return all(
        is_served(senior, got)
        for part, fill in outcomes(queue, result)
        if fill > 0 and class_of(rules, part) in (2, 4, 5)
        for senior, got in outcomes(queue, result)
        if are_peers(rules, senior, part) and goes_before(senior, part)
    )


def plainly(rules: Rules, order: EquityOrder, queue: list[Part]) -> list[int]:
    """The fills without the variation for Price-Setting Orders."""
    return execute(replace(rules, algorithm=Algorithm.PRO_RATA), order, queue).fills


def two_share(rules: Rules, queue: list[Part], result: Execution) -> bool:
    return sum(1 for part, fill in outcomes(queue, result) if 0 < fill < part.size) >= 2


def trades_with_no_candidate(queue: list[Part], result: Execution) -> bool:
    return it_trades(result) and not any(part.sets_price for part in queue)


@claim(
    "pro-rata-within-a-round-lot",
    "3307(b)(2)(A)",
    when=trades_with_no_candidate,
    lemmas=lemmas.ABOUT_TIERS,
    bites=two_share,
    applies=by_size,
    readings=("tiers", "one-round-lot-at-a-time"),
)
def pro_rata_within_a_round_lot(rules: Rules, queue: list[Part], result: Execution) -> bool:
    """Where no candidate Price-Setting Order rests, a round lot's share of what its tier gets is within a round lot
    of exact."""
    return all(
        -rules.round_lot < fill - got * part.size // size <= rules.round_lot
        for part, fill in outcomes(queue, result)
        if class_of(rules, part) in (1, 3)
        for size, got in [tier_of(rules, part, queue, result.fills)]
    )


def is_broken(rules: Rules, part: Part, fill: int) -> bool:
    return fill < part.size and fill % rules.round_lot != 0


def one_is_broken(rules: Rules, queue: list[Part], result: Execution) -> bool:
    return any(is_broken(rules, part, fill) for part, fill in outcomes(queue, result))


@claim(
    "one-broken-lot-in-a-tier",
    "3307(b)(2)(A)",
    when=trades_with_no_candidate,
    bites=one_is_broken,
    applies=lambda rules: by_size(rules) and has_odd_lots(rules),
    readings=("one-round-lot-at-a-time",),
)
def one_broken_lot_in_a_tier(rules: Rules, queue: list[Part], result: Execution) -> bool:
    """Where no candidate Price-Setting Order rests, every order in a tier but one gets whole round lots or its whole
    size."""
    return not any(
        are_peers(rules, one, other) and is_broken(rules, one, fill) and is_broken(rules, other, got)
        for (one, fill), (other, got) in combinations(outcomes(queue, result), 2)
    )


def a_setter_shares(queue: list[Part], result: Execution) -> bool:
    return any(part.sets_price and 0 < fill < part.size for part, fill in outcomes(queue, result))


def guaranteed(rules: Rules, shares: int) -> int:
    hundredths = shares * rules.guaranteed_percent
    return -(-hundredths // 100) if rules.guarantee_rounds_up else hundredths // 100


setter_claim = partial(claim, bites=a_setter_shares, applies=has_setters, readings=("guarantee",))


@setter_claim("price-setter-gets-the-guarantee", SETTING, when=it_trades, lemmas=lemmas.ABOUT_THE_SETTER)
def price_setter_gets_the_guarantee(rules: Rules, queue: list[Part], result: Execution) -> bool:
    """The Price-Setting Order gets at least the Guaranteed Percentage of all that trades at its price, up to its
    size."""
    return all(
        fill >= min(part.size, guaranteed(rules, at_the_price))
        for part, fill in outcomes(queue, result)
        if leads_the_candidates(part, queue)
        for at_the_price in [traded_at(part.price, queue, result)]
    )


@setter_claim("price-setter-never-worse-off", SETTING)
def price_setter_never_worse_off(rules: Rules, order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """The Price-Setting Order gets no less than it would under plain pro rata."""
    return all(
        fill >= plain
        for part, fill, plain in zip(queue, result.fills, plainly(rules, order, queue), strict=True)
        if leads_the_candidates(part, queue)
    )


@setter_claim("price-setter-gets-no-more", SETTING, when=it_trades, lemmas=lemmas.ABOUT_THE_SETTER)
def price_setter_gets_no_more(rules: Rules, order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """Short of being filled, the Price-Setting Order gets no more than the greater of its guarantee and its plain
    pro rata share."""
    return all(
        fill <= max(plain, guaranteed(rules, traded_at(part.price, queue, result)))
        for part, fill, plain in zip(queue, result.fills, plainly(rules, order, queue), strict=True)
        if leads_the_candidates(part, queue) and fill < part.size
    )


@claim("price-setting-status-kept-or-lost", SETTING, bites=it_trades, applies=has_setters, readings=("price-setting",))
def price_setting_status_kept_or_lost(rules: Rules, queue: list[Part], result: Execution) -> bool:
    """Trading makes no order a candidate. A candidate stays one until it is below a round lot, or until a later
    candidate trades."""
    return all(
        new.sets_price
        == (
            old.sets_price
            and new.size >= rules.round_lot
            and not any(
                got > 0 and part.sets_price and part.arrival > old.arrival for part, got in outcomes(queue, result)
            )
        )
        for old, new in zip(queue, result.after, strict=True)
    )
