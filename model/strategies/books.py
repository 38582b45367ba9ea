"""What the session keeps for each leg: a Rule 1081 session for an option, and only quotations for stock."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Self

from ruleproof.model.events import Away, Enter, Event, Leg, Market, Replace, Solicit
from ruleproof.model.orders import Order
from ruleproof.model.reports import Explanation, LegTrade, Report, Trade, in_series
from ruleproof.model.sessions import BadEvent
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.session import SolicitationSession
from ruleproof.model.strategies.legging import Component, take_from
from ruleproof.model.strategies.legs import LegMarket, has_market
from ruleproof.model.strategies.watching import LegStatus, leg_market


@dataclass(frozen=True, slots=True, kw_only=True)
class LegOrder(Order):
    """An order that rests on a leg's book."""

    series: str


class LegBook:
    def __init__(self, rules: Rules, leg: Leg) -> None:
        self.leg = leg
        self.session = SolicitationSession(rules)
        self.price_test = False
        self._rules = rules
        self.market = self._look()
        self.last_market = self.market  # the latest with both a bid and an offer

    def check(self, event: Event) -> None:
        series = self.leg.series
        if self.leg.stock and isinstance(event, Enter | Solicit):
            raise BadEvent("series", f"{series!r} is stock, which has no book here: give its NBBO in an 'away' event")
        if isinstance(event, Market) and event.price_test is not None and not self.leg.stock:
            raise BadEvent("price_test", f"the short sale price test is for stock, and {series!r} is an option")
        for name in ("price", "contra_price") if isinstance(event, Enter | Solicit | Replace) else ():
            price = getattr(event, name, None)
            if price is not None and price <= 0:
                raise BadEvent(name, f"must be at least 0.01 in the series {series!r}: only a net price may be less")

    def play(self, event: Event) -> list[Report]:
        if isinstance(event, Market) and event.price_test is not None:
            self.price_test = event.price_test
        before = self.session.state.book
        reports = self.session.play(replace(event, series=""))
        if isinstance(event, Away | Market) or self.session.state.book is not before:
            self._refresh()
        return [self._marked(report) for report in reports]

    def take(self, component: Component) -> list[LegTrade]:
        """Trade one component of a Complex Order with the best prices on the book."""
        taken = take_from(self._rules, self.session.state.book, component, self._rules.leftovers)
        self.session.fill(taken.fills)
        self._refresh()
        return taken.trades

    def status(self) -> LegStatus:
        return LegStatus(self.leg.stock, self.session.state.conditions, self.price_test)

    def orders(self) -> list[Order]:
        return [
            LegOrder(**{each.name: getattr(order, each.name) for each in fields(order)}, series=self.leg.series)
            for order in self.session.book()
        ]

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.session = self.session.copy()
        return twin

    def give_back(self, earlier: Self, event: Event, sizes: Mapping[str, int]) -> None:
        self.session.give_back(earlier.session, event, sizes)
        self._refresh()

    def _look(self) -> LegMarket:
        state = self.session.state
        return leg_market(self._rules, self.leg, state.book, state.away, state.conditions.increment)

    def _refresh(self) -> None:
        self.market = self._look()
        if has_market(self.market):
            self.last_market = self.market

    def _marked(self, report: Report) -> Report:
        if isinstance(report, Trade):
            return in_series(report, self.leg.series)
        if isinstance(report, Explanation):
            return replace(report, text=f"{self.leg.series}: {report.text}")
        return report
