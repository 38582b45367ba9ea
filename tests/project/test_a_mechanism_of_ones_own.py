"""A mechanism takes one file or one package, and no edit of ruleproof. The docs' test runs its page's commands."""

import ast
import json
import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from manual import ROOT, page

from ruleproof import mechanism
from ruleproof.invariants.admitting import admitted
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.model import book, orders
from ruleproof.model.rebinding import as_written, rebound

FILES = dict(re.findall(r'^```\w+ title="(.+?)"\n(.*?)^```', page("own-mechanism.md"), re.M | re.S))
SOURCE = FILES["pool.py"]
DRIVER = """
import contextlib, io, json, sys
from ruleproof.cli import main
done = []
for arguments in json.loads(sys.argv[1]):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(out):
        status = main(arguments)
    done.append([status, out.getvalue(), sorted(name for name in sys.modules if name.startswith("ruleproof."))])
print(json.dumps(done))
"""


def install(folder, entries, source=SOURCE):
    (folder / "venue_rules").mkdir(exist_ok=True)
    (folder / "venue_rules" / "__init__.py").write_text(source)
    (info := folder / "venue_rules-1.dist-info").mkdir(exist_ok=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: venue-rules\nVersion: 1\n")
    (info / "entry_points.txt").write_text(f"[ruleproof.mechanisms]\n{entries}\n")


def ruleproof(folder, *commands):
    """Each command's status and output, and the modules imported by its end. One process serves them all."""
    environment = os.environ | {"PYTHONPATH": str(folder), "RULEPROOF_CACHE": str(folder / "cache")}
    program = [sys.executable, "-B", "-c", DRIVER, json.dumps([each.split() for each in commands])]
    return json.loads(subprocess.run(program, cwd=folder, env=environment, stdout=subprocess.PIPE, check=True).stdout)


def verdicts(output):
    return {each["invariant"]: each["verdict"] for each in json.loads(output)["results"]}


def written(old="", new=""):
    assert not old or SOURCE.count(old) == 1
    for name, text in (FILES | {"pool.py": SOURCE.replace(old, new)}).items():
        Path(name).write_text(text)


def test_the_page_as_a_package_is_listed_run_and_verified_and_an_edit_is_noticed(tmp_path):
    install(tmp_path, "pool = venue_rules:POOL")
    (tmp_path / "day.csv").write_text(FILES["day.csv"])
    verify = "verify pool --json --jobs 1 --only within-size"
    done = ruleproof(tmp_path, "run day.csv --rulebook pool", verify, "list --json", "audit day.csv --rulebook pool")
    assert [status for status, _, _ in done] == [0, 0, 0, 2], done
    ran, verified, listed, audited = (output for _, output, _ in done)
    assert "buyer buys 150 from large" in ran and "cannot be audited" in audited
    assert verdicts(verified) == {"within-size": "proved"}
    assert [each["name"] for each in json.loads(listed)["rulebooks"]] == [*BUILT_IN, "pool"]

    install(tmp_path, "pool = venue_rules:POOL", SOURCE.replace("        size -= fill\n", ""))
    ((status, output, _),) = ruleproof(tmp_path, verify)
    assert (status, verdicts(output)) == (1, {"within-size": "refuted"})


@pytest.mark.parametrize("start", ["fork", pytest.param("spawn", marks=pytest.mark.long)])
def test_a_files_witness_is_saved_and_replays_from_another_folder(cli, monkeypatch, start):
    monkeypatch.setenv("RULEPROOF_START_METHOD", start)
    written()
    assert cli("verify", "blocks.toml", "--only", "first-is-served", "--save", "out", "--jobs", "1").status == 0
    (saved,) = Path("out").resolve().rglob("*.json")
    monkeypatch.chdir("out")
    ran = cli("run", saved)
    assert ran.status == 0 and "This breaks first-is-served" in ran.words and "min_fill = 100" in ran.words


def test_each_of_a_files_rulebooks_is_listed_and_one_must_be_named_to_run(cli):
    written("Rules()),)", 'Rules()), Preset("blocks", "", Rules(100)))')
    assert "pool.py:pool" in cli("run", "day.csv", "--rulebook", "pool.py").err
    assert [
        each["size"] for each in cli("run", "day.csv", "--rulebook", "pool.py:blocks", "--json").json["trades"]
    ] == [200]
    assert "Did you mean 'blocks'?" in cli("list", "pool.py:block").err
    assert len(cli("verify", "pool.py", "--only", "within-size", "--json", "--jobs", "1").json["results"]) == 2


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("class Pool:", "class Pool", "not valid Python"),
        ("POOL = Mechanism(", "POOL = dict(a=1) or Mechanism(", "defines no Mechanism"),
        ("(Order,)", "Order", "its events must be a tuple"),
        (', rulebooks=(Preset("pool", "A dark pool at $10", Rules()),)', "", "it has no rulebooks"),
        ("Rules()),)", "Rules),)", "an instance of a frozen dataclass"),
        ("default=1,", "default=0.5,", "the setting min_fill must be a bool, an int"),
        ("    size: int\n", "    size: float\n", "Order.size must be a bool, int"),
        ("@dataclass(frozen=True, kw_only=True)\n", "", "Order must be a subclass of Event, under @dataclass"),
        ("def finish(", "def end(", "Pool has no method finish"),
        ("def fills(rules:", "def fills(settings:", "must be `rules`"),
        ("def first_is_served(result", "def first_is_served(outcome", "has the parameter 'outcome'"),
        ('"first-is-served"', '"within-size"', "two of its invariants are named 'within-size'"),
        ("        return [Trade(", "        [Trade(", "must return a list of reports, but returned None"),
        ("size, 1000,", "size, 10.0,", "sizes and prices must be ints"),
        ("return self.orders", "return [each.id for each in self.orders]", "an order has an id, a Side"),
        ("return self.orders", "return self.order", "fails on one buy and one sell, at line "),
        (
            "return self.orders",
            "return self.order if len(self.orders) == 1 and self.orders[0].size > 100 else []",
            "pool.py: line ",
        ),
        ("size, 1000,", "size, 1000 if size == 100 else 10.0,", "row 4: the session returned"),
        ("rules, []", "rules, [1 // 0]", "ZeroDivisionError"),
    ],
)
def test_a_faulty_file_is_bad_input(cli, old, new, words):
    written(old, new)
    ran = cli("run", "day.csv", "--rulebook", "pool.py")
    assert ran.status == 2 and words in ran.err


def test_the_plain_books_rules_and_claims_need_only_the_public_names_and_the_shared_queue():
    public = {name: getattr(mechanism, name) for name in mechanism.__all__}
    paths = [path for room in ("model", "invariants") for path in (ROOT / room / "plain_book").glob("*.py")]
    imports = [n for p in paths for n in ast.walk(ast.parse(p.read_text())) if isinstance(n, ast.ImportFrom)]
    ours = [node for node in imports if node.module.startswith("ruleproof") and "plain_book" not in node.module]
    used = {each.name: getattr(import_module(node.module), each.name) for node in ours for each in node.names}
    assert {name for name, value in used.items() if public.get(name) is not value} == {"in_turn", "Interest"}
    admitted(BUILT_IN["plain-book"].mechanism, "ruleproof")


def test_a_mechanism_is_imported_only_when_it_is_named_and_a_broken_one_is_named(tmp_path):
    install(tmp_path, "lost = venue_rules:MISSING\nother = venue_rules:POOL")
    helped, psx, lost, misnamed = ruleproof(tmp_path, "--help", "list psx-pro-rata", "list lost", "list other")
    assert not [name for name in helped[2] if any(word in name for word in ("psx", "solicitation", "complex_"))]
    assert psx[0] == 0 and not [name for name in psx[2] if "solicitation" in name or "complex_" in name]
    assert lost[0] == 2 and "venue_rules:MISSING" in lost[1] and "venue-rules" in lost[1]
    assert misnamed[0] == 2 and "must begin with 'other'" in misnamed[1]


def test_a_late_import_sees_the_engine_as_written_and_then_joins_the_swap(monkeypatch):
    original = orders.tier
    with rebound({original: len}):
        with as_written():
            monkeypatch.setattr(book, "imported_late", orders.tier, raising=False)
            assert book.imported_late is original
        assert book.imported_late is orders.tier is len
    assert book.imported_late is orders.tier is original
