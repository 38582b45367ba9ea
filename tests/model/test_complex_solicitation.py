"""Rule 1081 on a strategy. Unless a test says otherwise it buys A and sells B, and its cPBBO is 0.90 to 1.10."""

import pytest
from legs import spread, stock_for_a_call
from manual import column, left_out_of_list, page, table_rows
from rows import bid, event, offer, pair, response, scenario, written

from ruleproof.invariants import strategies
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.verify import replays

RULEBOOK = BUILT_IN["phlx-1081-complex"]


@pytest.fixture
def play(cli):
    def run(*events):
        ran = cli("run", written(scenario(*events, rulebook=RULEBOOK.name)), "--json")
        assert ran.status == 0, ran.err
        return ran.json

    return run


def trades(outcome):
    return [(each.get("series"), each["buy"], each["sell"], each["size"], each["price"]) for each in outcome["trades"]]


def cited(outcome, part):
    return {each["id"]: each["rule"] for each in outcome[part]}


def test_the_filings_examples_and_the_witnesses_replay():
    done = replays.replay_all([RULEBOOK])
    assert {each.kind for each in done} == {"example", "witness", "drill"}
    assert [(each.name, each.surprises) for each in done if each.surprises] == []


@pytest.mark.parametrize(
    ("events", "rule"),
    [
        ([*spread(1, 4), pair(price="-2.20", contra_price="-2.20")], "1081(i)(C)"),
        ([*spread(), pair(size=499)], "1081(i)(C)"),
        ([*spread(), pair(price="1.10", contra_price="1.10")], "1081(i)(C)"),
        ([*spread(), bid("resting", 1, "1.00"), pair()], "1081(i)(C)"),
        ([*spread()[:-1], pair()], "1080.07(a)(iv)"),
        ([*spread(), event("halt", series="B"), pair()], "1081(i)(E)"),
    ],
    ids=["ratio", "size", "at the cPBBO", "at the book", "no market", "halted leg"],
)
def test_an_ineligible_pair_is_rejected(play, events, rule):
    assert cited(play(*events), "rejected") == {"agency": rule, "solicited": rule}


def test_the_minimum_size_is_counted_in_each_leg_and_a_credit_is_a_price(play):
    outcome = play(*spread(2, 4), pair(size=250, price="-0.10", contra_price="-0.10"))
    assert trades(outcome) == [(None, "agency", "solicited", 250, "-0.10")]
    assert [(leg["series"], leg["size"]) for leg in outcome["trades"][0]["legs"]] == [("A", 500), ("B", 1000)]


def test_two_customers_cross_at_once(play):
    outcome = play(*spread(), pair(contra_capacity="customer"), response("late", 500, "0.95"))
    assert [each["rule"] for each in outcome["trades"]] == ["1081(v)"]
    assert cited(outcome, "rejected") == {"late": "1081(ii)(A)"}


def test_a_response_is_held_to_the_cpbbo_and_not_to_the_complex_book(play):
    outcome = play(
        *spread(), offer("resting", 1, "1.02"), pair(), response("at", 1, "1.10"), response("out", 1, "1.11")
    )
    assert cited(outcome, "rejected") == {"out": "1081(ii)(A)(9)"}


def test_better_legs_trade_first_and_the_counted_interest_fills_the_rest(play):
    outcome = play(*spread(), pair(), response("r", 500, "0.98"), offer("leg", 100, "2.02", series="A"))
    assert trades(outcome) == [
        ("A", "agency", "leg", 100, "2.02"),
        ("B", "B-bid", "agency", 100, "1.05"),
        (None, "agency", "r", 400, "0.98"),
    ]


def test_the_legs_do_not_count_toward_sufficient_size(play):
    outcome = play(*spread(), pair(), response("r", 499, "0.95"), offer("leg", 500, "2.02", series="A"))
    assert trades(outcome) == []
    assert cited(outcome, "cancelled")["agency"] == "1081(ii)(E)(4)"


def test_a_response_that_the_cpbbo_has_passed_keeps_every_leg_in_its_market(play):
    outcome = play(*spread(), pair(), response("r", 500, "0.91"), bid("leg", 1, "2.05", "customer", series="A"))
    (made,) = outcome["trades"]
    assert (made["price"], made["rule"]) == ("0.96", "1081(ii)(F)")
    assert [(leg["series"], leg["price"]) for leg in made["legs"]] == [("A", "2.06"), ("B", "1.10")]


def test_a_resting_complex_bid_lifts_the_price(play):
    (made,) = play(*spread(), bid("resting", 1, "0.97"), pair(), response("r", 500, "0.95"))["trades"]
    assert (made["price"], made["rule"]) == ("0.98", "1081(ii)(H)")


@pytest.mark.parametrize(
    "news", [bid("ender", 1, "1.01"), bid("ender", 1, "2.11", series="A"), event("halt", series="B")], ids=str
)
def test_the_complex_book_the_cpbbo_or_a_halt_ends_the_auction_early(play, news):
    outcome = play(*spread(), pair(), news, response("late", 500, "1.05"))
    assert cited(outcome, "rejected") == {"late": "1081(ii)(A)"}


def test_an_all_or_none_complex_order_rests_where_another_would_leg(play):
    outcome = play(*spread(), bid("whole", 10, "1.10", "customer", aon=True), bid("plain", 10, "1.10", "customer"))
    assert trades(outcome) == [("A", "plain", "A-offer", 10, "2.15"), ("B", "B-bid", "plain", 10, "1.05")]


@pytest.mark.parametrize(("price_test", "seller"), [(False, "short"), (True, "solicited")])
def test_a_short_sale_counts_only_while_the_price_test_is_off(play, price_test, seller):
    outcome = play(*stock_for_a_call(price_test=price_test), response("short", 500, "47.95", short=True))
    assert [each["sell"] for each in outcome["trades"]] == [seller]


def test_an_uncounted_short_sale_trades_above_the_bid_and_is_cancelled_at_it(play):
    outcome = play(
        *stock_for_a_call(price_test=True),
        response("long", 500, "47.95"),
        response("above", 100, "47.86", short=True),
        response("at", 100, "47.85", short=True),
    )
    assert trades(outcome) == [(None, "agency", "above", 100, "47.86"), (None, "agency", "long", 400, "47.95")]
    assert cited(outcome, "cancelled")["at"] == "1081(ii)(J)(3)"


def test_a_simple_and_a_complex_auction_overlap_in_one_series(play):
    simple = pair(id="simple", contra_id="contra", series="A", price="2.10", contra_price="2.10", time=100)
    outcome = play(
        *spread(),
        pair(),
        simple,
        pair(id="second", contra_id="its-contra"),
        response("complex-r", 500, "0.99"),
        response("simple-r", 500, "2.08", series="A", time=550),
    )
    assert trades(outcome) == [(None, "agency", "complex-r", 500, "0.99"), ("A", "simple", "simple-r", 500, "2.08")]
    assert cited(outcome, "rejected") == {"second": "1081(i)", "its-contra": "1081(i)"}


def test_the_map_names_every_invariant_reading_and_example(cli):
    text = page("rule-1081-complex.md")
    paragraphs = table_rows(text, "Paragraph")
    own = [each for each in RULEBOOK.mechanism.invariants if each not in strategies.INVARIANTS]
    assert column(paragraphs, 3) == {each.name for each in own}
    assert left_out_of_list(cli, RULEBOOK.name) == []
