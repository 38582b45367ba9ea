"""Judging what another engine did at one point: which invariants it breaks, or whether the filing allows it.

The cost is that of evaluating one decision's invariants on one book. Nothing is replayed, and no solver is asked.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ruleproof.counterexamples.recasting import Conduct, Meeting, Misfit, Recasting
from ruleproof.counterexamples.replay import Call
from ruleproof.invariants.claims import Expected, Invariant, Rulebook
from ruleproof.invariants.options import share_pro_rata
from ruleproof.invariants.parts import imported
from ruleproof.model.events import Leg
from ruleproof.model.orders import Kind
from ruleproof.model.reports import LegTrade, Trade

# These speak of the reference's own labels or code, which another engine does not share.
_ABOUT_THE_REFERENCE = frozenset(
    {"entries-cite-their-paragraph", "request-hides-the-side", "sells-mirror-buys", "stale-responses-are-marked"}
)
_OUR_ROUNDING = "leftovers-follow-the-policy"


@dataclass(frozen=True)
class Account:
    """What an engine says it did at one point. None marks a part that it does not report."""

    trades: Sequence[Trade]  # Their order, their labels and how they are split make no difference.
    rejected: Collection[str] | None = None
    resting: Mapping[str, int] | None = None  # sizes by id, afterwards


@dataclass(frozen=True)
class Ruling:
    """With no `call`, the invariants could not be asked, and `note` says why. That is never an acquittal."""

    call: Call | None = None  # the first of the reference's decisions from which the account departs
    broken: tuple[Invariant, ...] = ()  # true of the reference's result, and false of the account's
    is_lawful: bool = False  # The decision differs only in who gets the contracts that rounding leaves over.
    note: str = ""


def judge(rulebook: Rulebook, calls: Sequence[Call], expected: Account, reported: Account) -> Ruling:
    """Rule on an account that differs from the reference's, where the two engines agreed until then.

    `calls` are the decisions that the reference made at this point, from `replay.recording`, and `expected` is what
    came of them. They must have seen the whole book: a fast session hides the orders that it does not reach.
    """
    if not rulebook.mechanism.recaster:
        return Ruling(note="This mechanism gives no way to put another engine's trades to its invariants.")
    ours, theirs = totals(expected.trades), totals(reported.trades)
    differing = [key for key in ours | theirs if ours[key] != theirs[key]]
    has_legs = Leg in rulebook.mechanism.events
    if has_legs and any(series for series, *_ in differing):
        return Ruling(note="The trades differ in a leg's own book.")
    right, done = _conducts(expected, reported, has_legs, bool(differing))
    recastings = _recastings(rulebook, calls)
    takers = {each.meeting.taker for each in recastings if each.meeting is not None}
    for recasting in (each for each in recastings if _is_faithful(each, right)):
        call, met = recasting.call, recasting.meeting
        try:
            result = recasting.result(done)
        except Misfit as misfit:
            return Ruling(note=str(misfit))
        if result != call.result:
            broken = tuple(each for each in rulebook.invariants if _is_broken(each, call, result))
            is_lawful = (
                met is not None
                and all(each.name == _OUR_ROUNDING for each in broken)
                and all(buy in takers or sell in takers for _, buy, sell, _ in differing)
                and set(right.rejected) == set(done.rejected)
                and _only_leftovers_differ(met, right.trades, done.trades)
            )
            return Ruling(call, () if is_lawful else broken, is_lawful)
    return Ruling(note="The difference is in nothing that a decision of the reference returns at this point.")


def totals(trades: Sequence[Trade]) -> Counter[tuple[str, str, str, int]]:
    """The size traded, by series, buyer, seller and price."""
    found = Counter[tuple[str, str, str, int]]()
    for each in trades:
        found[getattr(each, "series", ""), each.buy, each.sell, each.price] += each.size
    return found


def _conducts(expected: Account, reported: Account, has_legs: bool, trades_differ: bool) -> tuple[Conduct, Conduct]:
    """Where the trades differ, what rests differs as a matter of course, and is not looked at."""

    def own(account: Account) -> list[Trade]:
        return [each for each in account.trades if not (has_legs and isinstance(each, LegTrade))]

    right = Conduct(own(expected), expected.rejected or ())
    surplus = Counter[str]()
    if not trades_differ and reported.resting is not None and expected.resting is not None:
        surplus.update(reported.resting)
        surplus.subtract(expected.resting)
    done = Conduct(own(reported), reported.rejected or (), {name: size for name, size in surplus.items() if size})
    if reported.rejected is None:
        added = totals(reported.trades) - totals(expected.trades)
        accepted = {*(name for _, buy, sell, _ in added for name in (buy, sell)), *done.surplus}
        done = replace(done, rejected=set(right.rejected) - accepted)
    return right, done


def _recastings(rulebook: Rulebook, calls: Sequence[Call]) -> list[Recasting]:
    return [each for each in imported(rulebook.mechanism.recaster)(calls) if each.call.error is None]


def _is_faithful(recasting: Recasting, right: Conduct) -> bool:
    """Recasting is trusted only where it turns the reference's own conduct back into the reference's result."""
    try:
        return bool(recasting.result(right) == recasting.call.result)
    except Misfit:
        return False


def _is_broken(invariant: Invariant, call: Call, result: Any) -> bool:
    is_asked = invariant.expected is Expected.HOLDS and invariant.name not in _ABOUT_THE_REFERENCE
    if invariant.decision is not call.decision or not is_asked:
        return False
    try:
        return not invariant.holds(call.arguments, result) and invariant.holds(call.arguments, call.result)
    except Exception:  # What cannot be evaluated is not held against anyone.
        return False


def _only_leftovers_differ(met: Meeting, expected: Sequence[Trade], reported: Sequence[Trade]) -> bool:
    """Each pro rata pool gets the same at the same price, and each share is the exact one rounded down, or one more."""
    book = [order for order in met.book if met.is_auctioned or order.kind is not Kind.RESPONSE]
    ours, theirs = met.shares(expected), met.shares(reported)
    moved = {name for name in ours | theirs if ours.get(name) != theirs.get(name)}
    pools = [[other for other in book if share_pro_rata(order, other)] for order in book if order.id in moved]
    if not moved or len(pools) < len(moved) or not all(pools):
        return False
    for pool in pools:
        size = sum(order.size for order in pool)
        right, done = ([shares.get(order.id, (0, 0)) for order in pool] for shares in (ours, theirs))
        got = sum(fill for fill, _ in right)
        if sum(fill for fill, _ in done) != got or len({price for fill, price in [*right, *done] if fill}) > 1:
            return False
        for order, (fill, _) in [*zip(pool, right, strict=True), *zip(pool, done, strict=True)]:
            if fill > order.size or not 0 <= fill - got * order.size // size <= 1:
                return False
    return True
