"""All that one `verify` found: its exit status, and its JSON document."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

from ruleproof.base.errors import Status, gravest
from ruleproof.base.versions import versions
from ruleproof.files import scenarios
from ruleproof.files.documents import FORMAT, Document
from ruleproof.files.own_invariants import left_out, standing_alone
from ruleproof.invariants.claims import Rulebook
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.show.verdicts import status, title
from ruleproof.verify.replays import Replay


@dataclass(frozen=True)
class Results:
    rulebooks: Mapping[str, Rulebook]  # by name
    findings: Sequence[Finding]
    replays: Sequence[Replay] = ()
    require_proof: bool = False

    @property
    def status(self) -> Status:
        return gravest([*map(self.status_of, self.findings), *(each.status for each in self.replays)])

    def status_of(self, finding: Finding) -> Status:
        return status(finding, self.require_proof)

    @property
    def surprises(self) -> list[Finding]:
        """The findings that fail the gate."""
        return [each for each in self.findings if self.status_of(each) is not Status.AS_EXPECTED]

    def wanted(self, finding: Finding) -> str:
        """What would have passed."""
        return "proved" if finding.as_expected and self.require_proof else finding.invariant.expected.value

    @property
    def left_out(self) -> list[str]:
        return left_out(self.rulebooks.values())

    def witness(self, finding: Finding) -> Document | None:
        if finding.events is None:
            return None
        rulebook = self.rulebooks[finding.rulebook]
        return standing_alone(rulebook, scenarios.to_document(rulebook, finding.events, breaks=finding.invariant.name))

    def title(self, finding: Finding) -> str | None:
        """What it shows, if it is a refutation."""
        is_refuted = finding.verdict is Verdict.REFUTED
        return title(self.rulebooks[finding.rulebook], finding.invariant) if is_refuted else None

    def readings(self, finding: Finding) -> dict[str, str]:
        known = self.rulebooks[finding.rulebook].mechanism.readings
        return {name: known[name] for name in finding.invariant.readings}

    def document(self) -> Document:
        return {
            "format": FORMAT,
            "versions": versions(),
            "results": [self._entry(finding) for finding in self.findings],
            "replays": [asdict(replay) for replay in self.replays],
            "left_out": self.left_out,
        }

    def _entry(self, finding: Finding) -> Document:
        invariant = finding.invariant
        return {
            "rulebook": finding.rulebook,
            "invariant": invariant.name,
            "rule": invariant.rule,
            "sentence": invariant.sentence,
            "title": self.title(finding),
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
