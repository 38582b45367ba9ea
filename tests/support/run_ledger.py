"""The open orders at each point of a run, from the scenario's events and the reports that `run` gives for them."""

from dataclasses import dataclass, field, replace

from ruleproof.files.scenarios import Scenario
from ruleproof.model.events import Away, Enter, Halt, Leg, Market, Replace, Resume, Solicit, Tick
from ruleproof.model.orders import Capacity, Kind, Side
from ruleproof.model.reports import Broadcast, Cancelled, LegTrade, Rejected, Trade
from ruleproof.show.outcomes import play


@dataclass(frozen=True)
class Open:
    entry: Enter
    size: int
    price: int | None
    filled: int = 0

    @property
    def buys(self):
        return self.entry.side is Side.BUY

    @property
    def is_customer(self):
        return self.entry.capacity is Capacity.CUSTOMER

    def takes(self, price):
        """None is a market order's price."""
        return self.price is None or price is None or (price <= self.price if self.buys else price >= self.price)


@dataclass(frozen=True)
class Deal:
    """A trade at a net price. With the legs, `other` is None."""

    taker: str
    other: str | None
    size: int
    price: int
    rule: str

    def partner(self, name):
        return self.other if name == self.taker else self.taker


@dataclass
class Ledger:
    """Each dict is replaced and never changed, so a shallow copy is a snapshot."""

    orders: dict = field(default_factory=dict)
    legs: dict = field(default_factory=dict)
    away: dict = field(default_factory=dict)
    conditions: dict = field(default_factory=dict)  # by series, or "" where there are no legs
    everywhere: dict = field(default_factory=dict)

    def book(self, series=""):
        return [each for each in self.orders.values() if each.entry.series == series]

    def condition(self, name):
        return [
            self.conditions.get(series, self.everywhere).get(name)
            for series in self.legs or [""]
            if self.conditions.get(series, self.everywhere).get(name) is not None
        ]

    @property
    def halted(self):
        return any(self.condition("halted"))

    def is_shut(self, time):
        return self.halted or not all(self.condition("open")) or any(time >= at for at in self.condition("closes_at"))

    def cpbbo(self):
        """The bid and the offer, each with whether a customer is in it. None if the strategy has no price."""
        sides, room = {True: [0, False], False: [0, False]}, 0
        for series, leg in self.legs.items():
            shown = [o for o in self.book(series) if not o.entry.aon and o.entry.kind is not Kind.RESPONSE and o.price]
            bid = max((o.price for o in shown if o.buys), default=None)
            ask = min((o.price for o in shown if not o.buys), default=None)
            bid, ask = self.away.get(series, (None, None)) if leg.stock else (bid, ask)
            if bid is None or ask is None or bid >= ask:
                return None
            room += 0 if leg.stock else leg.ratio * (ask - bid)
            for is_bid, held in sides.items():
                buys = is_bid == (leg.side is Side.BUY)
                price = bid if buys else ask
                held[0] += leg.ratio * price * (1 if leg.side is Side.BUY else -1)
                held[1] |= any(o.is_customer and o.buys == buys and o.price == price for o in shown)
        return None if room < sides[True][1] + sides[False][1] else (*sides[True], *sides[False])

    def hear(self, event, reports):
        refused = any(isinstance(each, Rejected) and each.id == getattr(event, "id", None) for each in reports)
        match event:
            case Enter() if not refused:
                self.orders = self.orders | {event.id: Open(event, event.size, event.price)}
            case Replace() if not refused:
                old = self.orders[event.id]
                size = old.size if event.size is None else event.size - old.filled
                self.orders = self.orders | {
                    event.id: replace(old, size=size, price=old.price if event.price is None else event.price)
                }
            case Leg():
                self.legs = self.legs | {event.series: event}
                self.conditions = self.conditions | {event.series: self.everywhere}
            case Away():
                self.away = self.away | {event.series: (event.bid, event.ask)}
            case Halt() | Resume():
                self._set(event.series, {"halted": isinstance(event, Halt)})
            case Market():
                news = {name: getattr(event, name) for name in ("open", "closes_at", "price_test")}
                self._set(event.series, {name: value for name, value in news.items() if value is not None})

    def note(self, report):
        if isinstance(report, Cancelled):
            self.orders = {name: each for name, each in self.orders.items() if name != report.id}
        elif isinstance(report, Deal):
            for name in {report.taker, report.other} & self.orders.keys():
                self._fill(name, report.size)
        elif isinstance(report, LegTrade):
            for name in {report.buy, report.sell} & {each.entry.id for each in self.book(report.series)}:
                self._fill(name, report.size)

    def _fill(self, name, size):
        old = self.orders[name]
        orders = self.orders | {name: replace(old, size=old.size - size, filled=old.filled + size)}
        self.orders = {name: each for name, each in orders.items() if each.size > 0}

    def _set(self, series, news):
        self.everywhere = self.everywhere | ({} if series else news)
        self.conditions = {
            name: each | (news if series in ("", name) else {}) for name, each in self.conditions.items()
        }


@dataclass(frozen=True)
class Instant:
    """One event and its reports. `ledgers[n]` is the ledger just before `reports[n]`, and the last is after all."""

    event: object
    reports: list
    ledgers: list

    def deals(self, name, start=0):
        return [e for e in self.reports[start:] if isinstance(e, Deal) and name in (e.taker, e.other)]


def with_ticks(rulebook, events, timers):
    """The same scenario with a tick before each event and at each timer's end, so that each has its own reports."""
    moments = play(Scenario(rulebook, tuple(events))).moments
    starts = [each.time for moment in moments for each in moment.reports if isinstance(each, Broadcast)]
    times = {start + lasts for start in starts for lasts in timers} | {each.time for each in events}
    ticks = [Tick(time=time) for time in times]
    return tuple(sorted([*ticks, *events], key=lambda each: (each.time, not isinstance(each, Tick))))


def instants(rulebook, events):
    outcome, ledger = play(Scenario(rulebook, events)), Ledger()
    assert outcome.failure is None, outcome.failure
    in_strategy, time = {}, 0
    for moment in outcome.moments:
        event = moment.event or Tick(time=time)
        time = event.time
        if isinstance(event, Enter | Solicit):
            in_strategy[event.id] = not event.series
        ledger.hear(event, moment.reports)
        reports, ledgers = list(_netted(moment.reports, ledger.legs, in_strategy)), []
        for report in reports:
            ledgers.append(replace(ledger))
            ledger.note(report)
        yield Instant(event, reports, [*ledgers, replace(ledger)])


def _netted(reports, legs, in_strategy):
    """A Complex Order's trades in the legs are preceded by one deal for them all."""
    waiting = list(reports)
    while waiting:
        report = waiting[0]
        taker = isinstance(report, LegTrade) and next(
            (n for n in (report.buy, report.sell) if in_strategy.get(n)), None
        )
        if not taker:
            is_deal = isinstance(report, Trade) and not isinstance(report, LegTrade)
            yield Deal(report.buy, report.sell, report.size, report.price, report.rule) if is_deal else report
            del waiting[0]
            continue
        run = []
        while waiting and isinstance(waiting[0], LegTrade) and taker in (waiting[0].buy, waiting[0].sell):
            run.append(waiting.pop(0))
        units = sum(each.size for each in run if each.series == report.series) // legs[report.series].ratio
        money = sum(each.size * each.price * (1 if legs[each.series].side is Side.BUY else -1) for each in run)
        yield Deal(taker, None, units, money // units, report.rule)
        yield from run
