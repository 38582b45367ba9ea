"""Other settings under which the reference does what the engine did."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from enum import Enum
from itertools import islice

from ruleproof.conform import replies
from ruleproof.conform.findings import played
from ruleproof.counterexamples.numbers import Events
from ruleproof.files import rulebooks
from ruleproof.files.expectations import Listings
from ruleproof.invariants.claims import Rulebook

Answer = tuple[Events, Listings]
Changes = dict[str, object]  # as a rulebook file spells them

_MOST_CHANGES, _SAMPLE = 5, 40


def each_alone(rulebook: Rulebook, answer: Answer) -> list[Changes]:
    """The changes of one setting, any of which gives this answer."""
    return [_changes(rulebook, other) for other in _neighbours(rulebook) if _agrees(other, answer)]


def for_all(
    rulebook: Rulebook, differing: Sequence[Answer], agreeing: Sequence[Answer], seconds: float
) -> Changes | None:
    """Change the setting that mends the most of a sample, and so on. The result holds of every answer given."""
    deadline, best = time.monotonic() + seconds, rulebook
    sample = list(differing[:: 1 + len(differing) // _SAMPLE])

    def faults(other: Rulebook, answers: Sequence[Answer]) -> Iterator[Answer]:
        return (each for each in answers if time.monotonic() > deadline or not _agrees(other, each))

    left = len(sample)
    for _ in range(2 * _MOST_CHANGES):
        scored = [(sum(1 for _ in islice(faults(other, sample), left)), other) for other in _neighbours(best)]
        fewest, other = min(scored, key=lambda each: each[0], default=(left, best))
        if fewest >= left:
            return None
        if fewest > 0:
            left, best = fewest, other
            continue
        if not (more := list(islice(faults(other, [*differing, *agreeing]), _MOST_CHANGES))):
            return _changes(rulebook, other)
        sample, left, best = [*sample, *more], len(more), other
    return None


def _neighbours(rulebook: Rulebook) -> Iterator[Rulebook]:
    """The decimals stay, since they say what a scenario's numbers mean."""
    for each in fields(rulebook.rules):
        value = getattr(rulebook.rules, each.name)
        if isinstance(value, Enum):
            options: list[object] = list(type(value))
        elif isinstance(value, bool):
            options = [not value]
        else:
            least, most = each.metadata.get("least", 0), each.metadata.get("most")
            numbers = dict.fromkeys([least, 1, 10, 100, 1000, value // 2, value * 2, most or least])
            options = [n for n in numbers if least <= n <= (most or n) and each.name not in vars(rulebook.units)]
        for option in options:
            if option != value:
                yield replace(rulebook, rules=replace(rulebook.rules, **{each.name: option}))


def _agrees(rulebook: Rulebook, answer: Answer) -> bool:
    outcome = played(rulebook, answer[0], is_checked=True)
    return outcome is not None and not replies.differing(outcome.listings, answer[1])


def _changes(rulebook: Rulebook, other: Rulebook) -> Changes:
    old = rulebooks.settings(rulebook)
    return {name: each.value for name, each in rulebooks.settings(other).items() if each.value != old[name].value}
