"""From a solver's picture of one moment on the plain book to the events that lead there."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ruleproof.model.events import Event, Halt, Replace, Resume
from ruleproof.model.orders import Side
from ruleproof.model.plain_book.lifetime import Tape
from ruleproof.model.plain_book.orders import Open, Order, Slice
from ruleproof.model.plain_book.rules import Rules, StopTrigger


def _other(side: Side) -> Side:
    return Side.SELL if side is Side.BUY else Side.BUY


def _sent(order: Open, name: str) -> Order:
    """As it would be sent now."""
    return Order(
        id=name,
        side=order.side,
        size=order.size,
        price=order.price,
        tif=order.tif,
        aon=order.aon,
        post_only=order.post_only,
        stop_price=order.stop_price,
        display_size=order.display_size,
        member=order.member,
    )


def _trade_at(price: int | None, name: str) -> list[Event]:
    return [Order(id=f"{name}-{side.value}", side=side, size=1, price=price) for side in Side if price is not None]


def restated(book: Sequence[Open], is_careful: bool) -> Iterator[Event]:
    """With care, the orders come in a halt, where those that cross can rest, and an iceberg shows what it shows now."""
    firm = [order for order in book if not order.aon]
    bid = max((order.price or 0 for order in firm if order.side is Side.BUY), default=0)
    is_crossed = any((order.price or 0) <= bid for order in firm if order.side is Side.SELL)
    yield from [Halt()] * is_careful
    for order in sorted(book, key=lambda order: order.arrival):
        sent = _sent(order, order.id)
        if is_careful and order.displayed_size < min(order.display_size or 0, order.size):
            sent = replace(sent, display_size=order.displayed_size)
        yield sent
    yield from [Resume()] * (is_careful and not is_crossed)


def events_to_admission(order: Order) -> list[Event]:
    return [replace(order, id="order", time=0, series="")]


def events_to_arrival(order: Open, queue: list[Slice]) -> list[Event]:
    """Each turn becomes an order of its own."""
    book = [
        Order(id=f"resting{n}", side=_other(order.side), size=s.size, price=s.price, aon=s.aon, member=s.member)
        for n, s in enumerate(queue)
    ]
    return [*book, _sent(order, "incoming")]


def events_to_gathering(order: Open, others: list[Open]) -> list[Event]:
    return [Halt(), *(_sent(other, f"resting{n}") for n, other in enumerate(others)), _sent(order, "incoming")]


def events_to_call(bids: list[Open], offers: list[Open], last: int | None) -> list[Event]:
    orders = [_sent(order, f"{order.side.value}{n}") for side in (bids, offers) for n, order in enumerate(side)]
    return [*_trade_at(last, "last"), Halt(), *orders, Resume()]


def _held(order: Open) -> list[Event]:
    """The order, with what it has traded."""
    whole = replace(_sent(order, "order"), size=order.size + order.filled)
    return [whole, *[Order(id="earlier", side=_other(order.side), size=order.filled)] * (order.filled > 0)]


def events_to_amending(order: Open, request: Replace) -> list[Event]:
    return [*_held(order), Replace(id="order", size=request.size, price=request.price)]


def events_to_settling(order: Open, fill: int) -> list[Event]:
    return [*_held(order), Order(id="incoming", side=_other(order.side), size=fill)]


def events_to_trigger(rules: Rules, side: Side, stop_price: int, tape: Tape) -> list[Event]:
    quotes = [(Side.BUY, tape.bid), (Side.SELL, tape.ask)]
    book = [Order(id=f"best-{each.value}", side=each, size=1, price=price) for each, price in quotes if price]
    any_trade = tape.high if side is Side.BUY else tape.low
    last = any_trade if rules.stop_trigger is StopTrigger.ANY_TRADE else tape.last
    return [*_trade_at(last, "last"), *book, Order(id="stop", side=side, size=1, stop_price=stop_price)]
