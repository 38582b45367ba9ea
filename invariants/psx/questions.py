"""What a trader might take for granted. Each is expected to fail under the settings for which it is false."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims, Expected
from ruleproof.invariants.psx.decisions import EXECUTION
from ruleproof.invariants.psx.pro_rata import plainly
from ruleproof.invariants.psx.trading import it_trades, no_minimum_rests, one_trades_and_one_waits
from ruleproof.invariants.psx.words import by_size, by_time, has_odd_lots, has_setters, is_displayed_round_lot, outcomes
from ruleproof.model.events import EquityOrder
from ruleproof.model.psx.execution import Execution, execute
from ruleproof.model.psx.parts import Part
from ruleproof.model.psx.rules import Rules

claim = Claims(EXECUTION)


def guarantees_some(rules: Rules) -> bool:
    return has_setters(rules) and rules.guaranteed_percent > 0


@claim(
    "larger-order-never-gets-less",
    "3307",
    bites=one_trades_and_one_waits,
    fails_if=lambda rules: by_time(rules) or guarantees_some(rules),
    readings=("one-round-lot-at-a-time",),
    title="A larger order gets fewer shares than a smaller one at its price",
)
def larger_order_never_gets_less(queue: list[Part], result: Execution) -> bool:
    """Of two displayed orders at one price, the larger gets no fewer shares."""
    return all(
        got >= fill
        for part, fill in outcomes(queue, result)
        if part.displayed
        for larger, got in outcomes(queue, result)
        if larger.displayed and larger.price == part.price and larger.size > part.size
    )


def two_lead_at_one_price(rules: Rules, order: EquityOrder, queue: list[Part]) -> bool:
    return (
        order.min_qty is None
        and len(queue) >= 2
        and queue[0].price == queue[1].price
        and all(is_displayed_round_lot(rules, part) for part in (queue[0], queue[1]))
    )


@claim(
    "splitting-never-wins",
    "3307",
    when=two_lead_at_one_price,
    bites=it_trades,
    fails_if=by_size,
    readings=("one-round-lot-at-a-time",),
    title="Splitting an order in two wins it more shares",
)
def splitting_never_wins(rules: Rules, order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """The first two displayed round lots at the best price get no more together than one order of their joint size
    would get in their place."""
    first, second = queue[0], queue[1]
    whole = replace(first, size=first.size + second.size, sets_price=first.sets_price or second.sets_price)
    return result.fills[0] + result.fills[1] <= execute(rules, order, [whole, *queue[2:]]).fills[0]


def never_fewer_of_a_lot_more(rules: Rules, order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    larger = execute(rules, replace(order, size=order.size + rules.round_lot), queue)
    return all(more >= fill for more, fill in zip(larger.fills, result.fills, strict=True))


@claim(
    "larger-incoming-never-gives-less",
    "3307",
    when=no_minimum_rests,
    bites=it_trades,
    fails_if=by_size,
    readings=("one-round-lot-at-a-time",),
    title="A larger incoming order gives a resting order fewer shares",
)
def larger_incoming_never_gives_less(rules: Rules, order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """Where no resting order has a minimum, none would get fewer shares if the incoming order were a round lot
    larger."""
    return never_fewer_of_a_lot_more(rules, order, queue, result)


def a_minimum_rests(queue: list[Part]) -> bool:
    return not no_minimum_rests(queue)


@claim(
    "larger-incoming-never-gives-less-past-a-minimum",
    "3307, minimum quantity",
    when=a_minimum_rests,
    expected=Expected.FAILS,
    readings=("minimum-quantity",),
    title="Beside a Minimum Quantity Order, a larger incoming order gives another fewer shares",
)
def nor_past_a_minimum(rules: Rules, order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """Where a Minimum Quantity Order rests, no order would get fewer shares if the incoming order were a round lot
    larger."""
    return never_fewer_of_a_lot_more(rules, order, queue, result)


@claim(
    "guarantee-makes-no-odd-lot",
    "3307, Price-Setting Order",
    expected=Expected.FAILS,
    applies=lambda rules: guarantees_some(rules) and has_odd_lots(rules),
    readings=("guarantee",),
    title="The price setter's guarantee turns another order's round lot into an odd lot",
)
def guarantee_makes_no_odd_lot(rules: Rules, order: EquityOrder, queue: list[Part], result: Execution) -> bool:
    """No other order that plain pro rata would give just a round lot gets an odd lot because of the guarantee."""
    return not any(
        plain == rules.round_lot and 0 < fill < plain and not part.sets_price
        for part, fill, plain in zip(queue, result.fills, plainly(rules, order, queue), strict=True)
    )
