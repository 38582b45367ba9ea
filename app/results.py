"""All that one `verify` found: its exit status, and its JSON document."""

import platform
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from importlib.metadata import PackageNotFoundError, version

from ruleproof import scenarios
from ruleproof.documents import FORMAT, Document
from ruleproof.errors import Status
from ruleproof.invariants.claims import Rulebook
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.replays import Replay


@dataclass(frozen=True)
class Results:
    rulebooks: Mapping[str, Rulebook]  # by name
    findings: Sequence[Finding]
    replays: Sequence[Replay] = ()

    @property
    def status(self) -> Status:
        """A surprise outranks an open question."""
        statuses = {status(finding) for finding in self.findings}
        if Status.SURPRISE in statuses or any(replay.surprises for replay in self.replays):
            return Status.SURPRISE
        return Status.UNDECIDED if Status.UNDECIDED in statuses else Status.AS_EXPECTED

    def witness(self, finding: Finding) -> Document | None:
        if finding.events is None:
            return None
        return scenarios.to_document(self.rulebooks[finding.rulebook], finding.events, breaks=finding.invariant.name)

    def readings(self, finding: Finding) -> dict[str, str]:
        known = self.rulebooks[finding.rulebook].mechanism.readings
        return {name: known[name] for name in finding.invariant.readings}

    def document(self) -> Document:
        return {
            "format": FORMAT,
            "versions": versions(),
            "results": [self._entry(finding) for finding in self.findings],
            "replays": [asdict(replay) for replay in self.replays],
        }

    def _entry(self, finding: Finding) -> Document:
        invariant = finding.invariant
        return {
            "rulebook": finding.rulebook,
            "invariant": invariant.name,
            "rule": invariant.rule,
            "sentence": invariant.sentence,
            "verdict": finding.verdict.value,
            "expected": invariant.expected.value,
            "orders": finding.orders,
            "seconds": round(finding.seconds, 3),
            "scenario": self.witness(finding),
            "note": finding.note,
            "cached": finding.cached,
            "rechecked": finding.rechecked,
            "assumptions": [
                {"sentence": each.sentence, "discharged_by": each.discharged_by}
                for each in invariant.decision.assumptions
            ],
            "readings": [{"name": name, "sentence": words} for name, words in self.readings(finding).items()],
            "lemmas": list(finding.lemmas),
        }


def status(finding: Finding) -> Status:
    if finding.as_expected:
        return Status.AS_EXPECTED
    undecided = finding.verdict is Verdict.UNDECIDED and finding.rechecked is not False
    return Status.UNDECIDED if undecided else Status.SURPRISE


def verdict_words(finding: Finding) -> str:
    """The verdict, never without its bound or a second solver's dissent."""
    words = finding.verdict.value
    if finding.verdict is Verdict.BOUNDED:
        words += f" ({finding.orders} order{'s' * (finding.orders != 1)})"
    return f"{words}, not confirmed by cvc5" if finding.rechecked is False else words


def versions() -> dict[str, str]:
    found = {}
    for name, package in (("ruleproof", "ruleproof"), ("z3", "z3-solver"), ("cvc5", "cvc5")):
        with suppress(PackageNotFoundError):
            found[name] = version(package)
    return found | {"python": platform.python_version()}
