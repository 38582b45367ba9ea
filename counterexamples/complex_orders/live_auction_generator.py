"""Scenarios built around the COLA. Most offers gather in one tier at one price, so that it has to be shared.

Hypothesis gives the legs and a seed. Its own choices cluster, and would seldom bring the specialist several rivals.
"""

from dataclasses import replace
from random import Random

from hypothesis import strategies as st

from ruleproof.counterexamples.strategies.generator import leg_setup
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.events import Cancel, Enter, Event, Halt, TimeInForce
from ruleproof.model.orders import Capacity, Kind, Side, is_market_maker, opposite
from ruleproof.model.strategies.market import Cpbbo, implied

STARTERS = (*[Capacity.CUSTOMER] * 16, Capacity.BROKER_DEALER, Capacity.FIRM, *Capacity)
MAKERS = (*[Capacity.MARKET_MAKER] * 5, Capacity.SPECIALIST)
OTHERS = (Capacity.FIRM, Capacity.BROKER_DEALER, Capacity.PROFESSIONAL, Capacity.AWAY_MARKET_MAKER)
ANYONE = (*Capacity, *[Capacity.CUSTOMER] * 5, Capacity.SPECIALIST, Capacity.SPECIALIST)
# Percentages a point apart differ only in the hundreds, and ties between clauses need the units.
QUANTITIES = (1000, 200, 100, 100, 10, 10, 5, 2)
AUCTIONS_IN_A_ROW = (1, 1, 6, 6, 6)  # Long scenarios cover more, and short ones shrink faster.


class _Auction:
    """One COLA, on a side and for a quantity of its own."""

    def __init__(self, random: Random, rules: Rules, cpbbo: Cpbbo) -> None:
        self._random, self._rules = random, rules
        self._side, self._quantity = random.choice(list(Side)), random.choice(QUANTITIES)
        near, far = implied(cpbbo, self._side).price, implied(cpbbo, opposite(self._side)).price
        cent = 1 if self._side is Side.BUY else -1
        # From the best for the auctioned order to the worst.
        self._prices = (near - cent, near, near + cent, (near + far) // 2, far - cent, far, far + cent)

    def entries(self) -> list[Enter]:
        """What rests beforehand, the order that mostly starts a COLA, and what arrives during the timer."""
        random = self._random
        tier = [] if self._one_in(4) else self._tier()
        answers = [*tier, *(self._anyone() for _ in range(random.choice((0, 0, 1, 2) if tier else (1, 2, 3, 4))))]
        random.shuffle(answers)
        marked = [replace(each, dna=each.kind is Kind.ORDER and self._one_in(4)) for each in answers]
        return [*(each for each in marked if each.dna), self._auctioned(), *(each for each in marked if not each.dna)]

    def _one_in(self, chances: int) -> bool:
        return self._random.randrange(chances) == 0

    def _size(self) -> int:
        whole = self._quantity
        return max(1, self._random.choice((whole, whole, 3 * whole, whole - 1, whole * 4 // 10, whole // 4, 1)))

    def _auctioned(self) -> Enter:
        price = self._random.choice((*self._prices[3:] * 4, *self._prices[1:3], None))
        capacity = self._random.choice(STARTERS)
        aon = capacity is Capacity.CUSTOMER and self._one_in(6)
        return Enter(id="", side=self._side, size=self._quantity, price=price, capacity=capacity, aon=aon)

    def _answer(self, price: int | None, capacity: Capacity) -> Enter:
        """A sweep, a response or an order, as its sender may send."""
        entry = Enter(id="", side=opposite(self._side), size=self._size(), price=price, capacity=capacity)
        if price is not None and (is_market_maker(capacity) or self._rules.anyone_may_sweep) and self._one_in(3):
            return replace(entry, kind=Kind.RESPONSE, sweep=True)
        if capacity is Capacity.CUSTOMER and self._one_in(3):
            return replace(entry, aon=True)
        return replace(entry, kind=Kind.RESPONSE) if price is not None and self._one_in(4) else entry

    def _tier(self) -> list[Enter]:
        """Those who share at one price. Market makers are mostly joined by a sweep of the specialist's."""
        random = self._random
        senders, price = OTHERS if self._one_in(5) else MAKERS, random.choice((*self._prices[2:4], self._prices[5]))
        tier = [self._answer(price, random.choice(senders)) for _ in range(random.choice((1, 1, 2, 2, 3, 4)))]
        if senders is OTHERS or self._one_in(8):
            return tier
        return [*tier, replace(self._answer(price, Capacity.SPECIALIST), kind=Kind.RESPONSE, sweep=True)]

    def _anyone(self) -> Enter:
        entry = self._answer(self._random.choice((*self._prices * 2, None)), self._random.choice(ANYONE))
        return replace(entry, side=self._side) if self._one_in(8) else entry


def _upset(random: Random, setup: list[Event], time: int) -> Event:
    """A halt, or a leg's loss of one side of its market."""
    quote = random.choice([event for event in setup if isinstance(event, Enter)])
    return random.choice((Halt(time=time), Cancel(time=time, series=quote.series, id=quote.id)))


@st.composite
def auctions(draw: st.DrawFn, rules: Rules) -> list[Event]:
    """A few COLAs in a row on the same legs. What arrives in one is mostly IOC, and so gone before the next."""
    setup, market = draw(leg_setup())
    random = Random(repr((draw(st.integers()), setup)))  # Hypothesis often keeps the number and varies the legs.
    assert market.cpbbo is not None
    events = list(setup)
    for turn in range(random.choice(AUCTIONS_IN_A_ROW)):
        time, entries = turn * rules.cola_ms, _Auction(random, rules, market.cpbbo).entries()
        for number, entry in enumerate(entries):
            tif = TimeInForce.DAY if entry.dna or random.randrange(10) == 0 else TimeInForce.IOC
            events.append(replace(entry, id=f"order{turn}-{number}", time=time, tif=tif))
    return [*events, _upset(random, setup, events[-1].time)] if random.randrange(6) == 0 else events
