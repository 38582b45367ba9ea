"""What a search can come to. None of it is a proof."""

from dataclasses import dataclass, field
from enum import Enum

from ruleproof.invariants.claims import Rulebook
from ruleproof.model.events import Event


class Engine(Enum):
    HYPOTHESIS = "hypothesis"
    CROSSHAIR = "crosshair"


class Outcome(Enum):
    REFUTED = "refuted"  # by something that was run again on the engine
    NOT_FOUND = "no_violation_found"  # by Hypothesis
    CONFIRMED = "confirmed"  # CrossHair followed every path, for up to `orders` orders
    NOT_CONFIRMED = "not_confirmed"  # CrossHair followed some paths
    UNABLE = "unable"  # nothing that was tried put the claim to the test


@dataclass(frozen=True)
class Trial:
    """One engine's search for a breach of one invariant, assumption or function's contracts."""

    engine: Engine
    name: str
    sentence: str
    rule: str
    outcome: Outcome
    tried: int = 0  # scenarios, or paths
    exercised: int = 0  # those of them in which the claim had something to say
    orders: int | None = None  # CrossHair's bound
    events: tuple[Event, ...] | None = None
    note: str = ""
    expected_to_fail: bool = False

    @property
    def is_surprise(self) -> bool:
        """A search that misses a known breach is no surprise: it never claimed that there is none."""
        return self.outcome is Outcome.REFUTED and not self.expected_to_fail


@dataclass
class Search:
    """One rulebook's trials, and how much was tried."""

    rulebook: Rulebook
    trials: list[Trial] = field(default_factory=list)
    auctions: int = 0
    sequences: int = 0
    paths: int = 0
    failures: list[str] = field(default_factory=list)  # why a part of the search gave no result

    def witnessed(self) -> list[Trial]:
        """For each claim that is refuted, the trial with the shortest witness."""
        refuted = [trial for trial in self.trials if trial.outcome is Outcome.REFUTED]
        return [
            min((trial for trial in refuted if trial.name == name), key=lambda trial: len(trial.events or ()))
            for name in dict.fromkeys(trial.name for trial in refuted)
        ]
