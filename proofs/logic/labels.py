"""Short labels for what a solver is told, by which a proof record names the parts that it used.

A label is a family and then a member. The member follows from the exact content. The family says only what the thing
is about, so it mostly outlasts an edit. Labels only ever choose among true statements, so two that collide do no harm.
"""

from base64 import urlsafe_b64encode
from functools import cache
from hashlib import blake2s

from ruleproof.proofs.logic.binders import Binder
from ruleproof.proofs.logic.terms import Symbol, subterms

FAMILY = 3  # letters


def short(text: str, letters: int) -> str:
    return urlsafe_b64encode(blake2s(text.encode(errors="replace")).digest()).decode()[:letters]


@cache
def label(family: str, member: str) -> str:
    return short(family, FAMILY) + short(member, 2)


@cache
def topic(symbol: Symbol) -> str:
    """A binder's kind, and what its body reads. Comparisons and constants are left out."""
    if not isinstance(symbol, Binder):
        return symbol.name
    read = {topic(term.data) for term in subterms(symbol.body) if term.op == "apply"}
    return short(f"{symbol.kind} {symbol.slot} {sorted(read)}", 8)
