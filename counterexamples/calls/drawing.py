"""Random calls. In each, a field keeps to one habit, so that whole books are round lots, or tied, or customers'."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random

from ruleproof.counterexamples.calls.constants import Constants
from ruleproof.counterexamples.calls.kinds import Choice, Either, Kind, Many, Number, Recipe, Record, Text, sites

Habit = Callable[[int], Recipe]  # It is told how many values it has given in this call.
Style = dict[Kind, Habit]

_SHORT = (0, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5, 6)
_RANGES = ((1, 2), (1, 3), (1, 4), (1, 6), (1, 6), (1, 9), (1, 9), (1, 20), (0, 1), (0, 3), (0, 9), (-3, 5), (1, 100))
_LARGE = (10**3, 10**3, 10**4, 10**6, 2**31, 10**12, 2**54, 10**19)


def word(number: int) -> str:
    """a, b, ... z, aa, ab."""
    return (word(number // 26 - 1) if number >= 26 else "") + chr(ord("a") + number % 26)


@dataclass
class Dice:
    random: Random
    constants: Constants
    is_wild: bool = False  # whether numbers may be far larger than any in the code
    style: Style = field(default_factory=dict)
    _given: Counter[Kind] = field(default_factory=Counter)

    def call(self, kind: Record, style: Style, length: int | None = None) -> Recipe:
        """The style gains a habit for each field that has none. Most lists have the `length`, or else a short one."""
        self.style, self._given = style, Counter()
        return self.value(kind, self.random.choice(_SHORT) if length is None else length)

    def value(self, kind: Kind, length: int = 2) -> Recipe:
        if isinstance(kind, Record):
            return tuple([self.value(each, length) for each in kind.fields])
        if kind not in self.style:
            self.style[kind] = self.habit(kind)
        if isinstance(kind, Many):
            count = length if self.style[kind](0) else self.random.choice(_SHORT)
            inner = length if count <= 3 else self.random.randint(1, 3)
            return tuple([self.value(kind.item, inner) for _ in range(count)])
        drawn = self.style[kind](self._given[kind])
        self._given[kind] += 1
        return (drawn, self.value(kind.options[drawn], length)) if isinstance(kind, Either) else drawn

    def habit(self, kind: Kind) -> Habit:
        if isinstance(kind, Number):
            habit = self._numbers()
            parts = 1 if kind.type is int else self.random.choice((1, 1, 2, 4, 10, 10, 100, 100))
            return lambda given: kind.fit(habit(given) / parts if parts > 1 else habit(given))
        if isinstance(kind, Text):
            return self._words()
        if isinstance(kind, Choice | Either):
            return self._choices(len(kind.values if isinstance(kind, Choice) else kind.options))
        is_in_step = self.random.random() < 0.75
        return lambda _: is_in_step

    def style_of(self, kind: Record, call: Recipe) -> Style:
        """Habits that give calls like this one."""
        columns: dict[Kind, list[Recipe]] = {}
        for site in sites(kind, call):
            if isinstance(site.kind, Number | Text | Choice):
                columns.setdefault(site.kind, []).append(site.recipe)
        return {each: self._like(each, values) for each, values in columns.items()}

    def _like(self, kind: Kind, values: list[Recipe]) -> Habit:
        random, is_distinct = self.random, len(set(values)) == len(values)
        if isinstance(kind, Text) and is_distinct and random.random() < 0.7:
            return word
        if not all(type(each) is int for each in values) or not isinstance(kind, Number):
            return lambda _: random.choice(values)
        lot, least, most = math.gcd(*values) or 1, min(values), max(values)
        if len(values) > 1 and values in (sorted(values), sorted(values, reverse=True)) and random.random() < 0.7:
            return lambda given: least + lot * (given if values[0] == least else max(0, 8 - given))
        return lambda _: least + lot * random.randint(0, (most - least) // lot + 1)

    def constant(self) -> float:
        return self.random.choice(self.constants.numbers)

    def long_length(self) -> int:
        """Often just past a number in the code."""
        random, constant = self.random, abs(int(self.constant()))
        if 3 <= constant <= 2000 and random.random() < (0.4 if constant <= 130 else 0.05):
            return random.choice((constant, constant + 1, constant + 1, constant + 2, 2 * constant + 1))
        return random.randint(7, random.choice((10, 10, 16, 16, 16, 35, 35, 70, 140)))

    def _numbers(self) -> Habit:
        random, constant, luck = self.random, self.constant(), self.random.random()
        low, high = random.choice(_RANGES)

        def between(least: int, most: int) -> int:
            return least + int(random.random() * (most - least + 1))

        if self.is_wild and luck < 0.3:
            large = random.choice(_LARGE)
            least = random.choice((1, 1, 1, large - 3, -large))
            if random.random() < 0.25:
                return lambda _: random.randint(1, random.choice((3, large)))
            return lambda _: random.randint(least, large + 3)
        whole = max(2, abs(int(constant)))
        habits: list[Habit] = [
            lambda _: high,
            lambda given: given + 1,
            lambda _: constant * between(min(low, 1), min(high, 9)),
            lambda _: constant * between(1, 5),
            lambda _: constant + between(-1, 2),
            lambda _: between(1, whole),
            lambda _: between(1, 4 * whole),
            lambda _: self.constant() if random.random() < 0.5 else between(low, high),
        ]
        return random.choice(habits) if luck > 0.62 else lambda _: between(low, high)

    def _words(self) -> Habit:
        random, luck, known = self.random, self.random.random(), self.constants.words
        if luck < 0.5:
            return word
        pool = [word(number) for number in range(random.randint(1, 4))] + [""] * (luck > 0.97)
        if known and luck < 0.8:
            pool = random.sample(known, min(len(known), random.randint(1, 3))) + pool[: luck < 0.6]
        return lambda _: random.choice(pool)

    def _choices(self, count: int) -> Habit:
        random = self.random
        usual, how_often = random.randrange(count), random.choice((0, 0, 0, 0.7, 1))
        return lambda _: usual if random.random() < how_often else int(random.random() * count)
