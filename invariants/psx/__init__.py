"""What PSX Rule 3307 guarantees."""

import ruleproof.invariants.psx.hints  # noqa: F401 (attaches the hints)
from ruleproof.invariants.claims import Mechanism, contracts_hold
from ruleproof.invariants.psx import orders, pro_rata, questions, trading
from ruleproof.invariants.psx.decisions import ADMISSION, AMENDING, EXECUTION, POSTING, REPLENISHING
from ruleproof.invariants.psx.readings import READINGS
from ruleproof.model.psx.session import EVENTS, PsxSession, fast_psx_session

PSX = Mechanism(
    session=PsxSession,
    events=EVENTS,
    invariants=(
        *trading.claim.invariants,
        *pro_rata.claim.invariants,
        *questions.claim.invariants,
        *orders.admission_claim.invariants,
        *orders.posting_claim.invariants,
        *orders.replenishing_claim.invariants,
        *orders.amending_claim.invariants,
        *(contracts_hold(each, "3307") for each in (EXECUTION, ADMISSION, POSTING, REPLENISHING, AMENDING)),
    ),
    readings=READINGS,
    fast_session=fast_psx_session,
)
