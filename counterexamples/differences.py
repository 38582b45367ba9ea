"""Scenarios that two rulebooks play differently, sorted into kinds by the paragraphs that decide them."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cache

from ruleproof.counterexamples.monitor import calls_made
from ruleproof.counterexamples.replay import Call
from ruleproof.counterexamples.shrinking import Events, shrunk_while
from ruleproof.invariants.claims import Rulebook, evaluate
from ruleproof.model.rebinding import contracts_off
from ruleproof.model.reports import Broadcast, Cancelled, Explanation, Rejected, Report, Trade
from ruleproof.model.sessions import BadEvent
from ruleproof.proofs.comparison import Excuse

ERROR = "an error in the engine"


@dataclass(frozen=True)
class Change:
    """One setting or clause, and the two rulebooks with just that taken from the other."""

    name: str
    old_with_it: Rulebook
    new_without_it: Rulebook


@dataclass(frozen=True)
class Kind:
    """`old` and `new` are the paragraphs behind the first report that the other side lacks, or empty."""

    cause: str  # the change that accounts for it
    old: str
    new: str
    is_in_words_only: bool  # the same happens, and is explained otherwise
    is_excused: bool
    is_elsewhere: bool = False  # the excuse's condition is met in the scenario, but not where the two first part


@dataclass(frozen=True)
class Difference:
    kind: Kind
    events: Events
    is_alone: bool  # whether the cause accounts for all of it, with no help from another change


@dataclass(frozen=True)
class _Played:
    happenings: tuple[tuple[Hashable, str], ...]  # what befell the orders, and under which paragraph
    explanations: tuple[tuple[Hashable, str], ...]

    @property
    def facts(self) -> Counter[Hashable]:
        return Counter(fact for fact, _ in self.happenings)


def changes_between(old: Rulebook, new: Rulebook) -> list[Change]:
    def with_setting(rulebook: Rulebook, other: Rulebook, name: str) -> Rulebook:
        return replace(rulebook, rules=replace(rulebook.rules, **{name: getattr(other.rules, name)}))

    def with_clause(rulebook: Rulebook, other: Rulebook, name: str) -> Rulebook:
        kept = [each for each in rulebook.clauses if each.original.__name__ != name]
        return replace(rulebook, clauses=(*kept, *(each for each in other.clauses if each.original.__name__ == name)))

    settings = [f.name for f in fields(old.rules) if getattr(old.rules, f.name) != getattr(new.rules, f.name)]
    clauses = sorted({each.original.__name__ for each in set(old.clauses) ^ set(new.clauses)})
    return [Change(name, with_setting(old, new, name), with_setting(new, old, name)) for name in settings] + [
        Change(name, with_clause(old, new, name), with_clause(new, old, name)) for name in clauses
    ]


class Sorter:
    def __init__(self, old: Rulebook, new: Rulebook, excuse: Excuse | None) -> None:
        self._old, self._new, self._excuse = old, new, excuse
        self._changes = changes_between(old, new)

    def best_of_each_kind(self, scenarios: Iterable[Events]) -> list[Difference]:
        with contracts_off():
            return best_of_each_kind(each for events in scenarios for each in self._differences(events, self._changes))

    def shrunk(self, difference: Difference, is_valid: Callable[[Events], bool]) -> Difference:
        """It keeps its cause, and whether it is excused. With fewer orders its paragraphs may become plainer."""
        kind, cause = difference.kind, [each for each in self._changes if each.name == difference.kind.cause]

        @cache
        def alike(events: Events) -> Difference | None:
            for found in self._differences(events, cause):
                same = found.kind == kind or (
                    len(self._changes) > 1 and replace(found.kind, old=kind.old, new=kind.new) == kind
                )
                if same and found.is_alone >= difference.is_alone and is_valid(events):
                    return found
            return None

        with contracts_off():
            return alike(shrunk_while(lambda events: alike(events) is not None, difference.events)) or difference

    def _differences(self, events: Events, changes: Sequence[Change]) -> list[Difference]:
        old, new = _played(self._old, events), _played(self._new, events)
        if old is None or new is None or (old.facts == new.facts and _wording(old) == _wording(new)):
            return []
        in_words = old.facts == new.facts
        view: Callable[[_Played], object] = _wording if in_words else lambda played: played.facts
        (is_excused, is_elsewhere), found = self._standing(events), []
        for change in changes:
            is_only = len(self._changes) == 1
            added = new if is_only else _played(change.old_with_it, events)
            removed = old if is_only else _played(change.new_without_it, events)
            if added is None or removed is None or (view(added) == view(old) and view(removed) == view(new)):
                continue
            kind = Kind(change.name, _deciding(old, new), _deciding(new, old), in_words, is_excused, is_elsewhere)
            found.append(Difference(kind, events, view(added) == view(new) or view(removed) == view(old)))
        return found

    def _standing(self, events: Events) -> tuple[bool, bool]:
        """Whether the two first part in a call that is excused, and if not, whether any call is."""
        if self._excuse is None:
            return False, False
        old, new = (_judged(each, self._excuse, events) for each in (self._old, self._new))
        for (one, is_met), (other, is_also_met) in zip(old, new, strict=False):
            if one.arguments | {"rules": None} != other.arguments | {"rules": None}:
                break
            if one.result != other.result:
                if is_met or is_also_met:
                    return True, False
                break
        return False, any(is_met for _, is_met in (*old, *new))


def _judged(rulebook: Rulebook, excuse: Excuse, events: Events) -> list[tuple[Call, bool]]:
    """Each call of the excuse's decision, and whether it meets the condition."""

    def is_met(call: Call) -> bool:
        values = {**call.arguments, "result": call.result}
        return call.error is None and all(evaluate(each, values) for each in excuse.predicates)

    with rulebook.in_force():
        return [(call, is_met(call)) for call in calls_made(rulebook, [excuse.decision], events)]


def best_of_each_kind(differences: Iterable[Difference]) -> list[Difference]:
    """The shortest. One that needs other changes, is only in words or seems excused is kept if there is no better."""

    def grade(each: Difference) -> tuple[bool, ...]:
        return each.kind.is_elsewhere, each.kind.is_in_words_only, not each.is_alone

    best: dict[Kind, Difference] = {}
    tops: dict[tuple[str, bool], tuple[bool, ...]] = {}
    for each in sorted(differences, key=lambda each: (grade(each), len(each.events))):
        if tops.setdefault((each.kind.cause, each.kind.is_excused), grade(each)) == grade(each):
            best.setdefault(each.kind, each)
    return list(best.values())


def _played(rulebook: Rulebook, events: Events) -> _Played | None:
    """None if the events are no valid scenario."""
    reports: list[Report] = []
    with rulebook.in_force():
        session = rulebook.mechanism.session(rulebook.rules)
        try:
            for event in events:
                reports += session.play(event)
            reports += session.finish()
            left = [((each.id, each.side, each.size, getattr(each, "price", None)), "") for each in session.book()]
        except BadEvent:
            return None
        except Exception:
            left = [(ERROR, ERROR)]  # type: ignore[list-item]
    happenings = [(_fact(each), each.rule) for each in reports if not isinstance(each, Explanation)]
    words = [(each.text, each.rule) for each in reports if isinstance(each, Explanation)]
    return _Played((*happenings, *left), tuple(words))


def _fact(report: Trade | Cancelled | Rejected | Broadcast) -> Hashable:
    return ("rejected", report.id) if isinstance(report, Rejected) else replace(report, rule="")


def _wording(played: _Played) -> Counter[tuple[Hashable, str]]:
    return Counter([*played.happenings, *played.explanations])


def _deciding(played: _Played, other: _Played) -> str:
    if played.facts == other.facts:
        return next((rule for _, rule in _wording(played) - _wording(other)), "")
    own, others = _extra_rules(played, other), _extra_rules(other, played)
    return next((rule for rule in own if rule and rule not in others), own[0] if own else "")


def _extra_rules(played: _Played, other: _Played) -> list[str]:
    """Trades decide an outcome, and cancels follow from them."""
    extra = played.facts - other.facts
    found = [(fact, rule) for fact, rule in played.happenings if fact in extra]
    return [rule for fact, rule in found if isinstance(fact, Trade)] or [rule for _, rule in found]
