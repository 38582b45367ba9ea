"""The settings of a rulebook for Complex Orders. Paragraphs are numbered as in 2015, when 1080.08 was 1080.07."""

from dataclasses import dataclass, field
from enum import Enum

from ruleproof.model.prorata import Leftovers


class Weighing(Enum):
    """How a cross after a timer chooses among all-or-none orders."""

    MOST = "most"
    SINGLE_PASS = "single_pass"


@dataclass(frozen=True)
class Rules:
    """The defaults are the rule as Release 34-76742 approved it. `help` and `least` describe a field to users."""

    leftovers: Leftovers = field(
        default=Leftovers.TIME,
        metadata={"help": "Who gets the contracts left over by pro rata rounding.", "reading": "rounding"},
    )
    legs_improve_by_increment: bool = field(
        default=False,
        metadata={
            "help": "Whether a leg passes a customer by its quoting increment, and not by a cent, 1080.07(c)(iii).",
            "reading": "leg-increment",
        },
    )

    # Timers
    opening_delay_ms: int = field(
        default=0,
        metadata={
            "help": "Milliseconds from the last leg's opening to the COOP, 1080.07(d)(ii).",
            "least": 0,
            "ceiling": (60_000, "1080.07(d)(ii)"),
        },
    )
    coop_ms: int = field(
        default=1000, metadata={"help": "The COOP Timer in milliseconds, 1080.07(d)(ii)(A)(1).", "least": 1}
    )
    cola_ms: int = field(
        default=1000,
        metadata={
            "help": "The COLA Timer in milliseconds, 1080.07(e)(iii).",
            "least": 1,
            "ceiling": (5000, "1080.07(e)(iii)"),
        },
    )
    closing_ms: int = field(
        default=3000,
        metadata={"help": "No COLA starts this many milliseconds before the close, 1080.07(f)(i)(F).", "least": 0},
    )

    # Order types
    accepts_all_or_none: bool = field(
        default=True, metadata={"help": "Whether customers may send all-or-none orders, 1080.07(b)(v)."}
    )
    marked_responses: bool = field(
        default=True,
        metadata={"help": "Whether an order can be marked a response, to stay unseen and expire, 1080.07(e)(iv)."},
    )

    # The opening
    single_order_opening: bool = field(
        default=False,
        metadata={"help": "Whether the opening auctions one order, in place of crossing all, 1080.07(d)(ii)."},
    )
    cancelled_order_triggers_opening: bool = field(
        default=True,
        metadata={"help": "Whether an order that is gone by the opening still brings on a COOP, 1080.07(d)(ii)."},
    )
    coop_sweeps: bool = field(
        default=True, metadata={"help": "Whether market makers may send COOP Sweeps, 1080.07(d)(ii)(B)."}
    )

    # The live auction
    firms_start_auctions: bool = field(
        default=False, metadata={"help": "Whether a Firm's order can start a COLA, 1080.07(e)(i)(B)(1)."}
    )
    contingencies_in_message: bool = field(
        default=False, metadata={"help": "Whether the COLA message says if the order is all-or-none, 1080.07(e)(ii)."}
    )
    anyone_may_sweep: bool = field(
        default=False,
        metadata={
            "help": "Whether others than market makers may send COLA Sweeps, 1080.07(e)(iv).",
            "reading": "cola-sweep-senders",
        },
    )
    sweeps_first: bool = field(
        default=False, metadata={"help": "Whether COLA Sweeps go ahead of market makers' orders, 1080.07(e)(vi)(B)."}
    )
    cap_response_size: bool = field(
        default=False,
        metadata={"help": "Whether a response counts for no more than the auctioned size, 1080.07(e)(vi)(B)."},
    )
    specialist_forty_percent: bool = field(
        default=False,
        metadata={"help": "Whether the specialist may always claim 40% of the remainder, 1080.07(e)(vi)(C)(3)."},
    )
    specialist_proportion_only_at_cpbbo: bool = field(
        default=False,
        metadata={"help": "Whether the specialist's claim by size holds only at the cPBBO, 1080.07(e)(vi)(C)(1)."},
    )
    in_its_entirety: bool = field(
        default=False,
        metadata={"help": "Whether other interest crosses only if the auctioned order fills whole, 1080.07(e)(vii)."},
    )
    broker_dealers_priced_as_customers: bool = field(
        default=True,
        metadata={"help": "Whether broker-dealers, Firms aside, get customers' prices, 1080.07(e)(viii)(C)(1)."},
    )
    incoming_in_time_order: bool = field(
        default=False,
        metadata={"help": "Whether orders sent during a COLA rank by time, not size, 1080.07(e)(viii)(C)(2)(d)."},
    )

    # The book
    cbook_sweeps: bool = field(
        default=True, metadata={"help": "Whether market makers may send CBOOK Sweeps, 1080.07(f)(ii)."}
    )
    trades_in_final_seconds: bool = field(
        default=True,
        metadata={"help": "Whether an order in the final seconds trades before it rests, 1080.07(f)(i)(F)."},
    )

    # Where the text has two fair readings
    professional_all_or_none: bool = field(
        default=True,
        metadata={
            "help": "Whether professionals are among the customers who may send all-or-none orders, 1080.07(b)(v).",
            "reading": "professional-all-or-none",
        },
    )
    opening_all_or_none: Weighing = field(
        default=Weighing.MOST,
        metadata={
            "help": "How a cross after a timer chooses among all-or-none orders, 1080.07(d)(ii)(C).",
            "reading": "opening-all-or-none",
        },
    )
    opening_class_before_limit: bool = field(
        default=False,
        metadata={
            "help": "Whether a cross serves customers first even before better limits, 1080.07(d)(ii)(C).",
            "reading": "opening-priority",
        },
    )
    sweeps_must_improve: bool = field(
        default=False,
        metadata={
            "help": "Whether a COLA Sweep must improve the cPBBO, 1080.07(e)(iv).",
            "reading": "cola-sweep-prices",
        },
    )
    cola_customers_first_at_best_price: bool = field(
        default=False,
        metadata={
            "help": "Whether customers go before better limits that trade at the same price, 1080.07(e)(vi)(B).",
            "reading": "cola-priority",
        },
    )
    limit_prices_after_cola: bool = field(
        default=False,
        metadata={
            "help": "Whether a non-customer's limit also prices the cross after a COLA, 1080.07(e)(viii)(C)(2)(b).",
            "reading": "cola-remainder-price",
        },
    )


# The text as Release 34-72351 left it. Before that release, `sweeps_first` and `contingencies_in_message` held too.
RULES_2014 = Rules(
    closing_ms=10_000,
    marked_responses=False,
    single_order_opening=True,
    cancelled_order_triggers_opening=False,
    coop_sweeps=False,
    firms_start_auctions=True,
    anyone_may_sweep=True,
    cap_response_size=True,
    specialist_forty_percent=True,
    specialist_proportion_only_at_cpbbo=True,
    in_its_entirety=True,
    broker_dealers_priced_as_customers=False,
    incoming_in_time_order=True,
    cbook_sweeps=False,
    trades_in_final_seconds=False,
    sweeps_must_improve=True,
)
