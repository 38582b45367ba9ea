"""Self-trade prevention. The default allows self-trades, so some claims also put the same book to each other value."""

from dataclasses import replace

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.plain_book.decisions import ARRIVAL, HALT
from ruleproof.invariants.plain_book.lemmas import OUSTING
from ruleproof.invariants.plain_book.words import cross, forbids_self_trades, is_own, is_within_limit
from ruleproof.model.plain_book.matching import Arrival, Gathering, arrive, gather
from ruleproof.model.plain_book.orders import Open, Slice
from ruleproof.model.plain_book.rules import SELF_TRADE, Rules, SelfTrade

claim, halt_claim = Claims(ARRIVAL), Claims(HALT)
_READ = ("self-trade",)


def reaches_its_own(order: Open, queue: list[Slice]) -> bool:
    return any(is_own(order, part.member) and is_within_limit(order, part.price) for part in queue)


def spares_its_own(order: Open, queue: list[Slice], result: Arrival) -> bool:
    return all(result.fills[i] == 0 for i, part in enumerate(queue) if is_own(order, part.member))


def under(rules: Rules, policy: SelfTrade) -> Rules:
    return replace(rules, self_trade=policy)


@claim("no-self-trade", SELF_TRADE, bites=reaches_its_own, readings=_READ)
def no_self_trade(rules: Rules, order: Open, queue: list[Slice], result: Arrival) -> bool:
    """Under each value of `self_trade` that forbids it, an arriving order trades with none of its member's."""
    if forbids_self_trades(rules):
        return spares_its_own(order, queue, result)
    return (
        spares_its_own(order, queue, arrive(under(rules, SelfTrade.CANCEL_INCOMING), order, queue))
        and spares_its_own(order, queue, arrive(under(rules, SelfTrade.CANCEL_RESTING), order, queue))
        and spares_its_own(order, queue, arrive(under(rules, SelfTrade.CANCEL_BOTH), order, queue))
    )


@claim("prevention-cancels-whom-it-says", SELF_TRADE, bites=reaches_its_own, readings=_READ, lemmas=OUSTING)
def prevention_cancels_whom_it_says(rules: Rules, order: Open, queue: list[Slice], result: Arrival) -> bool:
    """A resting order is cancelled only under `cancel_resting` or `cancel_both`, by an order of its own member that
    reaches its price and has size left for it. Under `cancel_both` it is the only one, and the arriving order is
    cancelled too. Under `cancel_resting` that order is never cancelled for it."""
    policy, cancelled = rules.self_trade, result.cancelled
    is_prevented = cancelled is not None and cancelled.rule == SELF_TRADE
    if policy is SelfTrade.ALLOW or policy is SelfTrade.CANCEL_INCOMING:
        return not any(result.ousted) and (
            not is_prevented or (policy is not SelfTrade.ALLOW and reaches_its_own(order, queue))
        )
    return is_prevented == (policy is SelfTrade.CANCEL_BOTH and any(result.ousted)) and all(
        is_own(order, part.member)
        and is_within_limit(order, part.price)
        and order.size - sum(result.fills[:i]) >= (part.size if part.aon else 1)
        and (policy is SelfTrade.CANCEL_RESTING or not any(result.ousted[:i]))
        for i, part in enumerate(queue)
        if result.ousted[i]
    )


def could_self_trade(order: Open, other: Open) -> bool:
    return is_own(order, other.member) and cross(order, other) and not order.aon and not other.aon


def crosses_its_own(order: Open, others: list[Open]) -> bool:
    return any(could_self_trade(order, other) for other in others)


def one_of_each_pair_goes(order: Open, others: list[Open], result: Gathering) -> bool:
    return result.cancelled is not None or all(
        result.ousted[i] for i, other in enumerate(others) if could_self_trade(order, other)
    )


@halt_claim("no-member-crossed-in-a-halt", SELF_TRADE, bites=crosses_its_own, readings=_READ)
def no_member_crossed_in_a_halt(rules: Rules, order: Open, others: list[Open], result: Gathering) -> bool:
    """Under each value of `self_trade` that forbids self-trades, a halt leaves no member with a bid and an offer that
    could meet in the call."""
    if forbids_self_trades(rules):
        return one_of_each_pair_goes(order, others, result)
    return (
        one_of_each_pair_goes(order, others, gather(under(rules, SelfTrade.CANCEL_INCOMING), order, others))
        and one_of_each_pair_goes(order, others, gather(under(rules, SelfTrade.CANCEL_RESTING), order, others))
        and one_of_each_pair_goes(order, others, gather(under(rules, SelfTrade.CANCEL_BOTH), order, others))
    )
