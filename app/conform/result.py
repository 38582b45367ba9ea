"""All that one `conform` found: its exit status and its JSON document."""

from collections import Counter
from dataclasses import dataclass, field

from ruleproof.base.errors import Status
from ruleproof.conform.coverage import Coverage
from ruleproof.conform.findings import CHOICE, FAULT, Finding
from ruleproof.conform.order_types import OrderTypes
from ruleproof.conform.suite import BOUNDARY, HYPOTHESIS, SOLVER
from ruleproof.counterexamples.combinations import ORDERS
from ruleproof.files import scenarios
from ruleproof.files.documents import FORMAT, Document
from ruleproof.invariants.claims import Rulebook

_FAILURES = {"crash": "The engine crashes", "hang": "The engine hangs", "malformed": "The reply is malformed"}
PARTS = {"trades": "trades", "cancelled": "cancels", "rejected": "rejections", "book": "books", "labels": "labels"}
VERDICTS = {
    "agreed": "agree",
    CHOICE: "differ by a lawful choice",
    FAULT: "diverge",
    "crash": "crash",
    "hang": "hang",
    "malformed": "get a malformed reply",
}


@dataclass(frozen=True)
class Divergence:
    """One kind of finding, shown by its least scenario."""

    finding: Finding
    cases: int
    is_least: bool  # False if time ran out while it was shrunk
    repeats: bool  # on a new process of the engine


@dataclass
class Report:
    rulebook: Rulebook
    types: OrderTypes
    coverage: Coverage
    run: Counter[str] = field(default_factory=Counter)  # by origin
    verdicts: Counter[str] = field(default_factory=Counter)  # by a finding's kind, or "agreed"
    compared: list[str] = field(default_factory=list)  # the parts of a result that the engine gave
    not_run: int = 0  # of the solver's cases and their boundaries, for lack of time
    reference_failures: list[str] = field(default_factory=list)
    divergences: list[Divergence] = field(default_factory=list)
    kinds_not_shown: int = 0
    engine: str | None = None  # as the user named it
    seed: int = 0
    budget: float = 0.0

    @property
    def status(self) -> Status:
        if self.verdicts.keys() - {"agreed", CHOICE} or self.reference_failures:
            return Status.SURPRISE
        return Status.UNDECIDED if self.not_run or not self.run else Status.AS_EXPECTED

    def document(self) -> Document:
        coverage = self.coverage
        return {
            "format": FORMAT,
            "rulebook": self.rulebook.name,
            "engine": self.engine,
            "seed": self.seed,
            "budget": self.budget,
            "left_out": list(self.types.left_out),
            "compared": self.compared,
            "conforms": None
            if self.engine is None or self.status is Status.UNDECIDED
            else self.status is Status.AS_EXPECTED,
            "cases": {origin: self.run[origin] for origin in (SOLVER, BOUNDARY, HYPOTHESIS)}
            | {"not_run": self.not_run},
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
            "divergences": [_divergence(each, name) for each, name in zip(self.divergences, names(self), strict=True)],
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
    """A file name for each divergence."""
    seen, found = Counter[str](), []
    for finding in (each.finding for each in report.divergences):
        broken = finding.ruling.broken
        name = broken[0].name if broken else f"{finding.parts[0]}-differ" if finding.kind == FAULT else finding.kind
        seen[name] += 1
        found.append(name if seen[name] == 1 else f"{name}-{seen[name]}")
    return found


def witness(finding: Finding) -> Document:
    """The scenario, expecting the reference's outcome."""
    scenario = finding.reference.scenario
    return scenarios.to_document(
        scenario.rulebook, scenario.events, title=f"{summary(finding)}.", expect=finding.reference.listings
    )


def _divergence(divergence: Divergence, name: str) -> Document:
    finding = divergence.finding
    return {
        "name": name,
        "kind": finding.kind,
        "summary": f"{summary(finding)}.",
        "cases": divergence.cases,
        "parts": list(finding.parts),
        "invariants": [
            {"invariant": each.name, "rule": each.rule, "sentence": each.sentence, "readings": list(each.readings)}
            for each in finding.ruling.broken
        ],
        "rules": list(finding.rules),
        "note": note_on(finding),
        "shrunk": divergence.is_least,
        "repeats": divergence.repeats,
        "scenario": scenarios.to_document(finding.reference.scenario.rulebook, finding.events),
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
