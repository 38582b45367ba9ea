"""The docs' commands give the output shown, and their tables name what the code has.

In a `console` block each `$ ruleproof ...` is run. Its output must be the lines under it, spacing aside,
where `...` stands for anything. Its status must be 0, unless `$ echo $?` follows with another.
A block fenced with `title="NAME"` is a file that the page's commands can use.
"""

import re
import shlex
from importlib import import_module
from pathlib import Path

import pytest
import typer
from manual import ROOT, column, page, table_rows

from ruleproof.cli import application
from ruleproof.files import rows, rulebooks, scenarios
from ruleproof.files.shipped import shipped
from ruleproof.invariants.rulebooks import BUILT_IN

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PHLX = BUILT_IN["phlx-1081"]


def commands(text):
    """Each command with its output and its status."""
    sessions = "".join(re.findall(r"^```console\n(.*?)^```", text, re.M | re.S))
    found = re.findall(r"^\$ ruleproof (.*)\n((?:(?!\$ ).*\n)*)(?:\$ echo \$\?\n(\d+))?", sessions, re.M)
    return [(command, output, int(status or 0)) for command, output, status in found]


def is_run_here(path):
    """The tutorial is run from an installed wheel, among the tests of installing."""
    return path.name != "tutorial.md" and commands(path.read_text("utf-8"))


@pytest.mark.parametrize("path", list(filter(is_run_here, PAGES)), ids=lambda path: path.name)
def test_each_command_gives_the_output_shown(cli, path):
    text = path.read_text(encoding="utf-8")
    for folder in ("app", "counterexamples"):
        Path(folder).symlink_to(ROOT / folder)
    for name, content in re.findall(r'^```\w+ title="(.+?)"\n(.*?)^```', text, re.M | re.S):
        Path(name).write_text(content, encoding="utf-8")
    for command, output, status in commands(text):
        ran = cli(*shlex.split(command, comments=True))
        pattern = ".*".join(re.escape(" ".join(part.split())) for part in (output or "...").split("..."))
        assert re.fullmatch(pattern, " ".join((ran.out + ran.err).split())), f"{command}\n{ran.out}{ran.err}"
        assert ran.status == status, command


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_each_link_leads_to_a_file_and_a_heading(path):
    broken = []
    for link, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", path.read_text(encoding="utf-8")):
        target = path.parent / link if link else path
        headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M) if anchor and target.is_file() else []
        anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
        if not target.exists() or (anchor and anchor not in anchors):
            broken.append(f"{link}#{anchor}")
    assert not broken


def test_every_command_and_option_is_documented():
    text = "".join(path.read_text(encoding="utf-8") for path in PAGES)
    for name, command in typer.main.get_command(application()).commands.items():
        assert f"ruleproof {name}" in text
        options = [option for each in command.params for option in each.opts if option.startswith("--")]
        assert [option for option in options if f"`{option}" not in text] == []


def test_the_scenario_page_has_every_field_and_event():
    text = page("scenarios.md")
    events = [(name, set(needed), set(optional)) for (name,), needed, optional, _ in table_rows(text, "Event")]
    layouts = [(each.name, set(each.required), set(each.own_fields) - set(each.required)) for each in rows.LAYOUTS]
    assert len(events) == len(layouts) and all(each in events for each in layouts)
    fields = {*scenarios.FIELDS, *(name for layout in rows.LAYOUTS for name in layout.notations)}
    assert column(table_rows(text, "Field"), 0) == fields


def test_the_map_of_rule_1081_names_real_functions():
    functions = column(table_rows(page("rule-1081.md"), "Paragraph"), 2)
    assert functions
    for module, function in (name.split(".") for name in functions):
        own = (ROOT / "model" / "solicitation" / f"{module}.py").exists()
        assert callable(getattr(import_module(f"ruleproof.model{'.solicitation' * own}.{module}"), function))


def test_the_map_of_rule_1081_has_every_invariant_reading_setting_and_example():
    text = page("rule-1081.md")
    paragraphs = table_rows(text, "Paragraph")
    assert column(paragraphs, 3) == {each.name for each in PHLX.mechanism.invariants}
    assert column(paragraphs, 4) == set(PHLX.mechanism.readings)
    defaults = {name: str(each.value).lower() for name, each in rulebooks.settings(PHLX).items()}
    assert {name: value for (name,), (value,), _ in table_rows(text, "Setting")} == defaults
    examples = {path.name for kind, path in shipped(PHLX.name) if kind == "example"}
    assert column(table_rows(text, "File"), 0) == examples


def test_the_page_on_psx_has_every_invariant_reading_setting_and_example():
    text, mechanism = page("psx.md"), BUILT_IN["psx-pro-rata"].mechanism
    examples = [path.name for name in BUILT_IN if name.startswith("psx") for _, path in shipped(name)]
    names = [*(each.name for each in mechanism.invariants), *mechanism.readings]
    names += [*rulebooks.settings(BUILT_IN["psx-pro-rata"]), *(name.removesuffix(".json") for name in examples)]
    assert [name for name in names if f"`{name}`" not in text] == []
