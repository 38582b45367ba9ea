"""The seeded random search: it draws calls, mends those that are not valid, and varies those that are."""

import math
from collections.abc import Collection
from functools import partial
from random import Random

from ruleproof.counterexamples.calls.changing import Changer, Merits
from ruleproof.counterexamples.calls.confinement import Overrun
from ruleproof.counterexamples.calls.drawing import Dice, Style
from ruleproof.counterexamples.calls.kinds import Many, Recipe, kinds_in, size_of
from ruleproof.counterexamples.calls.nearness import Nearness
from ruleproof.counterexamples.calls.shrinking import shrunk
from ruleproof.counterexamples.calls.trials import SECONDS_FOR_A_CALL, SHORT, Trials
from ruleproof.proofs.solving.limits import Budget

_UNMADE = 1e9  # the distance of a call whose arguments' constructors refuse it
_MOST_KEPT = 100


class Hunt:
    def __init__(self, trials: Trials, seed: str, wanted: Collection[int]) -> None:
        self.trials, self._wanted = trials, wanted
        self._kind, self._tally, self._random = trials.kind, trials.tally, Random(seed)
        self._dice = Dice(self._random, trials.constants)
        self._nearness = Nearness(trials.subject)
        self._merits = Merits(self._random)
        self._styles: list[Style] = []  # that have given a valid call
        self._recent: list[Recipe] = []
        self._has_lists = any(isinstance(each, Many) for each in kinds_in(self._kind))
        self._valid_before = self._tally.valid
        self._effort = 0  # about the number of items that have been handled

    @property
    def is_done(self) -> bool:
        return all(each in self._tally.failures for each in self._wanted)

    @property
    def _is_hard(self) -> bool:
        """Whether valid calls are scarce."""
        return self._effort > 60 * (self._tally.valid - self._valid_before)

    def search(self, effort: int, budget: Budget, long: float = 0.0, wild: float = 0.0) -> None:
        """`long` and `wild` are the shares of calls with long lists and with large numbers.

        The effort is counted, so that the same seed gives the same calls. The budget stops only a slow function.
        """
        random, end = self._random, self._effort + effort
        while self._effort < end and budget.left and not self.is_done:
            self._dice.is_wild = random.random() < wild
            luck, sorts = random.random(), self._tally.sorts
            if luck < 0.25 and sorts:
                self.offer(self._varied(random.choice(random.choice(list(sorts.values())))), 15 if self._is_hard else 3)
            elif luck < 0.4 and self._recent:
                self.offer(self._varied(random.choice(self._recent)), 15 if self._is_hard else 3)
            elif not self._has_lists or random.random() >= long:
                self._draw(None, budget)
            elif luck < 0.7 and sorts:
                changer = Changer(self._dice, self._kind, random.choice(random.choice(list(sorts.values()))))
                self.offer(changer.stretched(self._dice.long_length()), 15, budget)
            else:
                self._draw(self._dice.long_length(), budget)

    def offer(self, call: Recipe, patience: int = 0, budget: Budget | None = None) -> bool:
        """Whether it was valid as it came. If not, so many changes in a row may fail to bring it nearer."""
        size = size_of(self._kind, call)
        self._effort += 4 + size.items
        if is_valid := self.trials.attempt(call, size):
            self._keep(self._recent, call)
        elif patience:
            self._mend(call, patience, 4 + size.items, budget)
        return is_valid

    def _draw(self, length: int | None, budget: Budget) -> None:
        random = self._random
        loyalty = random.choice((0.7, 0.85, 1))
        known = random.choice(self._styles) if self._styles and random.random() < 0.6 else {}
        style = {kind: habit for kind, habit in known.items() if random.random() < loyalty}
        if length is None and self._tally.shortest > SHORT and random.random() < 0.3:
            length = int(min(abs(self._dice.constant()), 40)) + random.randint(0, 1)
        call = self._dice.call(self._kind, style, length and int(min(length, self._tally.most_items)))
        self._dice.style = dict(style)
        if random.random() < 0.5:
            call = Changer(self._dice, self._kind, call).related()
        is_valid = self.offer(
            call, 60 if self._tally.valid < 10 else 25 * (self._is_hard or random.random() < 0.2), budget
        )
        if is_valid and (size_of(self._kind, call).items > 1 or not self._has_lists):
            self._keep(self._styles, style)

    def _varied(self, call: Recipe) -> Recipe:
        for _ in range(self._random.choice((1, 1, 2, 3))):
            call = Changer(self._dice, self._kind, call).varied()
        return call

    def _mend(self, call: Recipe, patience: int, cost: int, budget: Budget | None) -> None:
        distance, left = math.inf, patience
        for _ in range(8 * patience):
            self._effort += cost // 2
            nearer = self._distance(call)
            self._merits.reward(distance - nearer if distance < math.inf else 0)
            if nearer == 0 and self.offer(call):
                self._keep(self._styles, self._dice.style_of(self._kind, call))
                return
            left = patience if nearer < distance - 0.4 else left - 1
            if nearer <= distance:
                distance, changer = nearer, Changer(self._dice, self._kind, call, self._nearness.gaps)
                blamed = [number for number, name in enumerate(self._kind.names) if name in self._nearness.blamed]
            if left < 0 or (budget and not budget.left):
                return
            call = changer.mended(blamed, self._merits)

    def _distance(self, call: Recipe) -> float:
        def measured() -> float:
            return self._nearness.distance(self.trials.subject.completed(self._kind.build(call)))

        self._nearness.blamed = set()
        try:
            return self.trials.watch.run(measured, self.trials.seconds)
        except (Exception, SystemExit, Overrun):
            return _UNMADE

    def _keep(self, kept: list[Recipe], new: Recipe) -> None:
        if len(kept) < _MOST_KEPT:
            kept.append(new)
        else:
            kept[self._random.randrange(_MOST_KEPT)] = new

    def shrink(self, seconds: float) -> None:
        """Each failure that is new, and the call that did not end."""
        tally = self._tally
        for position in [each for each in self._wanted if each in tally.failures]:
            if tally.failures[position] not in tally.shrunk:
                budget, fails = Budget(seconds), partial(self._fails, position)
                call = shrunk(self._kind, tally.failures[position], fails, budget)
                for _ in range(300):  # A smaller failure may lie to one side.
                    other = self._varied(call)
                    if budget.left and size_of(self._kind, other) < size_of(self._kind, call) and fails(other):
                        call = shrunk(self._kind, other, fails, budget)
                tally.failures[position] = call
                tally.shrunk.add(call)
                self.trials.save()
        if tally.stall and tally.stall[0] not in tally.shrunk:
            call = shrunk(self._kind, tally.stall[0], lambda each: bool(self._overrun(each, 0.02)), Budget(seconds))
            if call != tally.stall[0] and (words := self._overrun(call, SECONDS_FOR_A_CALL)):
                tally.stall = call, words
            tally.shrunk.add(tally.stall[0])

    def _fails(self, position: int, call: Recipe) -> bool:
        try:
            outcome = self.trials.run(call, max(0.2, self.trials.seconds))
        except Overrun:
            return False
        return outcome is not None and position in outcome.broken

    def _overrun(self, call: Recipe, seconds: float) -> str:
        try:
            self.trials.run(call, seconds)
        except Overrun as overrun:
            return str(overrun)
        return ""
