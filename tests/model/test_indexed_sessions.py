"""The sessions for long runs, whose step sees part of the book, do just what the plain ones do."""

from dataclasses import replace
from random import Random

import pytest

from ruleproof.files.rulebooks import with_settings
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.model.events import Away, Cancel, Enter, Halt, Leg, Market, Replace, Resume, Solicit, Tick, TimeInForce
from ruleproof.model.indexed_book import IndexedBook
from ruleproof.model.orders import Capacity, Kind, Order, Side
from ruleproof.model.rebinding import contracts_off, rebound
from ruleproof.model.reports import Cancelled, Trade
from ruleproof.model.sessions import BadEvent
from ruleproof.model.solicitation.transitions import step

OTHER_READINGS = {"quotes_are_protected": True, "every_ioc_order_waits": True, "short_sales_are_cancelled_back": True}
SENDERS = (Capacity.CUSTOMER, Capacity.CUSTOMER, Capacity.MARKET_MAKER, Capacity.FIRM, Capacity.PROFESSIONAL)


def legs(draw):
    """The cPBBO is 0.90 to 1.10."""
    stock = draw.random() < 0.4
    yield from (Leg(series="A", side=Side.BUY), Leg(series="B", side=Side.SELL, stock=stock))
    quoted = [("A", Side.BUY, 191), ("A", Side.SELL, 210), *[("B", Side.BUY, 100), ("B", Side.SELL, 101)] * (not stock)]
    for series, side, price in quoted:
        yield Enter(id=series + side.value, series=series, side=side, size=9000, price=price, capacity=Capacity.FIRM)
    if stock:
        yield from (Away(series="B", bid=100, ask=101), Market(series="B", price_test=True))


def any_event(draw, number, has_legs):
    """Prices crowd around a dollar, so that orders meet, share and block. Now and then an id is one in use."""
    name, known = f"o{number}", f"o{number - draw.randint(1, 25)}"
    side, roll, capacity = draw.choice(list(Side)), draw.random(), draw.choice(SENDERS)
    price = 100 + (1 if side is Side.SELL else -1) * draw.randint(-2, 7)
    terms = {
        "id": known if draw.random() < 0.02 else name,
        "side": side,
        "size": draw.randint(1, 12),
        "capacity": capacity,
    }
    if roll < 0.45:
        kind = Kind.QUOTE if capacity is Capacity.MARKET_MAKER and draw.random() < 0.5 else Kind.ORDER
        tif = TimeInForce.IOC if draw.random() < 0.1 else TimeInForce.DAY
        flags = {"aon": draw.random() < 0.2, "short": draw.random() < 0.3}
        return Enter(kind=kind, price=None if draw.random() < 0.05 else price, tif=tif, **terms, **flags)
    if roll < 0.6:
        return Enter(kind=Kind.RESPONSE, price=draw.randint(97, 103), **terms)
    if roll < 0.72:
        stop, terms["size"] = draw.randint(98, 102), 12
        contra = {"contra_id": f"{name}s", "contra_size": 12, "contra_capacity": draw.choice(SENDERS[1:])}
        return Solicit(price=stop, contra_price=stop, **terms, **contra)
    if roll < 0.82:
        return Cancel(id=known)
    if roll < 0.9:
        return Replace(id=known, size=draw.choice([None, terms["size"]]), price=draw.choice([None, price]))
    if roll < 0.96 and has_legs:
        return Enter(series="A", price=100 + price, **terms)
    if roll < 0.93:
        return Away(bid=draw.choice([None, 97, 99]), ask=draw.choice([None, 101, 104]))
    return draw.choice([Tick(), Resume(), Resume(), Resume(), Halt()])


def day(draw, has_legs, length):
    now = 0
    yield from legs(draw) if has_legs else ()
    for number in range(length):
        now += draw.choice([0, 0, 50, 200])
        yield replace(any_event(draw, number, has_legs), time=now)


def told(session, event):
    """Responses that expire together may be listed in either order."""
    try:
        reports = session.play(event)
    except BadEvent as error:
        return error.field, error.cause
    return [each for each in reports if not isinstance(each, Cancelled)], {*reports}, len(reports)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("phlx-1081", {}),
        ("phlx-1081-remedied", OTHER_READINGS),
        ("phlx-1081-complex", {}),
        ("phlx-1081-complex-remedied", OTHER_READINGS),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_the_same_reports_and_the_same_book(name, settings, days=4):
    rulebook, cited = with_settings(BUILT_IN[name], {"minimum_size": 12, **settings}), set()
    for seed in range(days):
        plain, indexed = rulebook.mechanism.session(rulebook.rules), rulebook.quick_session()
        with contracts_off():
            for event in day(Random(seed), "complex" in name, 200):
                wanted = told(plain, event)
                assert told(indexed, event) == wanted, (seed, event)
                assert (indexed.book(), indexed.ids()) == (plain.book(), plain.ids())
                cited |= {each.rule for each in wanted[0] if isinstance(each, Trade)}
            assert {*indexed.finish()} == {*plain.finish()}
    assert len(cited) >= 4


def test_a_copy_goes_its_own_way_and_follows_other_trades():
    rulebook, draw = with_settings(BUILT_IN["phlx-1081"], {"minimum_size": 12}), Random(7)
    twins = [(rulebook.mechanism.session(rulebook.rules), rulebook.quick_session())]
    for event in day(draw, False, 400):
        plain, indexed = draw.choice(twins)
        if draw.random() < 0.05:
            twins.append((plain.copy(), indexed.copy()))
        if draw.random() < 0.1 and isinstance(event, Enter) and event.id not in plain.ids():
            assert plain.follow(event, []) == indexed.follow(event, [])
        else:
            assert told(indexed, event) == told(plain, event)
    assert [indexed.book() for _, indexed in twins] == [plain.book() for plain, _ in twins]


def test_an_earlier_book_is_as_it_was():
    order = Order("a", Side.BUY, 5, 100, Capacity.FIRM, Kind.ORDER, False, False, 0, 0)
    first = IndexedBook().changed({"a": order})
    second = first.changed({"a": replace(order, size=2)})
    third = second.changed({"a": None})
    assert [[each.size for each in book.resting(Side.BUY)] for book in (first, third, second)] == [[5], [], [2]]


def test_a_step_sees_a_few_orders_of_a_deep_book():
    seen, session = [], BUILT_IN["phlx-1081"].quick_session()

    def watched(rules, state, event, step=step):
        seen.append(len(state.book))
        return step(rules, state, event)

    contra = {"contra_id": "s", "contra_size": 500, "contra_price": 1000, "contra_capacity": Capacity.FIRM}
    with rebound({step: watched}):
        for n in range(1, 200):
            side, price = (Side.BUY, 995 - n) if n % 2 else (Side.SELL, 1005 + n)
            session.play(Enter(id=str(n), side=side, size=10, price=price, capacity=Capacity.FIRM))
        session.play(Enter(id="market", side=Side.BUY, size=25, capacity=Capacity.FIRM))
        session.play(Solicit(id="a", side=Side.BUY, size=500, price=1000, capacity=Capacity.CUSTOMER, **contra))
        assert [each.size for each in session.finish() if isinstance(each, Trade)] == [500]
    assert max(seen) == 3
