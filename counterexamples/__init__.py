"""Searching for, shrinking and replaying the scenarios that break an invariant."""
