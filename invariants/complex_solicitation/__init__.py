"""What Rule 1081 guarantees for Complex Orders."""

import ruleproof.invariants.complex_solicitation.hints  # noqa: F401 (attaches the hints)
from ruleproof.invariants import strategies
from ruleproof.invariants.claims import Mechanism, contracts_hold
from ruleproof.invariants.complex_solicitation import eligibility, legs, orders, outcome, priority, questions, timeline
from ruleproof.invariants.complex_solicitation.decisions import ALLOCATION, SESSION
from ruleproof.invariants.complex_solicitation.readings import READINGS
from ruleproof.invariants.complex_solicitation.words import as_for_simple_orders
from ruleproof.model.complex_solicitation.session import complex_solicitation_session
from ruleproof.model.strategies.session import EVENTS

COMPLEX_SOLICITATION = Mechanism(
    session=complex_solicitation_session,
    events=EVENTS,
    invariants=(
        *priority.claim.invariants,
        *outcome.claim.invariants,
        *as_for_simple_orders(
            ALLOCATION, "all-or-none-honoured", "no-limit-price-broken", "only-solicited-at-stop-price"
        ),
        *legs.claim.invariants,
        *questions.claim.invariants,
        contracts_hold(ALLOCATION, "1081(ii)(E)"),
        *eligibility.claim.invariants,
        *timeline.claim.invariants,
        *orders.claim.invariants,
        *as_for_simple_orders(
            SESSION,
            "customers-cross-at-once",
            "auction-starts-as-submitted",
            "one-auction-at-a-time",
            "ids-stay-distinct",
            "book-stays-in-order",
            "resting-orders-lose-only-what-trades",
            "rejection-changes-nothing",
            "cancel-removes-just-that-order",
            "replacement-takes-the-new-terms",
        ),
        contracts_hold(SESSION, "1081"),
        *strategies.INVARIANTS,
    ),
    readings={**READINGS, **strategies.READINGS},
)
