"""A feed's book kept in a session too, for rules under which an order's share depends on more than its place."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from ruleproof.audit.feeds.book import Book, Order
from ruleproof.audit.feeds.runs import Shares
from ruleproof.files.feeds.messages import Amount, Veil
from ruleproof.files.feeds.orders import SIDES
from ruleproof.model.events import Cancel, Event, Replace
from ruleproof.model.reports import Rejected, Trade
from ruleproof.model.sessions import Follower, traded

TAKER = "the taker"

_FEWEST_STEPS_BETWEEN_COPIES = 64
_STEPS_FOR_EACH_ORDER_COPIED = 4

Step = tuple[Event, Sequence[Trade] | None]  # An event to play, or with its trades one to follow.


class Mirror(Book):
    """The session takes prices in the feed's own units. It is copied seldom, and played again from there."""

    def __init__(self, session: Follower, order: Callable[..., Event]) -> None:
        super().__init__()
        self._session, self._order = session, order
        self._copy = session.copy()
        self._since: list[Step] = []
        self._names: dict[Order, str] = {}  # of those in the session
        self._named: dict[str, Order] = {}
        self._filled: Shares = {}
        self._blurs = Counter[tuple[int, Amount]]()  # by side and merit: orders that may share, but are not in it
        self._is_told = True

    def put(self, order: Order) -> None:
        super().put(order)
        if order.veil is None and isinstance(order.size, int) and isinstance(order.merit, int):
            name = str(order.id)
            while name in self._named or name == TAKER:  # An order that has changed its id keeps its name here.
                name += "'"
            event = self._order(id=name, side=SIDES[order.side], size=order.size, price=order.price)
            others = self.merits[-order.side]
            if self._step(event, [] if others and others[-1] >= -order.merit else None):
                self._names[order], self._named[name] = name, order
                return
        if order.veil in (None, Veil.PARTLY):
            self._blurs[order.side, order.merit] += 1

    def remove(self, order: Order) -> None:
        super().remove(order)
        self._filled.pop(order, None)
        if (name := self._names.pop(order, None)) is not None:
            del self._named[name]
            if self._is_told:
                self._step(Cancel(id=name))
        elif order.veil in (None, Veil.PARTLY):
            self._blurs[order.side, order.merit] -= 1
            if not self._blurs[order.side, order.merit]:
                del self._blurs[order.side, order.merit]

    def cut(self, order: Order, size: Amount) -> None:
        super().cut(order, size)
        if self._is_told and order in self._names:
            total = order.size + self._filled.get(order, 0)
            if isinstance(total, int):
                self._step(Replace(id=self._names[order], size=total))
            else:
                self._step(Cancel(id=(name := self._names.pop(order))))
                del self._named[name]
                self._blurs[order.side, order.merit] += 1

    def shows_all(self, side: int, merit: Amount) -> bool:
        """Whether the session holds every order that may share at this price or a better one."""
        return not any(each == side and other is not None and other >= merit for each, other in self._blurs)

    def allot(self, got: Shares) -> Shares | None:
        """What the rule gives each order of as much as these got. None if it is what they got: they have now traded."""
        event = self._taker(got)
        if (due := self._played(self._session, event)) == got:
            self._since.append((event, None))
            self._take(got)
            return None
        self._session = self.before().copy()
        return due

    def fits(self, runs: Iterable[Shares]) -> bool:
        """Whether the rule gives these, one after the other."""
        session = self._session.copy()
        return all(self._played(session, self._taker(got)) == got for got in runs)

    def impose(self, got: Shares) -> None:
        self._step(self._taker(got), [as_trade(order, self._names[order], size) for order, size in got.items()])
        self._take(got)

    def name_of(self, order: Order) -> str:
        return self._names.get(order, str(order.id))

    def _taker(self, got: Shares) -> Event:
        last = min(got, key=lambda order: order.merit)
        return self._order(id=TAKER, side=SIDES[-last.side], size=int(sum(got.values())), price=last.price)

    def _played(self, session: Follower, taker: Event) -> Shares:
        return {self._named[name]: size for name, size in traded(session.play(taker)).items() if name != TAKER}

    def before(self) -> Follower:
        """The session, for reading and copying."""
        for event, trades in self._since:
            self._copy.play(event) if trades is None else self._copy.follow(event, trades)
        self._since.clear()
        return self._copy

    def _take(self, got: Shares) -> None:
        self._is_told = False
        for order, size in got.items():
            self._filled[order] = self._filled.get(order, 0) + size
            self.cut(order, size)
        self._is_told = True

    def _step(self, event: Event, trades: Sequence[Trade] | None = None) -> bool:
        """False if the session refuses the event."""
        if len(self._since) > _FEWEST_STEPS_BETWEEN_COPIES + _STEPS_FOR_EACH_ORDER_COPIED * len(self.orders):
            self._copy = self._session.copy()
            self._since.clear()
        self._since.append((event, trades))
        if trades is not None:
            return self._session.follow(event, trades)
        reports = self._session.play(event)
        return not (reports and any(isinstance(each, Rejected) for each in reports))


def as_trade(order: Order, name: str, size: Amount) -> Trade:
    buy, sell = (name, TAKER) if order.side > 0 else (TAKER, name)
    return Trade(buy, sell, int(size), order.price, "")
