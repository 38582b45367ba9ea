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
    complex_aon_counts: bool = field(
        default=False,
        metadata={"help": "Whether all-or-none Complex Orders count toward sufficient size, 1081(ii)(E)(5)."},
    )
    aon_customer_blocks_cross: bool = field(
        default=False,
        metadata={"help": "Whether a customer's all-or-none order that fits blocks the cross, 1081(ii)(E)(2), (4)."},
    )
    improvers_may_trade_at_stop: bool = field(
        default=False,
        metadata={"help": "Whether simple orders that improve may trade at the stop price to clear a customer."},
    )
    customer_at_stop_counts: bool = field(
        default=False,
        metadata={"help": "Whether customers who block a simple cross help to fill the Agency Order, as on ISE."},
    )
    legs_improve_by_increment: bool = field(
        default=False,
        metadata={
            "help": "Whether a leg passes a customer by its quoting increment, and not by a cent, 1080.07(c)(iii).",
            "reading": "leg-increment",
        },
    )
    minimum_size: int = field(
        default=500, metadata={"help": "The fewest contracts in an Agency Order, 1081(i)(A).", "least": 1}
    )
    minimum_mini_size: int = field(default=5000, metadata={"help": "The same for mini options.", "least": 1})
    auction_ms: int = field(
        default=500,
        metadata={
            "help": "The auction's length in milliseconds, 1081(ii)(A)(4).",
            "least": 1,
            "ceiling": (500, "1081(ii)(A)(4)"),
        },
    )
    closing_ms: int = field(
        default=2000,
        metadata={
            "help": "No auction starts this many milliseconds before the close, 1081(i)(F).",
            "least": 0,
        },
    )
