"""The wide cases find the faults of real engines, send all that a rulebook has, and keep within a stated range."""

from decimal import Decimal
from functools import cache, partial
from itertools import islice
from random import Random

import plain_engine
import pytest
from conforming import drawn, edge_cases, reported, scope_of, walker

from ruleproof.base.errors import Status
from ruleproof.conform import suite
from ruleproof.files import rows, rulebooks, scenarios
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.show.outcomes import play

PLAIN = BUILT_IN["plain-book"]


@cache
def plain_edges():
    return edge_cases(PLAIN)


@cache
def plain_documents():
    return [(case, scenarios.to_document(PLAIN, case.events)) for case in (*plain_edges(), *drawn(PLAIN))]


@pytest.mark.long
def test_an_engine_written_apart_conforms():
    report = reported(PLAIN, plain_engine.play, [case for case, _ in plain_documents()])
    assert report.status is Status.AS_EXPECTED and report.verdicts["agreed"] == report.run.total() > 800


@pytest.mark.long
@pytest.mark.parametrize("fault", plain_engine.FAULTS)
def test_each_fault_is_found_and_shrunk(fault):
    """Only a case on which the fault changes the result is played, which spares the reference the rest."""

    def is_changed(document):
        try:
            return plain_engine.play(document, fault) != plain_engine.play(document)
        except KeyError:
            return True

    cases = (case for case, document in plain_documents() if is_changed(document))
    report = reported(PLAIN, partial(plain_engine.play, fault=fault), list(islice(cases, 5)), stops_at_first=True)
    (found,) = report.divergences
    assert len(found.finding.events) <= {"ids_wrap": 1001, "sixty_four_fills": 80}.get(fault, 8)


def test_a_long_run_shrinks_to_the_few_events_that_matter():
    def engine(scenario):
        """It does not report one cancel, which comes at the very end."""
        events = scenario["events"]
        is_late = events[0]["id"] == "oldest" and events[-1]["event"] == "cancel" and events[-1]["id"] == "oldest"
        return plain_engine.play(scenario) | ({"cancelled": [], "rejected": []} if is_late else {})

    longest = edge_cases(PLAIN, scope_of(PLAIN, limits="orders=150"))
    (churn,) = [case for case in longest if case.events[0].id == "oldest"]
    (found,) = reported(PLAIN, engine, [churn]).divergences
    assert len(churn.events) > 150 and len(found.finding.events) == 2


@pytest.mark.parametrize("name", ["plain-book", "psx-pro-rata", "phlx-1081"])
def test_random_runs_send_every_event_and_field(name):
    rulebook = BUILT_IN[name]
    spelt, layouts = scope_of(rulebook).types.spelt, rows.layouts(rulebook.mechanism)
    documents = [spelt(scenarios.to_document(rulebook, each)) for each in walker(rulebook).walks(Random(0), 80)]
    sent = [row for document in documents for row in document["events"]]
    assert {row["event"] for row in sent} == set(layouts)
    wanted = {field for each in layouts.values() for field in each.notations if field in each.defaults}
    assert wanted - {field for row in sent for field in row} == (set() if rows.has_series(layouts) else {"series"})


def test_a_minimum_meets_size_that_it_cannot_get():
    def is_it(events):
        return [(each.size, each.min_qty) for each in events] == [(100, None), (300, 300), (200, 200)]

    short = (case.events for case in edge_cases(BUILT_IN["psx-price-time"]) if len(case.events) == 3)
    assert "ioc" in {events[-1].tif.value for events in short if is_it(events)}


def test_no_case_leaves_the_stated_range():
    scope = scope_of(
        PLAIN, "cancel,replace", "odd_ids", "price=10..20,tick=0.05,size=..5000,lot=100,orders=6,levels=3,id=5"
    )
    cases = [*(case.events for case in plain_edges()[:-20:5]), *walker(PLAIN).walks(Random(0), 20)]
    for events in map(scope.applied, cases):
        assert scope.applied(events) == events
        listed = scenarios.to_document(PLAIN, events)["events"]
        prices = {Decimal(row["price"]) for row in listed if "price" in row}
        assert len(prices) <= 3 and all(10 <= each <= 20 and each % Decimal("0.05") == 0 for each in prices)
        assert all(row.get("size", 100) in range(100, 5001, 100) and len(row["id"]) <= 5 for row in listed)
        assert all(row.keys() <= {"event", "id", "side", "size", "price", "time"} for row in listed)
        names = [row["id"] for row in listed if row["event"] == "order"]
        assert len(set(names)) == len(names) <= 6


def test_a_stated_range_silences_only_what_lies_beyond_it():
    cases = [case for case in plain_edges() if len(case.events) == 3 and case.events[0].size >= 2**31]
    engine = partial(plain_engine.play, fault="size_32_bits")
    found = [
        reported(PLAIN, engine, cases, scope_of(PLAIN, limits=f"size={most}"), stops_at_first=True)
        for most in (2**32 - 1, 2**32)
    ]
    assert [each.status for each in found] == [Status.AS_EXPECTED, Status.SURPRISE]


def test_fractions_are_compared_in_the_rulebooks_own_decimals():
    rulebook = rulebooks.with_settings(PLAIN, {"price_decimals": 4, "size_decimals": 8})
    cases = [case for case in edge_cases(rulebook) if len(case.events) == 3][::6]

    def engine(scenario, digits=8):
        trades = play(scenarios.from_document(scenario)).listings["trades"]
        return {
            "trades": [
                each | {"size": max(round(Decimal(each["size"]), digits), Decimal(1).scaleb(-digits))}
                for each in trades
            ]
        }

    assert reported(rulebook, engine, cases).status is Status.AS_EXPECTED
    report = reported(rulebook, partial(engine, digits=6), cases, stops_at_first=True)
    assert [each.finding.parts for each in report.divergences] == [("trades",)]
    assert report.run.keys() == {suite.EDGE}
