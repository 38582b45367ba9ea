"""The COLA. Unless a test says otherwise the cPBBO is 0.90 to 1.10, and a customer bids 1.00 for 100."""

from dataclasses import replace
from importlib import import_module

import pytest
from hypothesis import Phase, given, settings
from manual import column, left_out_of_list, page, table_rows
from rows import bid, event, offer, quote, response, scenario, written

from ruleproof.counterexamples.complex_orders.live_auction_generator import auctions
from ruleproof.counterexamples.monitor import calls_made
from ruleproof.counterexamples.replay import complaint
from ruleproof.files.shipped import shipped
from ruleproof.invariants.complex_orders import live_auction
from ruleproof.invariants.complex_orders.live_auction_decisions import ALLOCATION, TIER
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.proofs.branches import Reach, branches
from ruleproof.proofs.options import Options
from ruleproof.verify import replays

OLD, NEW = BUILT_IN["phlx-complex-2014"], BUILT_IN["phlx-complex-2015"]
LEGS = [
    event("leg", series="A", side="buy"),
    event("leg", series="B", side="sell"),
    quote("A-bid", 30, "2.00", side="buy", series="A"),
    quote("A-offer", 30, "2.15", series="A"),
    quote("B-bid", 30, "1.05", side="buy", series="B"),
    quote("B-offer", 30, "1.10", series="B"),
]


def auctioned(size=100, price="1.00", capacity="customer", **more):
    return bid("auctioned", size, price, capacity, **more)


def sweep(name, size, price="1.00", capacity="market_maker", **more):
    return offer(name, size, price, capacity, event="sweep", **more)


def specialist(size=100, price="1.00"):
    return sweep("specialist", size, price, "specialist")


def makers(count):
    return [sweep(f"maker{n}", 100) for n in range(count)]


@pytest.fixture
def run(cli):
    """Plays the events under the 2015 rulebook, with these changes to its settings."""

    def ran(events, settings, *options):
        done = cli("run", written(scenario(*LEGS, *events, rulebook=NEW.name, settings=settings)), *options)
        assert done.status == 0, done.err
        return done

    return ran


@pytest.fixture
def play(run):
    return lambda *events, **settings: run(events, settings, "--json").json


@pytest.fixture
def tell(run):
    return lambda *events, **settings: run(events, settings).words


def sold(outcome):
    """How much each seller got of the auctioned order."""
    return {each["sell"]: each["size"] for each in outcome["trades"] if each["buy"] == "auctioned"}


def prices(outcome):
    return {each["sell"]: each["price"] for each in outcome["trades"]}


def ids(outcome, part):
    return {each["id"] for each in outcome[part]}


@pytest.mark.parametrize(("rulebook", "kinds"), [(OLD, {"example", "witness"}), (NEW, {"example"})])
def test_footnote_72_and_the_witnesses_replay(rulebook, kinds):
    done = [each for each in replays.replay_all([rulebook]) if each.name.startswith("cola-")]
    assert {each.kind for each in done} == kinds
    assert [(each.name, each.surprises) for each in done if each.surprises] == []


@pytest.mark.parametrize(
    ("order", "starts"),
    [
        (auctioned(), True),
        (auctioned(capacity="broker_dealer"), True),
        (auctioned(price="0.91"), True),
        (auctioned(price="0.90"), False),
        (auctioned(dna=True), False),
        (auctioned(capacity="market_maker"), False),
        (auctioned(capacity="away_market_maker"), False),
    ],
)
def test_an_order_starts_a_cola_if_it_seeks_liquidity_and_improves_the_cpbbo(tell, order, starts):
    assert ("A COLA goes out" in tell(order)) == starts


@pytest.mark.parametrize("allowed", [True, False])
def test_a_firm_starts_a_cola_only_where_the_rulebook_lets_it(tell, allowed):
    assert ("A COLA goes out" in tell(auctioned(capacity="firm"), firms_start_auctions=allowed)) == allowed


@pytest.mark.parametrize("shown", [True, False])
def test_the_message_gives_all_or_none_away_only_where_the_rulebook_says_so(tell, shown):
    told = tell(auctioned(aon=True), contingencies_in_message=shown)
    assert ("none" in told[told.index("A COLA goes out") :].partition("1080.07(e)(ii)")[0]) == shown


@pytest.mark.parametrize(("anyone", "rejected"), [(True, set()), (False, {"firm"})])
def test_a_firm_may_sweep_only_where_anyone_may(play, anyone, rejected):
    assert ids(play(auctioned(), sweep("firm", 10, capacity="firm"), anyone_may_sweep=anyone), "rejected") == rejected


def test_price_goes_first_then_customers_then_market_makers_then_the_rest(play):
    sellers = [offer("firm", 100, "1.00"), sweep("maker", 30), offer("customer", 40, "1.00", "customer")]
    outcome = play(auctioned(), *sellers, offer("keen", 20, "0.99"))
    assert sold(outcome) == {"keen": 20, "customer": 40, "maker": 30, "firm": 10}


@pytest.mark.parametrize(("first", "shares"), [(True, {"sweep": 100}), (False, {"order": 50, "sweep": 50})])
def test_sweeps_go_ahead_of_market_makers_orders_only_under_the_oldest_text(play, first, shares):
    outcome = play(auctioned(), offer("order", 100, "1.00", "market_maker"), sweep("sweep", 100), sweeps_first=first)
    assert sold(outcome) == shares


@pytest.mark.parametrize(("capped", "large"), [(True, 50), (False, 75)])
def test_an_outsize_sweep_wins_more_only_without_the_cap(play, capped, large):
    outcome = play(auctioned(), sweep("large", 300), sweep("small", 100), cap_response_size=capped)
    assert sold(outcome) == {"large": large, "small": 100 - large}


@pytest.mark.parametrize(
    ("others", "forty", "share"), [(1, False, 60), (2, False, 40), (3, False, 30), (1, True, 60), (3, True, 40)]
)
def test_the_specialists_percentage_follows_its_rivals_and_the_forty_percent_clause(play, others, forty, share):
    assert sold(play(auctioned(), *makers(others), specialist(), specialist_forty_percent=forty))["specialist"] == share


def test_the_specialists_percentage_is_of_what_customers_leave(play):
    outcome = play(auctioned(), *makers(1), specialist(), offer("customer", 50, "1.00", "customer"))
    assert sold(outcome) == {"customer": 50, "specialist": 30, "maker0": 20}


@pytest.mark.parametrize(("limited", "price", "share"), [(False, "1.00", 80), (True, "1.00", 60), (True, "1.10", 80)])
def test_the_old_text_gives_the_specialist_its_proportion_only_at_the_cpbbo(play, limited, price, share):
    sweeps = [specialist(400, price), sweep("maker", 100, price)]
    outcome = play(auctioned(price=price), *sweeps, specialist_proportion_only_at_cpbbo=limited)
    assert sold(outcome)["specialist"] == share


@pytest.mark.parametrize(("entirety", "size", "cross"), [(False, 50, True), (True, 50, False), (True, 100, True)])
def test_in_its_entirety_other_sweeps_cross_only_once_the_order_is_filled(play, entirety, size, cross):
    others = [sweep("high-bid", 10, "1.05", side="buy"), sweep("high-offer", 10, "1.05")]
    assert ("high-offer" in prices(play(auctioned(), sweep("low", size), *others, in_its_entirety=entirety))) == cross


@pytest.mark.parametrize(("by_time", "shares"), [(True, {"early": 100}), (False, {"early": 50, "late": 50})])
def test_incoming_orders_rank_by_time_or_by_size(play, by_time, shares):
    outcome = play(auctioned(), offer("early", 100, "1.00"), offer("late", 100, "1.00"), incoming_in_time_order=by_time)
    assert sold(outcome) == shares


@pytest.mark.parametrize(
    ("capacity", "limit", "price"),
    [
        ("customer", "1.00", "1.00"),
        ("customer", "0.95", "0.97"),
        ("customer", "0.80", "0.95"),
        ("customer", None, "0.95"),
        ("firm", "0.95", "0.95"),
        ("firm", "0.80", "0.91"),
        ("firm", None, "0.91"),
    ],
)
def test_an_incoming_customer_gets_a_midpoint_and_a_firm_does_not(play, capacity, limit, price):
    assert prices(play(auctioned(), *makers(1), offer("incoming", 10, limit, capacity)))["incoming"] == price


@pytest.mark.parametrize(("as_customer", "price"), [(True, "0.98"), (False, "0.96")])
def test_a_broker_dealer_gets_the_midpoint_only_since_2015(play, as_customer, price):
    dealer = offer("dealer", 10, "0.96", "broker_dealer")
    assert (
        prices(play(auctioned(), *makers(1), dealer, broker_dealers_priced_as_customers=as_customer))["dealer"] == price
    )


def test_a_sale_is_the_mirror_image_and_gets_the_half_cent(play):
    bids = [sweep("maker", 100, side="buy"), bid("customer", 10, "1.05", "customer")]
    trades = play(offer("auctioned", 100, "1.00", "customer"), *bids)["trades"]
    assert [(each["buy"], each["size"], each["price"]) for each in trades] == [
        ("customer", 10, "1.03"),
        ("maker", 90, "1.00"),
    ]


def test_the_legs_take_what_sweeps_leave(play):
    outcome = play(auctioned(40, "1.10"), sweep("maker", 25, "1.10"))
    assert sold(outcome) == {"maker": 25, "A-offer": 15}


def test_an_all_or_none_order_never_legs_and_rests_unfilled(play):
    outcome = play(auctioned(30, "1.10", aon=True), sweep("maker", 25))
    assert (outcome["trades"], ids(outcome, "cancelled")) == ([], {"maker"})
    assert "auctioned" in ids(outcome, "book")


def test_sweeps_and_responses_expire_and_an_unmarked_order_rests(play):
    outcome = play(auctioned(), sweep("sweep", 10, "1.05"), response("marked", 10, "1.05"), offer("plain", 10, "1.05"))
    assert ids(outcome, "cancelled") == {"sweep", "marked"}
    assert {"auctioned", "plain"} <= ids(outcome, "book")


@pytest.mark.parametrize(("rulebook", "reach"), [(OLD, Reach.DEAD), (NEW, Reach.REACHED)])
def test_the_thirty_percent_entitlement_is_a_dead_clause_just_beside_the_forty_percent_clause(rulebook, reach):
    """The tier's decision is the only way to `greater_of`, and takes any tier at all."""
    invariants = tuple(each for each in rulebook.invariants if each.decision is TIER)
    narrowed = replace(rulebook, mechanism=replace(rulebook.mechanism, invariants=invariants))
    found = {
        each.condition: each.reach
        for each in branches(narrowed, Options(orders=4, timeout=30, jobs=1), ["greater_of"])
        if each.when
    }
    assert found["others > 2 and thirty > best.size"] is reach
    assert found["others == 1 and sixty > best.size"] is Reach.REACHED


def test_generated_auctions_reach_the_specialists_entitlement_and_break_nothing():
    cited = set()

    @settings(max_examples=25, derandomize=True, database=None, deadline=None, phases=[Phase.generate])
    @given(auctions(OLD.rules))
    def check(events):
        for call in calls_made(OLD, [ALLOCATION], events):
            assert [each.name for each in OLD.invariants if each.decision is ALLOCATION and complaint(each, call)] == []
            cited.update(fill.rule for fill in call.result.fills)

    check()
    assert {"1080.07(e)(vi)(C)(2)", "1080.07(e)(vi)(C)(3)"} <= cited


def test_the_page_names_real_functions_and_every_invariant_setting_reading_and_example(cli):
    text = page("live-auction.md")
    paragraphs = table_rows(text, "Paragraph")
    for module, function in (name.split(".") for name in column(paragraphs, 2)):
        assert callable(getattr(import_module(f"ruleproof.model.complex_orders.{module}"), function))
    assert column(paragraphs, 3) >= {each.name for each in live_auction.INVARIANTS}
    assert all(live_auction.READINGS.items() <= each.mechanism.readings.items() for each in (OLD, NEW))
    for [setting], _, [old], [new] in table_rows(text, "Setting"):
        assert [str(getattr(each.rules, setting)).lower() for each in (OLD, NEW)] == [old, new]
    files = [(kind, path) for each in (OLD, NEW) for kind, path in shipped(each.name)]
    examples = {f"{path.parent.name}/{path.name}" for kind, path in files if kind == "example"}
    assert [name for name in examples if "/cola-" in name and name not in text] == []
    assert [fact for each in (OLD, NEW) for fact in left_out_of_list(cli, each.name)] == []
