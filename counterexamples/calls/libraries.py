"""Having Hypothesis and CrossHair propose calls. Each is imported late, in the process that uses it."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from random import Random
from typing import Any

from icontract import _checkers

from ruleproof.counterexamples.calls.confinement import Slot
from ruleproof.counterexamples.calls.hunting import Hunt
from ruleproof.counterexamples.calls.kinds import Choice, Either, Kind, Many, Number, Recipe, Record
from ruleproof.counterexamples.calls.subjects import Subject, Values
from ruleproof.proofs.solving.limits import Budget

_BYTES_FOR_A_CALL = 2048


def by_hypothesis(hunt: Hunt, seed: str, calls: int, seconds: float) -> None:
    """It brings what the random search does not: odd strings, and numbers at the edges of their types."""
    from hypothesis import given, settings
    from hypothesis import strategies as st

    from ruleproof.counterexamples.sampling import GENERATE_ONLY, leaving_no_files

    def recipes(kind: Kind) -> st.SearchStrategy[Recipe]:
        if isinstance(kind, Record):
            return st.tuples(*map(recipes, kind.fields))
        if isinstance(kind, Many):
            return st.lists(recipes(kind.item), max_size=12).map(tuple)
        if isinstance(kind, Either):
            return st.one_of([st.tuples(st.just(n), recipes(each)) for n, each in enumerate(kind.options)])
        if isinstance(kind, Choice):
            return st.integers(0, len(kind.values) - 1)
        if isinstance(kind, Number):
            whole = st.integers(1, 1000) | st.integers(min_value=0) | st.integers()
            return whole if kind.type is int else st.floats(0, 1) | st.floats(0, 1e6) | st.floats(-1e18, 1e18)
        return st.text(max_size=6)

    with leaving_no_files():

        @settings(GENERATE_ONLY)
        @given(recipes(hunt.trials.kind))
        def offer(call: Recipe) -> None:
            hunt.offer(call, 8, budget)

        random, budget = Random(seed), Budget(seconds)
        for _ in range(calls):
            if budget.left and not hunt.is_done:
                offer.hypothesis.fuzz_one_input(random.randbytes(_BYTES_FOR_A_CALL))  # type: ignore[attr-defined]


def by_crosshair(subject: Subject, wanted: Collection[int], orders: int, seconds: float, suspects: Slot) -> None:
    """It solves for the one number that takes a branch. What it finds goes in the slot, to be tried in CPython."""
    checks = dict(vars(_checkers))
    import crosshair.core_and_libs  # noqa: F401

    from ruleproof.counterexamples.symbolic import Exploration, explore

    vars(_checkers).update(checks)  # Importing CrossHair switches off the contracts of the function's helpers.
    found, kind = Exploration(), subject.arguments

    def follow(arguments: Values) -> list[str]:
        with suppress(Exception):
            values = subject.completed(kind.build(arguments["call"]))
            if subject.admits(values):
                broken = subject.outcome(values).broken
                return [str(each) for each in broken if each in wanted and str(each) not in found.suspects]
        return []

    def is_done() -> bool:
        suspects.put([each["call"] for calls in found.suspects.values() for each in calls])
        return len(found.suspects) == len(wanted)

    explore(_Symbols(kind, orders), follow, is_done, seconds, found)
    is_done()


@dataclass(frozen=True)
class _Symbols:
    kind: Record
    orders: int

    def build(self, symbol: Callable[[type], Any], fork: Callable[[float], bool]) -> Values:
        def choose(options: int) -> int:
            return next((n for n in range(options - 1) if fork(1 / (options - n))), options - 1)

        def make(kind: Kind) -> Recipe:
            if isinstance(kind, Record):
                return tuple(map(make, kind.fields))
            if isinstance(kind, Many):
                length = next(n for n in count() if n == self.orders or fork(0.4))
                return tuple(make(kind.item) for _ in range(length))
            if isinstance(kind, Either):
                return (position := choose(len(kind.options))), make(kind.options[position])
            if isinstance(kind, Choice):
                return choose(len(kind.values))
            return symbol((float if kind.type is float else int) if isinstance(kind, Number) else str)

        return {"call": make(self.kind)}
