"""The clauses that a rulebook can replace. Their names and parameters are public, and may not change."""

from collections.abc import Callable, Mapping
from typing import Any

from ruleproof.invariants.claims import Mechanism
from ruleproof.model import orders, prorata
from ruleproof.model.complex_orders import live_auction, live_prices
from ruleproof.model.complex_orders.session import complex_order_session
from ruleproof.model.complex_solicitation import conclusion as complex_conclusion
from ruleproof.model.complex_solicitation.session import complex_solicitation_session
from ruleproof.model.psx import entry, shares
from ruleproof.model.psx.session import PsxSession
from ruleproof.model.solicitation import conclusion, eligibility
from ruleproof.model.solicitation.session import SolicitationSession

_OPTIONS = (orders.tier, prorata.leftover_claim)

# By `Mechanism.session`.
_CLAUSES: dict[Callable[..., Any], tuple[Callable[..., Any], ...]] = {
    SolicitationSession: (
        eligibility.stop_price_objection,
        conclusion.improves,
        conclusion.pair_may_cross,
        conclusion.price_clear_of,
        *_OPTIONS,
    ),
    complex_solicitation_session: (complex_conclusion.counted_size, complex_conclusion.price_clear_of, *_OPTIONS),
    complex_order_session: (live_auction.may_start_auctions, live_prices.midpoint, *_OPTIONS),
    PsxSession: (shares.obtainable, shares.whole_lots, entry.sets_price),
}


def clauses_of(mechanism: Mechanism) -> Mapping[str, Callable[..., Any]]:
    return {function.__name__: function for function in _CLAUSES.get(mechanism.session, ())}
