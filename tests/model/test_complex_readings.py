"""Rule 1080.07 where the text is easy to misread, or reads two ways. The cPBBO is 0.90 to 1.10."""

import pytest
from rows import bid, offer
from spread import MAKER, OPEN, SHUT, cited, messages, player, resting, sweep, trades

from ruleproof.model.complex_orders import all_or_none_search
from ruleproof.model.orders import Side
from ruleproof.model.reports import Explanation
from ruleproof.show.narration import report_sentence

OPENING = "1080.07(d)(ii)(C)(2)"
OLD = "phlx-complex-2014"


@pytest.fixture
def play(tmp_path):
    return player(tmp_path)


def whole(make, name, size, price):
    return make(name, size, price, "customer", aon=True)


UNEVEN = [whole(offer, "small", 3, "1.00"), whole(offer, "large", 8, "1.00"), whole(bid, "b", 8, "1.00")]


@pytest.mark.parametrize(("weighing", "made"), [("most", [("b", "large", 8, "1.00")]), ("single_pass", [])])
def test_the_opening_passes_over_an_all_or_none_order_to_trade_more(play, weighing, made):
    assert trades(play(SHUT, *UNEVEN, OPEN, opening_all_or_none=weighing)) == made


@pytest.mark.parametrize("rulebook", [OLD, "phlx-complex-2015"])
def test_so_does_the_cross_after_a_cola(play, rulebook):
    auction = [bid("x", 1, "0.95", "customer"), sweep("s", 1, "0.95")]
    assert trades(play(*auction, *UNEVEN, rulebook=rulebook))[1:] == [("b", "large", 8, "1.00")]


def test_past_the_bound_one_pass_stands_and_the_run_says_so(play, monkeypatch):
    monkeypatch.setattr(all_or_none_search, "MOST_RANGES", 3)
    outcome = play(SHUT, *UNEVEN, OPEN)
    told = [each.text for moment in outcome.moments for each in moment.reports if isinstance(each, Explanation)]
    assert trades(outcome) == []
    assert any("too many ways" in text for text in told)


@pytest.mark.parametrize(("weighing", "opened"), [("most", (12, "1.04")), ("single_pass", (4, "0.99"))])
def test_the_opening_has_one_price_and_what_still_crosses_trades_on_the_cbook(play, weighing, opened):
    orders = [whole(bid, "B", 12, "1.08"), bid("b", 4, "0.99"), offer("s", 4, "0.99"), whole(offer, "S", 12, "1.04")]
    first, later = play(SHUT, *orders, OPEN, opening_all_or_none=weighing).listings["trades"]
    assert ((first["size"], first["price"]), first["rule"], later["rule"]) == (opened, OPENING, "1080.07(f)(iii)")


@pytest.mark.parametrize(
    ("orders", "told", "sentence"),
    [
        ([offer("s", 10, "1.00")], (None, Side.SELL, 10), "to sell 10."),
        ([whole(bid, "b", 30, "0.95"), offer("s", 10, "1.00")], (None, Side.BUY, 20), "to buy 20."),
        ([bid("b", 10, "1.00"), offer("s", 10, "1.00")], (100, None, 0), "with no imbalance at 1.00."),
        ([bid("b", 10, "1.00", tif="ioc")], (0, Side.BUY, 0), "with no imbalance, sent as a buy of 0 at 0.00."),
    ],
)
def test_the_notification_gives_the_true_imbalance_or_says_that_there_is_none(play, orders, told, sentence):
    (message,) = messages(play(SHUT, *orders, OPEN))
    assert (message.price, message.side, message.size) == told
    assert report_sentence(message).endswith(sentence)


@pytest.mark.parametrize("rulebook", [OLD, "phlx-complex-2015"])
@pytest.mark.parametrize(("allowed", "book"), [(True, {"p": 10}), (False, {})])
def test_a_professional_may_send_all_or_none(play, rulebook, allowed, book):
    order = bid("p", 10, "1.00", "professional", aon=True)
    assert resting(play(order, rulebook=rulebook, professional_all_or_none=allowed)) == book


@pytest.mark.parametrize(
    ("settings", "rejected"), [({}, {"at", "beyond", "bid"}), ({"sweeps_must_improve": False}, set())]
)
def test_in_2014_a_cola_sweep_must_improve_its_side_of_the_cpbbo(play, settings, rejected):
    offers = [sweep("inside", 1, "1.09"), sweep("at", 1, "1.10"), sweep("beyond", 1, "1.11")]
    others = [bid("bid", 1, "0.90", MAKER, event="sweep"), offer("order", 1, "1.10", MAKER)]
    outcome = play(bid("x", 10, "1.10", "customer"), *offers, *others, rulebook=OLD, **settings)
    assert cited(outcome, "rejected") == dict.fromkeys(rejected, "1080.07(e)(iv)")


@pytest.mark.parametrize("sender", ["customer", "firm", "away_market_maker"])
@pytest.mark.parametrize(("anyone", "shares"), [(True, {"other": 6, "maker": 6}), (False, {"maker": 12})])
def test_in_2014_anyones_sweep_shares_the_second_tier_or_is_rejected(play, sender, anyone, shares):
    sweeps = [sweep("other", 12, "1.02", sender), sweep("maker", 12, "1.02")]
    outcome = play(bid("x", 12, "1.05", "customer"), *sweeps, rulebook=OLD, anyone_may_sweep=anyone)
    assert {seller: size for _, seller, size, _ in trades(outcome)} == shares


@pytest.mark.parametrize(
    ("by_class", "shares"), [(False, {"firm": 20, "maker": 5}), (True, {"customer": 10, "maker": 5, "late": 10})]
)
def test_the_opening_serves_better_limits_or_classes_first(play, by_class, shares):
    offers = [offer("firm", 20, "0.80"), offer("maker", 10, "0.82", MAKER), offer("late", 20, "0.84", MAKER)]
    orders = [*offers, offer("customer", 10, "0.86", "customer"), bid("b", 25, "1.00")]
    outcome = play(SHUT, *orders, OPEN, opening_class_before_limit=by_class)
    assert {seller: size for buyer, seller, size, _ in trades(outcome) if buyer == "b"} == shares


@pytest.mark.parametrize(("customers_first", "seller"), [(False, "firm"), (True, "customer")])
def test_at_one_price_a_cola_serves_the_better_limit_or_the_customer_first(play, customers_first, seller):
    orders = [bid("x", 10, "1.05", "customer"), offer("firm", 10, None), offer("customer", 10, "0.91", "customer")]
    assert trades(play(*orders, cola_customers_first_at_best_price=customers_first))[0] == ("x", seller, 10, "0.91")


@pytest.mark.parametrize(
    ("at_the_limit", "sender", "price"), [(False, "firm", "1.02"), (True, "firm", "0.98"), (True, "customer", "1.02")]
)
def test_what_a_cola_leaves_trades_at_the_midpoint_or_a_non_customers_limit(play, at_the_limit, sender, price):
    orders = [bid("x", 10, "1.06", "customer"), offer("s", 20, "0.98", sender), bid("y", 10, "1.06", "customer")]
    assert trades(play(*orders, limit_prices_after_cola=at_the_limit))[1] == ("y", "s", 10, price)


@pytest.mark.parametrize(("setting", "ceiling"), [("cola_ms", 5000), ("opening_delay_ms", 60_000)])
def test_a_timer_past_its_ceiling_gets_a_note(cli, tmp_path, setting, ceiling):
    def note(value):
        (tmp_path / "r.toml").write_text(f'base = "{OLD}"\n{setting} = {value}\n')
        ran = cli("list", tmp_path / "r.toml")
        assert ran.status == 0
        return ran.err

    assert (note(ceiling), f"above the {ceiling}" in note(ceiling + 1)) == ("", True)
