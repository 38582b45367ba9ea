"""All that one `mutate` found: its exit status, its JSON document, and its tables."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ruleproof import terminal
from ruleproof.counterexamples.mutation.fates import Fate, Judgement, percent_caught
from ruleproof.counterexamples.mutation.mutants import Mutant
from ruleproof.counterexamples.reach import name_of
from ruleproof.documents import FORMAT, Document
from ruleproof.errors import Status
from ruleproof.invariants.claims import Rulebook
from ruleproof.terminal import say
from ruleproof.verdict_tables import heading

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


def status(mutations: Sequence[Mutation]) -> Status:
    short = any(each.percent is not None and each.percent < PERCENT_WANTED for each in mutations)
    return Status.SURPRISE if short else Status.AS_EXPECTED


def document(mutations: Sequence[Mutation], seed: int) -> Document:
    return {
        "format": FORMAT,
        "seed": seed,
        "scores": [{"rulebook": each.rulebook.name, "percent_caught": each.percent} for each in mutations],
        "results": [
            {
                "rulebook": each.rulebook.name,
                "function": name_of(mutant.original),
                "line": mutant.line,
                "old": mutant.old,
                "new": mutant.new,
                "fate": judgement.fate.value,
                "invariant": judgement.invariant,
                "note": _note(judgement),
            }
            for each in mutations
            for mutant, judgement in each
        ],
    }


def show(mutations: Sequence[Mutation]) -> None:
    for each in mutations:
        heading(each.rulebook)
        terminal.table(
            ["Function", "Line", "Change", "Fate"],
            [
                (mutant.original.__name__, mutant.line, f"{mutant.old}  ->  {mutant.new}", _fate(judgement))
                for mutant, judgement in each
                if judgement.fate is not Fate.SURVIVED
            ],
            numbers=["Line"],
        )
        say()
        for mutant, judgement in each:
            if judgement.fate is Fate.SURVIVED:
                say(f"Survived: {name_of(mutant.original)}, line {mutant.line}", terminal.DOUBTFUL)
                for line in (f"- {mutant.old}", f"+ {mutant.new}", _note(judgement)):
                    say(line, indent=2)
                say()
        fates = Counter(judgement.fate for judgement in each.judgements)
        say(f"Mutants: {len(each.mutants)}. " + ", ".join(f"{fates[fate]} {fate.value}" for fate in Fate) + ".")
        if each.percent is not None:
            style = terminal.GOOD if status([each]) is Status.AS_EXPECTED else terminal.BAD
            say(f"{each.percent:g}% of those not proved equivalent are caught; {PERCENT_WANTED}% passes.", style)


def _fate(judgement: Judgement) -> str:
    return f"caught by {judgement.invariant}" if judgement.fate is Fate.CAUGHT else "equivalent, by proof"


def _note(judgement: Judgement) -> str:
    if judgement.fate is not Fate.SURVIVED:
        return ""
    if judgement.differs:
        return f"It decides some calls otherwise, and no invariant was seen to object. {judgement.note}".strip()
    return judgement.note or "No call was seen that it decides otherwise, but that is not proved."
