"""The cases that an engine is put through: the edges, the solver's with their boundary values, and random ones."""

import json
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, zip_longest
from pathlib import Path
from random import Random

from ruleproof.base.caching import source_digest
from ruleproof.conform.walks import Walker
from ruleproof.counterexamples.boundaries import boundaries
from ruleproof.counterexamples.combinations import Staged, Survey, surveys
from ruleproof.counterexamples.numbers import Events
from ruleproof.counterexamples.sampling import one_round
from ruleproof.counterexamples.tracing import tracing
from ruleproof.files import scenarios
from ruleproof.files.documents import Document
from ruleproof.invariants.claims import Rulebook
from ruleproof.invariants.rulebooks import is_ours
from ruleproof.model.events import Cancel, Replace
from ruleproof.model.terms import is_order
from ruleproof.proofs.branches import Arm
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving.cache import Cache
from ruleproof.proofs.solving.solvers import version

ORIGINS = SAVED, OWN, EDGE, SOLVER, BOUNDARY, HYPOTHESIS, WALK = (
    "saved",
    "own",
    "edge",
    "solver",
    "boundary",
    "hypothesis",
    "walk",
)
_WALKS_IN_A_ROUND, _ONE_STRETCHED_IN = 150, 4
_SHARE_FOR_BOUNDARIES = 0.15
_MAKERS = ("ruleproof.model", "ruleproof.invariants", "ruleproof.counterexamples")


@dataclass(frozen=True)
class Case:
    origin: str
    events: Events
    file: Path | None = None  # that it comes from


@dataclass(frozen=True)
class Suite:
    """The part that does not depend on a seed. Nothing in it is trusted: coverage is counted from replays."""

    surveys: list[Survey]
    cases: list[Case]


def made(rulebook: Rulebook, seconds: float, options: Options) -> Suite:
    """The solver's answers are kept for the same sources, settings and time, but not for code from elsewhere."""
    store, solver = Cache(options.cache if is_ours(rulebook) and not rulebook.clauses else None), version("z3-solver")
    key = f"suite {_sources()} {rulebook.base} {rulebook.rules!r} {seconds:g}"
    if (stored := store.get(solver, key)) is not None:
        found = [_survey(rulebook, each) for each in json.loads(stored)]
    else:
        found = surveys(rulebook, seconds * (1 - _SHARE_FOR_BOUNDARIES), options.jobs)
        for survey in found:
            survey.cases = [_as_a_file_holds_it(rulebook, case) for case in survey.cases]
        if all(survey.possible is not None for survey in found):
            store.put(solver, key, json.dumps([_document(rulebook, each) for each in found]))
    # The decisions take turns, so that none is left out when time is short.
    turns = zip_longest(*(survey.cases for survey in found))
    staged = dict.fromkeys(case.events for turn in turns for case in turn if case is not None and case.events)
    deadline, edges = time.monotonic() + seconds * _SHARE_FOR_BOUNDARIES, dict[Events, None]()
    with tracing(rulebook) as tracer:
        for events in staged:
            if time.monotonic() < deadline:
                edges |= dict.fromkeys(boundaries(tracer, events))
    return Suite(found, [*(Case(SOLVER, each) for each in staged), *(Case(BOUNDARY, each) for each in edges)])


def drawn(rulebook: Rulebook, walker: Walker, seed: int) -> Iterator[list[Case]]:
    """Rounds without end. The same seed gives the same ones."""
    for number in count():
        sample = one_round(rulebook, seed, number)
        random = Random(f"{seed}/{number}")
        has_requests = {Cancel, Replace} <= set(rulebook.mechanism.events)
        disturbed = [_disturbed(events, random) for events in sample.auctions if has_requests]
        cases = [Case(HYPOTHESIS, events) for events in [*sample.sequences, *sample.auctions, *disturbed]]
        cases += [Case(WALK, events) for events in walker.walks(random, _WALKS_IN_A_ROUND)]
        chosen = random.sample(cases, len(cases) // _ONE_STRETCHED_IN)
        yield [*cases, *(Case(each.origin, walker.stretched(random, each.events)) for each in chosen)]


def _disturbed(events: Events, random: Random) -> Events:
    """Cancel or resize an order late in a crowded book. An engine's queues go wrong where the reference has none."""
    place = max(0, len(events) - random.choice((1, 1, 2)))
    orders = [vars(event) for event in events[:place] if is_order(type(event))]
    if not orders:
        return events
    order = random.choice(orders)
    named = {"id": order["id"], "series": order["series"], "time": events[place - 1].time}
    changes = [Replace(size=size, **named) for size in (order["size"] + 1, max(1, order["size"] - 1))]
    return (*events[:place], random.choice([Cancel(**named), random.choice(changes)]), *events[place:])


def _as_a_file_holds_it(rulebook: Rulebook, case: Staged) -> Staged:
    return case if scenarios.reads_back(rulebook, case.events) else Staged(case.combination, ())


def _document(rulebook: Rulebook, survey: Survey) -> Document:
    return {
        "decision": survey.decision,
        "possible": None if survey.possible is None else list(survey.possible),
        "deciding": list(survey.deciding),
        "cases": [[list(case.combination), scenarios.to_document(rulebook, case.events)] for case in survey.cases],
        "complete": survey.is_complete,
    }


def _survey(rulebook: Rulebook, stored: Document) -> Survey:
    def arms(listed: list[list[str]]) -> set[Arm]:
        return {(place, when) for place, when in listed}

    cases = [
        Staged(frozenset(arms(taken)), scenarios.from_document(each, rulebook).events)
        for taken, each in stored["cases"]
    ]
    possible = None if stored["possible"] is None else arms(stored["possible"])
    return Survey(stored["decision"], possible, arms(stored["deciding"]), cases, stored["complete"])


def _sources() -> str:
    """An arm is known by its file and line, so the files' places count as well as their text."""
    packages = [sys.modules[name] for name in _MAKERS]
    return " ".join([source_digest(*packages), *(str(each.__file__) for each in packages)])
