"""Mutants' fates for a person at a terminal."""

from collections import Counter

from ruleproof.counterexamples.mutation.fates import Fate, Judgement
from ruleproof.counterexamples.reach import name_of
from ruleproof.mutate.result import PERCENT_WANTED, Mutation, Mutations, note_on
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
                for line in (f"- {mutant.old}", f"+ {mutant.new}", note_on(mutant, judgement)):
                    say(line, indent=2)
                say()
        _scores(each)


def _scores(found: Mutation) -> None:
    fates, count = Counter(judgement.fate for judgement in found.judgements), len(found.mutants)
    drawn = f", drawn from {found.drawn_from}" if count < found.drawn_from else ""
    say(f"Mutants: {count}{drawn}. " + ", ".join(f"{fates[fate]} {fate.value}" for fate in Fate) + ".")
    if stored := found.of(session=True):
        caught, changing = sum(each.fate is Fate.CAUGHT for each in stored), sum(each.differs for each in stored)
        say(f"{len(stored)} are in the session. {changing} were seen to change an outcome, and {caught} are caught.")
    style = terminal.STATUS_STYLES[found.status]
    if found.percent_by_verify is not None:
        words = f"`verify` alone catches {found.percent_by_verify:g}% of those not proved equivalent"
        if found.percent is None:
            say(f"{words}; {PERCENT_WANTED}% passes.", style)
        else:
            say(f"{words}.")
    if found.percent is not None:
        say(f"In the decisions, invariants catch {found.percent:g}% of them; {PERCENT_WANTED}% passes.", style)


def _fate(judgement: Judgement) -> str:
    return (
        f"caught by {judgement.invariant or judgement.scenario}"
        if judgement.fate is Fate.CAUGHT
        else "equivalent, by proof"
    )
