"""Which probes to put to which rulebooks, and what must be verified to answer them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ruleproof.base.errors import BadInput, unknown
from ruleproof.files import rulebooks
from ruleproof.invariants.claims import Expected, Invariant, Rulebook
from ruleproof.invariants.probes import Probe
from ruleproof.invariants.rulebooks import BUILT_IN, all_probes
from ruleproof.readings import line_of

Work = list[tuple[Rulebook, Invariant]]


@dataclass(frozen=True, eq=False)
class Inquiry:
    """One probe under one rulebook."""

    probe: Probe
    rulebook: Rulebook
    invariant: Invariant

    @property
    def is_as_filed(self) -> bool:
        """Whether these are the settings for which the probe's own answer was written."""
        filed = [BUILT_IN[name] for name in self.probe.rulebooks if not self.rulebook.clauses]
        return any(each.mechanism is self.rulebook.mechanism and each.rules == self.rulebook.rules for each in filed)

    @property
    def remedied(self) -> Rulebook | None:
        """The rulebook with the probe's remedy, unless there is none or the rulebook has it already."""
        changed = rulebooks.with_settings(self.rulebook, self.probe.remedy)
        if changed.rules == self.rulebook.rules:
            return None
        return replace(changed, name=f"{changed.name} with {', '.join(self.remedy_meanings)}")

    @property
    def remedy_meanings(self) -> dict[str, str]:
        """Each line of the remedy, with what its setting governs."""
        remedy, known = self.probe.remedy, rulebooks.settings(self.rulebook)
        return {line: known[name].help for line, name in zip(rulebook_lines(remedy), remedy, strict=True)}

    def condition(self) -> Work:
        """The invariant that says exactly when it happens, where it is expected to."""
        return _claimed(self.rulebook, self.probe.condition) if self.invariant.expected is Expected.FAILS else []

    def remedy(self) -> Work:
        """The probe's invariant under the remedy, where one is needed."""
        remedied = self.remedied if self.invariant.expected is Expected.FAILS else None
        return [] if remedied is None else _claimed(remedied, self.probe.name)


def inquiries_into(probes: Sequence[Probe], chosen: Sequence[Rulebook] = ()) -> list[Inquiry]:
    """Each probe under those of the chosen rulebooks that have it, or else under its own."""
    return [
        Inquiry(probe, rulebook, invariant)
        for probe in probes
        for each in chosen or [BUILT_IN[name] for name in probe.rulebooks]
        if any(BUILT_IN[name].mechanism is each.mechanism for name in probe.rulebooks)
        for rulebook, invariant in _claimed(each, probe.name)
    ]


def choose(names: Sequence[str], ours: bool, rulebook: Rulebook | None) -> tuple[list[Inquiry], list[Probe]]:
    """What to answer in full, and those of our own findings that are only to be listed."""
    known = {probe.name: probe for probe in all_probes()}
    possible = [probe for probe in known.values() if _asked_of(probe, rulebook)]
    for name in names:
        if name not in known:
            raise unknown("probe", name, known)
        if known[name] not in possible:
            raise BadInput(f"this rulebook has no probe {name!r}, which is about {' and '.join(known[name].rulebooks)}")
    own = [probe for probe in possible if probe.is_ours]
    commission = [probe for probe in possible if not probe.is_ours]
    asked = [known[name] for name in dict.fromkeys([*names, *(probe.name for probe in own if ours)])]
    wanted = asked if names or ours else commission or own
    listed = own if commission and not (names or ours) else []
    if not wanted:
        raise BadInput(f"this rulebook has no probes{' of ours' * ours}. `ruleproof verify` checks its invariants.")
    return [inquiry for probe in wanted for inquiry in _asked_of(probe, rulebook)], listed


def _asked_of(probe: Probe, rulebook: Rulebook | None) -> list[Inquiry]:
    """Where two mechanisms have one set of settings, a rulebook of either answers the Commission."""
    found, home = inquiries_into([probe], [rulebook] if rulebook else []), BUILT_IN[probe.rulebooks[0]]
    if found or probe.is_ours or rulebook is None or rulebook.clauses or type(rulebook.rules) is not type(home.rules):
        return found
    return inquiries_into([probe], [replace(home, name=f"{rulebook.name} on {home.name}", rules=rulebook.rules)])


def history(chosen: Sequence[Rulebook]) -> str:
    """What a reader must know of the rules' fate, if anything."""
    return " ".join(dict.fromkeys(each.mechanism.history for each in chosen if each.mechanism.history))


def once_each(work: Work) -> tuple[Work, dict[str, Rulebook]]:
    """The work without repeats, and its rulebooks by name."""
    distinct = {(rulebook.name, invariant.name): (rulebook, invariant) for rulebook, invariant in work}
    return list(distinct.values()), {rulebook.name: rulebook for rulebook, _ in work}


def rulebook_lines(settings: Mapping[str, object]) -> list[str]:
    """Settings as lines of a rulebook file."""
    return [line_of(name, value) for name, value in settings.items()]


def _claimed(rulebook: Rulebook, name: str) -> Work:
    return [(rulebook, invariant) for invariant in rulebook.invariants if invariant.name == name]
