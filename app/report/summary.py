"""The report's opening pages: each finding in a few lines, for someone who will read no further."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ruleproof.invariants.probes import Probe
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.probe import Answer
from ruleproof.readings import Dependence

_WHERE = {
    Verdict.REFUTED: "It happens",
    Verdict.PROVED: "It is proved impossible",
    Verdict.BOUNDED: "It is impossible with up to {orders} orders",
    Verdict.VACUOUS: "The case was not found to arise",
    Verdict.UNDECIDED: "It is not settled",
}
_REMEDIED = {
    Verdict.PROVED: "This is proved to end it",
    Verdict.BOUNDED: "This is proved to end it only with up to {orders} orders",
    Verdict.REFUTED: "This does not end it",
    Verdict.VACUOUS: "This is not shown to end it",
    Verdict.UNDECIDED: "This is not shown to end it",
}


@dataclass(frozen=True)
class Brief:
    """One probe, over all the rulebooks that it was put to."""

    answers: Sequence[Answer]

    @property
    def probe(self) -> Probe:
        return self.answers[0].inquiry.probe

    @property
    def witnessed(self) -> list[Answer]:
        """Those of the rule as filed come first."""
        return sorted((e for e in self.answers if e.outcome is not None), key=lambda e: not e.inquiry.is_as_filed)

    @property
    def answer(self) -> str:
        return " ".join(dict.fromkeys(each.words for each in self.witnessed[:1] or self.answers))

    @property
    def where(self) -> str:
        """Under which rulebooks it arises, unless they are all built in and the rest of the brief tells as much."""
        is_foreseen = all(e.finding.as_expected and e.finding.rulebook == e.inquiry.rulebook.base for e in self.answers)
        found = _by_words(_WHERE, [(each.finding.rulebook, each.finding) for each in self.answers])
        return "" if is_foreseen or len(self.answers) == 1 or not self.witnessed else _sentences(found)

    @property
    def losers(self) -> str:
        if (comparison := self.witnessed[0].comparison) is None:
            return "Not measured."
        return " ".join(dict.fromkeys(each.in_short for each in comparison.losses)) or comparison.measure

    @property
    def remedy(self) -> str:
        if not self.probe.remedy:
            return "None offered."
        words = self.probe.remedy_words or f"Set {', '.join(self.witnessed[0].inquiry.remedy_meanings)}."
        found = _by_words(_REMEDIED, [(each.finding.rulebook, each.remedy_finding) for each in self.witnessed])
        return f"{words} {next(iter(found))}." if len(found) == 1 else f"{words} {_sentences(found)}"

    @property
    def readings(self) -> str:
        return depends({each.finding.rulebook: each.dependence for each in self.witnessed})


def depends(by_rulebook: Mapping[str, Dependence | None]) -> str:
    """Whether a finding depends on any of the readings that were tried the other way."""
    found: dict[str, list[str]] = defaultdict(list)
    for rulebook, dependence in by_rulebook.items():
        found[_dependence(dependence)].append(rulebook)
    if len(found) == 1:
        return next(iter(found))
    return " ".join(f"Under {', '.join(names)}: {words}" for words, names in found.items())


def _dependence(dependence: Dependence | None) -> str:
    if dependence is None or not dependence.retrials:
        return "None was tried."
    needs, unsettled = (
        " ".join(dict.fromkeys(f"“{each.flip.switch.meaning}”" for each in some))
        for some in (dependence.needs, dependence.unsettled)
    )
    sentences = [f"Yes, on this: {needs}" * bool(needs), f"It may depend on this: {unsettled}" * bool(unsettled)]
    return " ".join(filter(None, sentences)) or ("Not on those tried." if dependence.untried else "No.")


def _by_words(words: Mapping[Verdict, str], findings: Sequence[tuple[str, Finding | None]]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = defaultdict(list)
    for rulebook, each in findings:
        said = words[each.verdict].format(orders=each.orders) if each else words[Verdict.UNDECIDED]
        found[said].append(rulebook)
    return found


def _sentences(found: Mapping[str, list[str]]) -> str:
    return " ".join(f"{words} under {', '.join(names)}." for words, names in found.items())
