"""Order types, the opening and the CBOOK. The strategy buys A and sells B, and its cPBBO is 0.90 to 1.10."""

from importlib import import_module

import pytest
from manual import column, left_out_of_list, page, table_rows
from rows import bid, event, offer, quote, response
from spread import CALL, MAKER, OPEN, SHUT, SPREAD, cited, messages, player, resting, sweep, trades

from ruleproof.invariants import strategies
from ruleproof.invariants.complex_orders import live_auction
from ruleproof.invariants.complex_orders.readings import READINGS
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.model.orders import Side
from ruleproof.verify import replays

RULEBOOKS = [BUILT_IN["phlx-complex-2014"], BUILT_IN["phlx-complex-2015"]]


@pytest.fixture
def play(tmp_path):
    return player(tmp_path)


@pytest.mark.parametrize("rulebook", RULEBOOKS, ids=lambda each: each.name)
def test_the_filings_examples_and_the_witnesses_replay(rulebook):
    done = replays.replay_all([rulebook])
    assert {each.kind for each in done} >= {"example", "witness"}
    assert [(each.name, each.surprises) for each in done if each.surprises] == []


@pytest.mark.parametrize(
    ("entry", "rule"),
    [
        (bid("x", 10, "1.00", "broker_dealer", aon=True), "1080.07(b)(v)"),
        (bid("x", 10, "1.00", tif="opening"), "1080.07(b)"),
        (quote("x", 10, "1.00"), "1080.07(b)"),
        (sweep("x", 10, "1.00", "firm"), "1080.07(f)(ii)"),
        (response("x", 10, "1.00"), "1080.07(e)(iv)"),
        (event("cancel", id="x"), "1080.07(b)"),
    ],
)
def test_a_rejection_cites_the_paragraph_that_the_entry_offends(play, entry, rule):
    assert cited(play(entry), "rejected") == {"x": rule}


def test_a_bad_ratio_or_a_leg_without_a_market_rejects_the_order(play):
    lopsided = [event("leg", series="A", side="buy", ratio=4), *SPREAD[1:]]
    assert cited(play(bid("x", 10, "7.00"), legs=lopsided), "rejected") == {"x": "1080.07(a)(ix)"}
    assert cited(play(bid("x", 10, "1.00"), legs=SPREAD[:-1]), "rejected") == {"x": "1080.07(a)(iv)"}


@pytest.mark.parametrize(("accepts", "book"), [(True, {"whole": 10}), (False, {})])
def test_a_customer_may_send_all_or_none_only_if_the_rulebook_accepts_it(play, accepts, book):
    assert resting(play(bid("whole", 10, "0.90", "customer", aon=True), accepts_all_or_none=accepts)) == book


def test_a_replacement_goes_behind_orders_that_came_after_the_original(play):
    customers = [bid(name, 10, "1.00", "customer", dna=True) for name in ("first", "second")]
    outcome = play(*customers, event("replace", id="first", size=5), offer("seller", 10, "1.00"))
    assert trades(outcome) == [("second", "seller", 10, "1.00")]


def test_a_replacement_no_larger_than_what_has_traded_is_cancelled(play):
    outcome = play(bid("x", 30, "1.00"), offer("seller", 10, "1.00"), event("replace", id="x", size=10))
    assert cited(outcome, "cancelled") == {"x": "1080.07(b)(v)"}


@pytest.mark.parametrize(
    ("bought", "sold", "price"), [(10, 10, "1.01"), (20, 10, "1.03"), (10, 20, "0.98")], ids=["even", "bid", "offered"]
)
def test_the_opening_price_is_the_larger_sides_or_else_the_midpoint_rounded_up(play, bought, sold, price):
    outcome = play(SHUT, bid("b", bought, "1.03"), offer("s", sold, "0.98"), OPEN)
    assert trades(outcome) == [("b", "s", 10, price)]


def test_the_midpoint_to_the_next_offer_rounds_down_when_more_is_offered(play):
    outcome = play(SHUT, bid("b", 10, "1.05"), offer("s", 10, "0.98"), offer("next", 10, "1.01"), OPEN)
    assert trades(outcome) == [("b", "s", 10, "0.99")]


def test_the_opening_fills_customers_then_market_makers_pro_rata_then_the_rest(play):
    sellers = [offer("firm", 50, "1.00"), offer("small", 10, "1.00", MAKER), offer("customer", 10, "1.00", "customer")]
    outcome = play(SHUT, *sellers, bid("b", 30, "1.00"), OPEN, sweep("large", 30, "1.00"))
    assert trades(outcome) == [("b", "customer", 10, "1.00"), ("b", "small", 5, "1.00"), ("b", "large", 15, "1.00")]
    assert cited(outcome, "cancelled") == {"large": "1080.07(d)(ii)(B)(3)"}


@pytest.mark.parametrize(("leftovers", "gets"), [("time", "small"), ("largest_size", "large")])
def test_a_leftover_contract_in_the_opening_goes_by_the_policy(play, leftovers, gets):
    orders = [offer("small", 10, "1.00"), offer("large", 30, "1.00"), bid("b", 1, "1.00")]
    assert trades(play(SHUT, *orders, OPEN, leftovers=leftovers)) == [("b", gets, 1, "1.00")]


@pytest.mark.parametrize(("size", "buyer"), [(20, "whole"), (21, "plain")])
def test_an_all_or_none_order_opens_only_if_it_can_be_filled(play, size, buyer):
    orders = [bid("whole", size, "1.00", "customer", aon=True), bid("plain", 20, "1.00"), offer("s", 20, "1.00")]
    assert trades(play(SHUT, *orders, OPEN)) == [(buyer, "s", 20, "1.00")]


def test_the_notification_gives_the_price_and_the_imbalance(play):
    (told,) = messages(play(SHUT, bid("b", 10, "1.00"), offer("s", 25, "1.00"), OPEN))
    assert (told.price, told.side, told.size) == (100, Side.SELL, 15)


@pytest.mark.parametrize(("triggers", "told"), [(True, [(0, Side.BUY, 0)]), (False, [])])
def test_an_order_that_is_gone_brings_on_an_empty_notification_only_since_2015(play, triggers, told):
    outcome = play(SHUT, bid("x", 10, "1.00", tif="ioc"), OPEN, cancelled_order_triggers_opening=triggers)
    assert [(each.price, each.side, each.size) for each in messages(outcome)] == told


@pytest.mark.parametrize(("single", "buyer"), [(False, "keen"), (True, "early")])
def test_the_opening_crosses_everyone_or_auctions_the_earliest_order(play, single, buyer):
    orders = [bid("early", 10, "1.00", "customer"), bid("keen", 10, "1.02", "customer"), offer("s", 10, "1.00", MAKER)]
    assert [each[:3] for each in trades(play(SHUT, *orders, OPEN, single_order_opening=single))] == [(buyer, "s", 10)]


def test_during_the_timer_an_ioc_order_joins_and_a_dna_order_is_cancelled(play):
    late = [offer("dna", 10, "1.00", dna=True), offer("ioc", 15, "1.00", tif="ioc")]
    outcome = play(SHUT, bid("b", 10, "1.00"), OPEN, *late)
    assert trades(outcome) == [("b", "ioc", 10, "1.00")]
    assert cited(outcome, "cancelled") == {"dna": "1080.07(d)(ii)(A)(5)", "ioc": "1080.07(d)(ii)(A)(5)"}


@pytest.mark.parametrize(("allowed", "rejected"), [(True, {}), (False, {"s": "1080.07(d)(ii)(B)"})])
def test_a_coop_sweep_is_accepted_only_since_2015(play, allowed, rejected):
    outcome = play(SHUT, bid("b", 10, "1.00"), OPEN, sweep("s", 10, "1.00"), coop_sweeps=allowed)
    assert cited(outcome, "rejected") == rejected


def test_a_members_latest_sweep_at_a_price_is_the_one_that_counts(play):
    sweeps = [sweep("old", 10, "1.00", member="M"), sweep("new", 4, "1.00", member="M")]
    assert trades(play(SHUT, bid("b", 10, "1.00"), OPEN, *sweeps)) == [("b", "new", 4, "1.00")]


@pytest.mark.parametrize(("marked", "book"), [(True, {"b": 10}), (False, {"b": 10, "r": 10})])
def test_a_response_expires_only_where_orders_can_be_marked(play, marked, book):
    assert resting(play(SHUT, bid("b", 10, "1.00"), OPEN, response("r", 10, "1.05"), marked_responses=marked)) == book


@pytest.mark.parametrize(
    ("delay", "timer", "in_time"), [(0, 1000, False), (0, 1001, True), (1000, 1, True), (1001, 1, False)]
)
def test_a_sweep_must_come_after_the_delay_and_before_the_timer_ends(play, delay, timer, in_time):
    events = [SHUT, bid("b", 10, "1.00"), OPEN, sweep("s", 10, "1.00", time=1000)]
    assert bool(trades(play(*events, opening_delay_ms=delay, coop_ms=timer, cbook_sweeps=False))) == in_time


def test_what_the_opening_leaves_trades_with_the_legs(play):
    outcome = play(SHUT, bid("b", 30, "1.10"), offer("s", 10, "1.00"), OPEN)
    assert trades(outcome) == [("b", "s", 10, "1.10"), ("b", "A-offer", 20, "2.15"), ("B-bid", "b", 20, "1.05")]


def test_a_halt_in_one_leg_ends_the_coop_and_another_is_held_after_it(play):
    halt = [event("halt", series="B", time=500), event("resume", series="B", time=5000)]
    outcome = play(SHUT, bid("b", 10, "1.00"), OPEN, sweep("lost", 10, "1.00"), *halt, sweep("s", 10, "1.00"))
    assert [each.time for each in messages(outcome)] == [0, 5000]
    assert trades(outcome) == [("b", "s", 10, "1.00")]


@pytest.mark.parametrize(("allowed", "part"), [(True, "cancelled"), (False, "rejected")])
def test_a_cbook_sweep_takes_what_rests_and_expires_only_since_2015(play, allowed, part):
    outcome = play(bid("b", 10, "1.00"), sweep("s", 15, "0.90"), cbook_sweeps=allowed)
    assert trades(outcome) == [("b", "s", 10, "1.00")] * allowed
    assert cited(outcome, part) == {"s": "1080.07(f)(ii)"}


@pytest.mark.parametrize(("aon", "book"), [(False, {}), (True, {"b": 10})])
def test_a_resting_order_legs_when_the_legs_come_to_it_unless_it_is_all_or_none(play, aon, book):
    order = bid("b", 10, "1.05", "customer", aon=aon, dna=True)
    assert resting(play(order, quote("cheap", 50, "2.10", series="A"))) == book


def test_an_order_with_stock_never_legs(play):
    legs = [SPREAD[0], event("leg", series="XYZ", side="buy", stock=True), *CALL]
    outcome = play(event("away", series="XYZ", bid="50.00", ask="50.10"), bid("b", 10, "53.00"), legs=legs)
    assert (trades(outcome), resting(outcome)) == ([], {"b": 10})


def test_a_market_order_takes_the_book_and_then_the_legs(play):
    outcome = play(offer("s", 10, "1.00"), bid("b", 15, None))
    assert trades(outcome) == [("b", "s", 10, "1.00"), ("b", "A-offer", 5, "2.15"), ("B-bid", "b", 5, "1.05")]


@pytest.mark.parametrize(("closing_ms", "auctions"), [(3000, 1), (10_000, 0)])
def test_no_cola_starts_in_the_final_seconds(play, closing_ms, auctions):
    outcome = play(event("market", closes_at=5000), bid("b", 10, "1.00", "customer"), closing_ms=closing_ms)
    assert len(messages(outcome)) == auctions


@pytest.mark.parametrize(("may_trade", "book"), [(True, {"b": 20}), (False, {"b": 30, "s": 10})])
def test_an_order_in_the_final_seconds_trades_before_it_rests_only_since_2015(play, may_trade, book):
    events = [offer("s", 10, "1.00"), event("market", closes_at=2000), bid("b", 30, "1.00", "customer")]
    assert resting(play(*events, trades_in_final_seconds=may_trade)) == book


def test_the_map_names_real_functions_and_every_invariant_and_reading(cli):
    text = page("complex-orders.md")
    paragraphs = table_rows(text, "Paragraph")
    for module, function in (name.split(".") for name in column(paragraphs, 2)):
        assert callable(getattr(import_module(f"ruleproof.model.complex_orders.{module}"), function))
    own = set(RULEBOOKS[0].mechanism.invariants) - {*strategies.INVARIANTS, *live_auction.INVARIANTS}
    assert column(paragraphs, 3) == {each.name for each in own}
    assert all(set(READINGS) <= set(each.mechanism.readings) for each in RULEBOOKS)
    assert [fact for each in RULEBOOKS for fact in left_out_of_list(cli, each.name)] == []


def test_the_page_gives_each_settings_value_in_both_years():
    for (name,), (old,), (new,), _ in table_rows(page("complex-orders.md"), "Setting"):
        assert [str(getattr(each.rules, name)).lower().split(".")[-1] for each in RULEBOOKS] == [old, new]
