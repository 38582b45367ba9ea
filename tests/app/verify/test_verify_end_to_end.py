"""`ruleproof verify` from the command line to the solver and back."""

from pathlib import Path
from xml.etree import ElementTree

from faults import THROUGH_THE_STOP_PRICE

NAME = THROUGH_THE_STOP_PRICE.breaks
ONE = ("verify", "phlx-1081", "--only", NAME)
ALONE = ("--only", "orders-accepted-by-the-rule", "--json")  # of PSX. It rests on no other invariant.


def verdict(ran):
    (result,) = ran.json["results"]
    return result


def test_a_true_invariant_passes_and_the_filings_examples_replay(cli):
    ran = cli(*ONE, "--json", "--junit", "out/junit.xml")
    assert ran.status == 0
    assert verdict(ran)["verdict"] in ("proved", "bounded")
    assert sum(each["kind"] == "example" and not each["surprises"] for each in ran.json["replays"]) >= 6
    assert ElementTree.parse("out/junit.xml").find(f".//testcase[@name='{NAME}']/system-out") is not None


def test_a_second_run_comes_from_the_cache_unless_that_is_declined(cli):
    assert cli(*ONE).words.endswith("All as expected.")
    assert verdict(cli(*ONE, "--json"))["cached"]
    cli("verify", "psx-price-time", *ALONE)
    assert not verdict(cli("verify", "psx-price-time", *ALONE, "--no-cache"))["cached"]


def test_a_fault_fails_the_gate_with_a_saved_witness_that_replays(cli):
    with THROUGH_THE_STOP_PRICE.planted():
        ran = cli(*ONE, "--json", "--save", "found")
        replayed = cli("run", "--json", f"found/phlx-1081/{NAME}.json")
    assert (ran.status, verdict(ran)["verdict"]) == (1, "refuted")
    assert replayed.json["breaks"] == NAME


def test_obligations_are_exported_and_rechecked_under_a_rulebook_file(cli):
    Path("r.toml").write_text('base = "psx-price-time"\nround_lot = 50')
    ran = cli("verify", "r.toml", *ALONE, "--recheck", "--export", "smt")
    assert (ran.status, verdict(ran)["rulebook"], verdict(ran)["rechecked"]) == (0, "r.toml", True)
    assert any("(check-sat)" in path.read_text() for path in Path("smt").rglob("*.smt2"))


def test_a_remembered_verdict_is_not_used_for_other_settings_or_a_changed_engine(cli):
    cli(*ONE)
    assert verdict(cli(*ONE, "--json"))["seconds"] == 0
    Path("r.toml").write_text('base = "psx-price-time"\nround_lot = 49')
    cli("verify", "psx-price-time", *ALONE)
    assert verdict(cli("verify", "r.toml", *ALONE))["seconds"] > 0
    with THROUGH_THE_STOP_PRICE.planted():
        assert verdict(cli(*ONE, "--json"))["verdict"] == "refuted"
