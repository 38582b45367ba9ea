"""Proves what an exchange's allocation rules guarantee, and shows the orders that break what they do not."""

from ruleproof.api import ask, diff, run, verify
from ruleproof.declarations import invariant
from ruleproof.errors import BadInput

__all__ = ["BadInput", "ask", "diff", "invariant", "run", "verify"]
