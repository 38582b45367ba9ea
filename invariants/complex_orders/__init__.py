"""What Rule 1080.07 guarantees for Complex Orders."""

import ruleproof.invariants.complex_orders.hints
import ruleproof.invariants.complex_orders.pairing_hints  # noqa: F401 (attaches the hints)
from ruleproof.invariants import options_books, strategies
from ruleproof.invariants.claims import Mechanism, contracts_hold
from ruleproof.invariants.complex_orders import (
    accounts,
    all_or_none,
    cbook,
    clearing,
    crossing,
    halts,
    live_auction,
    live_auction_vocabulary,
    opening,
    opening_vocabulary,
    orders,
    pairing,
    priority,
    relaying,
    timeline,
)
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
from ruleproof.invariants.parts import Preset
from ruleproof.model.complex_orders.live_auction import may_start_auctions
from ruleproof.model.complex_orders.live_prices import midpoint
from ruleproof.model.complex_orders.rules import RULES_2014, Rules
from ruleproof.model.complex_orders.session import complex_order_session, indexed_session
from ruleproof.model.strategies.session import EVENTS

COMPLEX_ORDERS = Mechanism(
    session=complex_order_session,
    fast_session=indexed_session,
    events=EVENTS,
    invariants=(
        *priority.claim.invariants,
        *crossing.claim.invariants,
        *all_or_none.claim.invariants,
        contracts_hold(OPENING, "1080.07(d)(ii)(C)"),
        *priority.shares_claim.invariants,
        contracts_hold(SHARES, "1080.07(d)(ii)(C)"),
        *all_or_none.weighing_claim.invariants,
        contracts_hold(WEIGHING, "1080.07(d)(ii)(C)"),
        *pairing.claim.invariants,
        contracts_hold(PAIRING, "1080.07(d)(ii)(C)"),
        *pairing.reporting_claim.invariants,
        contracts_hold(REPORTING, "1080.07(d)(ii)(C)"),
        *live_auction.INVARIANTS,
        *cbook.claim.invariants,
        contracts_hold(CBOOK, "1080.07(f)(iii)"),
        *cbook.legging_claim.invariants,
        contracts_hold(LEGGING, "1080.07(f)(iii)(A)"),
        *clearing.claim.invariants,
        *orders.claim.invariants,
        *timeline.claim.invariants,
        *halts.claim.invariants,
        *opening.claim.invariants,
        *relaying.claim.invariants,
        *accounts.claim.invariants,
        contracts_hold(SESSION, "1080.07"),
        *strategies.INVARIANTS,
    ),
    readings=READINGS | live_auction.READINGS | strategies.READINGS,
    rulebooks=(
        Preset("phlx-complex-2014", "Phlx Rule 1080.08 Complex Orders, text of 2014 (34-72351)", RULES_2014, rank=4),
        Preset("phlx-complex-2015", "Phlx Rule 1080.07 Complex Orders, as corrected (34-76742)", Rules(), rank=5),
    ),
    clauses=(may_start_auctions, midpoint, *options_books.CLAUSES),
    vocabularies=(opening_vocabulary.OPENING, live_auction_vocabulary.LIVE_AUCTION),
    restate=strategies.restated,
    trading_rule="1080.07(f)",
    legs=strategies.LEGS,
    marks=options_books.marks,
    timers=options_books.TIMERS,
    examples="ruleproof.invariants.complex_orders:examples",
    witnesses="ruleproof.counterexamples:witnesses",
    drills="ruleproof.invariants.strategies:drills",
    generator="ruleproof.counterexamples.complex_orders.generator:GENERATOR",
    recaster="ruleproof.counterexamples.complex_orders.recasting:recastings",
)
