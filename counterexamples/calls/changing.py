"""Changing a call a little: to make it meet the preconditions, or to get another from one that does."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from itertools import accumulate, pairwise
from random import Random

from ruleproof.counterexamples.calls.drawing import Dice
from ruleproof.counterexamples.calls.kinds import Changes, Kind, Many, Number, Recipe, Record, Site, replaced, sites

Column = list[Site]  # every value of one field in a call
Move = Callable[[Column], Changes]


class Merits:
    """Chooses among sorts of change by how often each has helped."""

    def __init__(self, random: Random) -> None:
        self._random = random
        self._tried: Counter[object] = Counter()
        self._helped: Counter[object] = Counter()
        self._last: object = None

    def choice(self, sorts: Sequence[object]) -> int:
        weights = [0.01 + (self._helped[each] + 1) / (self._tried[each] + 4) for each in sorts]
        (chosen,) = self._random.choices(range(len(sorts)), weights)
        self._last = sorts[chosen]
        self._tried[self._last] += 1
        return chosen

    def reward(self, gain: float) -> None:
        """A change that only narrows a gap counts for nothing."""
        self._helped[self._last] += gain > 0.4


class Changer:
    """Changes to one call. `gaps` are the amounts by which it missed the comparisons in the preconditions."""

    def __init__(self, dice: Dice, kind: Record, call: Recipe, gaps: Sequence[float] = ()) -> None:
        self._dice, self._random, self._call, self._gaps = dice, dice.random, call, gaps
        columns: dict[Kind, Column] = {}
        for site in sites(kind, call):
            columns.setdefault(site.kind, []).append(site)
        self._numbers = [column for each, column in columns.items() if isinstance(each, Number)]
        self._lists = [column for each, column in columns.items() if isinstance(each, Many)]
        self._leaves = [column for each, column in columns.items() if not isinstance(each, Many | Record)]

    def varied(self) -> Recipe:
        possible = self._possible(
            [self._nudge, self._nudge, self._relate, self._relate, self._shift],
            [self._grow, self._drop, self._sort],
            [self._redraw, self._redraw, self._copy, self._redraw_all],
        )
        return self._made(*self._random.choice(possible)) if possible else self._call

    def related(self) -> Recipe:
        """With a number that stands alone, such as the quantity, tied to the others."""
        alone = [column for column in self._numbers if len(column[0].route) == 1]
        return self._made(self._relate, self._random.choice(alone)) if alone else self._call

    def stretched(self, length: int) -> Recipe:
        """With one item over and over, as in a crowd of customers. A number that stands alone may grow in step."""
        filled = [column for column in self._lists if all(each.recipe for each in column)]
        if not filled:
            return self._call
        chosen = self._in_step(self._random.choice(filled))
        at, more = self._random.randrange(len(chosen[0].recipe)), max(0, length - len(chosen[0].recipe))
        changes = [
            (each.route, each.recipe[:at] + each.recipe[at : at + 1] * more + each.recipe[at:]) for each in chosen
        ]
        alone = [column[0] for column in self._numbers if len(column[0].route) == 1 and self._random.random() < 0.6]
        return replaced(self._call, changes + [each.set(each.recipe * length) for each in alone])

    def mended(self, blamed: Collection[int], merits: Merits) -> Recipe:
        """A change to an argument at one of the `blamed` positions, of a sort that has helped before.

        Lists seldom get shorter here, since an empty one meets most preconditions.
        """
        possible = self._possible(
            [
                self._nudge,
                self._relate,
                self._scale,
                self._share_out,
                self._climb,
                *[self._close_gap] * bool(self._gaps),
            ],
            [self._sort, self._resize],
            [self._redraw, self._redraw_all, self._order, self._copy],
        )
        possible = [each for each in possible if each[1][0].route[0] in blamed] or possible
        if not possible:
            return self._call
        return self._made(*possible[merits.choice([(move.__name__, column[0].kind) for move, column in possible])])

    def _possible(self, *moves: Sequence[Move]) -> list[tuple[Move, Column]]:
        """The moves are those for numbers, for lists, and for all single values."""
        groups = zip((self._numbers, self._lists, self._leaves), moves, strict=True)
        return [(move, column) for columns, own in groups for column in columns for move in own]

    def _made(self, move: Move, column: Column) -> Recipe:
        try:
            return replaced(self._call, move(column))
        except (OverflowError, ValueError):  # The numbers have left the range of a float.
            return self._call

    def _nudge(self, column: Column) -> Changes:
        site = self._random.choice(column)
        old = site.recipe
        return [site.set(self._random.choice((old + 1, old - 1, old + 1, old - 1, old * 2, old // 2, 0, 1, -old)))]

    def _relate(self, column: Column) -> Changes:
        random, site = self._random, self._random.choice(column)
        others = [each.recipe for each in random.choice([c for c in self._numbers if c is not column] or [column])]
        total, some = sum(others), sum(others[: random.randint(1, len(others))])
        lot = math.gcd(*others) if all(type(each) is int for each in others) and random.random() < 0.4 else 1
        within = lot * random.randint(1, max(1, int(total) // max(1, lot)))
        near = random.choice((total, some, random.choice(others), len(others), self._dice.constant()))
        return [site.set(random.choice((within, within, within, near, near, near + 1, near - 1)))]

    def _shift(self, column: Column) -> Changes:
        """The total stays as it was."""
        giver, taker = self._random.choice(column), self._random.choice(column)
        amount = self._random.choice((1, giver.recipe // 2, self._dice.constant()))
        return [giver.set(giver.recipe - amount), taker.set(taker.recipe + amount)]

    def _close_gap(self, column: Column) -> Changes:
        site, gap = self._random.choice(column), self._random.choice(self._gaps)
        step = self._random.choice((gap, gap, gap + 1, gap + self._random.randint(0, int(gap) + 2)))
        return [site.set(site.recipe + self._random.choice((step, -step)))]

    def _scale(self, column: Column) -> Changes:
        factor = self._dice.constant()
        return [each.set((abs(each.recipe) % 10 or 1) * factor) for each in column]

    def _climb(self, column: Column) -> Changes:
        """No two are alike, and they rise or fall."""
        start, step = self._random.choice(column).recipe, self._random.choice((1, 1, self._dice.constant()))
        values = list(accumulate((step * self._random.randint(1, 2) for _ in column[1:]), initial=start))
        return [each.set(value) for each, value in zip(column, values[:: self._random.choice((1, -1))], strict=True)]

    def _share_out(self, column: Column) -> Changes:
        """The column adds up to a number in the code, to 1, or to another number in the call."""
        random = self._random
        total = random.choice((self._dice.constant(), 1, random.choice(random.choice(self._numbers)).recipe))
        steps = int(total) if len(column) <= total < 2**31 else max(20, len(column))
        cuts = [0, *sorted(random.sample(range(1, steps), len(column) - 1)), steps]
        return [each.set((b - a) * total / steps) for each, (a, b) in zip(column, pairwise(cuts), strict=True)]

    def _redraw(self, column: Column) -> Changes:
        site = self._random.choice(column)
        self._dice.style.pop(site.kind, None)
        return [(site.route, self._dice.value(site.kind))]

    def _redraw_all(self, column: Column) -> Changes:
        fresh = Dice(self._random, self._dice.constants, self._dice.is_wild)
        return [(each.route, fresh.value(each.kind)) for each in column]

    def _copy(self, column: Column) -> Changes:
        """A tie, or a reference to an id."""
        site = self._random.choice(column)
        alike = [each for each in self._leaves if each is column or vars(each[0].kind) == vars(site.kind)]
        source = self._random.choice(alike)
        if source is not column and self._random.random() < 0.3:
            return [(each.route, other.recipe) for each, other in zip(column, source, strict=False)]
        return [(site.route, self._random.choice(source).recipe)]

    def _order(self, column: Column) -> Changes:
        values = sorted((each.recipe for each in column), reverse=self._random.random() < 0.5)
        return [(each.route, value) for each, value in zip(column, values, strict=True)]

    def _sort(self, column: Column) -> Changes:
        site = self._random.choice(column)
        assert isinstance(site.kind, Many)
        items, width = list(site.recipe), len(site.kind.item.fields) if isinstance(site.kind.item, Record) else 0
        for field in self._random.sample(range(width), min(width, 2)) or [None]:  # type: ignore[list-item]
            items.sort(key=lambda item: item if field is None else item[field], reverse=self._random.random() < 0.5)
        return [(site.route, tuple(items))]

    def _grow(self, column: Column) -> Changes:
        chosen = self._in_step(column)
        at = self._random.randint(0, len(chosen[0].recipe))
        return [(each.route, (*each.recipe[:at], self._item(each), *each.recipe[at:])) for each in chosen]

    def _drop(self, column: Column) -> Changes:
        chosen = self._in_step(column)
        at = self._random.randint(0, max(0, len(chosen[0].recipe) - 1))
        return [(each.route, each.recipe[:at] + each.recipe[at + 1 :]) for each in chosen]

    def _resize(self, column: Column) -> Changes:
        random, site = self._random, self._random.choice(column)
        length, gap = len(site.recipe), int(min(random.choice(self._gaps or [1]), 300))
        wanted = random.choice((len(random.choice(random.choice(self._lists)).recipe), length + gap, length + 1))
        if self._gaps and gap < length and random.random() < 0.1:
            wanted = length - gap
        return [(site.route, (*site.recipe[:wanted], *(self._item(site) for _ in range(wanted - length))))]

    def _in_step(self, column: Column) -> Column:
        """A list, and as often as not those beside it that are as long."""
        site = self._random.choice(column)
        if self._random.random() < 0.5:
            return [site]
        beside = [each for column in self._lists for each in column if each.route[:-1] == site.route[:-1]]
        return [each for each in beside if len(each.recipe) == len(site.recipe)]

    def _item(self, site: Site) -> Recipe:
        assert isinstance(site.kind, Many)
        is_copy = site.recipe and self._random.random() < 0.4
        return self._random.choice(site.recipe) if is_copy else self._dice.value(site.kind.item)
