"""Answering whether something can happen."""

from ruleproof.ask.conditions import parse
from ruleproof.ask.result import Answer
from ruleproof.ask.work import ask

__all__ = ["Answer", "ask", "parse"]
