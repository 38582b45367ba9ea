"""Putting what another engine did into the shape of a decision's result, so that invariants can be asked of it.

What the other engine does not report, such as paragraph labels, is borrowed from the reference's result.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ruleproof.counterexamples.replay import Call
from ruleproof.model.orders import Order, Side
from ruleproof.model.reports import Trade

Share = tuple[int, int]  # a size and its price
UNTRADED: Share = (0, 0)


class Misfit(Exception):
    """No result of the decision says what was reported. The message is a sentence that tells why."""


@dataclass(frozen=True)
class Conduct:
    """What an engine did at one point. `surplus` is, by id, how much more rests than should."""

    trades: Sequence[Trade]
    rejected: Collection[str]
    surplus: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Meeting:
    """The one order that a decision allocates, and the options interest that it meets."""

    taker: str
    side: Side
    book: Sequence[Order] = ()
    apart: str = ""  # an Agency Order, whose trades belong to another decision
    is_auctioned: bool = False  # Only then does it meet the Responses in the book.

    def shares(self, trades: Sequence[Trade]) -> dict[str, Share]:
        """What each order traded with the taker."""
        found: dict[str, Share] = {}
        for each in trades:
            own, other = (each.buy, each.sell) if self.side is Side.BUY else (each.sell, each.buy)
            if own == self.taker and other != self.apart:
                size, price = found.get(other, (0, each.price))
                if price != each.price:
                    raise Misfit("Two orders trade with each other at more than one price.")
                found[other] = size + each.size, price
        return found

    def shares_of(self, names: Sequence[str], trades: Sequence[Trade]) -> list[Share]:
        found = self.shares(trades)
        if not found.keys() <= set(names):
            raise Misfit("A trade is with an order that is not there to trade.")
        return [found.get(name, UNTRADED) for name in names]

    def fills(self, trades: Sequence[Trade]) -> list[Share]:
        return self.shares_of([order.id for order in self.book], trades)


@dataclass(frozen=True)
class Recasting:
    """One call of which an engine's conduct says something. A mechanism's `recaster` finds these among the calls."""

    call: Call
    result: Callable[[Conduct], Any]  # the one that would have led to the conduct
    meeting: Meeting | None = None
