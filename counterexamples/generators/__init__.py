"""Hypothesis strategies for each mechanism's events. A new mechanism adds a module here, and a line below."""

from collections.abc import Callable
from typing import Any

from hypothesis import strategies as st

from ruleproof.counterexamples.generators import complex_orders, complex_solicitation, live_auction, psx, solicitation
from ruleproof.counterexamples.generators.shapes import Generator
from ruleproof.model.complex_orders.session import complex_order_session
from ruleproof.model.complex_solicitation.session import complex_solicitation_session
from ruleproof.model.psx.session import PsxSession
from ruleproof.model.sessions import Session
from ruleproof.model.solicitation.session import SolicitationSession

# By `Mechanism.session`.
GENERATORS: dict[Callable[[Any], Session], Generator] = {
    SolicitationSession: Generator(solicitation.single_auction, solicitation.next_event),
    complex_order_session: Generator(
        lambda rules: st.booleans().flatmap(
            lambda live: live_auction.auctions(rules) if live else complex_orders.single_auction(rules)
        ),
        complex_orders.next_event,
    ),
    complex_solicitation_session: Generator(complex_solicitation.single_auction, complex_solicitation.next_event),
    PsxSession: Generator(psx.single_execution, psx.next_event),
}
