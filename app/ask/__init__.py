"""Answering whether something can happen."""

from ruleproof.ask.conditions import parse

__all__ = ["parse"]
