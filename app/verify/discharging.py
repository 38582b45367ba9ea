"""A proof is no better than the invariants that discharge its assumptions."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace

from ruleproof.invariants.claims import Decision, Invariant, Rulebook
from ruleproof.invariants.rulebooks import BUILT_IN, legs_rulebook
from ruleproof.invariants.verdicts import Finding, Verdict

Work = Sequence[tuple[Rulebook, Invariant]]


def dischargers(rulebook: Rulebook, decisions: Iterable[Decision]) -> list[Invariant]:
    """Those of the decisions' grounds that are this rulebook's own."""
    return [invariant for owner, invariant in grounds(rulebook, decisions) if owner is rulebook]


def grounds(rulebook: Rulebook, decisions: Iterable[Decision]) -> Work:
    """The invariants that the decisions' assumptions name, as NAME or `NAME of RULEBOOK`, and theirs in turn."""
    owners, found = {"": rulebook, rulebook.base: rulebook}, {}
    waiting = [(rulebook, each) for each in dict.fromkeys(decisions)]
    claimed = {rulebook.name: {each.name: each for each in rulebook.invariants}}
    for own, decision in waiting:
        text = "; ".join(each.discharged_by for each in decision.assumptions)
        for name, other in re.findall(r"([\w-]+)(?: of ([\w-]+-[\w-]+))?", text):
            if other not in owners and other in BUILT_IN:
                owners[other] = _beneath(rulebook, other)
                claimed[owners[other].name] = {each.name: each for each in owners[other].invariants}
            owner = owners.get(other, own) if other else own
            if invariant := claimed[owner.name].get(name):
                found[owner.name, name] = owner, invariant
                waiting += [(owner, invariant.decision)] * ((owner, invariant.decision) not in waiting)
    return list(found.values())


def _beneath(rulebook: Rulebook, name: str) -> Rulebook:
    """Another rulebook, as this one runs it."""
    legs, other = rulebook.mechanism.legs, replace(BUILT_IN[name], clauses=rulebook.clauses)
    if legs is not None and legs.rulebook == name:
        other = legs_rulebook(rulebook, rulebook.mechanism.session(rulebook.rules))
    return replace(other, name=f"{name} under {rulebook.name}")


def discharged(work: Work, findings: Sequence[Finding], verify: Callable[[Work], Sequence[Finding]]) -> list[Finding]:
    """Each finding, lowered to the worst verdict among its grounds. Those that were not asked for are checked now."""
    known = {_key(*each): found for each, found in zip(work, findings, strict=True)}
    holding = {(r.name, each.decision): r for r, each in work if known[_key(r, each)].holds}
    under = {key: grounds(rulebook, [key[1]]) for key, rulebook in holding.items()}
    if owed := {_key(*each): each for needed in under.values() for each in needed if _key(*each) not in known}:
        known |= zip(owed, verify(list(owed.values())), strict=True)

    def lowered(rulebook: Rulebook, finding: Finding) -> Finding:
        if not finding.holds:
            return finding
        needed = [(owner, known[_key(owner, each)]) for owner, each in under[rulebook.name, finding.invariant.decision]]
        weak = [(owner, each) for owner, each in needed if each.verdict is not Verdict.PROVED]
        if not weak:
            return finding
        owner, worst = min(weak, key=lambda each: _strength(each[1]))
        name = worst.invariant.name + ("" if owner is rulebook else f" of {owner.base}")
        note = f"It holds only if its assumptions do, and {name} is {worst.verdict.value}."
        if worst.verdict is Verdict.BOUNDED:
            return replace(finding, verdict=Verdict.BOUNDED, orders=worst.orders, note=finding.note or note)
        return replace(finding, verdict=Verdict.UNDECIDED, orders=None, note=note)

    return [lowered(rulebook, finding) for (rulebook, _), finding in zip(work, findings, strict=True)]


def _key(rulebook: Rulebook, invariant: Invariant) -> Hashable:
    return rulebook.rules, rulebook.clauses, invariant


def _strength(finding: Finding) -> tuple[bool, bool, int]:
    return finding.verdict is Verdict.BOUNDED, finding.verdict is not Verdict.REFUTED, finding.orders or 0
