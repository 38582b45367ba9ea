"""Programs given as text, run by CPython and by the translator.

RULEPROOF_TEST_SCALE multiplies the number of generated examples, for a longer campaign.
"""

import linecache
import os
import sys
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from itertools import count
from textwrap import dedent
from types import ModuleType

from hypothesis import HealthCheck, Phase, settings

from ruleproof.proofs.logic.binders import unknowns_in
from ruleproof.proofs.logic.evaluation import World
from ruleproof.proofs.logic.expansion import Expansion
from ruleproof.proofs.logic.terms import FALSE, ZERO, and_, apply, number, truth
from ruleproof.proofs.python.context import PROGRESS
from ruleproof.proofs.python.shapes import Inputs, annotations, concrete, lifted
from ruleproof.proofs.python.subjects import FUEL, inputs_of
from ruleproof.proofs.python.translation import Translation

SCALE = float(os.environ.get("RULEPROOF_TEST_SCALE", "1"))
PRELUDE = """\
from collections import Counter, defaultdict, deque
from copy import copy, deepcopy
from dataclasses import InitVar, dataclass, field, replace
from enum import IntEnum
from itertools import accumulate, chain, combinations, pairwise
from operator import attrgetter
from typing import NamedTuple
from ruleproof.model.contracts import ensure, require
from ruleproof.model.hints import lemma, loop_invariant

@dataclass(frozen=True)
class Lot:
    size: int
    limit: int | None

@dataclass
class Bin:
    left: int
    name: str = ""

class Pair(NamedTuple):
    low: int
    high: int = 3

class Tier(IntEnum):
    FIRST = 1
    LAST = 3

"""
RAISES = object()
_SERIALS = count()


def examples(usual: int) -> settings:
    return settings(
        phases=[Phase.generate],  # A seed does not shrink to a smaller program.
        max_examples=max(1, round(usual * SCALE)),
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def loaded(text: str) -> ModuleType:
    module, text = ModuleType(f"program_{next(_SERIALS)}"), PRELUDE + dedent(text)
    path = f"{module.__name__}.py"
    linecache.cache[path] = (len(text), None, text.splitlines(keepends=True), path)
    sys.modules[module.__name__] = module
    exec(compile(text, path, "exec"), vars(module))
    return module


def outcome(function, arguments):
    try:
        return function(**deepcopy(arguments))
    except (ArithmeticError, AssertionError, AttributeError, LookupError, StopIteration, TypeError, ValueError):
        return RAISES


@dataclass
class Translated:
    """A function, translated whole on symbolic arguments. `result` is None if it is sure to raise."""

    hints: dict
    result: object
    returns: object

    @classmethod
    def of(cls, function, hints=None, changes_arguments=False, **fixed):
        hints = hints or {name: hint for name, hint in annotations(function).items() if name != "return"}
        arguments = {name: Inputs(changes_arguments).any_value(name, hint, ()) for name, hint in hints.items()}
        translation = Translation(lambda _: False)
        translation.context.fuel = FUEL if changes_arguments else None
        constants = {name: lifted(value) for name, value in fixed.items()}
        result, checks = translation.context.apart(partial(translation.call, function, **arguments, **constants))
        return cls(hints, result, and_(*[check.holds for check in checks if check.description != PROGRESS]))

    def pins(self, given, terms):
        """The value of each input in some terms that the given arguments fix."""
        symbols = {each.data.name: each.data for each in unknowns_in(terms)}
        return {
            apply(symbols[name], *map(number, at)): truth(value) if symbols[name].is_bool else number(value)
            for (name, at), value in inputs_of(self.hints, given).items()
            if name in symbols
        }

    def outcome(self, given):
        return self._outcome(World(inputs_of(self.hints, given)))

    def expanded_outcome(self, given):
        """The same, by writing the terms out as a bounded proof does."""
        inputs = inputs_of(self.hints, given)

        def pinned(read):
            value = inputs.get((read.data.name, tuple(arg.data for arg in read.args)))
            return (FALSE if read.is_bool else ZERO) if value is None else (truth if read.is_bool else number)(value)

        expansion = Expansion(0, pinned)
        return self._outcome(lambda term: expansion(term).data)

    def _outcome(self, evaluate):
        return concrete(self.result, evaluate) if evaluate(self.returns) else RAISES
