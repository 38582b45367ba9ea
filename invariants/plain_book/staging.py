"""From a solver's picture of one moment on the plain book to the events that lead there."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ruleproof.invariants.plain_book.words import may_rest
from ruleproof.model.events import Event, Halt, Replace, Resume
from ruleproof.model.orders import Side
from ruleproof.model.plain_book.lifetime import Tape
from ruleproof.model.plain_book.orders import Open, Order, Slice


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


def events_to_call(bids: list[Open], offers: list[Open]) -> list[Event]:
    orders = [_sent(order, f"{order.side.value}{n}") for side in (bids, offers) for n, order in enumerate(side)]
    return [Halt(), *orders, Resume()]


def events_to_pricing(bids: list[Open], offers: list[Open], last: int | None) -> list[Event]:
    return [*_trade_at(last, "last"), *events_to_call(bids, offers)]


def _held(order: Open) -> list[Event]:
    """The order, with what it has traded."""
    whole = replace(_sent(order, "order"), size=order.size + order.filled)
    return [whole, *[Order(id="earlier", side=_other(order.side), size=order.filled)] * (order.filled > 0)]


def events_to_amending(order: Open, request: Replace) -> list[Event]:
    return [*_held(order), Replace(id="order", size=request.size, price=request.price)]


def events_to_settling(order: Open, fill: int) -> list[Event]:
    return [*_held(order), Order(id="incoming", side=_other(order.side), size=fill)]


def events_to_trigger(side: Side, stop_price: int, tape: Tape) -> list[Event]:
    quotes = [(Side.BUY, tape.bid), (Side.SELL, tape.ask)]
    book = [Order(id=f"best-{each.value}", side=each, size=1, price=price) for each, price in quotes if price]
    return [*_trade_at(tape.last, "last"), *book, Order(id="stop", side=side, size=1, stop_price=stop_price)]


def others_can_wait(others: list[Open]) -> bool:
    return all(may_rest(other) and other.price is not None for other in others)


def call_is_reachable(bids: list[Open], offers: list[Open], price: int) -> bool:
    """Its price is some order's limit."""
    is_a_limit = any(bid.price == price for bid in bids) or any(offer.price == price for offer in offers)
    return is_a_limit and all(may_rest(bid) for bid in bids) and all(may_rest(offer) for offer in offers)


def pricing_is_reachable(bids: list[Open], offers: list[Open], prices: list[int], last: int | None) -> bool:
    return (last is None or last > 0) and all(call_is_reachable(bids, offers, price) for price in prices)


def can_be_held(order: Open) -> bool:
    is_fresh = order.display_size is None or (order.filled == 0 and order.displayed_size == order.display_size)
    return may_rest(order) and order.price is not None and order.stop_price is None and not order.aon and is_fresh


def tape_is_reachable(stop_price: int, tape: Tape) -> bool:
    """A new stop sees no trades but the last."""
    bid, ask, last = tape.bid, tape.ask, tape.last
    return (
        stop_price > 0
        and (bid is None or bid > 0)
        and (ask is None or ask > (bid or 0))
        and (last is None or last > 0)
        and tape.low == last
        and tape.high == last
    )
