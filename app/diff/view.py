"""A `diff` for a person: at a terminal, or as a page."""

from ruleproof.diff.result import Diff, Witness
from ruleproof.files.values import clock
from ruleproof.model.reports import Broadcast
from ruleproof.show import ledger, narration, terminal
from ruleproof.show.outcomes import Outcome
from ruleproof.show.terminal import say


def show(diff: Diff) -> None:
    say(f"From {diff.old.name} to {diff.new.name}", "bold")
    for change in diff.changes or ["The settings and the clauses are the same."]:
        say(change, indent=2)
    say()
    for number, witness in enumerate(diff.witnesses, 1):
        is_excused = witness.difference.kind.is_excused
        mark = "" if diff.expectation is None else " As expected." if is_excused else " NOT EXPECTED."
        say(f"{number}. {witness.summary}{mark}", "bold")
        _witness(witness)
    if diff.measure:
        say(diff.measure)
    if diff.unshown:
        say(f"No difference was traced to: {', '.join(diff.unshown)}.")
    if diff.shifts:
        rows = [(each.name, *each.words, each.change) for each in diff.shifts]
        terminal.table(["Invariant", "Old", "New", ""], rows)
        say()
    elif not diff.equivalent:
        say("The invariants were not checked." if diff.shifts is None else "No invariant is gained or lost.")
    for words in diff.grounds:
        say(words)
    say(diff.conclusion, terminal.STATUS_STYLES[diff.status])


def page(diff: Diff, command: str) -> str:
    from ruleproof.show.pages.rendering import render

    return render("diff/view.html", diff=diff, command=command, told=announcements)


def _witness(witness: Witness) -> None:
    units = witness.old.scenario.rulebook.units
    for event in witness.difference.events:
        say(f"{f'{clock(event.time)}: ' * (event.time > 0)}{narration.event_sentence(event, units)}", indent=2)
    say()
    rows = [
        (entry.id, *(_fates(each) if each else "not sent" for each in both))
        for entry, *both in ledger.side_by_side(witness.old, witness.new)
    ]
    old, new = (announcements(each) for each in (witness.old, witness.new))
    rows += [("Announced", " ".join(old), " ".join(new))] * (old != new)
    terminal.table(["Order", "Old", "New"], rows)
    for effect in witness.effects:
        say(effect, indent=2)
    say()


def _fates(entry: ledger.Entry) -> str:
    return "; ".join(f"{fate.words}, {fate.rule}".removesuffix(", ") for fate in entry.fates) or entry.story


def announcements(outcome: Outcome) -> list[str]:
    reports = [report for moment in outcome.moments for report in moment.reports]
    told = [
        narration.report_sentence(each, outcome.scenario.rulebook.units)
        for each in reports
        if isinstance(each, Broadcast)
    ]
    return [*told, *filter(None, [outcome.failure])]
