"""What can become of a mutant."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum


class Fate(Enum):
    CAUGHT = "caught"  # An invariant that the engine keeps is false of it; or, in a session, a scenario fails.
    EQUIVALENT = "equivalent"  # It is proved to decide everything as the engine does.
    SURVIVED = "survived"  # Neither was shown.


@dataclass(frozen=True)
class Judgement:
    fate: Fate
    invariant: str | None = None  # the one that caught it
    differs: bool = False  # whether a call was seen in which it decides otherwise than the engine
    note: str = ""
    scenario: str | None = None  # one that `verify` replays and that it fails, if no invariant caught it
    unproved: str | None = None  # an invariant that is false of it in a call that no scenario was seen to make

    @property
    def fails_verify(self) -> bool:
        return self.fate is Fate.CAUGHT or self.scenario is not None or self.unproved is not None


def percent_caught(judgements: Iterable[Judgement], by_verify: bool = False) -> float | None:
    """Of the mutants that are not proved equivalent. None if there are none."""
    counted = [each for each in judgements if each.fate is not Fate.EQUIVALENT]
    caught = sum(each.fails_verify if by_verify else each.fate is Fate.CAUGHT for each in counted)
    return 100 * caught / len(counted) if counted else None
