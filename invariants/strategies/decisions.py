"""The functions that the claims about legs are about, and what each takes as given."""

from itertools import combinations

from ruleproof.invariants.claims import Assumption, Decision
from ruleproof.invariants.options import all_possible, in_priority_order
from ruleproof.invariants.strategies import samples, trading
from ruleproof.invariants.strategies.market import market_is_possible
from ruleproof.model.orders import Order
from ruleproof.model.reports import Trade
from ruleproof.model.strategies.derivation import derive
from ruleproof.model.strategies.executions import executions
from ruleproof.model.strategies.legging import Component, components, take_from
from ruleproof.model.strategies.legs import LegMarket, best
from ruleproof.model.strategies.market import StrategyMarket
from ruleproof.model.strategies.pricing import price_legs
from ruleproof.model.strategies.watching import LegStatus, leg_market, with_conditions

INPUT = "the checks on input"


def book_is_possible(book: list[Order]) -> bool:
    return all_possible(book) and all(order.price > 0 for order in book)


def book_is_in_order(book: list[Order]) -> bool:
    return in_priority_order(book)


def legs_are_well_formed(legs: list[LegMarket]) -> bool:
    return (
        2 <= len(legs) <= 6
        and all(leg.ratio >= 1 for leg in legs)
        and sum(1 for leg in legs if leg.stock) <= 1
        # The next two follow from those above, and save the solver an induction.
        and not any(one.stock and other.stock for one, other in combinations(legs, 2))
        and any(not leg.stock for leg in legs)
        and all(
            not leg.stock or (leg.bid.size == leg.ask.size == 0 and not leg.bid.customer and not leg.ask.customer)
            for leg in legs
        )
    )


def sizes_are_possible(legs: list[LegMarket]) -> bool:
    return all(leg.bid.size >= 0 and leg.ask.size >= 0 for leg in legs)


def legs_are_quoted(legs: list[LegMarket]) -> bool:
    return all(0 < leg.bid.price < leg.ask.price for leg in legs)


def ticks_are_possible(legs: list[LegMarket]) -> bool:
    return all(1 <= leg.tick <= max(1, leg.ask.price - leg.bid.price) for leg in legs)


def increment_is_positive(increment: int) -> bool:
    return increment > 0


def something_trades(made: Trade) -> bool:
    return made.size > 0


def is_derived(derived: StrategyMarket, legs: list[LegStatus]) -> bool:
    has_stock = any(leg.stock for leg in legs)
    return market_is_possible(derived) and (derived.stock_seller is not None) == has_stock


def are_several(legs: list[LegStatus]) -> bool:
    return 2 <= len(legs) <= 6 and not any(one.stock and other.stock for one, other in combinations(legs, 2))


def component_is_possible(component: Component) -> bool:
    return component.size >= 0


BOOK = Assumption(
    "A leg's book holds only what Rule 1081 admits, at positive prices.",
    book_is_possible,
    f"state-stays-valid of phlx-1081, and {INPUT}",
)
LEGS = Assumption(
    "There are two to six legs with positive ratios. At most one is stock, which has no size and no customer.",
    legs_are_well_formed,
    INPUT,
)
TICKS = Assumption(
    "No leg's tick is under a cent, or wider than its market.", ticks_are_possible, "leg-is-seen-as-it-is"
)
QUOTED = Assumption("Each leg's bid is positive and below its offer.", legs_are_quoted, "a check in the session")

PBBO = Decision("leg-pbbo", best, (BOOK,), trading.events_to_book, (trading.book_is_reachable,), cases=("side",))
LEG_MARKET = Decision(
    "leg-market",
    leg_market,
    (BOOK, Assumption("The increment is a cent or more.", increment_is_positive, INPUT)),
    trading.events_to_leg,
    (trading.leg_is_reachable,),
)
CPBBO = Decision(
    "cpbbo",
    derive,
    (
        LEGS,
        TICKS,
        Assumption("No best price has a negative size.", sizes_are_possible, "leg-pbbo-is-the-best-displayed"),
    ),
    trading.events_to_derivation,
    (trading.legs_are_reachable, trading.legs_look_real),
)
CONDITIONS = Decision(
    "strategy-conditions",
    with_conditions,
    (
        Assumption("There are two to six legs, and at most one is stock.", are_several, INPUT),
        Assumption(
            "The prices are derived from these legs.",
            is_derived,
            "derived-market-is-possible, strategy-terms-follow-the-legs",
        ),
    ),
    trading.events_to_conditions,
    (trading.conditions_are_reachable,),
)
LEG_PRICES = Decision(
    "leg-prices",
    price_legs,
    (LEGS, TICKS, QUOTED),
    trading.events_to_trade,
    (trading.trade_is_reachable, trading.legs_look_real),
    samples=samples.LEG_PRICES,
)
EXECUTIONS = Decision(
    "leg-trades",
    executions,
    (LEGS, TICKS, QUOTED, Assumption("The trade has a size.", something_trades, "a check in the session")),
    trading.events_to_executions,
    (trading.executions_are_reachable, trading.legs_look_real),
)
LEGGING = Decision(
    "legging", components, (), trading.events_to_legging, (trading.legging_is_reachable, trading.legs_look_real)
)
LEG_FILLS = Decision(
    "leg-fills",
    take_from,
    (
        BOOK,
        Assumption("Each side of it is in priority order.", book_is_in_order, "book-stays-in-order of phlx-1081"),
        Assumption("The size is not negative.", component_is_possible, "a check in the session"),
    ),
    trading.events_to_component,
    (trading.component_is_reachable,),
)
