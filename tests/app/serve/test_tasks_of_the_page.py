"""What the page's workers make of a request, with no server and no browser."""

import json
from pathlib import Path

import pytest

from ruleproof.files import rulebooks
from ruleproof.invariants.rulebooks import BUILT_IN, all_probes
from ruleproof.serve.tasks import reply

SELL = {"event": "order", "id": "seller", "side": "sell", "size": "100", "price": "10.00"}
BUY = SELL | {"id": "buyer", "side": "buy"}
QUESTIONS = [
    pytest.param(probe.name, name, marks=[pytest.mark.long] * (probe.is_ours or name != probe.rulebooks[0]))
    for probe in all_probes()
    for name in probe.rulebooks
]


def sent(task, given, folder=Path()):
    return reply(task, json.dumps(given).encode(), folder)


def from_file(*events, **fields):
    return {"name": "mine.json", "text": json.dumps({"rulebook": "psx-price-time", "events": events} | fields)}


@pytest.mark.parametrize(("name", "rulebook"), QUESTIONS)
def test_every_question_opens_with_rows_that_read_back_as_its_witness(name, rulebook):
    start = {"rulebook": rulebook, "question": name}
    form = sent("open", start)["result"]
    outcome = sent("play", {"start": start, "events": form["events"]})["result"]["outcome"]
    assert "These orders break the claim" in outcome and "by the edits" not in outcome


@pytest.mark.parametrize("rulebook", BUILT_IN)
def test_every_rulebook_takes_its_own_switches(rulebook):
    start = {"rulebook": rulebook}
    switches = sent("open", start)["result"]["switches"]
    switched = {each["name"]: each["choices"][-1][0] if each["choices"] else each["default"] for each in switches}
    assert "Nothing trades." in sent("play", {"start": start, "switched": switched})["result"]["outcome"]


@pytest.mark.parametrize(("name", "text"), [("mine.toml", 'base = "psx-price-time"'), ("mine.py", "1 / 0")])
def test_no_request_or_upload_can_name_a_rulebook_file(tmp_path, name, text):
    path = tmp_path / name
    path.write_text(text)
    named = from_file(SELL, rulebook=str(path))
    (tmp_path / "log").write_text(named["text"])
    replies = [sent(task, {"rulebook": str(path), "condition": "incoming_buys"}) for task in ("open", "words", "ask")]
    replies += [sent("open", named), sent("play", {"start": named})]
    replies += [sent("audit", {"name": "day", "rulebook": each}, tmp_path) for each in ("", str(path))]
    assert ["is not a built-in rulebook" in json.dumps(each) for each in replies] == [True] * 7
    assert name == "mine.py" or rulebooks.load(str(path)).name == name


def test_reported_trades_are_audited_and_the_table_says_that_it_leaves_them_out(tmp_path):
    trade = {"event": "trade", "buy": "buyer", "sell": "seller", "size": 100}
    (tmp_path / "log").write_text(from_file(SELL, BUY, trade)["text"])
    assert "No finding in 2 events" in sent("audit", {"name": "day"}, tmp_path)["result"]["html"]
    assert "leaves out the file's 1 reported trade" in sent("open", from_file(SELL, BUY, trade))["notes"][0]


@pytest.mark.parametrize(
    ("task", "given", "error"),
    [
        ("open", {"rulebook": "phlx-1081", "example": "../witness"}, "unknown example '../witness'"),
        ("open", {"name": "mine.json", "text": "{"}, "mine.json: line 1, column 2: not valid JSON"),
        ("open", from_file(*[SELL] * 301), "mine.json: it has 301 events, and the table holds 300"),
        ("play", [], "expected an object"),
        ("play", {"start": {"rulebook": "plain-book"}, "switched": {"price_decimals": 3}}, "settings: two outcomes"),
        ("ask", {"rulebook": "phlx-1081", "condition": "print(halted)"}, "condition: column 1: a call is not allowed"),
    ],
)
def test_bad_input_is_named(task, given, error):
    assert sent(task, given)["error"].startswith(error)


def test_an_order_that_changes_sides_is_not_said_to_get_a_better_price():
    swapped = [SELL | {"side": "buy"}, BUY | {"side": "sell"}]
    outcome = sent("play", {"start": from_file(SELL, BUY), "events": swapped})["result"]["outcome"]
    assert [outcome.count(f">{each}<") for each in ("Gains", "Loses", "Added", "Removed")] == [0, 0, 2, 2]


def test_what_a_file_expects_is_checked_and_kept_until_it_is_edited():
    start = from_file(SELL, BUY, expect={"trades": []}, title="Mine")
    unedited, edited = ({"start": start, "events": [SELL, BUY | {"size": size}]} for size in ("100", "40"))
    assert "The file expects otherwise." in sent("play", unedited)["result"]["outcome"]
    assert json.loads(sent("save", unedited)["result"]["json"])["expect"] == {"trades": []}
    document = json.loads(sent("save", edited)["result"]["json"])
    assert (document["title"], [each["size"] for each in document["expect"]["trades"]]) == ("Mine (edited)", [40])
