"""What checking an invariant can come to."""

from dataclasses import dataclass
from enum import Enum

from ruleproof.invariants.claims import Expected, Invariant
from ruleproof.model.events import Event


class Verdict(Enum):
    PROVED = "proved"  # for any number of orders, any prices and sizes
    BOUNDED = "bounded"  # for up to `orders` orders, any prices and sizes
    REFUTED = "refuted"  # by `events`, replayed on the engine
    VACUOUS = "vacuous"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Finding:
    """One invariant's verdict under one rulebook, and what the verdict rests on."""

    rulebook: str
    invariant: Invariant
    verdict: Verdict
    orders: int | None = None  # the bound, or the number of orders in the witness's book
    seconds: float = 0.0
    events: tuple[Event, ...] | None = None  # the witness
    note: str = ""  # why the verdict is less than a proof, or what the witness breaks
    lemmas: tuple[str, ...] = ()  # contracts, lemmas and loop invariants used, each of them proved
    cached: bool = False
    rechecked: bool | None = None  # whether a second solver agreed; None if none was asked
    is_searched: bool = False  # whether books beyond the bound have been tried

    @property
    def holds(self) -> bool:
        """For any number of orders, or up to a bound."""
        return self.verdict in (Verdict.PROVED, Verdict.BOUNDED)

    @property
    def as_expected(self) -> bool:
        if self.rechecked is False:
            return False
        if self.invariant.expected is Expected.FAILS:
            return self.verdict is Verdict.REFUTED
        return self.holds
