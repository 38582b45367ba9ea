"""The settings of a Rule 1081 rulebook."""

from dataclasses import dataclass, field
from enum import Enum

from ruleproof.model.prorata import Leftovers


class OnHalt(Enum):
    CROSS = "cross"
    CANCEL = "cancel"
    ALLOCATE = "allocate"


@dataclass(frozen=True)
class Rules:
    """The defaults are the rule as filed. Each field's `help` and `least` describe it to users."""

    leftovers: Leftovers = field(
        default=Leftovers.TIME, metadata={"help": "Who gets the contracts left over by pro rata rounding."}
    )
    on_halt: OnHalt = field(
        default=OnHalt.CROSS, metadata={"help": "What a trading halt does to the pair, 1081(ii)(C)."}
    )
    minimum_size: int = field(
        default=500, metadata={"help": "The fewest contracts in an Agency Order, 1081(i)(A).", "least": 1}
    )
    minimum_mini_size: int = field(default=5000, metadata={"help": "The same for mini options.", "least": 1})
    auction_ms: int = field(
        default=500, metadata={"help": "The auction's length in milliseconds, 1081(ii)(A)(4).", "least": 1}
    )
    closing_ms: int = field(
        default=2000,
        metadata={
            "help": "No auction starts this many milliseconds before the close, 1081(i)(F).",
            "least": 0,
        },
    )
