"""Which buyer meets which seller in a cross."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.complex_orders.decisions import PAIRING, REPORTING
from ruleproof.model.complex_orders.pairing import paired, starts
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.orders import Order, Side
from ruleproof.model.reports import Trade

claim = Claims(PAIRING)
reporting_claim = Claims(REPORTING)
RULE = "1080.07(d)(ii)(C)"


def traded(name: str, trades: list[Trade]) -> int:
    """How much the reports say that an order has traded."""
    return sum(each.size if name in (each.buy, each.sell) else 0 for each in trades)


def filled_on(side: Side, book: list[Order], fills: list[int]) -> int:
    return sum(fill for order, fill in zip(book, fills, strict=True) if order.side is side)


def one_follows_another(result: list[int]) -> bool:
    return any(start > 0 for start in result)


@claim("fills-are-paired-in-priority-order", RULE, bites=one_follows_another)
def fills_are_paired_in_priority_order(book: list[Order], fills: list[int], result: list[int]) -> bool:
    """In the pairing of a cross, an order's contracts come straight after those of the orders ahead of it."""
    return all(
        result[i] == filled_on(side, book[:i], fills[:i])
        for side in (Side.BUY, Side.SELL)
        for i, order in enumerate(book)
        if order.side is side
    )


def there_are_two_trades(result: list[Trade]) -> bool:
    return len(result) >= 2


@reporting_claim("every-contract-accounted-for", RULE, bites=there_are_two_trades, unfold=(paired,))
def every_contract_accounted_for(book: list[Order], fills: list[int], result: list[Trade]) -> bool:
    """An order's trades in a cross add up to its fill, whether it buys or sells, and each is with an order filled
    on the other side."""
    shares = list(zip(book, fills, strict=True))
    return all(traded(order.id, result) == fill for order, fill in shares) and all(
        each.size > 0
        and any(order.id == each.buy and order.side is Side.BUY and fill > 0 for order, fill in shares)
        and any(order.id == each.sell and order.side is Side.SELL and fill > 0 for order, fill in shares)
        for each in result
    )


@reporting_claim("cross-reported-as-paired", RULE, bites=there_are_two_trades, unfold=(paired,))
def cross_reported_as_paired(
    rules: Rules, book: list[Order], fills: list[int], price: int, rule: str, result: list[Trade]
) -> bool:
    """With each side's contracts in a row, the first bought meets the first sold, and so on. A cross reports one
    trade for each bid and offer that so meet, in priority order, and no other."""
    laid = list(zip(book, starts(rules, book, fills), fills, strict=True))
    return result == [
        Trade(bid.id, offer.id, size, price, rule)
        for bid, first_bought, bought in laid
        for offer, first_sold, sold in laid
        for size in [min(first_bought + bought, first_sold + sold) - max(first_bought, first_sold)]
        if bid.side is Side.BUY and offer.side is Side.SELL and size >= 1
    ]
