"""Questions and users' invariants: what is refused, what the words mean, and that answers can be relied on."""

import json
import subprocess
import sys
from dataclasses import fields
from functools import partial
from pathlib import Path
from random import Random
from typing import get_args, get_type_hints

import pytest

from ruleproof.ask import conditions
from ruleproof.base.errors import BadInput
from ruleproof.counterexamples import sampling
from ruleproof.counterexamples.monitor import calls_made
from ruleproof.counterexamples.replay import replay
from ruleproof.files import scenarios
from ruleproof.files.shipped import shipped
from ruleproof.invariants.claims import evaluate
from ruleproof.invariants.rulebooks import BUILT_IN, all_vocabularies
from ruleproof.invariants.vocabulary.composing import composed
from ruleproof.proofs.python.shapes import fits, symbolic
from ruleproof.proofs.python.translation import Translation

ROOT = Path(__file__).parents[3]
PHLX = BUILT_IN["phlx-1081"]
HEADER = "from ruleproof import invariant\n"
OWN = f'''{HEADER}print("loading")
@invariant("psx")
def nobody_gets_too_much(orders):
    """No order trades more than its size."""
    return all(order.traded <= order.size for order in orders)

@invariant("psx", expected="fails")
def hidden_never_trades(hidden_traded):
    """Non-displayed shares never trade."""
    return hidden_traded == 0
'''


@pytest.fixture(autouse=True)
def _short_rounds(monkeypatch):
    monkeypatch.setattr(sampling, "AUCTIONS_IN_A_ROUND", 30)
    monkeypatch.setattr(sampling, "SEQUENCES_IN_A_ROUND", 1)


def calls_in(scenario, decision):
    calls = calls_made(scenario.rulebook, [decision], scenario.events)
    return [{**call.arguments, "result": call.result} for call in calls]


@pytest.fixture(scope="module")
def auction():
    """The Agency Order buys 500 at 1.04 from a Response at 1.03, under a stop price of 1.05. Nobody offers."""
    pair = {"contra_id": "solicited", "contra_capacity": "firm", "contra_price": "1.05"}
    events = [
        {"event": "order", "id": "bid", "capacity": "firm", "side": "buy", "size": 10, "price": "1.03"},
        {"event": "solicit", "id": "a", "capacity": "customer", "side": "buy", "size": 500, "price": "1.05", **pair},
        {"event": "response", "id": "r", "capacity": "market_maker", "side": "sell", "size": 500, "price": "1.03"},
    ]
    scenario = scenarios.from_document({"rulebook": "phlx-1081", "events": events})
    (call,) = calls_in(scenario, all_vocabularies()["solicitation"].decision)
    return call


@pytest.mark.parametrize(
    ("text", "is_met"),
    [
        ("improved and not crossed", True),
        ("stop_price == 1.05 and highest_trade_price == stop_price - .01", True),
        ("stop_price == 105", False),
        ("stop_price == 0.35 * 3 == 1.15 - 0.10", True),
        ("1 < best_bid < lowest_trade_price < 2", True),
        ("-stop_price < -1", True),
        ("2 * market_maker_traded == improving_size * 3 - 500 and improving_left == 0", True),
        ("agency_size - (improving_size - 100) == 100", True),
        ("orders_present == 2 and orders_traded == 1", True),
        ("halted == crossed != True", True),
        ('"1081(ii)(G)" in paragraphs and "1081(ii)(C)" not in paragraphs', True),
        ("best_offer is None and best_bid is not None", True),
        ("best_offer > 0 or best_offer <= 0 or best_offer != stop_price or 2 * best_offer - best_bid != 0", False),
        ("not best_offer > 0", True),
        ("\n improved\tand\n agency_buys ", True),
        ("not ended_early and not rejected", True),
        ('any(o.capacity == "market_maker" and o.traded == 500 and o.price == 1.03 for o in orders)', True),
        ('any(o.capacity == "professional" or o.aon or o.price is None for o in orders)', False),
        ('all([o.traded == 0 for o in orders if "buy" == o.side if o.capacity not in ("customer",)])', True),
        ('all(o.capacity in ["firm", "customer"] for o in orders)', False),
        ("sum(o.size - o.traded for o in orders) == 10 and sum(1 for o in orders) == orders_present", True),
        ("sum(o.response for o in orders) == 1", True),
        ("any(a.side != b.side and a.price == b.price for a in orders for b in orders)", True),
        ("all(any(b.size > a.size for b in orders) for a in orders)", False),
    ],
)
def test_a_condition_means_what_it_says(auction, text, is_met):
    condition = conditions.parse(text, PHLX.mechanism)
    assert evaluate(condition.predicate, auction) is is_met
    assert evaluate(condition.negation, auction) is not is_met


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("canceled", "column 1: unknown word 'canceled'. Did you mean 'cancelled'?"),
        ("  halted or open('made', 'w')", "column 13: a call is not allowed"),
        ("__import__('os')", "column 1: a call is not allowed"),
        ("import os", "column 1: an import is not allowed"),
        ("stop_price.real > 1", "an attribute is not allowed"),
        ("orders[0]", "a subscript is not allowed"),
        ("lambda: halted", "a lambda is not allowed"),
        ("(halted := True)", "an assignment is not allowed"),
        ("result", "unknown word 'result'"),
        ("halted # and crossed", "column 8: this character is not allowed"),
        ("stop_price == 1.005", "column 15: '1.005' is finer than a cent"),
        ("stop_price > agency_size", "'agency_size' is a size, but 'stop_price' is a price"),
        ("agency_size == 5.00", "'5.00' is a price, but 'agency_size' is a size"),
        ("agency_size * agency_size > 1", "only by a whole number"),
        ("agency_size ** 99999999 > 1", "is not allowed"),
        ("agency_size", "where a yes or no is needed"),
        ("'1081(G)' in paragraphs", "unknown paragraph"),
        ("stop_price = 1", "column 12: write =="),
        ("agency_size > 1e999", "plain number"),
        ("agency_size > " + "9" * 19, "at most 18 digits"),
        ("-" * 900 + "agency_size", "nested more than 40 deep"),
        ("halted or " * 200 + "halted", "the limit is 1000"),
        (" ", "it is empty"),
        ("'1081(i)(A)' in paragraphs", "cited only if rejected is true"),
        ('any(o.capacity == "profesional" for o in orders)', "column 19: unknown capacity 'profesional'. Did you mean"),
        ('any(o.side == "customer" for o in orders)', "unknown side 'customer'"),
        ("any(o.side == o.capacity for o in orders)", "no text in common"),
        ('any(o.size == "buy" for o in orders)', "cannot be compared with a text"),
        ("any(o.side > 1 for o in orders)", "is a text, where an amount is needed"),
        ("any(o.__class__ for o in orders)", "unknown field '__class__'"),
        ("any(o.size.real > 1 for o in orders)", "an attribute is not allowed"),
        ("any(o for o in orders)", "o is an order"),
        ("any(o.aon for o in orders) and o", "only inside the parentheses"),
        ("any(a.aon for a in orders if b.aon for b in orders)", "b is used before its `for`"),
        ("any(halted.aon for halted in orders)", "has a meaning already"),
        ("any(o.aon for o in paragraphs)", "write any(... for o in orders)"),
        ("any(orders)", "write any(... for o in orders)"),
        ("sum(o.price for o in orders) > 1", "only sizes and counts can be summed"),
        ("len(orders) > 1", "a call is not allowed"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_condition_is_refused_with_its_cause(text, message):
    with pytest.raises(BadInput) as refusal:
        conditions.parse(text, PHLX.mechanism)
    assert message in str(refusal.value)


def test_the_words_choose_between_the_opening_and_the_live_auction():
    parse = partial(conditions.parse, mechanism=BUILT_IN["phlx-complex-2015"].mechanism)
    assert parse("cpbbo_bid > opening_price").vocabulary.name == "opening"
    assert parse("in_live_auction and cpbbo_bid > 1").vocabulary.name == "live-auction"
    with pytest.raises(BadInput, match="Begin it with `at_opening and` or `in_live_auction and`"):
        parse("cpbbo_bid > 1")
    with pytest.raises(BadInput, match="one or the other"):
        parse("opening_size > auctioned_size")


def test_any_text_is_refused_or_gives_a_predicate_that_runs(auction):
    random, accepted = Random(6), 0
    atoms = [*all_vocabularies()["solicitation"].words, "0", "500", "1.05", "True", "None", "'1081(ii)(G)'"]
    atoms += ["o", "o.side", "o.price", "o.size", "o.aon", "'buy'", "('buy', 'sell')"] * 2
    operators = ["and", "or", "==", "!=", "<", ">=", "+", "-", "*", "is", "is not", "in"]
    noise = [*"()[]{}.,:;'\"\\#$%@~=!\0\né\ud800", "not", "lambda", "if", "await", "yield", "f'", "1e9", "0x1", "1j"]

    def expression(depth):
        if depth == 0 or random.random() < 0.2:
            return random.choice(atoms)
        text = f"{expression(depth - 1)} {random.choice(operators)} {expression(depth - 1)}"
        return random.choice(
            ["{}", "({})", "not {}", "-({})", "any({} for o in orders)", "sum({} for o in orders)"]
        ).format(text)

    for _ in range(5000):
        text = expression(random.randint(1, 3))
        while random.random() < 0.3:
            at = random.randint(0, len(text))
            text = text[:at] + random.choice(noise) * random.choice([1, 1, 300]) + text[at + random.randint(0, 2) :]
        try:
            condition = conditions.parse(text, PHLX.mechanism)
        except BadInput:
            continue
        accepted += 1
        assert evaluate(condition.predicate, auction) is not evaluate(condition.negation, auction), text
    assert accepted > 100


@pytest.mark.parametrize("vocabulary", all_vocabularies().values(), ids=all_vocabularies())
def test_every_word_translates_to_its_own_type(vocabulary):
    hints = get_type_hints(vocabulary.decision.function)
    values = {name: symbolic(name, hint) for name, hint in {"result": hints.pop("return"), **hints}.items()}
    assert not values.keys() & vocabulary.words.keys()
    for word in vocabulary.words.values():
        function = composed(vocabulary, [word.name], word.name)
        named = function.__code__.co_varnames[: function.__code__.co_argcount]
        assert fits(Translation(lambda _: False).call(function, *[values[name] for name in named]), word.type), word


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_examples_cite_only_paragraphs_that_can_be_asked_about(name):
    for vocabulary in BUILT_IN[name].mechanism.vocabularies:
        if "paragraphs" in vocabulary.words:
            cited = composed(vocabulary, ["paragraphs"], "paragraphs")
            for _, path in shipped(name):
                for call in calls_in(scenarios.load(path), vocabulary.decision):
                    assert set(evaluate(cited, call)) <= set(vocabulary.paragraphs)


def test_the_docs_and_list_have_every_word(cli):
    page = (ROOT / "docs" / "questions.md").read_text("utf-8")
    listed = {each["name"]: each for book in cli("list", "--json").json["rulebooks"] for each in book["vocabularies"]}
    printed = cli("list", "--words").words.split("Words for questions: ")[1:]
    sections = dict(section.split(" ", 1) for section in printed)
    assert set(sections) == set(all_vocabularies())
    for name, vocabulary in all_vocabularies().items():
        assert f"`{name}`" in page
        rows = [f"{w.name} {w.kind_words} {w.meaning}" for w in vocabulary.words.values()]
        assert [row for row in rows if row not in sections[name]] == []
        assert all(f"o.{e.name} {e.kind_words}" in sections[name] for e in vocabulary.fields.values())
        assert all(f'"{paragraph}"' in sections[name] for paragraph in vocabulary.paragraphs)
        assert [word["name"] for word in listed[name]["words"]] == list(vocabulary.words)
        assert all(f"`{each.name}`" in page for each in fields(get_args(vocabulary.words["orders"].type)[0]))
    assert "improving_size size All interest" in cli("list", "phlx-1081", "--words").words


def test_a_possible_answer_is_a_minimal_scenario_that_runs(cli):
    text = "cancelled and improving_size >= agency_size and stop_price == 1.05"
    ran = cli("ask", "phlx-1081", text, "--json", "--save", "case.json")
    assert (ran.status, ran.json["answer"], ran.json["orders"]) == (0, "possible", None)
    assert ran.json["values"]["stop_price"] == "1.05"
    assert json.loads(Path("case.json").read_text()) == ran.json["scenario"]
    assert cli("run", "case.json").status == 0
    events, never = scenarios.load(Path("case.json")).events, conditions.parse(text, PHLX.mechanism).never()
    assert replay(PHLX, never, events)
    assert not any(replay(PHLX, never, events[:n] + events[n + 1 :]) for n in range(len(events)))


@pytest.mark.parametrize("text", ["incoming_traded > incoming_size", "incoming_buys and not incoming_buys"])
def test_an_impossible_answer_is_a_proof_and_saves_nothing(cli, text):
    ran = cli("ask", "psx-price-time", text, "--json", "--save", "case.json", "--jobs", "1")
    assert (ran.status, ran.json["answer"], ran.json["orders"], ran.json["scenario"]) == (0, "impossible", None, None)
    assert ran.json["assumptions"] and not Path("case.json").exists()


def test_a_bound_is_never_hidden(cli):
    ran = cli("ask", "psx-price-time", "orders_present > 5000000", "--orders", "2", "--jobs", "1")
    assert ran.status == 0 and "Impossible with up to 2 orders" in ran.words and "may be possible" in ran.words


@pytest.mark.long
def test_what_the_proof_allows_and_no_orders_reach_is_undecided(cli):
    ran = cli(
        "ask",
        "psx-price-time",
        "any(o.minimum == 7 and o.size == 900 for o in orders)",
        "--orders",
        "1",
        "--jobs",
        "1",
        "--json",
    )
    assert (ran.status, ran.json["answer"]) == (3, "undecided") and "no orders were found" in ran.json["note"]


def test_own_invariants_are_verified_listed_and_leave_witnesses_that_run(cli):
    Path("own.py").write_text(OWN)
    only = ["--only", "nobody-gets-too-much", "--only", "hidden-never-trades"]
    ran = cli("verify", "psx-price-time", "--invariants", "own.py", *only, "--json", "--save", "out", "--jobs", "1")
    assert ran.status == 0 and [each["verdict"] for each in ran.json["results"]] == ["proved", "refuted"]
    saved = Path("out/psx-price-time/hidden-never-trades.json")
    assert json.loads(saved.read_text()) == ran.json["results"][1]["scenario"]
    assert cli("run", saved).status == 0
    assert "Non-displayed shares never trade." in cli("list", "psx-pro-rata", "--invariants", "own.py").words


def test_own_invariants_are_searched(cli):
    Path("own.py").write_text(OWN.replace(', expected="fails"', ""))
    options = ["--only", "hidden-never-trades", "--engine", "hypothesis", "--budget", "1", "--json"]
    ran = cli("search", "psx-price-time", "--invariants", "own.py", *options)
    assert ran.status == 1 and scenarios.from_document(ran.json["results"][0]["scenario"]).events


def declared(signature, body="return True", vocabulary="psx"):
    return f'@invariant("{vocabulary}")\ndef {signature}:\n    "A sentence."\n    {body}\n'


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def f(:", "line 2: not valid Python"),
        ("\n1 / 0", "line 3: ZeroDivisionError"),
        ("raise SystemExit", "line 2: SystemExit"),
        ("", "it declares no invariant"),
        ("@invariant\ndef f(): pass", "line 2: TypeError: @invariant needs the name of a vocabulary"),
        (declared("f()", vocabulary="pxs"), "line 2: unknown vocabulary"),
        (declared("f()", vocabulary="opening"), "its invariants are about opening"),
        (declared("f(incoming_sise)"), "line 2: unknown word 'incoming_sise'. Did you mean 'incoming_size'?"),
        (declared("f(orders)", "return sorted(orders) == orders"), "line 5: the prover cannot translate"),
        (declared("f(best_price)", "return best_price > 1.05"), "line 5: a number with a decimal point"),
        (declared("f(best_price)", "return best_price"), "line 2: f must return True or False"),
        (declared("shares_conserved()"), "line 2: psx-price-time already has an invariant named"),
        (declared("f()") * 2, "line 6: psx-price-time already has an invariant named 'f'"),
    ],
    ids=range(13),
)
def test_a_bad_file_of_invariants_is_refused_with_its_line(cli, source, message):
    Path("own.py").write_text(HEADER + source)
    ran = cli("verify", "psx-price-time", "--invariants", "own.py")
    assert ran.status == 2 and f"Error: own.py: {message}" in ran.err


def test_importing_the_package_loads_no_engine():
    code = "import ruleproof, sys; print([name for name in sys.modules if name.startswith('ruleproof.')])"
    assert "ruleproof.model" not in subprocess.check_output([sys.executable, "-c", code], text=True)
