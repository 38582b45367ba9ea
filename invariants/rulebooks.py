"""The built-in rulebooks."""

from ruleproof.invariants.claims import Rulebook
from ruleproof.invariants.solicitation import SOLICITATION
from ruleproof.model.solicitation.rules import Rules

BUILT_IN = {
    name: Rulebook(name, name, title, mechanism, rules)
    for name, title, mechanism, rules in [
        ("phlx-1081", "Phlx Rule 1081 Solicitation Auction, simple orders (34-73441)", SOLICITATION, Rules()),
    ]
}
