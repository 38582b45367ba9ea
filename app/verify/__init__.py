"""Reaching a verdict on each invariant."""

from ruleproof.verify.beyond import large_books, own_numbers, shipped_events
from ruleproof.verify.discharging import Work, dischargers
from ruleproof.verify.replays import confirmed_as_file, replay_all
from ruleproof.verify.result import Results
from ruleproof.verify.verdicts import settled, verify

__all__ = [
    "Results",
    "Work",
    "confirmed_as_file",
    "dischargers",
    "large_books",
    "own_numbers",
    "replay_all",
    "settled",
    "shipped_events",
    "verify",
]
