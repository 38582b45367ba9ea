"""The end of an auction as a reader sees it: all the steps from its timer until the strategy is at rest."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from ruleproof.invariants.gathering import Seen
from ruleproof.invariants.options import MAKERS, accepts
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, Step
from ruleproof.model.events import Enter, Event, Leg, Tick
from ruleproof.model.orders import Capacity, Kind, Order, Side
from ruleproof.model.reports import Trade
from ruleproof.model.strategies.market import Cpbbo


@dataclass(eq=False)
class Turn:
    """One step, with the watched calls that it made."""

    call: Seen
    entered: dict[str, Capacity]  # by id, as each order so far was sent
    inner: list[Seen] = field(default_factory=list)

    @property
    def before(self) -> State:
        state: State = self.call.arguments["state"]
        return state

    @property
    def done(self) -> Step:
        step: Step = self.call.result
        return step

    def senders(self, book: list[Order]) -> list[Capacity]:
        return [self.entered[order.id] for order in book]

    @property
    def is_idle(self) -> bool:
        return isinstance(self.call.arguments["event"], Tick) and self.done.state == self.before

    @property
    def shuts(self) -> bool:
        return self.before.phase is not Phase.SHUT and self.done.state.phase is Phase.SHUT


def episodes(seen: Sequence[Seen], begins: Callable[[Turn], bool]) -> Iterator[list[Turn]]:
    turns: list[Turn] = []
    entered: dict[str, Capacity] = {}
    for call in seen:
        if call.name == "step":
            if isinstance(event := call.arguments["event"], Enter):
                entered = entered | {event.id: event.capacity}
            turns.append(Turn(call, entered))
        elif turns:
            turns[-1].inner.append(call)
    episode: list[Turn] = []
    for turn in turns:
        if episode or begins(turn):
            episode.append(turn)
        if episode and (turn.is_idle or turn.shuts):
            yield episode
            episode = []
    if episode:
        yield episode


def trades_of(name: str, turns: Sequence[Turn]) -> list[Trade]:
    return [each for turn in turns for each in turn.done.trades if name in (each.buy, each.sell)]


def own_capacities(book: list[Order]) -> list[Capacity]:
    return [order.capacity for order in book]


def may_have_sent(rules: Rules, book: list[Order], senders: list[Capacity]) -> bool:
    """The engine holds anyone's sweep as a market maker's, and the words go by who sent it."""
    return len(senders) == len(book) and all(
        sender is order.capacity
        or (rules.anyone_may_sweep and order.sweep and order.capacity is Capacity.MARKET_MAKER and sender not in MAKERS)
        for order, sender in zip(book, senders, strict=True)
    )


def as_sent(book: list[Order], senders: list[Capacity]) -> list[Order]:
    return [replace(order, capacity=sender) for order, sender in zip(book, senders, strict=True)]


def has_someone_to_meet(order: Order, cpbbo: Cpbbo, book: list[Order]) -> bool:
    """Trading with the legs only ever moves their prices away."""
    legs = cpbbo.ask if order.side is Side.BUY else cpbbo.bid
    return (not order.aon and accepts(order, legs.price)) or any(
        other.side is not order.side and accepts(order, other.price) for other in book
    )


def with_depth(events: Sequence[Event], side: Side, further: int, units: int) -> list[Event]:
    """Behind what an order on `side` takes, the leg that is bought gets a second price, and the other more size."""
    legs = {each.series: each for each in events if isinstance(each, Leg)}
    staged: list[Event] = []
    for event in events:
        staged.append(event)
        if isinstance(event, Enter) and (leg := legs.get(event.series)) and event.price is not None:
            price = event.price + (further if leg.side is Side.BUY else 0)
            if (event.side is not side) == (leg.side is Side.BUY):
                size, name = units * leg.ratio, f"{event.id}-behind"
                staged.append(replace(event, id=name, kind=Kind.ORDER, capacity=Capacity.FIRM, size=size, price=price))
    return staged
