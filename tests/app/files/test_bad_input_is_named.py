"""Bad input ends with status 2 and one line that gives the file, the place and the cause."""

import json
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rows import event, offer, pair, scenario, written

from ruleproof.base import disk
from ruleproof.base.errors import BadInput
from ruleproof.files import documents, scenarios
from ruleproof.show.outcomes import play

ORDER = offer("a", 10, "1.00")


def assert_refused(ran, message):
    assert (ran.status, ran.out) == (2, "")
    assert ran.err.startswith(f"Error: {message}")
    assert ran.err.count("\n") == 1


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (offer("b", -5, "1.00"), "size: must be at least 1, but is -5"),
        (offer("b", 0, "1.00"), "size: must be at least 1, but is 0"),
        (offer("b", 1.5, "1.00"), "size: 1.5 is not a whole number"),
        (offer("b", True, "1.00"), "size: expected a whole number, but found true"),
        (offer("b", 10**30, "1.00"), f"size: {10**30} is too large"),
        (offer("b", None, "1.00"), "the field 'size' is missing"),
        (offer("b", 5, "1.005"), "price: '1.005' is finer than a cent"),
        (offer("b", 5, 1.0499), "price: 1.0499 is finer than a cent"),
        (offer("b", 5, "1.00001"), "price: '1.00001' is finer than a cent"),
        (offer("b", 5, "-1"), "price: must be at least 0.01, but is -1.00"),
        (offer("b", 5, "1,05"), "price: expected a price such as 1.05, but found '1,05'"),
        (offer("b", 5, ""), "price: expected a price such as 1.05, but found ''"),
        (offer("b", 5, float("nan")), "price: expected a price such as 1.05, but found NaN"),
        (offer("b", 5, "1.00", "custmer"), "capacity: unknown value 'custmer'. Did you mean 'customer'?"),
        (offer("b", 5, "1.00", side="long"), "side: unknown value 'long'. Choose from: buy, sell."),
        (offer("b", 5, "1.00", aon="maybe"), "aon: expected true or false, but found 'maybe'"),
        (offer("b", 5, None, prise="1.00"), "unknown field 'prise'. Did you mean 'price'?"),
        (offer(" ", 5, "1.00"), "id: must not be empty"),
        (offer("a", 5, "1.00"), "id: the id 'a' is already in use"),
        (pair(contra_id="agency"), "contra_id: the id 'agency' is already in use"),
        (event("tick", time=99), "time: it is earlier than the event before"),
        (event("tick", time="25:00"), "time: expected milliseconds or a clock time"),
        (event("tick", time="30:00.1"), "time: '30:00.1' has lost its hour"),
        (event("responce"), "unknown event 'responce'. Did you mean 'response'?"),
        ({"id": "b"}, "the field 'event' is missing"),
        ("halt", "expected an object in braces, but found 'halt'"),
    ],
)
def test_a_bad_event_is_named_by_its_number_and_field(cli, row, message):
    assert_refused(cli("run", written(scenario(ORDER | {"time": 100}, row))), f"s.json: event 2: {message}")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": 2}, "format: this version of ruleproof reads format 1, not 2"),
        ({"rulebook": "phlx1081"}, "rulebook: unknown rulebook 'phlx1081'. Did you mean 'phlx-1081'?"),
        ({"rulebook": None}, "the field 'rulebook' is missing"),
        ({"events": {}}, "events: expected a list in square brackets, but found an object"),
        ({"evnts": []}, "unknown field 'evnts'. Did you mean 'events'?"),
        ({"settings": {"onhalt": "cancel"}}, "settings: unknown setting 'onhalt'. Did you mean 'on_halt'?"),
        ({"breaks": "customer-priorty"}, "breaks: unknown invariant 'customer-priorty'. Did you mean 'customer-pr"),
        ({"expect": {"trade": []}}, "expect: unknown field 'trade'. Did you mean 'trades'?"),
        ({"expect": {"trades": [{"buy": "a"}]}}, "expect: trades: entry 1: the field 'sell' is missing"),
    ],
)
def test_a_bad_field_of_the_scenario_is_named(cli, changes, message):
    assert_refused(cli("run", written(scenario(ORDER, **changes))), f"s.json: {message}")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b"[]", "it names no rulebook. Pass --rulebook."),
        (b'{"events": [\n', "line 2, column 1: not valid JSON: the file ends too soon"),
        ("{\n“events”: []}".encode(), "line 2, column 1: not valid JSON: expecting property name"),
        (b'{"source": "\xc3\xa9",\n"title": "caf\xe9"}', "line 2: this is not UTF-8 text"),
        (b'{"events": [], "events": []}', "the field 'events' is given twice"),
        pytest.param(b'{"events": ' + b"[" * 200_000, "the JSON is nested too deeply", id="deep"),
        pytest.param(b'{"format": ' + b"9" * 10_000, "a number in it is too long to read", id="long"),
    ],
)
def test_a_file_that_is_not_a_scenario_says_why(cli, content, message):
    Path("s.json").write_bytes(content)
    assert_refused(cli("run", "s.json"), f"s.json: {message}")


def test_a_trailing_comma_is_called_that(cli):
    Path("s.json").write_text('{"events": [],\n}')
    assert "trailing comma" in cli("run", "s.json").err


@pytest.mark.parametrize("number", ["1e999999999", "1e-999999999"])
def test_a_vast_exponent_is_refused_without_being_worked_out(cli, number):
    Path("s.json").write_text(json.dumps(scenario(offer("a", 1, "X"))).replace('"X"', number))
    assert_refused(cli("run", "s.json"), "s.json: event 1: price: 1E")


def test_a_missing_file_a_folder_and_an_oversized_file_are_refused(cli, monkeypatch):
    assert_refused(cli("run", "none.json"), "none.json: cannot be read: no such file or directory")
    assert_refused(cli("run", "."), ".: cannot be read: is a directory")
    monkeypatch.setattr(disk, "LARGEST_FILE", 10)
    Path("r.toml").write_text('base = "phlx-1081"')
    assert_refused(cli("list", "r.toml"), "r.toml: it is larger than the limit")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('on_halt = "cancel"', "'base' is missing"),
        ('base = "phlx-1018"', "base: unknown built-in rulebook 'phlx-1018'. Did you mean 'phlx-1081'?"),
        ('base = "phlx-1081"\nleftover = "time"', "unknown setting 'leftover'. Did you mean 'leftovers'?"),
        ('base = "phlx-1081"\non_halt = "cancle"', "on_halt: unknown value 'cancle'. Did you mean 'cancel'?"),
        ('base = "phlx-1081"\non_halt = true', "on_halt: expected a name in quotes, but found true"),
        ('base = "phlx-1081"\nauction_ms = 0', "auction_ms: must be at least 1, but is 0"),
        ('base = "phlx-1081"\non_halt = cancel', "line 2, column 11: not valid TOML: expected a number, true, false"),
        ("base = “phlx-1081”", "line 1, column 8: not valid TOML"),
    ],
)
def test_a_bad_rulebook_file_is_named_with_its_setting_or_line(cli, text, message):
    Path("r.toml").write_text(text, encoding="utf-8")
    assert_refused(cli("list", "r.toml"), f"r.toml: {message}")


def test_a_look_alike_character_is_called_by_its_name(cli):
    Path("r.toml").write_text('base =\u00a0"phlx-1081"', encoding="utf-8")
    assert "begins with a no-break space" in cli("list", "r.toml").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["phlx-108"], "unknown rulebook 'phlx-108'. Did you mean 'phlx-1081'?"),
        (["none.toml"], "none.toml: cannot be read"),
        (["--only", "customer-first"], "unknown invariant 'customer-first'. Did you mean"),
        (["--timeout", "0"], "--timeout: must be a number of seconds above 0"),
        (["--timeout", "nan"], "--timeout: must be a number of seconds above 0"),
        (["--junit", "."], ".: cannot be written: it is a folder"),
        (["--junit", "file/out.xml"], "file: cannot be written to: not a directory"),
        (["--save", "file"], "file: cannot be written to: not a directory"),
        (["--export", "file/smt"], "file/smt: cannot be written to: not a directory"),
    ],
)
def test_verify_refuses_a_bad_argument_before_it_starts(cli, arguments, message):
    Path("file").write_text("kept")
    assert_refused(cli("verify", *arguments), message)
    assert Path("file").read_text() == "kept"


def test_recheck_without_cvc5_says_how_to_get_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "cvc5", None)
    assert_refused(cli("verify", "--recheck"), "--recheck: this needs the cvc5 solver")


@pytest.mark.parametrize(
    "arguments", [["verfy"], ["run"], ["verify", "--orders", "0"], ["verify", "--jobs", "x"], ["list", "--jsn"]]
)
def test_a_bad_command_line_shows_the_usage(cli, arguments):
    ran = cli(*arguments)
    assert ran.status == 2
    assert "Usage: ruleproof" in ran.err


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=5), inner, max_size=2),
    max_leaves=3,
)


@settings(max_examples=200, deadline=None, database=None, derandomize=True)
@given(st.sampled_from([*pair(), "time", "member", "aon", *scenarios.FIELDS]), ANY_JSON)
def test_any_value_in_any_field_is_played_or_refused(name, value):
    document = scenario(pair(), **{name: value}) if name in scenarios.FIELDS else scenario(pair(**{name: value}))
    with suppress(BadInput):
        assert play(scenarios.from_document(documents.parse(json.dumps(document)))).failure is None
