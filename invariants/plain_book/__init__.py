"""What the plain book guarantees."""

from ruleproof.invariants.claims import Mechanism, contracts_hold
from ruleproof.invariants.parts import Preset
from ruleproof.invariants.plain_book import calls, lifetime, self_trades, staging, trading
from ruleproof.invariants.plain_book.decisions import DECISIONS
from ruleproof.invariants.plain_book.readings import READINGS
from ruleproof.model.plain_book.orders import Open
from ruleproof.model.plain_book.rules import MATCHING, Rules
from ruleproof.model.plain_book.session import EVENTS, FastPlainSession, PlainSession


def _marks(order: Open) -> list[str]:
    return [
        *["all-or-none"] * order.aon,
        *["iceberg"] * (order.displayed_size < order.size),
        *[f"member {order.member}"] * bool(order.member),
    ]


PLAIN_BOOK = Mechanism(
    session=PlainSession,
    events=EVENTS,
    invariants=(
        *trading.claim.invariants,
        *self_trades.claim.invariants,
        *self_trades.halt_claim.invariants,
        *calls.halt_claim.invariants,
        *calls.pricing_claim.invariants,
        *calls.claim.invariants,
        *lifetime.admission_claim.invariants,
        *lifetime.amending_claim.invariants,
        *lifetime.settling_claim.invariants,
        *lifetime.trigger_claim.invariants,
        *(contracts_hold(each, MATCHING) for each in DECISIONS),
    ),
    readings=READINGS,
    fast_session=FastPlainSession,
    rulebooks=(Preset("plain-book", "A continuous price/time book, with a call after a halt", Rules(), rank=9),),
    has_symbols=True,
    marks=_marks,
    restate=staging.restated,
    is_first_come=lambda rules: True,
    trading_rule=MATCHING,
    examples="ruleproof.invariants.plain_book:examples",
    drills="ruleproof.invariants.plain_book:drills",
    recaster="ruleproof.counterexamples.plain_book.recasting:recastings",
    generator="ruleproof.counterexamples.plain_book.generator:GENERATOR",
)
