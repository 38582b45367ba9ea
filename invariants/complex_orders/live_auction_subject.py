"""What a question about a live auction is about: its first allocation, and all that trades before the strategy rests.

The later rounds go as deep as the legs' books, of which the engine sees only the top. So a proof knows them only by
the terms that every trade keeps.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ruleproof.invariants.claims import Assumption
from ruleproof.invariants.complex_orders import live_auction_staging as staging
from ruleproof.invariants.complex_orders.episodes import (
    Turn,
    as_sent,
    episodes,
    has_someone_to_meet,
    may_have_sent,
    own_capacities,
    trades_of,
    with_depth,
)
from ruleproof.invariants.complex_orders.live_auction_decisions import ALLOCATION
from ruleproof.invariants.complex_orders.live_auction_terms import far, is_trading, near, paid, total
from ruleproof.invariants.complex_orders.states import is_admissible
from ruleproof.invariants.gathering import Gathering, Seen
from ruleproof.invariants.options import accepts
from ruleproof.invariants.strategies.market import DISCHARGED_BY, market_is_possible
from ruleproof.model.complex_orders.live_auction import Allocation, Ending, conclude
from ruleproof.model.complex_orders.live_prices import Fill
from ruleproof.model.complex_orders.live_specialist import FORTY_PERCENT
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.transitions import step
from ruleproof.model.events import Event
from ruleproof.model.orders import Capacity, Order
from ruleproof.model.strategies.market import LEGS

WITH_THE_LEGS = "1080.07(e)(vi)(A)(1)"
AFTERWARDS = ("1080.07(e)(viii)(C)(3)", "1080.07(f)(iii)", "1080.07(f)(iii)(A)")


@dataclass(frozen=True, slots=True)
class More:
    """What one entry of the book trades after the first allocation."""

    with_auctioned: int
    price: int  # of the first of that
    with_others: int


@dataclass(frozen=True, slots=True)
class Later:
    """All but `entries` is about the auctioned order's own trades."""

    entries: list[More]
    legged: int
    lowest: int
    highest: int
    paragraphs: list[str]


def whole_auction(rules: Rules, ending: Ending, senders: list[Capacity], later: Later) -> Allocation:
    return conclude(rules, ending)


def nothing_later(ending: Ending) -> Later:
    return Later([More(0, 0, 0) for _ in ending.book], 0, 0, 0, [])


def as_held(ending: Ending) -> list[Capacity]:
    return own_capacities(ending.book)


def senders_are_lawful(rules: Rules, ending: Ending, senders: list[Capacity]) -> bool:
    return may_have_sent(rules, ending.book, senders)


def later_total(later: Later) -> int:
    return later.legged + sum(more.with_auctioned for more in later.entries)


def _fits(order: Order, first: int, more: int) -> bool:
    return more == 0 or (0 < more <= order.size - first and (not order.aon or more == order.size))


def _keeps_its_size(order: Order, fill: Fill, more: More, is_filled: bool) -> bool:
    return (
        more.with_others >= 0
        and (more.with_auctioned == 0 or (more.with_auctioned > 0 and not is_filled))
        and _fits(order, fill.size, more.with_auctioned + more.with_others)
    )


def later_keeps_to_sizes(rules: Rules, ending: Ending, later: Later) -> bool:
    first = conclude(rules, ending)
    return (
        len(later.entries) == len(ending.book)
        and later.legged >= 0
        and _fits(ending.order, total(first), later_total(later))
        and all(
            _keeps_its_size(order, fill, more, total(first) == ending.order.size)
            for order, fill, more in zip(ending.book, first.fills, later.entries, strict=True)
        )
    )


def _keeps_its_limit(ending: Ending, later: Later, order: Order, more: More) -> bool:
    cpbbo = ending.market.cpbbo
    assert cpbbo is not None
    return (more.with_others == 0 or has_someone_to_meet(order, cpbbo, ending.book)) and (
        more.with_auctioned == 0
        or (
            order.side is not ending.order.side
            and accepts(order, more.price)
            and accepts(ending.order, more.price)
            and later.lowest <= more.price <= later.highest
        )
    )


def later_keeps_to_limits(ending: Ending, later: Later) -> bool:
    if len(later.entries) != len(ending.book):
        return False
    if not is_trading(ending):
        return later.legged == 0 and all(more.with_auctioned == 0 == more.with_others for more in later.entries)
    order, pairs = ending.order, list(zip(ending.book, later.entries, strict=True))
    least = min(paid(ending, later.lowest), paid(ending, later.highest))
    legs_allow = not order.aon and ending.market.stock_seller is None and accepts(order, far(ending).price)
    return all(_keeps_its_limit(ending, later, other, more) for other, more in pairs) and (
        later_total(later) == 0
        or (
            later.lowest <= later.highest
            and accepts(order, later.lowest)
            and accepts(order, later.highest)
            and (later.legged == 0 or legs_allow)
            and (
                (later.legged > 0 and least >= paid(ending, far(ending).price))
                or any(more.with_auctioned > 0 and least >= paid(ending, other.price) for other, more in pairs)
            )
            and (
                least >= paid(ending, near(ending).price)
                or any(more.with_others > 0 and other.side is not order.side for other, more in pairs)
            )
        )
    )


def _may_be_cited(rules: Rules, later: Later, rule: str) -> bool:
    if rule == WITH_THE_LEGS:
        return later.legged > 0
    if rule in AFTERWARDS:
        return later_total(later) > 0
    return later_total(later) > later.legged and (rule != FORTY_PERCENT or rules.specialist_forty_percent)


def later_cites_its_trades(rules: Rules, later: Later) -> bool:
    return all(_may_be_cited(rules, later, rule) for rule in later.paragraphs)


def orders_were_admitted(rules: Rules, ending: Ending) -> bool:
    return is_admissible(rules, ending.order) and all(is_admissible(rules, order) for order in ending.book)


def legs_are_possible(ending: Ending) -> bool:
    return market_is_possible(ending.market)


def _begins(turn: Turn) -> bool:
    return bool(turn.inner) or (turn.shuts and turn.before.auctioned is not None)


def _calls(seen: Sequence[Seen]) -> Iterator[dict[str, Any]]:
    for first, *rest in episodes(seen, _begins):
        state = first.before
        assert state.auctioned is not None
        if first.inner:
            ending = first.inner[0].arguments["ending"]
        else:
            ending = Ending(state.auctioned, replace(state.market, open=state.market.halted), state.book)
        own = trades_of(ending.order.id, rest)
        entries = []
        for order in ending.book:
            shared = [each for each in own if order.id in (each.buy, each.sell)]
            size, in_all = (sum(each.size for each in some) for some in (shared, trades_of(order.id, rest)))
            entries.append(More(size, shared[0].price if shared else 0, in_all - size))
        legged, prices = sum(each.size for each in own if LEGS in (each.buy, each.sell)), [each.price for each in own]
        later = Later(entries, legged, min(prices, default=0), max(prices, default=0), [each.rule for each in own])
        yield {
            "rules": first.call.arguments["rules"],
            "ending": ending,
            "senders": first.senders(ending.book),
            "later": later,
        }


def _events(rules: Rules, ending: Ending, senders: list[Capacity], later: Later) -> list[Event]:
    events = staging.events_to_ending(rules, replace(ending, book=as_sent(ending.book, senders)))
    if later.legged <= 0 or ending.market.cpbbo is None:
        return events
    return with_depth(events, ending.order.side, later.highest - far(ending).price, later.legged)


def is_reachable(rules: Rules, ending: Ending) -> bool:
    return staging.ending_is_reachable(rules, replace(ending, market=replace(ending.market, halted=False)))


def only_legs_later(ending: Ending, later: Later) -> bool:
    """At one price, a little beyond the first."""
    return all(more.with_auctioned == 0 for more in later.entries) and (
        later.legged == 0
        or (
            is_trading(ending)
            and far(ending).size > 0
            and later.lowest == later.highest
            and 0 < paid(ending, later.highest - far(ending).price) < 50
        )
    )


def is_over_at_once(later: Later) -> bool:
    return later.legged == 0 and all(more.with_others == 0 for more in later.entries)


WHOLE_AUCTION = replace(
    ALLOCATION,
    function=whole_auction,
    assumptions=(
        *ALLOCATION.assumptions,
        Assumption("Every order is of a kind that the rulebook admits.", orders_were_admitted, "state-stays-valid"),
        Assumption(
            "Only a sweep is held in another capacity than its sender's.", senders_are_lawful, "order-types-by-sender"
        ),
        Assumption("The cPBBO is one that legs can give.", legs_are_possible, DISCHARGED_BY),
        Assumption(
            "What trades after the first allocation is within what is left of each order.",
            later_keeps_to_sizes,
            "cola-no-allocation-above-size, no-allocation-above-size, legging-in-priority",
        ),
        Assumption(
            "It keeps to each order's limit, and the legs' prices only move away as they are used up.",
            later_keeps_to_limits,
            "cola-no-limit-price-broken, no-limit-price-broken, legging-takes-only-the-pbbo",
        ),
        Assumption(
            "A paragraph is cited later only by a trade of its kind.",
            later_cites_its_trades,
            "cola-specialist-cites-the-deciding-clause",
        ),
    ),
    events=_events,
    preferences=(is_reachable, only_legs_later, staging.ending_looks_real, is_over_at_once),
    samples=tuple(
        {**each, "senders": as_held(each["ending"]), "later": nothing_later(each["ending"])}
        for each in ALLOCATION.samples
    ),
    gathering=Gathering((step, conclude), _calls),
)
