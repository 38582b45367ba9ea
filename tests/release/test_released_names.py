"""The released commands, flags, pytest options, and the names that rulebooks bring."""

import re
import subprocess
import sys
from pathlib import Path

from release_record import STORED, assert_kept, recorded, shape

COMMANDS = "verify run search probe report ask diff conform audit mutate clauses template list"
PROBES = """complex-aon-ignored aon-customer-bypassed cancelled-despite-improvement customer-at-stop-unfilled
halt-trades-through response-leaves-agency-worse-off customer-response-unfilled early-cross-trades-through
one-contract-cancels-pair repriced-response-passes-customer resting-order-loses-priority
cross-respects-the-complex-book improvement-never-passes-a-leg-customer halt-cross-within-the-cpbbo"""


def usage_facts(text):
    arguments = text.partition("[OPTIONS]")[2].partition("\n\n")[0].split()
    yield from (f"argument {number}" for number in range(len(arguments)))
    yield from (f"argument {number} repeats" for number, each in enumerate(arguments) if "..." in each)
    yield f"{sum(not each.startswith('[') for each in arguments)} arguments required"
    for entry in re.split(r"\n  (?=-)", text.partition("Options:")[2].partition("Commands:")[0])[1:]:
        head, *words = re.split(r"\s{2,}", entry)
        for flag in re.findall(r"--[\w-]+", head):
            yield f"{flag} VALUE" if re.search(r" [A-Z<\[]", head) else flag
            yield from (f"{flag} = {each}" for each in re.findall(r"\[default: ([^];]+)", " ".join(words)))
    yield "no option required" if "[required]" not in text.partition("Options:")[2] else "an option required"


def test_commands_keep_their_arguments_flags_and_defaults(cli):
    calls = [["--help"], *([name, "--help"] for name in COMMANDS.split())]
    assert_kept("commands", {" ".join(call): set(usage_facts(cli(*call).out)) for call in calls})
    assert cli("--version").out.startswith("ruleproof ")


def rulebook_facts(rulebook):
    name = rulebook["name"]
    yield f"{name} invariants", {each["name"] for each in rulebook["invariants"]}
    yield f"{name} readings", {each["name"] for each in rulebook["readings"]}
    yield f"{name} clauses", {f"{each['name']}({', '.join(each['parameters'])})" for each in rulebook["clauses"]}
    yield f"{name} defaults", {f"{each['name']} = {each['value']}" for each in rulebook["settings"]}
    yield f"{name} allows", {f"{s['name']}: {v}" for s in rulebook["settings"] for v in s["allowed"].split(", ")}
    yield f"{name} vocabularies", {each["name"] for each in rulebook["vocabularies"]}
    for each in rulebook["vocabularies"]:
        yield f"{each['name']} words", {f"{w['name']} {w['kind']}{'?' * w['may_be_none']}" for w in each["words"]}
        yield f"{each['name']} paragraphs", set(each["paragraphs"])


def test_rulebooks_keep_their_names_settings_and_words(cli):
    listed = cli("list", "--json").json
    assert_kept("rulebooks", {key: facts for each in listed["rulebooks"] for key, facts in rulebook_facts(each)})
    assert_kept("json-list", shape(listed))


def test_probes_keep_their_names(cli):
    def is_known(name):  # Under a rulebook that has none of them, nothing is solved.
        return "unknown probe" not in cli("probe", name, "--rulebook", "psx-price-time").err

    assert [name for name in [*PROBES.split(), "no-such-case"] if not is_known(name)] == ["no-such-case"]


def test_templates_keep_their_columns(cli):
    names = [key.split()[0] for key in recorded("rulebooks") if key.endswith(" defaults")]
    assert_kept("templates", {name: cli("template", name).out.splitlines()[1].split(",") for name in names})


def test_the_pytest_plugin_keeps_its_options_and_settings(monkeypatch, tmp_path):
    """The options take the place of the settings, which `--strict-config` refuses unless they are known."""
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    Path(tmp_path, "pytest.ini").write_text("[pytest]\nruleproof_rulebooks = phlx-1081\nruleproof_invariants = no.py\n")
    options = [
        "-c",
        "pytest.ini",
        "--ruleproof",
        "psx-pro-rata",
        "--ruleproof-invariants",
        STORED / "own_invariants.py",
    ]
    command = [sys.executable, "-m", "pytest", "-p", "ruleproof", "--strict-config", "--collect-only", "-q", *options]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    assert {"psx-pro-rata::shares-conserved", "psx-pro-rata::nobody-trades"} <= set(ran.stdout.split())
