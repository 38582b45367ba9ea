"""Terms about lists of any length, written out for lists of at most a given length."""

from collections.abc import Callable

from ruleproof.proofs.logic import arrays
from ruleproof.proofs.logic.binders import RESULT, Binder, Unknown
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import (
    FALSE,
    TRUE,
    ZERO,
    Term,
    add,
    and_,
    apply,
    eq,
    ite,
    le,
    lt,
    not_,
    number,
    or_,
    precedes,
    rebuilt,
)

_INFINITY = float("inf")


class Expansion:
    """Equal to the original wherever `limits` hold. `given` may fix an input, or return None to leave it free."""

    def __init__(self, bound: int, given: Callable[[Term], Term | None] = lambda _: None) -> None:
        self._bound, self._given = bound, given
        self._done: dict[Term, Term] = {}
        self._spans: dict[Term, tuple[float, float]] = {}
        self._rounds: dict[tuple[object, ...], list[list[Term]]] = {}
        self._undone: list[Term] = []
        self.lengths: list[Term] = []

    @property
    def limits(self) -> Term:
        return and_(*[le(length, number(self._bound)) for length in self.lengths], *self._undone)

    def __call__(self, term: Term) -> Term:
        found = self._done.get(term)
        if found is None:
            found = self._done[term] = self._expanded(term)
            self._done[found] = found
        return found

    def _expanded(self, term: Term) -> Term:
        if term.op == "ite" and (condition := self(term.args[0])).op == "truth":
            return self(term.args[1 if condition is TRUE else 2])
        args = []
        for arg in term.args:
            args.append(self(arg))
            if args[-1] is FALSE and term.op == "and":
                return FALSE
        if term.op != "apply":
            return rebuilt(term, args)
        if isinstance(term.data, Binder):
            is_handle = term.data.kind in ("array", "sorting")
            return apply(term.data, *args) if is_handle else self._written_out(term.data, args[0], args[1:])
        if term.data in arrays.READS:
            return self(apply(term.data, *args))
        if isinstance(term.data, arrays.Lookup):
            return arrays.written_out(term.data, args[0], args[1], len(self._positions(args[0].args[0])), self)
        return self._read(term.data, args)

    def _positions(self, stop: Term) -> list[Term]:
        most = self._span(stop)[1]
        if most == _INFINITY:
            raise Unsupported("a loop whose length no list bounds", "bounded proof")
        return [number(n) for n in range(int(most))]

    def _read(self, symbol: Unknown, args: list[Term]) -> Term:
        """A read at one of a few positions becomes a choice among them, which is easier on the solver."""
        for place, arg in enumerate(args):
            low, high = self._span(arg)
            if arg.op != "number" and high - low <= 2 * self._bound + 1:
                return self._choice(
                    arg,
                    int(low),
                    [
                        self(apply(symbol, *args[:place], number(position), *args[place + 1 :]))
                        for position in range(int(low), int(high) + 1)
                    ],
                )
        read = apply(symbol, *args)
        if read.data is not symbol:
            return read
        fixed = self._given(read)
        if fixed is None and symbol.inverse:
            self._undone.append(arrays.undoing(read))
        if fixed is None and symbol.is_length:
            if RESULT in symbol.name:  # To limit it too would leave out short inputs that give long results.
                raise Unsupported("a contract that does not give the length of its result", "bounded proof")
            self.lengths.append(read)
        return fixed or read

    @staticmethod
    def _choice(position: Term, low: int, options: list[Term]) -> Term:
        chosen = options[0]
        for offset, option in enumerate(options[1:], 1):
            chosen = ite(eq(position, number(low + offset)), option, chosen)
        return chosen

    def _written_out(self, symbol: Binder, stop: Term, parameters: list[Term]) -> Term:
        positions = self._positions(stop)
        if symbol.kind == "state":
            rounds = self._rounds.setdefault((symbol.body, *parameters), [parameters[: len(symbol.body)]])
            for position in positions[len(rounds) - 1 :]:
                rounds.append([self(term) for term in symbol.at(position, parameters, rounds[-1])])
            return self._choice(stop, 0, [state[symbol.slot] for state in rounds[: len(positions) + 1]])
        bodies = [(n, lt(n, stop), [self(term) for term in symbol.at(n, parameters)]) for n in positions]
        if symbol.kind == "some":
            return or_(*[and_(inside, body[0]) for _, inside, body in bodies])
        if symbol.kind == "total":
            return add(*[ite(inside, body[0], ZERO) for _, inside, body in bodies])
        found, chosen, least = FALSE, number(-1), [ZERO] * (len(symbol.body) - 1)
        for position, inside, (holds, *keys) in bodies:
            wins = and_(inside, holds, or_(not_(found), not_(precedes(least, keys, TRUE))))
            found, chosen = or_(found, and_(inside, holds)), ite(wins, position, chosen)
            least = [ite(wins, key, old) for key, old in zip(keys, least, strict=True)]
        return chosen

    def _span(self, term: Term) -> tuple[float, float]:
        """Bounds on a term that is already expanded."""
        if term not in self._spans:
            self._spans[term] = self._new_span(term)
        return self._spans[term]

    def _new_span(self, term: Term) -> tuple[float, float]:
        if term.op == "number":
            return term.data, term.data
        if term.op == "apply" and term.data.is_length:
            return 0, self._bound
        if term.op == "add":
            ends = [sorted(w * end for end in self._span(arg)) for w, arg in zip(term.data[1], term.args, strict=True)]
            return term.data[0] + sum(end[0] for end in ends), term.data[0] + sum(end[1] for end in ends)
        if term.op == "times":
            one, other = self._span(term.args[0]), self._span(term.args[1])
            if _INFINITY not in map(abs, (*one, *other)):
                return min(a * b for a in one for b in other), max(a * b for a in one for b in other)
        if term.op != "ite":
            return -_INFINITY, _INFINITY
        condition, then, otherwise = term.args
        (low, high), (other_low, other_high) = self._span(then), self._span(otherwise)
        if condition is le(then, otherwise):
            return min(low, other_low), min(high, other_high)
        if condition is le(otherwise, then):
            return max(low, other_low), max(high, other_high)
        if condition.op == "le" and condition.args[0] is ZERO:  # A negative index counts from the end.
            return self._split_at_zero(condition.args[1], then, otherwise)
        return min(low, other_low), max(high, other_high)

    def _split_at_zero(self, subject: Term, then: Term, otherwise: Term) -> tuple[float, float]:
        known = self._spans
        low, high = self._span(subject)
        spans = []
        for branch, span in ((then, (max(low, 0), high)), (otherwise, (low, min(high, -1)))):
            if span[0] <= span[1]:
                self._spans = {subject: span}
                spans.append(self._span(branch))
        self._spans = known
        return min(span[0] for span in spans), max(span[1] for span in spans)
