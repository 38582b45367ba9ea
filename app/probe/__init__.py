"""Answering the Commission's questions, and ours."""

from ruleproof.probe.inquiries import Inquiry, history, inquiries_into, once_each, rulebook_lines
from ruleproof.probe.result import Answer

__all__ = ["Answer", "Inquiry", "history", "inquiries_into", "once_each", "rulebook_lines"]
