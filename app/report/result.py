"""What the report holds, in the order in which its template tells it."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

from ruleproof.base.errors import Status
from ruleproof.files import rulebooks
from ruleproof.files.scenarios import Scenario
from ruleproof.invariants.claims import Decision, Invariant, Rulebook
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.probe import Answer, Inquiry, rulebook_lines
from ruleproof.readings import Dependence
from ruleproof.report.summary import Brief, depends
from ruleproof.show import ledger
from ruleproof.show.outcomes import Outcome, play
from ruleproof.show.verdicts import title
from ruleproof.verify import Results

_CONCLUSIONS = {
    Status.AS_EXPECTED: "Every verdict is the one expected.",
    Status.SURPRISE: "Not everything is as expected.",
    Status.UNDECIDED: "Not every invariant was settled.",
}


@dataclass(frozen=True)
class Row:
    """One invariant, with its finding under each rulebook of a family that claims it."""

    anchor: str
    findings: dict[str, Finding]

    @property
    def invariant(self) -> Invariant:
        return next(iter(self.findings.values())).invariant

    @property
    def refutations(self) -> list[Finding]:
        """Those that are a surprise come first."""
        return sorted((each for each in self.findings.values() if each.events is not None), key=lambda f: f.as_expected)


@dataclass(frozen=True)
class Family:
    """The rulebooks of one mechanism."""

    number: int
    rulebooks: list[Rulebook]
    rows: list[Row]

    @property
    def names(self) -> str:
        return ", ".join(rulebook.name for rulebook in self.rulebooks)

    @property
    def decisions(self) -> list[Decision]:
        return list(dict.fromkeys(row.invariant.decision for row in self.rows))

    @property
    def readings(self) -> Mapping[str, str]:
        return self.rulebooks[0].mechanism.readings

    def row(self, name: str) -> Row | None:
        return next((row for row in self.rows if row.invariant.name == name), None)


@dataclass(frozen=True)
class Refutation:
    """A refuted invariant that no probe is about."""

    family: Family
    row: Row
    finding: Finding
    outcome: Outcome

    @property
    def title(self) -> str:
        return title(self.outcome.scenario.rulebook, self.finding.invariant)

    @property
    def deciding_rules(self) -> list[str]:
        return ledger.deciding_rules(self.outcome)


@dataclass(frozen=True)
class Report:
    results: Results
    chosen: Sequence[Rulebook]
    inquiries: Sequence[Inquiry]
    command: str
    is_partial: bool
    dependences: Mapping[tuple[str, str], Dependence] = field(default_factory=dict)

    @property
    def conclusion(self) -> str:
        return _CONCLUSIONS[self.results.status]

    @cached_property
    def probes(self) -> list[list[Answer]]:
        """Each probe's answers. The Commission's probes come first."""
        ordered = sorted(self.inquiries, key=lambda inquiry: inquiry.probe.is_ours)
        groups = groupby(ordered, lambda inquiry: inquiry.probe.name)
        return [[Answer(inquiry, self.results, self.dependences) for inquiry in own] for _, own in groups]

    @cached_property
    def briefs(self) -> list[Brief]:
        return [Brief(answers) for answers in self.probes]

    @cached_property
    def families(self) -> list[Family]:
        families = []
        for number, mechanism in enumerate(dict.fromkeys(each.mechanism for each in self.chosen), 1):
            own = {each.name: each for each in self.chosen if each.mechanism is mechanism}
            found: dict[str, dict[str, Finding]] = defaultdict(dict)
            for finding in self.results.findings:
                if finding.rulebook in own:
                    found[finding.invariant.name][finding.rulebook] = finding
            names = [each.name for each in mechanism.invariants if each.name in found]
            families.append(Family(number, list(own.values()), [Row(f"{n}-{number}", found[n]) for n in names]))
        return [family for family in families if family.rows]

    @cached_property
    def refutations(self) -> list[Refutation]:
        probed = {(each.rulebook.name, each.invariant.name) for each in self.inquiries}
        return [
            Refutation(family, row, finding, self._played(finding))
            for family in self.families
            for row in family.rows
            for finding in row.refutations[:1]
            if (finding.rulebook, finding.invariant.name) not in probed
        ]

    @property
    def counts(self) -> Counter[Verdict]:
        """Of the verdicts in the tables."""
        return Counter(
            each.verdict for family in self.families for row in family.rows for each in row.findings.values()
        )

    @staticmethod
    def cases(answers: Sequence[Answer]) -> list[Answer]:
        """Those to show in full: a witness for each mechanism, and any that is a surprise. Else all."""
        witnessed = [each for each in answers if each.outcome is not None]
        first = {each.inquiry.rulebook.mechanism: each.finding for each in reversed(witnessed)}
        shown = [each for each in witnessed if each.finding in first.values() or not each.finding.as_expected]
        return shown or list(answers)

    @property
    def primers(self) -> list[str]:
        return list(dict.fromkeys(each.mechanism.primer for each in self.chosen if each.mechanism.primer))

    def readings(self, refutation: Refutation) -> str:
        finding = refutation.finding
        return depends({finding.rulebook: self.dependences.get((finding.rulebook, finding.invariant.name))})

    @staticmethod
    def named(rulebook: Rulebook) -> str:
        """A file's rulebook has the title of its base, which would hide that it was changed."""
        return rulebook.title if rulebook.name == rulebook.base else rulebook.name

    def family(self, rulebook: Rulebook) -> Family:
        return next(family for family in self.families if rulebook in family.rulebooks)

    def anchor(self, row: Row) -> str:
        """Where a refuted invariant's orders are shown."""
        return f"finding-{row.anchor}" if any(each.row is row for each in self.refutations) else row.invariant.name

    @staticmethod
    def file_lines(rulebook: Rulebook) -> list[str]:
        """The rulebook as a file, if its settings are not those of a built-in one."""
        changes = rulebooks.changed_settings(rulebook)
        return (
            rulebook_lines({"base": rulebook.file or rulebook.base} | changes) if rulebook.name != rulebook.base else []
        )

    def _played(self, finding: Finding) -> Outcome:
        return play(Scenario(self.results.rulebooks[finding.rulebook], finding.events or (), breaks=finding.invariant))
