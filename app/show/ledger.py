"""An outcome order by order: what each asked for, and what became of it."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from ruleproof.files import rows
from ruleproof.model.events import Enter, EquityOrder, Event, Leg, Market, Replace, Solicit
from ruleproof.model.orders import Capacity, Kind, Side, opposite
from ruleproof.model.reports import Cancelled, LegTrade, Rejected, Report, Trade
from ruleproof.model.terms import is_order
from ruleproof.model.units import Units
from ruleproof.show.outcomes import Moment, Outcome

CONTRACT_SHARES, MINI_SHARES = 100, 10
AGENCY, SOLICITED = "Agency Order", "Solicited Order"
_PLAIN = ("event", "series", "member", "id", "side", "size", "price")


@dataclass(frozen=True)
class Fate:
    """One thing that befell an order. `at` is a position in the outcome's moments."""

    at: int
    words: str
    rule: str = ""
    is_trade: bool = False


@dataclass
class Lot:
    """A fill. `paid` is a size times a price, and is below zero for money received."""

    at: int
    size: int
    paid: int


@dataclass
class Entry:
    """An order on the terms with which it came in. `key` tells apart the orders that have used one id."""

    key: tuple[str, int]
    at: int
    series: str
    side: Side
    size: int
    price: int | None
    role: str
    owner: str  # its capacity, where it has one
    marks: tuple[str, ...]
    unit: str  # what its size counts
    shares: int  # to one of those
    units: Units
    fates: list[Fate] = field(default_factory=list)
    lots: list[Lot] = field(default_factory=list)
    is_accepted: bool = True

    @property
    def filled(self) -> int:
        return sum(lot.size for lot in self.lots)

    @property
    def id(self) -> str:
        return self.key[0]

    @property
    def description(self) -> str:
        return ", ".join(filter(None, [self.role, self.owner, *self.marks]))

    @property
    def story(self) -> str:
        return "; ".join(fate.words for fate in self.fates) or "does not trade"


def entries(outcome: Outcome) -> list[Entry]:
    """Every order of the scenario, in order of arrival."""
    ledger = _Ledger(outcome.scenario.rulebook.units)
    for at, moment in enumerate(outcome.moments):
        ledger.post(at, moment)
    return ledger.entries


def in_view(outcome: Outcome) -> list[Entry]:
    """The same, less those that only give a strategy's legs a market."""
    found = entries(outcome)
    if not any(isinstance(event, Leg) for event in outcome.scenario.events):
        return found
    active = {""} | {entry.series for entry in found if entry.fates}
    return [entry for entry in found if entry.series in active] or found


def side_by_side(one: Outcome, other: Outcome) -> list[tuple[Entry, Entry | None, Entry | None]]:
    """Each order in view in either outcome, with its entry in the one and in the other."""
    left, right = ({entry.key: entry for entry in entries(outcome)} for outcome in (one, other))
    shown = {entry.key: entry for entry in in_view(one)}
    shown |= {entry.key: entry for entry in in_view(other) if entry.key not in shown}
    return [(entry, left.get(key), right.get(key)) for key, entry in shown.items()]


def deciding_rules(outcome: Outcome) -> list[str]:
    """The paragraphs behind the trades, and behind the fate of any Agency Order."""
    fates = [fate for entry in entries(outcome) for fate in entry.fates if fate.is_trade or entry.role == AGENCY]
    reports = [report for moment in outcome.moments for report in moment.reports]
    rules = [fate.rule for fate in fates if fate.rule] or [report.rule for report in reports]
    return list(dict.fromkeys(rules))


class _Ledger:
    def __init__(self, units: Units) -> None:
        self._units = units
        self.entries: list[Entry] = []
        self._latest: dict[str, Entry] = {}
        self._uses: Counter[str] = Counter()
        self._legs: list[Leg] = []
        self._minis: dict[str, bool] = {}
        self._legged: dict[tuple[tuple[str, int], int], tuple[Lot, int]] = {}

    def post(self, at: int, moment: Moment) -> None:
        match event := moment.event:
            case Leg():
                self._legs.append(event)
            case Market(mini=bool(mini)):
                self._minis = (self._minis if event.series else {}) | {event.series: mini}
            case Solicit():
                self._open(at, event, event.id, event.side, event.size, event.price, AGENCY, _who(event.capacity))
                terms = opposite(event.side), event.contra_size, event.contra_price
                self._open(at, event, event.contra_id, *terms, SOLICITED, _who(event.contra_capacity))
            case Enter():
                role = "sweep" if event.sweep else "Response" if event.kind is Kind.RESPONSE else event.kind.value
                marks = _who(event.capacity), *["all-or-none"] * event.aon
                self._open(at, event, event.id, event.side, event.size, event.price, role, *marks)
            case EquityOrder():
                self._open(at, event, event.id, event.side, event.size, event.price, "order", "", *_display(event))
            case Event() if is_order(type(event)):
                self._open_own(at, event)
            case Replace() if event.id in self._latest:
                if not any(isinstance(report, Rejected) and report.id == event.id for report in moment.reports):
                    self._change(at, self._latest[event.id], event)
        for report in moment.reports:
            self._report(at, report, event is not None and is_order(type(event)))

    def _open(
        self,
        at: int,
        event: Event,
        name: str,
        side: Side,
        size: int,
        price: int | None,
        role: str,
        owner: str,
        *marks: str,
    ) -> None:
        self._uses[name] += 1
        key = name, self._uses[name]
        measures = *self._measure(event), self._units
        self._latest[name] = Entry(key, at, event.series, side, size, price, role, owner, marks, *measures)
        self.entries.append(self._latest[name])

    def _open_own(self, at: int, event: Any) -> None:
        """An order of a mechanism's own class is marked with whatever else its row says."""
        row = rows.to_row(event, event.time, self._units)
        marks = [f"{name} {value}".removesuffix(" True") for name, value in row.items() if name not in _PLAIN]
        price = getattr(event, "price", None)
        self._open(at, event, event.id, event.side, event.size, price, row["event"].replace("_", " "), "", *marks)

    def _measure(self, event: Event) -> tuple[str, int]:
        if not isinstance(event, Enter | Solicit):
            return "share", 1
        is_complex = bool(self._legs) and not event.series
        options = [leg.series for leg in self._legs if not leg.stock] if is_complex else [event.series]
        is_mini = all(self._minis.get(series, self._minis.get("", False)) for series in options)
        return "unit" if is_complex else "contract", MINI_SHARES if is_mini else CONTRACT_SHARES

    def _change(self, at: int, entry: Entry, change: Replace) -> None:
        size = "" if change.size is None else f" to {self._units.count(change.size)}"
        price = "" if change.price is None else f" at {self._units.price(change.price)}"
        entry.fates.append(Fate(at, f"is replaced{size}{price}"))

    def _report(self, at: int, report: Report, is_arrival: bool) -> None:
        match report:
            case Trade():
                for name, side in ((report.buy, Side.BUY), (report.sell, Side.SELL)):
                    if name in self._latest:  # A venue may trade for its own account.
                        self._trade(at, self._latest[name], side, report)
            case Cancelled() if report.id in self._latest:
                entry = self._latest[report.id]
                words = f"{self._units.count(report.size)} cancelled" if entry.filled else "is cancelled"
                entry.fates.append(Fate(at, words, report.rule))
            case Rejected() if is_arrival and report.id in self._latest:
                entry = self._latest[report.id]
                entry.is_accepted = False
                entry.fates.append(Fate(at, "is rejected", report.rule))

    def _trade(self, at: int, entry: Entry, side: Side, trade: Trade) -> None:
        paid, where = trade.size * trade.price * entry.shares * (1 if side is Side.BUY else -1), ""
        if isinstance(trade, LegTrade) and entry.unit == "unit":
            self._leg(at, entry, trade, paid)
            where = f" {trade.series}"
        else:
            entry.lots.append(Lot(at, trade.size, paid))
        words = f"{side.value}s {self._units.count(trade.size)}{where} at {self._units.price(trade.price)}"
        entry.fates.append(Fate(at, words, trade.rule, is_trade=True))

    def _leg(self, at: int, entry: Entry, trade: LegTrade, paid: int) -> None:
        """What a Complex Order trades with the legs at one moment is one lot, whose units are counted in one leg."""
        if (entry.key, at) not in self._legged:
            entry.lots.append(Lot(at, 0, 0))
        lot, contracts = self._legged.get((entry.key, at), (entry.lots[-1], 0))
        contracts += trade.size * (trade.series == self._legs[0].series)
        lot.size, lot.paid = contracts // self._legs[0].ratio, lot.paid + paid
        self._legged[entry.key, at] = lot, contracts


def _who(capacity: Capacity) -> str:
    return "broker-dealer" if capacity is Capacity.BROKER_DEALER else capacity.value.replace("_", " ")


def _display(order: EquityOrder) -> list[str]:
    if order.min_qty is not None:
        return [f"minimum {order.min_qty:,}"]
    if order.display_size is not None:
        return [f"displays {order.display_size:,}"]
    return [] if order.displayed else ["not displayed"]
