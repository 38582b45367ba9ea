"""`ruleproof prove`: its verdicts, its errors, its cache and its files."""

import json
import runpy
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import icontract
import pytest
from own_rules import written

import ruleproof
from ruleproof.counterexamples.calls.searches import Searches
from ruleproof.proofs import functions
from ruleproof.proofs.functions import Findings, Shown

pytest_plugins = ["pytester"]

CAPPED = """
    @require(lambda quantity, size: quantity >= 0 and size > 0)
    @ensure(lambda size, result: result <= size, "within size")
    @ensure(lambda result: result > 0)
    def fill(quantity: int, size: int) -> int:
        return min(quantity, size)
"""
QUICK = ("--timeout", "5", "--jobs", "1")


@pytest.fixture
def prover_finds(monkeypatch):
    """Have the prover say the same of every claim, and leave out the searches that need a library."""
    for name in ("hypothesis", "crosshair"):
        monkeypatch.setattr(Searches, name, lambda *_: None)

    def say(shown, **others):
        def examine(function, *_):
            return Findings((shown,) * len(function.__postconditions__), shown, **others)

        monkeypatch.setattr(functions, "examine", examine)

    return say


def verdicts(ran):
    return [each["verdict"] for each in ran.json["results"]]


def test_each_claim_gets_a_verdict_and_the_files_for_a_gate(cli):
    ran = cli("prove", written(CAPPED), "--jobs", "1", "--junit", "j.xml", "--sarif", "s.json")
    assert ran.status == 1
    assert ran.words.startswith('rule.py:4: fill: "result > 0" is refuted call: fill(quantity=0, size=1) returned: 0')
    assert "proved within size refuted result > 0 proved raises nothing" in ran.words
    assert {name: ElementTree.parse("j.xml").getroot().get(name) for name in ("tests", "failures")} == {
        "tests": "3",
        "failures": "1",
    }
    (alert,) = json.loads(Path("s.json").read_text())["runs"][0]["results"]
    assert alert["locations"][0]["physicalLocation"]["region"]["startLine"] == 4
    again = ruleproof.prove("rule.py")
    assert again["status"] == 1 and all(each["cached"] for each in again["results"])
    expected = {"file": "rule.py", "function": "fill", "invariant": "result > 0", "call": "fill(quantity=0, size=1)"}
    assert expected.items() <= again["results"][1].items()


def test_a_failure_in_cpython_beats_a_proof(cli, prover_finds):
    prover_finds(Shown(proved=True, suspects=({"x": 987_654},)))
    ran = cli("prove", written("\n@ensure(lambda x: x * 7 != 6913578)\ndef f(x: int): pass"), "--json", *QUICK)
    assert verdicts(ran) == ["refuted", "proved"] and "fault in ruleproof" in ran.json["results"][0]["note"]


def test_a_bound_passes_unless_proof_is_required_and_shows_what_it_assumes(cli, prover_finds):
    prover_finds(Shown(bound=6, note="The loop needs a hint", assumptions=("The loop ends.",)))
    ran = cli("prove", written(CAPPED), "--only", "within size", *QUICK)
    assert ran.status == 0 and "bounded (lists of up to 6) within size" in ran.words and "raises" not in ran.out
    assert "The loop needs a hint." in ran.out and "Assumed: The loop ends." in ran.out
    assert cli("prove", "rule.py", "--only", "within size", "--require-proof", *QUICK).status == 3


@pytest.mark.parametrize(
    ("condition", "shown", "others", "verdict", "words"),
    [
        ("len(xs) < 0", Shown(proved=True), {}, "undecided", "No call that meets the preconditions was found"),
        ("len(xs) < 0", Shown(proved=True), {"is_vacuous": True}, "vacuous", "No arguments meet"),
        ("len(xs) > 7", Shown(bound=6), {}, "undecided", "no valid call that short"),
        ("typo(xs)", Shown(), {}, "undecided", "name 'typo' is not defined"),
        ("sum(xs) ** 3 == 4321 ** 3", Shown(proved=True), {"valid": ({"xs": [4321]},)}, "proved", ""),
    ],
)
def test_no_claim_holds_without_a_real_call(cli, prover_finds, condition, shown, others, verdict, words):
    prover_finds(shown, **others)
    ran = cli("prove", written(f"\n@require(lambda xs: {condition})\ndef f(xs: list[int]): pass"), "--json", *QUICK)
    assert verdicts(ran) == [verdict] and words in ran.json["results"][0]["note"]


def test_the_cache_follows_neighbours_and_the_environment(cli, prover_finds, monkeypatch):
    prover_finds(Shown(proved=True))
    written("\nimport os, caps\nN = int(os.getenv('N', 0))\n@ensure(lambda: caps.CAP + N < 9)\ndef f(x: bool): pass")
    found = []
    for cap, n in ((1, 0), (1, 0), (9, 0), (1, 8)):
        Path("caps.py").write_text(f"CAP = {cap}")
        monkeypatch.setenv("N", str(n))
        first = cli("prove", "rule.py", "--json", *QUICK).json["results"][0]
        found.append((first["verdict"], first["cached"]))
    assert found == [("proved", False), ("proved", True), ("refuted", False), ("refuted", False)]


def test_saved_tests_fail_until_the_rule_is_mended(cli, prover_finds, monkeypatch):
    prover_finds(Shown(proved=True))
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("kinds_of_order.py").write_text(
        "import dataclasses, enum\nSide = enum.Enum('Side', 'BUY SELL')\n"
        "@dataclasses.dataclass\nclass Order:\n    side: Side\n    size: int"
    )
    rule = """
        from kinds_of_order import Order
        @snapshot(lambda order: order.size, name="size")
        @ensure(lambda OLD, order: order.size == OLD.size, "unchanged", enabled=False)
        @ensure(lambda order, result: result == 0, "nothing", error=KeyError)
        def cut(order: Order) -> int:
            print("noise")
            order.size -= STEP
            return STEP
        STEP = 1
    """
    ran = cli("prove", written(rule, "my-rule.py"), "--json", "--save", "out", *QUICK)
    assert ran.json["results"][0]["call"] == "cut(order=Order(side=Side.BUY, size=0))"
    tests = runpy.run_path("out/test_my_rule_cut.py")
    try:
        with pytest.raises(KeyError):
            tests["test_cut_nothing"]()
        sys.modules["my-rule"].cut.__postconditions__.clear()
        with pytest.raises(AssertionError):
            tests["test_cut_unchanged"]()
        sys.modules["my-rule"].STEP = 0
        tests["test_cut_unchanged"]()
    finally:
        for name in ("my-rule", "kinds_of_order"):
            sys.modules.pop(name, None)
    assert "would write over it" in cli("prove", "my-rule.py", "--save", "kinds_of_order.py").err


def test_methods_hidden_contracts_and_missing_types_are_all_reported(cli, prover_finds):
    prover_finds(Shown(proved=True))
    rule = """
        def logged(function):
            return lambda *given: function(*given)
        @logged
        @ensure(lambda: False)
        def hidden(x: bool, /): pass
        @invariant(lambda self: self.left >= 0)
        @dataclass
        class Book:
            left: int
            def take(self): self.left -= 1
        @require(lambda x: x)
        def bare(x): pass
    """
    hidden, wrapped, take, _, bare = cli("prove", written(rule), "--json", *QUICK).json["results"]
    assert (hidden["call"], take["call"]) == ("hidden(False)", "Book(left=0).take()")
    assert "decorators above" in wrapped["assumptions"][0]["sentence"]
    assert bare["verdict"] == "undecided" and "no type annotation" in bare["note"]
    assert icontract.require(lambda: False, enabled=False)(len) is len


@pytest.mark.parametrize(
    ("text", "arguments", "words"),
    [
        ("", ["gone.py"], "gone.py"),
        ("", ["."], "it is a folder"),
        ("\ndef f(): pass", ["rule.py"], "rule.py: no function in it has contracts"),
        ("\ndef f(): pass", ["rule.py:f"], "f has no contracts"),
        (CAPPED, ["rule.py:fil"], "unknown function 'fil'. Did you mean 'fill'?"),
        (CAPPED, ["rule.py", "--only", "within"], "--only: unknown claim 'within'"),
        ("\nimport nowhere", ["rule.py"], "rule.py: line 2: ModuleNotFoundError"),
        ("\ndef f(:", ["rule.py"], "rule.py: line 2: not valid Python"),
        ("\n@ensure(lambda size: size)\ndef f(sizes: int): pass", ["rule.py"], "line 2: the contract takes `size`"),
    ],
)
def test_bad_input_is_named(cli, text, arguments, words):
    written(text)
    ran = cli("prove", *arguments)
    assert (ran.status, ran.out) == (2, "") and words in ran.err


@pytest.mark.long
def test_contracts_count_under_python_dash_o_and_prints_stay_out_of_json(cli):
    written(
        "\nimport os\nprint(1)\n@ensure(lambda result: result)\ndef f(x: int):\n    os.write(1, b'x')\n    return x"
    )
    command = [sys.executable, "-O", "-m", "ruleproof", "prove", "rule.py", "--json", "--only", "result"]
    ran = subprocess.run(command, capture_output=True, text=True)
    assert ran.returncode == 1 and json.loads(ran.stdout)["results"][0]["call"] == "f(x=0)"


@pytest.mark.long
def test_the_plugin_makes_an_item_of_each_claim(pytester):
    ran = pytester.runpytest_subprocess("-v", "--ruleproof-prove", written(CAPPED))
    ran.assert_outcomes(passed=2, failed=1)
    ran.stdout.fnmatch_lines(["*fill::within size PASSED*", "call:*fill(quantity=0, size=1)"])
