"""Random runs that use every event and field of a rulebook, and any scenario stretched to the edges."""

from collections.abc import Sequence
from dataclasses import MISSING, replace
from enum import Enum
from random import Random
from typing import Any

from ruleproof.conform import edges
from ruleproof.conform.benches import LOT, Bench
from ruleproof.conform.order_types import has_symbols
from ruleproof.conform.ranges import Scope
from ruleproof.counterexamples.numbers import IDS, TIMES, Events, mapped, prices_in, sizes_in, values
from ruleproof.counterexamples.shrinking import repriced
from ruleproof.files import rows
from ruleproof.files.rows import Layout
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.events import Event, Leg
from ruleproof.model.orders import Side
from ruleproof.model.rebinding import contracts_off
from ruleproof.model.sessions import BadEvent
from ruleproof.model.terms import Term, is_order, terms_of

_LENGTHS = (6, 8, 8, 12, 12, 16, 24, 24, 40, 60)
_LIMITS = ("price", "contra_price")  # An order has these unless it is a market order.
_SYMBOLS = ("AAA", "BBB", "CCC")
_MEMBERS = ("m1", "m2", "m1", "")


class Walker:
    """Each run keeps to a few of the events and terms, so that those meet each other often."""

    def __init__(self, rulebook: Rulebook, benches: Sequence[Bench], scope: Scope) -> None:
        self._rulebook, self._benches, self._scope = rulebook, benches, scope
        self._layouts = [each for each in rows.layouts(rulebook.mechanism).values() if each.event is not Leg]
        self._terms = {each.name: _spelt_terms(each) for each in self._layouts}
        self._has_symbols = has_symbols(rulebook.mechanism)
        self._prices, self._sizes = edges.prices(rulebook.units, scope.range), edges.sizes(rulebook.units, scope.range)

    def walks(self, random: Random, count: int) -> list[Events]:
        with self._rulebook.in_force(), contracts_off():
            return [self._walk(random, random.choice(self._benches)) for _ in range(count if self._benches else 0)]

    def _walk(self, random: Random, bench: Bench) -> Events:
        usual = next(each for each in self._layouts if each.event is type(bench.pattern))
        others = [each for each in self._layouts if random.random() < 0.5]
        optional = [term.name for terms in self._terms.values() for term in terms if term.default is not MISSING]
        names = list(dict.fromkeys(["member", "time", *optional]))
        featured = set(random.sample(names, min(len(names), random.choice((1, 2, 3, 4, len(names))))))
        symbols = _SYMBOLS[: random.choice((2, 3))] if self._has_symbols and random.random() < 0.25 else ()
        lot, session = random.choice((LOT, LOT, LOT, 1, 50)), self._rulebook.quick_session()
        events, sent, now = list(bench.setup), list[Any](), bench.pattern.time
        for event in events:
            session.play(event)
        for step in range(random.choice(_LENGTHS)):
            layout = random.choice(others) if others and random.random() < (0.3 if step else 0.7) else usual
            now += random.choice((0, 1, 100, 1000)) if "time" in featured else 0
            given = {"time": now, "series": random.choice(symbols or [bench.pattern.series])}
            given |= {"member": random.choice(_MEMBERS)} if "member" in featured else {}
            event = self._event(random, layout, bench.price, lot, featured, given, sent)
            try:
                session.play(event)
            except BadEvent:
                continue
            except Exception:  # It happens again, and is reported, when the case is run.
                return (*events, event)
            events.append(event)
            sent += [event] * is_order(layout.event)
        return tuple(events)

    def _event(
        self,
        random: Random,
        layout: Layout,
        middle: int,
        lot: int,
        featured: set[str],
        given: dict[str, Any],
        sent: list[Any],
    ) -> Event:
        is_new, size = is_order(layout.event), lot * random.choice((1, 1, 2, 2, 3, 4, 6))
        side, earlier = random.choice(list(Side)), random.choice(sent[-8:]) if sent else None
        price = middle + random.choice((-1, 0, 0, 1, 1, 2)) * (1 if side is Side.SELL else -1)
        terms: dict[str, Any] = {}
        for term in self._terms[layout.name]:
            chance = 0.4 if term.name in featured else 0.0
            chance = 0.5 if not is_new else 1 - chance / 2 if term.name in _LIMITS else chance
            if term.default is MISSING or random.random() < chance:
                terms[term.name] = _value(random, term, layout, size, lot, price, given["time"])
        if is_new:
            name = earlier.id if earlier and random.random() < 0.05 else f"{layout.name}-{len(sent)}"
            terms |= {"id": name, "side": side, "size": size} | {
                each: f"contra-{len(sent)}" for each in IDS[1:] if each in terms
            }
        elif "id" in terms and earlier is not None:
            terms |= {"id": earlier.id, "series": earlier.series, "member": earlier.member}
        return layout.event(**given | terms | dict(layout.implied))

    def stretched(self, random: Random, events: Events) -> Events:
        """Much the same story, with large sizes, awkward prices or odd ids, or told twice over in two symbols."""
        ways = [self._larger, self._moved, self._renamed, *[self._doubled] * self._has_symbols]
        for way in random.sample(ways, random.choice((1, 1, 2))):
            events = way(random, events)
        return events

    def _larger(self, random: Random, events: Events) -> Events:
        old = values(events, names := sizes_in(events))
        factor = -(-random.choice(self._sizes or [1]) // random.choice([each for each in old if each] or [1]))
        return mapped(events, names, {each: each * factor for each in old})

    def _moved(self, random: Random, events: Events) -> Events:
        """Where there are legs, one leg's prices move, and the net prices follow."""
        leg = next((event for event in events if isinstance(event, Leg)), None)
        old = values(tuple(each for each in events if leg is None or each.series == leg.series), prices_in(events))
        if not old or not self._prices:
            return events
        shift = max(random.choice(self._prices) - random.choice(old), 1 - min(old))
        return repriced(events, leg, shift) if leg else mapped(events, prices_in(events), {n: n + shift for n in old})

    def _renamed(self, random: Random, events: Events) -> Events:
        odd = dict.fromkeys(name for row in random.sample(edges.ODD_IDS, 3) for name in row)
        return mapped(events, IDS, dict(zip(dict.fromkeys(values(events, IDS)), odd, strict=False)))

    def _doubled(self, random: Random, events: Events) -> Events:
        twins = mapped(events, IDS, {name: f"{name}-twin" for name in values(events, IDS)})
        pairs = zip(events, twins, strict=True)
        return tuple(
            replace(each, series=each.series + end) for pair in pairs for each, end in zip(pair, "XY", strict=True)
        )


def _spelt_terms(layout: Layout) -> list[Term]:
    return [term for term in terms_of(layout.event) if term.name in layout.own_fields]


def _value(random: Random, term: Term, layout: Layout, size: int, lot: int, price: int, now: int) -> object:
    if issubclass(term.type, Enum):
        return random.choice([each for each in term.type if each != term.default])
    if term.type is bool:
        return not term.default if isinstance(term.default, bool) else random.random() < 0.5
    if term.type is str:
        return random.choice("ab")
    if term.name in TIMES:
        return now + random.choice((1, 1000, 10**6))
    if term.name in _LIMITS:
        return price
    if term.is_price or term.name in prices_in(()):
        return price + random.choice((-2, -1, 0, 1, 2))
    if layout.own_fields[term.name].kind == "price":  # It is a step between prices.
        return random.choice((1, 5))
    return random.choice((size, size, lot, 2 * lot, max(1, size // 2)))
