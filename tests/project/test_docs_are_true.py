"""The docs' commands give the output shown, and what the code has is named in a table or printed by the product.

In a `console` block each `$ ruleproof ...` is run. Its output must be the lines under it, spacing aside,
where `...` stands for anything. Its status must be 0, unless `$ echo $?` follows with another.
A block fenced with `title="NAME"` is a file that the page's commands can use.
"""

import re
import shlex
from pathlib import Path

import pytest
import typer
from manual import ROOT, column, left_out_of_list, page, table_rows

from ruleproof.cli import application
from ruleproof.files import rows, rulebooks, scenarios
from ruleproof.invariants.rulebooks import BUILT_IN

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PHLX = BUILT_IN["phlx-1081"]


def commands(text):
    """Each command with its output and its status."""
    sessions = "".join(re.findall(r"^```console\n(.*?)^```", text, re.M | re.S))
    found = re.findall(r"^\$ ruleproof (.*)\n((?:(?!\$ ).*\n)*)(?:\$ echo \$\?\n(\d+))?", sessions, re.M)
    return [(command, output, int(status or 0)) for command, output, status in found]


def fields_in(words):
    return frozenset(words.split(", ")) - {"", "nothing more"}


def is_run_here(path):
    """The tutorial is run from an installed wheel, among the tests of installing."""
    return path.name != "tutorial.md" and commands(path.read_text("utf-8"))


@pytest.mark.parametrize("path", list(filter(is_run_here, PAGES)), ids=lambda path: path.name)
def test_each_command_gives_the_output_shown(cli, path):
    text = path.read_text(encoding="utf-8")
    for folder in ("invariants", "counterexamples"):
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


def test_every_command_and_option_is_documented(cli):
    text = "".join(path.read_text(encoding="utf-8") for path in PAGES)
    for name, command in typer.main.get_command(application()).commands.items():
        assert f"ruleproof {name}" in text
        shown = "".join(cli(name, "--help").out.split())
        options = [(option, each.help) for each in command.params for option in each.opts if option.startswith("--")]
        assert [option for option, _ in options if option not in shown] == []
        assert [option for option, meaning in options if not meaning or "".join(meaning.split()) not in shown] == []


def test_the_scenario_page_and_the_templates_have_every_field_and_event(cli):
    text = page("scenarios.md")
    guides = cli("template", "phlx-1081-complex").out + cli("template", "psx-pro-rata").out
    lines = re.findall(r"# The event (\w+) (?:needs (.+?))?(?: and )?(?:may have (.+?))?\.", guides)
    events = {(name, fields_in(needed), fields_in(optional)) for name, needed, optional in lines}
    assert events == {
        (each.name, frozenset(each.required), frozenset(each.own_fields) - set(each.required)) for each in rows.LAYOUTS
    }
    assert column(table_rows(text, "Event"), 0) == {each.name for each in rows.LAYOUTS}
    fields = {*scenarios.FIELDS, *(name for layout in rows.LAYOUTS for name in layout.notations)}
    assert column(table_rows(text, "Field"), 0) == fields


def test_the_map_of_rule_1081_has_every_invariant_reading_setting_and_example(cli):
    text = page("rule-1081.md")
    paragraphs = table_rows(text, "Paragraph")
    assert column(paragraphs, 3) == {each.name for each in PHLX.mechanism.invariants}
    assert column(paragraphs, 4) == set(PHLX.mechanism.readings)
    assert column(table_rows(text, "Setting"), 0) <= set(rulebooks.settings(PHLX))
    assert left_out_of_list(cli, PHLX.name) == []


def test_the_page_on_psx_has_every_invariant_reading_setting_and_example(cli):
    text, mechanism = page("psx.md"), BUILT_IN["psx-pro-rata"].mechanism
    assert [each.name for each in mechanism.invariants if f"`{each.name}`" not in text] == []
    assert [fact for name in BUILT_IN if name.startswith("psx") for fact in left_out_of_list(cli, name)] == []
