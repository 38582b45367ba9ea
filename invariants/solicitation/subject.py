"""What a question about a pair is about: the end of its auction, or its rejection."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ruleproof.invariants.claims import Assumption
from ruleproof.invariants.gathering import Gathering, Seen
from ruleproof.invariants.solicitation import staging
from ruleproof.invariants.solicitation.decisions import ALLOCATION
from ruleproof.invariants.solicitation.sending import (
    LAWFULLY_SENT,
    Sent,
    all_as_held,
    as_sent,
    none_waits,
    with_how_sent,
)
from ruleproof.model.events import Event, Solicit
from ruleproof.model.reports import Refusal
from ruleproof.model.solicitation.auction import receive
from ruleproof.model.solicitation.conclusion import Allocation, Ending, conclude, without_improvement
from ruleproof.model.solicitation.eligibility import objection
from ruleproof.model.solicitation.entry import admit
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State


@dataclass(frozen=True, slots=True)
class Receipt:
    """A pair as it arrives. The book and the other markets that it finds are the ending's, and not this state's."""

    state: State
    pair: Solicit


def on_arrival(ending: Ending, receipt: Receipt) -> State:
    return replace(receipt.state, book=ending.book, away=ending.away)


def fate(rules: Rules, ending: Ending, sent: list[Sent], receipt: Receipt | None) -> Allocation:
    """With a receipt, nothing trades, and the paragraph is that of the objection."""
    if receipt is None:
        return conclude(rules, ending)
    state = on_arrival(ending, receipt)
    return without_improvement(ending, False, ground(rules, state, receipt.pair, objection(rules, state, receipt.pair)))


def ground(rules: Rules, state: State, pair: Solicit, refusal: Refusal | None) -> str:
    """The paragraph under which the pair is rejected, or "" if it is not."""
    return "" if refusal is None else next((each.rule for each in receive(rules, state, pair, refusal).rejected), "")


def is_decided(receipt: Receipt | None, result: Allocation) -> bool:
    return receipt is None or result.rule != ""


def no_receipt() -> Receipt | None:
    return None


def stop_price_of(pair: Solicit) -> int:
    return 0 if pair.contra_price is None else pair.contra_price


def pictures_the_pair(ending: Ending, receipt: Receipt | None) -> bool:
    return receipt is None or (
        ending.side is receipt.pair.side
        and ending.size == receipt.pair.size
        and ending.stop_price == stop_price_of(receipt.pair)
        and ending.halted == receipt.state.conditions.halted
        and receipt.state.conditions.increment > 0
    )


def is_large_enough(rules: Rules, ending: Ending, receipt: Receipt | None) -> bool:
    return receipt is not None or ending.size >= min(rules.minimum_size, rules.minimum_mini_size)


def prices_are_positive(ending: Ending, receipt: Receipt | None) -> bool:
    return (
        (ending.stop_price > 0 or (receipt is not None and receipt.pair.contra_price is None))
        and all(order.price > 0 for order in ending.book)
        and (ending.away.bid is None or ending.away.bid > 0)
        and (ending.away.ask is None or ending.away.ask > 0)
    )


OF_THE_PAIR = (
    Assumption("The words describe a rejected pair as it was sent.", pictures_the_pair, "the checks on input"),
    LAWFULLY_SENT,
)


def rejection(arguments: dict[str, Any]) -> dict[str, Any]:
    """From the arguments of an objection."""
    state, pair = arguments["state"], arguments["pair"]
    ending = Ending(pair.side, pair.size, stop_price_of(pair), state.conditions.halted, state.away, state.book)
    return {"rules": arguments["rules"], "ending": ending, "receipt": Receipt(state, pair)}


def _calls(seen: Sequence[Seen]) -> Iterator[dict[str, Any]]:
    for call, sent in with_how_sent(seen):
        if call.name == "conclude":
            yield call.arguments | {"sent": sent, "receipt": None}
        elif call.result is not None:
            yield rejection(call.arguments) | {"sent": sent}


def staged(ending: Ending, receipt: Receipt) -> tuple[State, Solicit]:
    """With ids that a file can hold."""
    state, running = on_arrival(_named(ending), receipt), receipt.state.auction
    auction = running and replace(running, agency_id="earlier", solicited_id="earlier-solicited")
    pair = replace(receipt.pair, time=state.now, id="agency", contra_id="solicited", member="", series="")
    return replace(state, auction=auction), pair


def _named(ending: Ending) -> Ending:
    return replace(ending, book=[replace(o, id=f"{o.kind.value}{n}") for n, o in enumerate(ending.book, 1)])


def _events(rules: Rules, ending: Ending, sent: list[Sent], receipt: Receipt | None) -> list[Event]:
    if receipt is None:
        return as_sent(staging.events_to_ending(rules, ending), ending, sent)
    return staging.events_to_step(rules, *staged(ending, receipt))


def arrives_plainly(ending: Ending, receipt: Receipt) -> bool:
    state = receipt.state
    has_auction = state.auction is not None
    return (
        receipt.pair.contra_size > 0
        and has_auction == any(order.expires for order in ending.book)
        and (state.auction is None or state.now < state.auction.ends_at)
    )


def is_reachable(rules: Rules, ending: Ending, receipt: Receipt | None) -> bool:
    if receipt is None:
        return staging.ending_is_reachable(rules, ending)
    return arrives_plainly(ending, receipt) and staging.step_is_reachable(
        rules, on_arrival(ending, receipt), receipt.pair
    )


def looks_real(rules: Rules, ending: Ending, receipt: Receipt | None) -> bool:
    if receipt is None:
        return staging.ending_looks_real(rules, ending)
    return receipt.state.now == 0 and staging.step_looks_real(on_arrival(ending, receipt), receipt.pair)


FATE = replace(
    ALLOCATION,
    function=fate,
    assumptions=(
        *ALLOCATION.assumptions,
        Assumption("An auction's Agency Order has the minimum size.", is_large_enough, "state-stays-valid"),
        *OF_THE_PAIR,
        Assumption("Prices are above zero.", prices_are_positive, "the checks on input"),
    ),
    events=_events,
    preferences=(is_reachable, looks_real, none_waits),
    samples=tuple({**each, "sent": all_as_held(each["ending"]), "receipt": None} for each in ALLOCATION.samples),
    gathering=Gathering((conclude, objection, admit), _calls),
)
