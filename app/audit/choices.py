"""The filings do not say who gets the contracts that rounding leaves over, so the exchange's choice is looked for.

A step is played again with one leftover moved at a time. Whatever comes of that is lawful, because the engine made it.
"""

from collections.abc import Callable, Sequence

from ruleproof.audit.steps import Step, trades_in
from ruleproof.model import prorata
from ruleproof.model.rebinding import current, rebound
from ruleproof.model.reports import Report, Trade
from ruleproof.model.sessions import Follower

# Above this many moves in one pool, an order is not tried again once a move has shown its share to be right.
_MOST_MOVES_TRIED_IN_FULL = 64
_MOST_RIVALS = 4

Pool = tuple[int, int, tuple[int, ...]]  # its turn in the step, its leftovers, and the claims to them


def nearest(
    before: Follower, step: Step, distance: Callable[[Sequence[Trade]], int]
) -> tuple[Follower, list[Report], list[Follower]]:
    """The session after the step and its reports, under the choice of leftovers whose trades are least distant.

    Last come the sessions under a few other choices, which were as near or were the nearest for a while.
    """
    usual = current(prorata.one_each)
    search = _Search(before, step, distance, usual)
    with rebound({usual: search.one_each}):
        search.run()
    return search.session, search.reports, search.rivals[-_MOST_RIVALS:]


class _Search:
    def __init__(
        self,
        before: Follower,
        step: Step,
        distance: Callable[[Sequence[Trade]], int],
        usual: Callable[[int, list[int]], list[int]],
    ) -> None:
        self._before, self._step, self._distance, self._usual = before, step, distance, usual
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
        for holder in holders:
            for tried, other in enumerate(others if self._least else ()):
                moved = list(extras)
                moved[holder], moved[other] = 0, 1
                change = self._try({pool: moved})
                if change < 0:
                    extras, others = moved, others[: min(tried, 1) if is_large else tried] + others[tried + 1 :]
                    break
                if change > 0 and is_large:
                    others.insert(0, others.pop(tried))
                    break

    def _try(self, choice: dict[Pool, list[int]]) -> int:
        """By how much the choice changes the distance. It is kept if that falls."""
        kept, session = self._chosen, self._before.copy()
        self._chosen, self._met = kept | choice, []
        reports = self._step.play(session)
        distance = self._distance(trades_in(reports))
        change = -1 if self._least is None else distance - self._least
        if change <= 0 and self._least is not None:
            self.rivals.append(self.session if change else session)
        if change < 0:
            self._least, self._pools, self.session, self.reports = distance, self._met, session, reports
        else:
            self._chosen = kept
        return change
