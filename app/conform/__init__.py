"""Checking another matching engine against the reference."""
