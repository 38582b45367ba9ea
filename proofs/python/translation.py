"""Calls: a function is either translated whole, or its contract stands in for it."""

import ast
import inspect
import sys
from collections.abc import Callable, Hashable, Mapping
from copy import copy
from dataclasses import replace
from functools import cache, partial
from types import FunctionType, SimpleNamespace
from typing import Any, get_origin

from ruleproof.proofs.logic.binders import RESULT
from ruleproof.proofs.logic.goals import Fact, Unsupported
from ruleproof.proofs.logic.terms import FALSE, ZERO, Term, and_, implies, maximum, variable
from ruleproof.proofs.python.context import NARROWING, PROGRESS, Call, Concern, Context, is_never_negative, is_true
from ruleproof.proofs.python.expressions import Locals
from ruleproof.proofs.python.library import narrowed
from ruleproof.proofs.python.shapes import annotations, fits, lifted, symbolic
from ruleproof.proofs.python.sources import Clause, Source, source_of
from ruleproof.proofs.python.statements import Body
from ruleproof.proofs.python.values import Items, Many, Maybe, One, Record, Segment, Table, Value

sys.setrecursionlimit(max(sys.getrecursionlimit(), 10_000))
_APART = (*NARROWING, PROGRESS)  # checks that are told from errors where there is fuel


def has_contract(function: FunctionType) -> bool:
    """Contracts stand in for functions that return lists. Any other is cheaper to translate whole."""
    source = source_of(function)
    return bool(source.ensures) and get_origin(annotations(source.function).get("return")) is list


class Translation:
    """`trusted` says whose contracts may be used. Functions in `unfolded` are translated whole even so."""

    def __init__(
        self,
        trusted: Callable[[FunctionType], bool],
        unfolded: frozenset[FunctionType] = frozenset(),
        swapped: Mapping[FunctionType, FunctionType] | None = None,
        marks_branches: bool = False,
        checks_contracts: bool = True,
    ) -> None:
        self.context = Context()
        self.facts: list[Fact] = []  # true whenever the contracts in `used` are
        self.used: dict[FunctionType, None] = {}
        self.visited: dict[Source, None] = {}
        self.swapped, self.marks_branches = swapped or {}, marks_branches
        self._trusted, self._unfolded, self._checks_contracts = trusted, unfolded, checks_contracts
        self._results: dict[Hashable, Value] = {}
        self._unknowns = 0
        self._stack: list[FunctionType] = []

    def continued(self, trusted: Callable[[FunctionType], bool]) -> "Translation":
        """For a claim about what this has translated: it knows the same calls, and has no checks yet."""
        other = copy(self)
        other._trusted, other._checks_contracts = trusted, False
        other.context, other.facts, other.used = Context(), list(self.facts), dict(self.used)
        other._results = dict(self._results)
        return other

    def call(self, function: FunctionType, /, *positional: Value, **named: Value) -> Value:
        function = self.swapped.get(function, function)
        source = source_of(function)
        if function in self._stack:
            raise Unsupported(f"the recursive call of {function.__name__}: write it as a loop")
        arguments = _bound(source, positional, named)
        self.visited[source] = None
        self._stack.append(function)
        try:
            if (
                source.ensures
                and not source.snapshots
                and self.context.depth == 0
                and has_contract(function)
                and self._trusted(function)
            ):
                hints = annotations(source.function)
                typed = {name: narrowed(self.context, value, hints.get(name)) for name, value in arguments.items()}
                if all(fits(value, hints.get(name)) for name, value in typed.items()):
                    fixed = {name: _sound(self.context.memory.fixed(each)) for name, each in typed.items()}
                    return self._by_contract(function, source, fixed)
            self._check(source, source.requires, arguments, Concern.CONTRACT)
            start, call = len(self.context.checks), self._as_proved(function, source, arguments)
            old = self.snapshots(source, arguments) if self._checks_contracts else {}
            result = Body(self, source).run(arguments)
            self._check(source, source.ensures, arguments | old | {"result": result}, Concern.CONTRACT)
            if call is not None:
                self.context.checks[start:] = [replace(each, call=call) for each in self.context.checks[start:]]
            return result if self.context.frames else self.context.memory.fixed(result)  # It may outlive the heap.
        finally:
            self._stack.pop()

    def _as_proved(self, function: FunctionType, source: Source, arguments: Locals) -> Call | None:
        """The call, if it is one of those that a proof of the function on its own is about."""
        if self.context.fuel is None or self.context.depth or not source.ensures:
            return None
        hints, given = (
            annotations(source.function),
            {name: self.context.memory.read(v) for name, v in arguments.items()},
        )
        return Call(function, given) if all(fits(value, hints.get(name)) for name, value in given.items()) else None

    def snapshots(self, source: Source, arguments: Locals) -> Locals:
        """`OLD`, if the function has snapshots."""
        self.context.frames += 1
        try:
            taken = tuple(self._evaluated(each.condition, arguments) for each in source.snapshots)
        finally:
            self.context.frames -= 1
        return (
            {"OLD": Record(SimpleNamespace, tuple(each.description for each in source.snapshots), taken)}
            if taken
            else {}
        )

    def holds(self, predicate: Callable[..., Any], values: Mapping[str, Value]) -> Term:
        """A predicate, on those of the values that it names."""
        with self.context.memory.testing():
            return is_true(self._evaluated(predicate, values))

    def _evaluated(self, function: Callable[..., Any], values: Mapping[str, Value]) -> Value:
        if not isinstance(function, FunctionType):
            raise Unsupported(f"{function!r}, which is not a plain function", self.context.place)
        source = source_of(function)
        wanted = _signature(source).parameters
        if missing := [name for name, each in wanted.items() if name not in values and each.default is each.empty]:
            raise Unsupported(f"the parameter {missing[0]}, which names nothing here", source.place(source.tree))
        marks, self.marks_branches = self.marks_branches, False
        try:
            with self.context.memory.read_only("a contract"):
                return self.call(function, **{name: values[name] for name in wanted if name in values})
        finally:
            self.marks_branches = marks

    def holds_quietly(self, predicate: Callable[..., Any], values: Mapping[str, Value]) -> Term:
        """The same, with no duty to show that it does not raise. It is true wherever Python finds it so."""
        holds, checks = self.context.apart(partial(self.holds, predicate, values))
        return implies(and_(*[check.holds for check in checks if check.description in NARROWING]), holds or FALSE)

    def _check(self, source: Source, clauses: tuple[Clause, ...], values: Locals, concern: Concern) -> Term:
        conditions = []
        for clause in clauses if self._checks_contracts or concern is Concern.CALL else ():
            holds, errors = self.context.apart(partial(self.holds, clause.condition, values))
            conditions.append(holds or FALSE)
            self.context.place = source.place(source.tree)
            description = f"{source.function.__name__}: {clause.description}"
            self.context.check(conditions[-1], description, concern)
            self.context.checks += [each for each in errors if self.context.fuel and each.description in _APART]
            raises = [each.holds for each in errors if not (self.context.fuel and each.description in _APART)]
            self.context.lazily(partial(self.context.check, and_(*raises), f"{description} (raises no error)", concern))
        return and_(*conditions)

    def _by_contract(self, function: FunctionType, source: Source, arguments: Locals) -> Value:
        """Equal arguments get the same result, so that a claim can compare two runs."""
        required = self._check(source, source.requires, arguments, Concern.CALL)
        key = (function, fingerprint(tuple(arguments.values()), 0))
        if key not in self._results:
            if function in self._unfolded:
                # Its contract's own proof covers its checks, and so shows that it may make the calls that it does.
                body, checks = self.context.apart(partial(Body(self, source).run, arguments))
                result, calls = (
                    self.context.memory.fixed(body or Items(())),
                    [check for check in checks if check.concern is Concern.CALL],
                )
                self.facts += [Fact(check.description, implies(required, check.holds)) for check in calls]
            else:
                result = self._unknown_result(source, arguments)
            self._results[key] = result
            self.used[function] = None
            for clause in source.ensures:
                ensured = self.holds_quietly(clause.condition, arguments | {"result": result})
                self.facts.append(Fact(f"{function.__name__}: {clause.description}", implies(required, ensured)))
        return self._results[key]

    def _unknown_result(self, source: Source, arguments: Locals) -> Value:
        """A postcondition `len(result) == ...` gives the length itself, which keeps lists in step."""
        self._unknowns += 1
        name = f"{source.function.__name__}.{self._unknowns}{RESULT}"
        result = symbolic(name, annotations(source.function)["return"])
        (run,) = self.context.items(result)
        assert isinstance(run, Many)
        for clause in source.ensures:
            stated = source_of(clause.condition)
            match stated.tree:
                case ast.Lambda(
                    body=ast.Compare(ast.Call(ast.Name("len"), [ast.Name("result")]), [ast.Eq()], [given])
                ) if stated.outer("len") is len and "result" not in ast.unparse(given):
                    named = {each: arguments[each] for each in _signature(stated).parameters if each in arguments}
                    length = self.context.apart(partial(Body(self, stated).value, given, named))[0]
                    if isinstance(length, Term) and not length.is_bool:
                        return Items((Many(run.index, self.context.at_least_zero(length), run.body),))
        return result


@cache
def _signature(source: Source) -> inspect.Signature:
    return inspect.signature(source.function, follow_wrapped=False)


def _bound(source: Source, positional: tuple[Value, ...], named: Mapping[str, Value]) -> Locals:
    signature = _signature(source)
    if not named and len(positional) == len(signature.parameters) == source.function.__code__.co_argcount:
        return dict(zip(signature.parameters, positional, strict=True))
    try:
        given = signature.bind(*positional, **named).arguments
    except TypeError as error:
        raise Unsupported(f"this call of {source.function.__name__}: {error}") from None
    return {name: given[name] if name in given else lifted(each.default) for name, each in signature.parameters.items()}


def _sound(value: Value) -> Value:
    """The value, with no list of negative length in it.

    On a path that is not taken, or after an error, a length can be anything. A contract's facts hold on every
    path, and about such a list they would be contradictions that rule the path out.
    """
    if isinstance(value, Items):
        return Items(tuple(map(_sound_segment, value.segments)), value.kind)
    if isinstance(value, Maybe) and value.value is not None:
        return Maybe(value.present, _sound(value.value))
    if isinstance(value, Record):
        return replace(value, values=tuple(map(_sound, value.values)))
    return tuple(map(_sound, value)) if isinstance(value, tuple) else value


def _sound_segment(segment: Segment) -> Segment:
    if isinstance(segment, One):
        return One(segment.guard, _sound(segment.value))
    stop = segment.stop if is_never_negative(segment.stop) else maximum(ZERO, segment.stop)
    return Many(segment.index, stop, tuple(map(_sound_segment, segment.body)))


def fingerprint(value: "Value | One | Many | None", depth: int) -> Hashable:
    """Equal for values that differ only in the names of their indices."""
    if isinstance(value, Many):
        return value.stop, tuple(fingerprint(each, depth + 1) for each in value.at(variable(f"k{depth}")))
    if isinstance(value, One):
        return One, value.guard, fingerprint(value.value, depth)
    if isinstance(value, Items):
        return value.kind, tuple(fingerprint(each, depth) for each in value.segments)
    if isinstance(value, Table):
        return value.kind, value.listing, fingerprint((value.entries, value.keys), depth)
    if isinstance(value, Maybe):
        return Maybe, value.present, fingerprint(value.value, depth)
    if isinstance(value, Record):
        return value.kind, fingerprint(value.values, depth)
    return tuple(fingerprint(each, depth) for each in value) if isinstance(value, tuple) else value
