"""Putting goals to a solver: attempts, limits, processes and the cache."""
