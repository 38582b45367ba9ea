"""Hunting for counterexamples without a proof."""
