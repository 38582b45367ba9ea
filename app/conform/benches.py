"""Where plain orders trade under a rulebook, found by trying, so that cases can be built for any mechanism."""

from collections.abc import Iterator
from dataclasses import MISSING, dataclass, replace
from enum import Enum
from itertools import islice, takewhile
from typing import Any

from ruleproof.counterexamples import sampling
from ruleproof.counterexamples.numbers import Events
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.events import Cancel, Event, Replace
from ruleproof.model.orders import Side, opposite
from ruleproof.model.rebinding import contracts_off
from ruleproof.model.reports import Trade
from ruleproof.model.terms import is_order, terms_of

LOT, MIDDLE = 100, 1000
_SAMPLES_TRIED = 30


@dataclass(frozen=True)
class Bench:
    """After the `setup`, orders like the `pattern` rest and trade. Makers are on `side`, and takers on the other."""

    setup: Events
    pattern: Any
    kinds: tuple[type[Event], ...]
    side: Side = Side.SELL

    @property
    def price(self) -> int:
        return int(self.pattern.price)

    def behind(self, ticks: int) -> int:
        """The price that is so much worse than a maker's usual one."""
        return self.price + (ticks if self.side is Side.SELL else -ticks)

    def maker(self, name: str, size: int = LOT, behind: int = 0, **terms: Any) -> Event:
        terms = {"id": name, "side": self.side, "size": size, "price": self.behind(behind)} | terms
        order: Event = replace(self.pattern, **terms)
        return order

    def taker(self, name: str, size: int = LOT, reach: int = 0, **terms: Any) -> Event:
        return self.maker(name, size, reach, side=opposite(self.side), **terms)

    def cancel(self, name: str) -> Event:
        return Cancel(id=name, series=self.pattern.series, time=self.pattern.time)

    def change(self, name: str, size: int | None = None, behind: int | None = None) -> Event:
        price = None if behind is None else self.behind(behind)
        return Replace(id=name, size=size, price=price, series=self.pattern.series, time=self.pattern.time)

    def at(self, price: int) -> "Bench":
        return replace(self, pattern=replace(self.pattern, price=price))

    def turned(self) -> "Bench":
        return replace(self, side=opposite(self.side))

    def scenario(self, *events: Event) -> Events:
        """Without the requests that the mechanism does not take."""
        return (*self.setup, *(event for event in events if type(event) in self.kinds))


def benches(rulebook: Rulebook) -> list[Bench]:
    """One on an empty book. Where that will not do, one for an order with a `series`, and one for an order without."""
    kinds = rulebook.mechanism.events
    orders = [kind for kind in kinds if is_order(kind) and "price" in {term.name for term in terms_of(kind)}]
    for kind in orders:
        if _trades(rulebook, bare := Bench((), _plain(kind, {"price": MIDDLE}), kinds)):
            return [bare]
    found: dict[bool, Bench] = {}
    for events in islice(sampling.auctions(rulebook, 0), _SAMPLES_TRIED):
        for bench in _within(events, orders, kinds):
            if bool(bench.pattern.series) not in found and _trades(rulebook, bench):
                found[bool(bench.pattern.series)] = bench
    return list(found.values())


def _within(events: Events, orders: list[type[Event]], kinds: tuple[type[Event], ...]) -> Iterator[Bench]:
    opening = tuple(takewhile(lambda event: not is_order(type(event)), events))
    for place, event in enumerate(events):
        if type(event) in orders and (price := vars(event)["price"]) is not None:
            terms = {"series": event.series, "time": event.time}
            yield Bench(opening, _plain(orders[0], terms | {"price": MIDDLE}), kinds)
            yield Bench(events[:place], _plain(orders[0], terms | {"price": price}), kinds)


def _plain(kind: type[Event], given: dict[str, Any]) -> Event:
    required = (term for term in terms_of(kind) if term.default is MISSING)
    usual: dict[type, Any] = {int: LOT, str: "a", bool: False}
    terms: dict[str, Any] = {
        term.name: next(iter(term.type)) if issubclass(term.type, Enum) else usual[term.type] for term in required
    }
    return kind(**terms | given)


def _trades(rulebook: Rulebook, bench: Bench) -> bool:
    with rulebook.in_force(), contracts_off():
        session = rulebook.quick_session()
        try:
            events = bench.scenario(bench.maker("maker"), bench.taker("taker"))
            reports = [*(report for event in events for report in session.play(event)), *session.finish()]
        except Exception:  # It is no bench, then.
            return False
    return any(isinstance(each, Trade) and {each.buy, each.sell} == {"maker", "taker"} for each in reports)
