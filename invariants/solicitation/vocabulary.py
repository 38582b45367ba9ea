"""Words for the end of a Solicitation Auction in a single series."""

from dataclasses import replace

from ruleproof.invariants.options import accepts, betters, is_customer, is_firm
from ruleproof.invariants.solicitation.decisions import ALLOCATION
from ruleproof.invariants.solicitation.sending import Sent, all_as_held
from ruleproof.invariants.solicitation.subject import FATE, Receipt, is_decided, no_receipt
from ruleproof.invariants.vocabulary import options
from ruleproof.invariants.vocabulary.options import Entries, Entry, entry
from ruleproof.invariants.vocabulary.words import Aside, Flag, Paragraphs, Price, PriceOrNone, Size, Vocabulary
from ruleproof.model.orders import Order, Side
from ruleproof.model.solicitation.conclusion import Allocation, Ending, Fill, Outcome

ON_RECEIPT = ("1081(i)", *(f"1081(i)({letter})" for letter in "AEFGH"), "1081(v)")
REJECTION = Aside(
    "rejected",
    "the end of an auction, or a pair that is rejected, with the market as it finds it. "
    "Two customers' pair that crosses at once is neither",
    ("1081(i)(B)", "1081(i)(C)", *ON_RECEIPT),
)

SOLICITATION = Vocabulary(
    "solicitation",
    "the end of a Solicitation Auction. "
    "A pair that crosses at once has no auction, and one that is rejected counts only if the word `rejected` is used",
    FATE,
    ("1081(ii)(C)", "1081(ii)(E)(1)", "1081(ii)(E)(2)", "1081(ii)(F)", "1081(ii)(G)", "1081(i)(B)", *ON_RECEIPT),
    is_decided,
    aside=REJECTION,
    step=ALLOCATION,
    alone={"receipt": no_receipt, "sent": all_as_held},
    fields=options.FIELDS,
)
word = SOLICITATION.word


def improves(ending: Ending, order: Order) -> bool:
    return order.side is not ending.side and betters(order.side, order.price, ending.stop_price)


def is_at_stop(ending: Ending, order: Order) -> bool:
    return order.side is not ending.side and order.price == ending.stop_price


def is_overtaken(ending: Ending) -> bool:
    side = ending.side
    return any(o.side is side and is_firm(o) and betters(side, o.price, ending.stop_price) for o in ending.book)


def entry_as_sent(order: Order, how: Sent, fill: Fill) -> Entry:
    held = entry(order, fill.size, fill.price, how is Sent.MARKET)
    return replace(held, response=held.response and how is Sent.AS_HELD)


def prices_paid(result: Allocation) -> list[int]:
    return [fill.price for fill in [result.solicited, *result.fills] if fill.size > 0]


@word
def improved(result: Allocation) -> Flag:
    """The Agency Order trades with others, and the Solicited Order is cancelled."""
    return result.outcome is Outcome.IMPROVED


@word
def crossed(result: Allocation) -> Flag:
    """The Agency Order trades with the Solicited Order."""
    return result.outcome is Outcome.CROSSED


@word
def cancelled(result: Allocation, rejected: bool) -> Flag:
    """Both orders of the pair are cancelled when the auction ends."""
    return result.outcome is Outcome.CANCELLED and not rejected


@word
def rejected(receipt: Receipt | None) -> Flag:
    """The pair is rejected on receipt, and has no auction."""
    return receipt is not None


@word
def ended_early(ending: Ending, rejected: bool) -> Flag:
    """The auction ends before its timer: on a halt, or because the PBBO on its side crosses the stop price."""
    return not rejected and (ending.halted or is_overtaken(ending))


@word
def halted(ending: Ending) -> Flag:
    """A trading halt ended the auction, or is in force when the pair is rejected."""
    return ending.halted


@word
def agency_buys(ending: Ending) -> Flag:
    """The Agency Order is to buy."""
    return ending.side is Side.BUY


@word
def agency_size(ending: Ending) -> Size:
    """The size of the Agency Order."""
    return ending.size


@word
def stop_price(ending: Ending) -> Price:
    """The price of the Solicited Order. It is 0 if that has none, and so is rejected."""
    return ending.stop_price


@word
def improving_size(ending: Ending) -> Size:
    """All interest opposite the Agency Order at better than the stop price, all-or-none and market orders included."""
    return sum(order.size for order in ending.book if improves(ending, order))


@word
def improving_aon_size(ending: Ending) -> Size:
    """The part of `improving_size` that is all-or-none."""
    return sum(order.size for order in ending.book if improves(ending, order) and order.aon)


@word
def improving_customer_size(ending: Ending) -> Size:
    """The part of `improving_size` that is public customers'."""
    return sum(order.size for order in ending.book if improves(ending, order) and is_customer(order))


@word
def improving_response_size(ending: Ending, orders: Entries) -> Size:
    """The part of `improving_size` that is Responses."""
    return sum(
        order.size for order, got in zip(ending.book, orders, strict=True) if improves(ending, order) and got.response
    )


@word
def size_at_stop(ending: Ending) -> Size:
    """All interest opposite the Agency Order at just the stop price, the Solicited Order aside."""
    return sum(order.size for order in ending.book if is_at_stop(ending, order))


@word
def customer_size_at_stop(ending: Ending) -> Size:
    """The part of `size_at_stop` that is public customers', Responses and all-or-none orders included."""
    return sum(order.size for order in ending.book if is_at_stop(ending, order) and is_customer(order))


@word
def customer_aon_size_at_stop(ending: Ending) -> Size:
    """The part of `customer_size_at_stop` that is all-or-none."""
    return sum(order.size for order in ending.book if is_at_stop(ending, order) and is_customer(order) and order.aon)


@word
def solicited_traded(result: Allocation) -> Size:
    """What the Solicited Order trades."""
    return result.solicited.size


@word
def improving_left(ending: Ending, result: Allocation) -> Size:
    """The part of `improving_size` that does not trade."""
    pairs = list(zip(ending.book, result.fills, strict=True))
    return sum(order.size - fill.size for order, fill in pairs if improves(ending, order))


@word
def customer_left(ending: Ending, result: Allocation) -> Size:
    """Public customers' interest opposite the Agency Order, at the stop price or better, that does not trade."""
    return sum(
        order.size - fill.size
        for order, fill in zip(ending.book, result.fills, strict=True)
        if order.side is not ending.side and is_customer(order) and accepts(order, ending.stop_price)
    )


@word
def highest_trade_price(result: Allocation) -> PriceOrNone:
    """The highest price at which the Agency Order trades."""
    return max(prices_paid(result), default=None)


@word
def lowest_trade_price(result: Allocation) -> PriceOrNone:
    """The lowest price at which the Agency Order trades."""
    return min(prices_paid(result), default=None)


@word
def best_improving_price(ending: Ending, orders: Entries) -> PriceOrNone:
    """The best limit, for the Agency Order, among the interest in `improving_size`."""
    prices = [o.price for o, got in zip(ending.book, orders, strict=True) if improves(ending, o) and not got.at_market]
    return min(prices, default=None) if ending.side is Side.BUY else max(prices, default=None)


@word
def away_bid(ending: Ending) -> PriceOrNone:
    """The other markets' best bid when the auction ends."""
    return ending.away.bid


@word
def away_offer(ending: Ending) -> PriceOrNone:
    """The other markets' best offer when the auction ends."""
    return ending.away.ask


@word
def paragraphs(result: Allocation) -> Paragraphs:
    """The paragraph that decides the outcome, and those that the trades cite."""
    return [result.rule, *[fill.rule for fill in result.fills if fill.size > 0]]


@word
def orders(ending: Ending, sent: list[Sent], result: Allocation) -> Entries:
    """Every order, quote and Response on either side when the auction ends, the pair aside."""
    return [entry_as_sent(order, how, fill) for order, how, fill in zip(ending.book, sent, result.fills, strict=True)]


SOLICITATION.borrow(*options.TRADED, *options.PRESENT)
