"""What Rule 1081 guarantees for Complex Orders."""

from dataclasses import replace

import ruleproof.invariants.complex_solicitation.hints  # noqa: F401 (attaches the hints)
from ruleproof.invariants import options_books, strategies
from ruleproof.invariants.claims import Mechanism, contracts_hold
from ruleproof.invariants.complex_solicitation import (
    all_or_none,
    eligibility,
    halts,
    legs,
    orders,
    outcome,
    priority,
    questions,
    reasons,
    runs,
    timeline,
    vocabulary,
)
from ruleproof.invariants.complex_solicitation.decisions import ALLOCATION, COUNTING, SESSION
from ruleproof.invariants.complex_solicitation.readings import READINGS
from ruleproof.invariants.complex_solicitation.words import as_for_simple_orders
from ruleproof.invariants.parts import Preset
from ruleproof.invariants.solicitation import REMEDIED, probes
from ruleproof.model.complex_solicitation import conclusion
from ruleproof.model.complex_solicitation.indexed import indexed_session
from ruleproof.model.complex_solicitation.session import complex_solicitation_session
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.strategies.session import EVENTS

COMPLEX_SOLICITATION = Mechanism(
    session=complex_solicitation_session,
    fast_session=indexed_session,
    events=EVENTS,
    invariants=(
        *priority.claim.invariants,
        *outcome.claim.invariants,
        *as_for_simple_orders(
            ALLOCATION, "all-or-none-honoured", "no-limit-price-broken", "only-solicited-at-stop-price"
        ),
        *legs.claim.invariants,
        *all_or_none.claim.invariants,
        *all_or_none.counting_claim.invariants,
        *questions.claim.invariants,
        contracts_hold(ALLOCATION, "1081(ii)(E)"),
        replace(contracts_hold(COUNTING, "1081(ii)(E)(5)"), applies=all_or_none.counts_all_or_none),
        *eligibility.claim.invariants,
        *timeline.claim.invariants,
        *halts.claim.invariants,
        *orders.claim.invariants,
        *as_for_simple_orders(
            SESSION,
            "one-auction-at-a-time",
            "ids-stay-distinct",
            "book-stays-in-order",
            "resting-orders-lose-only-what-trades",
            "rejection-changes-nothing",
            "cancel-removes-just-that-order",
            "replacement-takes-the-new-terms",
            "every-order-is-answered",
            "nothing-is-reported-twice",
            "lifetime-size-accounted-for",
        ),
        *reasons.claim.invariants,
        *runs.claim.invariants,
        contracts_hold(SESSION, "1081"),
        *runs.KEEPING,
        *strategies.INVARIANTS,
    ),
    readings={**READINGS, **strategies.READINGS},
    rulebooks=(
        Preset("phlx-1081-complex", "Phlx Rule 1081 for Complex Orders (34-73441)", Rules(), rank=2),
        Preset(
            "phlx-1081-complex-remedied", "Phlx Rule 1081 for Complex Orders, with all five remedies", REMEDIED, rank=3
        ),
    ),
    clauses=(conclusion.counted_size, conclusion.price_clear_of, *options_books.CLAUSES),
    vocabularies=(vocabulary.COMPLEX_SOLICITATION,),
    probes=probes.PROBES,
    history=probes.HISTORY,
    primer=probes.PRIMER,
    restate=strategies.restated,
    trading_rule="1080.07(f)",
    legs=strategies.LEGS,
    marks=options_books.marks,
    timers=options_books.TIMERS,
    examples="ruleproof.invariants.complex_solicitation:examples",
    witnesses="ruleproof.counterexamples:witnesses",
    drills="ruleproof.invariants.strategies:drills",
    generator="ruleproof.counterexamples.complex_solicitation.generator:GENERATOR",
    recaster="ruleproof.counterexamples.complex_solicitation.recasting:recastings",
)
