"""Rule 1080.07(c)(iii): to pass a customer, every contract of one option leg betters that leg's market."""

from dataclasses import dataclass

from ruleproof.model.contracts import ensure, require
from ruleproof.model.orders import Side
from ruleproof.model.strategies.derivation import holds_customer, option_room, owed_to_customers
from ruleproof.model.strategies.legs import LegMarket, in_options, whole_step
from ruleproof.model.strategies.steps import fits, spread


@dataclass(frozen=True, slots=True)
class Margin:
    """The leg at this place must stay so many cents from one end of its room."""

    place: int
    cents: int


def at(margin: Margin, place: int) -> int:
    return margin.cents if place == margin.place else 0


def margins_fit(cents: int, limits: list[int], low: Margin, high: Margin) -> bool:
    return (
        all(0 <= each.place < len(limits) and each.cents >= 0 for each in (low, high))
        and all(at(low, n) + at(high, n) <= limit for n, limit in enumerate(limits))
        and low.cents <= cents <= sum(limits) - high.cents
    )


def keep_the_margins(limits: list[int], low: Margin, high: Margin, result: list[int]) -> bool:
    return result[low.place] >= low.cents and result[high.place] <= limits[high.place] - high.cents


@require(margins_fit, "the margins and the cents fit")
@ensure(lambda limits, result: len(result) == len(limits), "one step for each leg")
@ensure(lambda cents, limits, result: fits(cents, limits, result), "every cent is placed, and no limit passed")
@ensure(keep_the_margins, "both margins are kept")
def spread_between(cents: int, limits: list[int], low: Margin, high: Margin) -> list[int]:
    spare = [limit - at(low, n) - at(high, n) for n, limit in enumerate(limits)]
    rest = spread(cents - low.cents, spare)
    return [step + at(low, n) for n, step in enumerate(rest)]


def clears(legs: list[LegMarket], limits: list[int], steps: list[int]) -> bool:
    options = [(whole_step(leg), limits[n], steps[n]) for n, leg in enumerate(legs) if not leg.stock]
    return (not holds_customer(legs, Side.BUY) or any(step >= whole for whole, _, step in options)) and (
        not holds_customer(legs, Side.SELL) or any(step <= limit - whole for whole, limit, step in options)
    )


def can_clear(legs: list[LegMarket], steps: list[int]) -> bool:
    most = option_room(legs) - owed_to_customers(legs, Side.SELL)
    return owed_to_customers(legs, Side.BUY) <= in_options(legs, steps) <= most


def have_room(legs: list[LegMarket], limits: list[int], steps: list[int]) -> bool:
    return (
        len(limits) == len(legs)
        and fits(sum(steps), limits, steps)
        and in_options(legs, limits) == option_room(legs)
        and any(not leg.stock for leg in legs)
        and all(0 < whole_step(leg) <= limits[n] for n, leg in enumerate(legs))
    )


def move_only_what_must(legs: list[LegMarket], limits: list[int], steps: list[int], result: list[int]) -> bool:
    is_kept = clears(legs, limits, steps) or not can_clear(legs, steps)
    return all(result[n] == steps[n] for n, leg in enumerate(legs) if leg.stock or is_kept)


@require(have_room, "there is an option leg, and each leg has room for its step and for a whole one")
@ensure(lambda legs, result: len(result) == len(legs), "one step for each leg")
@ensure(lambda limits, steps, result: fits(sum(steps), limits, result), "the net price stays, and no limit is passed")
@ensure(move_only_what_must, "only options move, and only to clear a customer")
@ensure(lambda legs, limits, steps, result: clears(legs, limits, result) or not can_clear(legs, steps), "they clear")
def past_customers(legs: list[LegMarket], limits: list[int], steps: list[int]) -> list[int]:
    """If the steps would pass a customer, share the options' cents afresh, so that whole legs better their markets."""
    if clears(legs, limits, steps) or not can_clear(legs, steps):
        return [steps[n] for n in range(len(legs))]
    bids, offers, cents = holds_customer(legs, Side.BUY), holds_customer(legs, Side.SELL), in_options(legs, steps)
    cheapest = min((n for n, leg in enumerate(legs) if not leg.stock), key=lambda n: whole_step(legs[n]))
    other = next((n for n, leg in enumerate(legs) if bids and offers and not leg.stock and n != cheapest), cheapest)
    raised, held = (cheapest, other) if cents <= option_room(legs) - whole_step(legs[other]) else (other, cheapest)
    low = Margin(raised, whole_step(legs[raised]) if bids else 0)
    high = Margin(held, whole_step(legs[held]) if offers else 0)
    options = [0 if leg.stock else limits[n] for n, leg in enumerate(legs)]
    shared = spread_between(cents, options, low, high)
    return [steps[n] if leg.stock else shared[n] for n, leg in enumerate(legs)]
