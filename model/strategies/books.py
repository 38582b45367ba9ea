"""What the session keeps for each leg: a Rule 1081 session for an option, and only quotations for stock."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Self

from ruleproof.model.book import trade
from ruleproof.model.events import Away, Enter, Event, Leg, Market, Replace, Solicit
from ruleproof.model.orders import Order, Side
from ruleproof.model.reports import Explanation, LegTrade, Report, Trade
from ruleproof.model.sessions import BadEvent
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.session import SolicitationSession
from ruleproof.model.strategies.legging import Component, component_fills
from ruleproof.model.strategies.legs import Best, LegMarket, best, has_market


@dataclass(frozen=True, slots=True, kw_only=True)
class LegOrder(Order):
    """An order that rests on a leg's book."""

    series: str


class LegBook:
    def __init__(self, rules: Rules, leg: Leg) -> None:
        self.leg = leg
        self.session = SolicitationSession(rules)
        self.price_test = False
        self.market = LegMarket(leg.side, leg.ratio, leg.stock, Best(0, 0, False), Best(0, 0, False))
        self.last_market = self.market  # the latest with both a bid and an offer
        self._rules = rules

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
            self.price_test = event.price_test and self.leg.stock
        before = self.session.state.book
        reports = self.session.play(replace(event, series=""))
        if isinstance(event, Away) or self.session.state.book is not before:
            self._refresh()
        return [self._marked(report) for report in reports]

    def take(self, taker: str, component: Component, rule: str) -> list[Report]:
        """Trade one component of a Complex Order with the best prices on the book."""
        book = self.session.state.book
        fills = component_fills(self._rules, book, component, self._rules.leftovers)
        self.session.fill(fills)
        self._refresh()
        return [
            self._marked(trade(taker, component.side, order.id, fill, order.price, rule))
            for order, fill in zip(book, fills, strict=True)
            if fill > 0
        ]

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

    def _refresh(self) -> None:
        state = self.session.state
        if self.leg.stock:
            bid, ask = (Best(price or 0, 0, False) for price in (state.away.bid, state.away.ask))
        else:
            bid, ask = (best(self._rules, state.book, side) for side in (Side.BUY, Side.SELL))
        self.market = replace(self.market, bid=bid, ask=ask)
        if has_market(self.market):
            self.last_market = self.market

    def _marked(self, report: Report) -> Report:
        if isinstance(report, Trade):
            return LegTrade(report.buy, report.sell, report.size, report.price, report.rule, self.leg.series)
        if isinstance(report, Explanation):
            return replace(report, text=f"{self.leg.series}: {report.text}")
        return report
