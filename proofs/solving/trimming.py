"""Cutting a proof down to the facts and axioms that it needs."""

from collections.abc import Callable
from dataclasses import replace

from ruleproof.proofs.solving.questions import Questions, Recipe
from ruleproof.proofs.solving.solvers import Answer, Status

Ask = Callable[[str, float, int], Answer]  # a question, seconds of work, and a way
_ROUNDS = 3
_PRUNINGS = 14
_CHEAP = 0.01  # seconds of work, below which starting the solver costs as much


def trimmed(questions: Questions, recipe: Recipe, work: float, ask: Ask) -> Recipe:
    """The cheapest recipe found, given one that takes so much work. It has been tried just as it will be replayed."""
    trimming = _Trimming(questions, recipe, work, ask)
    for _ in range(_ROUNDS):
        before = trimming.best
        trimming.cut()
        if trimming.best == before or trimming.work < _CHEAP:
            break
    return trimming.best


class _Trimming:
    def __init__(self, questions: Questions, recipe: Recipe, work: float, ask: Ask) -> None:
        self._questions, self._ask = questions, ask
        self.best, self.work = recipe, work

    def cut(self) -> None:
        """The solver's core leaves out what only supplied a term for a trigger, so more is put back until it works."""
        tracked = self._questions.tracked(self.best)
        answers = (self._ask(tracked.text, 3 * self.work + 0.2, self.best.way + more) for more in (0, 2, 1))
        answer = next((each for each in answers if each.status is Status.UNSAT), None)
        told = frozenset(filter(None, tracked.labels))
        core = told if answer is None else frozenset(filter(None, (tracked.labels[n] for n in answer.core)))
        facts, openings = tracked.facts, tracked.openings
        extras = (core, openings, openings | facts, tracked.definitions, tracked.definitions | facts, told)
        for uses in dict.fromkeys(core | (extra & told) for extra in extras):
            if self._improves(uses):
                self._prune(sorted(uses - core if answer else uses))
                return

    def _prune(self, doubtful: list[str]) -> None:
        """Drop them by halves, then by quarters, and so on."""
        queue = [doubtful[: len(doubtful) // 2], doubtful[len(doubtful) // 2 :]]
        for tries, part in enumerate(queue):
            if tries == _PRUNINGS or self.work < _CHEAP:
                return
            if part and not self._improves((self.best.uses or frozenset()).difference(part)) and len(part) > 1:
                queue += [part[: len(part) // 2], part[len(part) // 2 :]]

    def _improves(self, uses: frozenset[str]) -> bool:
        for way in (self.best.way, self.best.way ^ 1):
            recipe = replace(self.best, way=way, uses=uses)
            answer = self._ask(self._questions.text(recipe), 1.2 * self.work + _CHEAP, way)
            if answer.status is Status.UNSAT:
                self.best, self.work = recipe, answer.work
                return True
            if answer.status is not Status.TIMEOUT:
                break
        return False
