"""How many decimals a rulebook's prices and sizes have. An engine holds each as a whole number of its last place."""

from dataclasses import dataclass

MOST_DECIMALS = 30


@dataclass(frozen=True)
class Units:
    """A rulebook has other units than cents and whole sizes if its settings have fields of these names."""

    price_decimals: int = 2
    size_decimals: int = 0

    def price(self, amount: int) -> str:
        return _with_point(amount, self.price_decimals, "")

    def size(self, amount: int) -> int | str:
        """As JSON spells it: with decimals it is text, as a price is, so that nothing reads it as a float."""
        return _with_point(amount, self.size_decimals, "") if self.size_decimals else amount

    def count(self, amount: int) -> str:
        """A size for people."""
        return _with_point(amount, self.size_decimals, ",")


CENTS = Units()


def _with_point(amount: int, decimals: int, grouping: str) -> str:
    whole, rest = divmod(abs(amount), 10**decimals)
    return f"{'-' * (amount < 0)}{whole:{grouping}}" + (f".{rest:0{decimals}}" if decimals else "")
