"""The filings do not say who gets the contracts that rounding leaves over, so the exchange's choice is looked for.

A step is played again with one leftover moved at a time. Whatever comes of that is lawful, because the engine made it.
A large pool has too many moves, so there the choice is read off the rows, and played once to make sure.
"""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from ruleproof.audit.differences import Difference
from ruleproof.audit.steps import Step, trades_in
from ruleproof.model import prorata
from ruleproof.model.rebinding import current, rebound
from ruleproof.model.reports import Report, Trade
from ruleproof.model.sessions import Follower, traded

# Above this many moves in one pool, an order is not tried again once a move has shown its share to be right.
_MOST_MOVES_TRIED_IN_FULL = 64
_MOST_RIVALS = 4
_MOST_CLAIMS_PLAYED = 20_000  # in all the plays of one step

Pool = tuple[int, int, tuple[int, ...]]  # its turn in the step, its leftovers, and the claims to them


@dataclass(frozen=True)
class Choice:
    session: Follower  # after the step
    reports: list[Report]
    rivals: list[Follower]  # under a few other choices, which were as near or were the nearest for a while
    is_cut_short: bool


def nearest(before: Follower, step: Step, compare: Callable[[Sequence[Trade]], Difference]) -> Choice:
    """The choice of leftovers whose trades are least distant from the rows."""
    usual = current(prorata.one_each)
    search = _Search(before, step, compare, usual)
    with rebound({usual: search.one_each}):
        search.run()
    return Choice(search.session, search.reports, search.rivals[-_MOST_RIVALS:], search.budget < 0)


class _Search:
    def __init__(
        self,
        before: Follower,
        step: Step,
        compare: Callable[[Sequence[Trade]], Difference],
        usual: Callable[[int, list[int]], list[int]],
    ) -> None:
        self._before, self._step, self._compare, self._usual = before, step, compare, usual
        self.budget = _MOST_CLAIMS_PLAYED
        self._chosen: dict[Pool, list[int]] = {}
        self._met: list[tuple[Pool, list[int]]] = []  # in the latest play
        self._pools = self._met  # in the best one
        self._least: int | None = None
        self.session = before
        self.reports: list[Report] = []
        self.rivals: list[Follower] = []

    def one_each(self, count: int, claims: list[int]) -> list[int]:
        pool = len(self._met), count, tuple(claims)
        extras = self._chosen.get(pool) or self._usual(count, claims)
        self._met.append((pool, extras))
        return list(extras)

    def run(self) -> None:
        self._try({})
        turn = 0
        while self._least and turn < len(self._pools):
            self._settle(*self._pools[turn])
            turn += 1

    def _settle(self, pool: Pool, extras: list[int]) -> None:
        holders = [place for place, extra in enumerate(extras) if extra]
        others = [place for place, claim in enumerate(pool[2]) if claim > 0 and not extras[place]]
        is_large = len(holders) * len(others) > _MOST_MOVES_TRIED_IN_FULL
        if is_large and self._read_off(pool, extras, sorted([*holders, *others])):
            return
        for holder in holders:
            for tried, other in enumerate(others if self._least else ()):
                self.budget -= len(extras)
                if self.budget < 0:
                    return
                moved = list(extras)
                moved[holder], moved[other] = 0, 1
                change = self._try({pool: moved})
                if change < 0:
                    extras, others = moved, others[: min(tried, 1) if is_large else tried] + others[tried + 1 :]
                    break
                if change > 0 and is_large:
                    others.insert(0, others.pop(tried))
                    break

    def _read_off(self, pool: Pool, extras: list[int], places: list[int]) -> bool:
        """Whether the orders in the pool could be told, and the best choice among them has been tried."""
        had, others_first = traded(self.reports), sorted(places, key=extras.__getitem__)
        if self._sizes({pool: _given_to(others_first, extras)}) == had:
            return True  # The engine uses only the pool's total.
        if (names := self._names(pool, extras, places)) is None:
            return False
        difference = self._compare(trades_in(self.reports))
        more = Counter[str]()
        for row in difference.unexpected:
            more.update({row.buy: row.size, row.sell: row.size})
        more.subtract(traded(difference.absent))
        beyond = {place: more[names[place]] + extras[place] for place in places}  # its share, rounded down
        # An order whose rows are wrong anyhow is likelier to have had a leftover than one whose rows show none.
        ranked = sorted(places, key=lambda at: (beyond[at] != 1, beyond[at] < 1, beyond[at] == 0, not extras[at]))
        moved = _given_to(ranked, extras)
        gets = self._sizes({pool: moved})
        if any(gets[names[place]] - had[names[place]] != moved[place] - extras[place] for place in places):
            return False
        self._try({pool: moved}, is_preferred=True)
        return True

    def _names(self, pool: Pool, extras: list[int], places: list[int]) -> dict[int, str] | None:
        """Who stands at each place, going by who gains when the places get a leftover.

        These plays are not lawful, and none is kept. First every place gets one and then two, since what a pool does
        not take may go round again. An engine that deals out no more than it has is asked a few places at a time.
        """

        def given(each: int, some: Collection[int]) -> Counter[str]:
            self.budget -= len(extras)
            return self._sizes({pool: [each * (place in some) for place in range(len(extras))]})

        def gainers(before: Counter[str], after: Counter[str]) -> list[str]:
            return [name for name, size in after.items() if size == before[name] + 1]

        try:
            ones, twos = given(1, {*places}), given(2, {*places})
            if len(names := gainers(ones, twos)) != len(places):
                none, count, names = given(0, ()), sum(extras), []
                for start in range(0, len(places), count):
                    names += gainers(none, given(1, {*places[start : start + count]})) if self.budget > 0 else []
            return dict(zip(places, names, strict=True))
        except Exception:
            return None

    def _sizes(self, choice: dict[Pool, list[int]]) -> Counter[str]:
        kept = self._chosen
        self._chosen, self._met = kept | choice, []
        try:
            return traded(self._step.play(self._before.copy()))
        finally:
            self._chosen = kept

    def _try(self, choice: dict[Pool, list[int]], is_preferred: bool = False) -> int:
        """By how much the choice changes the distance. It is kept if that falls."""
        kept, session = self._chosen, self._before.copy()
        self._chosen, self._met = kept | choice, []
        reports = self._step.play(session)
        distance = self._compare(trades_in(reports)).distance
        change = -1 if self._least is None else distance - self._least
        change = -1 if is_preferred and not change else change
        if change <= 0 and self._least is not None:
            self.rivals.append(self.session if change else session)
        if change < 0:
            self._least, self._pools, self.session, self.reports = distance, self._met, session, reports
        else:
            self._chosen = kept
        return change


def _given_to(places: list[int], extras: list[int]) -> list[int]:
    """As many leftovers, for the first of these places."""
    lucky = set(places[: sum(extras)])
    return [int(place in lucky) for place in range(len(extras))]
