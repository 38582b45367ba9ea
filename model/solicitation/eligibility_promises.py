"""The predicates in the contracts of accepting a pair."""

from ruleproof.model.events import Solicit
from ruleproof.model.reports import Refusal
from ruleproof.model.solicitation.state import State


def accepted_pair_is_priced(state: State, pair: Solicit, result: Refusal | None) -> bool:
    return result is not None or (state.auction is None and pair.price is not None and pair.contra_price is not None)
