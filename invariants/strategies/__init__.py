"""What holds of the legs under every mechanism for Complex Orders."""

import ruleproof.invariants.strategies.hints  # noqa: F401 (attaches the hints)
from ruleproof.invariants.claims import Invariant, contracts_hold
from ruleproof.invariants.parts import Legs
from ruleproof.invariants.strategies import derivation, executions, legging, pricing, watching
from ruleproof.invariants.strategies.decisions import (
    CONDITIONS,
    CPBBO,
    EXECUTIONS,
    LEG_FILLS,
    LEG_MARKET,
    LEG_PRICES,
    LEGGING,
    PBBO,
)
from ruleproof.invariants.strategies.readings import READINGS
from ruleproof.invariants.strategies.staging import restated

__all__ = ["INVARIANTS", "LEGS", "READINGS", "restated"]

LEGS = Legs("phlx-1081", lambda session: session.leg_rules)

INVARIANTS: tuple[Invariant, ...] = (
    *derivation.pbbo_claim.invariants,
    contracts_hold(PBBO, "1080.07(a)(iv)"),
    *watching.leg_claim.invariants,
    contracts_hold(LEG_MARKET, "1080.07(a)(iv)"),
    *derivation.claim.invariants,
    contracts_hold(CPBBO, "1080.07(a)(iv)"),
    *watching.claim.invariants,
    contracts_hold(CONDITIONS, "1080.07(c)(ii)"),
    *pricing.claim.invariants,
    contracts_hold(LEG_PRICES, "1080.07(c)(iii)"),
    *executions.claim.invariants,
    contracts_hold(EXECUTIONS, "1080.07(a)(i)"),
    *legging.claim.invariants,
    contracts_hold(LEGGING, "1080.07(a)(i)"),
    *legging.fill_claim.invariants,
    contracts_hold(LEG_FILLS, "1014(g)(vii)"),
)
