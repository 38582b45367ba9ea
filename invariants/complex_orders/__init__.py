"""What Rule 1080.07 guarantees for Complex Orders."""

import ruleproof.invariants.complex_orders.hints  # noqa: F401 (attaches the hints)
from ruleproof.invariants import strategies
from ruleproof.invariants.claims import Mechanism, contracts_hold
from ruleproof.invariants.complex_orders import cbook, clearing, crossing, live_auction, orders, priority, timeline
from ruleproof.invariants.complex_orders.decisions import (
    CBOOK,
    LEGGING,
    OPENING,
    PAIRING,
    REPORTING,
    SESSION,
    SHARES,
    WEIGHING,
)
from ruleproof.invariants.complex_orders.readings import READINGS
from ruleproof.model.complex_orders.session import complex_order_session
from ruleproof.model.strategies.session import EVENTS

COMPLEX_ORDERS = Mechanism(
    session=complex_order_session,
    events=EVENTS,
    invariants=(
        *priority.claim.invariants,
        *crossing.claim.invariants,
        contracts_hold(OPENING, "1080.07(d)(ii)(C)"),
        *priority.shares_claim.invariants,
        contracts_hold(SHARES, "1080.07(d)(ii)(C)"),
        *crossing.weighing_claim.invariants,
        contracts_hold(WEIGHING, "1080.07(d)(ii)(C)"),
        *crossing.pairing_claim.invariants,
        contracts_hold(PAIRING, "1080.07(d)(ii)(C)"),
        *crossing.reporting_claim.invariants,
        contracts_hold(REPORTING, "1080.07(d)(ii)(C)"),
        *live_auction.INVARIANTS,
        *cbook.claim.invariants,
        contracts_hold(CBOOK, "1080.07(f)(iii)"),
        *cbook.legging_claim.invariants,
        contracts_hold(LEGGING, "1080.07(f)(iii)(A)"),
        *clearing.claim.invariants,
        *orders.claim.invariants,
        *timeline.claim.invariants,
        contracts_hold(SESSION, "1080.07"),
        *strategies.INVARIANTS,
    ),
    readings=READINGS | live_auction.READINGS | strategies.READINGS,
)
