"""PSX follows Release 34-72250, and its fast session gives just what the one that is proved about does."""

from dataclasses import replace
from pkgutil import resolve_name
from random import Random

import pytest
from faults import Fault
from manual import column, page, table_rows
from order_flow import Peer, as_calls, flow
from rows import event, scenario, written

from ruleproof.counterexamples.monitor import Monitor, assumptions_as_claims, decisions_of
from ruleproof.counterexamples.sampling import one_round
from ruleproof.counterexamples.shrinking import confirmed
from ruleproof.files import rulebooks, scenarios
from ruleproof.invariants.claims import Expected, evaluate
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.verdicts import Verdict
from ruleproof.model.contracts import QUICK_FORMS
from ruleproof.model.events import Cancel, EquityOrder, Replace, TimeInForce
from ruleproof.model.orders import Side
from ruleproof.model.psx.parts import rank
from ruleproof.model.psx.session import PsxSession, fast_psx_session
from ruleproof.model.psx.shares import by_size, one_by_one
from ruleproof.model.rebinding import contracts_off
from ruleproof.model.reports import Trade
from ruleproof.proofs.options import Options
from ruleproof.proofs.verification import verify
from ruleproof.show.outcomes import play

TIME, PRO_RATA, SETTER = NAMES = ("psx-price-time", "psx-pro-rata", "psx-price-setter")


def sell(name, size, price="10.00", **more):
    return event("order", id=name, side="sell", size=size, price=price) | more


def buy(size, price="10.00", **more):
    return sell("in", size, price, side="buy") | more


def played(rulebook, *events, **more):
    outcome = play(scenarios.from_document(scenario(*events, rulebook=rulebook, **more)))
    assert outcome.failure is None
    return outcome.listings


def sold(rulebook, *events, **more):
    return [(trade["sell"], trade["size"]) for trade in played(rulebook, *events, **more)["trades"]]


def test_the_five_tiers_are_served_in_order():
    book = [
        sell("hidden-odd", 50, displayed=False),
        sell("min-400", 400, min_qty=400),
        sell("min-300", 500, min_qty=300),
        sell("hidden", 200, displayed=False),
        sell("small-odd", 30),
        sell("odd", 60),
        sell("shown", 100),
    ]
    turns = ["shown", "odd", "small-odd", "hidden", "min-300", "min-400", "hidden-odd"]
    assert [name for name, _ in sold(PRO_RATA, *book, buy(5000))] == turns


def test_a_sweep_stops_at_its_limit_and_an_ioc_order_does_not_rest():
    found = played(TIME, sell("a", 100), sell("b", 100, "10.01"), sell("c", 100, "10.02"), buy(500, "10.01", tif="ioc"))
    assert [trade["price"] for trade in found["trades"]] == ["10.00", "10.01"]
    assert [(each["id"], each["size"]) for each in found["cancelled"] + found["book"]] == [("in", 300), ("c", 100)]


@pytest.mark.parametrize("rulebook", NAMES)
def test_a_minimum_is_passed_over_and_falls_with_the_size(rulebook):
    book = [sell("min", 500, min_qty=400), sell("worse", 300, "10.01")]
    assert sold(rulebook, *book, buy(300, "10.01")) == [("worse", 300)]
    assert sold(rulebook, *book, buy(400), buy(100)) == [("min", 400), ("min", 100)]


def test_an_incoming_minimum_adds_up_orders_or_rests_unseen():
    assert sold(TIME, sell("a", 100), sell("b", 100), buy(300, min_qty=200)) == [("a", 100), ("b", 100)]
    found = played(TIME, sell("a", 100), buy(300, min_qty=200))
    assert (found["trades"], found["book"][0]["displayed_size"], found["book"][0]["min_qty"]) == ([], 0, 200)


def test_a_reserve_trades_after_other_displays_and_its_new_display_goes_to_the_back():
    book = [sell("reserve", 500, display_size=100), sell("plain", 200)]
    assert sold(TIME, *book, buy(400)) == [("reserve", 100), ("plain", 200), ("reserve", 100)]
    assert sold(TIME, *book, buy(100), buy(300)) == [("reserve", 100), ("plain", 200), ("reserve", 100)]


def test_only_a_cut_keeps_the_place_and_a_new_size_counts_what_has_traded():
    book = [sell("a", 500), sell("b", 500), buy(200)]
    assert sold(TIME, *book, event("replace", id="a", size=300), buy(200))[1:] == [("a", 100), ("b", 100)]
    assert sold(TIME, *book, event("replace", id="a", size=600), buy(1000))[1:] == [("b", 500), ("a", 400)]
    assert played(TIME, *book, event("replace", id="a", size=200))["cancelled"][0]["size"] == 300


def test_a_rejected_change_leaves_the_order_as_it_was():
    found = played(TIME, sell("a", 500, min_qty=200), event("replace", id="a", size=50, price="9.99"))
    assert ([each["id"] for each in found["rejected"]], found["book"][0]["size"]) == (["a"], 500)


@pytest.mark.parametrize(("comes_back", "rejected", "left"), [(False, ["a"], (10, 10)), (True, [], (100, 100))])
def test_a_minimum_that_has_fallen_stays_there_unless_the_setting_brings_it_back(comes_back, rejected, left):
    changes = [event("replace", id="a", size=size) for size in (10, 100)]
    found = played(TIME, sell("a", 100, min_qty=100), *changes, settings={"minimum_comes_back": comes_back})
    assert [each["id"] for each in found["rejected"]] == rejected
    assert [(each["size"], each["min_qty"]) for each in found["book"]] == [left]


@pytest.mark.parametrize(("holds", "shares"), [(False, [600, 400]), (True, [800, 200])])
def test_an_order_that_joins_an_odd_lot_sets_the_price_under_one_reading(holds, shares):
    events = sell("odd", 50), sell("first", 1000), sell("large", 4000), buy(1000)
    found = sold(SETTER, *events, settings={"odd_lots_hold_the_best_price": holds})
    assert found == list(zip(["large", "first"], shares, strict=True))


@pytest.mark.parametrize(("up", "share"), [(False, 32), (True, 33)])
def test_the_guarantee_may_be_rounded_either_way(up, share):
    found = sold(SETTER, sell("first", 100), sell("large", 900), buy(81), settings={"guarantee_rounds_up": up})
    assert found == [("large", 81 - share), ("first", share)]


def test_footnote_8_a_better_order_ousts_the_candidate_only_if_it_trades():
    book = [sell("first", 1000), sell("large", 9000), sell("better", 100, "9.99")]
    assert sold(SETTER, *book, event("cancel", id="better"), buy(1000)) == [("large", 600), ("first", 400)]
    assert sold(SETTER, *book, buy(100), buy(1000))[1:] == [("large", 900), ("first", 100)]
    assert sold(SETTER, *book, buy(1100))[1:] == [("large", 900), ("first", 100)]


def test_the_round_lot_and_the_guarantee_are_settings():
    settings = {"round_lot": 10, "guaranteed_percent": 50}
    assert sold(SETTER, sell("a", 100), sell("b", 300), buy(60), settings=settings) == [("b", 30), ("a", 30)]


def test_each_security_has_its_own_book_and_algorithm():
    events = [event("security", series="B", algorithm="pro_rata")]
    for series in "AB":
        orders = [sell(f"{series}1", 200), sell(f"{series}2", 600), buy(400)]
        events += [order | {"series": series} for order in orders]
    trades = [(each["series"], each["sell"], each["size"]) for each in played(TIME, *events)["trades"]]
    assert trades == [("A", "A1", 200), ("A", "A2", 200), ("B", "B2", 300), ("B", "B1", 100)]


@pytest.mark.parametrize(
    ("events", "settings", "message"),
    [
        ([sell("a", 1), sell("a", 1)], {}, "event 2: id: the id 'a' is already in use"),
        ([sell("a", 1), event("security", algorithm="pro_rata")], {}, "only while its book is empty"),
        ([sell("a", 1, min_qty=0)], {}, "event 1: min_qty: must be at least 1"),
        ([], {"guaranteed_percent": 101}, "guaranteed_percent: must be at most 100"),
    ],
)
def test_bad_input_is_named(cli, events, settings, message):
    ran = cli("run", written(scenario(*events, rulebook=TIME, settings=settings)))
    assert ran.status == 2
    assert message in " ".join(ran.err.split())


def test_price_time_gives_the_trades_of_lightmatchingengine():
    book, events = flow(30_000, 1000)
    peer, session = Peer(), fast_psx_session(BUILT_IN[TIME].rules)
    peer.play(as_calls(book + events))
    with contracts_off():
        reports = [report for each in book + events for report in session.play(each)]
    trades = [(each.buy, each.sell, each.size, each.price) for each in reports if isinstance(each, Trade)]
    assert len(trades) > 1500
    assert trades == peer.trades()


def any_event(random, number, book):
    size = random.choice([30, 100, 100, 150, 200, 300, 700, 2000])
    if book and random.random() < 0.3:
        name = random.choice(book).id
        changes = [Replace(id=name, size=size), Replace(id=name, price=100), Replace(id=name, size=size, price=101)]
        return random.choice([Cancel(id=name), Cancel(id=name, series="other"), Cancel(id="unknown"), *changes])
    side = random.choice(list(Side))
    price = 100 + random.choice([-3, -1, 0, 1, 2, 3, 4, 6]) * (1 if side is Side.SELL else -1)
    kinds = [{"displayed": False}, {"display_size": 100}, {"min_qty": 200}, {"price": None}, {"tif": TimeInForce.IOC}]
    terms = random.choice([{}, {}, {}, {"series": "other"}, *kinds])
    return replace(EquityOrder(id=str(number), side=side, size=size, price=price), **terms)


@pytest.mark.parametrize("name", NAMES)
def test_the_fast_session_agrees_with_the_one_that_sees_the_whole_book(name):
    random, rules, trades = Random(name), BUILT_IN[name].rules, 0
    with contracts_off():
        for run in range(40):
            settings = replace(rules, odd_lots_hold_the_best_price=run % 2 == 1)
            whole, fast, book = PsxSession(settings), fast_psx_session(settings), []
            for number in range(60):
                happening = any_event(random, number, book)
                reports, book = whole.play(happening), whole.book()
                # Looking at a book posts the orders that wait in it, so a copy is looked at.
                assert (fast.play(happening), fast.copy().book(), fast.ids()) == (reports, book, whole.ids())
                trades += sum(isinstance(report, Trade) for report in reports)
    assert trades > 500


@pytest.mark.parametrize("stated", [each for each in QUICK_FORMS if ".psx." in each.__module__])
def test_the_one_pass_form_of_a_contract_says_what_the_contract_says(stated):
    random, answers = Random(3307), set()
    for _ in range(300):
        sizes = [random.randrange(7) for _ in range(random.randrange(1, 6))]
        quantity, minimums = random.randint(0, sum(sizes)), [random.choice([0, 0, 3]) for _ in sizes]
        result = random.choice([one_by_one(quantity, sizes, minimums), by_size(quantity, sizes, 2)])
        result[random.randrange(len(sizes))] += random.choice([0, 0, 1, -1])
        values = {"quantity": quantity, "sizes": sizes, "minimums": minimums, "lot": 2, "result": result}
        answers.add((evaluate(stated, values), evaluate(QUICK_FORMS[stated], values)))
    assert answers == {(True, True), (False, False)}


def test_the_page_gives_each_provision_its_functions_and_invariants():
    provisions = table_rows(page("psx.md"), "Provision")
    claimed = {each.name for each in BUILT_IN[SETTER].mechanism.invariants}
    assert column(provisions, 2) | column(table_rows(page("psx.md"), "Question"), 1) == claimed
    assert all(resolve_name(f"ruleproof.model.psx.{name}") for name in column(provisions, 1))


@pytest.mark.parametrize(("name", "settings"), [(TIME, {}), (PRO_RATA, {"round_lot": 1}), (SETTER, {})])
@pytest.mark.long
def test_generated_scenarios_keep_every_invariant_and_assumption(name, settings):
    rulebook = rulebooks.with_settings(BUILT_IN[name], settings)
    claims = [each for each in rulebook.invariants if each.expected is Expected.HOLDS]
    claims += [claim for decision in decisions_of(claims) for claim in assumptions_as_claims(decision)]
    monitor, made = Monitor(rulebook, claims), one_round(rulebook, 1, 0)
    for events in made.auctions + made.sequences:
        monitor.check(events)
        assert scenarios.reads_back(rulebook, events)
    assert {claim.name: found[0] for claim, found in monitor.breaches.items()} == {}
    assert sum(monitor.exercised[claim] > 0 for claim in claims) >= 0.8 * len(claims)


def test_the_solver_catches_a_fault_in_the_ranking():
    rulebook = BUILT_IN[TIME]
    invariant = next(each for each in rulebook.invariants if each.name == "display-priority")
    with Fault("hidden first", rank, "0 if part.displayed else 1", "1 if part.displayed else 0", "").planted():
        (finding,) = verify([(rulebook, invariant)], Options(jobs=1), confirmed)
    assert finding.verdict is Verdict.REFUTED
