"""Faults to plant in a copy of the engine's source."""

from contextlib import AbstractContextManager
from dataclasses import dataclass

from ruleproof.counterexamples.mutation.rewriting import planted, source_of
from ruleproof.model.orders import tier
from ruleproof.model.prorata import leftover_claim
from ruleproof.model.rebinding import AnyFunction
from ruleproof.model.solicitation.conclusion import without_improvement


@dataclass(frozen=True)
class Fault:
    name: str
    function: AnyFunction
    old: str
    new: str
    breaks: str  # an invariant of phlx-1081
    refutes: str = ""  # the one whose proof fails, if that is another

    def planted(self) -> AbstractContextManager[None]:
        source = source_of(self.function)
        assert source.count(self.old) == 1, f"{self.function.__name__} no longer reads as this fault expects"
        return planted(self.function, source.replace(self.old, self.new))


MARKET_MAKERS_FIRST = Fault(
    "market makers before customers",
    tier,
    "return MARKET_MAKERS if",
    "return PUBLIC_CUSTOMERS - 1 if",
    "customer-priority",
    # The proof of customer-priority assumes a book in priority order, which is what this fault spoils.
    refutes="book-stays-in-order",
)
LEFTOVER_TO_A_FULL_ORDER = Fault(
    "a leftover contract to a full order",
    leftover_claim,
    ">= size",
    "> size",
    "no-allocation-above-size",
)
THROUGH_THE_STOP_PRICE = Fault(
    "a cent through the stop price",
    without_improvement,
    "ending.stop_price",
    "ending.stop_price + CENT",
    "stop-price-improved-or-matched",
)
FAULTS = [MARKET_MAKERS_FIRST, LEFTOVER_TO_A_FULL_ORDER, THROUGH_THE_STOP_PRICE]
