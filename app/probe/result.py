"""A probe's answer under one rulebook: the verdicts, and what replaying its witness shows."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from ruleproof.base.errors import Status
from ruleproof.files import rulebooks
from ruleproof.files.documents import Document
from ruleproof.files.scenarios import Scenario
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.probe.inquiries import Inquiry, Work
from ruleproof.readings import Dependence
from ruleproof.show import ledger, losses
from ruleproof.show.outcomes import Outcome, play
from ruleproof.verify import Results

_WORDS = {
    Verdict.PROVED: "Under {name} this cannot happen. That is proved for any number of orders, prices and sizes.",
    Verdict.BOUNDED: "Under {name} this cannot happen with up to {orders} orders. It is not proved for more.",
    Verdict.REFUTED: "Under {name} this can happen: orders that show it were replayed on the engine.",
    Verdict.VACUOUS: "Under {name} the case that the question speaks of was not found to arise, so nothing is proved.",
    Verdict.UNDECIDED: "Under {name} it is not known whether this can happen.",
}


@dataclass(frozen=True)
class Comparison:
    """The witness's outcome, set against an alternative."""

    words: str
    outcome: Outcome
    losses: list[losses.Loss]

    @property
    def measure(self) -> str:
        return losses.measure(self.losses)


@dataclass(frozen=True)
class Answer:
    inquiry: Inquiry
    results: Results
    dependences: Mapping[tuple[str, str], Dependence] = field(default_factory=dict)

    @cached_property
    def finding(self) -> Finding:
        return self._found([(self.inquiry.rulebook, self.inquiry.invariant)])[0]

    @cached_property
    def condition(self) -> Finding | None:
        return next(iter(self._found(self.inquiry.condition())), None)

    @cached_property
    def remedy_finding(self) -> Finding | None:
        return next(iter(self._found(self.inquiry.remedy())), None)

    @property
    def words(self) -> str:
        """The probe's own answer stands only for the rule as filed, and only on a witness."""
        finding = self.finding
        if finding.verdict is Verdict.REFUTED and self.inquiry.is_as_filed:
            return self.inquiry.probe.answer
        return _WORDS[finding.verdict].format(name=finding.rulebook, orders=finding.orders)

    @cached_property
    def outcome(self) -> Outcome | None:
        events = self.finding.events
        return None if events is None else play(Scenario(self.inquiry.rulebook, events, breaks=self.finding.invariant))

    @property
    def deciding_rules(self) -> list[str]:
        return [] if self.outcome is None else ledger.deciding_rules(self.outcome)

    @cached_property
    def under_remedy(self) -> Outcome | None:
        remedied = self.inquiry.remedied
        if self.outcome is None or remedied is None:
            return None
        breaks = next(each for each in remedied.mechanism.invariants if each.name == self.inquiry.probe.name)
        return play(replace(self.outcome.scenario, rulebook=remedied, breaks=breaks))

    @cached_property
    def comparison(self) -> Comparison | None:
        actual, alternative = self.outcome, self.inquiry.probe.alternative
        if actual is None:
            return None
        if alternative is None:
            words, otherwise = "under the remedy", self.under_remedy
        else:
            rulebook = rulebooks.with_settings(self.inquiry.rulebook, alternative.settings)
            events = tuple(alternative.events(actual.scenario.events))
            words, otherwise = alternative.words, play(Scenario(rulebook, events))
        if otherwise is None or otherwise.failure:
            return None
        return Comparison(words, otherwise, losses.losses(actual, otherwise))

    @property
    def is_set_against_remedy(self) -> bool:
        return self.comparison is not None and self.comparison.outcome is self.under_remedy

    @property
    def verdicts(self) -> list[Finding]:
        return [each for each in (self.finding, self.condition, self.remedy_finding) if each is not None]

    @property
    def readings(self) -> dict[str, str]:
        return {name: words for each in self.verdicts for name, words in self.results.readings(each).items()}

    @property
    def dependence(self) -> Dependence | None:
        """What other readings make of it, if it has a witness."""
        return self.dependences.get((self.finding.rulebook, self.finding.invariant.name))

    def document(self) -> Document:
        """The entry that `verify` would give, and what a probe adds."""
        probe, comparison, remedied = self.inquiry.probe, self.comparison, self.under_remedy
        own, *others = replace(self.results, findings=self.verdicts).document()["results"]
        remedy = {
            "settings": dict(probe.remedy),
            "cost": probe.cost,
            "outcome": remedied and remedied.listings,
            "still_breaks": remedied and remedied.broken is not None,
        }
        alternative = comparison and {
            "words": comparison.words,
            "outcome": comparison.outcome.listings,
            "losses": [loss.document() for loss in comparison.losses],
        }
        return {
            **own,
            "title": probe.title,
            "question": probe.question,
            "answer": self.words,
            "source": probe.source,
            "ours": probe.is_ours,
            "outcome": self.outcome and self.outcome.listings,
            "decided_by": self.deciding_rules,
            "alternative": alternative,
            "remedy": remedy if probe.remedy else None,
            "condition": others[0] if self.condition else None,
            "other_readings": self.dependence and self.dependence.document(),
        }

    def _found(self, work: Work) -> list[Finding]:
        wanted = [(rulebook.name, invariant.name) for rulebook, invariant in work]
        return [each for each in self.results.findings if (each.rulebook, each.invariant.name) in wanted]


@dataclass(frozen=True)
class Answers:
    answers: list[Answer]
    results: Results

    @property
    def status(self) -> Status:
        return self.results.status

    def document(self) -> Document:
        return self.results.document() | {"results": [answer.document() for answer in self.answers]}
