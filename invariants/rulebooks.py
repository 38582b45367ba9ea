"""The built-in rulebooks."""

from ruleproof.invariants.claims import Rulebook
from ruleproof.invariants.complex_orders import COMPLEX_ORDERS
from ruleproof.invariants.complex_solicitation import COMPLEX_SOLICITATION
from ruleproof.invariants.psx import PSX
from ruleproof.invariants.solicitation import SOLICITATION
from ruleproof.model.complex_orders.rules import RULES_2014
from ruleproof.model.complex_orders.rules import Rules as Rules2015
from ruleproof.model.events import Algorithm
from ruleproof.model.psx.rules import Rules as PsxRules
from ruleproof.model.solicitation.rules import OnHalt, Rules

REMEDIED = Rules(
    on_halt=OnHalt.CANCEL,
    complex_aon_counts=True,
    aon_customer_blocks_cross=True,
    improvers_may_trade_at_stop=True,
    customer_at_stop_counts=True,
)

BUILT_IN = {
    name: Rulebook(name, name, title, mechanism, rules)
    for name, title, mechanism, rules in [
        ("phlx-1081", "Phlx Rule 1081 Solicitation Auction, simple orders (34-73441)", SOLICITATION, Rules()),
        ("phlx-1081-complex", "Phlx Rule 1081 for Complex Orders (34-73441)", COMPLEX_SOLICITATION, Rules()),
        ("phlx-1081-remedied", "Phlx Rule 1081, simple orders, with all five remedies", SOLICITATION, REMEDIED),
        ("phlx-complex-2014", "Phlx Rule 1080.08 Complex Orders, text of 2014 (34-72351)", COMPLEX_ORDERS, RULES_2014),
        ("phlx-complex-2015", "Phlx Rule 1080.07 Complex Orders, as corrected (34-76742)", COMPLEX_ORDERS, Rules2015()),
        ("psx-price-time", "PSX Rule 3307, price/time (34-72250)", PSX, PsxRules(Algorithm.PRICE_TIME)),
        ("psx-pro-rata", "PSX Rule 3307, pro rata (34-72250)", PSX, PsxRules(Algorithm.PRO_RATA)),
        ("psx-price-setter", "PSX Rule 3307, Price-Setting Orders (34-72250)", PSX, PsxRules(Algorithm.PRICE_SETTER)),
    ]
}
