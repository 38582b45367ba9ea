"""What a question about the opening is about: its cross, and all that trades before the strategy rests."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ruleproof.invariants.claims import Assumption
from ruleproof.invariants.complex_orders import staging
from ruleproof.invariants.complex_orders.decisions import OPENING
from ruleproof.invariants.complex_orders.episodes import Turn, episodes, has_someone_to_meet, trades_of
from ruleproof.invariants.complex_orders.states import is_admissible
from ruleproof.invariants.gathering import Gathering, Seen
from ruleproof.invariants.strategies.market import DISCHARGED_BY
from ruleproof.model.complex_orders.crossing import Cross, cross
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase
from ruleproof.model.complex_orders.transitions import step
from ruleproof.model.events import Event, Halt
from ruleproof.model.orders import Order
from ruleproof.model.strategies.market import LEGS, Cpbbo


def whole_opening(rules: Rules, cpbbo: Cpbbo, book: list[Order], later: list[int], given_up: bool) -> Cross:
    """`later` is what each order trades after the cross."""
    crossed = cross(rules, cpbbo, book)
    return replace(
        crossed, price=None if given_up else crossed.price, fills=[0 if given_up else fill for fill in crossed.fills]
    )


def nothing_later(book: list[Order]) -> list[int]:
    return [0 for _ in book]


def not_given_up() -> bool:
    return False


def later_keeps_to_terms(rules: Rules, cpbbo: Cpbbo, book: list[Order], later: list[int], given_up: bool) -> bool:
    return len(later) == len(book) and all(
        more == 0
        or (
            not given_up
            and 0 < more <= order.size - fill
            and (not order.aon or more == order.size)
            and has_someone_to_meet(order, cpbbo, book)
        )
        for order, fill, more in zip(book, cross(rules, cpbbo, book).fills, later, strict=True)
    )


def orders_were_admitted(rules: Rules, book: list[Order]) -> bool:
    return all(is_admissible(rules, order) for order in book)


def bid_is_below_offer(cpbbo: Cpbbo) -> bool:
    return cpbbo.bid.price < cpbbo.ask.price


def _crosses(turn: Turn) -> bool:
    return bool(turn.inner) and any(LEGS not in (each.buy, each.sell) for each in turn.done.trades)


def _begins(turn: Turn) -> bool:
    if turn.before.phase is Phase.EVALUATION or (turn.shuts and turn.before.phase is Phase.COOP):
        return True
    return turn.call.arguments["rules"].single_order_opening and _crosses(turn)


def _calls(seen: Sequence[Seen]) -> Iterator[dict[str, Any]]:
    for turns in episodes(seen, _begins):
        state, rest = turns[0].before, turns[1:] if _crosses(turns[0]) else turns
        if state.market.cpbbo is not None:
            yield {
                "rules": turns[0].call.arguments["rules"],
                "cpbbo": state.market.cpbbo,
                "book": state.book,
                "later": [sum(each.size for each in trades_of(order.id, rest)) for order in state.book],
                "given_up": turns[0].shuts,
            }


def _events(rules: Rules, cpbbo: Cpbbo, book: list[Order], given_up: bool) -> list[Event]:
    if not given_up:
        return staging.events_to_cross(rules, cpbbo, book)
    timed = staging.events_to_cross(replace(rules, single_order_opening=False), cpbbo, book)
    return [*timed, Halt(time=rules.opening_delay_ms)]


def only_legs_later(cpbbo: Cpbbo, book: list[Order], later: list[int]) -> bool:
    return len(later) == len(book) and all(
        more == 0 or (has_someone_to_meet(order, cpbbo, []) and more <= min(cpbbo.bid.size, cpbbo.ask.size))
        for order, more in zip(book, later, strict=True)
    )


WHOLE_OPENING = replace(
    OPENING,
    function=whole_opening,
    assumptions=(
        *OPENING.assumptions,
        Assumption("Every order is of a kind that the rulebook admits.", orders_were_admitted, "state-stays-valid"),
        Assumption("The cPBBO bid is below its offer.", bid_is_below_offer, DISCHARGED_BY),
        Assumption(
            "What trades after the cross is within each order's limit, and what is left of it.",
            later_keeps_to_terms,
            "no-allocation-above-size, no-limit-price-broken, legging-in-priority",
        ),
    ),
    events=_events,
    preferences=(OPENING.preferences[0], only_legs_later, *OPENING.preferences[1:]),
    samples=tuple({**each, "later": nothing_later(each["book"]), "given_up": False} for each in OPENING.samples),
    gathering=Gathering((step, cross), _calls),
)
