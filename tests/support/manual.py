"""Reading the pages of the manual, and what it leaves to `ruleproof list`."""

import re
from pathlib import Path

from ruleproof.files import rulebooks
from ruleproof.files.shipped import shipped
from ruleproof.invariants.rulebooks import BUILT_IN

ROOT = Path(__file__).parents[2]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def table_rows(text, first_heading):
    """The names in backquotes in each cell, for each row of the tables that begin with this heading."""
    tables = re.findall(rf"^\| {first_heading} \|.*\n.*\n((?:\|.*\n)+)", text, re.M)
    lines = "".join(tables).splitlines()
    return [[re.findall(r"`([^`]+)`", cell) for cell in line.split("|")[1:-1]] for line in lines]


def column(table, number):
    return {name for row in table for name in row[number]}


def left_out_of_list(cli, name):
    """The rulebook's settings, readings and worked examples that `ruleproof list` does not print whole."""
    rulebook, printed = BUILT_IN[name], "".join(cli("list", name).out.lower().split())
    facts = [f"{setting} {each.value}" for setting, each in rulebooks.settings(rulebook).items()]
    facts += [f"{reading} {sentence}" for reading, sentence in rulebook.mechanism.readings.items()]
    facts += [f"{path.parent.name}/{path.name}" for _, path in shipped(name)]
    return [fact for fact in facts if "".join(fact.lower().split()) not in printed]
