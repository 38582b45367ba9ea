"""What a translation gathers on its way: the things that must hold for the code to return."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import TypeVar

from ruleproof.proofs.logic import binders
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import FALSE, TRUE, ZERO, Term, and_, as_int, eq, implies, maximum, not_, truth
from ruleproof.proofs.python.sequences import is_empty
from ruleproof.proofs.python.values import Items, Label, Many, Maybe, One, Segment, Value, describe, guarded

Result = TypeVar("Result")
# The check made where Python would go on with None and the translation does not. Past it, values may differ.
STRICTER = "a value is not None where the subset rules that out"


class Concern(Enum):
    ERROR = "error"  # Python would raise
    CALL = "call"  # a precondition of a function for which its contract stands in
    CONTRACT = "contract"  # a contract of a function that was translated whole
    BRANCH = "branch"  # no duty at all: this one holds just when a branch is never taken


@dataclass(frozen=True)
class Check:
    concern: Concern
    description: str
    place: str
    holds: Term


class Raises(Exception):
    """The path being translated is sure to raise. Its check is on record, and it has no value."""


class Context:
    def __init__(self) -> None:
        self.checks: list[Check] = []
        self.place = ""
        self.depth = 0  # how many loops of unknown length are open
        self.limits: dict[Term, tuple[Term, bool]] = {}  # an index's stop, and whether it can be reached

    def check(self, holds: Term, description: str, concern: Concern = Concern.ERROR) -> None:
        if holds is not TRUE:
            self.checks.append(Check(concern, description, self.place, holds))

    def surely(self, holds: Term, value: "Value | None", description: str) -> Value:
        """A value that is there only if a condition holds, where Python raises otherwise."""
        self.check(FALSE if value is None else holds, description)
        if value is None:
            raise Raises
        return value

    def apart(self, work: Callable[[], Result]) -> tuple[Result | None, list[Check]]:
        """Do some work, and hand back its checks unrecorded. The result is None if it is sure to raise."""
        outer, self.checks = self.checks, []
        try:
            return work(), self.checks
        except Raises:
            return None, self.checks
        finally:
            self.checks = outer

    def record(self, checks: Iterable[Check], change: Callable[[Term], Term]) -> None:
        for check in checks:
            if (holds := change(check.holds)) is not TRUE:
                self.checks.append(replace(check, holds=holds))

    def under(self, condition: Term, work: Callable[[], Result]) -> Result | None:
        """Do work that Python does only if the condition holds."""
        if condition is FALSE:
            return None
        result, checks = self.apart(work)
        self.record(checks, lambda holds: implies(condition, holds))
        return result

    def round(self, index: Term, stop: Term, work: Callable[[], Result]) -> tuple[Result | None, list[Check]]:
        """`apart`, for work at any one position below `stop`."""
        self.limits[index] = (stop, False)
        self.depth += 1
        try:
            return self.apart(work)
        finally:
            self.depth -= 1

    def each(self, segments: Sequence[Segment], change: Callable[[Value], Sequence[Segment]]) -> tuple[Segment, ...]:
        """Put some items in the place of each item of a list."""
        return tuple(new for segment in segments for new in self._each_in(segment, change))

    def _each_in(self, segment: Segment, change: Callable[[Value], Sequence[Segment]]) -> Sequence[Segment]:
        if isinstance(segment, One):
            return guarded(segment.guard, self.under(segment.guard, lambda: change(segment.value)) or ())
        index, body = segment.opened()
        changed, checks = self.round(index, segment.stop, lambda: self.each(body, change))
        self.record(checks, lambda holds: binders.every(index, segment.stop, holds))
        return [Many(index, segment.stop, changed)] if changed else []

    def is_below(self, term: Term, limit: Term, or_equal: bool) -> bool:
        """Whether the term is plainly from 0 up to the limit. This only spares the solver some cases."""
        if term not in self.limits:
            return False
        stop, reached = self.limits[term]
        or_equal = or_equal or not reached
        return (stop is limit and or_equal) or self.is_below(stop, limit, or_equal)

    def at_least_zero(self, term: Term) -> Term:
        plainly = term in self.limits or (term.op == "apply" and getattr(term.data, "is_length", False))
        return term if plainly else maximum(ZERO, term)

    def not_none(self, value: Value) -> Value:
        return self.surely(value.present, value.value, "a value is not None") if isinstance(value, Maybe) else value

    def without_none(self, value: Value) -> Value:
        """`not_none`, where Python itself might not raise."""
        return self.surely(value.present, value.value, STRICTER) if isinstance(value, Maybe) else value

    def integer(self, value: Value) -> Term:
        value = self.not_none(value)
        if not isinstance(value, Term):
            raise Unsupported(f"arithmetic on {describe(value)}")
        return as_int(value)

    def items(self, value: Value) -> tuple[Segment, ...]:
        value = self.not_none(value)
        if isinstance(value, tuple):
            return tuple(One(TRUE, each) for each in value)
        if not isinstance(value, Items):
            raise Unsupported(f"{describe(value)} used as a list")
        return value.segments


def is_true(value: Value) -> Term:
    """Python's `bool`."""
    if isinstance(value, Term):
        return value if value.is_bool else not_(eq(value, ZERO))
    if isinstance(value, Maybe):
        return FALSE if value.value is None else and_(value.present, is_true(value.value))
    if isinstance(value, Items):
        return not_(is_empty(value.segments))
    if isinstance(value, Label) and value.kind is str:
        return not_(eq(value.code, ZERO))
    return truth(value != ())
