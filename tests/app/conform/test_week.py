"""Own cases, saved divergences, accepted differences, unsupported cases, and other settings."""

import json
import sys
from functools import partial
from pathlib import Path
from random import Random

import plain_engine
import pytest
from conforming import reported, walker

from ruleproof.base.errors import BadInput, Status
from ruleproof.conform import accepting, order_types, suite
from ruleproof.conform.accepting import Acceptance
from ruleproof.files import scenarios
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.show.outcomes import play

PLAIN = BUILT_IN["plain-book"]
PROGRAM = f"{sys.executable} {plain_engine.__file__}"


def order(name, side, size, price="1.00", **terms):
    return {"event": "order", "id": name, "side": side, "size": size, "price": price, **terms}


def case(*events):
    return suite.Case(suite.EDGE, scenarios.from_document({"events": list(events)}, PLAIN).events)


def with_faults(*faults):
    """The engine has the first of the faults that makes a difference."""

    def engine(scenario):
        right = plain_engine.play(scenario)
        return next((got for each in faults if (got := plain_engine.play(scenario, each)) != right), right)

    return engine


IOC = [order("a", "sell", 1), order("b", "buy", 2, tif="ioc")]
FLOAT = [order("a", "sell", 1, "1.13", tif="gtc"), order("c", "sell", 1, "2.00"), {"event": "cancel", "id": "c"}]
WRAPS = [order("a", "buy", 2**32 + 1, tif="ioc", stop_price="9.00"), order("b", "buy", 2**32 + 1, post_only=True)]


def test_an_accepted_difference_fails_no_run_and_hides_no_other():
    known = [Acceptance("", ("ioc",), "By design."), Acceptance("crash", ("cancel",), "Long gone.")]
    report = reported(PLAIN, with_faults("ioc_rests"), [case(*IOC), case(*FLOAT)], acceptances=known)
    assert (report.status, report.divergences) == (Status.AS_EXPECTED, [])
    assert [each["cases"] for each in report.document()["accepted"]] == [1, 0]
    report = reported(PLAIN, with_faults("ioc_rests", "size_32_bits"), [case(*IOC), case(*WRAPS)], acceptances=known)
    assert report.status is Status.SURPRISE
    assert [each.needs for each in report.divergences] == [()]


def test_an_acceptance_that_needs_nothing_covers_only_what_needs_nothing():
    (wraps,) = reported(PLAIN, with_faults("size_32_bits"), [case(*WRAPS)]).divergences
    known = [Acceptance(wraps.finding.name, (), "Sizes wrap.")]
    report = reported(PLAIN, with_faults("ioc_rests", "size_32_bits"), [case(*WRAPS), case(*IOC)], acceptances=known)
    assert (report.verdicts["accepted"], [each.needs for each in report.divergences]) == (1, [("ioc",)])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[[accept]]\nname = "crash"', "accept 1: the field 'reason' is missing"),
        ('[[accept]]\nname = "crash"\nreason = " "', "accept 1: reason: must not be empty"),
        ('[[accept]]\nname = "crash"\nreason = "r"\nneeds = ["cancle"]', "needs: unknown order type 'cancle'"),
        ('[[accept]]\nreason = "r"', "say what is accepted"),
        ('[[acept]]\nname = "crash"', "Did you mean 'accept'?"),
    ],
)
def test_a_bad_file_of_differences_is_named(tmp_path, text, words):
    (path := tmp_path / "known.toml").write_text(text)
    with pytest.raises(BadInput) as error:
        accepting.load(path, order_types.known(PLAIN.mechanism))
    assert "known.toml" in str(error.value) and words in str(error.value)


def test_an_unsupported_case_is_counted_and_is_neither_a_crash_nor_a_pass():
    def engine(scenario):
        has_ioc = any(event.get("tif") == "ioc" for event in scenario["events"])
        return {"unsupported": "no IOC"} if has_ioc else plain_engine.play(scenario)

    report = reported(PLAIN, engine, [case(*IOC), case(*FLOAT)])
    assert (report.status, report.document()["unsupported"]) == (Status.AS_EXPECTED, {"no IOC": 1})
    assert reported(PLAIN, engine, [case(*IOC)]).status is Status.UNDECIDED


def test_the_settings_under_which_an_engine_conforms_are_named():
    settings = {"market_remainder": "rest", "replace_keeps_place": "never"}
    requeued = [order("a", "sell", 2), order("b", "sell", 2), {"event": "replace", "id": "a", "size": 1}]
    cases = [case(order("a", "sell", 1), order("b", "buy", 2, None)), case(*requeued, order("c", "buy", 1)), case(*IOC)]
    cases += [suite.Case(suite.WALK, each) for each in walker(PLAIN).walks(Random(0), 5)]

    def engine(scenario):
        return dict(play(scenarios.from_document(scenario | {"settings": settings})).listings)

    assert reported(PLAIN, engine, cases).settings == settings
    faulty = partial(plain_engine.play, fault="ioc_rests")
    report = reported(PLAIN, lambda each: (faulty if "ioc" in str(each) else engine)(each), cases[1:3])
    assert report.settings is None
    assert [{"replace_keeps_place": "never"}] in [each.settings for each in report.divergences]


def test_a_log_is_a_case_and_its_saved_divergence_comes_first_the_next_time(cli):
    Path("day.csv").write_text(
        "event,id,side,size,price,tif\norder,z,buy,5,0.50,\norder,a,sell,1,1,\norder,b,buy,2,1,ioc\n"
    )
    usual = ("conform", "plain-book", "--fail-fast", "--save", "out", "--json", "--program")
    ran = cli(*usual, f"{PROGRAM} ioc_rests", "--cases", "day.csv")
    assert (ran.status, ran.json["files"]) == (1, [{"file": "day.csv", "origin": "own", "verdict": "fault"}])
    (saved,) = Path("out/plain-book").iterdir()
    kept = saved.read_text()
    assert len(json.loads(kept)["events"]) == 2
    ran = cli(*usual, f"{PROGRAM} ioc_rests")
    assert (
        ran.status,
        {name: count for name, count in ran.json["cases"].items() if name != "edges_not_run" and count},
    ) == (1, {"saved": 1})
    Path("big.json").write_text(json.dumps({"events": WRAPS}))
    (name,) = (
        each["name"] for each in cli(*usual, f"{PROGRAM} size_32_bits", "--cases", "big.json").json["divergences"]
    )
    saved.replace(mended := saved.with_stem(name.removesuffix("-2")))
    ran = cli(*usual, f"{PROGRAM} size_32_bits", "--cases", "big.json")
    assert ran.json["files"][0]["verdict"] == "agreed" and mended.read_text() == kept
