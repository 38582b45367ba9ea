"""The searches of one function, from the quickest to the slowest. Each runs apart, and adds to one tally."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from functools import partial
from itertools import zip_longest
from random import Random
from typing import Any

from ruleproof.counterexamples.calls.confinement import Slot, apart
from ruleproof.counterexamples.calls.hunting import Hunt
from ruleproof.counterexamples.calls.kinds import Number, Recipe, sites, size_of
from ruleproof.counterexamples.calls.libraries import by_crosshair, by_hypothesis
from ruleproof.counterexamples.calls.subjects import Subject
from ruleproof.counterexamples.calls.trials import Slots, Tally, Trials, modest_for
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving.limits import Budget
from ruleproof.proofs.solving.workers import Lost

SAMPLES = 150
_EFFORT = 40_000  # in about a second
_ATTEMPTS = 3  # at a search whose process is lost to a call


class Searches:
    """`wanted` are the positions of the claims to break. The deeper searches grow with the time limit."""

    def __init__(self, subject: Subject, wanted: Collection[int], options: Options) -> None:
        self.subject, self.wanted, self._options = subject, wanted, options
        self.tally = Tally()
        self.faults: list[str] = []  # of the searches themselves
        self._seconds = options.timeout / 60

    def quick(self) -> None:
        def search(hunt: Hunt) -> None:
            share = min(1.0, max(0.25, self._seconds))
            hunt.search(int(0.2 * share * _EFFORT), Budget(1.0))
            if self.tally.valid < SAMPLES:
                hunt.search(int(0.8 * share * _EFFORT), Budget(1.5 * share))
            hunt.search(int(0.1 * share * _EFFORT), Budget(0.5), long=0.15, wild=0.3)

        self._run("", search)

    def follow(self, calls: Collection[Recipe]) -> None:
        """Try calls that come from elsewhere, and those near them."""

        def search(hunt: Hunt) -> None:
            hunt.trials.seconds = 0.2
            if sum(hunt.offer(each) for each in calls):
                hunt.search(_EFFORT // 10, Budget(0.3))

        if calls:
            self._run("", search)

    def long(self) -> None:
        def search(hunt: Hunt) -> None:
            hunt.trials.seconds = 0.1
            hunt.search(int(0.3 * self._seconds * _EFFORT), Budget(0.7 * self._seconds), wild=0.2)
            hunt.search(int(1.0 * self._seconds * _EFFORT), Budget(1.3 * self._seconds), long=0.8, wild=0.15)

        self._run("", search)

    def hypothesis(self) -> None:
        calls, seconds = math.ceil(150 * self._seconds), 0.5 * self._seconds
        self._run("Hypothesis", lambda hunt: by_hypothesis(hunt, str(self._options.seed), calls, seconds))

    def crosshair(self, wanted: Collection[int]) -> None:
        suspects, seconds = Slot(), 1.5 * self._seconds
        task = partial(by_crosshair, self.subject, wanted, self._options.orders, seconds, suspects)
        if not isinstance(apart(task, 1.5 * seconds + 3), Lost) or suspects.get() is not None:
            self.tally.searchers.append("CrossHair")
        self.follow([each for each in suspects.get([]) if self._is_finite(each)])

    def samples(self) -> list[Recipe]:
        """Short calls that returned: some of each sort, and most with 2 to 5 items and small numbers."""
        kind, random, lanes = self.subject.arguments, Random(self._options.seed), []
        for calls in self.tally.sorts.values():
            ranked = sorted(calls, key=lambda call: math.log2(2 + size_of(kind, call).largest) + 5 * random.random())
            length = size_of(kind, ranked[0]).longest
            lanes += [ranked[0::2], ranked[1::2]] if 2 <= length <= 5 else [ranked]
        random.shuffle(lanes)
        return list(dict.fromkeys(call for row in zip_longest(*lanes) for call in row if call is not None))[:SAMPLES]

    def recipes(self, calls: Iterable[Mapping[str, Any]]) -> list[Recipe]:
        """Those of the calls that are of the types annotated. An argument that is not given takes its default."""
        defaults = {each.name: each.default for each in self.subject.parameters if each.default is not each.empty}
        found = []
        for each in calls:
            with suppress(Exception):
                found.append(self.subject.arguments.read({**defaults, **each}))
        return found

    def _is_finite(self, call: Recipe) -> bool:
        parts = sites(self.subject.arguments, call)
        return all(abs(each.recipe) < 1e300 for each in parts if isinstance(each.kind, Number))

    def _run(self, name: str, search: Callable[[Hunt], None]) -> None:
        def task(slots: Slots, attempt: int) -> Tally:
            seed = f"{self._options.seed}/{self.tally.valid}/{attempt}"
            hunt = Hunt(Trials(self.subject, self.tally, slots), seed, self.wanted)
            search(hunt)
            hunt.trials.save()
            hunt.shrink(max(0.7, self._seconds))
            return self.tally

        for attempt in range(_ATTEMPTS):
            slots = Slots()
            found = apart(partial(task, slots, attempt), 10 + (4 + len(self.wanted)) * max(1, self._seconds))
            if not isinstance(found, Lost):
                self.tally = found
                self.tally.searchers += [name] * bool(name)
                return
            self.tally, call = slots.tally.get(self.tally), slots.call.get()
            if call is None or not found.reason.startswith(("it was stopped", "its process died")):
                self.faults.append(f"A search gave no result: {found.reason}.")
                return
            if not self.tally.give_up_on(size_of(self.subject.arguments, call), modest_for(self.subject)):
                if self.tally.stall is not None:
                    return
                ending = "did not return, and was stopped" if "stopped" in found.reason else "ended its process"
                self.tally.stall = call, ending
                self.tally.shrunk.add(call)
