"""What every feed is read into: one kind of message about resting orders, whatever the format."""

import re
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from typing import Any, TypeVar

from ruleproof.base.errors import BadInput, shown

Amount = int | Fraction  # A Fraction only where it is not whole.
Id = int | str
Found = TypeVar("Found")

DECIMALS = 9
UNIT: int = 10**DECIMALS  # Prices are in billionths, and times in nanoseconds.
BUY, SELL = 1, -1  # A side times a price is higher the better the price is. 0 is a side that is not told.

# A day has hundreds of millions of messages, so each is a bare tuple:
# its number in the file, kind, book, time, order id, side, size, price, and what more its kind has.
Message = tuple[int, int, Hashable, int, Id, int, Amount, Any, Any]

ADD = 0  # more: a Veil, or None
DELETE = 1
REDUCE = 2  # by the size
REPLACE = 3  # The order leaves, and one with the id in `more` joins the back of the queue.
MODIFY = 4  # The size is what is now open. Only a cut keeps the order's place. more: a new id, or None
HALT = 5
RESUME = 6
CLEAR = 7  # The book is empty from here.
# An execution of a resting order, whose price is None if it is not told. more: the taker's id; Unchecked.CROSS or
# ONE_SIDED; Veil.PARTLY if the order may have a reserve; or None
FILL = 8
UNSEEN = 9  # an execution that leaves the book as it is. more: an Unchecked
TAKEN = 10  # the taker's side of executions that are told as FILL
OTHER = 11  # It says nothing of any book.

_DECIMAL = re.compile(r"[+-]?(?:[0-9]{1,19}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})(?:[eE][+-]?[0-9]{1,2})?")


class Veil(Enum):
    """Why an order's place in the queue cannot be told."""

    IMMEDIATE = "immediate"  # It trades what it can on arrival, and never rests.
    HIDDEN = "hidden"  # It is not displayed.
    PARTLY = "partly"  # It may share with displayed orders: it has a reserve, a peg, a stop or a condition.


class Unchecked(Enum):
    """Why an execution cannot be checked."""

    HIDDEN = "hidden_order"
    OLDER = "older_order"
    CROSS = "cross_or_halt"
    OTHER_PRICE = "other_price"
    ONE_SIDED = "one_sided"
    PLACE = "place_in_doubt"
    OUT_OF_RANGE = "out_of_range"
    POOL = "pool_not_shown"


@dataclass
class Feed:
    """A file's messages, to go through once. A bad one raises BadInput, with its place, after those before it."""

    format: str
    unit: str  # what the messages' numbers count
    # It is given a test of which books are wanted, and may leave out the messages of others.
    messages: Callable[[Callable[[Hashable], bool]], Iterator[Message]] = field(init=False)
    names: dict[Hashable, str] = field(default_factory=dict)  # of the books whose key is not their name
    warnings: list[str] = field(default_factory=list)
    count: int = 0  # of the file's own messages so far, of which each may make several here, or none
    is_numbered: bool = False  # whether ids are given out in the order of arrival
    is_shallow: bool = False  # whether it is silent about all but the best few prices
    has_limits: bool = False  # whether an order's price is its limit, and not just the price that it shows

    def name_of(self, book: Hashable) -> str:
        return self.names.get(book, str(book))

    def counted(self, found: Iterator[Found]) -> Iterator[Found]:
        for each in found:
            self.count += 1
            yield each

    def warn(self, words: str) -> None:
        if words not in self.warnings:
            self.warnings.append(words)


def amount(text: str, scale: int = 1) -> Amount:
    """A decimal number times the scale, exactly."""
    if not _DECIMAL.fullmatch(text := text.strip()):
        raise BadInput(f"expected a number, but found {shown(text)}")
    exact = Fraction(Decimal(text)) * scale
    return exact.numerator if exact.denominator == 1 else exact


def written(number: Amount, scale: int = 1, least_decimals: int = 0) -> str:
    """The number over the scale, with all of its decimals."""
    exact, decimals = Fraction(number, scale), least_decimals
    while (exact * 10**decimals).denominator != 1:
        decimals += 1
    whole, part = divmod(int(abs(exact) * 10**decimals), 10**decimals)
    return f"{'-' * (exact < 0)}{whole}" + (f".{part:0{decimals}}" if decimals else "")


def price_text(price: Amount) -> str:
    return written(price, UNIT, 2)
