"""What an audit finds, its conclusion and its JSON. All of it pickles, and the parts of one file add up."""

from collections import Counter
from dataclasses import dataclass, field
from enum import Enum

from ruleproof.audit.queues import Place
from ruleproof.base.errors import Status
from ruleproof.files.documents import FORMAT, Document
from ruleproof.files.feeds.messages import Unchecked
from ruleproof.model.events import Event
from ruleproof.model.reports import Trade
from ruleproof.show.terminal import counted

MOST_EXAMINED = 100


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
    CHECKED = "checked_executions"
    CROSSED = "orders_into_a_crossed_book"
    REUSED = "reused_ids"


@dataclass(frozen=True)
class Case:
    """A small scenario that ends in a finding's step, with the rule's trades there and the exchange's."""

    events: tuple[Event, ...]
    expected: list[Trade]
    done: list[Trade]


@dataclass
class Finding:
    row: int
    event_row: int  # of the last event before the fault
    series: str
    fault: Fault
    ids: list[str]
    size: float
    summary: str
    rule: str
    invariants: list[str] = field(default_factory=list)  # the most telling first
    sentence: str = ""  # of the first
    notes: list[str] = field(default_factory=list)
    scenario: Document | None = None
    against: str = ""  # the resting order that is wronged
    queue: list[Place] = field(default_factory=list)
    case: Case | None = None  # until it has been examined


@dataclass(frozen=True)
class Story:
    """The findings against one resting order, or one finding alone."""

    findings: list[Finding]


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
    feed: str = ""  # its format, if the file is a feed
    unchecked: Counter[Unchecked] = field(default_factory=Counter)  # a feed's executions

    def add(self, part: "Audit") -> None:
        self.findings = sorted([*self.findings, *part.findings], key=lambda each: (each.row, each.series))
        self.counts += part.counts
        self.unchecked += part.unchecked
        self.early_ends += part.early_ends

    @property
    def status(self) -> Status:
        """A log without events is not clean, for nothing in it has been checked."""
        if self.error:
            return Status.BAD_INPUT
        if self.findings:
            return Status.SURPRISE
        return Status.UNDECIDED if self.failure or not self.counts[Count.EVENTS] else Status.AS_EXPECTED


_REMARKS = {
    Count.CHOICES: "Lawful choices that differ from the reference engine's: {:,}.",
    Count.LATE: "Trade rows that stand below later events than the one that caused them: {:,}.",
    Count.UNPRICED: "Trade rows with no price, so that it is not checked: {:,}.",
    Count.LEG_PRICES: "Executions in the legs whose prices are checked only by their net: {:,}.",
    Count.UNTIMED: "Auctions taken to have run their time, since the log's times do not tell: {:,}.",
    Count.ANONYMOUS: "Responses not checked under 1081(iii), since they or their auction name no member: {:,}.",
    Count.CROSSED: "Orders that arrived while a bid stood at or above an offer, which the rule would trade: {:,}.",
    Count.REUSED: "Orders with the id of an open one, whose end the feed left out: {:,}.",
}
_REASONS = {
    Unchecked.HIDDEN: "against orders that are hidden, or whose place the feed does not show",
    Unchecked.OLDER: "against orders that the file never adds, such as those older than it",
    Unchecked.CROSS: "in a cross or a halt",
    Unchecked.OTHER_PRICE: "at another price than the order shows",
    Unchecked.ONE_SIDED: "whose other side the log lacks, as it lacks other firms' orders",
    Unchecked.PLACE: "out of turn by the order of the rows, but in turn by the orders' numbers",
    Unchecked.OUT_OF_RANGE: "behind an order that may have left while its price was out of the file's range",
    Unchecked.POOL: "whose shares depend on orders that the feed may not show",
}


def conclusion(audit: Audit) -> str:
    events, trades = audit.counts[Count.EVENTS], audit.counts[Count.TRADES]
    found = counted(len(audit.findings), "finding") if audit.findings else "No finding"
    if audit.error or audit.failure:
        why = "The log is cut off" if audit.is_cut_off else "The audit stopped short"
        return f"{why}. {found} up to there." if events or trades else "Nothing was audited."
    if not events and not trades:
        return "The log has no events, so nothing was checked."
    if audit.feed:
        checked = f"Checked: {audit.counts[Count.CHECKED]:,} of {counted(trades, 'execution')}."
        nothing = "The feed has no executions, so no allocation was checked."
        return f"{found} in {counted(events, 'message')}. {checked if trades else nothing}"
    if trades:
        return f"{found} in {counted(events, 'event')} and {counted(trades, 'trade row')}."
    return f"{found} in {counted(events, 'event')}. The log has no trade rows, so no allocation was checked."


def remarks(audit: Audit) -> list[str]:
    noted = [words.format(audit.counts[count]) for count, words in _REMARKS.items() if audit.counts[count]]
    noted += [
        f"Not checked: {counted(n, 'execution')} {why}." for r, why in _REASONS.items() if (n := audit.unchecked[r])
    ]
    return [*(f"{each[0].upper()}{each[1:]}." for each in audit.warnings), *noted]


def stories(audit: Audit) -> list[Story]:
    """In the order of their first findings."""
    found: dict[object, Story] = {}
    for number, each in enumerate(audit.findings):
        found.setdefault((each.series, each.against) if each.against else number, Story([])).findings.append(each)
    return list(found.values())


def early_ends(audit: Audit) -> list[tuple[str, int]]:
    """By member, the most first."""
    return sorted(audit.early_ends.items(), key=lambda each: (-each[1], each[0]))


def document(file: str, audit: Audit) -> Document:
    return {
        "format": FORMAT,
        "file": file,
        "rulebook": audit.rulebook or None,
        "findings": [entry_for(finding) for finding in audit.findings],
        "conclusion": conclusion(audit),
        "error": audit.error or audit.failure or None,
        "cut_off": audit.is_cut_off,
        "early_ends": [{"member": member or None, "auctions": count} for member, count in early_ends(audit)],
        "counts": {count.value: audit.counts[count] for count in Count},
        "notes": remarks(audit),
        "feed": audit.feed or None,
        "unchecked": {reason.value: audit.unchecked[reason] for reason in Unchecked},
        "stories": [
            {"order": first.against, "series": first.series or None, "rows": [each.row for each in story.findings]}
            for story in stories(audit)
            for first in story.findings[:1]
            if story.findings[1:]
        ],
    }


def entry_for(finding: Finding) -> Document:
    return {
        "row": finding.row,
        "ids": finding.ids,
        "rule": finding.rule,
        "summary": finding.summary,
        "kind": finding.fault.value,
        "invariant": next(iter(finding.invariants), None),
        "invariants": finding.invariants,
        "size": finding.size,
        "series": finding.series or None,
        "event_row": finding.event_row,
        "notes": finding.notes,
        "against": finding.against or None,
    }
