"""The cross after a timer trades the most contracts that any choice of all-or-none orders allows."""

import random
from itertools import combinations

import pytest

from ruleproof.model.complex_orders.all_or_none_search import TooManyWays, best_choice
from ruleproof.model.complex_orders.crossing import cross
from ruleproof.model.complex_orders.rules import Rules
from ruleproof.model.orders import Capacity, Kind, Order, Side, cost, tier
from ruleproof.model.rebinding import contracts_off
from ruleproof.model.strategies.market import Cpbbo, Implied

CPBBO = Cpbbo(Implied(97, 10, False), Implied(103, 10, False))


def book_of(terms):
    orders = [
        Order(f"o{n}", side, size, price, capacity, Kind.ORDER, aon, False, n, 0)
        for n, (side, size, price, capacity, aon) in enumerate(terms)
    ]
    return sorted(orders, key=lambda order: (order.side is Side.SELL, cost(order.side, order.price), tier(order)))


def drawn(draw):
    for _ in range(draw.randint(2, 9)):
        aon = draw.random() < 0.7
        capacity = draw.choice([Capacity.CUSTOMER, Capacity.PROFESSIONAL] if aon else list(Capacity))
        side = draw.choice(list(Side))
        yield side, draw.randint(1, 12 if aon else 4), draw.randint(95, 102) + 3 * (side is Side.BUY), capacity, aon


def totals(orders):
    sizes, firm = [order.size for order in orders if order.aon], sum(order.size for order in orders if not order.aon)
    whole = {sum(some) for count in range(len(sizes) + 1) for some in combinations(sizes, count)}
    return {size + part for size in whole for part in range(firm + 1)}


def most_by_brute_force(book):
    return max(
        max(
            totals([order for order in book if order.side is Side.BUY and order.price >= price])
            & totals([order for order in book if order.side is Side.SELL and order.price <= price])
        )
        for price in range(97, 104)
    )


def volume(book, chosen):
    return sum(cross(Rules(), CPBBO, book, chosen).fills) // 2


def test_no_choice_at_any_price_trades_more():
    draw, gains = random.Random(1080), 0
    with contracts_off():
        for _ in range(600):
            book = book_of(drawn(draw))
            one_pass = volume(book, [])
            chosen = best_choice(CPBBO, book, one_pass)
            assert volume(book, chosen) == most_by_brute_force(book), book
            assert bool(chosen) == (volume(book, chosen) > one_pass)
            gains += bool(chosen)
    assert gains > 30


def test_of_equal_choices_the_earlier_orders_are_taken():
    terms = [(Side.BUY, 9), *((Side.SELL, size) for size in (7, 4, 4, 5, 5))]
    book = book_of((side, size, 100, Capacity.CUSTOMER, True) for side, size in terms)
    assert best_choice(CPBBO, book, 0) == ["o0", "o2", "o4"]


def with_no_two_sums_alike(count):
    return book_of((side, 10**9 * 3**n, 100, Capacity.CUSTOMER, True) for side in Side for n in range(count))


def test_the_bound_depends_on_how_many_sums_there_are_and_not_on_their_size():
    assert len(best_choice(CPBBO, with_no_two_sums_alike(15), 0)) == 30
    with pytest.raises(TooManyWays):
        best_choice(CPBBO, with_no_two_sums_alike(60), 0)
