"""A small scenario that leads to one step of a long log. Each is played, and kept only if the step trades the same."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from ruleproof.audit.steps import Step, brought_by, trades_in
from ruleproof.counterexamples.shrinking import Events
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.events import Cancel, Event, Halt, Leg, Market, Resume, Tick
from ruleproof.model.orders import Side, cost
from ruleproof.model.reports import Trade
from ruleproof.model.sessions import Resting, Session

MOST_EVENTS = 400
_MOST_TRIES = 150
_MOST_EVENTS_REPLAYED = 3000  # to shrink one scene
_TIME_TO_SETTLE = 60_000  # for any auction that restated Complex Orders start


@dataclass
class Budget:
    """What explaining may cost for one book. It counts work and not time, so that any machine says the same.

    Invariants compare every two orders, so a scene costs the square of its length.
    """

    left: int = 400_000

    def spend(self, scene: "Scene") -> None:
        self.left -= len(scene.events) ** 2

    @property
    def is_spent(self) -> bool:
        return self.left <= 0


@dataclass
class Prelude:
    """What leads to a step: the book when no timer last ran, the conditions then, and the events since."""

    session: Session
    conditions: Events
    events: list[Event] = field(default_factory=list)


@dataclass(frozen=True)
class Scene:
    """Events, whose last step is the last of them, or else the timers that then run out."""

    events: Events
    ends_with_timers: bool

    def opening(self, session: Session) -> None:
        for event in self.events if self.ends_with_timers else self.events[:-1]:
            session.play(event)

    def last_step(self, session: Session) -> list[Trade]:
        return trades_in(session.finish() if self.ends_with_timers else session.play(self.events[-1]))


class Stage:
    def __init__(self, rulebook: Rulebook, expected: Sequence[Trade], parties: Collection[str]) -> None:
        self._rulebook, self._expected, self._parties = rulebook, _totals(expected), parties
        self._kept = {*parties, *(name for each in expected for name in (each.buy, each.sell))}
        self._has_legs = Leg in rulebook.mechanism.events

    def scene(self, prelude: Prelude, step: Step) -> Scene | None:
        return next(filter(self.is_true, self._attempts(prelude, step)), None)

    def shrunk(self, scene: Scene) -> Scene:
        """Without the events that change nothing. The parties and all who trade stay, with whatever is done to them."""
        run, tries, played = len(scene.events) // 2, 0, 0
        while run > 0:
            for start in reversed(range(0, len(scene.events), run)):
                events, last = scene.events, len(scene.events) - (not scene.ends_with_timers)
                spare = {n for n in range(start, min(start + run, last)) if not self._is_for_a_party(events[n])}
                if spare and tries < _MOST_TRIES and played < _MOST_EVENTS_REPLAYED:
                    tries, played = tries + 1, played + len(events) - len(spare)
                    less = replace(scene, events=tuple(each for n, each in enumerate(events) if n not in spare))
                    scene = less if self.is_true(less) else scene
            run //= 2
        return scene

    def _is_for_a_party(self, event: Event) -> bool:
        ids = (event.id,) if isinstance(event, Cancel) else brought_by(event)
        return isinstance(event, Leg) or any(name in self._kept for name in ids)

    def _attempts(self, prelude: Prelude, step: Step) -> Iterator[Scene]:
        book, restate = prelude.session.book(), self._rulebook.mechanism.restate
        if restate is None and book:
            return
        ends_with_timers = step.event is None or bool(step.hastened)
        since = [*prelude.events, *([] if step.event is None or ends_with_timers else [step.event])]
        first = [each for each in prelude.conditions if not isinstance(each, Market | Halt | Resume)]
        then = [each for each in prelude.conditions if isinstance(each, Market | Halt | Resume)]
        for orders in (self._near(book), book):
            for is_careful in (False, True) if len(orders) + len(since) <= MOST_EVENTS else ():
                delay = _TIME_TO_SETTLE if is_careful and Tick in self._rulebook.mechanism.events else 0
                restated = restate(orders, is_careful) if restate else ()
                start = [replace(each, time=0) for each in (*first, *restated, *then)]
                events = [_delayed(each, 0, delay) for each in start] + [_delayed(e, delay, delay) for e in since]
                named = events if self._has_legs else [replace(each, series="") for each in events]
                yield Scene(tuple(named), ends_with_timers)

    def _near(self, book: Sequence[Resting]) -> list[Resting]:
        """On each side, the orders at the best price that is displayed, and from there to the furthest party."""
        reach: dict[tuple[str, Side], int] = {}
        topped = set()
        for order in book:
            side = getattr(order, "series", ""), order.side
            if side not in topped or order.id in self._parties:
                reach[side] = cost(order.side, order.price)
            if not getattr(order, "aon", False):
                topped.add(side)
        return [each for each in book if cost(each.side, each.price) <= reach[getattr(each, "series", ""), each.side]]

    def is_true(self, scene: Scene) -> bool:
        session = self._rulebook.quick_session()
        try:
            scene.opening(session)
            return _totals(scene.last_step(session)) == self._expected
        except Exception:  # Events taken out of their log may make no sense to the engine.
            return False


def _totals(trades: Sequence[Trade]) -> Counter[tuple[str, str, int]]:
    sizes = Counter[tuple[str, str, int]]()
    for each in trades:
        sizes[each.buy, each.sell, each.price] += each.size
    return sizes


def _delayed(event: Event, time: int, close: int) -> Event:
    if isinstance(event, Market) and event.closes_at is not None:
        event = replace(event, closes_at=event.closes_at + close)
    return replace(event, time=event.time + time)
