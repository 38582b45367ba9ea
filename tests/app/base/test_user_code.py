"""A user's file gets its own neighbours, as they are on disk now."""

import inspect
import os
import py_compile
import sys
from pathlib import Path
from types import ModuleType

import pytest

from ruleproof.base.errors import BadInput
from ruleproof.base.user_code import load

IMPORTS = {
    "plain": "import helpers\ndef value(): return helpers.margin()",
    "by name": "from helpers import margin as value",
    "relative": "from .helpers import margin as value",
    "inside a function": "def value():\n    from helpers import margin\n    return margin()",
    "by importlib": "import importlib\nvalue = importlib.import_module('helpers').margin",
    "after a change of path": "import os, sys\nsys.path.append(os.path.dirname(__file__))\n"
    "from helpers import margin as value",
    "through a package": "import desk.inner.limits\nvalue = desk.inner.limits.margin",
}


def write(path, text):
    """Every file gets one time, as when edits fall within a second."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    os.utime(path, (1e9, 1e9))
    return path


def folder(path, text, margin):
    write(path / "helpers.py", f"def margin():\n    return {margin}\n")
    write(path / "desk/__init__.py", "")
    write(path / "desk/inner/limits.py", "from helpers import margin")
    return write(path / "rule.py", text)


@pytest.mark.parametrize("text", IMPORTS.values(), ids=IMPORTS)
def test_each_file_gets_its_own_neighbours_as_they_now_are(text, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "helpers", ModuleType("helpers"))
    path, before = folder(tmp_path / "a", text, 1), list(sys.path)
    py_compile.compile(str(tmp_path / "a/helpers.py"))
    one, other = load(path), load(folder(tmp_path / "b", text, 2))
    assert load(path) is one
    edited = load(folder(tmp_path / "a", text, 3))
    assert [each.module.value() for each in (one, other, edited)] == [1, 2, 3]
    assert tmp_path / "a/helpers.py" in one.files
    assert one.digest != edited.digest
    assert sys.path == before


def test_the_source_that_the_prover_reads_follows_an_edit(tmp_path):
    for margin in (1, 2):
        assert f"return {margin}" in inspect.getsource(load(folder(tmp_path, IMPORTS["by name"], margin)).module.value)


def test_a_data_file_a_distant_module_and_a_new_neighbour_all_count(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path / "lib")
    text = "from pathlib import Path\nfrom far import N\nvalue = N, Path(__file__).with_name('n').read_text()"
    path = write(tmp_path / "rules/rule.py", text)
    write(tmp_path / "rules/n", "1")
    for file, text, value in [
        ("lib/far.py", "N = 1", (1, "1")),
        ("lib/far.py", "N = 2", (2, "1")),
        ("rules/n", "2", (2, "2")),
        ("rules/far.py", "N = 3", (3, "2")),
    ]:
        write(tmp_path / file, text)
        assert load(path).module.value == value


def test_a_file_inside_a_package_that_imports_it(tmp_path):
    write(tmp_path / "desk/__init__.py", "from .rules.rule import Order")
    write(tmp_path / "desk/rules/__init__.py", "")
    write(tmp_path / "desk/limits.py", "LOT = 100")
    text = (
        "import dataclasses, desk.limits\nfrom ..limits import LOT\n@dataclasses.dataclass\nclass Order: n: 'int' = LOT"
    )
    assert load(write(tmp_path / "desk/rules/rule.py", text)).module.Order().n == 100


@pytest.mark.parametrize(
    ("text", "words"), [("\n1 / 0", "ZeroDivisionError"), ("\ndef", "not valid Python"), ("\nimport nil", ".*'nil'")]
)
def test_a_fault_in_a_neighbour_is_placed_there(text, words, tmp_path):
    write(tmp_path / "helpers.py", text)
    with pytest.raises(BadInput, match=f"helpers.py: line 2: {words}"):
        load(write(tmp_path / "rule.py", "import helpers"))
