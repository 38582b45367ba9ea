"""How each entry of a book was sent, which the engine forgets of an order that waits for the allocation."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum

from ruleproof.invariants.claims import Assumption
from ruleproof.invariants.gathering import Seen
from ruleproof.model.events import Enter, Event, TimeInForce
from ruleproof.model.orders import Kind, Order
from ruleproof.model.solicitation.conclusion import Ending
from ruleproof.model.solicitation.rules import Rules


class Sent(Enum):
    AS_HELD = "as held"
    MARKET = "market"  # held at a limit that the engine gives it, and as a Response unless it is all-or-none
    IOC = "ioc"  # held as a Response


def all_as_held(ending: Ending) -> list[Sent]:
    return [Sent.AS_HELD for _ in ending.book]


def _may_be(rules: Rules, ending: Ending, order: Order, how: Sent, ends: bool) -> bool:
    if how is Sent.AS_HELD:
        return not ends or order.kind is not Kind.RESPONSE or order.size <= ending.size
    return (
        order.expires
        and (not ends or order.side is not ending.side)
        and (how is Sent.MARKET or (rules.every_ioc_order_waits and not order.aon))
    )


def were_sent_lawfully(rules: Rules, ending: Ending, sent: list[Sent], receipt: object) -> bool:
    return len(sent) == len(ending.book) and all(
        _may_be(rules, ending, order, how, receipt is None) for order, how in zip(ending.book, sent, strict=True)
    )


LAWFULLY_SENT = Assumption(
    "No Response is larger than the Agency Order, and only an order against that waits for the allocation.",
    were_sent_lawfully,
    "responses-accepted-by-the-rule, arriving-order-accounted-for",
)


def with_how_sent(seen: Sequence[Seen]) -> Iterator[tuple[Seen, list[Sent]]]:
    """Each call but those of `admit`, with how its book was sent."""
    entries: dict[str, Enter] = {}
    for call in seen:
        if call.name != "admit":
            book = call.arguments["ending" if call.name == "conclude" else "state"].book
            yield call, [_how(entries[order.id], order) for order in book]
        elif not call.result.rejected:
            entries[call.arguments["entry"].id] = call.arguments["entry"]


def _how(entry: Enter, order: Order) -> Sent:
    return Sent.MARKET if entry.price is None else Sent.AS_HELD if entry.kind is order.kind else Sent.IOC


def as_sent(events: Sequence[Event], ending: Ending, sent: list[Sent]) -> list[Event]:
    """Staging names an entry by its kind and its place."""
    ways = {f"{o.kind.value}{n}": how for n, (o, how) in enumerate(zip(ending.book, sent, strict=False), 1)}

    def resent(event: Event) -> Event:
        if not isinstance(event, Enter) or ways.get(event.id, Sent.AS_HELD) is Sent.AS_HELD:
            return event
        if ways[event.id] is Sent.IOC:
            return replace(event, id=event.id.replace("response", "order"), kind=Kind.ORDER, tif=TimeInForce.IOC)
        return replace(event, id=event.id.replace("response", "market"), kind=Kind.ORDER, price=None)

    return [resent(each) for each in events]


def none_waits(sent: list[Sent]) -> bool:
    return all(how is Sent.AS_HELD for how in sent)
