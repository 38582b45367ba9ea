"""What the Execution Reports in a FIX 4.2 or 4.4 log say of the book.

A request changes nothing until a report confirms it, unless the log has no acknowledgements at all. A trade is a report
to each party, and the log may have only one of them.
"""

from collections import OrderedDict, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

from ruleproof.base.errors import BadInput
from ruleproof.base.streams import placed
from ruleproof.files.feeds import fix
from ruleproof.files.feeds.fix import Fields
from ruleproof.files.feeds.fix_fields import number_of, side_of, terms_of, time_of, veil_of
from ruleproof.files.feeds.messages import (
    ADD,
    BUY,
    DELETE,
    FILL,
    HALT,
    MODIFY,
    REDUCE,
    RESUME,
    SELL,
    TAKEN,
    UNIT,
    UNSEEN,
    Amount,
    Feed,
    Message,
    Unchecked,
    Veil,
)

Key = tuple[str, ...]  # the venue and OrderID, or the venue, the firm and ClOrdID

_FILLS, _ENDS, _CHANGES = ("1", "2", "F"), ("3", "4", "8", "C"), ("5", "9", "D")  # ExecType
_STATES = {"2": HALT, "3": RESUME, "17": RESUME}  # SecurityTradingStatus
_MOST_FILLS_HELD = 100_000
_MOST_ENDED_KEPT = 4096
_NOTE = "a FIX log has only the orders of its own sessions, so priority over anyone else's orders cannot be checked"


@dataclass(eq=False)
class _Order:
    name: str
    terms: Fields
    keys: set[Key] = field(default_factory=set)
    book: tuple[str, str] = ("", "")
    arrival: int = 0  # 0 until it is on the book
    filled: Amount = 0
    reports: set[tuple[str, str | None]] = field(default_factory=set)  # of its fills, which a log may have twice


@dataclass(frozen=True)
class _Fill:
    line: int
    time: int
    order: _Order
    side: int
    size: Amount
    price: Amount | None
    liquidity: str | None  # LastLiquidityInd: 1 added, 2 removed, 3 routed out, 4 in an auction


def opened(head: str, text: Iterator[str]) -> Feed:
    feed = Feed("fix", "line", warnings=[_NOTE], has_limits=True)
    feed.messages = lambda _: _Blotter(feed).read(feed.counted(fix.messages(text, feed)))
    return feed


class _Blotter:
    def __init__(self, feed: Feed) -> None:
        self._feed = feed
        self._orders: dict[Key, _Order] = {}
        self._ended = OrderedDict[Key, _Order]()  # the latest
        self._taken: set[tuple[tuple[str, str], str]] = set()  # the names in use in each book
        self._fills = defaultdict[tuple[str, str], list[_Fill]](list)  # by book, since anything else happened there
        self._sent: list[tuple[int, int, Fields]] | None = []  # requests, until the log shows whether it confirms them
        self._confirms = True
        self._arrivals = count(1)
        self._line = self._time = 0

    def read(self, messages: Iterator[tuple[int, Fields]]) -> Iterator[Message]:
        try:
            for self._line, fields in messages:
                try:
                    yield from self._heard(fields)
                except BadInput as error:
                    raise error if error.places else placed(error, f"line {self._line}") from None
        except BadInput:
            yield from self._all_trades()
            raise
        yield from self._unconfirmed()
        yield from self._all_trades()

    def _heard(self, fields: Fields) -> Iterator[Message]:
        kind = fields.get("35")
        self._time = time_of(fields) or self._time
        if kind == "8":
            yield from self._report(fields)
        elif kind in ("D", "F", "G"):
            yield from self._request(fields)
        elif kind == "f" and fields.get("326") in _STATES:
            book = self._book(fields.get("49", ""), fields)
            yield from self._trades(book)
            yield self._line, _STATES[fields["326"]], book, self._time, "", 0, 0, None, None
        elif kind in ("W", "X"):
            self._feed.warn("market data messages (35=W and 35=X) are passed over")

    def _request(self, fields: Fields) -> Iterator[Message]:
        venue, firm = fields.get("56", ""), fields.get("49", "")
        if self._sent is not None:
            self._sent.append((self._line, self._time, fields))
        order = self._find(venue, firm, fields)
        if fields["35"] == "D":
            if order is None:
                order = _Order(fields.get("11", ""), terms_of(fields))
                self._file(order, venue, firm, fields)
            if not (self._confirms or order.arrival):
                yield from self._add(order, venue)
        elif order is not None and not self._confirms:
            self._file(order, venue, firm, fields)
            yield from self._end(order) if fields["35"] == "F" else self._change(order, fields)

    def _unconfirmed(self) -> Iterator[Message]:
        """The log has come to a fill, or to its end, with no acknowledgement. So its requests are all that it has."""
        sent, self._sent, now = self._sent, None, (self._line, self._time)
        if sent:
            self._confirms = False
            self._feed.warn("no order is acknowledged, so each request is taken to have had its effect when sent")
            for self._line, self._time, fields in sent:
                yield from self._request(fields)
            self._line, self._time = now

    def _report(self, fields: Fields) -> Iterator[Message]:
        venue, firm, what = fields.get("49", ""), fields.get("56", ""), fields.get("150") or fields.get("39")
        if fields.get("20") in ("1", "2") or what in ("G", "H"):
            self._feed.warn("trades that are corrected or broken later are checked as they were first reported")
        if fields.get("20", "0") != "0":
            return
        if what == "0":
            self._sent = None
        elif what in _FILLS:
            yield from self._unconfirmed()
        order = self._find(venue, firm, fields)
        if (
            order is None
            and "Y" in (fields.get("43"), fields.get("97"))
            and self._find(venue, firm, fields, self._ended)
        ):
            return
        is_another = order is not None and order.arrival and (venue, fields.get("37")) not in order.keys
        if what == "0" and (order is None or (is_another and self._confirms and "37" in fields)):
            order = _Order(fields.get("11") or fields.get("37", ""), {})
        if order is not None:
            self._file(order, venue, firm, fields)
            if not order.arrival and (what == "0" or what in _FILLS):
                order.terms |= terms_of(fields)
                yield from self._add(order, venue)
        if what in _FILLS:
            yield from self._fill(order or self._find(venue, firm, fields, self._ended), venue, fields)
        elif order is not None and what in _ENDS:
            is_of_a_request = "41" in fields or fields.get("103") == "6" or fields.get("39", "8") != "8"
            if not (what == "8" and order.arrival and is_of_a_request):
                self._sent = self._sent and [each for each in self._sent if each[2].get("11") != order.name]
                yield from self._end(order)
        elif order is not None and what in _CHANGES:
            yield from self._change(order, fields | {"18": "S"} if what == "9" else fields)

    def _find(self, venue: str, firm: str, fields: Fields, among: dict[Key, _Order] | None = None) -> _Order | None:
        known = self._orders if among is None else among
        by_venue, old, new = (fields.get(tag, "") for tag in ("37", "41", "11"))
        return known.get((venue, by_venue)) or known.get((venue, firm, old)) or known.get((venue, firm, new))

    def _file(self, order: _Order, venue: str, firm: str, fields: Fields) -> None:
        for key in ((venue, firm, fields.get("11", "")), (venue, fields.get("37", ""))):
            if key[-1] not in ("", "NONE", "0") and self._orders.setdefault(key, order) is order:
                order.keys.add(key)

    def _book(self, venue: str, terms: Fields) -> tuple[str, str]:
        book = venue, terms.get("55") or terms.get("48", "")
        self._feed.names[book] = book[1]
        return book

    def _add(self, order: _Order, venue: str) -> Iterator[Message]:
        terms = order.terms
        order.book, order.arrival = self._book(venue, terms), next(self._arrivals)
        yield from self._trades(order.book)
        if (order.book, order.name) in self._taken:  # by another firm
            order.name = f"{order.name} (line {self._line})"
        self._taken.add((order.book, order.name))
        side, size = side_of(terms), number_of(terms, "38")
        price = None if terms.get("40") == "1" else number_of(terms, "44", UNIT)
        veil = veil_of(terms) or (None if side and size and price is not None else Veil.HIDDEN)
        yield self._line, ADD, order.book, self._time, order.name, side, size or 0, price, veil

    def _end(self, order: _Order) -> Iterator[Message]:
        self._forget(order)
        if order.arrival:
            yield from self._trades(order.book)
            yield self._line, DELETE, order.book, self._time, order.name, 0, 0, None, None

    def _forget(self, order: _Order) -> None:
        for key in order.keys:
            self._ended[key] = self._orders.pop(key)
            if len(self._ended) > _MOST_ENDED_KEPT:
                self._ended.popitem(last=False)
        was_open, order.keys = order.keys and order.arrival, set()
        if was_open:
            self._taken.discard((order.book, order.name))

    def _change(self, order: _Order, fields: Fields) -> Iterator[Message]:
        old, order.terms = order.terms, order.terms | terms_of(fields)
        if not order.arrival:
            return
        left, price = number_of(fields, "151"), number_of(order.terms, "44", UNIT)
        left = max(0, (number_of(order.terms, "38") or 0) - order.filled) if left is None else left
        yield from self._trades(order.book)
        if price != number_of(old, "44", UNIT):
            order.arrival = next(self._arrivals)
        if veil := veil_of(order.terms):
            side = side_of(order.terms)
            yield self._line, ADD, order.book, self._time, order.name, side, left, price, veil
        else:
            yield self._line, MODIFY, order.book, self._time, order.name, 0, left, price, None

    def _fill(self, order: _Order | None, venue: str, fields: Fields) -> Iterator[Message]:
        size, price = number_of(fields, "32"), number_of(fields, "31", UNIT)
        if order is None:
            name = f"{fields.get('11') or fields.get('37', '')} (line {self._line})"
            order = _Order(name, terms_of(fields), book=self._book(venue, fields))
        if size is None and (total := number_of(fields, "14")) is not None:
            size = max(0, total - order.filled)
        if size is None:
            raise BadInput("a fill needs LastQty (32) or CumQty (14)")
        report = fields.get("17", str(self._line)), fields.get("14")
        if not size or report in order.reports:
            return
        order.reports.add(report)
        order.filled += size
        side, held = side_of(order.terms), self._fills[order.book]
        held.append(_Fill(self._line, self._time, order, side, size, price, fields.get("851")))
        if fields.get("39") == "2" or order.filled >= (number_of(order.terms, "38") or 0) > 0:
            self._forget(order)
        if len(held) >= _MOST_FILLS_HELD:
            yield from self._trades(order.book)

    def _all_trades(self) -> Iterator[Message]:
        for book in list(self._fills):
            yield from self._trades(book)

    def _trades(self, book: tuple[str, str]) -> Iterator[Message]:
        """The resting orders' fills, each with its taker if the log has it. Then the takers' own."""
        fills = self._fills.pop(book, [])
        takers = _takers(fills)
        for fill in fills:
            if (taker := takers.get(fill.price)) is None or fill.side != taker.side:
                is_cross = fill.liquidity == "4"
                more = Unchecked.CROSS if is_cross else taker.order.name if taker else Unchecked.ONE_SIDED
                time = taker.time if taker else fill.time
                if taker is None and fill.liquidity in ("2", "3"):
                    yield fill.line, UNSEEN, book, time, 0, 0, 0, None, more
                    yield fill.line, REDUCE, book, time, fill.order.name, 0, fill.size, None, None
                else:
                    yield fill.line, FILL, book, time, fill.order.name, fill.side, fill.size, fill.price, more
        for fill in fills:
            if (taker := takers.get(fill.price)) is not None and fill.side == taker.side:
                yield fill.line, TAKEN, book, fill.time, fill.order.name, 0, fill.size, None, None


def _takers(fills: list[_Fill]) -> dict[Amount | None, _Fill]:
    """For each price at which both sides are reported, a fill of the taker: the one so marked, or else the latest."""
    sides = defaultdict[Amount | None, set[int]](set)
    latest: dict[Amount | None, _Fill] = {}
    for fill in sorted(fills, key=lambda each: (each.liquidity == "2", each.liquidity != "1", each.order.arrival)):
        sides[fill.price].add(fill.side)
        latest[fill.price] = fill
    firsts = {fill.order: fill for fill in reversed(fills)}
    return {price: firsts[fill.order] for price, fill in latest.items() if sides[price] >= {BUY, SELL}}
