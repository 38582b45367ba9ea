"""Having cvc5 prove again what Z3 has proved. It searches in its own way, so it may need the goal put otherwise."""

import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from ruleproof.proofs.logic.axioms import Pairs
from ruleproof.proofs.logic.smtlib import multiplied_out, with_linear_laws
from ruleproof.proofs.solving.questions import ATTEMPTS, Questions, Recipe
from ruleproof.proofs.solving.solvers import Status, ask_cvc5

_FIRST_SECONDS = 2.0
_GROWTH = 5


def wordings(questions: Questions, recipe: Recipe) -> list[Callable[[], str]]:
    """The question that Z3 answered, and then the same with more told and with wider triggers."""
    triggers = dict.fromkeys([ATTEMPTS[recipe.attempt].pairs, Pairs.ONE_IN_FOCUS, Pairs.ALL])
    recipes = dict.fromkeys([recipe, recipe.loosened(), recipe.whole()])
    return [partial(questions.text, each, pairs) for pairs in triggers for each in recipes]


def second_opinion(questions: Iterable[Callable[[], str]], seconds: float) -> Status:
    """Each has a short turn before any has a long one. No turn starts after so many seconds of processor time."""
    end, turn = time.process_time() + seconds, _FIRST_SECONDS
    waiting: Iterable[tuple[str, bool]] = _tries(questions)
    while waiting:
        unfinished = []
        for text, is_free in waiting:
            if time.process_time() >= end:
                return Status.TIMEOUT
            status = ask_cvc5(text, min(turn, seconds), is_free)
            if status in (Status.SAT, Status.UNSAT):
                return status
            unfinished += [(text, is_free)] if status is Status.TIMEOUT else []
        if unfinished and turn >= seconds:
            return Status.TIMEOUT
        waiting, turn = unfinished, turn * _GROWTH
    return Status.UNKNOWN


def _tries(questions: Iterable[Callable[[], str]]) -> Iterator[tuple[str, bool]]:
    """Each text, and whether cvc5 may add triggers of its own. It may on the first, which is the smallest."""
    for number, question in enumerate(questions):
        text = question()
        yield from ((each, False) for each in dict.fromkeys([with_linear_laws(text), multiplied_out(text), text]))
        if number == 0 and "(forall " in text:
            yield with_linear_laws(text), True
