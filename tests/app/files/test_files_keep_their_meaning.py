"""Scenarios and rulebooks mean the same however they are saved, and writing never loses a file."""

import json
import os
from dataclasses import fields
from pathlib import Path

import pytest
from rows import event, offer, pair, quote, response, scenario, written

from ruleproof.base import disk
from ruleproof.base.errors import BadInput
from ruleproof.files import rows, rulebooks, scenarios
from ruleproof.invariants.rulebooks import BUILT_IN

PHLX = BUILT_IN["phlx-1081"]
EVERY_EVENT = [
    event("market", open=True, closes_at=57_600_000, increment="0.05", mini=False, other_auction=False),
    event("away", bid="0.00", ask="1.10"),
    offer("café", 10, "1.10", "customer", aon=True, tif="gtc", member="M1", time=5),
    {key: value for key, value in quote("q", 10, "1.10").items() if key != "capacity"},
    pair(contra_size=600, aon=False, contra_aon=False, order_type="stop", contra_tif="ioc", notice=False),
    response("r", 5, "0.99"),
    event("replace", id="r", size=6),
    event("cancel", id="r"),
    event("halt"),
    event("resume"),
    event("tick", time=900),
]


def events_of(*listed):
    return scenarios.load(Path(written(scenario(*listed)))).events


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def test_a_saved_scenario_reads_back_the_same_and_spells_no_default():
    events = events_of(*EVERY_EVENT)
    scenarios.save(Path("new/s.json"), scenarios.to_document(PHLX, events))
    assert scenarios.load(Path("new/s.json")).events == events
    assert json.loads(Path("new/s.json").read_text()) == scenario(*EVERY_EVENT)


@pytest.mark.parametrize("rulebook", BUILT_IN.values(), ids=BUILT_IN)
def test_every_field_of_every_event_can_be_written(rulebook):
    layouts = rows.layouts(rulebook.mechanism).values()
    assert {layout.event for layout in layouts} == set(rulebook.mechanism.events)
    for layout in layouts:
        assert {each.name for each in fields(layout.event)} <= {*layout.notations, *layout.implied}


def test_a_scenario_saved_under_a_rulebook_file_stands_alone():
    Path("r.toml").write_text('base = "phlx-1081"\non_halt = "cancel"\nauction_ms = 500')
    rulebook = rulebooks.load("r.toml")
    document = scenarios.to_document(rulebook, [])
    assert document == scenario(settings={"on_halt": "cancel"})
    assert scenarios.from_document(document).rulebook.rules == rulebook.rules


def test_a_scenario_finds_its_rulebook_file_beside_itself():
    Path("sub").mkdir()
    Path("sub/r.toml").write_text('base = "phlx-1081"\nminimum_size = 7')
    assert scenarios.load(Path(written(scenario(rulebook="r.toml"), "sub/s.json"))).rulebook.rules.minimum_size == 7


def test_rulebook_files_of_one_name_are_told_apart():
    for folder in ("old", "new"):
        disk.write_text(Path(folder, "r.toml"), 'base = "phlx-1081"')
    assert [each.name for each in rulebooks.load_all(["old/r.toml", "new/r.toml"])] == ["r.toml", "r.toml#2"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encodings_and_line_ends_change_nothing(encoding, newline):
    text = json.dumps(scenario(*EVERY_EVENT), indent=1, ensure_ascii=False)
    Path("other.json").write_text(text, encoding=encoding, newline=newline)
    Path("r.toml").write_text('# Café\nbase = "phlx-1081"\nauction_ms = 9\n', encoding=encoding, newline=newline)
    assert scenarios.load(Path("other.json")).events == events_of(*EVERY_EVENT)
    assert rulebooks.load("r.toml").rules.auction_ms == 9


@pytest.mark.parametrize(
    ("name", "spelt", "held"),
    [
        ("price", 1.15, 115),  # 1.15 * 100 is 114.99999999999999 in floating point
        ("price", 4.35, 435),
        ("price", 2, 200),
        ("price", " $1.050 ", 105),
        ("price", "90071992547409.93", 9007199254740993),
        ("size", 500.0, 500),
        ("size", "500", 500),
        ("id", 17, "17"),
        ("aon", "TRUE", True),
        ("time", "250", 250),
        ("time", "9:30", 34_200_000),
        ("time", "09:30:01.25", 34_201_250),
    ],
)
def test_a_value_is_read_exactly(name, spelt, held):
    assert getattr(events_of(offer("a", 1, "1.00") | {name: spelt})[0], name) == held


def test_letter_case_is_only_spelling_and_a_sweep_is_a_marked_response():
    spelt = response("r", 5, "0.99", "Market Maker", side="SELL", dna=True) | {"event": "Sweep"}
    assert events_of(spelt) == events_of(response("r", 5, "0.99", sweep=True, dna=True))


def test_an_event_without_a_time_has_that_of_the_one_before():
    assert [each.time for each in events_of(event("halt"), event("tick", time=7), event("resume"))] == [0, 7, 7]


def test_a_failed_write_leaves_the_old_file_and_no_litter(monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    Path("out.xml").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(BadInput, match=r"out\.xml: cannot be written: no space left on device"):
        disk.write_text(Path("out.xml"), "new")
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"out.xml": "old"}


def test_writing_keeps_a_link_and_the_files_permissions():
    real, link = Path("real"), Path("link")
    real.touch(0o600)
    link.symlink_to(real)
    disk.write_text(link, "new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (True, "new", 0o600)
