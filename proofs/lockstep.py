"""Translating one decision twice, so that the second run shares with the first all that is shown to be the same.

A contract says too little to show that two calls agree. So two runs are held in step. A call that cannot tell the two
rulebooks apart gets the first run's result. One that can is opened. Wherever a value then differs in form, the solver
is asked whether it is equal in fact, and if so the first run's is taken, and all that follows is the same again.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import count
from types import FunctionType
from typing import Any, TypeAlias

from ruleproof.proofs.logic.goals import Fact, Proof, Step, Unsupported
from ruleproof.proofs.logic.terms import FALSE, Term, conjuncts, not_
from ruleproof.proofs.python.context import Check, Concern
from ruleproof.proofs.python.memory import settled
from ruleproof.proofs.python.sequences import equal
from ruleproof.proofs.python.translation import Translation, fingerprint, has_contract
from ruleproof.proofs.python.values import Value
from ruleproof.proofs.solving.cache import Cache
from ruleproof.proofs.solving.prover import Prover

_SECONDS_FOR_A_VALUE = 4.0
Called: TypeAlias = tuple["Value | None", list[Check]]  # None if the call is sure to raise


@dataclass(frozen=True)
class _Call:
    arguments: tuple[Value, ...]
    result: Value
    mark: str


@dataclass
class _Frame:
    """A call that is being translated. Its mark is a check that holds just where it is not made."""

    name: str
    by_contract: bool
    mark: str = ""
    is_relied_on: bool = False


class Lockstep(Translation):
    """`reads_change` says whether a function can tell the settings apart when they are its argument in that place."""

    def __init__(
        self, trusted: Callable[[FunctionType], bool], reads_change: Callable[[FunctionType, int], bool]
    ) -> None:
        super().__init__(trusted)
        self.pinned: set[FunctionType] = set()  # taken to agree on equal arguments. Each such call leaves a mark.
        self._stands_in, self._reads_change = trusted, reads_change
        self._rules: list[Value] = []  # of each run so far
        self._are_equal: Callable[[Value, Value, str], bool] | None = None
        self._is_open = False  # whether calls are being held in step
        self._path: list[_Frame] = []
        self._numbers = count()
        self._pins: dict[Hashable, Called] = {}
        self._first: dict[Hashable, list[_Call]] = defaultdict(list)

    def run(
        self, function: FunctionType, arguments: list[Value], are_equal: Callable[[Value, Value, str], bool] | None
    ) -> Called:
        """The settings come first. `are_equal` is None for the first run."""
        self._rules.append(arguments[0])
        self._are_equal, self._is_open = are_equal, True
        try:
            return self.context.apart(partial(self.call, function, *arguments))
        finally:
            self._is_open = False

    def holds(self, predicate: Callable[..., Any], values: Mapping[str, Value]) -> Term:
        """A contract's own calls are no part of a run."""
        with self._closed():
            return super().holds(predicate, values)

    def call(self, function: FunctionType, /, *positional: Value, **named: Value) -> Value:
        """The second run's calls are paired with the first one's in order, by how they were reached."""
        if not self._is_open or named or self.context.depth:
            return super().call(function, *positional, **named)
        calls = self._first[(*(each.name for each in self._path), function.__name__)]
        earlier = calls.pop(0) if self._are_equal is not None and calls else None
        frame = _Frame(function.__name__, has_contract(function) and self._stands_in(function))
        if not any(each.by_contract for each in self._path):  # The body behind a contract leaves no marks.
            frame.mark = earlier.mark if earlier else f"call {next(self._numbers)}"
        self._path.append(frame)
        given = tuple(settled(each, self.context.memory.heap) for each in positional)
        try:
            result = self._in_step(function, positional, earlier)
        finally:
            self._path.pop()
            if frame.mark and (self._are_equal is None or frame.is_relied_on):
                self.context.check(FALSE, frame.mark, Concern.BRANCH)
        if self._are_equal is None:
            calls.append(_Call(given, settled(result, self.context.memory.heap), frame.mark))
        return result

    def _in_step(self, function: FunctionType, arguments: tuple[Value, ...], earlier: _Call | None) -> Value:
        frame = self._path[-1]
        is_pinned = bool(frame.mark) and function in self.pinned and arguments[:1] == (self._rules[-1],)
        if earlier is not None and len(earlier.arguments) == len(arguments) and (is_pinned or frame.by_contract):
            arguments = tuple(map(self._shared, earlier.arguments, arguments))
        result = self._pinned(function, arguments) if is_pinned else None
        if result is None:
            arguments = self._for_contract(function, arguments) if frame.by_contract else arguments
            result = super().call(function, *arguments)
        return result if earlier is None or len(self._path) == 1 else self._shared(earlier.result, result)

    def _shared(self, first: Value, second: Value) -> Value:
        """They need be equal only where the first run makes the call, if the second makes it nowhere else."""
        if second == self._rules[-1] or fingerprint(first, 0) == fingerprint(second, 0):
            return second
        frame = next(each for each in reversed(self._path) if each.mark)
        if self._are_equal is None or not self._are_equal(first, second, frame.mark):
            return second
        frame.is_relied_on = True
        self.context.memory.fixed(second)
        return first

    def _for_contract(self, function: FunctionType, arguments: tuple[Value, ...]) -> tuple[Value, ...]:
        places = [n for n, each in enumerate(arguments) if each == self._rules[-1]]
        if len(places) == 1 and not self._reads_change(function, places[0]):
            return tuple(self._rules[0] if n in places else each for n, each in enumerate(arguments))
        if places:
            self._unfolded |= {function}
        return arguments

    def _pinned(self, function: FunctionType, arguments: tuple[Value, ...]) -> "Value | None":
        fixed = self.context.memory.fixed
        arguments = tuple(map(fixed, arguments))
        key = function, fingerprint(arguments[1:], 0)
        if key not in self._pins and self._are_equal is None:
            with self._closed():
                self._pins[key] = self.context.apart(lambda: fixed(self.call(function, *arguments)))
        result, checks = self._pins.get(key, (None, []))
        if result is not None:
            mark = Check(Concern.BRANCH, str(list(self._pins).index(key)), "", FALSE)
            self.context.record([mark, *checks], lambda holds: holds)
        return result

    @contextmanager
    def _closed(self) -> Iterator[None]:
        was_open, self._is_open = self._is_open, False
        try:
            yield
        finally:
            self._is_open = was_open


class Equalities:
    """Shows values of the second run equal to the first one's, wherever what is `given` holds."""

    def __init__(
        self, translation: Translation, given: Sequence[Fact], checks: Sequence[Check], seconds: float, store: Cache
    ) -> None:
        self._translation, self._given, self._met = translation, given, preconditions(checks)
        self._marks = [each for each in checks if each.concern is Concern.BRANCH]
        self._seconds, self._store = seconds, store
        self.is_used = False
        self.leans_on_contracts = False  # and on the first run's meeting their preconditions, which must be proved

    def __call__(self, first: Value, second: Value, mark: str) -> bool:
        made = [Fact("the call is made", not_(each.holds)) for each in self._marks if each.description == mark]
        with suppress(Unsupported):
            step = Step("the values are equal", conjuncts(equal(first, second)))
            for facts in dict.fromkeys([(), (*self._translation.facts, *self._met)]):
                seconds = min(_SECONDS_FOR_A_VALUE, self._seconds)
                prover = Prover(seconds, self._store)
                follows = seconds > 0 and prover.follows(Proof((*self._given, *made, *facts), (step,), ()))
                self._seconds -= seconds - prover.time_left
                if follows:
                    self.is_used, self.leans_on_contracts = True, self.leans_on_contracts or bool(facts)
                    return True
        return False


def preconditions(checks: Sequence[Check]) -> list[Fact]:
    return [Fact(each.description, each.holds) for each in checks if each.concern is Concern.CALL]
