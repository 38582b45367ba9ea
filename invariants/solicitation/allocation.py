"""Whether, how much and at what price the Agency Order trades. Each claim covers buys and sells."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.options import accepts, betters, is_customer, is_firm
from ruleproof.invariants.solicitation.decisions import ALLOCATION
from ruleproof.invariants.solicitation.priority import improved
from ruleproof.model.book import Quotation
from ruleproof.model.orders import Kind, Order, Side
from ruleproof.model.solicitation.conclusion import Allocation, Ending, Fill, Outcome, conclude
from ruleproof.model.solicitation.rules import OnHalt, Rules

claim = Claims(ALLOCATION)


def traded(ending: Ending, result: Allocation) -> list[tuple[Order, Fill]]:
    return [(order, fill) for order, fill in zip(ending.book, result.fills, strict=True) if fill.size != 0]


def gain(ending: Ending, price: int) -> int:
    """How many cents better than the stop price a price is for the Agency Order."""
    return ending.stop_price - price if ending.side is Side.BUY else price - ending.stop_price


def crossed(result: Allocation) -> bool:
    return result.outcome is Outcome.CROSSED


@claim("no-allocation-above-size", "1081(ii)(E)(6)", bites=improved)
def no_allocation_above_size(ending: Ending, result: Allocation) -> bool:
    """No order, quote or Response is allocated more than its size, and only those opposite the Agency Order
    are allocated anything."""
    return 0 <= result.solicited.size <= ending.size and all(
        0 < fill.size <= order.size and order.side is not ending.side for order, fill in traded(ending, result)
    )


@claim("stop-price-improved-or-matched", "1081(ii)(E), (G)", bites=improved)
def stop_price_improved_or_matched(ending: Ending, result: Allocation) -> bool:
    """Every contract of the Agency Order trades at the stop price or better."""
    return all(gain(ending, fill.price) >= 0 for fill in [*result.fills, result.solicited] if fill.size > 0)


@claim("agency-order-whole-or-nothing", "1081(i)(A), (ii)(E)", bites=improved)
def agency_order_whole_or_nothing(ending: Ending, result: Allocation) -> bool:
    """The Agency Order fills whole, or is cancelled with nothing traded."""
    total = result.solicited.size + sum(fill.size for fill in result.fills)
    return total == (0 if result.outcome is Outcome.CANCELLED else ending.size)


def an_all_or_none_order_trades(ending: Ending, result: Allocation) -> bool:
    return any(order.aon for order, _ in traded(ending, result))


@claim("all-or-none-honoured", "1081(ii)(E)(5)", bites=an_all_or_none_order_trades)
def all_or_none_honoured(ending: Ending, result: Allocation) -> bool:
    """An all-or-none order, the Solicited Order among them, trades whole or not at all."""
    return result.solicited.size in (0, ending.size) and all(
        fill.size == order.size for order, fill in traded(ending, result) if order.aon
    )


@claim("no-limit-price-broken", "1081(ii)(E), (F), (G)", bites=improved)
def no_limit_price_broken(ending: Ending, result: Allocation) -> bool:
    """Nobody trades with the Agency Order at a price worse than their own limit."""
    solicited = result.solicited
    return (solicited.size == 0 or gain(ending, solicited.price) <= 0) and all(
        accepts(order, fill.price) for order, fill in traded(ending, result)
    )


def opens_the_stop_price(rules: Rules) -> bool:
    return rules.improvers_may_trade_at_stop or rules.customer_at_stop_counts


@claim(
    "only-solicited-at-stop-price",
    "1081(ii)(E)(2), (G)",
    bites=crossed,
    fails_if=opens_the_stop_price,
    title="Someone other than the Solicited Order trades at the stop price",
)
def only_solicited_at_stop_price(ending: Ending, result: Allocation) -> bool:
    """Only the Solicited Order trades at the stop price, and when it does, nobody else trades."""
    return (result.solicited.size > 0) == crossed(result) and all(
        gain(ending, fill.price) > 0 and result.solicited.size == 0 for _, fill in traded(ending, result)
    )


def halted(ending: Ending) -> bool:
    return ending.halted


@claim(
    "halt-shuts-out-other-interest",
    "1081(ii)(C)",
    when=halted,
    applies=lambda rules: rules.on_halt is not OnHalt.ALLOCATE,
)
def halt_shuts_out_other_interest(rules: Rules, result: Allocation) -> bool:
    """On a halt the pair crosses whatever else is on offer, or is cancelled if the rulebook says so."""
    wanted = Outcome.CROSSED if rules.on_halt is OnHalt.CROSS else Outcome.CANCELLED
    return result.outcome is wanted and result.rule == "1081(ii)(C)"


def allocation_runs(rules: Rules, ending: Ending) -> bool:
    return not ending.halted or rules.on_halt is OnHalt.ALLOCATE


def improves(order: Order, ending: Ending) -> bool:
    return order.side is not ending.side and gain(ending, order.price) > 0


def is_willing_customer(order: Order, ending: Ending) -> bool:
    """A public customer who would trade with the Agency Order at the stop price."""
    return order.side is not ending.side and is_customer(order) and gain(ending, order.price) >= 0


def can_fill(ending: Ending, counts: list[bool]) -> bool:
    """Whether one pass over the entries of the book that count fills the Agency Order."""
    wanted = ending.size
    for order, counted in zip(ending.book, counts, strict=True):
        if counted and (order.size <= wanted or not order.aon):
            wanted = max(wanted - order.size, 0)
    return wanted == 0


def has_sufficient_size(ending: Ending) -> bool:
    return can_fill(ending, [improves(order, ending) for order in ending.book])


def customer_beside(ending: Ending, cents: int) -> bool:
    """Whether a customer's firm order on the Agency Order's side is this near the stop price, or nearer."""
    return any(
        is_customer(order) and is_firm(order) and order.side is ending.side and gain(ending, order.price) <= cents
        for order in ending.book
    )


def all_or_none_customer_fits(ending: Ending) -> bool:
    return any(order.aon and order.size <= ending.size and is_willing_customer(order, ending) for order in ending.book)


def customer_opposite_blocks(rules: Rules, ending: Ending) -> bool:
    return any(is_firm(order) and is_willing_customer(order, ending) for order in ending.book) or (
        rules.aon_customer_blocks_cross and all_or_none_customer_fits(ending)
    )


def book_shows_better(ending: Ending) -> bool:
    return any(is_firm(order) and improves(order, ending) for order in ending.book)


def resting_gain(rules: Rules, ending: Ending) -> int | None:
    """How far the best order that (G) protects stands from the stop price."""
    protected = [o for o in ending.book if is_firm(o) and (o.kind is not Kind.QUOTE or rules.quotes_are_protected)]
    return min((gain(ending, order.price) for order in protected if order.side is ending.side), default=None)


def customers_take_part(rules: Rules, ending: Ending) -> bool:
    if not (rules.customer_at_stop_counts and customer_opposite_blocks(rules, ending)):
        return False
    resting = resting_gain(rules, ending)
    return resting is None or resting > 0


def enough_counts(rules: Rules, ending: Ending) -> bool:
    """As filed, this is `has_sufficient_size`."""
    customers = customers_take_part(rules, ending)
    return can_fill(
        ending, [improves(o, ending) or (customers and is_willing_customer(o, ending)) for o in ending.book]
    )


@claim(
    "improvement-wins-if-sufficient",
    "1081(ii)(E)(1), (E)(2), (G)",
    when=allocation_runs,
    bites=improved,
    readings=("sufficient-size", "cross-conditions", "resting-bids"),
)
def improvement_wins_if_sufficient(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """Enough improving interest takes the Agency Order, unless a public customer on its side is within a cent
    of the stop price or through it. Without enough, the pair crosses, unless a public customer is at the stop
    price or Phlx shows a better price. In both exceptions the pair is cancelled. A remedy that is switched on
    changes these exceptions just as its setting says."""
    if enough_counts(rules, ending):
        if customer_beside(ending, 0 if rules.improvers_may_trade_at_stop or customers_take_part(rules, ending) else 1):
            return result.outcome is Outcome.CANCELLED and result.rule == "1081(ii)(G)"
        return result.outcome is Outcome.IMPROVED and result.rule == "1081(ii)(E)(1)"
    blocked = customer_beside(ending, 0) or customer_opposite_blocks(rules, ending) or book_shows_better(ending)
    return result.rule == "1081(ii)(E)(2)" and result.outcome is (Outcome.CANCELLED if blocked else Outcome.CROSSED)


def a_price_moves(ending: Ending, result: Allocation) -> bool:
    return any(fill.price != order.price for order, fill in traded(ending, result))


@claim("price-moves-only-to-clear-an-order", "1081(ii)(F), (G)", bites=a_price_moves, readings=("resting-bids",))
def price_moves_only_to_clear_an_order(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """Improving interest trades at its own limit, unless that locks or crosses an order on the Agency Order's
    side. Then it trades a cent past that order, but at least a cent better than the stop price. Only under a
    remedy does it trade at the stop price, and then only to clear a public customer."""
    resting = resting_gain(rules, ending)
    least = 0 if opens_the_stop_price(rules) and customer_beside(ending, 1) else 1
    return all(
        fill.price == order.price and fill.rule != "1081(ii)(G)"
        if resting is None or gain(ending, order.price) < resting
        else gain(ending, fill.price) == max(resting - 1, least) and fill.rule == "1081(ii)(G)"
        for order, fill in traded(ending, result)
    )


def national_best(ending: Ending, side: Side) -> int | None:
    away = ending.away.bid if side is Side.BUY else ending.away.ask
    prices = [order.price for order in ending.book if order.side is side and is_firm(order)]
    prices = prices + ([] if away is None else [away])
    return max(prices, default=None) if side is Side.BUY else min(prices, default=None)


def a_stale_response_trades(result: Allocation) -> bool:
    return any(fill.rule == "1081(ii)(F)" for fill in result.fills)


@claim("stale-responses-are-marked", "1081(ii)(F)", bites=a_stale_response_trades)
def stale_responses_are_marked(ending: Ending, result: Allocation) -> bool:
    """A trade at a Response's own limit cites (F) just when that limit crosses an NBBO which is not itself
    crossed. Other trades at a limit cite (E)(1), and the cross cites what decided it."""
    bid, ask = national_best(ending, Side.BUY), national_best(ending, Side.SELL)
    same_side = bid if ending.side is Side.BUY else ask
    orderly = bid is None or ask is None or bid <= ask
    return (result.solicited.size == 0 or result.solicited.rule == result.rule) and all(
        fill.rule == "1081(ii)(F)"
        if order.kind is Kind.RESPONSE
        and orderly
        and same_side is not None
        and betters(ending.side, same_side, order.price)
        else fill.rule == "1081(ii)(E)(1)"
        for order, fill in traded(ending, result)
        if fill.rule != "1081(ii)(G)"
    )


def sells(ending: Ending) -> bool:
    return ending.side is Side.SELL


@claim("sells-mirror-buys", "1081(ii)(E)", when=sells, bites=improved)
def sells_mirror_buys(rules: Rules, ending: Ending, result: Allocation) -> bool:
    """An Agency Order to sell fares exactly as one to buy would, with sides swapped and prices reflected."""
    bid, ask = ending.away.bid, ending.away.ask
    reflection = Ending(
        side=Side.BUY,
        size=ending.size,
        stop_price=-ending.stop_price,
        halted=ending.halted,
        away=Quotation(None if ask is None else -ask, None if bid is None else -bid),
        book=[
            replace(order, side=Side.SELL if order.side is Side.BUY else Side.BUY, price=-order.price)
            for order in ending.book
        ],
    )
    bought = conclude(rules, reflection)
    return (
        (result.outcome, result.rule) == (bought.outcome, bought.rule)
        and result.solicited == replace(bought.solicited, price=-bought.solicited.price)
        and result.fills == [replace(fill, price=-fill.price) for fill in bought.fills]
    )
