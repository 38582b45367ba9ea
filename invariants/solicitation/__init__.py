"""What Rule 1081 guarantees for simple orders."""

from typing import get_args

import ruleproof.invariants.hints  # noqa: F401 (attaches the hints)
from ruleproof.invariants.claims import Mechanism, contracts_hold
from ruleproof.invariants.solicitation import (
    allocation,
    eligibility,
    findings,
    orders,
    priority,
    questions,
    reporting,
    timeline,
)
from ruleproof.invariants.solicitation.decisions import ALLOCATION, SESSION
from ruleproof.invariants.solicitation.readings import READINGS
from ruleproof.model.solicitation.session import SolicitationSession
from ruleproof.model.solicitation.transitions import AnyEvent

SOLICITATION = Mechanism(
    session=SolicitationSession,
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
        contracts_hold(SESSION, "1081"),
    ),
    readings=READINGS,
)
