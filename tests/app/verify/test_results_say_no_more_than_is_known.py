"""How verdicts reach the terminal, JSON, JUnit and the exit status. The verdicts here are given, not found."""

from dataclasses import replace
from xml.etree import ElementTree

import pytest
from faults import MARKET_MAKERS_FIRST, THROUGH_THE_STOP_PRICE
from rows import pair, scenario, written
from saved import look_for_witnesses_in

from ruleproof.base.caching import cache_folder
from ruleproof.counterexamples import shrinking
from ruleproof.files import scenarios
from ruleproof.invariants.claims import Expected
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.verify import replays, view
from ruleproof.verify.discharging import discharged
from ruleproof.verify.formats import to_sarif, to_xml
from ruleproof.verify.markdown import to_markdown
from ruleproof.verify.replays import Replay
from ruleproof.verify.result import Results

PHLX = BUILT_IN["phlx-1081"]
HOLDS = next(each for each in PHLX.invariants if each.name == "customer-priority")
FAILS = replace(HOLDS, expected=Expected.FAILS)
EVENTS = scenarios.from_document(scenario(pair())).events

PROVED = Finding(PHLX.name, HOLDS, Verdict.PROVED, lemmas=("the shares add up",))
BOUNDED = Finding(PHLX.name, HOLDS, Verdict.BOUNDED, orders=6)
REFUTED = Finding(PHLX.name, HOLDS, Verdict.REFUTED, events=EVENTS, note="The claim is false.")
VACUOUS = Finding(PHLX.name, HOLDS, Verdict.VACUOUS)
UNDECIDED = Finding(PHLX.name, HOLDS, Verdict.UNDECIDED, note="Out of time.")


def results(*findings, replayed=()):
    return Results({PHLX.name: PHLX}, findings, replayed)


@pytest.fixture
def shown(capsys):
    def show(*findings, explain=False, verbose=False, replayed=(), require_proof=False):
        view.show(replace(results(*findings, replayed=replayed), require_proof=require_proof), explain, verbose)
        return " ".join(capsys.readouterr().out.split())

    return show


@pytest.mark.parametrize(
    ("findings", "status"),
    [
        ([PROVED, BOUNDED, replace(REFUTED, invariant=FAILS)], 0),
        ([PROVED, REFUTED], 1),
        ([VACUOUS], 1),
        ([replace(PROVED, invariant=FAILS)], 1),
        ([replace(PROVED, rechecked=False)], 1),
        ([PROVED, UNDECIDED], 3),
        ([UNDECIDED, REFUTED], 1),
    ],
)
def test_any_surprise_fails_the_gate_and_outranks_an_open_question(shown, findings, status):
    assert results(*findings).status == status
    assert shown(*findings).endswith("All as expected.") == (status == 0)


def test_an_example_that_does_not_replay_fails_the_gate(shown):
    with MARKET_MAKERS_FIRST.planted():
        replayed = replays.replay_all([PHLX])
    assert results(PROVED, replayed=replayed).status == 1
    assert "The example phlx-1081/sufficient-interest does not replay." in shown(PROVED, replayed=replayed)


def test_a_saved_witness_that_breaks_nothing_is_a_surprise(monkeypatch, tmp_path):
    (tmp_path / PHLX.name).mkdir()
    written(scenario(pair(), breaks=HOLDS.name), tmp_path / PHLX.name / "stale.json")
    look_for_witnesses_in(monkeypatch, tmp_path)
    assert [(each.kind, each.name) for each in replays.replay_all([PHLX]) if each.surprises] == [("witness", "stale")]
    assert {each.kind for each in replays.replay_all([PHLX], only=["price-priority"])} == {"example", "drill"}


def test_a_witness_that_no_file_could_hold_is_not_confirmed(monkeypatch):
    (invariant,) = (each for each in PHLX.invariants if each.name == THROUGH_THE_STOP_PRICE.breaks)
    monkeypatch.setattr(shrinking, "shrink", lambda rulebook, invariant, events: tuple(events))
    free = [replace(EVENTS[0], price=0, contra_price=0)]
    with THROUGH_THE_STOP_PRICE.planted():
        assert shrinking.confirmed(PHLX, invariant, free) is not None
        assert replays.confirmed_as_file(PHLX, invariant, free) is None
        assert replays.confirmed_as_file(PHLX, invariant, EVENTS)[0] == EVENTS


def test_a_bounded_verdict_always_shows_its_bound(shown):
    assert "bounded (6 orders)" in shown(BOUNDED)
    assert "bounded (6 orders)" in to_xml(results(BOUNDED))
    assert results(BOUNDED).document()["results"][0]["orders"] == 6


def test_an_ordinary_terminal_shows_every_name_whole(shown, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    words = shown(*(replace(BOUNDED, invariant=each) for each in PHLX.invariants), verbose=True).split()
    assert {each.name for each in PHLX.invariants} <= set(words)


def test_a_proof_that_the_second_solver_does_not_confirm_says_so(shown):
    assert "proved, not confirmed by cvc5" in shown(replace(PROVED, rechecked=False))


def test_assumptions_are_listed_once_and_the_rest_is_explained_on_request(shown):
    brief, full = shown(PROVED, BOUNDED, verbose=True), shown(PROVED, explain=True)
    assert [brief.count(each.sentence) for each in HOLDS.decision.assumptions] == [1] * len(HOLDS.decision.assumptions)
    for words in (HOLDS.sentence, "Lemma: the shares add up", PHLX.mechanism.readings["tiers"]):
        assert words in full
        assert words not in brief


def test_a_pass_takes_a_line_for_each_rulebook_and_two_more(capsys):
    verdicts = {Expected.HOLDS: Verdict.PROVED, Expected.FAILS: Verdict.REFUTED}
    findings = [Finding(name, each, verdicts[each.expected]) for name in BUILT_IN for each in BUILT_IN[name].invariants]
    view.show(Results(BUILT_IN, findings))
    *tallies, pointer, conclusion = capsys.readouterr().out.splitlines()
    assert [line.partition(": ")[0] for line in tallies] == list(BUILT_IN)
    assert "--verbose" in pointer and conclusion == "All as expected."


def test_a_required_proof_makes_a_bound_an_open_question_in_every_format(shown):
    strict = replace(results(PROVED, BOUNDED), require_proof=True)
    assert (strict.status, replace(strict, findings=[PROVED]).status) == (3, 0)
    assert f"{HOLDS.name}: bounded (6 orders), but a proof is required" in shown(BOUNDED, require_proof=True)
    assert ElementTree.fromstring(to_xml(strict)).get("errors") == "1"
    assert "Expected: proved" in to_markdown(strict)
    assert "expected: proved" in to_sarif(strict)


@pytest.mark.parametrize(
    ("name", "decision", "weak", "verdict", "lowered"),
    [
        ("phlx-1081", HOLDS.decision.name, "phlx-1081", Verdict.REFUTED, Verdict.UNDECIDED),
        ("phlx-1081", HOLDS.decision.name, "phlx-1081", Verdict.BOUNDED, Verdict.BOUNDED),
        ("phlx-complex-2015", "leg-pbbo", "phlx-1081", Verdict.REFUTED, Verdict.UNDECIDED),
    ],
)
def test_what_a_lone_result_rests_on_is_checked_too(name, decision, weak, verdict, lowered):
    def verify(work):
        return [Finding(r.name, each, verdict if r.base == weak else Verdict.PROVED, 6) for r, each in work]

    invariant = next(each for each in BUILT_IN[name].invariants if each.decision.name == decision)
    (found,) = discharged([(BUILT_IN[name], invariant)], [Finding(name, invariant, Verdict.PROVED)], verify)
    assert found.verdict is lowered
    assert found.note.endswith(f"is {verdict.value}.")


def test_a_refutation_is_told_as_orders_and_prices(shown):
    words = shown(REFUTED)
    assert HOLDS.sentence in words
    assert "agency buys 500 from solicited at 1.00." in words


def test_json_gives_each_result_its_witness_and_all_that_it_rests_on():
    document = results(PROVED, REFUTED).document()
    proved, refuted = document["results"]
    assert document["format"] == 1 and "z3" in document["versions"]
    assert proved.items() >= {"verdict": "proved", "expected": "holds", "orders": None, "scenario": None}.items()
    assert [each["name"] for each in proved["readings"]] == list(HOLDS.readings)
    assert len(proved["assumptions"]) == len(HOLDS.decision.assumptions)
    assert proved["lemmas"] == ["the shares add up"]
    assert refuted["scenario"] == scenario(pair(), breaks=HOLDS.name)


def test_junit_counts_surprises_as_failures_and_open_questions_as_errors():
    stale = Replay(PHLX.name, "witness", "w", "", ["It does not break."])
    root = ElementTree.fromstring(to_xml(results(PROVED, REFUTED, VACUOUS, UNDECIDED, replayed=[stale])))
    assert [root.get(name) for name in ("tests", "failures", "errors")] == ["5", "3", "1"]
    assert [case[0].tag for case in root.iter("testcase")] == ["system-out", "failure", "failure", "error", "failure"]


def test_users_text_stays_text_in_junit():
    name = '<a b="c">&\x00\ud800.toml'
    xml = to_xml(Results({name: PHLX}, [replace(UNDECIDED, rulebook=name, note="]]>\x1b")]))
    (case,) = ElementTree.fromstring(xml.encode()).iter("testcase")
    assert case.get("classname") == r'<a b="c">&\x00\ud800.toml'
    assert r"]]>\x1b" in case[0].text


def test_the_cache_goes_where_the_environment_says(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "xdg"))
    monkeypatch.setenv("RULEPROOF_CACHE", str(tmp_path / "own"))
    assert cache_folder() == tmp_path / "own"
    monkeypatch.delenv("RULEPROOF_CACHE")
    assert cache_folder() == tmp_path / "xdg" / "ruleproof"
    monkeypatch.delenv("XDG_CACHE_HOME")
    assert cache_folder() == tmp_path / ".cache" / "ruleproof"
