"""Rulebooks as a user named them. That pickles, so a job on another machine can load them for itself."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ruleproof.files import own_invariants, rulebooks
from ruleproof.invariants.claims import Rulebook


@dataclass(frozen=True)
class Named:
    names: Sequence[str] | None  # None means every built-in one
    invariants: Sequence[Path] | None = None

    def load(self) -> list[Rulebook]:
        return own_invariants.added(rulebooks.load_all(self.names), self.invariants)

    def one(self, name: str) -> Rulebook:
        return next(each for each in self.load() if each.name == name)
