"""Mutants' fates for a person at a terminal."""

from collections import Counter

from ruleproof.counterexamples.mutation.fates import Fate, Judgement
from ruleproof.counterexamples.reach import name_of
from ruleproof.mutate.result import PERCENT_WANTED, Mutations, note_on
from ruleproof.show import terminal
from ruleproof.show.headings import heading
from ruleproof.show.terminal import say


def show(found: Mutations) -> None:
    for each in found.mutations:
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
                for line in (f"- {mutant.old}", f"+ {mutant.new}", note_on(judgement)):
                    say(line, indent=2)
                say()
        fates = Counter(judgement.fate for judgement in each.judgements)
        say(f"Mutants: {len(each.mutants)}. " + ", ".join(f"{fates[fate]} {fate.value}" for fate in Fate) + ".")
        if each.percent is not None:
            style = terminal.STATUS_STYLES[each.status]
            say(f"{each.percent:g}% of those not proved equivalent are caught; {PERCENT_WANTED}% passes.", style)


def _fate(judgement: Judgement) -> str:
    return f"caught by {judgement.invariant}" if judgement.fate is Fate.CAUGHT else "equivalent, by proof"
