"""The predicates in the contracts of serving the specialist first."""

from ruleproof.model.complex_orders.live_shares_promises import sweeps_lead
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.orders import Order


def sweeps_go_first(rules: Rules, book: list[Order], sizes: list[int], result: list[int]) -> bool:
    return not rules.sweeps_first or sweeps_lead(book, sizes, result)
