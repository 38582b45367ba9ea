"""Events as flat rows of named fields: an object in a scenario file, or a line of a spreadsheet.

LAYOUTS spells the events that mechanisms share. A mechanism's own class of event is spelt as its types imply. Which
fields are required, and their defaults, come from the event's dataclass.
"""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from enum import Enum
from functools import cached_property
from typing import Any

from ruleproof.base.errors import BadInput, unknown, within
from ruleproof.files.documents import Document, as_object, check_fields
from ruleproof.files.times import Clock
from ruleproof.files.values import (
    FLAG,
    NAME,
    NET_PRICE,
    PRICE,
    SIZE,
    TEXT,
    TIME,
    Notation,
    choice,
    keyword,
    price,
    read_time,
    size,
    whole_number,
)
from ruleproof.invariants.claims import Mechanism
from ruleproof.model.events import (
    Algorithm,
    Away,
    Cancel,
    Enter,
    EquityOrder,
    Event,
    Halt,
    Leg,
    Market,
    OrderType,
    Replace,
    ReportedTrade,
    Resume,
    Security,
    Solicit,
    Tick,
    TimeInForce,
)
from ruleproof.model.orders import Capacity, Kind, Side
from ruleproof.model.terms import Term, spelling, terms_of
from ruleproof.model.units import CENTS, Units


@dataclass(frozen=True)
class Layout:
    """How one kind of event is spelt. A field that the event's class lacks is checked, then dropped."""

    name: str
    event: type[Event]
    own_fields: Mapping[str, Notation] = field(default_factory=dict)
    implied: Mapping[str, Any] = field(default_factory=dict)  # by the name alone
    assumed: Mapping[str, Any] = field(default_factory=dict)  # defaults on top of those of the class
    copied: Mapping[str, str] = field(default_factory=dict)  # fields that default to another field
    needed: tuple[str, ...] = ()  # required, though the class has a default
    has_symbols: bool = False  # as its mechanism has

    def in_units(self, units: Units) -> "Layout":
        if units not in self._rescaled:
            self._rescaled[units] = replace(self, own_fields={k: v.in_units(units) for k, v in self.own_fields.items()})
        return self._rescaled[units]

    @cached_property
    def _rescaled(self) -> dict[Units, "Layout"]:
        return {CENTS: self}

    @cached_property
    def notations(self) -> dict[str, Notation]:
        return {"time": TIME, "series": TEXT, **self.own_fields, "member": TEXT}

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """For every field of the class; MISSING where it has none."""
        return {each.name: each.default for each in fields(self.event)} | dict(self.assumed)

    @cached_property
    def required(self) -> list[str]:
        bare = [name for name in self.own_fields if self.defaults.get(name) is MISSING and name not in self.copied]
        return [*self.needed, *bare]

    @cached_property
    def with_net_prices(self) -> "Layout":
        """The layout of an event for the strategy itself, whose prices may be zero or credits."""
        net = {name: NET_PRICE for name in ("price", "contra_price") if name in self.own_fields}
        return replace(self, own_fields={**self.own_fields, **net})


_TERMS = {
    "id": NAME,
    "capacity": choice(Capacity),
    "side": choice(Side),
    "size": SIZE,
    "price": PRICE,
    "aon": FLAG,
    "tif": choice(TimeInForce),
}
_MARKS = {"dna": FLAG, "short": FLAG}  # These matter only to Complex Orders, as `sweep` does.
_SWEEP = {**_TERMS, **_MARKS}
_ORDER = {**_SWEEP, "sweep": FLAG}
_AGENCY = {**_TERMS, "order_type": choice(OrderType)}
_CONDITIONS = {"open": FLAG, "closes_at": TIME, "increment": PRICE, "mini": FLAG, "other_auction": FLAG}
_CONTRA = {f"contra_{name}": notation for name, notation in _AGENCY.items() if name != "side"}
_EQUITY = {
    **{name: notation for name, notation in _TERMS.items() if name != "aon"},
    "displayed": FLAG,
    "display_size": SIZE,
    "min_qty": SIZE,
}

TRADE = Layout("trade", ReportedTrade, {"buy": NAME, "sell": NAME, "size": SIZE, "price": PRICE})

# Of two layouts that fit an event, the first is the one written.
LAYOUTS = (
    Layout("away", Away, {"bid": price(least=0), "ask": PRICE}),
    Layout("order", Enter, _ORDER, implied={"kind": Kind.ORDER}),
    Layout("quote", Enter, _ORDER, implied={"kind": Kind.QUOTE}, assumed={"capacity": Capacity.MARKET_MAKER}),
    Layout("sweep", Enter, _SWEEP, implied={"kind": Kind.RESPONSE, "sweep": True}),
    Layout("response", Enter, _ORDER, implied={"kind": Kind.RESPONSE}),
    Layout("solicit", Solicit, {**_AGENCY, **_CONTRA, "notice": FLAG, **_MARKS}, copied={"contra_size": "size"}),
    Layout("cancel", Cancel, {"id": NAME}),
    Layout("replace", Replace, {"id": NAME, "size": SIZE, "price": PRICE}),
    Layout("halt", Halt),
    Layout("resume", Resume),
    Layout("market", Market, {**_CONDITIONS, "price_test": FLAG}),
    Layout("tick", Tick),
    Layout("leg", Leg, {"series": NAME, "side": choice(Side), "ratio": SIZE, "stock": FLAG}, needed=("series",)),
    Layout("order", EquityOrder, _EQUITY),
    Layout("quote", EquityOrder, _EQUITY),
    Layout("security", Security, {"algorithm": choice(Algorithm)}),
    TRADE,
)
NOTATIONS = {name: notation for layout in LAYOUTS for name, notation in layout.notations.items()}
NOTATIONS["new_id"] = NAME  # Only a feed has a replace that changes the id.
_BY_CLASS = {layout.event: [each for each in LAYOUTS if each.event is layout.event] for layout in LAYOUTS}
ONE_SERIES = "this rulebook is for one series, and has no legs"


def layouts(mechanism: Mechanism, units: Units = CENTS) -> dict[str, Layout]:
    """The events that a mechanism takes, by name."""
    shared = [layout for layout in LAYOUTS if layout.event in mechanism.events]
    found = [
        each.in_units(units) for each in (*shared, *(own for kind in mechanism.events for own in _layouts_of(kind)))
    ]
    return {each.name: replace(each, has_symbols=True) if mechanism.has_symbols else each for each in found}


def _layouts_of(kind: type[Event]) -> list[Layout]:
    """The fields of a derived layout join NOTATIONS, so that a log can have columns for them."""
    if kind not in _BY_CLASS:
        own = {term.name: _notation(term) for term in terms_of(kind)}
        NOTATIONS.update(own | NOTATIONS)
        _BY_CLASS[kind] = [Layout(spelling(kind), kind, own)]
    return _BY_CLASS[kind]


def _notation(term: Term) -> Notation:
    if issubclass(term.type, Enum):
        return choice(term.type)
    if term.type is int:
        least = 0 if term.default == 0 else 1
        return PRICE if term.is_price else size(least) if term.is_size else whole_number(least)
    return FLAG if term.type is bool else NAME if term.default is MISSING else TEXT


def layouts_with_trade(mechanism: Mechanism, units: Units = CENTS) -> dict[str, Layout]:
    """The rows that a file may have."""
    return layouts(mechanism, units) | {TRADE.name: TRADE.in_units(units)}


def has_series(known: Mapping[str, Layout]) -> bool:
    """Whether one engine keeps the books of many series."""
    return "leg" in known or "security" in known or any(each.has_symbols for each in known.values())


def to_event(row: object, known: Mapping[str, Layout], now: int, times: Clock | None = None) -> Event:
    """`now` is the time of the event before."""
    given = as_object(row)
    layout = layout_of(given, known)
    if not has_series(known) and given.get("series", "") != "":
        raise BadInput(ONE_SERIES, "series")
    return build(layout, given, now, times or Clock())


def layout_of(given: Document, known: Mapping[str, Layout]) -> Layout:
    if "event" not in given:
        raise BadInput(f"the field 'event' is missing. It is one of: {', '.join(known)}.")
    with within("event"):
        name = keyword(given["event"])
    if name == "leg" and not has_series(known):
        raise BadInput(ONE_SERIES, "event")
    if name not in known:
        raise unknown("event", name, known)
    return known[name].with_net_prices if "leg" in known and given.get("series", "") == "" else known[name]


def build(layout: Layout, row: Document, now: int, times: Clock) -> Event:
    given = {key: value for key, value in row.items() if key != "event"}
    check_fields(given, layout.notations, layout.required)
    values: dict[str, Any] = {"time": now, **layout.assumed, **layout.implied}
    for key, value in given.items():
        notation = layout.notations[key]
        try:
            values[key] = read_time(value, times) if notation.kind == "time" else notation.read(value)
        except BadInput as error:
            raise BadInput(error.cause, key) from None
    for key, other in layout.copied.items():
        values.setdefault(key, values[other])
    return layout.event(**{key: value for key, value in values.items() if key in layout.defaults})


def layout_for(event: Event) -> Layout:
    return next(
        each
        for each in _layouts_of(type(event))
        if all(getattr(event, key) == value for key, value in each.implied.items())
    )


def to_row(event: Event, now: int, units: Units = CENTS) -> Document:
    """The shortest row that reads back as the event."""
    layout = layout_for(event).in_units(units)
    defaults = {**layout.defaults, "time": now, **{key: getattr(event, other) for key, other in layout.copied.items()}}
    return {"event": layout.name} | {
        key: notation.write(getattr(event, key))
        for key, notation in layout.notations.items()
        if key in defaults and getattr(event, key) != defaults[key]
    }
