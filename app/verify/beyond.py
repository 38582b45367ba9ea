"""Before an answer rests on a bound, books beyond it are searched: a fault at the seventh order is invisible at six."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ruleproof.counterexamples.constants import numbers_in
from ruleproof.counterexamples.crowds import crowded
from ruleproof.counterexamples.monitor import calls_made, decisions_of, exercises
from ruleproof.counterexamples.replay import Call, complaint
from ruleproof.counterexamples.shrinking import Events
from ruleproof.files import scenarios
from ruleproof.files.shipped import shipped
from ruleproof.invariants.claims import Decision, Invariant, Rulebook, returns
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.model.rebinding import contracts_off
from ruleproof.proofs import verification
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.obligations import Runs
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving import workers
from ruleproof.proofs.solving.prover import Prover
from ruleproof.proofs.witnesses import Cases, Witness, bounds_beyond
from ruleproof.verify.discharging import Work
from ruleproof.verify.replays import confirmed_as_file

SECONDS = 120.0  # The search has a fixed size, and takes a few. This stops code that is slow on a large book.
_SOLVER_SECONDS = 8.0
_MOST_EVENTS_UNDER_CONTRACTS = 120  # Many contracts speak of every pair of orders.
_CANDIDATES = 3


@dataclass
class _Sighting:
    """What the search saw of one invariant."""

    breaches: list[Events]
    example: dict[str, Any] | None = None  # the arguments of a call in which it says something


def shipped_events(rulebook: Rulebook) -> list[Events]:
    mechanism = rulebook.mechanism
    return [scenarios.load(path).events for each in mechanism.rulebooks for _, path in shipped(each.name, mechanism)]


def own_numbers(rulebooks: Iterable[Rulebook], predicates: Iterable[object] = ()) -> list[int]:
    return numbers_in([*(clause.replacement for each in rulebooks for clause in each.clauses), *predicates])


def large_books(
    rulebook: Rulebook, decisions: Collection[Decision], numbers: Sequence[int], options: Options
) -> Iterator[Events]:
    """Made from those of the shipped scenarios, and of some random ones, that lead to the decisions."""
    from ruleproof.counterexamples.sampling import auctions

    seeds = [*shipped_events(rulebook), *auctions(rulebook, options.seed)]
    with contracts_off():
        seeds = [events for events in seeds if _calls(rulebook, decisions, events)]
    return crowded(seeds, numbers, options.orders, options.seed)


def searched(work: Work, findings: Sequence[Finding], options: Options) -> list[Finding]:
    """The findings, each refuted or shown to say something if a large book does that."""
    groups: dict[tuple[str, Decision], list[int]] = {}
    for n, ((rulebook, invariant), finding) in enumerate(zip(work, findings, strict=True)):
        if finding.verdict not in (Verdict.PROVED, Verdict.REFUTED) and not finding.is_searched:
            groups.setdefault((rulebook.name, invariant.decision), []).append(n)
    places, found = list(groups.values()), list(findings)
    tasks = [partial(_sightings, work[own[0]][0], [work[n][1] for n in own], options) for own in places]
    seen: dict[int, _Sighting] = {}
    for number, sightings in workers.run(tasks, options.jobs, SECONDS):
        seen |= {} if isinstance(sightings, workers.Lost) else dict(zip(places[number], sightings, strict=True))
    waiting = [n for own in places for n in own]
    hunts = [partial(_witness, *work[n], seen[n].breaches if n in seen else [], findings[n], options) for n in waiting]
    for number, witness in workers.run(hunts, options.jobs, SECONDS):
        n = waiting[number]
        if isinstance(witness, workers.Lost) or (witness is None and n not in seen):
            found[n] = _unfinished(findings[n])
        elif witness is not None:
            refuted = Finding(findings[n].rulebook, work[n][1], Verdict.REFUTED, seconds=findings[n].seconds)
            found[n] = replace(refuted, events=witness[0], note=witness[1])
        else:
            found[n] = replace(_with_example(*work[n], findings[n], seen[n].example, options), is_searched=True)
    return found


def _unfinished(finding: Finding) -> Finding:
    note = f"{finding.note} The search of larger books did not finish.".strip()
    return replace(finding, verdict=Verdict.UNDECIDED, orders=None, note=note, is_searched=True)


def _with_example(
    rulebook: Rulebook, invariant: Invariant, finding: Finding, example: dict[str, Any] | None, options: Options
) -> Finding:
    """A claim about large books alone says nothing within the bound."""
    if example is None or not (finding.verdict is Verdict.VACUOUS or finding.note == verification.NO_CASE):
        return finding
    return verification.verify([(rulebook, invariant)], options, confirmed_as_file, examples=[example])[0]


def _calls(rulebook: Rulebook, decisions: Collection[Decision], events: Events) -> list[Call]:
    """None if the events are no valid scenario."""
    with suppress(Exception):
        return calls_made(rulebook, decisions, events)
    return []


def _numbers(rulebook: Rulebook, invariants: Sequence[Invariant]) -> list[int]:
    return own_numbers([rulebook], [part for each in invariants for part in (each.predicate, each.when, each.bites)])


def _sightings(rulebook: Rulebook, invariants: Sequence[Invariant], options: Options) -> list[_Sighting]:
    seen, decisions = {each: _Sighting([]) for each in invariants}, decisions_of(invariants)
    with rulebook.in_force():
        books = list(large_books(rulebook, decisions, _numbers(rulebook, invariants), options))
        for is_checked in (False, True):  # As in a replay, contracts are on only for the claim that they hold.
            waiting = [each for each in invariants if (each.predicate is returns) == is_checked]
            with ExitStack() as stack:
                if not is_checked:
                    stack.enter_context(contracts_off())
                for events in (e for e in books if not is_checked or len(e) <= _MOST_EVENTS_UNDER_CONTRACTS):
                    calls = _calls(rulebook, decisions, events) if waiting else []
                    for each in waiting:
                        _note(seen[each], rulebook, each, events, calls)
                    waiting = [each for each in waiting if len(seen[each].breaches) < _CANDIDATES]
    return list(seen.values())


def _note(seen: _Sighting, rulebook: Rulebook, invariant: Invariant, events: Events, calls: Sequence[Call]) -> None:
    if any(complaint(invariant, call) for call in calls) and scenarios.reads_back(rulebook, events):
        seen.breaches.append(events)
    if seen.example is None and (invariant.when or invariant.bites):
        seen.example = next((call.arguments for call in calls if exercises(invariant, call)), None)


def _witness(
    rulebook: Rulebook, invariant: Invariant, breaches: Sequence[Events], finding: Finding, options: Options
) -> Witness | None:
    """Where no crowd breaks it, the solver tries books of just the sizes that the code names."""
    with rulebook.in_force():
        found = next(filter(None, (confirmed_as_file(rulebook, invariant, each) for each in breaches)), None)
        if found is None and finding.verdict is not Verdict.UNDECIDED:
            with suppress(Unsupported):
                cases = Cases(rulebook, invariant, Runs(), Prover(min(_SOLVER_SECONDS, options.timeout)))
                found = cases.beyond(bounds_beyond(options.orders, _numbers(rulebook, [invariant])), confirmed_as_file)
        return found
