"""A table too long to fold still shows every cell, aligned and as text."""

from ruleproof.show import terminal


def test_a_long_table_has_a_line_for_each_row(capsys):
    rows = [(number, "plain", "x") for number in range(999)]
    terminal.table(["#", "Id", "Rule"], [*rows, (999, "[b]日本\x1b", "y")], numbers=["#"])
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == 1002
    assert [lines[0], lines[2], lines[-1]] == ["  #  Id           Rule", "  0  plain        x", "999  [b]日本\\x1b  y"]
