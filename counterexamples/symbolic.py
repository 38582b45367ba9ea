"""Running the engine under CrossHair. Call this only in a worker process that replays nothing afterwards.

Importing CrossHair switches off icontract's checks for the rest of the process. So it is imported late, and
contracts are checked here by other means.
"""

import inspect
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from enum import Enum, auto
from itertools import count
from types import NoneType, UnionType
from typing import Any, Protocol, get_args, get_origin, get_type_hints

from ruleproof.counterexamples.reach import has_contracts, reachable
from ruleproof.invariants.claims import Invariant, Predicate, Rulebook, parameters, returns
from ruleproof.model.rebinding import AnyFunction, contracts_off, current, rebound

Values = dict[str, Any]
Test = Callable[[Mapping[str, Any]], Any]
SUSPECTS_KEPT = 10


class _Failure(Enum):
    PRECONDITION = auto()
    POSTCONDITION = auto()
    ERROR = auto()


@dataclass
class Exploration:
    """What CrossHair saw, by the name of the claim. A suspect is a set of arguments that seemed to break it."""

    paths: int = 0
    exhausted: bool = False  # every path was followed to its end
    exercised: Counter[str] = field(default_factory=Counter)
    suspects: dict[str, list[Values]] = field(default_factory=dict)


class Builder(Protocol):
    def build(self, symbol: Callable[[type], Any], fork: Callable[[float], bool]) -> Values: ...


def explore_contracts(function: AnyFunction, rules: Any, orders: int, seconds: float) -> Exploration:
    """Look for arguments that meet a function's preconditions, and yet make it raise or break a postcondition.

    A caller may owe its callees' preconditions to a decision's assumptions, which are unknown here. A path
    that breaks one is left unjudged: the claim that the decision's contracts hold covers it.
    """
    found, name = Exploration(), function.__name__
    preconditions = _preconditions(function)
    failures: list[_Failure] = []
    unjudged: list[_Failure] = []
    checked = {each: _checked(each, failures) for each in _contracted(function)}

    def follow(arguments: Values) -> list[str]:
        if not all(test(arguments) for test in preconditions):
            return []
        failures.clear()
        try:
            checked[function](**arguments)
        except Exception:
            failures.append(_Failure.ERROR)
        if failures and failures[0] is _Failure.PRECONDITION:
            unjudged.append(failures[0])
            return []
        found.exercised[name] += 1
        return [name] if failures else []

    with rebound(checked):
        explore(_Arguments(function, rules, orders), follow, lambda: name in found.suspects, seconds, found)
    found.exhausted &= not unjudged
    return found


def explore_invariants(
    rulebook: Rulebook, invariants: Sequence[Invariant], orders: int | None, seconds: float
) -> Exploration:
    """Hold each path through one decision against all these invariants about it."""
    rulebook.check_in_force()
    decision = invariants[0].decision
    found = Exploration()
    assumptions = [_bound(each.predicate) for each in decision.assumptions]
    stageable = [_bound(each) for each in decision.preferences[:1]]
    claims = [(each, each.kinds, _bound(each.when or returns), _bound(each.predicate)) for each in invariants]
    failures: list[_Failure] = []
    settled: set[str] = set()

    def follow(arguments: Values) -> list[str]:
        if not all(test(arguments) for test in assumptions):
            return []
        failures.clear()
        try:
            values, raised = {**arguments, "result": current(decision.function)(**arguments)}, False
        except Exception:
            values, raised = arguments, True
        faulty, broken = raised or bool(failures), []
        for invariant, kinds, when, predicate in claims:
            if invariant.name in settled or not all(isinstance(arguments[name], kinds[name]) for name in kinds):
                continue
            try:
                if invariant.predicate is returns or (not raised and when(values)):
                    holds = not faulty if invariant.predicate is returns else bool(predicate(values))
                    found.exercised[invariant.name] += 1
                    broken += [] if holds else [invariant.name]
            except Exception:
                broken.append(invariant.name)
        if broken and all(test(arguments) for test in stageable):
            settled.update(broken)
        return broken

    builder = _Arguments(decision.function, rulebook.rules, orders)
    checked = {each: _checked(each, failures) for each in _contracted(decision.function)}
    with rebound(checked) if any(each.predicate is returns for each in invariants) else contracts_off():
        explore(builder, follow, lambda: len(settled) == len(claims), seconds, found)
    return found


def explore(
    builder: Builder,
    follow: Callable[[Values], list[str]],
    done: Callable[[], bool],
    seconds: float,
    found: Exploration,
) -> None:
    """Run `follow` down one path after another. It returns the names of the claims that its path breaks."""
    import crosshair.core_and_libs  # noqa: F401  (It registers the symbolic types.)
    from crosshair.core import deep_realize, explore_paths, proxy_for_type
    from crosshair.options import DEFAULT_OPTIONS
    from crosshair.statespace import RootNode, VerificationStatus, context_statespace
    from crosshair.tracers import NoTracing

    def one_path(_: inspect.BoundArguments) -> None:
        with NoTracing():  # type: ignore[no-untyped-call]
            space, serial = context_statespace(), count()
            found.paths += 1
            arguments = builder.build(
                lambda kind: proxy_for_type(kind, f"v{next(serial)}"),
                lambda chance: space.smt_fork(probability_true=chance),
            )
        broken = follow(arguments)
        if broken:
            space.detach_path()
            concrete = deep_realize(arguments)
            for name in broken:
                found.suspects[name] = [concrete, *found.suspects.get(name, [])][:SUSPECTS_KEPT]

    errors: list[BaseException] = []

    def after_path(*path: Any) -> bool:
        *_, error, _ = path
        if error is not None:
            errors.append(error)
        return done()

    root = RootNode()
    options = replace(DEFAULT_OPTIONS, per_condition_timeout=seconds, max_uninteresting_iterations=0)  # no limit
    explore_paths(one_path, inspect.Signature(), options, root, after_path)
    ended_well = root.child.get_result().verification_status is VerificationStatus.CONFIRMED
    found.exhausted = root.child.is_exhausted() and ended_well and not errors


class _Arguments:
    """Builds a function's arguments with real settings, symbolic numbers, and lists of up to `orders` items, if set.

    Ids are opaque, so they stay concrete: distinct within lists, and elsewhere either new or one used before.
    """

    def __init__(self, function: AnyFunction, rules: Any, orders: int | None) -> None:
        hints = get_type_hints(inspect.unwrap(function))
        self._types = {name: hints[name] for name in parameters(function)}
        self._rules = rules
        self._orders = orders

    def build(self, symbol: Callable[[type], Any], fork: Callable[[float], bool]) -> Values:
        names: list[str] = []

        def choose(options: Sequence[Any]) -> Any:
            return next((each for n, each in enumerate(options[:-1]) if fork(1 / (len(options) - n))), options[-1])

        def length() -> int:
            if self._orders is None:
                return next(n for n in count() if fork(0.5))
            return int(choose(range(self._orders + 1)))

        def make(kind: Any, listed: bool) -> Any:
            if kind is type(self._rules):
                return self._rules
            if kind is NoneType:
                return None
            if kind is str:
                names.append(f"id{len(names)}")
                return names[-1] if listed else choose(names)
            if isinstance(kind, UnionType):
                return make(choose(get_args(kind)), listed)
            if isinstance(kind, type) and issubclass(kind, Enum):
                return choose(list(kind))
            if get_origin(kind) is list:
                return [make(get_args(kind)[0], True) for _ in range(length())]
            if isinstance(kind, type) and is_dataclass(kind):
                hints = get_type_hints(kind)
                return kind(**{f.name: make(hints[f.name], listed) for f in fields(kind) if f.default != ""})
            return symbol(kind)

        return {name: make(kind, False) for name, kind in self._types.items()}


def _bound(predicate: Predicate) -> Test:
    """CrossHair bypasses caches, so signatures are read before it starts."""
    names = parameters(predicate)
    return lambda values: predicate(*[values[name] for name in names])


def _preconditions(function: Any) -> list[Test]:
    return [_bound(each.condition) for group in function.__preconditions__ for each in group]


def _contracted(function: AnyFunction) -> list[AnyFunction]:
    return [each for each in reachable([function]) if has_contracts(each)]


def _checked(function: Any, failures: list[_Failure]) -> AnyFunction:
    """The function, noting each contract that fails instead of raising."""
    body, names, before = inspect.unwrap(function), parameters(function), _preconditions(function)
    after = [_bound(each.condition) for each in function.__postconditions__]

    def call(*positional: Any, **named: Any) -> Any:
        values = {**dict(zip(names, positional, strict=False)), **named}
        failures.extend([_Failure.PRECONDITION for test in before if not test(values)])
        values["result"] = body(*positional, **named)
        failures.extend([_Failure.POSTCONDITION for test in after if not test(values)])
        return values["result"]

    return call
