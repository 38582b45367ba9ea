"""Questions about whole outcomes, the entry rules, early ends, rejections and the orders themselves."""

from pathlib import Path

import pytest

long = pytest.mark.long


def answer(cli, rulebook, condition):
    ran = cli("ask", rulebook, condition, "--json", "--jobs", "1")
    return ran.json["answer"], ran.json["orders"]


@pytest.mark.parametrize(
    ("rulebook", "condition"),
    [
        ("phlx-complex-2015", "auctioned_buys and highest_trade_price > cpbbo_offer"),
        ("psx-price-time", "makes_odd_lot and displayed_left == 0 and hidden_traded == 0"),
        ("phlx-1081", "rejected and agency_size < 500"),
        *(
            pytest.param(*each, marks=long)
            for each in [
                ("phlx-complex-2014", "not auctioned_buys and lowest_trade_price < cpbbo_bid"),
                ("phlx-complex-2015", "in_live_auction and ended_early"),
                ("phlx-complex-2015", "opening_price > cpbbo_offer"),
                ("phlx-complex-2014", 'in_live_auction and any(o.response and o.capacity == "firm" for o in orders)'),
                ("phlx-complex-2015", "at_opening and ended_early"),
                ("phlx-complex-2015", "not opens_with_trade and any(o.traded > 0 for o in orders)"),
                ("phlx-complex-2015", 'auctioned_buys and any(o.side == "buy" and o.traded > 0 for o in orders)'),
                ("psx-pro-rata", "orders_traded == 1 and displayed_traded > 0 and hidden_traded > 0"),
                ("phlx-1081", "ended_early and not halted and improved"),
                ("phlx-1081", 'any(o.capacity == "professional" and o.traded > 0 for o in orders)'),
                ("phlx-1081", "improved and response_traded == 0 and all(o.price is None for o in orders)"),
                ("phlx-1081-complex", "agency_size < 500"),
                ("phlx-1081-complex", 'rejected and "1081(i)(C)" in paragraphs and agency_size == 500'),
            ]
        ),
    ],
)
def test_what_can_happen_is_possible(cli, rulebook, condition):
    assert answer(cli, rulebook, condition) == ("possible", None)


@long
@pytest.mark.parametrize(
    ("rulebook", "condition"),
    [
        ("phlx-1081", "agency_size < 500"),
        ("phlx-1081", "stop_price <= 0 or any(o.response and o.size > agency_size for o in orders)"),
        ("phlx-1081", 'any(o.aon and o.capacity == "firm" for o in orders)'),
        ("phlx-1081", "rejected and (crossed or cancelled or ended_early)"),
        ("phlx-1081", "halted and not ended_early"),
        ("psx-price-time", "best_price <= 0 or incoming_minimum > incoming_size"),
        ("psx-price-time", "sum(o.traded for o in orders) != incoming_traded"),
        ("phlx-complex-2015", "auctioned_traded > auctioned_size"),
        ("phlx-complex-2015", "auctioned_buys and highest_trade_price > auctioned_price"),
        ("phlx-complex-2015", "ended_early and opens_with_trade"),
    ],
)
def test_what_cannot_happen_is_proved_impossible(cli, rulebook, condition):
    assert answer(cli, rulebook, condition) == ("impossible", None)


def test_the_entry_rules_are_those_of_the_rulebook_asked(cli):
    Path("small.toml").write_text('base = "phlx-1081"\nminimum_size = 100\n')
    assert answer(cli, "small.toml", "agency_size < 500") == ("possible", None)


def test_a_field_that_orders_lack_is_refused(cli):
    ran = cli("ask", "psx-pro-rata", 'any(o.capacity == "firm" for o in orders)')
    assert ran.status == 2 and "has no capacity" in ran.err


def test_a_misspelt_capacity_in_a_file_is_refused(cli):
    body = 'def f(orders):\n    "A sentence."\n    return all(o.capacity != "profesional" for o in orders)\n'
    Path("own.py").write_text(f'from ruleproof import invariant\n@invariant("solicitation")\n{body}')
    ran = cli("verify", "phlx-1081", "--invariants", "own.py")
    assert ran.status == 2 and "Did you mean 'professional'?" in ran.err
