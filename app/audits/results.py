"""What an audit finds. All of it pickles, and the parts of one file add up."""

from collections import Counter
from dataclasses import dataclass, field
from enum import Enum

from ruleproof.documents import Document
from ruleproof.errors import Status


class Fault(Enum):
    MISSING = "missing"
    EXTRA = "extra"
    MISPRICED = "mispriced"
    MISALLOCATED = "misallocated"
    EARLY = "early"
    OWN_RESPONSE = "own_response"


class Count(Enum):
    EVENTS = "events"
    TRADES = "trade_rows"
    AUCTIONS = "auctions"
    CHOICES = "lawful_choices"
    LATE = "late_rows"
    UNPRICED = "unpriced_rows"
    LEG_PRICES = "leg_price_rows"
    UNTIMED = "untimed_auctions"
    ANONYMOUS = "anonymous_responses"


@dataclass
class Finding:
    row: int
    event_row: int  # of the last event before the fault
    series: str
    fault: Fault
    ids: list[str]
    size: int
    summary: str
    rule: str
    invariants: list[str] = field(default_factory=list)  # the most telling first
    sentence: str = ""  # of the first
    notes: list[str] = field(default_factory=list)
    scenario: Document | None = None


@dataclass
class Audit:
    rulebook: str = ""
    unit: str = "row"  # what the findings' numbers count
    warnings: list[str] = field(default_factory=list)  # what the reader passed over
    findings: list[Finding] = field(default_factory=list)
    counts: Counter[Count] = field(default_factory=Counter)
    early_ends: Counter[str] = field(default_factory=Counter)  # by member
    error: str = ""  # the bad input at which the audit stopped
    failure: str = ""  # the error in the reference engine at which it did
    is_cut_off: bool = False

    def add(self, part: "Audit") -> None:
        self.findings = sorted([*self.findings, *part.findings], key=lambda each: (each.row, each.series))
        self.counts += part.counts
        self.early_ends += part.early_ends

    @property
    def status(self) -> Status:
        """A log without events is not clean, for nothing in it has been checked."""
        if self.error:
            return Status.BAD_INPUT
        if self.findings:
            return Status.SURPRISE
        return Status.UNDECIDED if self.failure or not self.counts[Count.EVENTS] else Status.AS_EXPECTED
