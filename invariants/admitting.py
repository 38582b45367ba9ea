"""Taking in a user's mechanism. What would fail deep inside a command is refused here, by name."""

import inspect
import traceback
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import MISSING, fields, is_dataclass
from enum import Enum
from pathlib import Path
from typing import Any

from ruleproof.invariants.claims import Decision, Invariant, Mechanism, parameters
from ruleproof.invariants.parts import Preset
from ruleproof.model import events
from ruleproof.model.orders import Side
from ruleproof.model.rebinding import adopt, is_adopted
from ruleproof.model.reports import Cancelled, Report, Trade
from ruleproof.model.sessions import BadEvent
from ruleproof.model.terms import is_order, terms_of
from ruleproof.model.units import CENTS, MOST_DECIMALS


class Unfit(Exception):
    """The message says what the mechanism lacks."""


def admitted(mechanism: object, module: str) -> Mechanism:
    """From now on the functions in its packages count as an engine's, and can be watched, mutated and replaced."""
    if not isinstance(mechanism, Mechanism):
        raise Unfit(f"it is a {type(mechanism).__name__}, and no Mechanism")
    if fault := next(_faults(mechanism), None):
        raise Unfit(fault)
    functions = [mechanism.session, *mechanism.clauses, *(each.decision.function for each in mechanism.invariants)]
    for each in (module, *(function.__module__ for function in functions)):
        adopt(each)
    for preset in mechanism.rulebooks:
        _try_out(mechanism, preset)
    return mechanism


def _faults(mechanism: Mechanism) -> Iterator[str]:
    """Only the first is asked for, so each check relies on those before it."""
    for field, kind in (("rulebooks", Preset), ("invariants", Invariant), ("events", type)):
        listed = getattr(mechanism, field)
        if not isinstance(listed, tuple | list) or not all(isinstance(each, kind) for each in listed):
            yield f"its {field} must be a tuple of {'classes' if kind is type else f'`{kind.__name__}`s'}"
        if not listed and kind is not Invariant:
            yield f"it has no {field}"
        names = Counter(each.__name__ if kind is type else each.name for each in listed)
        yield from (f"two of its {field} are named {name!r}" for name, count in names.items() if count > 1)
    for event in mechanism.events:
        yield from _event_faults(event)
    for preset in mechanism.rulebooks:
        yield from _setting_faults(preset)
    if isinstance(session := mechanism.session, type):
        yield from (
            f"{session.__name__} has no method {m}" for m in ("play", "finish", "book") if not hasattr(session, m)
        )
    for decision in dict.fromkeys(each.decision for each in mechanism.invariants):
        yield from _decision_faults(decision)
    for each in mechanism.invariants:
        known = (*parameters(each.decision.function), "result")
        for predicate in filter(None, (each.predicate, each.when, each.bites, *each.lemmas)):
            yield from _strangers(f"the invariant {each.name!r}", predicate, known)
        if missing := [name for name in each.readings if name not in mechanism.readings]:
            yield f"the invariant {each.name!r} names the reading {missing[0]!r}, which the mechanism does not give"


def _event_faults(event: type[events.Event]) -> Iterator[str]:
    if not issubclass(event, events.Event) or "__dataclass_fields__" not in vars(event):
        yield f"{event.__name__} must be a subclass of Event, under @dataclass(frozen=True, kw_only=True)"
    try:
        terms_of(event)
    except (TypeError, NameError) as error:
        yield str(error)


def _setting_faults(preset: Preset) -> Iterator[str]:
    rules = preset.rules
    if isinstance(rules, type) or not is_dataclass(rules) or type(rules).__hash__ is None:
        yield f"the settings of {preset.name!r} must be an instance of a frozen dataclass"
    for each in fields(rules):
        value = getattr(rules, each.name)
        is_named = isinstance(value, Enum) and all(isinstance(option.value, str) for option in type(value))
        if not is_named and (isinstance(value, Enum) or not isinstance(value, int)):
            yield f"the setting {each.name} must be a bool, an int or an Enum of strings, but is {value!r}"
        if each.name in vars(CENTS) and value not in range(MOST_DECIMALS + 1):
            yield f"the setting {each.name} must be from 0 to {MOST_DECIMALS}"


def _decision_faults(decision: Decision) -> Iterator[str]:
    function, owner = decision.function, f"the decision {decision.name!r}"
    if not function.__qualname__.isidentifier():
        yield f"{owner} must be a function at the top of its module, and not a method, a lambda or a nested one"
    known = parameters(function)
    if known[:1] != ("rules",):
        yield f"the first parameter of {function.__name__} must be `rules`, for the settings"
    for each in (decision.events, *decision.preferences, *(each.predicate for each in decision.assumptions)):
        yield from _strangers(owner, each, (*known, "result"))


def _strangers(owner: str, function: Callable[..., Any], known: tuple[str, ...]) -> Iterator[str]:
    for name in (name for name in parameters(function) if name not in known):
        yield f"in {owner}, {function.__name__} has the parameter {name!r}. It may name: {', '.join(known)}."


def _try_out(mechanism: Mechanism, preset: Preset) -> None:
    """A buy and a sell, or else a session that cannot run at all would still get its decisions proved.

    An error inside a decision is left for the claims to find.
    """
    decisions = {getattr(inspect.unwrap(each.decision.function), "__code__", None) for each in mechanism.invariants}
    try:
        session = mechanism.session(preset.rules)
        for event in _plain_orders(mechanism):
            with suppress(BadEvent):
                if fault := misreported(session.play(event)) or mislisted(session.book()):
                    raise Unfit(fault)
        if fault := misreported(session.finish()):
            raise Unfit(fault)
    except Unfit:
        raise
    except Exception as error:
        frames = list(traceback.walk_tb(error.__traceback__))
        own = [(each.f_code, line) for each, line in frames if is_adopted(each.f_globals.get("__name__", ""))]
        if not isinstance(error, AssertionError) and not any(code in decisions for code, _ in own):
            place = f", at line {own[-1][1]} of {Path(own[-1][0].co_filename).name}" if own else ""
            raise Unfit(f"its session fails on one buy and one sell{place}: {type(error).__name__}: {error}") from error


def _plain_orders(mechanism: Mechanism) -> Iterator[events.Event]:
    """Of its first kind of order, with just the fields that are required, and any price."""
    for kind in [each for each in mechanism.events if is_order(each)][:1]:
        terms = [each for each in terms_of(kind) if each.default is MISSING or each.name == "price"]
        for place, side in enumerate(Side):
            usual: dict[type, Any] = {int: 100, bool: False, str: side.value}
            yield kind(**{t.name: usual[t.type] if t.type in usual else _option(t.type, place) for t in terms})


def _option(kind: Any, place: int) -> Any:
    return list(kind)[place if kind is Side else 0]


def misreported(reports: object) -> str:
    """What is wrong with the shape of what a session's `play` or `finish` returned, if anything is."""
    if not isinstance(reports, list):
        return f"the session must return a list of reports, but returned {reports!r:.60}"
    for each in reports:
        if not isinstance(each, Report):
            return f"the session returned {each!r:.60}, which is no Trade, Cancelled, Rejected or Explanation"
        if isinstance(each, Trade | Cancelled) and not _are_whole(each.size, getattr(each, "price", 0)):
            return f"the session returned {each!r:.120}, but sizes and prices must be ints"
    return ""


def mislisted(book: object) -> str:
    """The same, of what its `book` returned."""
    if not isinstance(book, Sequence):
        return f"the session's book() must return a list of orders, but returned {book!r:.60}"
    for each in book:
        is_order = hasattr(each, "id") and isinstance(getattr(each, "side", None), Side)
        if not is_order or not _are_whole(getattr(each, "size", None), getattr(each, "price", 0) or 0):
            return (
                f"the session's book() lists {each!r:.60}, but an order has an id, a Side, and ints for size and price"
            )
    return ""


def _are_whole(*amounts: object) -> bool:
    return all(isinstance(each, int) for each in amounts)
