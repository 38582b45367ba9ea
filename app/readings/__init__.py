"""Taking each reading the other way, to see which verdicts depend on it."""

from ruleproof.readings.flips import Flip, flips_of, line_of, switches_of
from ruleproof.readings.result import Dependence
from ruleproof.readings.work import dependences

__all__ = ["Dependence", "Flip", "dependences", "flips_of", "line_of", "switches_of"]
