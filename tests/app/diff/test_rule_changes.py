"""A rulebook's own clause is proved afresh, and `diff` says that nothing changes only if that is so."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from rows import offer, pair, scenario, written

import ruleproof
from ruleproof.ask import parse
from ruleproof.base.caching import cache_folder
from ruleproof.counterexamples.differences import Sorter, changes_between
from ruleproof.counterexamples.shrinking import confirmed
from ruleproof.diff import comparing, result, work
from ruleproof.files import rulebooks
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.proofs import verification
from ruleproof.proofs.comparison import Comparison, Excuse
from ruleproof.proofs.options import Options
from ruleproof.verify.discharging import discharged

CLAUSES = """
from ruleproof.model.contracts import require
from ruleproof.model.orders import Side
from ruleproof.model.psx import shares
from ruleproof.model.psx.shares import obtainable as built_in

def harmless(order, stop_price):
    return order.side is not Side.BUY and order.price + 1 <= stop_price


def slip(order, stop_price):
    return order.side is not Side.BUY and order.price + 1 < stop_price


def wrapped(size, minimum, left):
    return built_in(size, minimum, left)


def greedy(size, minimum, left):
    if minimum > 0:
        return built_in(size, minimum, left)
    return size


def rare(size, minimum, left):
    return 0 if size == 123457 and left == 76543 else built_in(size, minimum, left)


def looping(order, stop_price):
    while True:
        return True


def misnamed(offer, stop_price):
    return True


def any_round_lot(rules, price, size, rivals):
    return size >= rules.round_lot


def never(rules, price, size, rivals):
    return False


def by_way_of_the_module(size, minimum, left):
    return shares.obtainable(size, minimum, left)


@require(lambda left: left > 0, "something is left")
def _checked(size, minimum, left):
    return built_in(size, minimum, left)


def fussy(size, minimum, left):
    return _checked(size, minimum, left)


def silent(order, stop_price):
    return None
"""


def own(clause, function, base="phlx-1081"):
    Path("mine.py").write_text(CLAUSES)
    Path(f"{function}.toml").write_text(f'base = "{base}"\n[clauses]\n{clause} = "mine.py:{function}"')
    return f"{function}.toml"


def test_a_clause_is_in_force_only_under_its_own_rulebook(cli):
    file = written(scenario(pair(), offer("better", 500, "0.99", event="response")))
    sellers = [
        cli("run", file, "--json", "--rulebook", rulebook).json["trades"][0]["sell"]
        for rulebook in (own("improves", "slip"), "phlx-1081")
    ]
    assert sellers == ["solicited", "better"]


@pytest.mark.parametrize(
    ("clause", "function", "message"),
    [
        ("improve", "slip", "clauses: unknown clause 'improve'. Did you mean 'improves'?"),
        ("improves", "slipp", "unknown function 'slipp'. Did you mean 'slip'?"),
        ("improves", "misnamed", "mine.py: line 34: misnamed must take just the parameters (order, stop_price)"),
        ("improves", "looping", "mine.py: line 30: the prover cannot translate"),
        ("improves", "silent", "silent must return bool on every path"),
    ],
)
def test_a_bad_clause_is_named_with_its_place(cli, clause, function, message):
    ran = cli("verify", own(clause, function))
    assert ran.status == 2
    assert message in " ".join(ran.err.split())


def test_a_contract_is_proved_afresh_and_the_gate_points_at_the_line(cli):
    only = ("--only", "no-allocation-above-size")
    rulebook = own("obtainable", "greedy", "psx-price-time")
    ran = cli("verify", "psx-price-time", rulebook, *only, "--json", "--sarif", "s", "--markdown", "m", "--save", "w")
    assert (ran.status, [each["verdict"] for each in ran.json["results"]]) == (1, ["proved", "refuted"])
    (result,) = json.loads(Path("s").read_text())["runs"][0]["results"]
    place = result["locations"][0]["physicalLocation"]
    assert place["artifactLocation"]["uri"] == "mine.py"
    assert CLAUSES.split("\n")[place["region"]["startLine"] - 1].strip() == "return size"
    assert "### no-allocation-above-size: refuted" in Path("m").read_text()
    witness = Path("w/greedy/no-allocation-above-size.json")
    assert json.loads(witness.read_text())["rulebook"] == "../../greedy.toml"
    assert cli("run", witness, "--json").json["breaks"] == "no-allocation-above-size"


def test_a_harmless_rewrite_is_proved_equivalent(cli):
    ran = cli("diff", "phlx-1081", own("improves", "harmless"), "--json")
    assert (ran.status, ran.json["equivalent"], ran.json["orders"], ran.json["differences"]) == (0, True, None, [])


def test_a_difference_too_rare_to_sample_is_not_proved_away(cli):
    found = ruleproof.diff("psx-price-time", own("obtainable", "rare", "psx-price-time"), check_invariants=False)
    assert (found["status"], found["equivalent"]) == (1, False)
    assert 123457 in [event["size"] for event in found["differences"][0]["scenario"]["events"]]


def proof(old, new, seconds=2):
    return comparing.proof_for(comparing.Pair(old, new, None), Options(orders=2, timeout=seconds))


def test_the_proof_alone_tells_a_wrapper_from_a_change(cli):
    old = BUILT_IN["psx-price-time"]
    wrapped, rare = (rulebooks.load(own("obtainable", name, old.name)) for name in ("wrapped", "rare"))
    assert proof(old, wrapped, 60) == comparing.Proof()
    assert proof(old, rare).unsettled == ("execution",)
    assert proof(old, replace(old, rules=replace(old.rules, round_lot=99))).unsettled


@pytest.mark.long
def test_the_guarantee_is_found_with_who_gains_and_loses(cli):
    ran = cli(
        "diff", "psx-pro-rata", "psx-price-setter", "--no-invariants", "--json", "--html", "d.html", "--save", "w"
    )
    found = next(each for each in ran.json["differences"] if each["new"]["rule"] == "3307, Price-Setting Order")
    assert (ran.status, len(found["scenario"]["events"])) == (1, 3)
    assert found["gains"][0]["size"] == found["losses"][0]["size"] > 0
    assert found["summary"] in Path("d.html").read_text()
    assert cli("run", *Path("w").iterdir()).status == 0


@pytest.mark.parametrize(("condition", "status"), [("halted", 0), ("halted and agency_size > 500", 1)])
def test_an_expectation_is_proved_or_refuted(cli, condition, status):
    Path("r.toml").write_text('base = "phlx-1081"\non_halt = "cancel"')
    ran = cli("diff", "phlx-1081", "r.toml", "--expect", condition, "--no-invariants", "--json")
    assert (ran.status, ran.json["as_expected"], ran.json["equivalent"]) == (status, not status, False)
    assert all(each["expected"] for each in ran.json["differences"]) == (not status)


@pytest.mark.long
def test_invariants_gained_and_lost_are_listed(cli):
    Path("r.toml").write_text('base = "psx-price-time"\nalgorithm = "price_time"\n')
    assert cli("diff", "psx-price-time", "r.toml", "--json").json["invariants"] == []
    old = BUILT_IN["psx-price-setter"]
    new = rulebooks.load(own("sets_price", "never", old.name))
    for one, other, change in ((old, new, "lost"), (new, old, "gained")):
        found = {each.name: each.change for each in work.shifts_between(one, other, Options())}
        assert found == {"price-setting-status-gained": change}


def test_the_shipped_scenarios_show_corrections_of_2015_one_by_one():
    old, new = BUILT_IN["phlx-complex-2014"], BUILT_IN["phlx-complex-2015"]
    causes = {each.kind.cause for each in Sorter(old, new, None).best_of_each_kind(comparing.shipped_events(old))}
    assert {"single_order_opening", "in_its_entirety"} <= causes <= {each.name for each in changes_between(old, new)}


def test_a_setting_that_only_the_legs_read_is_compared_too():
    old = BUILT_IN["phlx-1081-complex"]
    new = rulebooks.with_settings(old, {"improvers_may_trade_at_stop": True})
    assert [each.old.mechanism for each in comparing.pairs(old, new, None)][1:] == [BUILT_IN["phlx-1081"].mechanism]


def test_rulebooks_of_different_mechanisms_are_refused(cli):
    ran = cli("diff", "phlx-1081", "psx-pro-rata")
    assert (ran.status, "different kinds of order" in ran.err) == (2, True)


def test_every_clause_is_documented():
    text = (Path(__file__).parents[3] / "docs" / "changes.md").read_text("utf-8")
    assert [
        name for each in BUILT_IN.values() for name in each.mechanism.clauses_by_name if f"`{name}`" not in text
    ] == []


def test_a_clause_that_would_call_itself_is_refused(cli):
    ran = cli("diff", "psx-price-time", own("obtainable", "by_way_of_the_module", "psx-price-time"))
    assert (ran.status, "import it by name" in " ".join(ran.err.split())) == (2, True)


def test_a_clause_with_a_contract_of_its_own_is_no_mere_rewrite(cli):
    old = BUILT_IN["psx-price-time"]
    new = rulebooks.load(own("obtainable", "fussy", old.name))
    assert not comparing.are_rewrites(old, new)
    assert proof(old, new).unsettled


@pytest.mark.long
def test_a_setting_that_only_another_algorithm_reads_is_compared_too():
    old = BUILT_IN["psx-price-time"]
    found = comparing.pairs(old, rulebooks.with_settings(old, {"guaranteed_percent": 41}), None)
    assert comparing.proof_for(found[0], Options()) == comparing.Proof()
    assert comparing.proof_for(found[-1], Options(orders=2, timeout=1)).unsettled == ("execution under price_setter",)


def test_a_proof_falls_with_the_invariant_that_discharges_its_assumption(cli):
    rulebook = rulebooks.load(own("sets_price", "any_round_lot", "psx-price-setter"))
    ((_, claim),) = work = rulebooks.select([rulebook], ["price-setter-gets-the-guarantee"])

    def verify(more):
        """The posting's are really checked. The execution's do not depend on this clause."""
        real = [each for each in more if each[1].decision is not claim.decision]
        found = {each.invariant: each for each in verification.verify(real, Options(), confirmed)}
        return [found.get(each) or Finding(rulebook.name, each, Verdict.PROVED) for _, each in more]

    (found,) = discharged(work, [Finding(rulebook.name, claim, Verdict.PROVED)], verify)
    assert (found.verdict, "one-price-setter-at-a-price is refuted" in found.note) == (Verdict.UNDECIDED, True)


def test_a_proof_shows_its_assumptions_even_if_no_scenario_could_be_played():
    old = BUILT_IN["phlx-1081"]
    new = rulebooks.with_settings(old, {"on_halt": "cancel"})
    contrast = comparing.Contrast(changes_between(old, new), proof=comparing.Proof(), scenarios=0)
    assert "- Phlx's best bid is below its best offer." in result.Diff(old, new, "halted", contrast, None).grounds


def is_excused_by(setting, condition, seconds=10):
    """Whether it is proved that a live auction goes as before, once the setting is flipped, but for the condition."""
    old = BUILT_IN["phlx-complex-2015"]
    new = rulebooks.with_settings(old, {setting: not getattr(old.rules, setting)})
    parsed = parse(condition, old.mechanism, by_step=True)
    comparison = Comparison(old, new, Excuse(parsed.decision, (*filter(None, [parsed.when]), parsed.predicate)))
    return comparison.is_same(parsed.decision, (), Options(timeout=seconds, cache=cache_folder()), None)


def test_a_setting_that_is_read_behind_a_contract_is_compared():
    assert is_excused_by("cap_response_size", "opposite_size > auctioned_size")


@pytest.mark.long
@pytest.mark.parametrize(
    ("setting", "condition"),
    [
        ("cap_response_size", "opposite_size > 2 * auctioned_size"),
        ("in_its_entirety", "auctioned_traded == 0"),
        ("specialist_forty_percent", "specialist_size > 10"),
    ],
)
def test_two_runs_held_in_step_prove_no_false_expectation(setting, condition):
    assert not is_excused_by(setting, condition, 3)


@pytest.mark.long
@pytest.mark.parametrize(
    ("setting", "condition", "verdict"),
    [
        ("specialist_forty_percent = true", "specialist_size > 0", "proved"),
        ("in_its_entirety = true", "auctioned_traded < auctioned_size", "proved"),
        ("cola_ms = 500", "in_live_auction", "refuted"),
    ],
)
def test_an_expectation_about_complex_orders_is_answered(cli, setting, condition, verdict):
    Path("r.toml").write_text(f'base = "phlx-complex-2015"\n{setting}')
    ran = cli("diff", "phlx-complex-2015", "r.toml", "--expect", condition, "--no-invariants", "--json")
    assert ran.json["verdict"] == verdict
