"""A step in which the exchange did not do as the rule does: its orders, its trades, and who lost by it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ruleproof.audit.differences import Difference, Row, series_of
from ruleproof.audit.queues import Place, excerpt
from ruleproof.audit.result import Finding
from ruleproof.audit.steps import Step, brought_by, is_new_order, trades_in
from ruleproof.model.events import Event, Replace, Solicit
from ruleproof.model.orders import Side, cost
from ruleproof.model.reports import LegTrade, Report, Trade
from ruleproof.model.sessions import Follower, traded
from ruleproof.model.units import Units


@dataclass(frozen=True)
class Terms:
    series: str
    side: Side
    size: int
    price: int | None


@dataclass(frozen=True)
class Departure:
    step: Step
    before: Follower
    reports: list[Report]  # under the lawful choice that is nearest to the rows
    rows: list[Row]
    difference: Difference
    early_by: int = 0  # milliseconds


def known_orders(departure: Departure, since: Sequence[Event]) -> dict[str, Terms]:
    """What the book and the latest events say of the orders that are open in the step."""
    held, event = departure.before.ids(), departure.step.event
    known = {}
    events: tuple[Any, ...] = (*since, event)
    for each in events:
        if is_new_order(each) and (each is event or each.id in held):
            known[each.id] = Terms(each.series, each.side, each.size, getattr(each, "price", None))
            if isinstance(each, Solicit):
                other = Side.SELL if each.side is Side.BUY else Side.BUY
                known[each.contra_id] = Terms(each.series, other, each.contra_size, each.contra_price)
        elif isinstance(each, Replace) and (old := known.get(each.id)) is not None:
            known[each.id] = _replaced(old, each)
    for order in departure.before.book():
        terms = Terms(getattr(order, "series", ""), order.side, order.size, order.price)
        known[order.id] = _replaced(terms, event) if isinstance(event, Replace) and event.id == order.id else terms
    return known


def wronged(departure: Departure) -> list[str]:
    """The resting orders that trade less than they should."""
    sizes = traded(departure.difference.absent)
    for row in departure.difference.unexpected:
        sizes.subtract({row.buy: row.size, row.sell: row.size})
    takers = {*brought_by(departure.step.event), *departure.before.awaited()}
    return [name for name, size in sizes.items() if size > 0 and name not in takers]


def is_a_detour(departure: Departure, known: Mapping[str, Terms]) -> bool:
    """Whether the rows give other orders just what some lack, in a way that the orders' own terms allow."""
    absent, unexpected = departure.difference.absent, departure.difference.unexpected
    got = Counter[tuple[str, Side]]()
    for row in departure.rows:
        got.update({(row.buy, Side.BUY): row.size, (row.sell, Side.SELL): row.size})
    return sum(each.size for each in absent) == sum(row.size for row in unexpected) > 0 and all(
        name in known and known[name].side is side and got[name, side] <= known[name].size
        for row in unexpected
        for name, side in ((row.buy, Side.BUY), (row.sell, Side.SELL))
    )


def queue_at(
    departure: Departure, finding: Finding, done: list[Trade], known: Mapping[str, Terms], units: Units
) -> list[Place]:
    """The side on which the finding's resting orders stand, down to the furthest of them. Responses come last."""
    takers = {*brought_by(departure.step.event), *departure.before.awaited()}
    resting = {name: terms for name, terms in known.items() if name not in takers and terms.price is not None}
    parties = [resting[name] for name in (finding.against, *finding.ids) if name in resting]
    if not parties:
        return []
    side, ranks = parties[0].side, {order.id: rank for rank, order in enumerate(departure.before.book())}
    reach = max(cost(side, each.price or 0) for each in parties if each.side is side)
    near = [
        (cost(side, terms.price or 0), ranks.get(name, len(ranks)), name)
        for name, terms in resting.items()
        if (terms.side, terms.series) == (side, parties[0].series) and cost(side, terms.price or 0) <= reach
    ]
    got, due = traded(done), traded(departure.reports)

    def place(name: str) -> Place:
        size, has, owed = (amount(each, units) for each in (resting[name].size, got[name], due[name]))
        return Place(name, side, units.price(resting[name].price or 0), size, has, owed)

    return excerpt([place(name) for *_, name in sorted(near)])


def amount(size: int, units: Units) -> float:
    """A size as a user counts it."""
    return float(units.size(size)) if units.size_decimals else size


def as_trades(departure: Departure, known: Mapping[str, Terms], has_legs: bool) -> list[Trade]:
    """All that the exchange traded in the step. What a row leaves out is taken from its orders."""
    difference, taker = departure.difference, getattr(departure.step.event, "id", "")
    sizes = Counter[tuple[str, str, str, int]]()
    for sign, trades in ((1, trades_in(departure.reports)), (-1, difference.absent)):
        for each in trades:
            sizes[series_of(each) if has_legs else "", each.buy, each.sell, each.price] += sign * each.size
    for row in difference.unexpected:
        orders = [known[name] for name in sorted((row.buy, row.sell), key=lambda name: name == taker) if name in known]
        series = row.series or next((each.series for each in orders if each.series and has_legs), "")
        prices = [row.price, *(each.price for each in difference.absent), *(each.price for each in orders), 0]
        sizes[series, row.buy, row.sell, next(price for price in prices if price is not None)] += row.size
    return [
        LegTrade(buy, sell, size, price, "", series) if series else Trade(buy, sell, size, price, "")
        for (series, buy, sell, price), size in sizes.items()
        if size
    ]


def _replaced(terms: Terms, request: Replace) -> Terms:
    price = terms.price if request.price is None else request.price
    return replace(terms, size=request.size or terms.size, price=price)
