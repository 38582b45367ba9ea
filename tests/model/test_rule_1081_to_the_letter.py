"""Provisions of Release 34-73441 that are easy to miss, and each reading that a setting switches."""

from dataclasses import fields

import pytest
from legs import spread, stock_for_a_call
from rows import bid, event, offer, pair, quote, response, scenario

import ruleproof
from ruleproof.counterexamples.monitor import Monitor
from ruleproof.files import scenarios
from ruleproof.invariants.claims import Expected
from ruleproof.model.solicitation.rules import Rules

SIMPLE, COMPLEX = "phlx-1081", "phlx-1081-complex"
CROSS = [("solicited", 500, "1.00")]
AWAY = event("away", bid="0.95", ask="1.10")


def played(rulebook, *events, **settings):
    """Every invariant that is expected to hold is put to the scenario as well."""
    document = scenario(*events, rulebook=rulebook, settings=settings)
    loaded = scenarios.from_document(document)
    monitor = Monitor(loaded.rulebook, [each for each in loaded.rulebook.invariants if each.expected is Expected.HOLDS])
    monitor.check(loaded.events)
    assert [each.name for each in monitor.breaches] == []
    outcome = ruleproof.run(document)
    assert outcome["surprises"] == []
    return outcome


def against_the_agency_order(outcome):
    return [
        (each["sell"] if each["buy"] == "agency" else each["buy"], each["size"], each["price"])
        for each in outcome["trades"]
        if "agency" in (each["buy"], each["sell"])
    ]


def market_offer(size, **more):
    return offer("market", size, None, "customer", **more)


@pytest.mark.parametrize(
    ("events", "filled", "left"),
    [
        ([AWAY, pair(), bid("b", 100, "0.96"), market_offer(600)], [("market", 500, "0.96")], 0),
        ([AWAY, pair(), market_offer(9000)], [("market", 500, "0.95")], 8500),
        ([pair(), market_offer(500)], [("market", 500, "0.99")], 0),
        ([AWAY, pair(side="sell"), market_offer(500, side="buy")], [("market", 500, "1.10")], 0),
        (
            [AWAY, pair(), response("r", 400, "0.97"), market_offer(100)],
            [("market", 100, "0.95"), ("r", 400, "0.97")],
            0,
        ),
        ([AWAY, pair(), market_offer(500, aon=True)], [("market", 500, "0.95")], 0),
        ([AWAY, pair(), market_offer(499)], CROSS, 499),
        ([AWAY, pair(), market_offer(500, tif="ioc")], CROSS, 500),
        ([AWAY, pair(), market_offer(500, side="buy")], CROSS, 500),
        ([AWAY, market_offer(500), pair()], CROSS, 500),
        ([pair(price="0.01", contra_price="0.01"), market_offer(500)], [("solicited", 500, "0.01")], 500),
    ],
    ids=[
        "after the book",
        "large",
        "no bid",
        "to buy",
        "with a Response",
        "all-or-none",
        "too small",
        "IOC",
        "same side",
        "earlier",
        "a cent",
    ],
)
def test_what_is_left_of_a_market_order_joins_the_allocation(events, filled, left):
    outcome = played(SIMPLE, *events)
    assert against_the_agency_order(outcome) == filled
    assert sum(each["size"] for each in outcome["cancelled"] if each["id"] == "market") == left
    assert outcome["book"] == []


def test_so_does_what_the_legs_leave_of_a_market_complex_order():
    outcome = played(COMPLEX, *spread(), bid("leg", 100, "2.03", series="A"), pair(), market_offer(600))
    assert against_the_agency_order(outcome) == [("market", 500, "0.93")]


@pytest.mark.parametrize("gone", ["A-bid", "A-offer", "B-bid", "B-offer"])
def test_a_halt_crosses_the_pair_though_a_leg_has_lost_a_price(gone):
    events = [*spread(), pair(), event("cancel", id=gone)]
    assert against_the_agency_order(played(COMPLEX, *events, event("halt", series="A"))) == CROSS
    assert played(COMPLEX, *events)["trades"] == []


@pytest.mark.parametrize(
    ("where", "rejected"), [({}, ["agency", "solicited"]), ({"series": "A"}, ["simple", "contra"])]
)
def test_another_auction_rejects_only_a_pair_in_its_own_strategy_or_series(where, rejected):
    simple = pair(id="simple", contra_id="contra", series="A", price="2.10", contra_price="2.10")
    outcome = played(COMPLEX, *spread(), event("market", other_auction=True, **where), pair(), simple)
    assert [(each["id"], each["rule"]) for each in outcome["rejected"]] == [(name, "1081(i)") for name in rejected]


def test_a_pair_is_accepted_once_the_other_auction_is_over():
    news = [event("market", other_auction=running) for running in (True, False)]
    assert against_the_agency_order(played(COMPLEX, *spread(), *news, pair())) == CROSS


@pytest.mark.parametrize(
    ("news", "filled"),
    [
        ([bid("leg", 1, "2.10", series="A")], CROSS),
        ([bid("leg", 1, "2.09", "customer", series="A")], CROSS),
        ([bid("leg", 1, "2.10", "customer", series="A")], []),
        ([bid("leg", 1, "2.09", "customer", series="A"), bid("resting", 1, "0.99")], []),
    ],
    ids=["legs at the stop", "their customer a cent short", "their customer at the stop", "(H) itself cancels"],
)
def test_a_response_that_the_legs_leave_no_price_does_not_cancel_the_pair(news, filled):
    assert against_the_agency_order(played(COMPLEX, *spread(), pair(), response("r", 500, "0.95"), *news)) == filled


@pytest.mark.parametrize("rulebook", [COMPLEX, "phlx-complex-2015"])
@pytest.mark.parametrize(
    ("news", "reason"),
    [
        ([event("cancel", id="A-bid")], "lacks a bid or an offer"),
        ([event("away", series="XYZ", bid="50.00", ask="50.00")], "locked or crossed"),
        ([bid("b", 1, "2.05", "customer", series="A"), offer("o", 1, "2.06", "customer", series="A")], "a cent apart"),
    ],
)
def test_a_rejection_for_want_of_a_cpbbo_gives_the_true_reason(rulebook, news, reason):
    events = [*stock_for_a_call(price_test=False)[:-1], *news, bid("late", 1, "47.90")]
    (rejection,) = ruleproof.run(scenario(*events, rulebook=rulebook))["rejected"]
    assert reason in rejection["reason"]


def case(setting, value, rulebook, events, filed, otherwise):
    return pytest.param({setting: value}, rulebook, events, filed, otherwise, id=setting)


READINGS = [
    case(
        "leftovers",
        "largest_size",
        SIMPLE,
        [pair(), response("a", 1, "0.99"), response("b", 500, "0.99")],
        [("a", 1, "0.99"), ("b", 499, "0.99")],
        [("b", 500, "0.99")],
    ),
    case("closing_ms", 0, SIMPLE, [event("market", closes_at=1000), pair()], [], CROSS),
    case(
        "market_remainder",
        "one_cent",
        SIMPLE,
        [AWAY, pair(), market_offer(500)],
        [("market", 500, "0.95")],
        [("market", 500, "0.99")],
    ),
    case(
        "every_ioc_order_waits",
        True,
        SIMPLE,
        [pair(), offer("ioc", 500, "0.98", tif="ioc")],
        CROSS,
        [("ioc", 500, "0.98")],
    ),
    case(
        "quotes_are_protected",
        True,
        SIMPLE,
        [pair(), quote("q", 1, "0.97", side="buy"), response("r", 500, "0.97")],
        [("r", 500, "0.97")],
        [("r", 500, "0.98")],
    ),
    case(
        "blocked_customers_are_auctioned",
        True,
        SIMPLE,
        [event("market", increment="0.03"), pair(contra_capacity="customer"), response("r", 500, "0.99")],
        [],
        [("r", 500, "0.99")],
    ),
    case("stop_betters_both_sides", False, COMPLEX, [*spread(), bid("resting", 1, "1.00"), pair()], [], CROSS),
    case("cross_tests_both_sides", False, COMPLEX, [*spread(), pair(), bid("leg", 1, "2.11", series="A")], [], CROSS),
    case(
        "leg_customer_guards_both_sides",
        True,
        COMPLEX,
        [*spread(), pair(), bid("c", 1, "2.00", "customer", series="A"), quote("q", 1, "2.05", series="A")],
        CROSS,
        [],
    ),
    case(
        "improvers_stay_within_cpbbo",
        False,
        COMPLEX,
        [*spread(), pair(), response("r", 500, "0.92"), bid("leg", 1, "2.05", series="A")],
        [("r", 500, "0.95")],
        [("r", 500, "0.92")],
    ),
    case(
        "short_sales_are_cancelled_back",
        True,
        COMPLEX,
        [
            *stock_for_a_call(price_test=True),
            bid("b", 1, "47.85"),
            offer("short", 1, "47.85", short=True),
            response("r", 500, "47.95"),
        ],
        [("short", 1, "47.86"), ("r", 499, "47.95")],
        [("r", 500, "47.95")],
    ),
]


@pytest.mark.parametrize(("settings", "rulebook", "events", "filed", "otherwise"), READINGS)
def test_a_reading_can_be_switched(settings, rulebook, events, filed, otherwise):
    assert against_the_agency_order(played(rulebook, *events)) == filed
    assert against_the_agency_order(played(rulebook, *events, **settings)) == otherwise


def test_every_reading_of_this_rule_with_a_setting_has_a_case():
    switches = {each.name for each in fields(Rules) if "reading" in each.metadata}
    assert switches - {"legs_improve_by_increment"} == {each.id for each in READINGS}
