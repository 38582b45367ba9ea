"""Stepping stones to the contracts of the legs' rooms and prices."""

import ruleproof.invariants.hints  # noqa: F401 (attaches the shared hints)
from ruleproof.model.hints import attach, lemma, loop_invariant
from ruleproof.model.orders import Side
from ruleproof.model.strategies.derivation import make_up_the_width, net_price, rooms
from ruleproof.model.strategies.derivation_promises import are_rooms
from ruleproof.model.strategies.executions import cost_of, splits
from ruleproof.model.strategies.legs import in_options, in_stock
from ruleproof.model.strategies.pricing import prices, steps_in_turn, steps_within, stretched
from ruleproof.model.strategies.pricing_promises import (
    cents_to_spare,
    net_of,
    one_rises,
    stock_stands_alone,
)
from ruleproof.model.strategies.spread_priority import past_customers, spread_between

attach(
    rooms,
    lemma("each has room", lambda legs, result: are_rooms(legs, result)),
    loop_invariant("so far they are", "legs", lambda k, legs, result: make_up_the_width(legs[:k], result[:k])),
)


attach(
    steps_in_turn,
    loop_invariant(
        "the two parts add up",
        "legs",
        lambda k, legs, stock, options, result: (
            sum(result[:k]) == sum(stock[:k]) + sum(options[:k]) and in_stock(legs[:k], result[:k]) == sum(stock[:k])
        ),
    ),
)


attach(
    steps_within,
    loop_invariant(
        "so far the totals are those of the steps chosen",
        "legs",
        lambda k, legs, proposal, sure, will_do, result: (
            sum(result[:k]) == (sum(proposal[:k]) if will_do else sum(sure[:k]))
            and in_stock(legs[:k], result[:k])
            == (in_stock(legs[:k], proposal[:k]) if will_do else in_stock(legs[:k], sure[:k]))
        ),
    ),
    loop_invariant(
        "so far the parts add up",
        "legs",
        lambda k, legs, result: sum(result[:k]) == in_options(legs[:k], result[:k]) + in_stock(legs[:k], result[:k]),
    ),
    loop_invariant(
        "so far the stock stands alone",
        "legs",
        lambda k, legs, limits, result: stock_stands_alone(legs[:k], limits[:k], result[:k]),
    ),
)


attach(
    stretched,
    loop_invariant(
        "so far the limits hold the gap, or all that the legs can spare",
        "legs",
        lambda k, legs, steps, gap, limits: (
            sum(limits[:k]) >= 0
            and (
                gap == 0
                or sum(limits[:k]) >= (abs(gap) if one_rises(legs[:k], gap) else cents_to_spare(legs[:k], steps[:k]))
            )
        ),
    ),
    loop_invariant(
        "so far the moves are added",
        "legs",
        lambda k, legs, steps, gap, moves, result: (
            sum(result[:k]) == sum(steps[:k]) + (-sum(moves[:k]) if gap < 0 else sum(moves[:k]))
        ),
    ),
)


attach(
    prices,
    loop_invariant(
        "so far they add up",
        "legs",
        lambda k, legs, steps, result: net_of(legs[:k], result[:k]) == net_price(legs[:k], Side.BUY) + sum(steps[:k]),
    ),
)


attach(
    spread_between,
    loop_invariant(
        "each margin is taken off once",
        "limits",
        lambda k, limits, low, high, spare: (
            sum(spare[:k])
            == sum(limits[:k]) - (low.cents if low.place < k else 0) - (high.cents if high.place < k else 0)
        ),
    ),
    loop_invariant(
        "the low margin is put back once",
        "limits",
        lambda k, low, rest, result: sum(result[:k]) == sum(rest[:k]) + (low.cents if low.place < k else 0),
    ),
)


attach(
    past_customers,
    loop_invariant(
        "so far the options' limits are their room, and one alone has all of it",
        "legs",
        lambda k, legs, limits, options, cheapest, other, bids, offers: (
            sum(options[:k]) == in_options(legs[:k], limits[:k])
            and (not (bids and offers and other == cheapest) or sum(options[:k]) == (limits[other] if other < k else 0))
        ),
    ),
    lemma("the options' cents are all shared", lambda cents, shared: sum(shared) == cents),
    loop_invariant(
        "so far the stock keeps its steps",
        "legs",
        lambda k, legs, steps, shared, result: (
            sum(result[:k]) == sum(shared[:k]) + sum(steps[:k]) - in_options(legs[:k], steps[:k])
        ),
    ),
)


attach(
    splits,
    loop_invariant(
        "so far they add up",
        "legs",
        lambda k, legs, made, priced, result: cost_of(legs[:k], result[:k]) == made.size * net_of(legs[:k], priced[:k]),
    ),
)
