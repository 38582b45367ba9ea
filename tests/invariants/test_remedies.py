"""Each probe has a small, lifelike witness, and each remedy changes that witness's outcome as it is meant to."""

from dataclasses import replace
from itertools import product

import pytest
from saved import SAVED

from ruleproof.counterexamples.replay import replay
from ruleproof.files import rulebooks, scenarios
from ruleproof.invariants.claims import Expected
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.solicitation.probes import PROBES
from ruleproof.model.events import Away, Enter, Leg, Solicit
from ruleproof.model.orders import Capacity, Kind, Side
from ruleproof.model.reports import Cancelled, Trade

SIMPLE, COMPLEX, REMEDIED = "phlx-1081", "phlx-1081-complex", "phlx-1081-remedied"
CASES = [pytest.param(probe, base, id=f"{base}/{probe.name}") for probe in PROBES for base in probe.rulebooks]
WITNESSES = sorted(SAVED.glob("*/*.json"))
CROSS = [("solicited", 500, 100)]


def witness(base, name):
    return scenarios.load(SAVED / base / f"{name}.json").events


def claimed(rulebook):
    return {each.name: each for each in rulebook.invariants}


def reports(base, events, **settings):
    rulebook = rulebooks.with_settings(BUILT_IN[base], settings)
    session = rulebook.mechanism.session(rulebook.rules)
    return [report for event in events for report in session.play(event)] + session.finish()


def sellers(base, events, **settings):
    trades = [each for each in reports(base, events, **settings) if isinstance(each, Trade)]
    return [(trade.sell, trade.size, trade.price) for trade in trades]


def offer(name, size, price, capacity=Capacity.CUSTOMER, **terms):
    return Enter(id=name, side=Side.SELL, size=size, price=price, capacity=capacity, **terms)


def bid(name, size, price, capacity=Capacity.CUSTOMER):
    return replace(offer(name, size, price, capacity), side=Side.BUY)


def auction(*arrivals):
    return [next(each for each in witness(SIMPLE, "halt-trades-through") if isinstance(each, Solicit)), *arrivals]


@pytest.mark.parametrize(
    ("base", "name", "filed", "remedied"),
    [
        (COMPLEX, "complex-aon-ignored", CROSS, [("customer", 500, 99)]),
        (COMPLEX, "aon-customer-bypassed", CROSS, []),
        (SIMPLE, "aon-customer-bypassed", CROSS, []),
        (SIMPLE, "cancelled-despite-improvement", [], [("firm", 500, 100)]),
        (SIMPLE, "customer-at-stop-unfilled", [], [("customer", 500, 100)]),
        (SIMPLE, "halt-trades-through", CROSS, []),
        (SIMPLE, "halt-shuts-out-responses", CROSS, [("firm", 500, 99)]),
        (COMPLEX, "cancelled-despite-improvement", [], [("firm", 500, 100)]),
        (COMPLEX, "customer-at-stop-unfilled", [], [("customer", 500, 100)]),
        (COMPLEX, "halt-trades-through", CROSS, []),
        (COMPLEX, "halt-shuts-out-responses", CROSS, [("firm", 500, 99)]),
    ],
)
def test_a_remedy_changes_the_outcome_of_its_witness(base, name, filed, remedied):
    (probe,) = [each for each in PROBES if each.name == name]
    assert sellers(base, witness(base, name)) == filed
    assert sellers(base, witness(base, name), **probe.remedy) == remedied


@pytest.mark.parametrize(("probe", "base"), CASES)
def test_a_probe_fails_as_filed_and_holds_under_its_remedy(probe, base):
    filed, events = BUILT_IN[base], witness(base, probe.name)
    assert claimed(filed)[probe.name].expected is Expected.FAILS
    assert replay(filed, claimed(filed)[probe.name], events) == "The claim is false of this scenario."
    assert probe.is_ours or claimed(filed)[probe.condition].expected is Expected.HOLDS
    if probe.remedy:
        remedied = rulebooks.with_settings(filed, probe.remedy)
        assert claimed(remedied)[probe.name].expected is Expected.HOLDS
        assert replay(remedied, claimed(remedied)[probe.name], events) is None


@pytest.mark.parametrize(("probe", "base"), CASES)
def test_the_alternative_leads_to_other_trades(probe, base):
    events, other = witness(base, probe.name), probe.alternative
    instead = sellers(base, other.events(events), **other.settings) if other else sellers(base, events, **probe.remedy)
    assert instead != sellers(base, events)


@pytest.mark.parametrize(("probe", "base"), CASES)
def test_a_witness_is_short_and_lifelike(probe, base):
    events = witness(base, probe.name)
    assert sum(not event.series and not isinstance(event, Leg) for event in events) <= 5
    orders = [event for event in events if isinstance(event, Enter | Solicit)]
    assert all(50 <= order.price <= 250 and (order.size == 1 or order.size % 100 == 0) for order in orders)
    if base == SIMPLE:
        assert isinstance(events[0], Away)
        assert all(events[0].bid < order.price < events[0].ask for order in orders)


@pytest.mark.parametrize("path", WITNESSES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_removing_any_order_from_a_saved_witness_ends_the_violation(path):
    scenario = scenarios.load(path)
    rulebook, invariant, events = scenario.rulebook, scenario.breaks, scenario.events
    assert replay(rulebook, invariant, events) is not None
    orders = [n for n, event in enumerate(events) if hasattr(event, "id")]
    assert [n for n in orders if replay(rulebook, invariant, events[:n] + events[n + 1 :])] == []


@pytest.mark.parametrize("base", [SIMPLE, COMPLEX])
def test_the_remedied_rulebook_has_every_remedy_and_mends_every_question(base):
    remedied = BUILT_IN[f"{base}-remedied"]
    remedies = {name: value for probe in PROBES for name, value in probe.remedy.items()} | {"on_halt": "cancel"}
    assert rulebooks.with_settings(BUILT_IN[base], remedies).rules == remedied.rules
    asked = [probe.name for probe in PROBES if base in probe.rulebooks and not probe.is_ours]
    assert {claimed(remedied)[name].expected for name in asked} == {Expected.HOLDS}


def test_improving_interest_goes_ahead_of_the_customer_at_the_stop_price():
    events = auction(offer("customer", 300, 100), offer("firm", 400, 98, Capacity.FIRM, kind=Kind.RESPONSE))
    assert sellers(SIMPLE, events, customer_at_stop_counts=True) == [("firm", 400, 98), ("customer", 100, 100)]


def test_a_customer_who_bids_the_stop_price_cancels_the_pair_under_every_remedy():
    assert sellers(REMEDIED, auction(offer("firm", 500, 99, Capacity.FIRM, kind=Kind.RESPONSE), bid("c", 1, 100))) == []


@pytest.mark.parametrize(("size", "traded"), [(499, []), (500, [("customer", 500, 100)]), (501, CROSS)])
def test_under_every_remedy_an_all_or_none_customer_blocks_trades_or_is_too_large(size, traded):
    assert sellers(REMEDIED, auction(offer("customer", size, 100, aon=True))) == traded


def test_counted_all_or_none_complex_orders_fill_just_as_simple_ones_do():
    legs = [each for each in witness(COMPLEX, "complex-aon-ignored") if each.series]
    terms = list(product((200, 300, 500), (False, True)))
    for chosen in product(terms, repeat=3):
        orders = [
            offer(f"seller{n}", size, 99 - n, aon=aon, kind=Kind.ORDER if aon else Kind.RESPONSE)
            for n, (size, aon) in enumerate(chosen)
        ]
        events = auction(*orders)
        assert sellers(COMPLEX, [*legs, *events], complex_aon_counts=True) == sellers(SIMPLE, events)


def test_a_counted_all_or_none_order_that_the_legs_displace_cancels_the_pair():
    cheaper_leg = offer("leg", 100, 198, Capacity.FIRM, series="A")
    told = reports(COMPLEX, [*witness(COMPLEX, "complex-aon-ignored"), cheaper_leg], complex_aon_counts=True)
    assert {each.id: each.rule for each in told if isinstance(each, Cancelled)} == dict.fromkeys(
        ["agency", "solicited"], "1081(ii)(E)(5)"
    )
