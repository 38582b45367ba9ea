"""All that one `diff` found: its conclusion, its exit status and its JSON document."""

from dataclasses import dataclass
from functools import cached_property

from ruleproof.base.errors import Status
from ruleproof.counterexamples.differences import ERROR, Difference
from ruleproof.counterexamples.monitor import decisions_of
from ruleproof.diff import comparing
from ruleproof.diff.comparing import Contrast
from ruleproof.files import rulebooks, scenarios
from ruleproof.files.documents import FORMAT, Document
from ruleproof.files.scenarios import Scenario
from ruleproof.invariants.claims import Rulebook
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.model.rebinding import contracts_off
from ruleproof.show.losses import Harm, Loss, losses, measure, money
from ruleproof.show.outcomes import Outcome, play
from ruleproof.show.verdicts import verdict_words


@dataclass(frozen=True)
class Witness:
    """One kind of difference, played under both rulebooks."""

    difference: Difference
    old: Outcome
    new: Outcome

    @property
    def summary(self) -> str:
        kind = self.difference.kind
        cause = kind.cause if self.difference.is_alone else f"{kind.cause}, with other changes"
        if ERROR in (kind.old, kind.new):
            return f"The engine fails under the {'old' if kind.old == ERROR else 'new'} rulebook ({cause})."
        if kind.is_in_words_only:
            return f"The same happens to the orders, and is put down to {kind.new or 'nothing'} ({cause})."
        if kind.old == kind.new:
            return f"{kind.new or 'The book'} comes out otherwise ({cause})."
        if not kind.old or not kind.new:
            return f"{kind.old or kind.new} {'no longer' if kind.old else 'now'} takes effect ({cause})."
        return f"{kind.new} decides where {kind.old} did ({cause})."

    @cached_property
    def setbacks(self) -> list[Loss]:
        return [each for each in losses(self.new, self.old) if each.harm is not Harm.PASSED_OVER]

    @cached_property
    def gains(self) -> list[Loss]:
        """Each as the loss that the order had under the old rulebook."""
        return [each for each in losses(self.old, self.new) if each.harm is not Harm.PASSED_OVER]

    @property
    def effects(self) -> list[str]:
        return [*(_effect(each, True) for each in self.gains), *(_effect(each, False) for each in self.setbacks)]

    @property
    def scenario(self) -> Document:
        return scenarios.to_document(self.new.scenario.rulebook, self.difference.events, title=self.summary)

    def document(self, has_excuse: bool) -> Document:
        kind = self.difference.kind
        return {
            "summary": self.summary,
            "scenario": self.scenario,
            "cause": kind.cause,
            "expected": kind.is_excused if has_excuse else None,
            "old": {"rule": kind.old, **self.old.listings},
            "new": {"rule": kind.new, **self.new.listings},
            "gains": [each.document() | {"sentence": _effect(each, True)} for each in self.gains],
            "losses": [each.document() | {"sentence": _effect(each, False)} for each in self.setbacks],
        }


def _effect(loss: Loss, is_gain: bool) -> str:
    order, amount = loss.order, money(loss.cents)
    who = f"{order.id} {'gains' if is_gain else 'loses'}"
    if loss.harm is Harm.PRICE:
        return f"{who} {amount} on the price of {loss.count}."
    return f"{who} a fill of {loss.count}, worth {amount}."


@dataclass(frozen=True)
class Shift:
    """An invariant whose standing changes. None means that the rulebook does not claim it."""

    name: str
    old: Finding | None
    new: Finding | None

    @property
    def change(self) -> str:
        if any(each and each.verdict is Verdict.UNDECIDED for each in (self.old, self.new)):
            return "undecided"
        before, after = (each is not None and each.holds for each in (self.old, self.new))
        return "" if before == after else "gained" if after else "lost"

    @property
    def words(self) -> tuple[str, str]:
        old, new = (verdict_words(each) if each else "not claimed" for each in (self.old, self.new))
        return old, new


@dataclass(frozen=True)
class Diff:
    old: Rulebook
    new: Rulebook
    expectation: str | None
    contrast: Contrast
    shifts: list[Shift] | None  # None if the invariants were not checked
    require_proof: bool = False

    @cached_property
    def witnesses(self) -> list[Witness]:
        with contracts_off():  # A clause that breaks its contract shows as a lost invariant, and here as what it does.
            return [
                Witness(each, *(play(Scenario(rulebook, each.events)) for rulebook in (self.old, self.new)))
                for each in self.contrast.differences
            ]

    @property
    def is_proved(self) -> bool:
        """That nothing changes, or with an expectation nothing else."""
        return self.contrast.proof is not None and not self.contrast.proof.unsettled

    @property
    def orders(self) -> int | None:
        return self.contrast.proof.orders if self.contrast.proof is not None and self.is_proved else None

    @property
    def equivalent(self) -> bool | None:
        if self.witnesses:
            return False
        is_shown = self.is_proved and self.orders is None and self.expectation is None
        return True if is_shown or not self.contrast.changes else None

    @property
    def status(self) -> Status:
        if self.contrast.proof is None:
            return Status.SURPRISE
        is_enough = self.is_proved and not (self.require_proof and self.orders is not None)
        return Status.AS_EXPECTED if is_enough else Status.UNDECIDED

    @property
    def changes(self) -> list[str]:
        old, new = ({name: each.value for name, each in rulebooks.settings(r).items()} for r in (self.old, self.new))
        return [
            f"{name}: {old[name]} -> {new[name]}".lower() if name in old else f"{name}: the clause is changed"
            for name in (each.name for each in self.contrast.changes)
        ]

    @property
    def conclusion(self) -> str:
        proof, count = self.contrast.proof, len(self.witnesses)
        if proof is None and self.expectation is None:
            return f"DIFFERENT: {count} kind{'s' * (count != 1)} of difference found."
        if proof is None and all(each.kind.is_excused or each.kind.is_elsewhere for each in self.contrast.differences):
            return f"UNEXPECTED: the two first part at a moment when `{self.expectation}` is false or does not apply."
        if proof is None:
            return f"UNEXPECTED: something changes where `{self.expectation}` is false."
        claim = "nothing changes" + ("" if self.expectation is None else f" except where `{self.expectation}`")
        if proof.unsettled:
            return f"UNDECIDED: no scenario refutes it, but the {proof.unsettled[0]} eludes a proof that {claim}."
        if proof.orders is None:
            return f"Proved: {claim}, at any prices and sizes, with any number of orders."
        return (
            f"BOUNDED: {claim} with up to {proof.orders} orders, at any prices and sizes. Beyond that it is not "
            f"proved, though a search of larger books found nothing.{' A proof is required.' * self.require_proof}"
        )

    @property
    def verdict(self) -> Verdict:
        """On the claim that nothing changes, or with an expectation nothing else."""
        if not self.is_proved:
            return Verdict.REFUTED if self.contrast.proof is None else Verdict.UNDECIDED
        return Verdict.PROVED if self.orders is None else Verdict.BOUNDED

    @property
    def grounds(self) -> list[str]:
        """What the conclusion rests on, or how far the search went."""
        if self.contrast.proof is not None and self.is_proved:
            decisions = decisions_of(self.old.invariants) if self.contrast.proof.assumes else []
            assumed = dict.fromkeys(each.sentence for decision in decisions for each in decision.assumptions)
            trust = f"The proof takes as given what `ruleproof verify {self.old.name}` shows"
            facts = ["The engine keeps its contracts.", *assumed]
            return [f"{trust}:", *(f"- {each}" for each in facts)] if self.contrast.changes else []
        return [
            f"{self.contrast.scenarios:,} scenarios were played under both: shipped, generated, and made by the solver "
            f"with up to {comparing.SOLVER_ORDERS} orders on the book. There may be other kinds of difference."
        ]

    @property
    def measure(self) -> str:
        """What the dollars stand for."""
        found = [each for witness in self.witnesses for each in (*witness.gains, *witness.setbacks)]
        return measure(found) if found else ""

    @property
    def unshown(self) -> list[str]:
        """The changes to which no difference was traced."""
        causes = {each.kind.cause for each in self.contrast.differences}
        return [each.name for each in self.contrast.changes if causes and each.name not in causes]

    def document(self) -> Document:
        return {
            "format": FORMAT,
            "old": self.old.name,
            "new": self.new.name,
            "equivalent": self.equivalent,
            "as_expected": None if self.expectation is None or self.status is Status.UNDECIDED else self.is_proved,
            "verdict": self.verdict.value,
            "orders": self.orders,
            "conclusion": self.conclusion,
            "changes": [each.name for each in self.contrast.changes],
            "differences": [each.document(self.expectation is not None) for each in self.witnesses],
            "invariants": [
                {"invariant": each.name, "change": each.change}
                | {side: found and found.verdict.value for side, found in (("old", each.old), ("new", each.new))}
                for each in self.shifts or ()
            ],
            "grounds": self.grounds,
        }
