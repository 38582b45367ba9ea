"""Who is worse off in one outcome than in another, and by how much."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction

from ruleproof.files.documents import Document
from ruleproof.files.values import dollars
from ruleproof.model.orders import Side
from ruleproof.show import ledger
from ruleproof.show.ledger import Entry
from ruleproof.show.outcomes import Outcome


class Harm(Enum):
    PRICE = "price"  # It trades in both outcomes, here at worse prices.
    UNFILLED = "unfilled"  # It would have traded more.
    PASSED_OVER = "passed_over"  # It trades in neither, though another order trades at a price that it would accept.


@dataclass(frozen=True)
class Loss:
    harm: Harm
    order: Entry
    size: int
    worth: int  # a size times a price: what the worse prices cost, or the value of the trade that does not happen

    @property
    def cents(self) -> int:
        units = self.order.units
        return round(Fraction(100 * self.worth, 10 ** (units.price_decimals + units.size_decimals)))

    @property
    def count(self) -> str:
        count = self.order.units.count(self.size)
        return f"{count} {self.order.unit}{'s' * (count != '1')}"

    @property
    def who(self) -> str:
        order = self.order
        kind = " ".join([*order.marks, order.role]) if order.owner else order.role
        return f"The {order.owner}'s {kind} ({order.id})" if order.owner else f"The {kind} {order.id}"

    @property
    def sentence(self) -> str:
        order, amount, buys = self.order, money(self.cents), self.order.side is Side.BUY
        who, count = self.who, self.count
        if self.harm is Harm.PRICE:
            return f"{who} {f'pays {amount} more' if buys else f'receives {amount} less'} for {count}."
        if self.harm is Harm.PASSED_OVER:
            return f"{who} is passed over, and goes unfilled either way: {count}, worth {amount} at its own price."
        verb = "bought" if buys else "sold"
        if order.filled:
            return f"{who} trades less: it would have {verb} another {count}, worth {amount}."
        return f"{who} goes unfilled: it would have {verb} {count}, worth {amount}."

    @property
    def in_short(self) -> str:
        """For a reader who does not see the orders."""
        order, amount = self.order, money(self.cents)
        kind = " ".join([f"{order.owner}'s", *order.marks, order.role]) if order.owner else order.role
        who = f"{'An' if kind[0].lower() in 'aeiou' else 'A'} {kind}"
        if self.harm is Harm.PRICE:
            return f"{who} {f'pays {amount} more' if order.side is Side.BUY else f'receives {amount} less'}."
        if self.harm is Harm.PASSED_OVER:
            return f"{who} is passed over."
        return f"{who} {'trades less' if order.filled else 'goes unfilled'}."

    def document(self) -> Document:
        return {
            "id": self.order.id,
            "kind": self.harm.value,
            "size": self.order.units.size(self.size),
            "dollars": dollars(self.cents),
            "sentence": self.sentence,
        }


def losses(actual: Outcome, otherwise: Outcome) -> list[Loss]:
    """Of the orders that are in both outcomes. If none does better in the other, those passed over in both."""
    pairs = [(one, other) for _, one, other in ledger.side_by_side(actual, otherwise) if one and other]
    found = [loss for one, other in pairs for loss in _losses(one, other)]
    everyone = ledger.entries(actual)
    return found or [loss for one, _ in pairs for loss in _passed_over(one, everyone)]


def measure(found: list[Loss]) -> str:
    """What the dollars in these losses' sentences stand for."""
    if not found:
        return "No order trades less, or at a worse price."
    scale = " or ".join(dict.fromkeys(str(loss.order.shares) for loss in found if loss.order.shares > 1))
    words = [f"Dollars are premium before fees, at {scale} shares to a contract." if scale else "Fees are left out."]
    if any(loss.order.unit == "unit" for loss in found):
        words.append("A unit is one of the whole strategy, at its net price.")
    if any(loss.harm is not Harm.PRICE for loss in found):
        words.append('"Worth" is the value of a trade that does not happen, and not money lost.')
    return " ".join(words)


def money(cents: int) -> str:
    whole, rest = divmod(cents, 100)
    return f"${whole:,}" + (f".{rest:02}" if rest else "")


def _losses(actual: Entry, otherwise: Entry) -> Iterator[Loss]:
    """Prices are compared on as much as the order trades in both outcomes, its best fills first."""
    common = min(actual.filled, otherwise.filled)
    would_pay = _paid_for_best(otherwise, common)
    if (worse := _paid_for_best(actual, common) - would_pay) > 0:
        yield Loss(Harm.PRICE, actual, common, worse)
    if otherwise.filled > common:
        rest = _paid_for_best(otherwise, otherwise.filled) - would_pay
        yield Loss(Harm.UNFILLED, actual, otherwise.filled - common, abs(rest))


def _paid_for_best(order: Entry, size: int) -> int:
    paid = Fraction(0)
    for each, count in sorted((Fraction(lot.paid, lot.size), lot.size) for lot in order.lots if lot.size):
        paid += each * min(size, count)
        size -= min(size, count)
    return round(paid)


def _passed_over(order: Entry, everyone: list[Entry]) -> Iterator[Loss]:
    if order.filled or order.price is None or not order.is_accepted:
        return
    limit = order.price * order.shares * (1 if order.side is Side.BUY else -1)
    rivals = [each for each in everyone if (each.series, each.side) == (order.series, order.side)]
    if any(lot.at >= order.at and lot.paid <= limit * lot.size for rival in rivals for lot in rival.lots):
        yield Loss(Harm.PASSED_OVER, order, order.size, abs(limit) * order.size)
