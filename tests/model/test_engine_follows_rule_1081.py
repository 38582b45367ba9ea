"""The engine against Release 34-73441, paragraph by paragraph.

Each case is written for an Agency Order to buy, and is also played as its mirror image, a sale.
"""

from decimal import Decimal
from types import SimpleNamespace

import pytest
from rows import bid, event, offer, pair, quote, response, scenario

from ruleproof.files import scenarios
from ruleproof.model.reports import Broadcast, Explanation
from ruleproof.show.outcomes import play as play_scenario

E1, E2, F, G = "1081(ii)(E)(1)", "1081(ii)(E)(2)", "1081(ii)(F)", "1081(ii)(G)"
CROSS = [("solicited", 500, "1.00")]
TERMS = ("buy", "sell", "size", "price", "rule")
SWAPS = {"buy": "sell", "sell": "buy", "bid": "ask", "ask": "bid"}


def mirrored(row):
    def value(name, each):
        if name in ("price", "contra_price", "bid", "ask") and each is not None:
            return str(Decimal("2.00") - Decimal(each))
        return SWAPS[each] if name == "side" else each

    return {SWAPS.get(name, name): value(name, each) for name, each in row.items()}


@pytest.fixture(params=["buy", "sell"])
def play(request):
    turn = mirrored if request.param == "sell" else dict

    def play(*events, **settings):
        outcome = play_scenario(scenarios.from_document(scenario(*map(turn, events), settings=settings)))
        assert outcome.failure is None
        parts = {part: [turn(each) for each in entries] for part, entries in outcome.listings.items()}
        reports = [report for moment in outcome.moments for report in moment.reports]
        fills = [trade for trade in parts["trades"] if trade["buy"] == "agency"]
        return SimpleNamespace(
            fills=[(each["sell"], each["size"], each["price"]) for each in fills],
            rules=[each["rule"] for each in fills],
            others=[tuple(each[name] for name in TERMS) for each in parts["trades"] if each not in fills],
            cancelled={each["id"]: (each["size"], each["rule"]) for each in parts["cancelled"]},
            rejected={each["id"]: each["rule"] for each in parts["rejected"]},
            book={each["id"]: each["size"] for each in parts["book"]},
            broadcasts=[each for each in reports if isinstance(each, Broadcast)],
            ended=next((each.rule for each in reports if isinstance(each, Explanation)), None),
        )

    return play


class TestEligibility:
    @pytest.mark.parametrize(
        ("before", "changes", "rule"),
        [
            ([], {"size": 499}, "(A)"),
            ([event("market", mini=True)], {"size": 4999}, "(A)"),
            ([], {"contra_size": 501}, "(A)"),
            ([], {"aon": False}, "(A)"),
            ([], {"contra_aon": False}, "(A)"),
            ([], {"price": None}, "(A)"),
            ([], {"contra_price": None}, "(A)"),
            ([], {"price": "0.99"}, "(A)"),
            ([], {"order_type": "stop"}, "(A)"),
            ([], {"contra_order_type": "stop_limit"}, "(A)"),
            ([], {"tif": "opening"}, "(A)"),
            ([], {"contra_tif": "opening"}, "(A)"),
            ([event("away", bid="1.01", ask="1.05")], {}, "(B)"),
            ([event("away", bid="0.95", ask="0.99")], {}, "(B)"),
            ([bid("b", 1, "1.01")], {}, "(B)"),
            ([quote("q", 1, "0.99")], {}, "(B)"),
            ([bid("b", 1, "1.00", "customer")], {}, "(B)"),
            ([offer("o", 1, "1.00", "customer")], {}, "(B)"),
            ([event("market", open=False)], {}, "(E)"),
            ([event("halt")], {}, "(E)"),
            ([event("market", closes_at="16:00:00")], {"time": "15:59:58"}, "(F)"),
            ([event("market", other_auction=True)], {}, ""),
            ([], {"contra_capacity": "market_maker"}, "(G)"),
            ([], {"contra_capacity": "specialist"}, "(G)"),
            ([], {"notice": False}, "(H)"),
        ],
    )
    def test_a_pair_that_misses_a_condition_is_rejected_under_its_paragraph(self, play, before, changes, rule):
        got = play(*before, pair(**changes))
        assert got.rejected == {"agency": f"1081(i){rule}", "solicited": f"1081(i){rule}"}
        assert not got.fills and not got.broadcasts

    @pytest.mark.parametrize(
        ("before", "changes"),
        [
            ([], {"tif": "gtc", "contra_tif": "ioc"}),
            ([], {"price": "1.20"}),
            ([], {"contra_capacity": "away_market_maker"}),
            ([], {"capacity": "firm", "contra_capacity": "customer"}),
            ([event("away", bid="1.00", ask="1.00")], {}),
            ([offer("o", 1, "1.00", "professional")], {}),
            ([bid("b", 1, "0.99", "customer"), offer("o", 1, "1.01", "customer")], {}),
            ([bid("b", 900, "1.02", "customer", aon=True)], {}),
            ([event("market", increment="0.07")], {}),
            ([event("halt"), event("resume")], {}),
            ([event("market", closes_at="16:00:00")], {"time": "15:59:57.999"}),
        ],
    )
    def test_a_pair_just_inside_a_condition_starts_its_auction(self, play, before, changes):
        got = play(*before, pair(**changes))
        assert (got.fills, got.rules, len(got.broadcasts)) == (CROSS, [E2], 1)

    def test_five_thousand_mini_options_are_enough(self, play):
        assert play(event("market", mini=True), pair(size=5000)).fills == [("solicited", 5000, "1.00")]

    def test_the_minimum_size_is_a_setting(self, play):
        assert play(pair(size=50), minimum_size=50).fills == [("solicited", 50, "1.00")]

    def test_a_second_pair_must_wait_for_the_first_auction_to_end(self, play):
        got = play(pair(), pair(id="a2", contra_id="s2", time=499), pair(id="a3", contra_id="s3", time=500))
        assert got.rejected == {"a2": "1081(i)", "s2": "1081(i)"}
        assert (got.fills, got.others) == (CROSS, [("a3", "s3", 500, "1.00", E2)])


class TestTwoPublicCustomers:
    def test_they_cross_at_once_with_no_auction(self, play):
        got = play(pair(contra_capacity="customer"), response("r", 500, "0.99"))
        assert (got.fills, got.rules, got.broadcasts) == (CROSS, ["1081(v)"], [])
        assert got.rejected == {"r": "1081(ii)(A)"}

    def test_their_price_must_be_in_the_quoting_increment(self, play):
        nickels = event("market", increment="0.05")
        assert play(nickels, pair(contra_capacity="customer")).fills == CROSS
        odd = pair(contra_capacity="customer", price="1.01", contra_price="1.01")
        assert play(nickels, odd).rejected["agency"] == "1081(v)"

    def test_an_all_or_none_order_blocks_them_only_if_it_could_trade(self, play):
        cross = pair(contra_capacity="customer")
        assert play(offer("o", 500, "1.00", "customer", aon=True), cross).rejected["agency"] == "1081(v)"
        assert play(offer("o", 501, "1.00", "customer", aon=True), cross).fills == CROSS
        assert play(offer("o", 500, "1.01", "customer", aon=True), cross).fills == CROSS

    def test_they_may_not_trade_at_a_resting_customers_price(self, play):
        assert (
            play(bid("b", 1, "1.00", "customer"), pair(contra_capacity="customer")).rejected["agency"] == "1081(i)(B)"
        )

    def test_a_professional_is_not_one_of_them(self, play):
        assert play(pair(contra_capacity="professional")).rules == [E2]


class TestResponses:
    def test_the_request_gives_time_size_and_stop_price_and_is_the_same_for_both_sides(self, play):
        got = play(pair(time=7, price="1.10"))
        assert got.broadcasts == [Broadcast("Request for Response", 7, 500, 100, "1081(ii)(A)(3)")]

    @pytest.mark.parametrize(
        ("answer", "rule"),
        [
            (response("r", 501, "0.99"), "1081(ii)(A)"),
            (response("r", 500, "0.99", "customer", aon=True), "1081(ii)(A)"),
            (response("r", 500, None), "1081(ii)(A)"),
            (response("r", 500, "0.99", time=500), "1081(ii)(A)"),
            (response("r", 500, "0.94"), "1081(ii)(A)(9)"),
            (response("r", 500, "1.06"), "1081(ii)(A)(9)"),
        ],
    )
    def test_one_that_the_rule_does_not_admit_is_rejected(self, play, answer, rule):
        got = play(event("away", bid="0.95", ask="1.05"), pair(), answer)
        assert (got.rejected, got.fills) == ({"r": rule}, CROSS)

    def test_one_at_the_nbbo_in_the_last_millisecond_counts(self, play):
        got = play(event("away", bid="0.95", ask="1.05"), pair(), response("r", 500, "0.95", time=499))
        assert got.fills == [("r", 500, "0.95")]

    def test_one_on_the_agency_orders_side_is_accepted_and_never_trades(self, play):
        got = play(pair(), response("same", 500, "1.02", side="buy"), response("r", 500, "0.98"))
        assert (got.fills, got.others, got.ended) == ([("r", 500, "0.98")], [], "1081(ii)(B)(1)")
        assert got.cancelled["same"] == (500, "1081(ii)(I)")

    def test_it_can_be_cancelled(self, play):
        got = play(pair(), response("r", 500, "0.99"), event("cancel", id="r"))
        assert (got.fills, got.cancelled) == (CROSS, {"r": (500, "1081(ii)(A)")})

    def test_it_can_be_changed(self, play):
        got = play(pair(), response("r", 100, "0.99"), event("replace", id="r", size=500, price="0.98"))
        assert got.fills == [("r", 500, "0.98")]

    def test_a_rejected_change_leaves_it_as_it_was(self, play):
        got = play(pair(), response("r", 500, "0.99"), event("replace", id="r", size=501))
        assert (got.rejected, got.fills) == ({"r": "1081(ii)(A)"}, [("r", 500, "0.99")])

    def test_a_change_costs_it_its_place_in_time(self, play):
        first, second = response("c1", 500, "0.99", "customer"), response("c2", 500, "0.99", "customer")
        assert play(pair(), first, second, event("replace", id="c1", size=500)).fills == [("c2", 500, "0.99")]

    def test_the_pair_can_be_neither_cancelled_nor_changed(self, play):
        got = play(pair(), event("cancel", id="agency"), event("replace", id="solicited", price="0.99"))
        assert got.rejected == {"agency": "1081(ii)(A)(1)", "solicited": "1081(ii)(A)(1)"}
        assert got.fills == CROSS


class TestTheEnd:
    def test_the_timer_is_a_setting(self, play):
        assert play(pair(), response("r", 500, "0.99", time=100), auction_ms=100).fills == CROSS

    def test_a_bid_through_the_stop_price_ends_the_auction_early(self, play):
        got = play(pair(), bid("b", 1, "1.01"), response("late", 500, "1.01"))
        assert (got.ended, got.fills, got.rejected) == ("1081(ii)(B)(2)", CROSS, {"late": "1081(ii)(A)"})

    @pytest.mark.parametrize(
        "news", [bid("b", 1, "1.00"), bid("b", 900, "1.02", "customer", aon=True), event("away", bid="1.02")]
    )
    def test_a_bid_at_the_stop_price_an_all_or_none_bid_and_an_away_bid_do_not(self, play, news):
        assert play(pair(), news).ended == "1081(ii)(B)(1)"

    def test_on_a_halt_the_pair_crosses_past_everything(self, play):
        got = play(pair(), response("r", 500, "0.97"), offer("c", 500, "0.98", "customer"), event("halt"))
        assert (got.ended, got.fills, got.rules) == ("1081(ii)(B)(4)", CROSS, ["1081(ii)(C)"])
        assert (got.cancelled, got.book) == ({"r": (500, "1081(ii)(I)")}, {"c": 500})

    @pytest.mark.parametrize(("on_halt", "fills"), [("cancel", []), ("allocate", [("r", 500, "0.97")])])
    def test_a_rulebook_can_treat_a_halt_otherwise(self, play, on_halt, fills):
        got = play(pair(), response("r", 500, "0.97"), event("halt"), on_halt=on_halt)
        assert got.fills == fills
        assert "solicited" in got.cancelled

    def test_an_unrelated_order_trades_with_the_book_and_its_rest_joins_the_allocation(self, play):
        got = play(bid("b", 100, "0.97"), pair(), offer("o", 700, "0.97"))
        assert got.others == [("b", "o", 100, "0.97", "1081(ii)(D)")]
        assert (got.ended, got.fills, got.book) == ("1081(ii)(B)(1)", [("o", 500, "0.97")], {"o": 100})

    def test_an_unrelated_order_never_trades_with_a_response(self, play):
        got = play(pair(), response("r", 100, "0.98"), bid("b", 100, "0.99"))
        assert (got.others, got.book) == ([], {"b": 100})


class TestEnoughImprovingInterest:
    def test_the_best_price_goes_first_and_each_trades_at_its_own(self, play):
        got = play(pair(), response("c", 500, "0.99", "customer"), response("f", 200, "0.98", "firm"))
        assert (got.fills, got.rules) == ([("f", 200, "0.98"), ("c", 300, "0.99")], [E1, E1])
        assert got.cancelled == {"solicited": (500, E1), "c": (200, "1081(ii)(I)")}

    def test_customers_go_in_time_order_whether_by_order_or_by_response(self, play):
        customers = [response("c1", 300, "0.99", "customer"), offer("c2", 900, "0.99", "customer")]
        got = play(pair(), quote("q", 500, "0.99"), *customers)
        assert got.fills == [("c1", 300, "0.99"), ("c2", 200, "0.99")]

    def test_market_makers_go_next_and_the_specialist_gets_no_more_than_its_size_earns(self, play):
        makers = [response("mm", 500, "0.99"), response("sp", 500, "0.99", "specialist")]
        got = play(pair(), response("f", 500, "0.99", "firm"), *makers)
        assert got.fills == [("mm", 250, "0.99"), ("sp", 250, "0.99")]

    def test_professionals_and_away_market_makers_share_with_broker_dealers(self, play):
        rest = [response(who, 400, "0.99", who) for who in ("professional", "away_market_maker", "broker_dealer")]
        got = play(pair(), *rest, response("mm", 200, "0.99"))
        assert [size for _, size, _ in got.fills] == [200, 100, 100, 100]

    @pytest.mark.parametrize(
        ("leftovers", "shares"), [("time", [2, 1, 4]), ("largest_size", [1, 1, 5]), ("largest_remainder", [1, 2, 4])]
    )
    def test_the_leftover_contract_goes_by_the_setting(self, play, leftovers, shares):
        makers = [response(f"m{size}", size, "0.99") for size in (16, 24, 60)]  # exactly 1.12, 1.68 and 4.2
        got = play(pair(), response("most", 493, "0.98"), *makers, leftovers=leftovers)
        assert [size for _, size, _ in got.fills[1:]] == shares

    def test_a_customers_all_or_none_order_keeps_its_priority_if_it_fits(self, play):
        got = play(pair(), response("mm", 500, "0.99"), offer("c", 300, "0.99", "customer", aon=True))
        assert got.fills == [("c", 300, "0.99"), ("mm", 200, "0.99")]

    def test_a_professionals_all_or_none_order_comes_last(self, play):
        got = play(pair(), offer("p", 300, "0.99", "professional", aon=True), response("f", 200, "0.99", "firm"))
        assert got.fills == [("f", 200, "0.99"), ("p", 300, "0.99")]

    def test_an_all_or_none_order_that_is_passed_over_stays_unless_it_is_immediate_or_cancel(self, play):
        day, ioc = (offer(tif, 501, "0.98", "customer", aon=True, tif=tif) for tif in ("day", "ioc"))
        got = play(pair(), day, ioc, response("r", 500, "0.99"))
        assert (got.fills, got.book, got.cancelled["ioc"][0]) == ([("r", 500, "0.99")], {"day": 501}, 501)

    def test_a_response_that_the_market_has_moved_through_trades_at_its_limit(self, play):
        got = play(pair(), response("r", 500, "0.97"), event("away", bid="0.98", ask="1.05"))
        assert (got.fills, got.rules) == ([("r", 500, "0.97")], [F])


class TestTooLittleImprovingInterest:
    def test_one_contract_short_leaves_it_all_to_the_solicited_order(self, play):
        got = play(pair(), response("r", 499, "0.99", "customer"))
        assert (got.fills, got.rules, got.cancelled) == (CROSS, [E2], {"r": (499, "1081(ii)(I)")})

    def test_interest_at_the_stop_price_does_not_count(self, play):
        assert play(pair(), response("r", 500, "1.00"), offer("o", 500, "1.00")).fills == CROSS

    @pytest.mark.parametrize(
        "blocker", [bid("x", 1, "1.00", "customer"), offer("x", 1, "1.00", "customer"), quote("x", 1, "0.99")]
    )
    def test_a_customer_at_the_stop_price_or_a_better_offer_cancels_the_pair(self, play, blocker):
        got = play(pair(), blocker)
        assert (got.fills, got.book) == ([], {"x": 1})
        assert got.cancelled == {"agency": (500, E2), "solicited": (500, E2)}

    def test_a_customers_all_or_none_order_does_not(self, play):
        assert play(pair(), offer("c", 500, "1.00", "customer", aon=True)).fills == CROSS


class TestOrdersOnTheAgencyOrdersSide:
    def test_only_the_prices_that_lock_or_cross_the_order_are_moved(self, play):
        got = play(pair(), response("low", 200, "0.95"), response("high", 300, "0.99"), bid("b", 1, "0.96"))
        assert (got.fills, got.rules) == ([("low", 200, "0.97"), ("high", 300, "0.99")], [G, E1])

    @pytest.mark.parametrize("price", ["0.99", "1.00", "1.01"])
    def test_the_price_never_reaches_the_stop_price(self, play, price):
        assert play(pair(), response("r", 500, "0.95"), bid("b", 1, price)).fills == [("r", 500, "0.99")]

    def test_a_customer_a_cent_under_the_stop_price_cancels_the_pair(self, play):
        got = play(pair(), response("r", 500, "0.95"), bid("c", 1, "0.99", "customer"))
        assert (got.fills, got.cancelled["agency"], got.cancelled["solicited"]) == ([], (500, G), (500, G))

    @pytest.mark.parametrize("other", [quote("x", 1, "0.97", side="buy"), bid("x", 9, "0.97", "customer", aon=True)])
    def test_quotes_and_all_or_none_orders_move_nothing(self, play, other):
        assert play(pair(), other, response("r", 500, "0.97")).fills == [("r", 500, "0.97")]


class TestTheBook:
    def test_an_order_sweeps_prices_up_to_its_limit_and_rests(self, play):
        got = play(offer("a", 10, "1.00"), offer("b", 10, "1.01"), offer("c", 10, "1.02"), bid("agency", 25, "1.01"))
        assert (got.fills, got.book) == ([("a", 10, "1.00"), ("b", 10, "1.01")], {"agency": 5, "c": 10})

    @pytest.mark.parametrize("taker", [bid("agency", 25, None), bid("agency", 25, "1.00", tif="ioc")])
    def test_what_is_left_of_a_market_or_ioc_order_is_cancelled(self, play, taker):
        got = play(offer("a", 10, "1.00"), taker)
        assert (got.fills, got.cancelled["agency"][0], got.book) == ([("a", 10, "1.00")], 15, {})

    def test_a_replacement_counts_what_has_already_traded(self, play):
        assert play(offer("a", 10, "1.00"), bid("b", 4, "1.00"), event("replace", id="a", size=7)).book == {"a": 3}

    def test_cancelling_an_order_that_is_gone_is_rejected_and_its_id_is_free(self, play):
        got = play(offer("a", 10, "1.00"), bid("b", 10, "1.00"), event("cancel", id="a"), offer("a", 5, "1.00"))
        assert (list(got.rejected), got.book) == (["a"], {"a": 5})

    def test_nothing_trades_in_a_halt(self, play):
        got = play(offer("a", 10, "1.00"), event("halt"), bid("b", 10, "1.00"))
        assert (got.others, list(got.rejected)) == ([], ["b"])

    def test_a_broker_dealer_may_not_send_an_all_or_none_order(self, play):
        assert list(play(offer("a", 10, "1.00", "broker_dealer", aon=True)).rejected) == ["a"]
