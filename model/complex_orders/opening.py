"""Rule 1080.07(d)(ii), the Complex Order Opening Process: when one is held, its notification and its timer."""

from dataclasses import replace

from ruleproof.model.book import reaches
from ruleproof.model.complex_orders.clearing import expire
from ruleproof.model.complex_orders.crossing import cross
from ruleproof.model.complex_orders.live_auction import starts_auction
from ruleproof.model.complex_orders.orders import is_market_order
from ruleproof.model.complex_orders.resting import joined_by
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.complex_orders.state import Phase, State, Step, explaining, quietly
from ruleproof.model.complex_orders.volume import depth, in_play, non_contingent, side_total
from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Order, Side
from ruleproof.model.reports import Broadcast


def suspend(state: State) -> Step:
    """(c)(ii): nothing trades while a leg does not. An auction is given up. (d)(ii): a halt calls for a new COOP."""
    if state.phase is Phase.SHUT:
        return quietly(state)
    book = state.book if state.auctioned is None else joined_by(state.book, state.auctioned)
    interrupted = state.phase is Phase.COOP or (state.market.halted and state.phase is not Phase.DELAY)
    owed = state.needs_opening or interrupted
    return expire(replace(state, needs_opening=owed, auctioned=None, book=book), Phase.SHUT)


def delay(rules: Rules, state: State) -> Step:
    """(d)(ii): the legs trade for a set time before the strategy does."""
    return quietly(replace(state, phase=Phase.DELAY, ends_at=state.now + rules.opening_delay_ms))


def notice(state: State, side: Side | None, size: int, price: int | None) -> Broadcast:
    return Broadcast("Complex Order Opening Auction Notification", state.now, size, price, "1080.07(d)(ii)(A)(1)", side)


def lie_within_the_depth(book: list[Order], price: int, result: list[int]) -> bool:
    least, most = non_contingent(book), [order.size for order in book]
    return all(
        depth(book, least, side, price) <= side_total(book, result, side) <= depth(book, most, side, price)
        for side in (Side.BUY, Side.SELL)
    )


@require(lambda book, fills: len(fills) == len(book) and all(order.size > 0 for order in book), "orders, with fills")
@ensure(lambda book, result: len(result) == len(book), "one size for each order")
@ensure(lie_within_the_depth, "all non-contingent interest that accepts the price counts, and nothing that does not")
def interest_at(book: list[Order], fills: list[int], price: int) -> list[int]:
    """What weighs in the imbalance at a price. An all-or-none order does so only if it would trade."""
    return [size if reaches(order, price) else 0 for order, size in zip(book, in_play(book, fills), strict=True)]


def imbalance(state: State, sizes: list[int], price: int | None) -> Broadcast:
    """(A)(1): "the imbalance side and volume, if any"."""
    excess = side_total(state.book, sizes, Side.BUY) - side_total(state.book, sizes, Side.SELL)
    return notice(state, None if excess == 0 else Side.BUY if excess > 0 else Side.SELL, abs(excess), price)


def notification(rules: Rules, state: State, chosen: list[str]) -> Broadcast:
    """(A)(1): the price at which the strategy would open now, and the imbalance at it, or else in the whole book."""
    book, cpbbo = state.book, state.market.cpbbo
    if not book:
        return notice(state, Side.BUY, 0, 0)  # as note 55 of Release 34-76742 has it
    crossed = None if cpbbo is None else cross(rules, cpbbo, book, chosen)
    if crossed is None or crossed.price is None:
        return imbalance(state, [order.size for order in book], None)
    return imbalance(state, interest_at(book, crossed.fills, crossed.price), crossed.price)


def first_eligible(rules: Rules, state: State) -> Order | None:
    eligible = [order for order in state.book if starts_auction(rules, state.market, state.book, order, order.dna)]
    earliest = min((order.arrival for order in eligible), default=0)
    return next((order for order in eligible if order.arrival == earliest), None)


def begin(rules: Rules, state: State, chosen: list[str]) -> Step:
    """(d)(ii): a COOP is held if an order has come or a halt has ended. Until 2015 it auctioned a single order."""
    timed = replace(state, phase=Phase.COOP, ends_at=state.now + rules.coop_ms, needs_opening=False)
    if rules.single_order_opening:
        order = first_eligible(rules, state)
        if order is not None:
            held = replace(timed, auctioned=order, book=[other for other in state.book if other.id != order.id])
            price = None if is_market_order(order) else order.price
            return replace(quietly(held), broadcasts=[notice(state, order.side, order.size, price)])
    elif state.needs_opening or state.book:
        return replace(quietly(timed), broadcasts=[notification(rules, state, chosen)])
    opened = replace(state, phase=Phase.OPEN, needs_opening=False)
    return explaining(opened, "No order calls for a COOP, so the strategy opens without one.", "1080.07(d)(ii)")


def evaluate(state: State) -> Step:
    """(C): the COOP Evaluation follows the timer. A single auctioned order is allocated as in a COLA."""
    phase = Phase.EVALUATION if state.auctioned is None else Phase.COLA
    return explaining(replace(state, phase=phase), "The COOP Timer runs out.", "1080.07(d)(ii)(C)")
