"""Watching the branches that no small book takes, while large books are played."""

import ast
from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from functools import partial
from types import CodeType

from ruleproof.counterexamples.monitor import calls_made, decisions_of
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.rebinding import contracts_off
from ruleproof.proofs.branches import Arm, Reach, place_of
from ruleproof.proofs.options import Options
from ruleproof.proofs.python.sources import Source
from ruleproof.proofs.solving import workers
from ruleproof.verify import large_books, own_numbers

SECONDS = 120.0
_NOTE = "_ruleproof_arm"


def beyond_the_bound(rulebook: Rulebook, options: Options, arms: Mapping[Arm, Source]) -> dict[Arm, Reach]:
    """The arms of which more, or less, is known after the search."""
    ((_, taken),) = workers.run([partial(_taken, rulebook, options, arms)], 1, SECONDS)
    if isinstance(taken, workers.Lost):
        return dict.fromkeys(arms, Reach.UNDECIDED)
    return {arm: Reach.REACHED for arm in arms if arm in taken}


def _taken(rulebook: Rulebook, options: Options, arms: Mapping[Arm, Source]) -> set[Arm]:
    """It rewrites the engine for good, so it needs a process of its own."""
    taken, sources, decisions = set[Arm](), dict.fromkeys(arms.values()), decisions_of(rulebook.invariants)

    def note(place: str, value: object) -> bool:
        taken.add((place, str(bool(value)).lower()))
        return bool(value)

    books = list(large_books(rulebook, decisions, own_numbers([rulebook], [e.function for e in sources]), options))
    for source in (each for each in sources if not each.function.__closure__):
        source.function.__globals__[_NOTE], source.function.__code__ = note, _noting(source)
    with contracts_off():
        for events in books:
            with suppress(Exception):  # Not every crowd is a valid scenario.
                calls_made(rulebook, decisions, events)
            if taken.issuperset(arms):
                break
    return taken


def _noting(source: Source) -> CodeType:
    """The function's code, with each condition passed through a note of its value."""
    tree = deepcopy(source.tree)
    for node in [each for each in ast.walk(tree) if isinstance(each, ast.If | ast.IfExp)]:
        node.test = ast.Call(ast.Name(_NOTE, ast.Load()), [ast.Constant(place_of(source, node)), node.test], [])
    if isinstance(tree, ast.FunctionDef):
        tree.decorator_list = []
    module = ast.fix_missing_locations(ast.Module([tree if isinstance(tree, ast.stmt) else ast.Expr(tree)], []))
    compiled = compile(module, source.function.__code__.co_filename, "exec", dont_inherit=True)
    return [each for each in compiled.co_consts if isinstance(each, CodeType)][-1]
