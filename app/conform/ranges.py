"""The range of numbers that an engine supports, and fitting a scenario into it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ruleproof.base.errors import BadInput, shown, unknown, within
from ruleproof.conform.order_types import OrderTypes
from ruleproof.counterexamples.numbers import IDS, TIMES, Events, mapped, prices_in, sizes_in, values
from ruleproof.files.values import NET_PRICE, PRICE, SIZE, TIME, keyword, whole_number
from ruleproof.model.terms import is_order
from ruleproof.model.units import Units

HIGHEST_PRICE = 10**9  # in whole units of money, unless the user says more
_SHORTEST_ID, _MOST_ORDERS = 5, 100_000


@dataclass(frozen=True)
class Span:
    """Multiples of `step`, from `least` to `most`."""

    least: int | None = None
    most: int | None = None
    step: int = 1

    def nearest(self, number: int) -> int:
        number = number if self.least is None else max(number, -(-self.least // self.step) * self.step)
        return number if self.most is None else min(number, self.most // self.step * self.step)

    def fitted(self, events: Events, names: Sequence[str], may_shift: bool) -> Events:
        """The numbers keep their order as far as they can: they are spread out, moved together, and only then cut."""
        old = set(values(events, names))
        if all(each % self.step == 0 and self.nearest(each) == each for each in old):
            return events
        low, spread = min(old), self.step if any(each % self.step for each in old) else 1
        start = -(-low // self.step) * self.step if may_shift else low * spread
        new = {each: start + (each - low) * spread for each in old}
        top = max(new.values())
        shift = self.nearest(start + min(0, self.nearest(top) - top)) - start if may_shift else 0
        return mapped(events, names, {each: self.nearest(new[each] + shift) for each in old})


@dataclass(frozen=True)
class Range:
    price: Span = Span()
    size: Span = Span()
    time: Span = Span()
    orders: int | None = None  # in one scenario, and so with the next two
    levels: int | None = None
    symbols: int | None = None
    id: int | None = None  # characters
    given: dict[str, str] = field(default_factory=dict)  # as the user wrote it

    def applied(self, events: Events) -> Events:
        events = self.price.fitted(events, prices_in(events), may_shift=True)
        events = self.size.fitted(events, sizes_in(events), may_shift=False)
        events = self._start_of(self.time.fitted(events, TIMES, may_shift=False))
        if self.id is not None and any(len(each) > self.id for each in values(events, IDS)):
            names = dict.fromkeys(values(events, IDS))
            events = mapped(events, IDS, {old: f"o{number:x}" for number, old in enumerate(names)})
        return events

    def _start_of(self, events: Events) -> Events:
        """As far as the event that makes one too many."""
        if self.orders is self.levels is self.symbols is None:
            return events
        orders, prices, symbols = 0, set(), set()
        for place, event in enumerate(events):
            orders += is_order(type(event))
            prices |= {(event.series, price) for price in values((event,), ("price",))}
            symbols |= {event.series} - {""}
            counts = ((orders, self.orders), (len(prices), self.levels), (len(symbols), self.symbols))
            if any(most is not None and count > most for count, most in counts):
                return events[:place]
        return events


@dataclass(frozen=True)
class Scope:
    """All that the user says of what their engine supports."""

    types: OrderTypes = field(default_factory=OrderTypes)
    range: Range = field(default_factory=Range)

    def applied(self, events: Events) -> Events:
        return self.range.applied(self.types.applied(events))


def read(options: Sequence[str], units: Units) -> Range:
    """Each option is NAME=VALUE, or several with commas between them."""
    notations = {
        "price": NET_PRICE.in_units(units),
        "tick": PRICE.in_units(units),
        **dict.fromkeys(("size", "lot"), SIZE.in_units(units)),
        "time": TIME,
        "orders": whole_number(1, _MOST_ORDERS),
        **dict.fromkeys(("levels", "symbols"), whole_number(1)),
        "id": whole_number(_SHORTEST_ID),
    }
    given: dict[str, str] = {}
    least: dict[str, int] = {}
    most: dict[str, int] = {}
    with within("--range"):
        for part in (part for option in options for part in option.split(",")):
            word, equals, value = part.partition("=")
            if not equals:
                raise BadInput(f"expected NAME=VALUE, such as size=1..1000000, but found {shown(part)}")
            if (name := keyword(word)) not in notations:
                raise unknown("name", name, notations)
            if name in given:
                raise BadInput("it is given twice", name)
            given[name] = value.strip()
            low, dots, high = given[name].rpartition("..") if name in ("price", "size") else ("", "", value)
            with within(name):
                least |= {name: notations[name].read(low)} if low else {}
                most |= {name: notations[name].read(high)} if high or not dots else {}
        most.setdefault("price", max(HIGHEST_PRICE * 10**units.price_decimals, 2 * least.get("price", 0)))
        spans = {
            name: Span(least.get(name), most.get(name), most.get(step, 1))
            for name, step in (("price", "tick"), ("size", "lot"))
        }
        for name, span in spans.items():
            if span.most is not None and span.nearest(span.most) < max(1, span.least or 1):
                raise BadInput(f"no {name} above zero lies in it", name)
    counts = Range(orders=most.get("orders"), levels=most.get("levels"), symbols=most.get("symbols"), id=most.get("id"))
    return replace(counts, price=spans["price"], size=spans["size"], time=Span(most=most.get("time")), given=given)
