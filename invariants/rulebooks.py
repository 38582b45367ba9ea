"""The rulebooks of every installed mechanism. A mechanism is imported only when a name could be one of its own."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from ruleproof.invariants.admitting import Unfit, admitted
from ruleproof.invariants.claims import Mechanism, Rulebook
from ruleproof.invariants.probes import Probe
from ruleproof.invariants.vocabulary.words import Vocabulary
from ruleproof.model.rebinding import OURS, as_written
from ruleproof.model.sessions import Session

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

GROUP = "ruleproof.mechanisms"


class BrokenMechanism(Exception):
    """An entry point gives nothing that can be used. The message names it, and says why."""


class _Installed(Mapping[str, Rulebook]):
    def __getitem__(self, name: str) -> Rulebook:
        return _among(tuple(each for each in _entry_points() if name.startswith(each.name)))[name]

    def __iter__(self) -> Iterator[str]:
        return iter(_among(_entry_points()))

    def __len__(self) -> int:
        return len(_among(_entry_points()))


BUILT_IN: Mapping[str, Rulebook] = _Installed()


def all_probes() -> list[Probe]:
    """Mechanisms of one family share theirs."""
    return list({probe.name: probe for each in BUILT_IN.values() for probe in each.mechanism.probes}.values())


def all_vocabularies() -> dict[str, Vocabulary]:
    return {words.name: words for each in BUILT_IN.values() for words in each.mechanism.vocabularies}


def legs_rulebook(rulebook: Rulebook, session: Session) -> Rulebook:
    """The one under which the legs trade, in this session of a mechanism that has legs."""
    legs = rulebook.mechanism.legs
    assert legs is not None
    return replace(BUILT_IN[legs.rulebook], rules=legs.rules(session), clauses=rulebook.clauses)


def is_ours(rulebook: Rulebook) -> bool:
    """Whether its mechanism's code is all in ruleproof, so that a digest of ruleproof's sources covers it."""
    return any(
        rulebook.base.startswith(each.name) and each.module.startswith(OURS) and _loaded(each) is rulebook.mechanism
        for each in _entry_points()
    )


@cache
def _entry_points() -> tuple["EntryPoint", ...]:
    from importlib.metadata import entry_points

    found = sorted(entry_points(group=GROUP), key=lambda each: (each.name, each.value))
    if not found:
        raise BrokenMechanism(f"no entry point is in the group {GROUP}. Install ruleproof again.")
    return tuple(found)


@cache
def _among(entries: tuple["EntryPoint", ...]) -> dict[str, Rulebook]:
    found: dict[str, Rulebook] = {}
    offered = [(preset, entry) for entry in entries for preset in _loaded(entry).rulebooks]
    for preset, entry in sorted(offered, key=lambda each: each[0].rank):
        if preset.name in found:
            rivals = " and ".join(each.value for other, each in offered if other.name == preset.name)
            raise BrokenMechanism(f"the rulebook {preset.name!r} is given twice, by {rivals}")
        found[preset.name] = Rulebook(preset.name, preset.name, preset.title, _loaded(entry), preset.rules)
    return found


@cache
def _loaded(entry: "EntryPoint") -> Mechanism:
    try:
        with as_written():
            mechanism = entry.load() if entry.module.startswith(OURS) else admitted(entry.load(), entry.module)
        assert isinstance(mechanism, Mechanism)
        if not all(each.name.startswith(entry.name) for each in mechanism.rulebooks):
            raise Unfit(f"the name of each of its rulebooks must begin with {entry.name!r}")
    except Exception as error:
        where = f"the mechanism {entry.name!r} ({entry.value}, from the package {entry.dist and entry.dist.name})"
        cause = error if isinstance(error, Unfit) else f"{type(error).__name__}: {error}"
        raise BrokenMechanism(f"{where} cannot be loaded: {cause}") from error
    return mechanism
