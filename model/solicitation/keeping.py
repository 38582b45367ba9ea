"""What a session decides besides the step: which ids are taken, what it sends out, and what it shows of its book."""

from ruleproof.model.events import Enter, Solicit
from ruleproof.model.orders import Kind, Order, Side
from ruleproof.model.reports import Report
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State, Step


def is_in_use(state: State, name: str) -> bool:
    auction = state.auction
    in_pair = auction is not None and name in (auction.agency_id, auction.solicited_id)
    return in_pair or any(order.id == name for order in state.book)


def taken_id(rules: Rules, state: State, event: Enter | Solicit) -> str | None:
    """The field that holds an id in use, if any does."""
    if is_in_use(state, event.id):
        return "id"
    if isinstance(event, Solicit) and (event.contra_id == event.id or is_in_use(state, event.contra_id)):
        return "contra_id"
    return None


def sent_out(rules: Rules, done: Step) -> list[Report]:
    return [*done.explanations, *done.broadcasts, *done.trades, *done.cancelled, *done.rejected]


def shown(rules: Rules, state: State) -> list[Order]:
    """Bids and then offers. (A): Responses are not seen."""
    bids = [order for order in state.book if order.side is Side.BUY and order.kind is not Kind.RESPONSE]
    offers = [order for order in state.book if order.side is Side.SELL and order.kind is not Kind.RESPONSE]
    return bids + offers
