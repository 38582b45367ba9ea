"""Hypothesis strategies for a mechanism's events: its own, or else ones derived from the events' types."""

from ruleproof.counterexamples.generators.derived import derived
from ruleproof.counterexamples.generators.shapes import Generator
from ruleproof.invariants.claims import Mechanism
from ruleproof.invariants.parts import imported


def generator_of(mechanism: Mechanism) -> Generator:
    return imported(mechanism.generator) if mechanism.generator else derived(mechanism.events)
