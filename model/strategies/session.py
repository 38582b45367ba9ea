"""Plays events on one strategy: its legs' books, and a mechanism for its Complex Orders."""

import copy
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Self, get_args

from ruleproof.model.events import Away, Cancel, Enter, Event, Halt, Leg, Market, Replace, Resume, Solicit, Tick
from ruleproof.model.orders import Order, Side, opposite
from ruleproof.model.reports import ComplexTrade, Explanation, Report, Trade
from ruleproof.model.sessions import BadEvent, check_ids, untraded
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.strategies.books import LegBook
from ruleproof.model.strategies.derivation import derive
from ruleproof.model.strategies.engines import ComplexEngine
from ruleproof.model.strategies.executions import executions
from ruleproof.model.strategies.legging import components, legger
from ruleproof.model.strategies.legs import FEWEST_LEGS, MOST_LEGS, LegMarket, has_market
from ruleproof.model.strategies.market import LEGS, LegsMove, StrategyMarket, implied
from ruleproof.model.strategies.watching import with_conditions
from ruleproof.model.strategies.whole_cents import whole_cent_steps

StrategyEvent = Tick | Leg | Away | Market | Enter | Solicit | Cancel | Replace | Halt | Resume
EVENTS: tuple[type[Event], ...] = get_args(StrategyEvent)

# An engine whose timer is still due after so many ticks at one instant is faulty, and would hang the session.
MOST_TICKS_AT_ONCE = 1000
SPARE_IDS = 1000


class StrategySession:
    def __init__(self, simple_rules: Rules, engine: ComplexEngine) -> None:
        self._rules = simple_rules
        self._engine = engine
        self._books: dict[str, LegBook] = {}
        self._for_every_leg: list[Event] = []  # kept for legs that are yet to be named
        self._now = 0
        self._quoted: list[LegMarket] = []  # the legs from which `_derived` comes
        self._derived = self._market = StrategyMarket()  # `_market` is what the engine was last told.
        self._other_auction = False
        self._seen: set[str] = set()  # every id in use, and others. Copies share it.
        self._most_seen = SPARE_IDS
        self._has_orders = False
        self._has_complex_orders = False

    def play(self, event: Event) -> list[Report]:
        if not isinstance(event, StrategyEvent):
            raise BadEvent("event", "this rulebook has no such event")
        if event.time < self._now:
            raise BadEvent("time", "it is earlier than the event before")
        if event.series and event.series not in self._books and not isinstance(event, Leg):
            known = f"The legs are: {', '.join(self._books)}." if self._books else "No 'leg' event has come yet."
            raise BadEvent("series", f"unknown series {event.series!r}. {known}")
        if len(self._seen) > self._most_seen:
            self._seen = self.ids()
            self._most_seen = 2 * len(self._seen) + SPARE_IDS
        reports = self._run_timers(event.time) + self._advance(event.time)
        if isinstance(event, Tick):
            return reports
        self._check_ids(event)
        return reports + self._route(event)

    def finish(self) -> list[Report]:
        if self._has_orders:
            self._need_legs()
        return self._run_timers(None)

    def book(self) -> list[Order]:
        """The Complex Orders, and then each leg's book."""
        return [*self._engine.book(), *(order for book in self._books.values() for order in book.orders())]

    @property
    def leg_rules(self) -> Rules:
        return self._rules

    def ids(self) -> set[str]:
        return self._engine.ids().union(*(book.session.ids() for book in self._books.values()))

    def next_timer(self) -> int | None:
        timers = [self._engine.next_timer(), *(book.session.next_timer() for book in self._books.values())]
        return min((timer for timer in timers if timer is not None), default=None)

    def awaited(self) -> set[str]:
        return self._engine.awaited().union(*(book.session.awaited() for book in self._books.values()))

    def hasten(self, names: Collection[str], time: int) -> None:
        self._engine.hasten(names, time)
        for book in self._books.values():
            book.session.hasten(names, time)

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin._engine, twin._for_every_leg = copy.copy(self._engine), list(self._for_every_leg)
        twin._books = {series: book.copy() for series, book in self._books.items()}
        return twin

    def follow(self, event: Event, trades: Sequence[Trade]) -> bool:
        """A Complex Order counts as legged in whole units. Books that are left crossed trade at once, by the rule."""
        earlier = self.copy()
        made = [report for report in self.play(event) if isinstance(report, Trade)]

        def untraded_in(series: str) -> dict[str, int]:
            ours, theirs = ([one for one in each if getattr(one, "series", "") == series] for each in (made, trades))
            return untraded(ours, theirs)

        def seen_by(series: str) -> Event:
            return event if event.series == series or isinstance(event, Replace) else Tick()

        units, in_legs = untraded_in(""), {series: untraded_in(series) for series in earlier._books}
        for series, sizes in in_legs.items():
            self._books[series].give_back(earlier._books[series], seen_by(series), sizes)
        for name in {name for sizes in in_legs.values() for name in sizes}:
            legged = [int(sizes.get(name, 0) / self._books[series].leg.ratio) for series, sizes in in_legs.items()]
            units[name] = units.get(name, 0) + min(legged, key=abs)
        self._engine.give_back(earlier._engine, seen_by(""), units)
        aftermath = self._tell_engine() + self._step(Tick(time=self._now))
        return not any(isinstance(report, Trade) for report in aftermath)

    def _check_ids(self, event: Event) -> None:
        """Gathering the ids in use takes a pass over every book, so it is done only for one that has been seen."""
        if isinstance(event, Enter | Solicit):
            names = {event.id, event.contra_id} if isinstance(event, Solicit) else {event.id}
            check_ids(event, set() if names.isdisjoint(self._seen) else self.ids())
            self._seen |= names

    def _route(self, event: Event) -> list[Report]:
        if isinstance(event, Leg):
            self._add(event)
            return self._tell_engine()
        if not event.series and isinstance(event, Halt | Resume | Market):
            if isinstance(event, Market) and event.other_auction is not None:  # 1081(i): it shuts no leg
                self._other_auction, event = event.other_auction, replace(event, other_auction=None)
            self._for_every_leg.append(event)
            return [report for book in self._books.values() for report in book.play(event)] + self._tell_engine()
        book = self._book_for(event)
        if book is not None:
            book.check(event)
            self._has_orders = True
            return book.play(event) + self._tell_engine()
        if isinstance(event, Away):
            raise BadEvent("series", "other markets quote a leg and not the strategy, so 'away' needs a series")
        self._need_legs()
        reports = self._step(event)
        self._has_complex_orders = True
        return reports

    def _book_for(self, event: Event) -> LegBook | None:
        if not event.series and isinstance(event, Cancel | Replace):
            return next((book for book in self._books.values() if event.id in book.session.ids()), None)
        return self._books.get(event.series)

    def _add(self, leg: Leg) -> None:
        if self._has_complex_orders:
            raise BadEvent("event", "every leg must come before the first event for the strategy itself")
        if not leg.series:
            raise BadEvent("series", "a leg must name its series")
        if leg.series in self._books:
            raise BadEvent("series", f"the series {leg.series!r} is already a leg")
        if len(self._books) == MOST_LEGS:
            raise BadEvent("event", f"a strategy has at most {MOST_LEGS} legs")
        if leg.ratio < 1:
            raise BadEvent("ratio", f"must be at least 1, but is {leg.ratio}")
        if leg.stock and any(book.leg.stock for book in self._books.values()):
            raise BadEvent("stock", "a strategy has at most one stock leg")
        self._books[leg.series] = book = LegBook(self._rules, leg)
        for event in self._for_every_leg:
            book.play(event)

    def _need_legs(self) -> None:
        if len(self._books) < FEWEST_LEGS:
            needed = f"a strategy needs {FEWEST_LEGS} to {MOST_LEGS} 'leg' events first"
            raise BadEvent("event", f"{needed}, and this one has {len(self._books)}")

    def _run_timers(self, until: int | None) -> list[Report]:
        reports: list[Report] = []
        ticks = 0
        while (due := self.next_timer()) is not None and (until is None or due <= until):
            ticks = ticks + 1 if due <= self._now else 0
            if ticks > MOST_TICKS_AT_ONCE:
                raise RuntimeError("a timer never runs out")
            reports += self._advance(max(due, self._now))
        return reports

    def _advance(self, time: int) -> list[Report]:
        """Move every clock. Of auctions that end at one instant, those in the legs go first."""
        tick, engine_due = Tick(time=time), self._engine.next_timer()
        ending = [book for book in self._books.values() if book.session.next_timer() == time]
        reports: list[Report] = []
        if ending and engine_due == time:
            # The engine must hear of the legs' trades before the tick that ends its own auction.
            reports += self._advance(max(self._now, time - 1))
        else:
            self._now = time
            reports += self._step(tick)
        reports += [report for book in ending for report in book.play(tick)]
        if ending:
            reports += self._tell_engine()
        if self._now < time:
            self._now = time
            reports += self._step(tick)
        return reports

    def _tell_engine(self) -> list[Report]:
        """Send a `LegsMove`, if there is news."""
        if len(self._books) < FEWEST_LEGS or (market := self._look()) == self._market:
            return []
        reports: list[Report] = []
        if market.cpbbo is None and all(has_market(leg) for leg in self._quoted):
            text = "Customers bid and offer the option a cent apart, so the strategy has no price to trade at."
            reports.append(Explanation(text, "1080.07(c)(iii)"))
        self._market = market
        return reports + self._step(LegsMove(time=self._now, market=market))

    def _look(self) -> StrategyMarket:
        books = self._books.values()
        legs = [book.market for book in books]
        if legs != self._quoted:
            self._quoted, self._derived = legs, derive(self._rules, legs)
        return with_conditions(self._rules, self._derived, [book.status() for book in books], self._other_auction)

    def _step(self, event: Event) -> list[Report]:
        """One step of the engine, a `LegsMove` each time that it trades with the legs, and a tick to close."""
        reports: list[Report] = []
        while True:
            legs, legged = [book.last_market for book in self._books.values()], False
            for report in self._engine.step(event):
                if not isinstance(report, Trade):
                    reports.append(report)
                elif LEGS in (report.buy, report.sell):
                    reports += self._with_the_legs(report, legs)
                    legged = True
                else:
                    reports.append(self._with_leg_prices(report, legs))
            if not legged:
                if isinstance(event, Tick):
                    return reports
                event = Tick(time=self._now)
            else:
                self._market = self._look()
                event = LegsMove(time=self._now, market=self._market)

    def _with_the_legs(self, made: Trade, legs: list[LegMarket]) -> list[Report]:
        taker, side = legger(made)
        cpbbo = self._market.cpbbo
        if cpbbo is None or made.price != implied(cpbbo, opposite(side)).price:
            raise RuntimeError("the engine traded with the legs at a price other than the cPBBO")
        verb = "buys" if side is Side.BUY else "sells"
        reports: list[Report] = [Explanation(f"{taker} {verb} {made.size} of the strategy in the legs.", made.rule)]
        for book, component in zip(self._books.values(), components(self._rules, legs, made), strict=True):
            trades = book.take(component)
            if sum(each.size for each in trades) != component.size:
                raise RuntimeError("the engine traded more with the legs than the size of the cPBBO")
            reports += trades
        return reports

    def _with_leg_prices(self, made: Trade, legs: list[LegMarket]) -> ComplexTrade:
        if not all(has_market(leg) for leg in legs):
            raise RuntimeError("the engine made a trade before every leg had a market")
        if made.size < 1:
            raise RuntimeError("the engine made a trade of no size")
        done = executions(self._rules, legs, made, whole_cent_steps(legs, made.price))
        return ComplexTrade(made.buy, made.sell, made.size, made.price, made.rule, tuple(done.trades))
