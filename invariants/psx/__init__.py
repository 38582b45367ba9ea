"""What PSX Rule 3307 guarantees."""

from dataclasses import replace

import ruleproof.invariants.psx.hints  # noqa: F401 (attaches the hints)
from ruleproof.invariants.claims import Mechanism, contracts_hold
from ruleproof.invariants.parts import Preset, Switch
from ruleproof.invariants.psx import lifetime, orders, pro_rata, questions, staging, trading, vocabulary
from ruleproof.invariants.psx.decisions import ADMISSION, AMENDING, EVENT, EXECUTION, POSTING, REPLENISHING, SETTLING
from ruleproof.invariants.psx.readings import READINGS
from ruleproof.model.events import Algorithm, Security
from ruleproof.model.psx import entry, shares
from ruleproof.model.psx.rules import Rules
from ruleproof.model.psx.session import EVENTS, PsxSession, RestingOrder, fast_psx_session


def _marks(order: RestingOrder) -> list[str]:
    shown = f"{order.displayed_size} displayed" if order.displayed_size else "not displayed"
    return [
        *[shown] * (order.displayed_size < order.size),
        *[f"minimum {order.min_qty}"] * (order.min_qty > 0),
        *["sets the price"] * order.sets_price,
    ]


def _switches(rules: Rules) -> list[Switch]:
    return [Switch(each.value, replace(rules, algorithm=each), Security(algorithm=each)) for each in Algorithm]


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
        *lifetime.claim.invariants,
        *lifetime.settling_claim.invariants,
        *(contracts_hold(each, "3307") for each in (EVENT, SETTLING)),
    ),
    readings=READINGS,
    fast_session=fast_psx_session,
    rulebooks=(
        Preset("psx-price-time", "PSX Rule 3307, price/time (34-72250)", Rules(Algorithm.PRICE_TIME), rank=6),
        Preset("psx-pro-rata", "PSX Rule 3307, pro rata (34-72250)", Rules(Algorithm.PRO_RATA), rank=7),
        Preset(
            "psx-price-setter", "PSX Rule 3307, Price-Setting Orders (34-72250)", Rules(Algorithm.PRICE_SETTER), rank=8
        ),
    ),
    clauses=(shares.obtainable, shares.whole_lots, entry.sets_price),
    vocabularies=(vocabulary.PSX,),
    marks=_marks,
    restate=staging.restated,
    is_first_come=lambda rules: rules.algorithm is Algorithm.PRICE_TIME,
    trading_rule="3307",
    switches=_switches,
    examples="ruleproof.invariants.psx:examples",
    witnesses="ruleproof.counterexamples:witnesses",
    drills="ruleproof.invariants.psx:drills",
    generator="ruleproof.counterexamples.psx.generator:GENERATOR",
    recaster="ruleproof.counterexamples.psx.recasting:recastings",
)
