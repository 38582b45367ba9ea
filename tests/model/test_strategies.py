"""The session around a strategy and its arithmetic, with a scripted engine in place of any one mechanism."""

from dataclasses import replace
from itertools import product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from manual import column, page, table_rows
from rows import bid, event, offer, scenario, written

from ruleproof.counterexamples.replay import complaint, recording
from ruleproof.counterexamples.shrinking import shrink
from ruleproof.counterexamples.strategies.generator import leg_setup
from ruleproof.files import rows
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.strategies import INVARIANTS, READINGS
from ruleproof.invariants.strategies.market import market_is_possible
from ruleproof.invariants.strategies.staging import events_to_legs, events_to_market, market_is_reachable
from ruleproof.model.events import Away, Cancel, Enter, Halt, Leg, Market, Replace, Resume, Solicit, Tick
from ruleproof.model.orders import Capacity, Kind, Side, opposite
from ruleproof.model.reports import Cancelled, ComplexTrade, LegTrade, Trade
from ruleproof.model.sessions import BadEvent
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.strategies.legs import Best, LegMarket
from ruleproof.model.strategies.market import (
    LEGS,
    Cpbbo,
    Implied,
    LegsMove,
    StrategyMarket,
    highest_price,
    implied,
    lowest_price,
)
from ruleproof.model.strategies.session import StrategySession

BUY, SELL = Side.BUY, Side.SELL


class Scripted:
    """Trades each order at once: a market order with the legs, and any other with "contra" at its limit."""

    def __init__(self):
        self.market, self.heard, self.timer = StrategyMarket(), [], None

    def step(self, event):
        self.heard.append(event)
        if isinstance(event, LegsMove):
            self.market = event.market
        if isinstance(event, Tick) and event.time == self.timer:
            self.timer = None
            return [Cancelled("timer", event.time, "")]
        if not isinstance(event, Enter):
            return []
        other, price = "contra", event.price
        if price is None:
            other, price = LEGS, implied(self.market.cpbbo, opposite(event.side)).price
        return [Trade(*((event.id, other) if event.side is BUY else (other, event.id)), event.size, price, "rule")]

    def next_timer(self):
        return self.timer

    def book(self):
        return []

    def ids(self):
        return {each.id for each in self.heard if isinstance(each, Enter)} & {"held"}


def leg(side, ratio, bid, ask, *, stock=False, customers=()):
    size = 0 if stock else 10
    return LegMarket(side, ratio, stock, Best(bid, size, BUY in customers), Best(ask, size, SELL in customers))


def order(name, side, size, price, capacity=Capacity.FIRM, **more):
    return Enter(id=name, side=side, size=size, price=price, capacity=capacity, **more)


def started(*events):
    engine = Scripted()
    session = StrategySession(Rules(), engine)
    for each in events:
        session.play(each)
    return session, engine


def market_of(*legs):
    return started(*events_to_legs(list(legs)))[1].market


def executions(legs, net):
    (made,) = started(*events_to_legs(legs))[0].play(order("buyer", BUY, 1, net))
    assert isinstance(made, ComplexTrade) and made.price == net
    return [(each.series, each.size if each.buy == "buyer" else -each.size, each.price) for each in made.legs]


SPREAD = events_to_legs([leg(BUY, 1, 100, 105), leg(SELL, 2, 60, 65)])
BUY_WRITE = events_to_legs([leg(SELL, 1, 100, 105), leg(BUY, 1, 5000, 5002, stock=True)])


def test_the_cpbbo_nets_the_legs_and_has_the_size_of_the_thinnest():
    market = market_of(leg(BUY, 1, 100, 105), leg(SELL, 3, 60, 65, customers=[SELL]))
    assert market.cpbbo == Cpbbo(Implied(-95, 3, True), Implied(-75, 3, False))


def test_a_leg_without_an_offer_leaves_no_cpbbo_and_an_all_or_none_order_is_no_offer():
    hidden = order("hidden", SELL, 5, 70, Capacity.CUSTOMER, series="B", aon=True)
    assert started(*SPREAD, Cancel(id="B-ask"), hidden)[1].market.cpbbo is None


@pytest.mark.parametrize(
    ("option", "other", "stock", "conforms"),
    [(1, 3, False, True), (1, 4, False, False), (7, 2, False, False), (8, 1, True, True), (9, 1, True, False)],
)
def test_ratios_conform_up_to_three_to_one_and_eight_to_one_against_stock(option, other, stock, conforms):
    assert market_of(leg(BUY, option, 100, 105), leg(SELL, other, 60, 65, stock=stock)).conforming is conforms


def test_minis_do_not_mix_with_standard_options():
    assert not started(*SPREAD, Market(series="A", mini=True))[1].market.conforming
    market = started(*SPREAD, Market(mini=True))[1].market
    assert market.conforming and market.mini


def test_one_option_between_two_customers_cannot_trade_against_stock():
    assert market_of(leg(SELL, 1, 100, 101, customers=Side), leg(BUY, 1, 5000, 5005, stock=True)).cpbbo is None


def test_a_halt_in_one_leg_halts_the_strategy_and_an_event_without_a_series_reaches_every_leg():
    session, engine = started(Market(closes_at=900), *SPREAD, Halt(), Resume(series="A"))
    assert engine.market.halted and engine.market.closes_at == 900
    session.play(Resume(series="B"))
    assert not engine.market.halted


def test_legging_takes_each_leg_in_ratio_with_customers_first_and_passes_over_all_or_none():
    customer = order("customer", BUY, 3, 60, Capacity.CUSTOMER, series="B")
    hidden = order("hidden", SELL, 2, 103, Capacity.CUSTOMER, series="A", aon=True)
    session, engine = started(*SPREAD, customer, hidden)
    trades = [each for each in session.play(order("buyer", BUY, 4, None)) if isinstance(each, Trade)]
    assert trades == [
        LegTrade("buyer", "A-ask", 4, 105, "rule", "A"),
        LegTrade("customer", "buyer", 3, 60, "rule", "B"),
        LegTrade("B-bid", "buyer", 5, 60, "rule", "B"),
    ]
    assert [type(each) for each in engine.heard[-3:]] == [Enter, LegsMove, Tick]
    assert engine.market.cpbbo.ask == Implied(-15, 2, False)


def test_an_engine_that_legs_beyond_the_size_of_the_cpbbo_is_stopped():
    with pytest.raises(RuntimeError, match="more with the legs"):
        started(*SPREAD, order("buyer", BUY, 6, None))


@pytest.mark.parametrize(("timer", "first"), [(499, "timer"), (500, "solicited"), (501, "solicited")])
def test_timers_run_in_time_order_and_a_simple_auction_wins_a_tie(timer, first):
    terms = {"capacity": Capacity.CUSTOMER, "contra_capacity": Capacity.FIRM, "size": 500, "contra_size": 500}
    pair = Solicit(series="A", id="agency", contra_id="solicited", side=BUY, price=103, contra_price=103, **terms)
    session, engine = started(*SPREAD, pair, order("response", SELL, 500, 102, series="A", kind=Kind.RESPONSE))
    engine.timer = timer
    ended = [each.id for each in session.finish() if isinstance(each, Cancelled)]
    assert sorted(ended) == ["solicited", "timer"] and ended[0] == first
    assert [each.time for each in engine.heard] == sorted(each.time for each in engine.heard)


def test_a_change_finds_its_book_by_id():
    session, engine = started(*SPREAD, Replace(id="A-bid", price=102))
    assert engine.market.cpbbo.bid.price == -28
    assert [(each.series, each.price) for each in session.book()] == [("A", 102), ("A", 105), ("B", 60), ("B", 65)]


@pytest.mark.parametrize(
    ("events", "field", "cause"),
    [
        ([Leg(series="A", side=BUY, ratio=0)], "ratio", "at least 1"),
        ([Leg(side=BUY)], "series", "must name its series"),
        ([SPREAD[0], SPREAD[0]], "series", "already a leg"),
        ([Leg(series=name, side=BUY) for name in "ABCDEFG"], "event", "at most 6 legs"),
        ([SPREAD[0], order("a", BUY, 1, 5)], "event", "this one has 1"),
        ([*SPREAD, order("a", BUY, 1, -20), Leg(series="C", side=BUY)], "event", "must come before"),
        ([*SPREAD, order("a", BUY, 1, 5, series="C")], "series", "unknown series 'C'. The legs are: A, B"),
        ([*SPREAD, order("A-bid", BUY, 1, 5, series="B")], "id", "already in use"),
        ([*SPREAD, order("held", BUY, 1, -20), order("held", BUY, 1, 5, series="B")], "id", "already in use"),
        ([*SPREAD, Replace(id="A-bid", price=0)], "price", "at least 0.01"),
        ([*SPREAD, Away(bid=1, ask=2)], "series", "needs a series"),
        ([*SPREAD, Market(series="A", price_test=True)], "price_test", "is an option"),
        ([*BUY_WRITE, order("a", BUY, 1, 5, series="XYZ")], "series", "is stock"),
        ([*BUY_WRITE, Leg(series="ABC", side=BUY, stock=True)], "stock", "at most one"),
    ],
)
def test_a_bad_event_is_named_with_its_cause(events, field, cause):
    session, _ = started(*events[:-1])
    with pytest.raises(BadEvent) as raised:
        session.play(events[-1])
    assert raised.value.field == field and cause in raised.value.cause


def test_a_leg_is_split_only_where_whole_cents_cannot_make_the_net_price():
    legs = [leg(BUY, 3, 100, 102), leg(BUY, 2, 50, 52)]
    assert executions(legs, 404) == [("A", 3, 100), ("B", 2, 52)]
    assert executions(legs, 401) == [("A", 2, 100), ("A", 1, 101), ("B", 2, 50)]


@pytest.mark.parametrize("ratios", [(2, 3), (3, 2, 2), (5, 7, 3)])
def test_every_net_price_that_whole_cents_can_make_is_made_without_a_split(ratios):
    legs = [leg(BUY, ratio, 100, 103) for ratio in ratios]
    whole = {
        sum(r * p for r, p in zip(ratios, each, strict=True)) for each in product(range(100, 104), repeat=len(legs))
    }
    assert {net for net in range(min(whole), max(whole) + 1) if len(executions(legs, net)) == len(legs)} == whole


def test_the_cent_owed_to_a_customer_comes_from_the_option_and_the_next_lifts_the_stock():
    legs = [leg(SELL, 1, 100, 105, customers=[SELL]), leg(BUY, 1, 5000, 5002, stock=True)]
    assert market_of(*legs).short_limit == 4897
    assert executions(legs, 4896) == [("A", -1, 104), ("XYZ", 1, 5000)]
    assert executions(legs, 4897) == [("A", -1, 104), ("XYZ", 1, 5001)]


@pytest.mark.parametrize(("price", "legs"), [("1.21", None), ("1.27", None), ("1.28", [(10, "10.00"), (80, "1.09")])])
def test_stock_with_one_option_passes_a_customer_only_with_every_contract(cli, price, legs):
    """34-76742, note 108: (c)(iii)(B)."""
    strategy = [leg(BUY, 1, 1000, 1010, stock=True), leg(SELL, 8, 100, 110, customers=[SELL])]
    setup = [rows.to_row(each, 0) for each in events_to_legs(strategy)]
    orders = bid("x", 10, price, "firm"), offer("y", 10, price, "firm")
    trades = cli("run", "--json", written(scenario(*setup, *orders, rulebook="phlx-complex-2015"))).json["trades"]
    assert [[(one["size"], one["price"]) for one in each["legs"]] for each in trades] == ([legs] if legs else [])


@pytest.mark.parametrize(
    ("by_increment", "price", "trades"), [(False, "0.36", 1), (True, "0.39", 0), (True, "0.40", 1)]
)
def test_a_leg_may_be_asked_to_improve_by_its_increment(cli, by_increment, price, trades):
    strategy = [leg(BUY, 1, 100, 110, customers=[BUY]), leg(SELL, 1, 60, 65)]
    setup = [rows.to_row(each, 0) for each in (*events_to_legs(strategy), Market(increment=5))]
    orders = bid("x", 1, price, "firm"), offer("y", 1, price, "firm")
    chosen = {"rulebook": "phlx-complex-2015", "settings": {"legs_improve_by_increment": by_increment}}
    assert len(cli("run", "--json", written(scenario(*setup, *orders, **chosen))).json["trades"]) == trades


@pytest.mark.parametrize("ratios", [(2, 3), (3, 2), (1, 3), (1, 2), (3, 5, 4)])
@pytest.mark.parametrize("customers", [[BUY], [SELL], [BUY, SELL]])
def test_at_every_net_price_allowed_a_whole_leg_betters_each_customers_side(ratios, customers):
    for width in (1, 2):
        legs = [leg(BUY, ratio, 100, 100 + width, customers=customers) for ratio in ratios]
        cpbbo = market_of(*legs).cpbbo
        assert lowest_price(cpbbo) == cpbbo.bid.price + (min(ratios) if BUY in customers else 0) <= highest_price(cpbbo)
        for net in range(lowest_price(cpbbo), highest_price(cpbbo) + 1):
            made = executions(legs, net)
            prices = [{price for name, _, price in made if name == series} for series in "ABC"[: len(legs)]]
            assert BUY not in customers or any(min(each) > 100 for each in prices)
            assert SELL not in customers or any(max(each) < 100 + width for each in prices)


def test_outside_the_cpbbo_prices_still_add_up_and_stay_positive():
    assert executions([leg(BUY, 1, 5, 10), leg(BUY, 1, 500, 505)], 200) == [("A", 1, 1), ("B", 1, 199)]
    assert executions([leg(BUY, 1, 100, 105), leg(SELL, 1, 60, 65)], 47) == [("A", 1, 107), ("B", -1, 60)]


@settings(max_examples=40, deadline=None, derandomize=True)
@given(leg_setup(), st.integers(-3, 40), st.sampled_from(Side))
def test_generated_strategies_give_their_market_and_keep_every_invariant(setup, above_bid, side):
    events, market = setup
    with recording({each.decision for each in INVARIANTS}) as calls:
        session, engine = started(*events)
        assert engine.market == market
        session.play(order("crossed", side, 3, market.cpbbo.bid.price + above_bid))
        if size := implied(market.cpbbo, opposite(side)).size:
            session.play(order("legged", side, size, None))
    assert [each.name for each in INVARIANTS for call in calls if complaint(each, call)] == []


@st.composite
def markets(draw):
    seller, bid = draw(st.sampled_from([None, None, *Side])), draw(st.integers(-6000, 6000))
    low, high = (
        Implied(price, 0 if seller else draw(st.integers(0, 2)), draw(st.booleans()))
        for price in (bid, bid + draw(st.integers(2, 8)))
    )
    limits = {None: None, SELL: low.price + 1 + low.customer, BUY: high.price - 1 - high.customer}
    flags = {name: draw(st.booleans()) for name in ("open", "halted", "mini", "conforming")}
    market = StrategyMarket(Cpbbo(low, high), stock_seller=seller, short_limit=limits[seller], **flags)
    market = replace(market, price_test=seller is not None and draw(st.booleans()))
    return replace(market, cpbbo=None, short_limit=None) if draw(st.integers(0, 9)) == 9 else market


@settings(max_examples=120, deadline=None, derandomize=True)
@given(markets())
def test_staging_gives_just_the_market_asked_for(market):
    assume(market_is_possible(market) and market_is_reachable(market))
    assert started(*events_to_market(market, 7))[1].market == market


def test_the_page_on_strategies_has_every_invariant_and_reading(cli):
    text = page("strategies.md")
    paragraphs = table_rows(text, "Paragraph")
    claimed = {each.name for each in BUILT_IN["phlx-1081-complex"].invariants}
    assert {each.name for each in INVARIANTS} <= column(paragraphs, 3) <= claimed
    assert column(paragraphs, 4) == set(READINGS)
    printed = cli("list", "phlx-1081-complex").words
    assert [name for name, reading in READINGS.items() if f"{name} {reading}" not in printed] == []


def file_of(*events, **more):
    setup = [rows.to_row(each, 0) for each in SPREAD]
    return written(scenario(*setup, *events, rulebook="phlx-complex-2015", **more))


CROSSING = (bid("buyer", 2, "-0.21", "customer"), offer("seller", 2, "-0.21", "customer"))
EXECUTIONS = [
    {"series": "A", "buy": "buyer", "sell": "seller", "size": 2, "price": "1.05"},
    {"series": "B", "buy": "seller", "sell": "buyer", "size": 4, "price": "0.63"},
]


def test_run_lists_a_complex_trade_once_with_its_legs_and_marks_leg_books(cli):
    ran = cli("run", "--json", file_of(*CROSSING)).json
    assert [(each["price"], each["legs"]) for each in ran["trades"]] == [("-0.21", EXECUTIONS)]
    assert [each["series"] for each in ran["book"]] == ["A", "A", "B", "B"]


@pytest.mark.parametrize(("legs", "status"), [(EXECUTIONS, 0), (EXECUTIONS[::-1], 0), (EXECUTIONS[:1], 1)])
def test_expected_legs_must_be_complete_in_any_order(cli, legs, status):
    expect = {"trades": [{"buy": "buyer", "sell": "seller", "size": 2, "legs": legs}]}
    assert cli("run", file_of(*CROSSING, expect=expect)).status == status


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (event("leg", series="C", side="buy", ratio=0), "ratio: must be at least 1"),
        (event("leg", series="C", side="buy", ratio="1.5"), "not a whole number"),
        (event("leg", side="buy"), "'series' is missing"),
        (bid("a", 1, "0", series="A"), "price: must be at least 0.01"),
        (bid("a", 1, "1.00", series="Z"), "series: unknown series 'Z'"),
    ],
)
def test_a_bad_row_in_a_strategy_is_an_error_with_its_place(cli, row, message):
    ran = cli("run", file_of(row))
    assert ran.status == 2 and "s.json: event 7" in ran.err and message in " ".join(ran.err.split())


@pytest.mark.parametrize("row", [event("leg", series="A", side="buy"), bid("a", 1, "1.00", series="A")])
def test_a_simple_rulebook_has_no_legs(cli, row):
    ran = cli("run", written(scenario(row)))
    assert ran.status == 2 and "has no legs" in ran.err


def is_never_so():
    return False


@pytest.mark.long
def test_shrinking_drops_a_needless_leg_and_keeps_the_net_price_in_step():
    never = replace(next(each for each in INVARIANTS if each.name == "leg-prices-add-up"), predicate=is_never_so)
    legs = [leg(BUY, 1, 700, 705), leg(SELL, 1, 2500, 2505), leg(BUY, 1, 340, 345)]
    orders = [order(side.value, side, 7, -1460, Capacity.CUSTOMER) for side in Side]
    shrunk = shrink(BUILT_IN["phlx-complex-2015"], never, [*events_to_legs(legs), *orders])
    assert sum(isinstance(each, Leg) for each in shrunk) == 2
    assert all(0 < each.price < 1000 for each in shrunk if isinstance(each, Enter) and each.series)
