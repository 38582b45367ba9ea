"""What might have happened instead: small changes to a witness's events, against which its losses are counted."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeGuard

from ruleproof.model.events import Enter, Event, Halt, Solicit
from ruleproof.model.orders import Capacity, Kind, opposite


def _is_response(event: Event) -> TypeGuard[Enter]:
    return isinstance(event, Enter) and event.kind is Kind.RESPONSE


def without_single_contracts(events: Sequence[Event]) -> list[Event]:
    return [event for event in events if not (isinstance(event, Enter) and event.size == 1)]


def responses_as_orders(events: Sequence[Event]) -> list[Event]:
    return [replace(event, kind=Kind.ORDER) if _is_response(event) else event for event in events]


def responses_at_the_customers_price(events: Sequence[Event]) -> list[Event]:
    prices = {
        each.side: each.price for each in events if isinstance(each, Enter) and each.capacity is Capacity.CUSTOMER
    }
    return [replace(each, price=prices.get(each.side, each.price)) if _is_response(each) else each for each in events]


def agency_order_on_the_book(events: Sequence[Event]) -> list[Event]:
    """No auction is held, and the Agency Order arrives last, as a plain limit order."""
    return _unpaired(
        events,
        [
            Enter(id=pair.id, side=pair.side, size=pair.size, price=pair.price, capacity=pair.capacity)
            for pair in events
            if isinstance(pair, Solicit)
        ],
    )


def agency_order_against_the_legs(events: Sequence[Event]) -> list[Event]:
    """The same, with no other Complex Order or Response in its way."""
    return agency_order_on_the_book([event for event in events if event.series or not isinstance(event, Enter)])


def solicited_order_on_the_book(events: Sequence[Event]) -> list[Event]:
    """No auction is held, and the Solicited Order arrives last, as a plain limit order."""
    return _unpaired(
        events,
        [
            Enter(
                id=pair.contra_id,
                side=opposite(pair.side),
                size=pair.contra_size,
                price=pair.contra_price,
                capacity=pair.contra_capacity,
            )
            for pair in events
            if isinstance(pair, Solicit)
        ],
    )


def _unpaired(events: Sequence[Event], orders: Sequence[Enter]) -> list[Event]:
    """With no auction, Responses can only be orders. The order that comes last is in time for any halt."""
    rest = [event for event in responses_as_orders(events) if not isinstance(event, Solicit | Halt)]
    return [*rest, *(replace(order, time=events[-1].time) for order in orders)]
