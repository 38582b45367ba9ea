"""`ruleproof probe` answers from the engine, and says no more than its verdicts allow."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from saved import SAVED, look_for_witnesses_in

from ruleproof.files import rulebooks, scenarios
from ruleproof.invariants.solicitation.probes import PROBES
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.probe.inquiries import choose, inquiries_into
from ruleproof.probe.result import Answer
from ruleproof.show import ladders, losses
from ruleproof.show.outcomes import play
from ruleproof.verify.result import Results

HALT = next(probe for probe in PROBES if probe.name == "halt-trades-through")
COMMISSIONS = {
    "complex-aon-ignored",
    "aon-customer-bypassed",
    "cancelled-despite-improvement",
    "customer-at-stop-unfilled",
    "halt-trades-through",
    "halt-shuts-out-responses",
}
PAIR = {"event": "solicit", "id": "agency", "capacity": "customer", "side": "buy", "size": 5000, "price": "1.00"} | {
    "contra_id": "solicited",
    "contra_capacity": "firm",
    "contra_price": "1.00",
}


def order(name, side, size, price, event="order", **terms):
    return {"event": event, "id": name, "capacity": "firm", "side": side, "size": size, "price": price, **terms}


def played(*events, rulebook="phlx-1081"):
    return play(scenarios.from_document({"rulebook": rulebook, "events": list(events)}))


def lost(actual, otherwise):
    return [(each.order.id, each.harm.value, each.size, each.cents) for each in losses.losses(actual, otherwise)]


def test_a_probe_shows_the_orders_the_loss_the_remedy_and_the_condition(cli, monkeypatch):
    look_for_witnesses_in(monkeypatch, Path("nowhere"))
    ran = cli("probe", HALT.name, "--save", "saved")
    assert ran.status == 0
    parts = [HALT.question, HALT.answer, "Trading is halted.", "Bids Price Offers", "Decided by 1081(ii)(C).", "$"]
    parts += ['on_halt = "cancel"', HALT.cost, f"{HALT.condition}: proved", "Assumptions", "34-75300"]
    assert [part for part in parts if part not in ran.words] == []
    assert cli("run", f"saved/phlx-1081/{HALT.name}.json", "--json").json["breaks"] == HALT.name


def test_the_json_is_that_of_verify_with_more_fields(cli):
    ran = cli("probe", "one-contract-cancels-pair", "--json")
    [result] = ran.json["results"]
    verified = cli("verify", "phlx-1081", "--only", "one-contract-cancels-pair", "--json").json
    assert set(ran.json) == set(verified) and set(result) > set(verified["results"][0])
    assert (ran.status, result["verdict"], result["expected"], result["ours"]) == (0, "refuted", "fails", True)
    [trade] = result["alternative"]["outcome"]["trades"]
    assert float(result["alternative"]["losses"][0]["dollars"]) == trade["size"] * float(trade["price"]) * 100


def test_under_the_remedy_it_is_proved_and_the_filed_answer_is_not_given(cli):
    Path("remedy.toml").write_text('base = "phlx-1081"\non_halt = "cancel"\n')
    ran = cli("probe", HALT.name, "--rulebook", "remedy.toml")
    assert ran.status == 0
    assert "Under remedy.toml this cannot happen" in ran.words and "Verdict: proved" in ran.words
    assert HALT.answer not in ran.words and "Who loses" not in ran.words


@pytest.mark.parametrize("verdict", [Verdict.BOUNDED, Verdict.VACUOUS, Verdict.UNDECIDED])
def test_no_lesser_verdict_is_told_as_a_proof_or_as_the_filed_answer(verdict):
    [inquiry] = inquiries_into([HALT], [rulebooks.load("phlx-1081")])
    results = Results({"phlx-1081": inquiry.rulebook}, [Finding("phlx-1081", inquiry.invariant, verdict, orders=3)])
    words = Answer(inquiry, results).words
    assert words != HALT.answer and "That is proved" not in words
    assert ("up to 3 orders" in words) == (verdict is Verdict.BOUNDED)


def test_with_no_name_the_commissions_questions_are_answered_and_ours_listed():
    inquiries, listed = choose([], False, None)
    assert {each.probe.name for each in inquiries} == COMMISSIONS
    assert listed == [probe for probe in PROBES if probe.is_ours]
    assert {each.probe.name for each in choose([], True, None)[0]} == {probe.name for probe in listed}
    simple, _ = choose([], False, rulebooks.load("phlx-1081"))
    assert {each.probe.name for each in simple} == COMMISSIONS


@pytest.mark.parametrize("inquiry", inquiries_into(PROBES), ids=lambda each: each.probe.name)
def test_every_saved_witness_has_a_loser_and_is_mended_by_its_remedy(inquiry):
    rulebook = inquiry.rulebook
    events = scenarios.load(SAVED / rulebook.name / f"{inquiry.probe.name}.json").events
    finding = Finding(rulebook.name, inquiry.invariant, Verdict.REFUTED, events=events)
    answer = Answer(inquiry, Results({rulebook.name: rulebook}, [finding]))
    assert answer.comparison.losses and answer.deciding_rules
    assert answer.under_remedy is None or answer.under_remedy.broken is None
    json.dumps(answer.document())
    changed = replace(inquiry, rulebook=rulebooks.with_settings(rulebook, {"auction_ms": 100}))
    assert Answer(changed, answer.results).words != inquiry.probe.answer


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["halt-trade-through"], "Did you mean 'halt-trades-through'?"),
        ([HALT.name, "--rulebook", "psx-pro-rata"], "this rulebook has no probe 'halt-trades-through'"),
        (["--rulebook", "psx-price-time"], "this rulebook has no probes"),
        (["--rulebook", "missing.toml"], "cannot be read"),
        (["--save", f"{__file__}/saved"], "cannot be written to"),
    ],
)
def test_bad_input_is_named_before_any_work(cli, arguments, message):
    ran = cli("probe", *arguments)
    assert (ran.status, ran.out) == (2, "") and message in ran.err


@pytest.mark.parametrize(("mini", "shares"), [(False, 100), (True, 10)])
@pytest.mark.parametrize(("side", "other", "price"), [("buy", "sell", "0.98"), ("sell", "buy", "1.02")])
def test_dollars_count_the_shares_in_a_contract(mini, shares, side, other, price):
    start = [{"event": "market", "mini": mini}, PAIR | {"side": side}, order("r", other, 5000, price, "response")]
    assert lost(played(*start, {"event": "halt"}), played(*start)) == [
        ("agency", "price", 5000, 5000 * 2 * shares),
        ("r", "unfilled", 5000, 5000 * int(price.replace(".", "")) * shares),
    ]


def test_an_order_that_trades_less_and_dearer_has_both_losses():
    bid = order("bid", "buy", 300, "1.05")
    actual = played(order("offer", "sell", 100, "1.05"), bid)
    otherwise = played(order("cheap", "sell", 100, "1.00"), order("dear", "sell", 200, "1.02"), bid)
    assert lost(actual, otherwise) == [("bid", "price", 100, 100 * 5 * 100), ("bid", "unfilled", 200, 200 * 102 * 100)]


def test_shares_count_one_each_and_an_id_used_again_is_another_order():
    first = [order("a", "sell", 100, "10.00"), order("b", "buy", 100, "10.00"), order("a", "sell", 200, "10.01")]
    actual, otherwise = (
        played(*first, *more, rulebook="psx-price-time") for more in ([], [order("c", "buy", 200, None)])
    )
    assert lost(actual, otherwise) == [("a", "unfilled", 200, 200 * 1001)]
    assert [rung.price for rung in ladders.ladders(otherwise)[0].rungs] == ["market", "10.01", "10.00"]


def test_a_complex_order_that_trades_with_the_legs_is_counted_in_units_at_its_net_price():
    legs = [{"event": "leg", "series": "A", "side": "buy", "ratio": 2}, {"event": "leg", "series": "B", "side": "sell"}]
    for series, bid, ask in (("A", "1.00", "1.05"), ("B", "0.60", "0.65")):
        legs += [
            order(f"{series}1", "buy", 50, bid, series=series),
            order(f"{series}2", "sell", 50, ask, series=series),
        ]
    outcomes = [played(*legs, order("c", "buy", 10, net), rulebook="phlx-complex-2015") for net in ("1.40", "1.50")]
    assert ("c", "unfilled", 10, 10 * 150 * 100) in lost(*outcomes)


def test_an_order_passed_over_in_both_outcomes_is_named_and_one_priced_away_is_not():
    outcome = played(PAIR, order("near", "sell", 100, "1.00"), order("far", "sell", 100, "1.01"))
    assert lost(outcome, outcome) == [("near", "passed_over", 100, 100 * 100 * 100)]
