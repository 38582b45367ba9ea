"""No invariant of a user's is dropped in silence, or passes for saying nothing."""

from pathlib import Path

import pytest

from ruleproof.base.errors import BadInput
from ruleproof.files.named import Named
from ruleproof.files.own_invariants import left_out

HEADER = "from ruleproof import invariant\n"


@pytest.fixture(autouse=True)
def _in_a_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def declared(name, words="", body="return True", options="", vocabulary="psx"):
    return f'@invariant("{vocabulary}"{options})\ndef {name}({words}):\n    "A sentence."\n    {body}\n'


def loaded(*paths, rulebook="psx-price-time", **files):
    for name, text in files.items():
        Path(f"{name}.py").write_text(HEADER + text)
    return Named([rulebook], [Path(each) for each in paths]).load()[0]


def own(rulebook):
    return sorted((each.name, each.rule) for each in rulebook.invariants if each.rule.endswith(".py"))


@pytest.mark.parametrize(
    "line",
    [
        "from desk import theirs",
        "from desk import *",
        "import desk",
        "import between",
        "def more():\n    import desk\nmore()",
        "import runpy\nrunpy.run_path('desk.py')",
    ],
)
def test_an_imported_invariant_counts_once(line):
    files = {"gate": f"{line}\n{declared('mine')}", "desk": declared("theirs"), "between": "import desk"}
    expected = [("mine", "gate.py"), ("theirs", "desk.py")]
    assert own(loaded("gate.py", **files)) == own(loaded("desk.py", "gate.py")) == expected


def test_each_that_is_not_checked_is_named(cli):
    hidden = "if __name__ == '__main__':\n" + "".join(f"    {line}\n" for line in declared("hidden").splitlines())
    Path("r.toml").write_text('base = "psx-price-time"\n[clauses]\nwhole_lots = "clause.py"')
    clause = "from ruleproof.model.psx.shares import whole_lots as filed\n" + declared("beside")
    clause += "def whole_lots(quantity, size, total, lot):\n    return filed(quantity, size, total, lot)"
    gate = declared("mine") + declared("other", vocabulary="opening") + hidden
    words = left_out([loaded("gate.py", rulebook="r.toml", gate=gate, clause=clause)])
    assert [each.split()[0] for each in words] == ["other", "hidden", "beside"]
    ran = cli("verify", "psx-price-time", "--invariants", "gate.py", "--only", "orders-accepted-by-the-rule")
    assert "Not checked: other (gate.py, line 6): no rulebook named has the vocabulary opening." in ran.out


@pytest.mark.parametrize(
    "body",
    [
        'return "3307(b)(2)(a)" not in paragraphs',
        "return all(each != BAD for each in paragraphs)",
        "return not cites(paragraphs, BAD)",
        'return not any(each in ("3307, price/time", BAD) for each in paragraphs)',
        'return not any(each in paragraphs for each in ["3307, price/time", BAD])',
        "return paragraphs != [BAD]",
        "return len(paragraphs) == 0 or paragraphs[0] != BAD",
        'return (BAD if len(paragraphs) > 1 else "3307, price/time") not in paragraphs',
    ],
)
def test_a_text_that_can_never_occur_is_refused_with_the_nearest(body):
    words = 'BAD = "3307(b)(2)(a)"\ndef cites(paragraphs, paragraph):\n    return paragraph in paragraphs'
    with pytest.raises(BadInput, match=r"line \d: the text '3307\(b\)\(2\)\(a\)' can .* mean '3307\(b\)\(2\)\(A\)'"):
        loaded("gate.py", gate="from texts import *\n" + declared("f", "paragraphs", body), texts=words)


def test_so_is_one_in_when_or_bites_or_in_the_place_of_an_enums_member():
    for part in ("when", "bites"):
        with pytest.raises(BadInput, match="line 2: the text '3307' can never occur in paragraphs"):
            loaded("gate.py", gate=declared("f", options=f", {part}=lambda paragraphs: '3307' in paragraphs"))
    body = 'return (Side.BUY if incoming_buys else Side.SELL) != "buy"'
    with pytest.raises(BadInput, match=r"a Side is never the text 'buy'. Did you mean Side.BUY\?"):
        loaded("gate.py", gate="from ruleproof.model.orders import Side\n" + declared("f", "incoming_buys", body))


def test_a_users_own_texts_are_left_alone():
    body = (
        'first = paragraphs[0] if len(paragraphs) > 0 else "none"\n    size = "big" if incoming_size > 9 else "small"'
    )
    body += '\n    return first != "none" or size == "big" or first == "3307, price/time"'
    assert own(loaded("gate.py", gate=declared("f", "paragraphs, incoming_size", body))) == [("f", "gate.py")]


@pytest.mark.long
def test_when_narrows_a_claim_and_a_case_that_cannot_arise_is_vacuous(cli):
    claim = {"words": "incoming_traded", "body": "return incoming_traded <= 100"}
    small, never = "lambda incoming_size: incoming_size <= 100", "lambda incoming_traded: incoming_traded < 0"
    loaded(
        "gate.py",
        gate=declared("narrowed", **claim, options=f", when={small}, bites=lambda incoming_traded: incoming_traded > 0")
        + declared("empty", **claim, options=f", when={never}")
        + declared("toothless", **claim, options=f", when={small}, bites={never}"),
    )
    only = [f"--only={name}" for name in ("narrowed", "empty", "toothless")]
    ran = cli("verify", "psx-price-time", "--invariants", "gate.py", *only, "--json", "--jobs", "1")
    assert (ran.status, [each["verdict"] for each in ran.json["results"]]) == (1, ["proved", "vacuous", "vacuous"])
