"""The value of a term on given inputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from ruleproof.proofs.logic import arrays
from ruleproof.proofs.logic.axioms import witnessed
from ruleproof.proofs.logic.binders import INDEX, Binder, Unknown
from ruleproof.proofs.logic.terms import Symbol, Term

Inputs: TypeAlias = Mapping[tuple[str, tuple[int, ...]], int]  # by an unknown's name and positions
Frame: TypeAlias = dict[Term, Any]  # the variables' values, and those of the terms worked out from them
_LONGEST = 2000
_FAR = 10**9


class TooLong(Exception):
    """A range of positions is too long to go through."""


@dataclass(eq=False)
class _Function:
    """What an array or a sorting stands for."""

    item: Callable[[int], Any]
    backward: dict[int, int] = field(default_factory=dict)


class World:
    """Inputs that are not given are zero or false."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = dict(inputs)
        self._ground: Frame = {}
        self._applied: dict[tuple[Any, ...], Any] = {}

    def given(self, name: str, value: int) -> "World":
        """The same, with one more input, which no term worked out so far has read."""
        other = World(self._inputs | {(name, ()): value})
        other._ground, other._applied = dict(self._ground), self._applied
        return other

    def __call__(self, term: Term, frame: Frame | None = None) -> Any:
        return self._value(term, {} if frame is None else frame)

    def _value(self, term: Term, frame: Frame) -> Any:
        known = frame if term.free else self._ground
        found = known.get(term)
        if found is not None:
            return found
        op, args, value = term.op, term.args, self._value
        if op == "apply":
            found = self._application(term.data, tuple([value(arg, frame) for arg in args]))
        elif op == "ite":
            found = value(args[1 if value(args[0], frame) else 2], frame)
        elif op == "add":
            found = term.data[0] + sum([w * value(arg, frame) for w, arg in zip(term.data[1], args, strict=True)])
        elif op == "and":
            found = all(value(arg, frame) for arg in args)
        elif op == "not":
            found = not value(args[0], frame)
        elif op in ("number", "truth"):
            found = term.data
        else:
            found = _OPERATIONS[op](value(args[0], frame), value(args[1], frame))
        known[term] = found
        return found

    def _application(self, symbol: Symbol, args: tuple[Any, ...]) -> Any:
        if isinstance(symbol, Unknown):
            found = self._inputs.get((symbol.name, args))
            return self._unlisted(symbol, args) if found is None else found
        if isinstance(symbol, arrays.Lookup):
            return args[0].backward.get(args[1], args[1]) if symbol is arrays.RANK else args[0].item(args[1])
        if not isinstance(symbol, Binder):
            some = witnessed(symbol)
            return next((n for n in _positions(args[0]) if self._body(some, n, args[1:])[0]), 0)
        if symbol.kind in ("state", "total"):
            return self._after(symbol, max(0, args[0]), args[1:])
        if (symbol, args) not in self._applied:
            self._applied[symbol, args] = self._bound(symbol, args[0], args[1:])
        return self._applied[symbol, args]

    def _unlisted(self, symbol: Unknown, args: tuple[int, ...]) -> int:
        """A one-to-one input pairs each number that it does not list with a far one, the same both ways."""
        if symbol.inverse is None:
            return False if symbol.is_bool else 0
        listed = {value: at[0] for (name, at), value in self._inputs.items() if name == symbol.inverse.name}
        far = args[0] - _FAR if args[0] > _FAR // 2 else args[0] + _FAR
        return listed.get(args[0], far)

    def _body(self, symbol: Binder, position: int, parameters: tuple[Any, ...], state: tuple[Any, ...] = ()) -> Any:
        frame = dict(zip(symbol.variables, (*state, *parameters[len(state) :]), strict=True))
        frame[INDEX] = position
        return tuple([self._value(term, frame) for term in symbol.body])

    def _after(self, symbol: Binder, rounds: int, parameters: tuple[Any, ...]) -> Any:
        is_total = symbol.kind == "total"
        first = (0,) if is_total else parameters[: len(symbol.body)]
        history = self._applied.setdefault((symbol.kind, symbol.body, parameters), [first])
        for position in _positions(rounds)[len(history) - 1 :]:
            found = self._body(symbol, position, parameters, () if is_total else history[-1])
            history.append((history[-1][0] + found[0],) if is_total else found)
        return history[rounds][symbol.slot]

    def _bound(self, symbol: Binder, stop: int, parameters: tuple[Any, ...]) -> Any:
        if symbol.kind == "array":
            items: dict[int, Any] = {}
            return _Function(
                lambda n: items[n] if n in items else items.setdefault(n, self._body(symbol, n, parameters)[0])
            )
        bodies = ((self._body(symbol, n, parameters), n) for n in _positions(stop))
        if symbol.kind == "some":
            return any(body[0] for body, _ in bodies)
        if symbol.kind == "sorting":
            forward = {place: n for place, (_, n) in enumerate(sorted(bodies))}
            return _Function(lambda n: forward.get(n, n), {n: place for place, n in forward.items()})
        found = ((body[1:], n) for body, n in bodies if body[0])
        is_first = all(key.op == "number" for key in symbol.body[1:])
        return (next(found, ((), -1)) if is_first else min(found, default=((), -1)))[1]


def _positions(stop: int) -> range:
    if stop > _LONGEST:
        raise TooLong
    return range(stop)


_OPERATIONS: dict[str, Callable[[int, int], Any]] = {
    "times": lambda left, right: left * right,
    "over": lambda left, right: left // right if right else 0,
    "le": lambda left, right: left <= right,
    "eq": lambda left, right: left == right,
}
