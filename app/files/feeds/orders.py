"""A feed's bare orders as the events of any mechanism that needs no more than an id, a side, a size and a price."""

from collections.abc import Callable
from dataclasses import MISSING, fields

from ruleproof.base.errors import BadInput
from ruleproof.files.feeds.messages import UNIT
from ruleproof.invariants.claims import Mechanism, Rulebook
from ruleproof.model.events import Cancel, Event, Replace
from ruleproof.model.orders import Side
from ruleproof.model.terms import is_order

_SHOWN = {"id", "side", "size", "price"}

SIDES = {1: Side.BUY, -1: Side.SELL}


def order_class(mechanism: Mechanism) -> Callable[..., Event] | None:
    """None if the mechanism cannot do with what a feed shows."""
    if not {Cancel, Replace} <= set(mechanism.events):
        return None
    plain = (kind for kind in mechanism.events if is_order(kind) and not _unshown(kind))
    return next((kind for kind in plain if "price" in {each.name for each in fields(kind)}), None)


def units(rulebook: Rulebook) -> tuple[int, int]:
    """How many billionths make one unit of the engine's prices, and how many units of its sizes make one share."""
    tick = UNIT // 10**rulebook.units.price_decimals
    if not tick:
        raise BadInput("a feed's prices have at most 9 decimals. Set price_decimals to 9 or less.")
    return tick, 10**rulebook.units.size_decimals


def lack(mechanism: Mechanism) -> str:
    """Why it cannot."""
    needs = [_unshown(kind) for kind in mechanism.events if is_order(kind)]
    if needed := min(needs, key=len, default=None):
        return f"it needs each order's {' and '.join(needed)}, which a feed does not show"
    return "it has no limit orders that can be cancelled and replaced"


def _unshown(kind: type[Event]) -> list[str]:
    return [each.name for each in fields(kind) if each.default is MISSING and each.name not in _SHOWN]
