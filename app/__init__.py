"""Proves what an exchange's allocation rules guarantee, and shows the orders that break what they do not."""

from ruleproof.declarations import invariant

__all__ = ["invariant"]
