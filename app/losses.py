"""Who is worse off in one outcome than in another, and by how much."""

from dataclasses import dataclass

from ruleproof import ledger
from ruleproof.documents import Document
from ruleproof.ledger import Entry
from ruleproof.model.orders import Side
from ruleproof.outcomes import Outcome
from ruleproof.values import dollars

_PAST = {Side.BUY: "bought", Side.SELL: "sold"}


@dataclass(frozen=True)
class Loss:
    """One order in both outcomes. It trades less than it would have, or as much at worse prices."""

    actual: Entry
    otherwise: Entry

    @property
    def unfilled(self) -> int:
        return self.otherwise.filled - self.actual.filled

    @property
    def cents(self) -> int:
        """What the worse prices cost, or else the value of the trading that does not happen."""
        difference = self.actual.paid - self.otherwise.paid
        return abs(difference) if self.unfilled else difference

    @property
    def sentence(self) -> str:
        order = self.actual
        who = f"The {order.role}" if order.role in (ledger.AGENCY, ledger.SOLICITED) else order.role.capitalize()
        who += f" {order.id}" + (f" ({', '.join(order.marks)})" if order.marks else "")
        if self.unfilled:
            missed = f"{_count(self.unfilled, order)}, worth {money(self.cents)}"
            if not order.filled:
                return f"{who} goes unfilled: it would have {_PAST[order.side]} {missed}."
            return f"{who} trades {order.filled:,} and not {self.otherwise.filled:,}: it misses {missed}."
        worse = f"pays {money(self.cents)} more" if order.side is Side.BUY else f"receives {money(self.cents)} less"
        sums = f"{money(_amount(order))} against {money(_amount(self.otherwise))}"
        return f"{who} {worse} for its {_count(order.filled, order)}: {sums}."

    def document(self) -> Document:
        return {
            "id": self.actual.id,
            "kind": "unfilled" if self.unfilled else "price",
            "size": self.unfilled or self.actual.filled,
            "dollars": dollars(self.cents),
            "sentence": self.sentence,
        }


def losses(actual: Outcome, otherwise: Outcome) -> list[Loss]:
    """Of the orders that are in both outcomes, in order of arrival."""
    pairs = [Loss(one, other) for _, one, other in ledger.side_by_side(actual, otherwise) if one and other]
    return [loss for loss in pairs if loss.unfilled > 0 or (loss.unfilled == 0 and loss.cents > 0)]


def measure(found: list[Loss]) -> str:
    """What the dollars in these losses' sentences stand for."""
    if not found:
        return "No order trades less, or at a worse price."
    sizes = dict.fromkeys((loss.actual.unit, loss.actual.shares) for loss in found)
    scale = " and ".join(f"{shares} shares to a {unit}" for unit, shares in sizes if shares > 1)
    words = [f"Dollars are premium, at {scale}, before fees." if scale else "Dollars are before fees."]
    if any(loss.unfilled for loss in found):
        words.append("What an unfilled order is worth is the value of the trade that it misses, and not money lost.")
    return " ".join(words)


def money(cents: int) -> str:
    whole, rest = divmod(abs(cents), 100)
    return f"{'-' * (cents < 0)}${whole:,}" + (f".{rest:02}" if rest else "")


def _amount(order: Entry) -> int:
    return order.paid if order.side is Side.BUY else -order.paid


def _count(size: int, order: Entry) -> str:
    return f"{size:,} {order.unit}{'s' * (size != 1)}"
