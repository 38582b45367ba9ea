"""A replaced clause may use dicts, sorting and changes in place, and gets the verdicts of the plain one."""

import json
from pathlib import Path

import pytest

CLAUSE = """
def price_clear_of(resting_bid, ending):
    steps = {"above": 1, "below": -1}
    prices = [ending.stop_price + steps["below"]] * 2
    prices[0] = resting_bid
    prices[0] += steps.get("above", 0)
    prices.sort(reverse=%s)
    return prices.pop()
"""


@pytest.mark.parametrize(
    ("reverse", "verdict"), [(True, "proved"), pytest.param(False, "refuted", marks=pytest.mark.long)]
)
def test_a_clause_in_ordinary_python_is_judged(cli, reverse, verdict):
    Path("mine.py").write_text(CLAUSE % reverse)
    Path("mine.toml").write_text('base = "phlx-1081"\n[clauses]\nprice_clear_of = "mine.py"\n')
    ran = cli("verify", "mine.toml", "--only", "only-solicited-at-stop-price", "--json")
    assert [each["verdict"] for each in json.loads(ran.out)["results"]] == [verdict]
