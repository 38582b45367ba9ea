"""Files of format 1, written for the release or saved by it, open whole and play."""

import json

import pytest
from release_record import STORED, assert_kept, shape

SCENARIOS = ["solicitation", "complex-solicitation", "complex-orders", "stock-leg", "psx"]
LISTS = ("trades", "cancelled", "rejected", "book")
TERMS = {"id", "buy", "sell", "series", "side", "size", "price", "capacity", "aon", "displayed_size", "min_qty"}


def outcome(result):
    """What became of the orders. Citations and reasons may be corrected, so they are left out."""
    return sorted(
        " ".join([part, *(f"{name}={each[name]}" for name in sorted(each) if name in TERMS)])
        for part in LISTS
        for each in result[part]
    )


def test_scenarios_with_every_event_and_field_play_as_they_did(cli):
    ran = cli("run", *(STORED / f"{name}.json" for name in SCENARIOS), "--json")
    results = dict(zip(SCENARIOS, map(json.loads, ran.out.splitlines()), strict=True))
    assert ran.status == 0
    assert "ignored" not in ran.err
    assert_kept("outcomes", {name: outcome(result) for name, result in results.items()})
    assert_kept("json-run", shape(*results.values()))


@pytest.mark.parametrize("path", sorted(STORED.glob("saved/*.json")), ids=lambda path: path.stem)
def test_a_saved_witness_still_shows_what_it_showed(cli, path):
    witness, ran = json.loads(path.read_text()), cli("run", path, "--json")
    entered = {event[name] for event in witness["events"] for name in ("id", "contra_id") if name in event}
    seen = {each.get(name) for part in LISTS for each in ran.json[part] for name in ("id", "buy", "sell")}
    assert entered <= seen
    if witness["rulebook"] != "phlx-complex-2014":  # What its sweep may do is open to correction.
        assert (ran.status, ran.json["breaks"]) == (0, witness.get("breaks"))


def test_a_rulebook_file_keeps_its_settings(cli):
    (listed,) = cli("list", STORED / "settings.toml", "--json").json["rulebooks"]
    values = {each["name"]: each["value"] for each in listed["settings"]}
    assert listed["base"] == "phlx-1081"
    assert {"on_halt": "cancel", "minimum_size": 100, "complex_aon_counts": True}.items() <= values.items()


def test_replaced_clauses_decide(cli):
    """As filed, `answer` and `swept` fill the Agency Order. Here `swept` does not improve by enough to count."""
    ran = cli("run", STORED / "solicitation.json", "--rulebook", STORED / "clauses.toml", "--json")
    assert ran.status == 0
    assert "cancelled id=agency size=500" in outcome(ran.json)


def test_a_column_map_reads_its_table(cli):
    ran = cli("run", STORED / "firm.csv", "--rulebook", "psx-price-time", "--columns", STORED / "firm.toml", "--json")
    assert (ran.status, ran.err) == (0, "")
    assert outcome(ran.json) == ["cancelled id=a size=900", "trades buy=b price=10.05 sell=a size=100"]


def test_a_filled_in_template_plays(cli):
    ran = cli("run", STORED / "template.csv", "--json")
    assert (ran.status, ran.err) == (0, "")
    assert outcome(ran.json) == ["trades buy=b price=10.00 sell=a size=100"]
