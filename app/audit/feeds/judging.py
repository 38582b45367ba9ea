"""Whether a run of executions went to the orders that the rule puts first."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ruleproof.audit.feeds import runs
from ruleproof.audit.feeds.book import Book, Order
from ruleproof.audit.feeds.horizon import Horizon
from ruleproof.audit.feeds.mirror import Mirror
from ruleproof.audit.feeds.runs import Fill, Shares
from ruleproof.audit.feeds.wording import Clerk
from ruleproof.audit.result import Count, Finding
from ruleproof.files.feeds.messages import Unchecked


@dataclass(frozen=True)
class _Doubt:
    """A finding that stands only if the rest of the file bears it out."""

    finding: Finding
    executions: int
    reason: Unchecked
    is_borne_out: Callable[[], bool]


class Judge:
    def __init__(self, book: Book, horizon: Horizon, clerk: Clerk) -> None:
        self._book, self._horizon, self._clerk = book, horizon, clerk
        self._doubts: list[_Doubt] = []
        self._tally = Counter[Unchecked | None]()  # executions: None for those that are checked
        self._exposed = 0  # those that are right, but only if no older order shared in them
        self._is_one_sided = False

    def settle(self, fills: Sequence[Fill]) -> None:
        """Judge the executions, and take them off the book."""
        got, book = runs.totals(fills), self._book
        self._is_one_sided |= fills[0].more is Unchecked.ONE_SIDED
        if flaw := self._flaw(fills):
            if len(groups := runs.by_time(fills)) > 1:
                self._each(groups)
                return
            self._stands(flaw, fills)
        elif isinstance(book, Mirror):
            self._shared(book, fills, got)
            return
        else:
            self._queued(fills, got)
        self._apply(got)

    def close(self) -> None:
        audit, has_older = self._clerk.audit, self._horizon.has_older
        self._tally[Unchecked.POOL if has_older else None] += self._exposed
        for doubt in self._doubts:
            stands = not has_older or doubt.is_borne_out()
            self._tally[None if stands else doubt.reason] += doubt.executions
            if stands:
                self._clerk.file(doubt.finding)
        audit.counts[Count.CHECKED] += self._tally.pop(None, 0)
        audit.unchecked.update({reason: count for reason, count in self._tally.items() if reason})

    def _each(self, groups: Sequence[Sequence[Fill]]) -> None:
        for group in groups:
            for fill in group:
                fill.order = self._book.orders.get(fill.id)
            self.settle(group)

    def _flaw(self, fills: Sequence[Fill]) -> Finding | None:
        """What no order of precedence could excuse."""
        taken: Shares = {}
        for fill in fills:
            if (order := fill.order) is None:
                return self._clerk.beyond_size(fill, 0)
            left = order.size - taken.get(order, 0)
            taken[order] = taken.get(order, 0) + fill.size
            if fill.size > left:
                return self._clerk.beyond_size(fill, left)
            if fill.price not in (None, order.price):
                return self._clerk.mispriced(fill, order)
            if fill.limit is not None and fill.limit * order.side > order.merit:
                return self._clerk.beyond_limit(fill, order)
        return None

    def _queued(self, fills: Sequence[Fill], got: Shares) -> None:
        passed = runs.passed_over(self._book, got)
        wronged = [each for each in passed if any(_jumps(order, each) for order in got)]
        if not wronged:
            one_sided = fills[0].more is Unchecked.ONE_SIDED
            self._tally[Unchecked.ONE_SIDED if one_sided else Unchecked.PLACE if passed else None] += len(fills)
            return
        sure = [each for each in wronged if not self._horizon.may_be_gone(each)]
        absent = {each for each in passed if each not in got} - {*(sure or wronged)}
        due = runs.in_turn(self._book.queue(passed[0].side), sum(got.values()), lambda order: order not in absent)
        victim = (sure or wronged)[0]
        first = next(fill for fill in fills if fill.order and _jumps(fill.order, victim))
        finding = self._clerk.misallocated(self._book, first, got, due, victim)
        if sure:
            self._stands(finding, fills)
        else:
            row = fills[-1].row
            doubt = _Doubt(finding, len(fills), Unchecked.OUT_OF_RANGE, lambda: any(o.seen > row for o in wronged))
            self._doubts.append(doubt)

    def _shared(self, book: Mirror, fills: Sequence[Fill], got: Shares) -> None:
        """The engine divides the run's size. If it does so otherwise, the run may be that of several takers."""
        side, merit = fills[0].side, min(order.merit for order in got)
        is_exposed = self._horizon.has_strays or not self._horizon.is_swept(side, merit)
        if self._is_one_sided or not book.shows_all(side, merit) or any(size % 1 for size in got.values()):
            self._tally[Unchecked.ONE_SIDED if fills[0].more is Unchecked.ONE_SIDED else Unchecked.POOL] += len(fills)
            self._apply(got)
            return
        allotted = book.allot(got)
        if allotted is None:
            self._exposed += len(fills) * is_exposed
            self._tally[None] += len(fills) * (not is_exposed)
        elif len(groups := runs.by_time(fills)) > 1 or (
            not isinstance(fills[0].more, str)
            and len(groups := runs.by_repeats(fills)) > 1
            and book.fits(map(runs.totals, groups))
        ):
            self._each(groups)
        else:
            self._misshared(book, fills, got, allotted, is_exposed)
            book.impose(got)
        self._horizon.sweep(side, merit)

    def _misshared(self, book: Mirror, fills: Sequence[Fill], got: Shares, due: Shares, is_exposed: bool) -> None:
        """No unseen order can excuse passing over a better price."""
        losers = [order for order, size in due.items() if got.get(order, 0) < size]
        first = next(fill for fill in fills if fill.order and got[fill.order] > due.get(fill.order, 0))
        worst = min(order.merit for order in got)
        if not losers:
            self._tally[Unchecked.POOL] += len(fills)
            return
        by_price = [each for each in losers if each.merit > worst and not self._horizon.may_be_gone(each)]
        level = book.levels[fills[0].side][worst]
        if not by_price and any(runs.may_lead(order, each) for order in got for each in losers):
            self._tally[Unchecked.PLACE] += len(fills)
            return
        finding = self._clerk.misallocated(book, first, got, due, (by_price or losers)[0])
        if by_price or not (is_exposed or any(map(self._horizon.may_be_gone, (*losers, *level)))):
            self._stands(finding, fills)
        else:
            self._doubts.append(_Doubt(finding, len(fills), Unchecked.POOL, lambda: False))

    def _stands(self, finding: Finding, fills: Sequence[Fill]) -> None:
        self._tally[None] += len(fills)
        self._clerk.file(finding)

    def _apply(self, got: Shares) -> None:
        for order, size in got.items():
            self._book.cut(order, size)


def _jumps(order: Order, other: Order) -> bool:
    return other.is_ahead_of(order) and not runs.may_lead(order, other)
