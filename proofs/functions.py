"""A user's own function: what can be proved of each of its postconditions, and that it raises nothing."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from types import FunctionType
from typing import Any

from ruleproof.proofs.logic.goals import Fact, Proof, Step, Unsupported
from ruleproof.proofs.logic.terms import FALSE, Term, and_
from ruleproof.proofs.obligations import any_arguments
from ruleproof.proofs.options import Options
from ruleproof.proofs.python.sources import source_of
from ruleproof.proofs.python.statements import Body
from ruleproof.proofs.python.translation import Translation
from ruleproof.proofs.solving.prover import Prover

Arguments = Mapping[str, Any]


@dataclass(frozen=True)
class Shown:
    """What the prover found of one claim. It refutes nothing: only a call that fails in CPython does."""

    proved: bool = False
    bound: int | None = None  # if not proved: no list up to this length breaks it
    note: str = ""  # the step that failed and what would help, or the construct that was refused
    suspects: tuple[Arguments, ...] = ()  # calls that may break it
    assumptions: tuple[str, ...] = ()
    seconds: float = 0.0


@dataclass(frozen=True)
class Findings:
    ensures: tuple[Shown, ...]  # from the top down, as they are written
    raises_nothing: Shown
    translated: bool = True
    is_vacuous: bool = False  # no arguments meet the preconditions
    valid: tuple[Arguments, ...] = ()  # calls that may meet them, if no samples were given


def examine(
    function: FunctionType, samples: Sequence[Arguments], refuted: Collection[int], options: Options
) -> Findings:
    """`samples` are small calls that meet the preconditions, from which lemmas are guessed.

    No time is spent on the postconditions at the positions in `refuted`, where -1 stands for raising nothing.
    """
    source, translation = source_of(function), Translation(lambda _: False)

    def shown(position: int, goal: Term) -> Shown:
        return Shown(
            position not in refuted and Prover(options.timeout).follows(Proof(given, (Step("", (goal,)),), ()))
        )

    try:
        arguments = any_arguments(function)
        given = tuple(Fact("", translation.holds_quietly(each.condition, arguments)) for each in source.requires)
        result, checks = translation.context.apart(partial(Body(translation, source).run, arguments))
        goals = []
        for clause in source.ensures:
            values = arguments | ({} if result is None else {"result": result})
            holds, errors = translation.context.apart(partial(translation.holds, clause.condition, values))
            goals.append(and_(holds or FALSE, *[each.holds for each in (*checks, *errors)]))
    except Unsupported as refusal:
        return Findings(tuple(Shown(note=str(refusal)) for _ in source.ensures), Shown(note=str(refusal)), False)
    safe = shown(-1, and_(*[each.holds for each in checks]))
    return Findings(tuple(shown(position, goal) for position, goal in enumerate(goals)), safe)
