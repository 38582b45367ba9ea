"""What a question about the opening is about: its cross, and all that trades before the strategy rests."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ruleproof.invariants.claims import Assumption
from ruleproof.invariants.complex_orders import staging
from ruleproof.invariants.complex_orders.decisions import OPENING
from ruleproof.invariants.complex_orders.episodes import (
    Turn,
    episodes,
    has_someone_to_meet,
    may_have_sent,
    own_capacities,
    trades_of,
    with_depth,
)
from ruleproof.invariants.complex_orders.states import is_admissible
from ruleproof.invariants.gathering import Gathering, Seen
from ruleproof.invariants.options import accepts
from ruleproof.invariants.strategies.market import DISCHARGED_BY
from ruleproof.model.complex_orders.crossing import Cross, cross
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase
from ruleproof.model.complex_orders.transitions import step
from ruleproof.model.events import Event, Halt
from ruleproof.model.orders import Capacity, Order, Side
from ruleproof.model.strategies.market import LEGS, Cpbbo, highest_price, lowest_price


def whole_opening(
    rules: Rules,
    cpbbo: Cpbbo,
    book: list[Order],
    senders: list[Capacity],
    chosen: list[str],
    later: list[int],
    late: Cross,
    given_up: bool,
) -> Cross:
    """Where nothing can cross at first, trades with the legs may move the cPBBO and let in a `late` cross.

    `later` is what each order trades outside the cross.
    """
    crossed = cross(rules, cpbbo, book, chosen)
    fills = [0 if given_up else fill + late.fills[i] for i, fill in enumerate(crossed.fills)]
    return Cross(None if given_up else late.price if crossed.price is None else crossed.price, fills)


def nothing_later(book: list[Order]) -> list[int]:
    return [0 for _ in book]


def no_late_cross(book: list[Order]) -> Cross:
    return Cross(None, [0 for _ in book])


def not_given_up() -> bool:
    return False


def later_keeps_to_terms(
    rules: Rules, cpbbo: Cpbbo, book: list[Order], chosen: list[str], later: list[int], late: Cross, given_up: bool
) -> bool:
    return len(later) == len(book) == len(late.fills) and all(
        more == 0
        or (
            not given_up
            and 0 < more <= order.size - fill - late_fill
            and (not order.aon or more == order.size)
            and has_someone_to_meet(order, cpbbo, book)
        )
        for order, fill, more, late_fill in zip(
            book, cross(rules, cpbbo, book, chosen).fills, later, late.fills, strict=True
        )
    )


def late_cross_keeps_to_terms(
    rules: Rules, cpbbo: Cpbbo, book: list[Order], chosen: list[str], later: list[int], late: Cross
) -> bool:
    if not len(later) == len(book) == len(late.fills):
        return False
    price, fills = late.price, list(zip(book, late.fills, strict=True))
    if price is None:
        return all(fill == 0 for fill in late.fills)
    legged = [
        order for order, more in zip(book, later, strict=True) if more > 0 and has_someone_to_meet(order, cpbbo, [])
    ]
    bought = sum(fill for order, fill in fills if order.side is Side.BUY)
    return (
        cross(rules, cpbbo, book, chosen).price is None
        and (price <= highest_price(cpbbo) or any(order.side is Side.BUY for order in legged))
        and (price >= lowest_price(cpbbo) or any(order.side is Side.SELL for order in legged))
        and any(more > 0 for more in later)
        and 0 < bought == sum(fill for order, fill in fills if order.side is Side.SELL)
        and all(
            fill == 0 or (0 < fill <= o.size and accepts(o, price) and (fill == o.size or not o.aon))
            for o, fill in fills
        )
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


def _sizes(book: list[Order], turns: Sequence[Turn]) -> list[int]:
    return [sum(each.size for each in trades_of(order.id, turns)) for order in book]


def _calls(seen: Sequence[Seen]) -> Iterator[dict[str, Any]]:
    for turns in episodes(seen, _begins):
        state = turns[0].before
        struck = [e for e in turns if _crosses(e) and (e is turns[0] or e.before.phase is Phase.EVALUATION)][:1]
        rest, late = [each for each in turns if each not in struck], no_late_cross(state.book)
        if struck and struck[0] is not turns[0]:
            late = Cross(struck[0].done.trades[0].price, _sizes(state.book, struck))
        if state.market.cpbbo is not None:
            yield {
                "rules": turns[0].call.arguments["rules"],
                "cpbbo": state.market.cpbbo,
                "book": state.book,
                "senders": turns[0].senders(state.book),
                "chosen": turns[0].call.arguments["chosen"],
                "later": _sizes(state.book, rest),
                "late": late,
                "given_up": turns[0].shuts,
            }


def _events(
    rules: Rules, cpbbo: Cpbbo, book: list[Order], chosen: list[str], late: Cross, given_up: bool
) -> list[Event]:
    if late.price is not None and not given_up:
        side, beyond = (Side.BUY, 2) if late.price >= cpbbo.ask.price else (Side.SELL, -2)
        further = late.price + beyond - (cpbbo.ask if side is Side.BUY else cpbbo.bid).price
        return with_depth(staging.events_to_cross(rules, cpbbo, book), side, further, 1)
    if not given_up:
        return staging.events_to_choice(rules, cpbbo, book, chosen)
    timed = staging.events_to_cross(replace(rules, single_order_opening=False), cpbbo, book)
    return [*timed, Halt(time=rules.opening_delay_ms)]


def only_legs_later(cpbbo: Cpbbo, book: list[Order], later: list[int], late: Cross) -> bool:
    uses_them_up = late.price is None or any(more == cpbbo.bid.size == cpbbo.ask.size > 0 for more in later)
    return (
        uses_them_up
        and len(later) == len(book)
        and all(
            more == 0 or (has_someone_to_meet(order, cpbbo, []) and more <= min(cpbbo.bid.size, cpbbo.ask.size))
            for order, more in zip(book, later, strict=True)
        )
    )


WHOLE_OPENING = replace(
    OPENING,
    function=whole_opening,
    assumptions=(
        *OPENING.assumptions,
        Assumption("Every order is of a kind that the rulebook admits.", orders_were_admitted, "state-stays-valid"),
        Assumption(
            "Only a sweep is held in another capacity than its sender's.", may_have_sent, "order-types-by-sender"
        ),
        Assumption("The cPBBO bid is below its offer.", bid_is_below_offer, DISCHARGED_BY),
        Assumption(
            "What trades outside the cross is within each order's limit, and what is left of it.",
            later_keeps_to_terms,
            "no-allocation-above-size, no-limit-price-broken, legging-in-priority",
        ),
        Assumption(
            "If nothing crosses until orders have traded with the legs, the cross then keeps to the same terms.",
            late_cross_keeps_to_terms,
            "bought-equals-sold, all-or-none-honoured, opening-keeps-spread-priority",
        ),
    ),
    events=_events,
    preferences=(OPENING.preferences[0], only_legs_later, *OPENING.preferences[1:]),
    samples=tuple(
        {
            **each,
            "later": nothing_later(each["book"]),
            "senders": own_capacities(each["book"]),
            "late": no_late_cross(each["book"]),
            "given_up": False,
        }
        for each in OPENING.samples
    ),
    gathering=Gathering((step, cross), _calls),
)
