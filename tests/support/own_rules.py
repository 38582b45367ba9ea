"""Writing a user's file of contracts into the working folder."""

from pathlib import Path
from textwrap import dedent

from ruleproof.prove.targets import targets

IMPORTS = "from dataclasses import dataclass; from icontract import ensure, invariant, require, snapshot"


def written(text, name="rule.py"):
    """The text starts on line 2, as it does in a string that opens with a new line."""
    Path(name).write_text(IMPORTS + dedent(text), encoding="utf-8")
    return name


def target(text):
    return targets([written(text)])[-1]
