"""What Rule 1081 guarantees for simple orders."""

from typing import get_args

import ruleproof.invariants.hints  # noqa: F401 (attaches the hints)
from ruleproof.invariants import options_books
from ruleproof.invariants.claims import Mechanism, contracts_hold
from ruleproof.invariants.parts import Preset
from ruleproof.invariants.solicitation import (
    allocation,
    eligibility,
    findings,
    keeping,
    orders,
    priority,
    probes,
    questions,
    reasons,
    reporting,
    runs,
    timeline,
    vocabulary,
)
from ruleproof.invariants.solicitation.decisions import ALLOCATION, SESSION
from ruleproof.invariants.solicitation.readings import READINGS
from ruleproof.model.solicitation import conclusion
from ruleproof.model.solicitation.eligibility import stop_price_objection
from ruleproof.model.solicitation.indexed import IndexedSession
from ruleproof.model.solicitation.rules import OnHalt, Rules
from ruleproof.model.solicitation.session import SolicitationSession
from ruleproof.model.solicitation.transitions import AnyEvent

REMEDIED = Rules(
    on_halt=OnHalt.CANCEL,
    complex_aon_counts=True,
    aon_customer_blocks_cross=True,
    improvers_may_trade_at_stop=True,
    customer_at_stop_counts=True,
)

SOLICITATION = Mechanism(
    session=SolicitationSession,
    fast_session=IndexedSession,
    events=get_args(AnyEvent),
    invariants=(
        *priority.claim.invariants,
        *allocation.claim.invariants,
        *reporting.allocation_claim.invariants,
        *questions.claim.invariants,
        *findings.claim.invariants,
        contracts_hold(ALLOCATION, "1081(ii)(E)"),
        *eligibility.claim.invariants,
        *timeline.claim.invariants,
        *orders.claim.invariants,
        *reporting.claim.invariants,
        *reasons.claim.invariants,
        *runs.claim.invariants,
        contracts_hold(SESSION, "1081"),
        *keeping.OF_EVERY_SESSION,
        *keeping.OF_A_SERIES,
    ),
    readings=READINGS,
    rulebooks=(
        Preset("phlx-1081", "Phlx Rule 1081 Solicitation Auction, simple orders (34-73441)", Rules(), rank=1),
        Preset("phlx-1081-remedied", "Phlx Rule 1081, simple orders, with all five remedies", REMEDIED, rank=3),
    ),
    clauses=(
        stop_price_objection,
        conclusion.improves,
        conclusion.pair_may_cross,
        conclusion.price_clear_of,
        *options_books.CLAUSES,
    ),
    vocabularies=(vocabulary.SOLICITATION,),
    probes=probes.PROBES,
    history=probes.HISTORY,
    primer=probes.PRIMER,
    restate=options_books.restated,
    trading_rule="1014(g)(vii)",
    marks=options_books.marks,
    timers=options_books.TIMERS,
    examples="ruleproof.invariants.solicitation:examples",
    drills="ruleproof.invariants.solicitation:drills",
    witnesses="ruleproof.counterexamples:witnesses",
    generator="ruleproof.counterexamples.solicitation.generator:GENERATOR",
    recaster="ruleproof.counterexamples.solicitation.recasting:recastings",
)
