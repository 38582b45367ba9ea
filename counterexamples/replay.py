"""Playing events on the engine, and holding each decision that it makes against the invariants."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

from ruleproof.invariants.claims import Decision, Invariant, Rulebook, parameters, returns
from ruleproof.invariants.gathering import Gathering, Seen
from ruleproof.model.events import Event
from ruleproof.model.rebinding import AnyFunction, contracts_off, current, rebound
from ruleproof.model.sessions import BadEvent


@dataclass
class Call:
    """One call of a decision. `error` is what it raised, if it did not return."""

    decision: Decision
    arguments: dict[str, Any]
    result: Any = None
    error: Exception | None = None


@contextmanager
def recording(decisions: Iterable[Decision]) -> Iterator[list[Call]]:
    """Collect the calls that the engine makes of these decisions. Leave before evaluating invariants."""
    calls: list[Call] = []

    def watched(decision: Decision) -> AnyFunction:
        function = current(decision.function)

        def watch(*positional: Any, **named: Any) -> Any:
            call = Call(decision, dict(zip(parameters(decision.function), positional, strict=False), **named))
            calls.append(call)
            try:
                call.result = function(*positional, **named)
            except Exception as error:
                call.error = error
                raise
            return call.result

        return watch

    wanted = list(decisions)
    with ExitStack() as stack:
        for decision in wanted:
            if decision.gathering is not None:
                stack.enter_context(_gathered(decision, decision.gathering, calls))
        with rebound({current(each.function): watched(each) for each in wanted if each.gathering is None}):
            yield calls


@contextmanager
def _gathered(decision: Decision, gathering: Gathering, calls: list[Call]) -> Iterator[None]:
    """Its calls are added on leaving. An error in what it watches is added at once, as its own."""
    seen: list[Seen] = []

    def watched(named: AnyFunction) -> AnyFunction:
        function = current(named)

        def watch(*positional: Any, **keywords: Any) -> Any:
            call = Seen(named.__name__, dict(zip(parameters(named), positional, strict=False), **keywords))
            place = len(seen)
            try:
                call.result = function(*positional, **keywords)
            except Exception as error:
                calls.append(Call(decision, call.arguments, error=error))
                raise
            seen.insert(place, call)
            return call.result

        return watch

    with rebound({current(each): watched(each) for each in gathering.watched}):
        yield
    with recording([replace(decision, gathering=None)]) as made:
        for arguments in gathering.calls(seen):
            with suppress(Exception):  # It is on record.
                current(decision.function)(**arguments)
    calls += [replace(each, decision=decision) for each in made]


def complaint(invariant: Invariant, call: Call) -> str | None:
    """How the call breaks the invariant, or None if it does not."""
    if call.decision is not invariant.decision:
        return None
    if call.error is not None:
        return describe(call.error) if invariant.predicate is returns else None
    try:
        return None if invariant.holds(call.arguments, call.result) else "The claim is false of this scenario."
    except Exception as error:
        return f"The claim cannot be evaluated: {describe(error)}"


def replay(rulebook: Rulebook, invariant: Invariant, events: Sequence[Event]) -> str | None:
    """How the events break the invariant on a new session, or None if they do not or are no valid scenario.

    Run-time contracts are on only for the claim that they hold: otherwise one of them would stop a faulty
    engine before it showed the fault.
    """
    with rulebook.in_force(), ExitStack() as stack:
        if invariant.predicate is not returns:
            stack.enter_context(contracts_off())
        with recording([invariant.decision]) as calls:
            session = rulebook.mechanism.session(rulebook.rules)
            try:
                for event in events:
                    session.play(event)
                session.finish()
            except BadEvent:
                return None
            except Exception:  # The call that raised is on record, and so are those before it.
                pass
        return next(filter(None, (complaint(invariant, call) for call in calls)), None)


def describe(error: Exception) -> str:
    """icontract puts the place on the first line of its message, and `description: condition` on the next."""
    lines = str(error).splitlines()
    if type(error).__name__ == "ViolationError" and len(lines) > 1:
        return f"A contract fails: {lines[1].partition(': ')[0]}."
    return f"{type(error).__name__}: {lines[0]}" if lines else type(error).__name__
