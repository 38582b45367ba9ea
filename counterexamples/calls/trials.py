"""Trying calls of one function, and keeping the tally of what they came to."""

import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, is_dataclass
from functools import partial
from itertools import islice
from types import FrameType
from typing import Any

from ruleproof.counterexamples.calls.confinement import Overrun, Slot, Watch
from ruleproof.counterexamples.calls.constants import constants_of
from ruleproof.counterexamples.calls.kinds import Recipe, Size, size_of
from ruleproof.counterexamples.calls.subjects import Outcome, Subject

SHORT = 6  # the most items in a list of a sample
SECONDS_FOR_A_CALL = 1.0  # before it is said not to return
_KEPT_OF_A_SORT, _MOST_SORTS, _MOST_SEEN = 40, 400, 50_000


@dataclass
class Tally:
    """All that the searches of one function have found. It passes from process to process."""

    valid: int = 0  # calls that met the preconditions and ended
    shortest: float = math.inf  # among those, of the longest list in each
    longest: int = 0
    failures: dict[int, Recipe] = field(default_factory=dict)  # by the claim's position
    shrunk: set[Recipe] = field(default_factory=set)
    sorts: dict[object, list[Recipe]] = field(default_factory=dict)  # short calls that returned, by how they went
    stall: tuple[Recipe, str] | None = None  # a modest call that did not end, and what became of it
    most_items: float = math.inf  # Calls past these two took too long.
    most_magnitude: float = math.inf
    obstacle: str = ""  # what was last raised in making the arguments, or by a precondition
    searchers: list[str] = field(default_factory=list)

    def give_up_on(self, size: Size, modest: float) -> bool:
        """Whether its size excuses a call for not ending. If so, others of that size are no longer tried."""
        if size.largest > modest:
            self.most_magnitude = min(self.most_magnitude, max(modest, min(size.largest / 30, size.largest**0.55)))
        elif size.longest > 2 * SHORT:
            self.most_items = min(self.most_items, max(2 * SHORT, size.longest * 2 // 3))
        return size.largest > modest or size.longest > 2 * SHORT


@dataclass(frozen=True)
class Slots:
    """What is left of a search whose process dies."""

    tally: Slot = field(default_factory=Slot)
    call: Slot = field(default_factory=Slot)


def modest_for(subject: Subject) -> float:
    """Past this, a number may make a sound function slow."""
    return max(1000, *(min(4 * abs(each), 10**5) for each in constants_of(subject).numbers))


class Trials:
    """Make one only inside `apart`."""

    def __init__(self, subject: Subject, tally: Tally, slots: Slots) -> None:
        self.subject, self.tally, self.kind = subject, tally, subject.arguments
        self.constants, self.watch = constants_of(subject), Watch()
        self.seconds = 0.03  # for a call, at first
        self._slots, self._modest = slots, modest_for(subject)
        self._seen: dict[Recipe, bool] = {}
        self._least = {position: size_of(self.kind, call) for position, call in tally.failures.items()}
        self._lines: set[int] = set()

    def save(self) -> None:
        self._slots.tally.put(self.tally)

    def attempt(self, call: Recipe, size: Size | None = None) -> bool:
        """Whether it meets the preconditions, as far as is known."""
        if len(self._seen) > _MOST_SEEN:
            self._seen.clear()
        if call not in self._seen:
            size = size or size_of(self.kind, call)
            is_too_large = size.longest > self.tally.most_items or size.largest > self.tally.most_magnitude
            self._seen[call] = is_too_large or self._attempt(call, size)
        return self._seen[call]

    def run(self, call: Recipe, seconds: float, is_traced: bool = False) -> Outcome | None:
        """None if the call is not valid. It raises `Overrun`."""
        self._slots.call.put(call)
        return self.watch.run(partial(self._outcome, call, is_traced), seconds)

    def _attempt(self, call: Recipe, size: Size) -> bool:
        is_short = size.longest <= SHORT and size.largest <= self._modest
        is_short |= len(self.tally.sorts) < 4 and size.longest <= 5 * SHORT  # The preconditions may allow no less.
        try:
            outcome = self.run(call, self.seconds, is_short)
        except Overrun:
            if self.tally.give_up_on(size, self._modest) or self.tally.stall:
                return True
            try:
                outcome, is_short = self.run(call, SECONDS_FOR_A_CALL), False
            except Overrun as overrun:
                self.tally.stall = call, str(overrun)
                self.save()
                return True
            self.seconds = min(2 * self.seconds, SECONDS_FOR_A_CALL)
        if outcome is None:
            return False
        is_deep = any(isinstance(each, RecursionError) for each in outcome.broken.values())
        if not (is_deep and self.tally.give_up_on(size, 100)):
            self._count(call, size, outcome, is_short)
        return True

    def _outcome(self, call: Recipe, is_traced: bool) -> Outcome | None:
        try:
            values = self.subject.completed(self.kind.build(call))
            if not self.subject.admits(values):
                return None
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            self.tally.obstacle = f"{type(error).__name__}: {error}"
            return None
        self._lines.clear()
        sys.settrace(self._on_call if is_traced else None)
        try:
            return self.subject.outcome(values)
        finally:
            sys.settrace(None)

    def _on_call(self, frame: FrameType, event: str, value: object) -> Callable[..., Any] | None:
        code = frame.f_code
        return self._on_line if code.co_name[0] != "<" and code.co_filename in self.constants.files else None

    def _on_line(self, frame: FrameType, event: str, value: object) -> Callable[..., Any]:
        self._lines.add(frame.f_lineno)
        return self._on_line

    def _count(self, call: Recipe, size: Size, outcome: Outcome, is_short: bool) -> None:
        tally = self.tally
        tally.valid += 1
        tally.shortest, tally.longest = min(tally.shortest, size.longest), max(tally.longest, size.longest)
        if is_short and not any(outcome.broken.values()):
            inputs = set(_numbers(call))
            kinds = frozenset((each > 0, each < 0, each in inputs) for each in islice(_numbers(outcome.result), 20))
            sort = size.longest, frozenset(self._lines), kinds, frozenset(outcome.broken)
            if len(tally.sorts) < _MOST_SORTS or sort in tally.sorts:
                kept = tally.sorts.setdefault(sort, [])
                kept += [call] * (len(kept) < _KEPT_OF_A_SORT * (1 if size.longest else 4))
        better = [each for each in outcome.broken if each not in self._least or size < self._least[each]]
        for position in better:
            tally.failures[position], self._least[position] = call, size
        if better or tally.valid.bit_count() == 1:
            self.save()


def _numbers(value: Any, depth: int = 4) -> Iterator[float]:
    if type(value) is int or type(value) is float:
        yield value
    elif depth:
        fields = getattr(value, "__dict__", {}) if is_dataclass(value) else value
        for each in fields.values() if type(fields) is dict else fields if isinstance(fields, list | tuple) else ():
            yield from _numbers(each, depth - 1)
