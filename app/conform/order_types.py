"""Limiting scenarios to the order types and events that an engine supports."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from ruleproof.base.errors import unknown, within
from ruleproof.counterexamples.shrinking import Events
from ruleproof.files import rows
from ruleproof.files.values import keyword
from ruleproof.invariants.claims import Mechanism
from ruleproof.model.events import Enter, EquityOrder, Event, OrderType, Solicit, TimeInForce
from ruleproof.model.orders import Side

LIMIT, MARKET = "limit", "market"
# Events whose name in a scenario is not their name here. Nothing can be played without the first two.
_EVENTS = {"order": LIMIT, "leg": LIMIT, "market": "conditions", "resume": "halt"}
# An order's terms: the field, and the one value that is meant or else None for any but the plain one.
_TERMS: dict[str, tuple[str, Any]] = {
    "ioc": ("tif", TimeInForce.IOC),
    "gtc": ("tif", TimeInForce.GTC),
    "opening": ("tif", TimeInForce.OPENING),
    "aon": ("aon", None),
    "dna": ("dna", None),
    "short": ("short", None),
    "sweep": ("sweep", None),
    "hidden": ("displayed", None),
    "reserve": ("display_size", None),
    "min_qty": ("min_qty", None),
    "stop": ("order_type", None),
}
_PLAIN = {each.name: each.default for kind in (Enter, EquityOrder) for each in fields(kind)} | {
    "order_type": OrderType.LIMIT
}


@dataclass(frozen=True)
class OrderTypes:
    left_out: tuple[str, ...] = ()

    def applied(self, events: Events) -> Events:
        """The nearest scenario without them: a term becomes the plain one, and an event goes."""
        if not self.left_out:
            return events
        plain = (self._plain(event, events) for event in events)
        return tuple(event for event in plain if _name(rows.to_row(event, event.time)["event"]) not in self.left_out)

    def _plain(self, event: Event, events: Events) -> Event:
        changes: dict[str, Any] = {
            field: _PLAIN[name]
            for name, meant in (_TERMS[each] for each in self.left_out if each in _TERMS)
            for field in (name, f"contra_{name}")
            if hasattr(event, field) and meant in (None, getattr(event, field))
            if not (name == "aon" and isinstance(event, Solicit))  # The pair is all-or-none by the rule.
        }
        if MARKET in self.left_out and isinstance(event, Enter | EquityOrder | Solicit) and event.price is None:
            prices = [price for each in events if each.series == event.series and (price := getattr(each, "price", 0))]
            changes["price"] = (max if event.side is Side.BUY else min)(prices, default=100)
        return replace(event, **changes)


def known(mechanism: Mechanism) -> list[str]:
    layouts = rows.layouts(mechanism).values()
    terms = [name for name, (field, _) in _TERMS.items() if any(field in each.own_fields for each in layouts)]
    return list(dict.fromkeys([LIMIT, MARKET, *terms, *(_name(each.name) for each in layouts)]))


def chosen(mechanism: Mechanism, supports: Sequence[str], without: Sequence[str]) -> OrderTypes:
    """Each option is names with commas between them. Limit orders are always in."""
    names = known(mechanism)
    with within("--supports"):
        supported = {LIMIT, *_read(supports, names)} if supports else set(names)
    with within("--without"):
        supported -= _read(without, names[1:])
    return OrderTypes(tuple(name for name in names if name not in supported))


def _read(options: Iterable[str], names: Sequence[str]) -> set[str]:
    words = [keyword(word) for option in options for word in option.split(",")]
    for word in words:
        if word not in names:
            raise unknown("order type", word, names)
    return set(words)


def _name(event: str) -> str:
    return _EVENTS.get(event, event)
