"""How much of the rule the cases reached, counted by replaying those that the engine answered."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ruleproof.counterexamples.combinations import Survey
from ruleproof.counterexamples.shrinking import Events
from ruleproof.counterexamples.tracing import Trace, Tracer
from ruleproof.proofs.branches import Arm, Branch


@dataclass(frozen=True)
class Coverage:
    branches: int  # those that the rulebook's settings leave open
    unreached: list[Branch]
    combinations: int  # that the solver found
    replayed: int  # of those
    unfinished: list[str]  # the decisions for which the solver did not show that it had found them all
    paragraphs: dict[str, int]  # how many cases cite each


class Counting:
    def __init__(self) -> None:
        self._calls: set[tuple[str, frozenset[Arm]]] = set()
        self._paragraphs = Counter[str]()
        self._branches: dict[Arm, Branch] = {}

    def add(self, tracer: Tracer, cases: Sequence[Events]) -> None:
        self._branches = tracer.branches
        traces: list[Trace] = list(filter(None, map(tracer.trace, cases)))
        for trace in traces:
            self._calls.update(trace.calls)
            self._paragraphs.update({rule for _, rule, *_ in trace.reports})

    def coverage(self, surveys: Sequence[Survey]) -> Coverage:
        """If a decision was not translated, no branch is taken to be ruled out."""
        reached = {arm for _, arms in self._calls for arm in arms}
        is_known = bool(surveys) and all(survey.possible is not None for survey in surveys)
        possible = reached.union(*(survey.possible or () for survey in surveys))
        branches = {arm: branch for arm, branch in self._branches.items() if arm in possible or not is_known}
        found = replayed = 0
        for survey in surveys:
            combinations = {case.combination for case in survey.cases}
            seen = {
                arms & survey.deciding for name, arms in self._calls if name == survey.decision and _fits(survey, arms)
            }
            found, replayed = found + len(combinations), replayed + len(combinations & seen)
        return Coverage(
            len(branches),
            sorted((each for arm, each in branches.items() if arm not in reached), key=lambda b: (b.function, b.line)),
            found,
            replayed,
            list(dict.fromkeys(survey.decision for survey in surveys if not survey.is_complete)),
            dict(sorted(self._paragraphs.items())),
        )


def _fits(survey: Survey, arms: frozenset[Arm]) -> bool:
    """A call with another kind of arguments takes some arm that these cannot."""
    return arms <= (survey.possible or set())
