"""Hypothesis strategies for each mechanism's events. A new mechanism adds a module here, and a line below."""

from collections.abc import Callable
from typing import Any

from ruleproof.counterexamples.generators import solicitation
from ruleproof.counterexamples.generators.shapes import Generator
from ruleproof.model.sessions import Session
from ruleproof.model.solicitation.session import SolicitationSession

# By `Mechanism.session`.
GENERATORS: dict[Callable[[Any], Session], Generator] = {
    SolicitationSession: Generator(solicitation.single_auction, solicitation.next_event),
}
