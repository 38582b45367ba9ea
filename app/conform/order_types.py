"""Limiting scenarios to the order types and events that an engine supports."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import MISSING, dataclass, field, replace
from enum import Enum
from functools import cache
from typing import Any

from ruleproof.base.errors import unknown, within
from ruleproof.counterexamples.numbers import IDS, Events, mapped, values
from ruleproof.files import rows
from ruleproof.files.documents import Document
from ruleproof.files.values import keyword
from ruleproof.invariants.claims import Mechanism
from ruleproof.model.events import Event, Leg
from ruleproof.model.orders import Side
from ruleproof.model.terms import is_order, terms_of

LIMIT, MARKET, SERIES, MEMBER, ID_REUSE, ODD_IDS = "limit", "market", "series", "member", "id_reuse", "odd_ids"
# Events whose name in a scenario is not their name here. Nothing can be played without the first two.
_EVENTS = {"order": LIMIT, "leg": LIMIT, "market": "conditions", "resume": "halt"}
# Likewise an order's fields. Those named `limit` are no order type.
_FIELDS = {"displayed": "hidden", "display_size": "reserve", "order_type": "stop", "stop_price": "stop"}
_FIELDS |= dict.fromkeys(("price", "kind", "notice"), LIMIT)
_SYNONYMS = {"iceberg": "reserve", "stop_limit": "stop", "symbols": SERIES}
_PLAIN_ID = re.compile(r"[a-z][a-z0-9_-]{0,31}")


@dataclass(frozen=True)
class OrderTypes:
    left_out: tuple[str, ...] = ()
    names: tuple[str, ...] = ()  # all that the mechanism has
    aliases: Mapping[str, str] = field(default_factory=dict)  # a second name of an event, and its first

    def applied(self, events: Events) -> Events:
        return without(self.left_out, events)

    def used(self, events: Events) -> tuple[str, ...]:
        """Those that the scenario would lose something without."""
        found = {name for event in events for name in _types_of(event)}
        found |= {ID_REUSE} if _ids_once(events) != events else set()
        return tuple(name for name in self.names if name in found and name != LIMIT)

    def spelt(self, scenario: Document) -> Document:
        """An event with two names goes by its second if its id begins so, as `quote-1` does."""
        for alias, first in self.aliases.items():
            for row in scenario["events"] if alias not in self.left_out else ():
                if row["event"] == first and row.get("id", "").startswith(f"{alias}-"):
                    row["event"] = alias
        return scenario


def without(names: Sequence[str], events: Events) -> Events:
    """The nearest scenario without them: a term becomes the plain one, and an event goes."""
    if not names:
        return events
    plain = (_plain(names, event, events) for event in events)
    events = tuple(event for event in plain if _event_name(event) not in names)
    if ODD_IDS in names:
        odd = dict.fromkeys(each for each in values(events, IDS) if not _PLAIN_ID.fullmatch(each))
        events = mapped(events, IDS, {old: f"id-{number}" for number, old in enumerate(odd, 1)})
    return _ids_once(events) if ID_REUSE in names else events


def _plain(names: Sequence[str], event: Event, events: Events) -> Event:
    changes: dict[str, Any] = {name: usual for kind, name, usual in _terms_used(event) if kind in names}
    if MARKET in names and _is_market(event):
        prices = [price for each in events if each.series == event.series and (price := getattr(each, "price", 0))]
        changes["price"] = (max if vars(event)["side"] is Side.BUY else min)(prices, default=100)
    return replace(event, **changes) if changes else event


def _ids_once(events: Events) -> Events:
    """An order that takes an earlier one's id gets its own, and so do the requests that follow it."""
    uses, found = Counter[str](), []
    for event in events:
        name = getattr(event, "id", "")
        uses[name] += _is_order(_class(event))
        found.append(mapped((event,), ("id",), {name: f"{name}-again-{uses[name]}"})[0] if uses[name] > 1 else event)
    return tuple(found)


def _types_of(event: Event) -> Iterator[str]:
    yield _event_name(event)
    yield from (kind for kind, _, _ in _terms_used(event))
    yield from [MARKET] * _is_market(event)
    yield from (ODD_IDS for each in values((event,), IDS) if not _PLAIN_ID.fullmatch(each))


def _terms_used(event: Event) -> Iterator[tuple[str, str, Any]]:
    """Each order type that the event has, with its field and that field's plain value."""
    for kind, name, meant, usual in _terms(_class(event)):
        if (value := getattr(event, name)) != usual and meant in (None, value):
            yield kind, name, usual


@cache
def _terms(kind: type) -> list[tuple[str, str, Any, Any]]:
    """An order type, its field, the one value that is meant or else None for any, and the plain value."""
    found: list[tuple[str, str, Any, Any]] = [(SERIES, "series", None, ""), (MEMBER, "member", None, "")]
    for term in terms_of(kind) if is_order(kind) else ():
        name = term.name.removeprefix("contra_")
        if term.default is MISSING or _FIELDS.get(name) == LIMIT:
            continue
        if issubclass(term.type, Enum) and name not in _FIELDS:
            found += [
                (keyword(str(each.value)), term.name, each, term.default) for each in term.type if each != term.default
            ]
        else:
            found.append((_FIELDS.get(name, name), term.name, None, term.default))
    return found


@cache
def _is_order(kind: type) -> bool:
    return is_order(kind)


def _class(event: object) -> type:
    return type(event)


def _is_market(event: Event) -> bool:
    return _is_order(_class(event)) and getattr(event, "price", 0) is None


def _event_name(event: Event) -> str:
    name = rows.layout_for(event).name
    return _EVENTS.get(name, name)


def has_symbols(mechanism: Mechanism) -> bool:
    """Whether `series` names books that have nothing to do with each other."""
    return rows.has_series(rows.layouts(mechanism)) and Leg not in mechanism.events


def known(mechanism: Mechanism) -> list[str]:
    layouts = rows.layouts(mechanism).values()
    classes: list[tuple[type, Mapping[str, object]]] = [(each.event, each.own_fields) for each in layouts]
    terms = [kind for event, spelt in classes for kind, name, _, _ in _terms(event) if name in spelt]
    events = [_EVENTS.get(each.name, each.name) for each in layouts]
    names = dict.fromkeys([LIMIT, MARKET, *terms, *events, SERIES, MEMBER, ID_REUSE, ODD_IDS])
    return [name for name in names if name != SERIES or has_symbols(mechanism)]


def chosen(mechanism: Mechanism, supports: Sequence[str] = (), left_out: Sequence[str] = ()) -> OrderTypes:
    """Each option is names with commas between them. Limit orders are always in, and ids are any text unless told."""
    names = known(mechanism)
    with within("--supports"):
        supported = {LIMIT, ODD_IDS, *read(supports, names)} if supports else set(names)
    supported |= {SERIES} if "security" in supported else set()
    with within("--without"):
        supported -= read(left_out, names[1:])
    first: dict[object, str] = {}
    spellings = {
        each.name: first.setdefault((each.event, *each.implied.items()), each.name)
        for each in rows.layouts(mechanism).values()
    }
    aliases = {name: usual for name, usual in spellings.items() if name != usual}
    return OrderTypes(tuple(name for name in names if name not in supported), tuple(names), aliases)


def read(options: Iterable[str], names: Sequence[str]) -> set[str]:
    words = [keyword(word) for option in options for word in option.split(",")]
    words = [word if word in names else _SYNONYMS.get(word, word) for word in words]
    for word in words:
        if word not in names:
            raise unknown("order type", word, names)
    return set(words)
