"""All that one `mutate` found: its exit status and its JSON document."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ruleproof.base.errors import Status, gravest
from ruleproof.counterexamples.mutation.fates import Fate, Judgement, percent_caught
from ruleproof.counterexamples.mutation.mutants import Mutant
from ruleproof.counterexamples.reach import name_of
from ruleproof.files.documents import FORMAT, Document
from ruleproof.invariants.claims import Rulebook

PERCENT_WANTED = 95


@dataclass(frozen=True)
class Mutation:
    rulebook: Rulebook
    mutants: Sequence[Mutant]
    judgements: Sequence[Judgement]
    drawn_from: int  # how many mutants there are, of which these may be a sample

    def __iter__(self) -> Iterator[tuple[Mutant, Judgement]]:
        return zip(self.mutants, self.judgements, strict=True)

    def of(self, *, session: bool) -> list[Judgement]:
        return [judgement for mutant, judgement in self if mutant.in_session == session]

    @property
    def percent(self) -> float | None:
        """Of the decisions' mutants, caught by an invariant."""
        return _rounded(percent_caught(self.of(session=False)))

    @property
    def percent_by_verify(self) -> float | None:
        """Of all, those that make a proof or a scenario fail."""
        return _rounded(percent_caught(self.judgements, by_verify=True))

    @property
    def status(self) -> Status:
        """No mutant of a session can be proved equivalent, so those count only where there are no others."""
        score = self.percent_by_verify if self.percent is None else self.percent
        return Status.SURPRISE if score is not None and score < PERCENT_WANTED else Status.AS_EXPECTED


def _rounded(percent: float | None) -> float | None:
    """Down, so that a near miss never reads as a pass."""
    return None if percent is None else math.floor(10 * percent) / 10


@dataclass(frozen=True)
class Mutations:
    mutations: Sequence[Mutation]  # one for each rulebook
    seed: int

    @property
    def status(self) -> Status:
        return gravest(each.status for each in self.mutations)

    def document(self) -> Document:
        return {
            "format": FORMAT,
            "seed": self.seed,
            "scores": [
                {
                    "rulebook": each.rulebook.name,
                    "percent_caught": each.percent,
                    "percent_caught_by_verify": each.percent_by_verify,
                    "drawn_from": each.drawn_from,
                }
                for each in self.mutations
            ],
            "results": [
                {
                    "rulebook": each.rulebook.name,
                    "function": name_of(mutant.original),
                    "line": mutant.line,
                    "old": mutant.old,
                    "new": mutant.new,
                    "fate": judgement.fate.value,
                    "invariant": judgement.invariant,
                    "fails_verify": judgement.fails_verify,
                    "scenario": judgement.scenario,
                    "in_session": mutant.in_session,
                    "differs": judgement.differs,
                    "note": note_on(mutant, judgement),
                }
                for each in self.mutations
                for mutant, judgement in each
            ],
        }


def note_on(mutant: Mutant, judgement: Judgement) -> str:
    if judgement.fate is not Fate.SURVIVED:
        return ""
    if mutant.in_session and judgement.differs:
        return "It changes the outcome of some generated scenario, and of none that `verify` replays."
    if mutant.in_session:
        return judgement.note or "No scenario was seen whose outcome it changes, but that is not proved."
    if judgement.unproved:
        return f"`verify` fails: {judgement.unproved} is false of a call, though no scenario was seen to make it."
    if judgement.scenario:
        return f"No invariant was seen to object, though `verify` fails, at the scenario {judgement.scenario}."
    if judgement.differs:
        return f"It decides some calls otherwise, and no invariant was seen to object. {judgement.note}".strip()
    return judgement.note or "No call was seen that it decides otherwise, but that is not proved."
