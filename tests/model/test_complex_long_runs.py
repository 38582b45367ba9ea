"""What makes a long run of Rule 1080.07 quick changes no result: the index on the book, and one-pass contracts."""

import inspect
import random
from dataclasses import replace

import pytest

from ruleproof.model.complex_orders import session as sessions
from ruleproof.model.complex_orders.live_prices import Fill
from ruleproof.model.complex_orders.live_specialist import Share
from ruleproof.model.complex_orders.rules import RULES_2014, Rules
from ruleproof.model.contracts import QUICK_FORMS
from ruleproof.model.events import Cancel, Enter, Halt, Leg, Market, Replace, Resume, TimeInForce
from ruleproof.model.orders import Capacity, Kind, Order, Side, cost, tier
from ruleproof.model.queues import Interest
from ruleproof.model.rebinding import contracts_off, rebound
from ruleproof.model.reports import Trade
from ruleproof.model.strategies.market import Cpbbo, Implied

SENDERS = (*Capacity, Capacity.CUSTOMER, Capacity.MARKET_MAKER)
LEGS = [Leg(series="A", side=Side.BUY), Leg(series="B", side=Side.SELL)] + [
    Enter(id=f"{series}{price}", series=series, side=side, size=10**6, price=price, capacity=Capacity.FIRM)
    for series, bid, ask in (("A", 200, 215), ("B", 105, 110))
    for side, price in ((Side.BUY, bid), (Side.SELL, ask))
]


def any_event(draw, number):
    """The cPBBO is 0.90 to 1.10 until orders in the first leg narrow it."""
    roll, side, capacity, name = draw.random(), draw.choice(list(Side)), draw.choice(SENDERS), f"o{number}"
    size, keen = draw.choice((1, 5, 5, 10, 30)), 1 if side is Side.BUY else -1
    price, recent = 100 + keen * draw.choice((-12, -6, -4, -3, -2, -1, 0, 0, 1, 3, 12)), number - draw.randrange(9)
    if roll < 0.08:
        return draw.choice((Halt(), Resume(), Resume(), Resume(), Resume(), Market(open=True)))
    if roll < 0.15:
        return Enter(id=name, series="A", side=side, size=size, price=draw.randint(203, 212), capacity=capacity)
    if roll < 0.3:
        return draw.choice(
            (Cancel(id=f"o{recent}"), Replace(id=f"o{recent}", price=price, size=draw.choice((None, 9))))
        )
    entry = Enter(id=name, side=side, size=size, price=price, capacity=capacity)
    sweep = {"kind": Kind.RESPONSE, "sweep": True, "member": "M", "capacity": Capacity.MARKET_MAKER}
    whole = {"aon": True, "capacity": Capacity.CUSTOMER}
    marks = ({}, {}, {}, {"dna": True}, {"price": None}, {"tif": TimeInForce.IOC}, sweep, sweep, whole, whole)
    return replace(entry, **draw.choice(marks))


OTHER_READINGS = Rules(
    cola_customers_first_at_best_price=True, limit_prices_after_cola=True, opening_class_before_limit=True
)


@pytest.mark.parametrize("rules", [Rules(), RULES_2014, OTHER_READINGS], ids=["2015", "2014", "other readings"])
@pytest.mark.parametrize("runs", [3, pytest.param(40, marks=pytest.mark.long)])
def test_the_index_gives_the_reports_and_the_book_of_the_whole(rules, runs):
    traded = 0
    with contracts_off():
        for seed in range(runs):
            draw, now = random.Random(seed), 0
            whole, indexed = sessions.complex_order_session(rules), sessions.indexed_session(rules)
            for event in [*LEGS, *(any_event(draw, number) for number in range(150))]:
                now += draw.choice((0, 0, 0, 400, 1000))
                twin, book = indexed.copy(), indexed.book()
                reports = whole.play(replace(event, time=now))
                assert indexed.play(replace(event, time=now)) == reports
                assert (indexed.book(), indexed.ids(), twin.book()) == (whole.book(), whole.ids(), book)
                traded += sum(isinstance(each, Trade) for each in reports)
    assert traded > 30 * runs


def test_an_order_that_meets_nothing_is_stepped_without_the_book():
    seen, step = [], sessions.step

    def watched(rules, state, event, chosen):
        seen.append(len(state.book))
        return step(rules, state, event, chosen)

    session = sessions.indexed_session(Rules())
    orders = [Enter(id=f"o{n}", side=Side.BUY, size=1, price=91 + n, capacity=Capacity.FIRM) for n in range(15)]
    with rebound({step: watched}):
        for event in [*LEGS, *orders, Enter(id="s", side=Side.SELL, size=2, price=1, capacity=Capacity.FIRM)]:
            session.play(event)
    assert max(seen) == 2


def arguments(draw):
    """Mostly a book in order, of which the best orders are filled, with now and then something that is off."""
    book = []
    for n in range(draw.randrange(7)):
        capacity, side, size = draw.choice(SENDERS), draw.choice(list(Side)), draw.randint(1, 3)
        aon = capacity is Capacity.CUSTOMER and draw.random() < 0.5
        name, arrival = (f"o{n}", n) if draw.random() < 0.95 else ("o0", 0)
        order = Order(name, side, size, draw.randint(99, 102), capacity, Kind.ORDER, aon, False, arrival, 0)
        book.append(replace(order, sweep=draw.random() < 0.3))
    if draw.random() < 0.9:
        book.sort(key=lambda order: (cost(order.side, order.price), tier(order)))
    sizes, cut = [0 if o.aon and draw.random() < 0.5 else o.size for o in book], draw.randrange(7)
    fills = [size * (n < cut) if draw.random() < 0.8 else draw.randint(0, size) for n, size in enumerate(sizes)]
    auctioned = Order("x", Side.BUY, draw.randint(1, 6), 101, Capacity.CUSTOMER, Kind.ORDER, False, False, 1, 0)
    trades = [Trade("x", order.id, fill, 100, "") for order, fill in zip(book, fills, strict=True) if fill]
    return {
        "rules": Rules(sweeps_first=draw.random() < 0.5, incoming_in_time_order=draw.random() < 0.5),
        "cpbbo": Cpbbo(Implied(draw.randint(98, 100), 1, draw.random() < 0.5), Implied(101, 1, draw.random() < 0.5)),
        "queue": [Interest(order.price, tier(order), order.size, order.aon, tier(order) in (1, 2)) for order in book],
        "chosen": [order.id for order in book if order.aon],
        "side": draw.choice(list(Side)),
        "taker": "x",
        "book": book,
        "sizes": sizes,
        "auctioned": auctioned,
        list[int]: fills,
        list[Order]: book,
        list[Fill]: [Fill(fill, 100, "") for fill in fills],
        list[Share]: [Share(fill, "") for fill in fills],
        list[Trade]: trades[draw.randrange(2) :],
    }


@pytest.fixture(scope="module")
def cases():
    draw = random.Random(1080)
    return [arguments(draw) for _ in range(700)]


@pytest.mark.parametrize(
    "stated", [each for each in QUICK_FORMS if ".complex_orders." in each.__module__], ids=lambda each: each.__name__
)
def test_the_quick_form_agrees(stated, cases):
    parameters = inspect.signature(stated).parameters.items()
    calls = [{name: case[name if name in case else each.annotation] for name, each in parameters} for case in cases]
    assert [call for call in calls if stated(**call) != QUICK_FORMS[stated](**call)] == []
    assert {stated(**call) for call in calls} == {False, True}
