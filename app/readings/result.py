"""What flipping each reading does to the verdicts: as data, as JSON and as an exit status."""

from collections.abc import Sequence
from dataclasses import dataclass

from ruleproof.base.errors import Status, gravest
from ruleproof.files import scenarios
from ruleproof.files.documents import FORMAT, Document
from ruleproof.invariants.claims import Rulebook
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.readings.flips import Flip, Switch, line_of
from ruleproof.readings.touching import names

ONE_AT_A_TIME = "Readings are flipped one at a time, so nothing is known of two flipped together."
NOT_CLAIMED = "not claimed"


@dataclass(frozen=True)
class Retrial:
    """One invariant, before and after one flip."""

    flip: Flip
    before: Finding | None  # None if only the other reading claims it
    after: Finding
    is_claimed: bool = True  # under the other reading. It is tried there all the same.

    @property
    def verdict(self) -> str:
        is_settled = self.after.holds or self.after.verdict is Verdict.REFUTED
        return self.after.verdict.value if self.is_claimed or is_settled else NOT_CLAIMED

    @property
    def is_change(self) -> bool:
        return self.before is None or self.before.verdict.value != self.verdict

    def document(self) -> Document:
        after, invariant, scenario = self.after, self.after.invariant, None
        if after.events is not None:
            title = f"Breaks {invariant.name} with {self.flip.line}"
            scenario = scenarios.to_document(self.flip.rulebook, after.events, title=title)
        return {
            "invariant": invariant.name,
            "value": self.flip.value,
            "verdict": self.verdict,
            "was": self.before and self.before.verdict.value,
            "sentence": invariant.sentence,
            "orders": after.orders,
            "scenario": scenario,
            "note": after.note,
        }


@dataclass(frozen=True)
class Dependence:
    """A finding, tried again under each flip."""

    retrials: Sequence[Retrial]

    @property
    def needs(self) -> list[Retrial]:
        """Those under which it is shown not to happen."""
        return [each for each in self.retrials if each.after.holds]

    @property
    def unsettled(self) -> list[Retrial]:
        return [each for each in self.retrials if not each.after.holds and each.after.verdict is not Verdict.REFUTED]

    @property
    def untried(self) -> list[str]:
        """The readings that the claim rests on, and that have no switch."""
        tried = {each.flip.switch.reading for each in self.retrials}
        return [name for each in self.retrials[:1] for name in each.after.invariant.readings if name not in tried]

    @property
    def words(self) -> str:
        tried = dict.fromkeys(each.flip.switch.reading for each in self.retrials)
        if not tried:
            return "No reading of this rulebook has a switch, so no other reading was tried."
        sentences = [
            f"This finding needs the reading {each.flip.switch.reading}: with {each.flip.line} it cannot happen"
            + (f" with up to {each.after.orders} orders." if each.after.verdict is Verdict.BOUNDED else ".")
            for each in self.needs
        ] + [
            f"It may need the reading {each.flip.switch.reading}: with {each.flip.line} it was not settled."
            for each in self.unsettled
        ]
        said = " ".join(sentences) or "This finding holds under every reading tried."
        untried = f" Not tried, having no switch: {', '.join(self.untried)}." * bool(self.untried)
        return f"{said} Flipped, one at a time: {', '.join(tried)}.{untried}"

    def document(self) -> Document:
        def named(retrials: Sequence[Retrial]) -> list[Document]:
            return [
                {"name": e.flip.switch.reading, "setting": e.flip.switch.setting, "value": e.flip.value}
                for e in retrials
            ]

        return {
            "sentence": self.words,
            "tried": named(self.retrials),
            "needs": named(self.needs),
            "unsettled": named(self.unsettled),
        }


@dataclass(frozen=True)
class Reading:
    """A reading with one of its switches, or with none."""

    name: str
    sentence: str
    switch: Switch | None
    retrials: Sequence[Retrial] = ()

    @property
    def changes(self) -> list[Retrial]:
        return [each for each in self.retrials if each.is_change]

    @property
    def reworded(self) -> list[str]:
        """The claims that keep their verdicts, but whose own terms follow the setting."""
        kept = [each.after.invariant for each in self.retrials if not each.is_change]
        setting = self.switch.setting if self.switch else ""
        return list(dict.fromkeys(e.name for e in kept if names(e.predicate, setting) or names(e.when, setting)))

    @property
    def line(self) -> str:
        return "" if self.switch is None else line_of(self.switch.setting, self.switch.default)

    def document(self) -> Document:
        switch = self.switch
        return {
            "name": self.name,
            "sentence": self.sentence,
            "setting": switch and switch.setting,
            "default": switch and switch.default,
            "values": list(switch.values) if switch else [],
            "changes": [each.document() for each in self.changes],
            "reworded": self.reworded,
        }


@dataclass(frozen=True)
class Readings:
    rulebook: Rulebook
    findings: Sequence[Finding]  # under the rulebook as it stands
    readings: Sequence[Reading]

    @property
    def undecided(self) -> list[Finding]:
        again = [each.after for reading in self.readings for each in reading.changes if each.is_claimed]
        return [each for each in (*self.findings, *again) if each.verdict is Verdict.UNDECIDED]

    @property
    def status(self) -> Status:
        """A verdict that changes is an answer, and no surprise."""
        return gravest([Status.AS_EXPECTED, *(Status.UNDECIDED for _ in self.undecided)])

    def dependence(self, finding: Finding) -> Dependence:
        return Dependence([each for reading in self.readings for each in reading.retrials if each.before is finding])

    def document(self) -> Document:
        refuted = [each for each in self.findings if each.verdict is Verdict.REFUTED]
        return {
            "format": FORMAT,
            "rulebook": self.rulebook.name,
            "note": ONE_AT_A_TIME,
            "readings": [each.document() for each in self.readings],
            "findings": [{"invariant": each.invariant.name, **self.dependence(each).document()} for each in refuted],
            "undecided": [{"rulebook": each.rulebook, "invariant": each.invariant.name} for each in self.undecided],
        }
