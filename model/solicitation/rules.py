"""The settings of a Rule 1081 rulebook."""

from dataclasses import dataclass, field
from enum import Enum

from ruleproof.model.prorata import Leftovers


class OnHalt(Enum):
    CROSS = "cross"
    CANCEL = "cancel"
    ALLOCATE = "allocate"


class MarketRemainder(Enum):
    BEST_PRICE = "best_price"
    ONE_CENT = "one_cent"


@dataclass(frozen=True)
class Rules:
    """The defaults are the rule as filed. A field's metadata describes it to users, and names its reading."""

    leftovers: Leftovers = field(
        default=Leftovers.TIME,
        metadata={"help": "Who gets the contracts left over by pro rata rounding.", "reading": "rounding"},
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
        metadata={"help": "Whether interest that improves may trade at the stop price to clear a customer."},
    )
    customer_at_stop_counts: bool = field(
        default=False,
        metadata={"help": "Whether customers who block the cross help to fill the Agency Order, as on ISE."},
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
            "reading": "closing-period",
            "values": (0, 10_000),
        },
    )

    # Where the filings can fairly be read another way
    market_remainder: MarketRemainder = field(
        default=MarketRemainder.BEST_PRICE,
        metadata={
            "help": "The limit at which the rest of a market order joins the allocation, 1081(ii)(D).",
            "reading": "market-remainder",
        },
    )
    every_ioc_order_waits: bool = field(
        default=False,
        metadata={
            "help": "Whether the rest of any IOC order joins the allocation, all-or-none or not, 1081(ii)(D).",
            "reading": "immediate-or-cancel",
        },
    )
    quotes_are_protected: bool = field(
        default=False,
        metadata={
            "help": "Whether prices move to clear a quote on the Agency Order's side too, 1081(ii)(G).",
            "reading": "resting-bids",
        },
    )
    blocked_customers_are_auctioned: bool = field(
        default=False,
        metadata={
            "help": "Whether two customers who may not cross at once get an auction, and no rejection, 1081(v).",
            "reading": "customer-cross",
        },
    )
    stop_betters_both_sides: bool = field(
        default=True,
        metadata={
            "help": "Whether a complex stop price must better the Agency Order's own side too, 1081(i)(C).",
            "reading": "complex-stop-price",
        },
    )
    cross_tests_both_sides: bool = field(
        default=True,
        metadata={
            "help": "Whether the cPBBO on the Agency Order's own side can block the cross, 1081(ii)(E)(4).",
            "reading": "cross-within-the-cpbbo",
        },
    )
    leg_customer_guards_both_sides: bool = field(
        default=False,
        metadata={
            "help": "Whether a customer in one side of the cPBBO keeps the cross off both, 1081(ii)(E)(4).",
            "reading": "complex-cross-conditions",
        },
    )
    improvers_stay_within_cpbbo: bool = field(
        default=True,
        metadata={
            "help": "Whether interest that the cPBBO has moved through is repriced to it, 1081(ii)(F).",
            "reading": "leg-markets-bind",
        },
    )
    short_sales_are_cancelled_back: bool = field(
        default=False,
        metadata={
            "help": "Whether an arriving short sale that the price test stops is cancelled, 1081(ii)(J)(3).",
            "reading": "short-sale-test",
        },
    )
