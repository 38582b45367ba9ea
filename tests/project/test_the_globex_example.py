"""The example of an engineer's own rule gives the figures of its source, and its one false claim is found."""

import json
import runpy
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples" / "globex.py"
BOOK = [5, 9, 57, 4, 28, 300]


def test_the_steps_give_the_published_figures():
    steps = runpy.run_path(str(EXAMPLE))
    assert steps["time_priority"](50, BOOK) == [5, 9, 36, 0, 0, 0]
    shares = steps["pro_rata"](50, BOOK, 2)
    assert shares == [0, 0, 7, 0, 3, 37]
    assert steps["levelling"](50 - sum(shares), BOOK, shares) == [1, 1, 0, 1, 0, 0]


@pytest.mark.long
def test_one_claim_is_refuted_and_the_others_are_proved(cli):
    results = json.loads(cli("prove", EXAMPLE, "--json").out)["results"]
    assert [(each["invariant"], each["verdict"]) for each in results if each["verdict"] != "proved"] == [
        ("under pure pro rata, a larger order never gets less", "refuted")
    ]
