"""One side of one security's book, kept so that an event costs time only for the prices that it touches."""

import copy
from bisect import bisect_left, insort
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Self

from ruleproof.model.events import Algorithm
from ruleproof.model.orders import Side
from ruleproof.model.psx.parts import Part, Parts, rank
from ruleproof.model.psx.rules import Rules

Level = tuple[dict[str, Part], dict[str, Part]]  # not displayed, then displayed: each by id, in time order


class Ladder:
    """A price is held as its merit, which is higher the better the price is."""

    def __init__(self, rules: Rules, side: Side) -> None:
        self.rules = rules
        self._sign = 1 if side is Side.BUY else -1
        self._by_time = rules.algorithm is Algorithm.PRICE_TIME
        self._has_setters = rules.algorithm is Algorithm.PRICE_SETTER
        self._merits: list[int] = []  # the best is last
        self._levels: dict[int, Level] = {}
        self._candidates: dict[str, Part] = {}  # for the Price-Setting Order

    def put(self, part: Part) -> None:
        """A new part goes to the back of its queue. A changed one keeps its place, or with no shares leaves."""
        merit = self._sign * part.price
        level = self._levels.get(merit)
        if level is None:
            level = self._levels[merit] = ({}, {})
            insort(self._merits, merit)
        level[part.displayed][part.id] = part
        if part.sets_price:
            self._candidates[part.id] = part
        elif self._has_setters and part.displayed:
            self._candidates.pop(part.id, None)
        if not part.size:
            del level[part.displayed][part.id]
            self._drop_if_empty(merit, level)

    def remove(self, name: str, price: int) -> int:
        """Take an order off, and say how many shares it had."""
        merit = self._sign * price
        level = self._levels[merit]
        hidden, shown = level[False].pop(name, None), level[True].pop(name, None)
        if self._has_setters:
            self._candidates.pop(name, None)
        self._drop_if_empty(merit, level)
        return (hidden.size if hidden else 0) + (shown.size if shown else 0)

    def requeue(self, part: Part) -> None:
        """Put a part at the back of its queue, in place of the one that its order had there."""
        self._levels[self._sign * part.price][part.displayed].pop(part.id, None)
        self.put(part)

    def parts_of(self, name: str, price: int) -> Parts:
        level = self._levels.get(self._sign * price)
        return Parts(None, None) if level is None else Parts(level[True].get(name), level[False].get(name))

    def is_reached_by(self, limit: int | None) -> bool:
        return bool(self._merits) and (limit is None or self._merits[-1] >= self._sign * limit)

    def queue(self, size: int, limit: int | None) -> list[Part]:
        """In priority order, all that an incoming order can trade with or oust. What lies behind cannot matter."""
        found: list[Part] = []
        for merit in reversed(self._merits):
            if size <= 0 or (limit is not None and merit < self._sign * limit):
                break
            for part in self._in_order(merit):
                found.append(part)
                if not part.min_qty:
                    size -= part.size
                    if size <= 0 and self._by_time:
                        return found
        if self._has_setters and any(part.sets_price for part in found):
            beyond = [part for part in self._candidates.values() if self._sign * (part.price - found[-1].price) < 0]
            found += sorted(beyond, key=partial(rank, self.rules))
        return found

    def rivals(self, price: int | None) -> list[Part]:
        """What could keep a new order from setting the price: those as good or better, up to the first round lot."""
        found: list[Part] = []
        if self._has_setters and price is not None:
            for merit in reversed(self._merits):
                if merit < self._sign * price:
                    break
                for part in self._levels[merit][True].values():
                    found.append(part)
                    if part.size >= self.rules.round_lot:
                        return found
        return found

    def oust(self, arrival: int) -> None:
        """Those that came before this are candidates no longer."""
        for part in [part for part in self._candidates.values() if part.arrival < arrival]:
            self.put(replace(part, sets_price=False))

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin._merits, twin._candidates = list(self._merits), dict(self._candidates)
        twin._levels = {merit: (dict(hidden), dict(shown)) for merit, (hidden, shown) in self._levels.items()}
        return twin

    def __iter__(self) -> Iterator[Part]:
        for merit in reversed(self._merits):
            yield from self._in_order(merit)

    def _in_order(self, merit: int) -> Iterator[Part]:
        hidden, shown = self._levels[merit]
        if self._by_time:
            yield from shown.values()
            yield from hidden.values()
        else:
            yield from sorted([*shown.values(), *hidden.values()], key=partial(rank, self.rules))

    def _drop_if_empty(self, merit: int, level: Level) -> None:
        if not (level[False] or level[True]):
            del self._levels[merit], self._merits[bisect_left(self._merits, merit)]


class WholeLadder(Ladder):
    """Shows each decision the whole side, sorted afresh. It is slow, and is the one that claims are checked on."""

    def is_reached_by(self, limit: int | None) -> bool:
        return super().is_reached_by(None)

    def queue(self, size: int, limit: int | None) -> list[Part]:
        return sorted(self, key=partial(rank, self.rules))

    def rivals(self, price: int | None) -> list[Part]:
        return list(self)
