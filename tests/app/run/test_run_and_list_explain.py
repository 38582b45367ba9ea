"""`run` tells what happened and whether it was expected; `list` tells what there is to check."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from faults import THROUGH_THE_STOP_PRICE
from rows import bid, event, offer, pair, response, scenario, written

from ruleproof.files import scenarios
from ruleproof.files.shipped import shipped
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.model.rebinding import rebound
from ruleproof.model.solicitation.conclusion import without_improvement
from ruleproof.run import work as run

AUCTION = [bid("b", 10, "0.97"), pair(), response("r", 500, "0.97"), event("cancel", id="nobody", time=600)]
TRADE = {"buy": "agency", "sell": "r", "size": 500, "price": "0.98", "rule": "1081(ii)(G)"}
EXAMPLES = [path for name in BUILT_IN for kind, path in shipped(name) if kind == "example"]


def test_json_has_the_promised_shape(cli):
    ran = cli("run", "--json", written(scenario(*AUCTION)))
    assert (ran.status, ran.err) == (0, "")
    assert ran.json == {
        "format": 1,
        "file": "s.json",
        "trades": [TRADE],
        "cancelled": [{"id": "solicited", "size": 500, "rule": "1081(ii)(E)(1)"}],
        "rejected": [{"id": "nobody", "rule": "1080(b)(i)", "reason": "no open order has this id"}],
        "book": [
            {"id": "b", "kind": "order", "capacity": "firm", "side": "buy", "size": 10, "price": "0.97", "aon": False}
        ],
        "breaks": None,
        "surprises": [],
    }


def test_the_steps_come_in_order_and_a_timer_is_not_blamed_on_the_next_event(cli):
    words = cli("run", written(scenario(*AUCTION))).words
    steps = [
        "Order b (firm): buy 10 at 0.97.",
        "A Request for Response goes out for 500 at 1.00. 1081(ii)(A)(3)",
        "The timer runs out, which ends the auction. 1081(ii)(B)(1)",
        "agency buys 500 from r at 0.98. 1081(ii)(G)",
        "4 600 ms Request to cancel nobody.",
        "nobody is rejected: no open order has this id.",
        "Left on the book",
    ]
    assert sorted(steps, key=words.index) == steps


def test_an_unusual_term_is_never_left_out_of_the_telling(cli):
    events = [event("market", mini=True), pair(notice=False), offer("o", 5, None, "customer", aon=True, tif="ioc")]
    words = cli("run", written(scenario(*events))).words
    assert "Market: mini true." in words
    assert "notice false" in words
    assert "sell 5 at the market, all-or-none, tif ioc." in words


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_each_example_from_the_filings_gives_the_filings_outcome(cli, path):
    example = scenarios.load(path)
    assert "trades" in example.expect and ("34-" in example.source or example.rulebook.name == "plain-book")
    ran = cli("run", path)
    assert (ran.status, ran.out.splitlines()[-1]) == (0, "The outcome is as expected.")


@pytest.mark.parametrize(
    ("expect", "surprises"),
    [
        ({"trades": [{"buy": "agency", "sell": "r", "size": "500", "price": 0.98}], "book": [{"id": "b"}]}, 0),
        ({"trades": [TRADE | {"price": "0.97"}]}, 2),
        ({"trades": [TRADE, TRADE]}, 1),
        ({"rejected": []}, 1),
    ],
)
def test_an_outcome_other_than_the_expected_one_is_status_1(cli, expect, surprises):
    ran = cli("run", "--json", written(scenario(*AUCTION, expect=expect)))
    assert (ran.status, len(ran.json["surprises"])) == (min(surprises, 1), surprises)


def test_a_rulebook_option_replaces_the_files_rulebook_and_its_settings(cli):
    Path("r.toml").write_text('base = "phlx-1081"\non_halt = "cancel"')
    file = written(scenario(pair(), event("halt"), settings={"minimum_size": 900}))
    assert len(cli("run", "--json", file).json["rejected"]) == 2
    ran = cli("run", "--json", file, "--rulebook", "r.toml")
    assert [each["rule"] for each in ran.json["cancelled"]] == ["1081(ii)(C)", "1081(ii)(C)"]


def test_a_witness_must_break_what_it_says_unless_another_rulebook_is_tried(cli):
    file = written(scenario(pair(), breaks=THROUGH_THE_STOP_PRICE.breaks))
    with THROUGH_THE_STOP_PRICE.planted():
        ran = cli("run", "--json", file)
    assert (ran.status, ran.json["breaks"]) == (0, THROUGH_THE_STOP_PRICE.breaks)
    assert ran.json["trades"][0]["price"] == "1.01"
    mended = cli("run", file)
    assert mended.status == 1
    assert "is said to break stop-price-improved-or-matched, but does not" in mended.out
    assert cli("run", file, "--rulebook", "phlx-1081").status == 0


def test_an_engine_that_raises_is_a_violation_and_not_a_traceback(cli):
    with rebound({without_improvement: lambda *_: 1 // 0}):
        ran = cli("run", written(scenario(pair(), event("halt"))))
    assert ran.status == 1
    assert "The engine failed at event 2. ZeroDivisionError" in ran.out


def test_a_bad_file_does_not_stop_the_others_and_each_gets_a_line(cli):
    ran = cli("run", "--json", written(scenario(), "a.json"), "none.json", written(scenario(), "b.json"))
    assert ran.status == 2
    assert [json.loads(line)["file"] for line in ran.out.splitlines()] == ["a.json", "b.json"]


def test_users_text_is_neither_markup_nor_control_codes(cli):
    name = "[/red]:smile:\x1b[2J\u202e\ud800"
    ran = cli("run", written(scenario(offer(name, 1, "1.00"), title=name)))
    assert ran.out.count(r"[/red]:smile:\x1b[2J\u202e\ud800") == 3
    assert "\x1b" not in ran.out
    assert "\x1b" not in cli("run", "\x1b[2J.json").err


def test_a_terminal_that_knows_only_ascii_still_gets_the_outcome(tmp_path):
    file = written(scenario(offer("café", 1, "1.00")), tmp_path / "s.json")
    command = [sys.executable, "-m", "ruleproof", "run", file]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"caf\xe9" in done.stdout


def test_ctrl_c_ends_a_command_quietly(cli, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(run, "play", interrupted)
    ran = cli("run", written(scenario()))
    assert (ran.status, ran.err.strip()) == (130, "")


def test_list_shows_every_setting_invariant_and_reading(cli):
    Path("r.toml").write_text('base = "phlx-1081"\nleftovers = "largest_size"')
    (listed,) = cli("list", "--json", "r.toml").json["rulebooks"]
    assert (listed["name"], listed["base"], listed["settings"][0]["value"]) == ("r.toml", "phlx-1081", "largest_size")
    assert [each["name"] for each in listed["invariants"]] == [each.name for each in BUILT_IN["phlx-1081"].invariants]
    words = cli("list", "r.toml").words
    assert all(each["name"] in words for part in ("settings", "invariants", "readings") for each in listed[part])


def test_commands_that_need_no_solver_load_none():
    script = "import sys; from ruleproof.cli import main; main(['list']); print(*sys.modules, file=sys.stderr)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr.split()
    assert "ruleproof.cli" in loaded
    assert not {"z3", "cvc5", "hypothesis", "crosshair"} & set(loaded)
