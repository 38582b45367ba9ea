"""A Complex Order trading with the orders and quotes that make up the cPBBO."""

from dataclasses import dataclass

from ruleproof.model.allocation import allocate
from ruleproof.model.book import interest
from ruleproof.model.orders import Order, Side, opposite
from ruleproof.model.prorata import Leftovers
from ruleproof.model.strategies.legs import LegMarket, behind, side_in_leg, stands_at


@dataclass(frozen=True, slots=True)
class Component:
    """What a Complex Order takes from one leg's book."""

    side: Side
    size: int
    price: int


def components(rules: object, legs: list[LegMarket], side: Side, units: int) -> list[Component]:
    """1080.07(a)(i): every leg trades at once, in ratio, each at its best price."""
    return [Component(side_in_leg(leg, side), units * leg.ratio, behind(leg, opposite(side)).price) for leg in legs]


def component_fills(rules: object, book: list[Order], component: Component, leftovers: Leftovers) -> list[int]:
    """1014(g)(vii): what each order on a leg's book trades. Only those in the PBBO take part."""
    queue = [interest(order, stands_at(order, opposite(component.side), component.price)) for order in book]
    return allocate(component.size, queue, leftovers)
