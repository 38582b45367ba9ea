"""The fields of each command's JSON, its exit statuses, and the engine protocol of `conform`.

`mutate`, and a `diff` that finds something, take a minute or more. `make test-long` runs them.
"""

import json
import shlex
import sys
from pathlib import Path

import pytest
from release_record import STORED, assert_kept, shape

PSX = "psx-price-time"
long = pytest.mark.long


def kept(name, ran, status, opaque=()):
    assert (ran.status, ran.json["format"]) == (status, 1), ran.err
    assert_kept(f"json-{name}", shape(ran.json, opaque=("events", "settings", *opaque)))


def test_verify(cli):
    only = ["--only", "no-allocation-above-size", "--only", "larger-order-never-gets-less", "--only", "nobody-trades"]
    own = ["--invariants", STORED / "own_invariants.py"]
    ran = cli("verify", PSX, *only, *own, "--save", "out", "--jobs", "1", "--json")
    kept("verify", ran, 0, opaque=["scenario"])
    assert sorted(each["verdict"] for each in ran.json["results"]) == ["proved", "refuted", "refuted"]
    assert cli("run", f"out/{PSX}/larger-order-never-gets-less.json").status == 0


def test_ask(cli):
    ran = cli("ask", PSX, "incoming_traded > 0", "--orders", "1", "--jobs", "1", "--json")
    kept("ask", ran, 0)
    assert ran.json["answer"] == "possible"


def test_probe(cli):
    kept("probe", cli("probe", "halt-trades-through", "--json"), 0, opaque=["book", "cancelled", "rejected"])


def test_search(cli):
    options = ["--only", "shares-conserved", "--engine", "crosshair", "--budget", "0.1"]
    kept("search", cli("search", PSX, *options, "--json"), 0)


def test_clauses(cli):
    kept("clauses", cli("clauses", PSX, "--only", "obtainable", "--jobs", "1", "--json"), 0)


def test_audit(cli):
    kept("audit", cli("audit", STORED / "log.csv", "--jobs", "1", "--json"), 1)


def test_diff_of_a_rulebook_with_itself(cli):
    kept("diff-same", cli("diff", PSX, PSX, "--json"), 0)


@long
def test_diff_that_finds_a_difference(cli):
    ran = cli("diff", PSX, "psx-pro-rata", "--orders", "2", "--jobs", "1", "--json")
    kept("diff", ran, 1, opaque=["book", "cancelled", "rejected"])


@long
def test_mutate(cli):
    ran = cli("mutate", "phlx-1081", "--only", "mirrored_fill", "--jobs", "1", "--json")
    kept("mutate", ran, 0)


def test_report(cli):
    assert cli("report", PSX, "--only", "no-allocation-above-size").status == 0
    assert "no-allocation-above-size" in Path("ruleproof-report.html").read_text(encoding="utf-8")


def test_an_own_invariant_reads_each_field_of_an_options_order(cli):
    own = ["--invariants", STORED / "own_option_invariants.py", "--only", "no-plain-order-trades"]
    ran = cli("verify", "phlx-1081", *own, "--orders", "1", "--jobs", "1", "--json")
    assert (ran.status, [each["verdict"] for each in ran.json["results"]]) == (0, ["refuted"])


@pytest.mark.parametrize("door", ["--engine", pytest.param("--program", marks=long)])
def test_conform_speaks_to_an_engine_as_it_did(cli, door):
    engine = STORED / "idle_engine.py"
    named = f"{engine}:play" if door == "--engine" else shlex.join([sys.executable, str(engine)])
    ran = cli("conform", PSX, door, named, "--supports", "limit", "--rounds", "0", "--jobs", "1", "--json")
    kept("conform", ran, 1, opaque=["paragraphs", "book", "cancelled", "rejected"])
    assert [ran.json["verdicts"][each] for each in ("crash", "hang", "malformed")] == [0, 0, 0]
    assert_kept("engine-input", shape(*map(json.loads, Path("asked.jsonl").read_text().splitlines())))


def test_a_surprise_bad_input_and_an_undecided_result_keep_their_statuses(cli):
    Path("empty.csv").write_text("event,id,side,size,price\n")
    assert cli("run", STORED / "psx.json").status == 0
    Path("wrong.json").write_text(json.dumps({"rulebook": PSX, "events": [], "expect": {"book": [{"id": "a"}]}}))
    assert cli("run", "wrong.json").status == 1
    assert cli("run", "missing.json").status == 2
    assert cli("run", "--no-such-flag").status == 2
    assert cli("audit", "empty.csv", "--rulebook", PSX).status == 3


def test_ctrl_c_keeps_its_status(cli, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(sys.stdout, "write", interrupt)
        assert cli("template", PSX).status == 130
