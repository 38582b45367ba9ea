"""The points on which real venues differ, as settings, and the headings of the manual's page that reports cite."""

from dataclasses import dataclass, field
from enum import Enum


class SelfTrade(Enum):
    ALLOW = "allow"
    CANCEL_INCOMING = "cancel_incoming"
    CANCEL_RESTING = "cancel_resting"
    CANCEL_BOTH = "cancel_both"


class KeepsPlace(Enum):
    SIZE_CUT = "size_cut"
    SAME_PRICE = "same_price"
    NEVER = "never"


class ReplaceSize(Enum):
    TOTAL = "total"
    OPEN = "open"


class MarketRemainder(Enum):
    CANCEL = "cancel"
    REST = "rest"


class Refill(Enum):
    BACK = "back"
    IN_PLACE = "in_place"


class StopTrigger(Enum):
    LAST_TRADE = "last_trade"
    ANY_TRADE = "any_trade"
    QUOTE = "quote"


class CallTie(Enum):
    LEAST_IMBALANCE = "least_imbalance"
    NEAREST_LAST = "nearest_last"
    LOWEST = "lowest"
    HIGHEST = "highest"


def _about(reading: str, words: str) -> dict[str, str]:
    return {"reading": reading, "help": words}


@dataclass(frozen=True)
class Rules:
    self_trade: SelfTrade = field(
        default=SelfTrade.ALLOW, metadata=_about("self-trade", "What happens when an order meets one of its member's.")
    )
    replace_keeps_place: KeepsPlace = field(
        default=KeepsPlace.SIZE_CUT, metadata=_about("replace", "Which changes leave an order its place in the queue.")
    )
    replace_size: ReplaceSize = field(
        default=ReplaceSize.TOTAL,
        metadata=_about("replace", "Whether a replace's size is the total, fills included, or what is to be open."),
    )
    market_remainder: MarketRemainder = field(
        default=MarketRemainder.CANCEL,
        metadata=_about("market", "Whether what is left of a market order is cancelled, or rests at its last price."),
    )
    iceberg_refill: Refill = field(
        default=Refill.BACK, metadata=_about("iceberg", "Where in the queue an iceberg's next slice stands.")
    )
    stop_trigger: StopTrigger = field(
        default=StopTrigger.LAST_TRADE, metadata=_about("stop", "Which price is held against a stop price.")
    )
    call_tie: CallTie = field(
        default=CallTie.LEAST_IMBALANCE,
        metadata=_about("call", "Which of the prices that trade the most a call auction takes."),
    )
    price_decimals: int = field(default=2, metadata={"help": "The decimal places of a price."})
    size_decimals: int = field(default=0, metadata={"help": "The decimal places of a size."})


MATCHING = "matching"
ORDER_TYPES = "order types"
CHANGES = "cancel and replace"
SELF_TRADE = "self-trade prevention"
STOPS = "stops"
CALL = "call auction"
