"""Real calls of each decision, from generated scenarios, filed under the functions that they ran."""

import inspect
import sys
from collections.abc import Iterable, Sequence
from functools import partial
from types import CodeType, FrameType
from typing import Any

from ruleproof.counterexamples.monitor import calls_made, decisions_of
from ruleproof.counterexamples.progress import Progress, no_progress
from ruleproof.counterexamples.replay import Call
from ruleproof.counterexamples.sampling import Round, one_round
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.rebinding import AnyFunction, contracts_off, current
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving.workers import Lost, run

SECONDS_FOR_A_ROUND = 120.0


class NoCorpus(Exception):
    """Scenarios could not be generated."""


class Corpus:
    def __init__(
        self, rulebooks: Sequence[Rulebook], rounds: int, options: Options, progress: Progress = no_progress
    ) -> None:
        """The rulebooks are variants of one mechanism, which take the rounds of scenarios in turn."""
        decisions = decisions_of(rulebooks[0].mechanism.invariants)
        turns = [rulebooks[number % len(rulebooks)] for number in range(rounds)]
        tasks = [partial(one_round, rulebook, options.seed, number) for number, rulebook in enumerate(turns)]
        made: dict[int, Round] = {}
        with progress(rounds) as advance:
            for number, result in run(tasks, options.jobs, SECONDS_FOR_A_ROUND):
                if isinstance(result, Lost):
                    raise NoCorpus(result.reason)
                made[number] = result
                advance()
        # For the code that keeps state: runs of many events, under the rulebook that each was made for.
        self.runs = [(each, events) for number, each in enumerate(turns) for events in made[number].sequences]
        distinct: dict[str, Call] = {}
        self._by_code: dict[CodeType, list[Call]] = {}
        with contracts_off():
            for number, rulebook in enumerate(turns):
                for events in made[number].auctions + made[number].sequences:
                    for call in calls_made(rulebook, decisions, events):
                        if call.error is None:
                            distinct.setdefault(repr(call.arguments), call)
            # The claims about an inner decision say more plainly what is wrong, and they come first.
            for call in sorted(distinct.values(), key=lambda call: decisions.index(call.decision)):
                for code in _code_run(call):
                    self._by_code.setdefault(code, []).append(call)

    def reaching(self, function: AnyFunction) -> list[Call]:
        return self._by_code.get(inspect.unwrap(function).__code__, [])


def _code_run(call: Call) -> Iterable[CodeType]:
    seen: set[CodeType] = set()

    def note(frame: FrameType, event: str, argument: Any) -> None:
        if event == "call":
            seen.add(frame.f_code)

    function, before = current(call.decision.function), sys.getprofile()
    sys.setprofile(note)
    try:
        function(**call.arguments)
    finally:
        sys.setprofile(before)
    return seen
