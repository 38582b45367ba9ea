"""A user's function with its contracts, translated on any arguments of their types."""

import inspect
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import partial
from types import FunctionType
from typing import Any

from ruleproof.proofs.logic import evaluation
from ruleproof.proofs.logic.binders import unknown
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.logic.terms import FALSE, Term, and_, apply, implies
from ruleproof.proofs.python.arranging import ALPHABET
from ruleproof.proofs.python.classes import annotations
from ruleproof.proofs.python.context import ENDS, PROGRESS, Check
from ruleproof.proofs.python.memory import cells_in
from ruleproof.proofs.python.operators import NOT_TWICE
from ruleproof.proofs.python.shapes import Inputs, pinned
from ruleproof.proofs.python.sources import Clause, source_of
from ruleproof.proofs.python.statements import Body
from ruleproof.proofs.python.translation import Translation
from ruleproof.proofs.python.values import Value, code_of, known_texts

FUEL = apply(unknown("%fuel", 0, False, is_length=True))
_AMPLE = 200


def inputs_of(hints: Mapping[str, Any], arguments: Mapping[str, Any]) -> evaluation.Inputs:
    """The values of the unknowns in a call."""
    inputs = dict(pin for name, hint in hints.items() for pin in pinned(name, hint, arguments[name]))
    alphabet = {(ALPHABET.name, (code_of(text),)): place for place, text in enumerate(known_texts())}
    return inputs | alphabet | {(FUEL.data.name, ()): _AMPLE}


@dataclass(frozen=True)
class Promise:
    """A postcondition: that it is true, and raises nothing. Or why it could not be translated."""

    holds: Term = FALSE
    refusal: Unsupported | None = None


class Subject:
    """Every term here means what it says for all `FUEL`. A call that returns has enough of it for `ends` to hold."""

    def __init__(self, function: FunctionType, distinct: Collection[str] = ()) -> None:
        self.source, self._translation = source_of(function), Translation(lambda _: False)
        self._context = context = self._translation.context
        context.fuel = FUEL
        self._inputs = Inputs(True, distinct, context.assumed)
        parameters = inspect.signature(self.source.function, follow_wrapped=False).parameters
        self.hints = {name: annotations(self.source.function).get(name) for name in parameters}
        self.arguments = {name: self._inputs.any_value(name, hint, ()) for name, hint in self.hints.items()}
        self.unread: list[Unsupported] = []  # the preconditions that could not be translated, and are not used
        self.given = [term for each in self.source.requires for term in self._precondition(each)]
        self.checks: list[Check] = []
        self.promises: list[Promise] = []

    @property
    def assumed(self) -> tuple[str, ...]:
        return tuple(self._context.assumed)

    def _precondition(self, clause: Clause) -> list[Term]:
        try:
            return [self._translation.holds_quietly(clause.condition, self.arguments)]
        except Unsupported as refusal:
            self.unread.append(self._passed_over(refusal))
            return []

    def _passed_over(self, refusal: Unsupported) -> Unsupported:
        """The other contracts stand without one that cannot be translated, unless it changes what they see."""
        if "inside a contract" in refusal.cause:
            raise refusal
        self._context.assumed["A contract that could not be translated changes nothing."] = None
        return refusal

    def run(self) -> None:
        context = self._context

        def work() -> dict[str, Value]:
            old = self._translation.snapshots(self.source, self.arguments)
            return old | {"result": Body(self._translation, self.source).run(self.arguments)}

        with context.memory.logged() as log:
            after, self.checks = context.apart(work)
        if not cells_in(tuple(self.arguments.values())).isdisjoint(log.writes):
            context.assumed[NOT_TWICE] = None
        heap = context.memory.heap
        for clause in self.source.ensures:
            context.memory.heap = heap
            self.promises.append(Promise() if after is None else self._promise(clause, self.arguments | after))

    def _promise(self, clause: Clause, values: Mapping[str, Value]) -> Promise:
        try:
            holds, checks = self._context.apart(partial(self._translation.holds, clause.condition, values))
        except Unsupported as refusal:
            return Promise(refusal=self._passed_over(refusal))
        self.checks += [each for each in checks if each.description == PROGRESS]
        ends = [each.holds for each in checks if each.description == ENDS]
        errors = [each.holds for each in checks if each.description not in (ENDS, PROGRESS)]
        return Promise(and_(implies(and_(*ends), holds or FALSE), *errors))
