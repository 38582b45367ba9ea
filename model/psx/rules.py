"""The settings of a PSX rulebook, and the parts of Rule 3307 that reports cite."""

from dataclasses import dataclass, field

from ruleproof.model.events import Algorithm


@dataclass(frozen=True)
class Rules:
    """`help`, `least` and `most` describe a field to users, and `reading` names the one that it switches."""

    algorithm: Algorithm = field(
        default=Algorithm.PRICE_TIME, metadata={"help": "How a security trades, unless a scenario chooses otherwise."}
    )
    round_lot: int = field(default=100, metadata={"help": "The shares in a round lot.", "least": 1})
    guaranteed_percent: int = field(
        default=40, metadata={"help": "The Price-Setting Order's Guaranteed Percentage.", "least": 0, "most": 100}
    )
    guarantee_rounds_up: bool = field(
        default=False,
        metadata={"help": "Whether a fraction of a share in the guarantee is rounded up.", "reading": "guarantee"},
    )
    odd_lots_hold_the_best_price: bool = field(
        default=False,
        metadata={
            "help": "Whether an order must better displayed odd lots too, to set the price.",
            "reading": "price-setting",
        },
    )
    minimum_comes_back: bool = field(
        default=False,
        metadata={
            "help": "Whether a minimum that has fallen with the size rises again when the size is raised.",
            "reading": "replace",
        },
    )


# The release numbers only one paragraph of the rule. The others go by their subjects.
PRICE_TIME = "3307, price/time"
DISPLAYED_ROUND_LOTS = "3307(b)(2)(A)"
PRICE_SETTING = "3307, Price-Setting Order"
DISPLAYED_ODD_LOTS = "3307, displayed odd lots"
HIDDEN_ROUND_LOTS = "3307, non-displayed round lots"
MINIMUM_QUANTITY = "3307, minimum quantity"
HIDDEN_ODD_LOTS = "3307, non-displayed odd lots"
ORDER_HANDLING = "3307, order handling"
