"""Calls of a user's own function that break its contracts, found by running it."""
