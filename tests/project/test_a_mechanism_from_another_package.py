"""A mechanism takes a package of its own and one entry point, and no edit of ruleproof."""

import json
import os
import subprocess
import sys
from pathlib import Path

from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.model import book, orders
from ruleproof.model.rebinding import as_written, rebound

SOURCE = (Path(__file__).parents[1] / "support" / "own_venue.py").read_text()
TICKET = {"event": "ticket", "id": "a", "side": "buy", "size": 12, "price": "1.05", "urgent": True}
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


def test_it_is_listed_run_searched_and_verified_and_an_edit_of_it_is_noticed(tmp_path):
    install(tmp_path, "venue = venue_rules:VENUE")
    (tmp_path / "one.json").write_text(json.dumps({"rulebook": "venue", "events": [TICKET]}))
    (tmp_path / "one.csv").write_text("event,id,side,size,price,urgent\nticket,a,buy,12,1.05,Y\n")
    verify = "verify venue --json --jobs 1"
    search = "search venue --engine hypothesis --only always-whole --budget 1 --json"
    done = ruleproof(tmp_path, "run one.json", "run one.csv --rulebook venue", verify, search, "list --json")
    assert [status for status, _, _ in done] == [0] * 5, done
    ran, tabled, verified, searched, listed = (output for _, output, _ in done)
    for output in (ran, tabled):
        assert "urgent true" in output and "a is cancelled, with 2 unfilled" in output
    assert verdicts(verified) == {"never-above-the-cap": "proved", "always-whole": "refuted"}
    assert '"ticket"' in searched
    assert [each["name"] for each in json.loads(listed)["rulebooks"]] == [*BUILT_IN, "venue"]

    install(tmp_path, "venue = venue_rules:VENUE", SOURCE.replace("size, rules.cap)", "size, rules.cap + 1)"))
    (status, output, _), audited = ruleproof(tmp_path, verify, "audit one.csv --rulebook venue")
    assert audited[0] == 2 and "cannot be audited" in audited[1]
    assert (status, verdicts(output)["never-above-the-cap"]) == (1, "refuted")


def test_a_mechanism_is_imported_only_when_it_is_named_and_a_broken_one_is_named(tmp_path):
    install(tmp_path, "lost = venue_rules:MISSING\nother = venue_rules:VENUE")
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
