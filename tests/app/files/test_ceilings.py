"""A setting above what its filing allows is used, with a note."""

from pathlib import Path

import pytest
from rows import pair, response, scenario, written

import ruleproof

NOTE = "Note: auction_ms = 501 is above the 500 that 1081(ii)(A)(4) allows. It is used as given."


def answered_late(auction_ms):
    return scenario(pair(), response("late", 500, "0.99", time=500), settings={"auction_ms": auction_ms})


@pytest.mark.parametrize(("auction_ms", "seller", "said"), [(500, "solicited", ""), (501, "late", NOTE)])
def test_only_a_timer_past_its_ceiling_is_noted(cli, auction_ms, seller, said):
    ran = cli("run", written(answered_late(auction_ms)), "--json")
    assert (ran.status, ran.json["trades"][0]["sell"], ran.err.strip()) == (0, seller, said)


def test_a_rulebook_file_is_noted_once(cli):
    Path("slow.toml").write_text('base = "phlx-1081"\nauction_ms = 501\n')
    ran = cli("list", "slow.toml", "./slow.toml", "--json")
    assert (ran.status, ran.err.strip()) == (0, NOTE)


def test_a_program_gets_the_note_from_the_logger(caplog):
    assert ruleproof.run(answered_late(501))["status"] == 0
    assert caplog.messages == [NOTE]
