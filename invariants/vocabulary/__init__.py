"""The words in which users put questions and invariants of their own, for each mechanism."""

from collections.abc import Callable
from typing import Any

from ruleproof.invariants.claims import Mechanism
from ruleproof.invariants.complex_orders.live_auction_vocabulary import LIVE_AUCTION
from ruleproof.invariants.complex_orders.opening_vocabulary import OPENING
from ruleproof.invariants.complex_solicitation.vocabulary import COMPLEX_SOLICITATION
from ruleproof.invariants.psx.vocabulary import PSX
from ruleproof.invariants.solicitation.vocabulary import SOLICITATION
from ruleproof.invariants.vocabulary.words import Vocabulary

VOCABULARIES = {each.name: each for each in (SOLICITATION, COMPLEX_SOLICITATION, OPENING, LIVE_AUCTION, PSX)}


def vocabularies_of(mechanism: Mechanism) -> list[Vocabulary]:
    """One for each of the mechanism's decisions that can be asked about."""
    decided: set[Callable[..., Any]] = {invariant.decision.function for invariant in mechanism.invariants}
    return [each for each in VOCABULARIES.values() if each.decision.function in decided]
