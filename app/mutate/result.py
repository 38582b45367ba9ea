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

    def __iter__(self) -> Iterator[tuple[Mutant, Judgement]]:
        return zip(self.mutants, self.judgements, strict=True)

    @property
    def percent(self) -> float | None:
        """Rounded down, so that a near miss never reads as a pass."""
        exact = percent_caught(self.judgements)
        return None if exact is None else math.floor(10 * exact) / 10

    @property
    def status(self) -> Status:
        return Status.SURPRISE if self.percent is not None and self.percent < PERCENT_WANTED else Status.AS_EXPECTED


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
            "scores": [{"rulebook": each.rulebook.name, "percent_caught": each.percent} for each in self.mutations],
            "results": [
                {
                    "rulebook": each.rulebook.name,
                    "function": name_of(mutant.original),
                    "line": mutant.line,
                    "old": mutant.old,
                    "new": mutant.new,
                    "fate": judgement.fate.value,
                    "invariant": judgement.invariant,
                    "note": note_on(judgement),
                }
                for each in self.mutations
                for mutant, judgement in each
            ],
        }


def note_on(judgement: Judgement) -> str:
    if judgement.fate is not Fate.SURVIVED:
        return ""
    if judgement.differs:
        return f"It decides some calls otherwise, and no invariant was seen to object. {judgement.note}".strip()
    return judgement.note or "No call was seen that it decides otherwise, but that is not proved."
