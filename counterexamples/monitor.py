"""Holding many scenarios against many invariants at once, and counting what they put to the test."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress

from ruleproof.counterexamples.replay import Call, complaint, recording
from ruleproof.invariants.claims import Decision, Invariant, Rulebook, evaluate, returns
from ruleproof.model.events import Event
from ruleproof.model.rebinding import contracts_off
from ruleproof.model.sessions import BadEvent


def decisions_of(invariants: Iterable[Invariant]) -> list[Decision]:
    return list(dict.fromkeys(invariant.decision for invariant in invariants))


def assumptions_as_claims(decision: Decision) -> list[Invariant]:
    """What the proofs take as given must be true whenever the engine really makes the call."""
    return [
        Invariant(
            name=f"{decision.name}-assumes-{assumption.predicate.__name__.replace('_', '-')}",
            sentence=assumption.sentence,
            rule="",
            decision=decision,
            predicate=assumption.predicate,
        )
        for assumption in decision.assumptions
    ]


def calls_made(rulebook: Rulebook, decisions: Iterable[Decision], events: Sequence[Event]) -> list[Call]:
    """Play the events on a new session, up to the first error in the engine."""
    with rulebook.in_force(), recording(decisions) as calls:
        session = rulebook.mechanism.session(rulebook.rules)
        try:
            for event in events:
                session.play(event)
            session.finish()
            session.book()
        except Exception as error:
            if isinstance(error, BadEvent) or not any(call.error for call in calls):
                raise
    return calls


def exercises(invariant: Invariant, call: Call) -> bool:
    """Whether the claim has something to say about this call."""
    if call.decision is not invariant.decision or not invariant.covers(call.arguments):
        return False
    values = {**call.arguments, "result": call.result}
    with suppress(Exception):  # What cannot be evaluated is not counted.
        return all(evaluate(part, values) for part in (invariant.when, invariant.bites) if part is not None)
    return False


class Monitor:
    def __init__(self, rulebook: Rulebook, invariants: Sequence[Invariant]) -> None:
        self._rulebook = rulebook
        self._invariants = invariants
        self.exercised = Counter[Invariant]()  # in how many scenarios
        self.breaches: dict[Invariant, list[tuple[Event, ...]]] = {}

    def check(self, events: tuple[Event, ...]) -> None:
        # Every decision is watched, so that an error in the engine is on record wherever it arises.
        decisions = decisions_of([*self._rulebook.invariants, *self._invariants])
        checked = unchecked = calls_made(self._rulebook, decisions, events)
        with contracts_off():
            if any(call.error for call in checked):  # As in a replay, a contract must not hide what follows it.
                unchecked = calls_made(self._rulebook, decisions, events)
            for invariant in self._invariants:
                calls = checked if invariant.predicate is returns else unchecked
                self.exercised[invariant] += any(exercises(invariant, call) for call in calls)
                if any(complaint(invariant, call) for call in calls):
                    self.breaches.setdefault(invariant, []).append(events)
