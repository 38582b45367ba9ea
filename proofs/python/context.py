"""What a translation gathers on its way: the things that must hold for the code to return."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, EnumMeta
from functools import partial
from itertools import count
from types import FunctionType
from typing import TypeVar

from ruleproof.proofs.logic import arrays, binders
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Term,
    add,
    and_,
    apply,
    as_int,
    conjuncts,
    eq,
    implies,
    le,
    maximum,
    not_,
    number,
    subtract,
    truth,
)
from ruleproof.proofs.python.arranging import in_order, without_repeats
from ruleproof.proofs.python.classes import members
from ruleproof.proofs.python.memory import Memory, merged_heaps
from ruleproof.proofs.python.merging import as_items
from ruleproof.proofs.python.sequences import is_empty
from ruleproof.proofs.python.values import (
    Items,
    Label,
    Listing,
    Loose,
    Many,
    Maybe,
    One,
    Opaque,
    Record,
    Segment,
    Static,
    Table,
    Truthy,
    Value,
    describe,
    guarded,
    underlying,
)

Result = TypeVar("Result")
# The checks made where Python would go on and the translation does not. Past one that fails, values may differ.
STRICTER = "a value is not None where the subset rules that out"
ENDS = "a `while` loop ends within the rounds that it is given"
NARROWING = (STRICTER, ENDS)
# Made only where there is `fuel`. It is no duty, and if it holds then some fuel is enough.
PROGRESS = "each round of a `while` loop brings it nearer its end"
ASSERTED = "an assertion holds"
_SHUFFLES = count()


class Concern(Enum):
    ERROR = "error"  # Python would raise
    CALL = "call"  # a precondition of a function for which its contract stands in
    CONTRACT = "contract"  # a contract of a function that was translated whole
    BRANCH = "branch"  # no duty at all: this one holds just when a branch is never taken


@dataclass(frozen=True, eq=False)
class Call:
    function: FunctionType
    arguments: dict[str, Value]


@dataclass(frozen=True)
class Check:
    concern: Concern
    description: str
    place: str
    holds: Term
    is_exact: bool = True  # False if Python may stop reading a generator before it gets there
    call: "Call | None" = None  # the call whose own proof, if there is one, covers it


class Raises(Exception):
    """The path being translated is sure to raise. Its check is on record, and it has no value."""


class Context:
    def __init__(self) -> None:
        self.checks: list[Check] = []
        self.place = ""
        self.memory = Memory()
        self.fuel: Term | None = None  # the rounds given to each `while`. If None, its condition says how many.
        self.assumed: dict[str, None] = {}  # sentences
        self.frames = 0  # how many functions are being translated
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
        before = self.memory.heap
        result = self.on_path(condition, work)
        self.memory.heap = before if result is None else merged_heaps(condition, self.memory.heap, before)
        return result

    def lazily(self, work: Callable[[], Result]) -> Result:
        """Do work of which Python may do only the first part."""
        start = len(self.checks)
        try:
            return work()
        finally:
            self.checks[start:] = [replace(check, is_exact=False) for check in self.checks[start:]]

    def on_path(self, condition: Term, work: Callable[[], Result]) -> Result | None:
        """`under`, for a caller that keeps each path's heap itself."""
        if condition is FALSE:
            return None
        result, checks = self.apart(work)
        self.record(checks, lambda holds: implies(condition, holds))
        return result

    def round(self, index: Term, stop: Term, work: Callable[[], Result]) -> tuple[Result | None, list[Check]]:
        """`apart`, for work at any one position below `stop`."""
        self.limits[index] = (stop, False)
        self.depth += 1
        self.memory.open += (index,)
        try:
            return self.apart(work)
        finally:
            self.depth -= 1
            self.memory.open = self.memory.open[:-1]

    def each(self, segments: Sequence[Segment], change: Callable[[Value], Sequence[Segment]]) -> tuple[Segment, ...]:
        """Put some items in the place of each item of a list."""
        with self.memory.read_only("a comprehension, a generator or a key"):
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
        if (known := self._limit_of(term)) is None:
            return False
        stop, reached = known
        or_equal = or_equal or not reached
        return (stop is limit and or_equal) or self.is_below(stop, limit, or_equal)

    def _limit_of(self, term: Term) -> tuple[Term, bool] | None:
        if term.data is arrays.ORDER and self.is_below(term.args[1], stop := term.args[0].args[0], or_equal=False):
            return stop, False
        if term.op == "add" and term.data[0] == -1:  # An index that is counted from the end.
            for index in [each for each in term.args if each in self.memory.open]:
                if subtract(add(term, index, ONE), self.limits[index][0]) is ZERO:
                    return self.limits[index]
        return self.limits.get(term)

    def is_not_negative(self, term: Term) -> bool:
        if term.op == "add" and min(term.data[0], *term.data[1]) >= 0:
            return all(map(self.is_not_negative, term.args))
        return self._limit_of(term) is not None or is_never_negative(term)

    def at_least_zero(self, term: Term) -> Term:
        return term if self.is_not_negative(term) else maximum(ZERO, term)

    def plainly(self, holds: Term) -> Term:
        """The condition, less the parts that only say that an index is in range."""

        def is_plain(part: Term) -> bool:
            if part.op == "le":
                return part.args[0] is ZERO and self.is_not_negative(part.args[1])
            bound = part.args[0] if part.op == "not" else part
            return bound.op == "le" and self.is_below(bound.args[1], bound.args[0], or_equal=False)

        return and_(*[part for part in conjuncts(holds) if not is_plain(part)])

    def not_none(self, value: Value) -> Value:
        return self.surely(value.present, value.value, "a value is not None") if isinstance(value, Maybe) else value

    def without_none(self, value: Value) -> Value:
        """`not_none`, where Python itself might not raise."""
        return self.surely(value.present, value.value, STRICTER) if isinstance(value, Maybe) else value

    def integer(self, value: Value) -> Term:
        value = underlying(self.not_none(value))
        if not isinstance(value, Term):
            raise Unsupported(f"arithmetic on {describe(value)}")
        return as_int(value)

    def members(self, value: Value) -> Items:
        """What a loop over the value meets. The kind is `Loose` if that is not the order in which it meets them."""
        found = underlying(self.memory.read(self.not_none(value)))
        if isinstance(found, Table):
            return keys_of(found)
        if isinstance(found, Static) and isinstance(found.thing, EnumMeta):
            found = tuple(Label(found.thing, number(n)) for n in range(len(members(found.thing))))
        if not isinstance(found, Items | tuple):
            raise Unsupported(f"{describe(found)} used as a list")
        return as_items(found)

    def choices(self, value: Value) -> tuple[Segment, ...]:
        """`members`, for work to which neither their order nor a repeat matters."""
        found = self.memory.read(self.not_none(value))
        return found.present() if isinstance(found, Table) else self.members(found).segments

    def anyhow(self) -> Callable[[Term], Term]:
        """A new function, of which nothing is known."""
        where = self.memory.open
        return partial(apply, binders.unknown(f"%shuffle.{next(_SHUFFLES)}", len(where) + 1, False), *where)

    def items(self, value: Value) -> tuple[Segment, ...]:
        """`members` in order. An order that is not known is any order, chosen anew each time."""
        found = self.members(value)
        if found.kind is not Loose:
            return found.segments
        anyhow = self.anyhow()
        return in_order(found.segments, lambda position, _: [anyhow(position)])


def is_never_negative(term: Term) -> bool:
    if term.op == "add":
        return min(term.data[0], *term.data[1]) >= 0 and all(map(is_never_negative, term.args))
    if term.op == "ite":
        condition, then, otherwise = term.args
        return (condition is le(ZERO, then) or is_never_negative(then)) and is_never_negative(otherwise)
    return bool(term.data >= 0 if term.op == "number" else getattr(term.data, "is_length", False))


def keys_of(table: Table) -> Items:
    keys = table.present() if table.listing is Listing.EXACT else without_repeats(table.present())
    return Items(keys, list if issubclass(table.kind, dict) and table.listing is not Listing.STALE else Loose)


def is_true(value: Value) -> Term:
    """Python's `bool`."""
    value = underlying(value)
    if isinstance(value, Term):
        return value if value.is_bool else not_(eq(value, ZERO))
    if isinstance(value, Maybe):
        return FALSE if value.value is None else and_(value.present, is_true(value.value))
    if isinstance(value, Record) and value.kind is Truthy:
        return is_true(value.values[0])
    if isinstance(value, Items):
        return not_(is_empty(value.segments))
    if isinstance(value, Table):
        return not_(is_empty(value.present()))
    if isinstance(value, Label) and value.kind is str:
        return not_(eq(value.code, ZERO))
    if isinstance(value, Static) and isinstance(value.thing, Opaque):
        raise Unsupported(f"the truth of {describe(value)}")
    return truth(value != ())
