"""All that a mechanism of your own imports from ruleproof."""

from ruleproof.invariants.claims import Assumption, Claims, Decision, Expected, Mechanism, contracts_hold
from ruleproof.invariants.parts import Preset
from ruleproof.model.events import Cancel, Event, Halt, Replace, Resume
from ruleproof.model.orders import Side
from ruleproof.model.reports import Cancelled, Explanation, Rejected, Report, Trade, in_series
from ruleproof.model.sessions import BadEvent

__all__ = [
    "Assumption",
    "BadEvent",
    "Cancel",
    "Cancelled",
    "Claims",
    "Decision",
    "Event",
    "Expected",
    "Explanation",
    "Halt",
    "Mechanism",
    "Preset",
    "Rejected",
    "Replace",
    "Report",
    "Resume",
    "Side",
    "Trade",
    "contracts_hold",
    "in_series",
]
