"""All that one `conform` found: its exit status and its JSON document."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import count

from ruleproof.base.errors import Status
from ruleproof.conform.accepting import Acceptance
from ruleproof.conform.coverage import Coverage
from ruleproof.conform.findings import CHOICE, FAULT, Finding
from ruleproof.conform.ranges import Scope
from ruleproof.conform.replies import UNSUPPORTED
from ruleproof.conform.settings import Changes
from ruleproof.conform.suite import ORIGINS, SAVED, Case
from ruleproof.counterexamples.combinations import ORDERS
from ruleproof.files import scenarios
from ruleproof.files.documents import FORMAT, Document
from ruleproof.invariants.claims import Rulebook

AGREED, ACCEPTED = "agreed", "accepted"
_FAILURES = {"crash": "The engine crashes", "hang": "The engine hangs", "malformed": "The reply is malformed"}
PARTS = {"trades": "trades", "cancelled": "cancels", "rejected": "rejections", "book": "books", "labels": "labels"}
VERDICTS = {
    AGREED: "agree",
    CHOICE: "differ by a lawful choice",
    FAULT: "diverge",
    "crash": "crash",
    "hang": "hang",
    "malformed": "get a malformed reply",
    ACCEPTED: "differ in an accepted way",
    UNSUPPORTED: "are unsupported",
}


@dataclass(frozen=True)
class Divergence:
    """One kind of finding, shown by its least scenario."""

    finding: Finding
    cases: int
    is_least: bool  # False if time ran out while it was shrunk
    repeats: bool  # on a new process of the engine
    needs: tuple[str, ...]  # the order types in the scenario
    settings: list[Changes]  # under any of which the reference does as the engine did


@dataclass
class Report:
    rulebook: Rulebook
    scope: Scope
    coverage: Coverage
    run: Counter[str] = field(default_factory=Counter)  # by origin
    verdicts: Counter[str] = field(default_factory=Counter)  # by a finding's kind, or "agreed"
    compared: list[str] = field(default_factory=list)  # the parts of a result that the engine gave
    not_run: int = 0  # of the solver's cases and their boundaries, for lack of time
    reference_failures: list[str] = field(default_factory=list)
    divergences: list[Divergence] = field(default_factory=list)
    kinds_not_shown: int = 0
    edges_not_run: int = 0
    is_cut_short: bool = False  # at the first fault, as asked
    files: list[tuple[Case, str]] = field(default_factory=list)  # the cases from files, each with its verdict
    accepted: dict[Acceptance, int] = field(default_factory=dict)  # with how many cases each covers
    unsupported: Counter[str] = field(default_factory=Counter)  # by the engine's reason
    settings: Changes | None = None  # under which the reference gives every answer that was kept
    answers_kept: int = 0
    engine: str | None = None  # as the user named it
    seed: int = 0
    budget: float = 0.0

    @property
    def has_faults(self) -> bool:
        return bool(self.verdicts.keys() - {AGREED, CHOICE, ACCEPTED, UNSUPPORTED})

    @property
    def status(self) -> Status:
        if self.has_faults or self.reference_failures:
            return Status.SURPRISE
        is_open = self.not_run or self.run.total() == self.verdicts[UNSUPPORTED]
        return Status.UNDECIDED if is_open else Status.AS_EXPECTED

    def document(self) -> Document:
        coverage = self.coverage
        return {
            "format": FORMAT,
            "rulebook": self.rulebook.name,
            "engine": self.engine,
            "seed": self.seed,
            "budget": self.budget,
            "left_out": list(self.scope.types.left_out),
            "range": self.scope.range.given,
            "compared": self.compared,
            "conforms": None
            if self.engine is None or self.status is Status.UNDECIDED
            else self.status is Status.AS_EXPECTED,
            "cases": {origin: self.run[origin] for origin in ORIGINS}
            | {"not_run": self.not_run, "edges_not_run": self.edges_not_run},
            "verdicts": None if self.engine is None else {kind: self.verdicts[kind] for kind in VERDICTS},
            "coverage": {
                "branches": coverage.branches,
                "reached": coverage.branches - len(coverage.unreached),
                "unreached": [
                    {"function": each.function, "line": each.line, "condition": each.condition, "when": each.when}
                    for each in coverage.unreached
                ],
                "combinations": coverage.combinations,
                "replayed": coverage.replayed,
                "unfinished": coverage.unfinished,
                "orders": ORDERS,
                "paragraphs": coverage.paragraphs,
            },
            "divergences": [
                _divergence(self, each, name) for each, name in zip(self.divergences, names(self), strict=True)
            ],
            "files": [
                {"file": str(case.file), "origin": case.origin, "verdict": verdict} for case, verdict in self.files
            ],
            "accepted": [
                {
                    "name": each.name,
                    "needs": list(each.needs),
                    "cause": each.cause,
                    "reason": each.reason,
                    "cases": cases,
                }
                for each, cases in self.accepted.items()
            ],
            "unsupported": dict(self.unsupported.most_common()),
            "settings": self.settings,
            "kinds_not_shown": self.kinds_not_shown,
            "reference_failures": list(dict.fromkeys(self.reference_failures)),
        }


def summary(finding: Finding) -> str:
    if finding.reply is None:
        return _FAILURES[finding.kind]
    if finding.kind == CHOICE:
        return "A lawful choice: who gets a leftover contract"
    if finding.ruling.broken:
        return f"The engine breaks {finding.ruling.broken[0].name}"
    return f"The {PARTS[finding.parts[0]]} differ"


def names(report: Report) -> list[str]:
    """A file name for each divergence. A saved case that the engine now passes keeps its file, to be tried again."""
    taken = {
        case.file.stem
        for case, verdict in report.files
        if case.file and case.origin == SAVED and verdict in (AGREED, ACCEPTED, UNSUPPORTED)
    }
    found = []
    for name in (each.finding.name for each in report.divergences):
        found.append(next(each for n in count(1) if (each := name if n == 1 else f"{name}-{n}") not in taken))
        taken.add(found[-1])
    return found


def witness(report: Report, finding: Finding) -> Document:
    """The scenario, expecting the reference's outcome."""
    scenario = finding.reference.scenario
    title, expect = f"{summary(finding)}.", finding.reference.listings
    return report.scope.types.spelt(
        scenarios.to_document(scenario.rulebook, scenario.events, title=title, expect=expect)
    )


def _divergence(report: Report, divergence: Divergence, name: str) -> Document:
    finding = divergence.finding
    return {
        "name": name,
        "kind": finding.kind,
        "summary": f"{summary(finding)}.",
        "cases": divergence.cases,
        "needs": list(divergence.needs),
        "settings": divergence.settings,
        "parts": list(finding.parts),
        "invariants": [
            {"invariant": each.name, "rule": each.rule, "sentence": each.sentence, "readings": list(each.readings)}
            for each in finding.ruling.broken
        ],
        "rules": list(finding.rules),
        "note": note_on(finding),
        "shrunk": divergence.is_least,
        "repeats": divergence.repeats,
        "scenario": report.scope.types.spelt(scenarios.to_document(report.rulebook, finding.events)),
        "expected": finding.reference.listings,
        "actual": finding.reply,
    }


def note_on(finding: Finding) -> str:
    if finding.reply is None:
        return finding.cause
    if finding.kind == CHOICE:
        return "Rounding pro rata shares down leaves contracts over, and the filing does not say who gets them."
    if finding.ruling.broken:
        return ""
    decided = f" The reference decides this under {'; '.join(finding.rules)}." if finding.rules else ""
    if finding.ruling.call is None:
        return f"No invariant could be asked. {finding.ruling.note}{decided}"
    return f"The engine keeps every invariant that the reference keeps, but this is no known lawful choice.{decided}"
