"""Saying what each rulebook offers."""
