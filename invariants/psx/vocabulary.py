"""Words for an incoming order that meets the book on PSX."""

from dataclasses import dataclass
from typing import Annotated

from ruleproof.invariants.psx.decisions import EXECUTION
from ruleproof.invariants.psx.subject import WHOLE_EXECUTION
from ruleproof.invariants.psx.words import is_in_reach, leads_the_candidates, outcomes
from ruleproof.invariants.vocabulary.words import (
    Count,
    Field,
    Flag,
    Kind,
    Paragraphs,
    Price,
    PriceOrNone,
    Size,
    Vocabulary,
    by_name,
)
from ruleproof.model.events import EquityOrder
from ruleproof.model.orders import Side
from ruleproof.model.psx import rules as rule_3307
from ruleproof.model.psx.execution import Execution
from ruleproof.model.psx.parts import Part
from ruleproof.model.psx.rules import Rules


@dataclass(frozen=True, slots=True)
class Entry:
    """A resting order's part, and what it got. Users' invariants read these fields, so none may change."""

    buys: bool
    size: int
    price: int
    displayed: bool
    minimum: int
    traded: int
    side: str
    aon: bool
    leads: bool  # It is no reserve behind a displayed part.
    whole_size: int  # of both parts, for a Reserve Order
    traded_in_all: int


Entries = Annotated[list[Entry], Kind.ORDERS]


def meets_the_book(order: EquityOrder, queue: list[Part]) -> bool:
    return len(queue) > 0 and is_in_reach(order, queue[0])


PSX = Vocabulary(
    "psx",
    "an incoming order whose limit reaches the best resting order on the other side. "
    "In a bound on the orders, a Reserve Order counts as two",
    WHOLE_EXECUTION,
    (
        rule_3307.PRICE_TIME,
        rule_3307.PRICE_SETTING,
        rule_3307.DISPLAYED_ROUND_LOTS,
        rule_3307.DISPLAYED_ODD_LOTS,
        rule_3307.HIDDEN_ROUND_LOTS,
        rule_3307.MINIMUM_QUANTITY,
        rule_3307.HIDDEN_ODD_LOTS,
    ),
    when=meets_the_book,
    step=EXECUTION,
    fields=by_name(
        Field("side", "side", Kind.TEXT, "Whether it buys or sells.", choices=("buy", "sell"), per_entry="side"),
        Field("price", "price", Kind.PRICE, "Its limit.", per_entry="price"),
        Field(
            "size", "whole_size", Kind.SIZE, "Its open shares before any trade, a reserve included.", per_entry="size"
        ),
        Field("aon", "aon", Kind.FLAG, "Its minimum quantity is all its open shares."),
        Field("displayed", "displayed", Kind.FLAG, "Some of it is displayed."),
        Field("minimum", "minimum", Kind.SIZE, "Its minimum quantity, or 0."),
        Field("traded", "traded_in_all", Kind.SIZE, "What it trades, from a reserve too.", per_entry="traded"),
    ),
    lacks={"capacity": "an order on PSX has no capacity, since Rule 3307 treats all accounts alike"},
    only=("leads",),
)
word = PSX.word


def left_in_reach(order: EquityOrder, queue: list[Part], result: Execution) -> list[tuple[Part, int]]:
    return [(part, part.size - fill) for part, fill in outcomes(queue, result) if is_in_reach(order, part)]


def size_of_order(part: Part, queue: list[Part]) -> int:
    return part.size + next((other.size for other in queue if is_twin(part, other)), 0)


def is_twin(part: Part, other: Part) -> bool:
    return other.id == part.id and other.displayed != part.displayed


@word
def incoming_buys(order: EquityOrder) -> Flag:
    """The incoming order is to buy."""
    return order.side is Side.BUY


@word
def incoming_size(order: EquityOrder) -> Size:
    """Its size, or for an order that is changed and comes in again, what is left of it."""
    return order.size


@word
def incoming_price(order: EquityOrder) -> PriceOrNone:
    """Its limit. A market order has none."""
    return order.price


@word
def incoming_minimum(order: EquityOrder) -> Size:
    """Its minimum quantity, or 0."""
    return 0 if order.min_qty is None else order.min_qty


@word
def incoming_traded(result: Execution) -> Size:
    """What it trades on arrival."""
    return sum(result.fills)


@word
def round_lot(rules: Rules) -> Size:
    """The shares in a round lot."""
    return rules.round_lot


@word
def available_size(order: EquityOrder, queue: list[Part]) -> Size:
    """All resting shares within the incoming order's limit."""
    return sum(part.size for part in queue if is_in_reach(order, part))


@word
def displayed_size(order: EquityOrder, queue: list[Part]) -> Size:
    """The part of `available_size` that is displayed."""
    return sum(part.size for part in queue if is_in_reach(order, part) and part.displayed)


@word
def minimum_quantity_size(order: EquityOrder, queue: list[Part]) -> Size:
    """The part of `available_size` that is Minimum Quantity Orders."""
    return sum(part.size for part in queue if is_in_reach(order, part) and part.min_qty > 0)


@word
def price_setter_size(order: EquityOrder, queue: list[Part]) -> Size:
    """The part of `available_size` that is the Price-Setting Order's displayed shares."""
    return sum(part.size for part in queue if is_in_reach(order, part) and leads_the_candidates(part, queue))


@word
def displayed_traded(queue: list[Part], result: Execution) -> Size:
    """The part of `displayed_size` that trades."""
    return sum(fill for part, fill in outcomes(queue, result) if part.displayed)


@word
def hidden_traded(queue: list[Part], result: Execution) -> Size:
    """What non-displayed orders and reserves trade."""
    return sum(fill for part, fill in outcomes(queue, result) if not part.displayed)


@word
def odd_lot_traded(rules: Rules, orders: Entries) -> Size:
    """What resting orders of less than a round lot trade. A reserve counts toward its order's size."""
    return sum(each.traded for each in orders if each.whole_size < rules.round_lot)


@word
def price_setter_traded(queue: list[Part], result: Execution) -> Size:
    """What the Price-Setting Order's displayed shares trade."""
    return sum(fill for part, fill in outcomes(queue, result) if leads_the_candidates(part, queue))


@word
def displayed_left(order: EquityOrder, queue: list[Part], result: Execution) -> Size:
    """The part of `displayed_size` that does not trade. Shares that a reserve then displays are not in it."""
    return sum(left for part, left in left_in_reach(order, queue, result) if part.displayed)


@word
def hidden_left(order: EquityOrder, queue: list[Part], result: Execution) -> Size:
    """The non-displayed part of `available_size` that does not trade."""
    return sum(left for part, left in left_in_reach(order, queue, result) if not part.displayed)


@word
def makes_odd_lot(rules: Rules, orders: Entries) -> Flag:
    """A resting order of a round lot or more is left with an odd lot, any reserve included."""
    return any(0 < each.whole_size - each.traded_in_all < rules.round_lot <= each.whole_size for each in orders)


@word
def later_order_goes_first(queue: list[Part], result: Execution) -> Flag:
    """An order trades while another at its price has earlier shares left. A refreshed display counts as new."""
    pairs = outcomes(queue, result)
    return any(
        fill > 0
        and other.id != part.id
        and other.price == part.price
        and other.arrival < part.arrival
        and got < other.size
        for part, fill in pairs
        for other, got in pairs
    )


@word
def best_price(queue: list[Part]) -> Price:
    """The best price on the resting side, displayed or not, before any trade."""
    return queue[0].price if queue else 0


@word
def highest_trade_price(queue: list[Part], result: Execution) -> PriceOrNone:
    """The highest price at which the incoming order trades."""
    return max((part.price for part, fill in outcomes(queue, result) if fill > 0), default=None)


@word
def lowest_trade_price(queue: list[Part], result: Execution) -> PriceOrNone:
    """The lowest price at which the incoming order trades."""
    return min((part.price for part, fill in outcomes(queue, result) if fill > 0), default=None)


@word
def paragraphs(result: Execution) -> Paragraphs:
    """The parts of the rule that the trades cite."""
    return [paragraph for paragraph, fill in zip(result.paragraphs, result.fills, strict=True) if fill > 0]


@word
def orders(queue: list[Part], result: Execution) -> Entries:
    """Every order on the resting side, in priority order. In a file of invariants a Reserve Order is two entries."""
    return [
        Entry(
            buys=part.side is Side.BUY,
            size=part.size,
            price=part.price,
            displayed=part.displayed,
            minimum=part.min_qty,
            traded=fill,
            side="buy" if part.side is Side.BUY else "sell",
            aon=part.min_qty == part.size,
            leads=part.displayed or not any(is_twin(part, other) for other in queue),
            whole_size=size_of_order(part, queue),
            traded_in_all=fill + next((got for other, got in outcomes(queue, result) if is_twin(part, other)), 0),
        )
        for part, fill in outcomes(queue, result)
    ]


@word
def orders_present(orders: Entries) -> Count:
    """How many orders rest on that side. A Reserve Order is one."""
    return sum(1 for each in orders if each.leads)


@word
def orders_traded(orders: Entries) -> Count:
    """How many of them trade."""
    return sum(1 for each in orders if each.leads and each.traded_in_all > 0)


@word
def ended_early() -> Flag:
    """Never true, since PSX holds no auction."""
    return False
