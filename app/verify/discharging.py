"""A proof is no better than the invariants that discharge its assumptions."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from ruleproof.invariants.claims import Decision, Invariant, Rulebook
from ruleproof.invariants.verdicts import Finding, Verdict

Work = Sequence[tuple[Rulebook, Invariant]]


def dischargers(rulebook: Rulebook, decisions: Iterable[Decision]) -> list[Invariant]:
    """The invariants that the decisions' assumptions name, and those that theirs name in turn."""
    known, waiting = {each.name: each for each in rulebook.invariants}, list(dict.fromkeys(decisions))
    found: dict[Invariant, None] = {}
    for decision in waiting:
        for name in re.findall(r"[\w-]+", " ".join(each.discharged_by for each in decision.assumptions)):
            if name in known:
                found[known[name]] = None
                waiting += [known[name].decision] * (known[name].decision not in waiting)
    return list(found)


def discharged(work: Work, findings: Sequence[Finding], verify: Callable[[Work], Sequence[Finding]]) -> list[Finding]:
    """Each finding, lowered to the worst verdict among its dischargers that were checked.

    Those of a rulebook that replaces a clause are always checked. Nobody else has done so for that engine.
    """
    known = {(rulebook.name, each.name): found for (rulebook, each), found in zip(work, findings, strict=True)}
    holding = {(r.name, each.decision): r for r, each in work if known[r.name, each.name].holds}
    under = {key: (rulebook, dischargers(rulebook, [key[1]])) for key, rulebook in holding.items()}
    owed = {(r.name, each.name): (r, each) for r, needed in under.values() if r.clauses for each in needed}
    if missing := [name for name in owed if name not in known]:
        known |= zip(missing, verify([owed[name] for name in missing]), strict=True)

    def lowered(rulebook: Rulebook, finding: Finding) -> Finding:
        if not finding.holds:
            return finding
        needed = [(rulebook.name, each.name) for each in under[rulebook.name, finding.invariant.decision][1]]
        weak = [known[name] for name in needed if name in known and known[name].verdict is not Verdict.PROVED]
        if not weak:
            return finding
        worst = min(weak, key=lambda each: (each.verdict is Verdict.BOUNDED, each.orders or 0))
        note = f"It holds only if its assumptions do, and {worst.invariant.name} is {worst.verdict.value}."
        if worst.verdict is Verdict.BOUNDED:
            return replace(finding, verdict=Verdict.BOUNDED, orders=worst.orders, note=finding.note or note)
        return replace(finding, verdict=Verdict.UNDECIDED, orders=None, note=note)

    return [lowered(rulebook, finding) for (rulebook, _), finding in zip(work, findings, strict=True)]
