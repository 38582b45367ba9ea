"""What can become of a mutant."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum


class Fate(Enum):
    CAUGHT = "caught"  # An invariant that the engine keeps is false of it.
    EQUIVALENT = "equivalent"  # It is proved to decide everything as the engine does.
    SURVIVED = "survived"  # Neither was shown.


@dataclass(frozen=True)
class Judgement:
    fate: Fate
    invariant: str | None = None  # the one that caught it
    differs: bool = False  # whether a call was seen in which it decides otherwise than the engine
    note: str = ""


def percent_caught(judgements: Iterable[Judgement]) -> float | None:
    """Of the mutants that are not proved equivalent. None if there are none."""
    fates = Counter(each.fate for each in judgements)
    total = fates[Fate.CAUGHT] + fates[Fate.SURVIVED]
    return 100 * fates[Fate.CAUGHT] / total if total else None
