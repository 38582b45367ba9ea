"""One side of one security's book, kept so that an event costs time only for the prices that it touches."""

import copy
from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Self

from ruleproof.model.events import Algorithm, EquityOrder
from ruleproof.model.orders import Side
from ruleproof.model.psx.entry import post
from ruleproof.model.psx.parts import Part, Parts, rank, reduced
from ruleproof.model.psx.rules import Rules

# The parts not displayed, those displayed, and later orders that are yet to be posted: each by id, in time order.
Level = tuple[dict[str, Part], dict[str, Part], dict[str, tuple[EquityOrder, int]]]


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

    def add(self, order: EquityOrder, price: int, arrival: int) -> None:
        """An order that rests whole. Most are cancelled untouched, so it is posted only when its price is next looked
        at. That cannot wait where posting depends on the rivals."""
        merit = self._sign * price
        if self._has_setters:
            for part in post(self.rules, order, order.size, arrival, self.rivals(price, order.id)):
                self.put(part)
        else:
            (self._levels.get(merit) or self._new_level(merit))[2][order.id] = order, arrival

    def put(self, part: Part) -> None:
        """A new part goes to the back of its queue. A changed one keeps its place, or with no shares leaves."""
        merit = self._sign * part.price
        hidden, shown, waiting = self._levels.get(merit) or self._new_level(merit)
        if waiting:
            self._level(merit)
        parts = shown if part.displayed else hidden
        parts[part.id] = part
        if part.sets_price:
            self._candidates[part.id] = part
        elif self._has_setters and part.displayed:
            self._candidates.pop(part.id, None)
        if not part.size:
            del parts[part.id]
            if not (hidden or shown):
                self._drop(merit)

    def remove(self, name: str, price: int) -> int:
        """Take an order off, and say how many shares it had."""
        merit = self._sign * price
        hidden, shown, waiting = self._levels[merit]
        if unposted := waiting.pop(name, None):
            size = unposted[0].size
        else:
            size = (hidden.pop(name).size if name in hidden else 0) + (shown.pop(name).size if name in shown else 0)
            if self._has_setters:
                self._candidates.pop(name, None)
        if not (waiting or shown or hidden):
            self._drop(merit)
        return size

    def swap(self, old: Part | None, new: Part | None) -> None:
        """Put one part in the stead of another. With a later arrival it goes to the back of its queue."""
        if old is not new:
            if old is not None and (new is None or new.arrival != old.arrival):
                self.put(reduced(self.rules, old, old.size, True))
            if new is not None:
                self.put(new)

    def parts_of(self, name: str, price: int) -> Parts:
        level = self._level(self._sign * price)
        return Parts(None, None) if level is None else Parts(level[1].get(name), level[0].get(name))

    def is_reached_by(self, limit: int | None) -> bool:
        return (limit is None or self._merits[-1] >= self._sign * limit) if self._merits else False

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

    def rivals(self, price: int | None, name: str) -> list[Part]:
        """What could keep this order from setting the price: those as good or better, up to another's round lot."""
        found: list[Part] = []
        if self._has_setters and price is not None:
            for merit in reversed(self._merits):
                if merit < self._sign * price:
                    break
                for part in self._levels[merit][1].values():
                    found.append(part)
                    if part.size >= self.rules.round_lot and part.id != name:
                        return found
        return found

    def oust(self, arrival: int) -> None:
        """Those that came before this are candidates no longer."""
        for part in [part for part in self._candidates.values() if part.arrival < arrival]:
            self.put(replace(part, sets_price=False))

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin._merits, twin._candidates = list(self._merits), dict(self._candidates)
        twin._levels = {merit: (dict(a), dict(b), dict(c)) for merit, (a, b, c) in self._levels.items()}
        return twin

    def __iter__(self) -> Iterator[Part]:
        for merit in reversed(self._merits):
            yield from self._in_order(merit)

    def _in_order(self, merit: int) -> Iterable[Part]:
        hidden, shown, _ = self._level(merit) or self._levels[merit]
        parts = chain(shown.values(), hidden.values())
        return parts if self._by_time else sorted(parts, key=partial(rank, self.rules))

    def _level(self, merit: int) -> Level | None:
        """With every order in it posted."""
        level = self._levels.get(merit)
        if level is not None and level[2]:
            hidden, shown, waiting = level
            for name, (order, arrival) in waiting.items():
                for part in post(self.rules, order, order.size, arrival, []):
                    (shown if part.displayed else hidden)[name] = part
            waiting.clear()
        return level

    def _new_level(self, merit: int) -> Level:
        insort(self._merits, merit)
        return self._levels.setdefault(merit, ({}, {}, {}))

    def _drop(self, merit: int) -> None:
        del self._levels[merit], self._merits[bisect_left(self._merits, merit)]


class WholeLadder(Ladder):
    """Shows each decision the whole side, sorted afresh. It is slow, and is the one that claims are checked on."""

    def queue(self, size: int, limit: int | None) -> list[Part]:
        return sorted(self, key=partial(rank, self.rules))

    def rivals(self, price: int | None, name: str) -> list[Part]:
        return list(self)
