"""What the session does around the step: it refuses an id in use, sends out every report, and shows the book."""

from ruleproof.invariants.claims import Claims, Decision, contracts_hold
from ruleproof.invariants.solicitation import decisions, staging
from ruleproof.model.events import Cancel, Enter, Event, Solicit
from ruleproof.model.orders import Capacity, Kind, Order, Side
from ruleproof.model.reports import Report
from ruleproof.model.solicitation.keeping import sent_out, shown, taken_id
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State, Step


def events_with_every_report(rules: Rules, done: Step) -> list[Event]:
    """Whatever the step is, these make a report of each kind."""
    size, firm = rules.minimum_size, Capacity.FIRM
    return [
        Cancel(id="unknown"),
        Solicit(
            id="agency",
            side=Side.BUY,
            size=size,
            price=100,
            capacity=Capacity.CUSTOMER,
            contra_id="solicited",
            contra_size=size,
            contra_price=100,
            contra_capacity=firm,
        ),
        Enter(kind=Kind.RESPONSE, id="response", side=Side.SELL, size=size, price=99, capacity=firm),
    ]


SENDING = Decision("sending", sent_out, (), events_with_every_report)
SHOWING = Decision("showing", shown, (), lambda rules, state: staging.events_to_state(rules, state))
NAMING = Decision("naming", taken_id, (), staging.events_to_step)
sending, showing, naming = Claims(SENDING), Claims(SHOWING), Claims(NAMING)


def something_is_rejected(done: Step) -> bool:
    return len(done.rejected) > 0


@sending("every-report-is-sent", "1081(i)(D), (ii)(A)(3), (I)", bites=something_is_rejected)
def every_report_is_sent(done: Step, result: list[Report]) -> bool:
    """The session sends out every explanation, broadcast, trade, cancellation and rejection that an event gives, once
    each and in that order."""
    return result == [*done.explanations, *done.broadcasts, *done.trades, *done.cancelled, *done.rejected]


def holds_a_response(state: State) -> bool:
    return any(order.kind is Kind.RESPONSE for order in state.book)


@showing("book-shown-without-responses", "1081(ii)(A)", bites=holds_a_response)
def book_shown_without_responses(state: State, result: list[Order]) -> bool:
    """The book that is shown is every order and quote that is held, bids first, and no Response."""
    seen = [order for order in state.book if order.kind is not Kind.RESPONSE]
    return result == [order for order in seen if order.side is Side.BUY] + [
        order for order in seen if order.side is Side.SELL
    ]


def is_refused(result: str | None) -> bool:
    return result is not None


@naming("ids-in-use-are-refused", "1080(b)(i)", bites=is_refused)
def ids_in_use_are_refused(state: State, event: Enter | Solicit, result: str | None) -> bool:
    """A new order or pair is refused as bad input just when one of its ids is in use, and the field is named."""
    if not decisions.is_free(state, event.id):
        return result == "id"
    is_fresh = not isinstance(event, Solicit) or (
        event.contra_id != event.id and decisions.is_free(state, event.contra_id)
    )
    return result is None if is_fresh else result == "contra_id"


OF_EVERY_SESSION = (
    *sending.invariants,
    contracts_hold(SENDING, "1081"),
    *showing.invariants,
    contracts_hold(SHOWING, "1081"),
)
OF_A_SERIES = (*naming.invariants, contracts_hold(NAMING, "1081"))
