"""The shapes in which claims about an engine are written.

Every predicate here is a plain function whose parameters are picked by name from the arguments of
the engine function that it is about, and `result` for what that function returns.
"""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import Enum
from functools import cache
from typing import TYPE_CHECKING, Any, get_args, get_type_hints

from ruleproof.invariants.gathering import Gathering
from ruleproof.invariants.parts import Legs, Preset, Switch
from ruleproof.invariants.probes import Probe
from ruleproof.model.events import Event
from ruleproof.model.rebinding import Clause, clauses_in_force, enforcing
from ruleproof.model.sessions import Session
from ruleproof.model.units import CENTS, Units

if TYPE_CHECKING:
    from ruleproof.invariants.vocabulary.words import Vocabulary

Predicate = Callable[..., bool]


class Expected(Enum):
    HOLDS = "holds"
    FAILS = "fails"


@dataclass(frozen=True)
class Assumption:
    """Something taken as given about a decision's arguments. Every result that rests on it shows it."""

    sentence: str
    predicate: Predicate
    discharged_by: str  # the invariant, or the check on input, that makes it true


@dataclass(frozen=True, eq=False)
class Decision:
    """An engine function that claims are about. Its first parameter is `rules`."""

    name: str
    function: Callable[..., Any]
    assumptions: tuple[Assumption, ...]
    # Events that lead a new session to call the function with these arguments, or ones as good.
    # This is an attempt, never trusted: a witness counts only once its events have been replayed.
    events: Callable[..., list[Event]]
    # What a witness should look like, from the least demanding (events can reach it) to the most
    # (a reader would believe it). These steer the search for witnesses and never enter a proof.
    preferences: tuple[Predicate, ...] = ()
    # Enum or Boolean fields, such as "ending.side", for each value of which a proof is made apart. For speed only.
    cases: tuple[str, ...] = ()
    # Arguments by name, the settings aside, to try before the solver is asked for a case in which a claim says
    # something, or fails. They are no more trusted than the solver's: each is run or replayed on the engine.
    samples: tuple[Mapping[str, Any], ...] = ()
    gathering: Gathering | None = None  # if its calls are made up from those that the engine makes


@dataclass(frozen=True, eq=False)
class Invariant:
    """A claim about every call of a decision.

    Where the decision takes one of several kinds of record, the annotation on the predicate's
    parameter says which kinds the claim is about.
    """

    name: str
    sentence: str
    rule: str
    decision: Decision
    predicate: Predicate
    when: Predicate | None = None  # the "if" part; the claim is vacuous if it never happens
    # A situation in which the claim has something to say. It is also vacuous if this never happens.
    bites: Predicate | None = None
    expected: Expected = Expected.HOLDS
    readings: tuple[str, ...] = ()
    unfold: tuple[Callable[..., Any], ...] = ()  # functions whose contract alone is too weak for the proof
    cases: tuple[str, ...] = ()  # as the decision's, for this claim alone
    # Stepping stones, each proved from `when` and those before it, or else dropped. They may use the engine's code.
    lemmas: tuple[Predicate, ...] = ()
    applies: Callable[[Any], bool] | None = None  # to which settings; None means all
    fails_if: Callable[[Any], bool] | None = None  # the settings under which it is expected to fail, if only some
    title: str = ""  # what a refutation shows, in plain words, if one is ever expected and no probe says it

    def under(self, rules: Any) -> "Invariant":
        """The invariant, with what is expected of it under these settings."""
        return _expected_to_fail(self) if self.fails_if is not None and self.fails_if(rules) else self

    def is_claimed(self, rules: Any) -> bool:
        """A scenario can play one security under other settings than its rulebook's."""
        if self.applies is not None and not self.applies(rules):
            return False
        return self.expected is Expected.FAILS or self.under(rules) is self

    def covers(self, arguments: Mapping[str, Any]) -> bool:
        """Whether the arguments are of the kinds, and the settings among those, that the claim is about."""
        if not self.is_claimed(arguments["rules"]):
            return False
        return all(isinstance(arguments[name], kinds) for name, kinds in self.kinds.items())

    @property
    def kinds(self) -> dict[str, tuple[type, ...]]:
        return _kinds(self.predicate, self.decision.function)

    def holds(self, arguments: Mapping[str, Any], result: Any) -> bool:
        """Evaluate the claim on one real call."""
        values = {**arguments, "result": result}
        if not self.covers(arguments) or (self.when is not None and not evaluate(self.when, values)):
            return True
        return bool(evaluate(self.predicate, values))


@dataclass(frozen=True, eq=False)
class Mechanism:
    """An engine, with all that is claimed of it and all that the commands must know of it. It is found through an
    entry point in the group `ruleproof.mechanisms`, or in a Python file that is given as a rulebook."""

    session: Callable[[Any], Session]  # from settings
    events: tuple[type[Event], ...]  # A class of its own is spelt in files as `model/terms.py` reads it.
    invariants: tuple[Invariant, ...]
    readings: Mapping[str, str] = field(default_factory=dict)  # by name: how a gap in the filings is filled
    # For long scenarios: the same reports, though its decisions see only as much of the book as they need.
    fast_session: Callable[[Any], Session] | None = None
    _: KW_ONLY
    rulebooks: tuple[Preset, ...] = ()
    has_symbols: bool = False  # whether its session keeps a book for each `series` that the events name
    # What a rulebook file can replace. Their names and parameters are public, and may not change.
    clauses: tuple[Callable[..., Any], ...] = ()
    vocabularies: tuple["Vocabulary", ...] = ()
    probes: tuple[Probe, ...] = ()
    history: str = ""  # what a reader of the probes must know of the rule's fate
    primer: str = ""  # the rule in a few sentences, with the terms that the probes use

    # Each is "package:folder", and the folder has one of scenario files for each rulebook.
    examples: str = ""
    witnesses: str = ""
    drills: str = ""  # of the session, which no proof covers
    # Each is "module:attribute", and is imported only when it is needed.
    generator: str = ""  # a `Generator`; without it, one is derived from the events' types
    recaster: str = ""  # a function from recorded calls to their `Recasting`s

    # What bears on a resting order's priority, besides its side, size and price.
    marks: Callable[[Any], Sequence[str]] | None = None
    # Events that put a book's orders on an empty one. If they fail it is asked again, with True, to take more care.
    restate: Callable[[Sequence[Any], bool], Iterable[Event]] | None = None
    # From settings: whether plain limit orders trade by price and then by time alone. It speeds up a feed's audit.
    is_first_come: Callable[[Any], bool] | None = None
    trading_rule: str = ""  # the paragraph under which orders trade outside an auction
    # The invariant that an auction breaks by ending early, by how a paragraph that it cites begins. "" is any other.
    timers: Mapping[str, str] = field(default_factory=dict)

    # `diff` compares two rulebooks under these as well.
    legs: Legs | None = None
    switches: Callable[[Any], Sequence[Switch]] | None = None  # from settings

    @property
    def clauses_by_name(self) -> dict[str, Callable[..., Any]]:
        return {function.__name__: function for function in self.clauses}


@dataclass(frozen=True)
class Rulebook:
    """A mechanism with its settings. `base` names the one of the mechanism's own rulebooks that it starts from."""

    name: str
    base: str
    title: str
    mechanism: Mechanism = field(repr=False)
    rules: Any
    clauses: tuple[Clause, ...] = field(default=(), kw_only=True)  # replaced by the user's own functions
    path: str = field(default="", kw_only=True)  # of the file that names those
    file: str = field(default="", kw_only=True)  # how to name its base, if that is in a user's Python file

    @property
    def original(self) -> "Rulebook":
        """Its base, with nothing changed."""
        preset = next(each for each in self.mechanism.rulebooks if each.name == self.base)
        return Rulebook(self.base, self.base, preset.title, self.mechanism, preset.rules, file=self.file)

    @property
    def units(self) -> Units:
        return Units(**{name: getattr(self.rules, name, usual) for name, usual in vars(CENTS).items()})

    def in_force(self) -> AbstractContextManager[None]:
        """The engine is this rulebook's only inside this."""
        return enforcing(self.clauses)

    def quick_session(self) -> Session:
        """A fast session relies on what the built-in clauses do, so it serves only those."""
        self.check_in_force()
        fast = None if self.clauses else self.mechanism.fast_session
        return (fast or self.mechanism.session)(self.rules)

    def check_in_force(self) -> None:
        """Or else a result about one engine would be reported of another."""
        if self.clauses != clauses_in_force():
            raise RuntimeError(f"the clauses of {self.name} are not in force")

    @property
    def invariants(self) -> list[Invariant]:
        claims = [each.under(self.rules) for each in self.mechanism.invariants]
        return [each for each in claims if each.is_claimed(self.rules)]

    def title_of(self, invariant: Invariant) -> str:
        """What a refutation of it shows. Empty where nobody foresaw one."""
        return invariant.title or next((e.title for e in self.mechanism.probes if e.name == invariant.name), "")


class Claims:
    """Collects the invariants about one decision. A predicate's docstring is its plain sentence."""

    def __init__(self, decision: Decision) -> None:
        self._decision = decision
        self.invariants: list[Invariant] = []

    def __call__(self, name: str, rule: str, **options: Any) -> Callable[[Predicate], Predicate]:
        def register(predicate: Predicate) -> Predicate:
            sentence = " ".join((predicate.__doc__ or name).split())
            self.invariants.append(Invariant(name, sentence, rule, self._decision, predicate, **options))
            return predicate

        return register


def contracts_hold(decision: Decision, rule: str) -> Invariant:
    """The claim that a decision never raises. Every other proof about the decision rests on it."""
    sentence = f"The {decision.name} code raises no error, and every pre- and postcondition in it holds."
    return Invariant(f"{decision.name}-contracts-hold", sentence, rule, decision, returns)


def returns() -> bool:
    """True of any call that returns at all."""
    return True


@cache
def parameters(function: Callable[..., Any]) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)


def evaluate(function: Callable[..., Any], values: Mapping[str, Any]) -> Any:
    """Call a predicate on those of the values that it names."""
    return function(*(values[name] for name in parameters(function)))


@cache
def _expected_to_fail(invariant: Invariant) -> Invariant:
    return replace(invariant, expected=Expected.FAILS, fails_if=None)


@cache
def _kinds(predicate: Predicate, function: Callable[..., Any]) -> dict[str, tuple[type, ...]]:
    offered, wanted = get_type_hints(function), get_type_hints(predicate)
    return {
        name: get_args(hint) or (hint,)
        for name, hint in wanted.items()
        if name in parameters(function) and hint != offered[name]
    }
