"""A feed's findings in words, each with its queue, and the first of them with a small scenario to examine."""

from collections.abc import Callable, Hashable, Iterable
from itertools import islice, takewhile

from ruleproof.audit.feeds.book import Book, Order
from ruleproof.audit.feeds.mirror import TAKER, Mirror, as_trade
from ruleproof.audit.feeds.runs import Fill, Shares
from ruleproof.audit.queues import MOST_DRAWN, MOST_SEARCHED, Place, excerpt
from ruleproof.audit.restating import MOST_EVENTS, Prelude, Stage
from ruleproof.audit.result import MOST_EXAMINED, Audit, Case, Fault, Finding
from ruleproof.audit.steps import Step
from ruleproof.files.feeds.messages import Amount, Feed, Unchecked, price_text, written
from ruleproof.files.feeds.orders import SIDES
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.events import Event
from ruleproof.model.reports import Trade

_MOST_TOLD = 4
_MOST_NAMED = 50
_ONE_SIDED = "The log lacks the other side of this trade, so the order is taken to have been resting."


class Clerk:
    """Makes the findings of one book."""

    def __init__(self, rulebook: Rulebook, order: Callable[..., Event], feed: Feed, key: Hashable, audit: Audit):
        self._rulebook, self._order, self._feed, self._key, self.audit = rulebook, order, feed, key, audit

    def file(self, finding: Finding) -> None:
        self.audit.findings.append(finding)

    def beyond_size(self, fill: Fill, left: Amount) -> Finding:
        state = f"had only {written(left)} left" if left else "had left the book"
        summary = f"Order {fill.id} trades {written(fill.size)}, but {state}."
        return self._finding(fill, Fault.EXTRA, fill.size - left, summary, fill.order, "no-allocation-above-size")

    def mispriced(self, fill: Fill, order: Order) -> Finding:
        summary = f"Order {fill.id} rests at {price_text(order.price)}, but trades at {price_text(fill.price)}."
        broken = "no-limit-price-broken" if fill.price * order.side > order.merit else "trades-at-the-resting-price"
        return self._finding(fill, Fault.MISPRICED, fill.size, summary, order, broken)

    def beyond_limit(self, fill: Fill, order: Order) -> Finding:
        limit, price = price_text(fill.limit), price_text(order.price)
        summary = f"Order {fill.more} has a limit of {limit}, but trades with {fill.id} at {price}."
        return self._finding(fill, Fault.EXTRA, fill.size, summary, order, "no-limit-price-broken")

    def misallocated(self, book: Book, first: Fill, got: Shares, due: Shares, victim: Order) -> Finding:
        over = {order: size - due.get(order, 0) for order, size in got.items() if size > due.get(order, 0)}
        under = {order: size - got.get(order, 0) for order, size in due.items() if size > got.get(order, 0)}
        summary = f"Reported: {_told(over)}. By the rule instead: {_told(under)}."
        is_price = any(order.merit < victim.merit for order in got)
        broken = "price-priority" if is_price else "" if isinstance(book, Mirror) else "time-priority"
        finding = self._finding(first, Fault.MISALLOCATED, sum(over.values()), summary, None, broken)
        finding.against = str(victim.id)
        named = [*finding.ids, *(str(order.id) for order in (victim, *over, *under))]
        finding.ids = list(dict.fromkeys(named))[:_MOST_NAMED]
        if len(self.audit.findings) < MOST_DRAWN:
            worst = min(order.merit for order in (*got, *due))
            near = list(islice(takewhile(lambda each: each.merit >= worst, book.queue(victim.side)), MOST_SEARCHED))
            queue = dict.fromkeys((*near, *due, *got))
            finding.queue = excerpt([_place(order, got.get(order, 0), due.get(order, 0)) for order in queue])
            if len(self.audit.findings) < MOST_EXAMINED:
                finding.case = self._case(book, near, got, due, finding)
        return finding

    def _finding(self, fill: Fill, fault: Fault, size: Amount, summary: str, order: Order | None, name: str) -> Finding:
        ids = [str(fill.id), *([fill.more] if isinstance(fill.more, str) else [])]
        terms = self._feed.name_of(self._key), fault, ids, size if isinstance(size, int) else float(size), summary
        finding = Finding(fill.row, fill.row, *terms, self._rulebook.mechanism.trading_rule, against=str(fill.id))
        finding.invariants = [name] * bool(name)
        finding.notes = [_ONE_SIDED] * (fill.more is Unchecked.ONE_SIDED)
        if order is not None and len(self.audit.findings) < MOST_DRAWN:
            finding.queue = [_place(order, fill.size, fill.size - size * (fault is Fault.EXTRA))]
        return finding

    def _case(self, book: Book, near: list[Order], got: Shares, due: Shares, finding: Finding) -> Case | None:
        """The engine must bear the finding out on a book of its own."""
        if any(number % 1 for order in (*got, *due) for number in (order.size, order.merit, got.get(order, 0))):
            return None
        last = min(got, key=lambda order: order.merit)
        taker = self._order(id=TAKER, side=SIDES[-last.side], size=int(sum(got.values())), price=last.price)
        if isinstance(book, Mirror):
            prelude = Prelude(book.before(), ())
        else:
            orders = [order for order in dict.fromkeys((*near, *due, *got)) if order in due or order in got]
            terms = [(str(order.id), SIDES[order.side], int(order.size), order.price) for order in orders]
            events = [self._order(id=name, side=side, size=size, price=price) for name, side, size, price in terms]
            prelude = Prelude(self._rulebook.quick_session(), (), events[: MOST_EVENTS + 1])
        scene = Stage(self._rulebook, _trades(book, due), finding.ids).scene(prelude, Step(taker))
        return None if scene is None else Case(scene.events, _trades(book, due), _trades(book, got))


def _trades(book: Book, shares: Shares) -> list[Trade]:
    name_of = book.name_of if isinstance(book, Mirror) else lambda order: str(order.id)
    return [as_trade(order, name_of(order), size) for order, size in shares.items()]


def _place(order: Order, got: Amount, due: Amount) -> Place:
    return Place(str(order.id), SIDES[order.side], price_text(order.price), float(order.size), float(got), float(due))


def _told(shares: Shares) -> str:
    def clauses() -> Iterable[str]:
        for order, size in islice(shares.items(), _MOST_TOLD):
            yield f"{order.id} {'buys' if order.side > 0 else 'sells'} {written(size)} at {price_text(order.price)}"

    more = len(shares) - _MOST_TOLD
    return "; ".join(clauses()) + (f"; and {more} more" if more > 0 else "")
