"""A closed pipe or a full disk on standard output costs no file, and gives no traceback."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

LOG = "event,id,side,size,price,buy,sell\norder,a\x1b[2J,S,100,1,,\norder,b,B,100,1,,\ntrade,,,{},1,b,a\x1b[2J\n"
AUDIT = ["audit", "log.csv", "--rulebook", "psx-price-time", "--csv", "found.csv"]
needs_a_full_disk = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")


def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    return open(writing, "w")


@pytest.mark.parametrize(("size", "status"), [(100, 0), (50, 1)])
def test_a_reader_that_leaves_changes_nothing(cli, monkeypatch, size, status):
    Path("log.csv").write_text(LOG.format(size))
    with closed_pipe() as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        ran = cli(*AUDIT)
    written = Path("found.csv").read_text()
    assert (ran.status, ran.err, "\x1b" in written, "a\\x1b[2J" in written) == (status, "", False, bool(status))


@needs_a_full_disk
@pytest.mark.parametrize("command", [AUDIT, [*AUDIT, "--json"], ["template", "phlx-1081"], ["--version"], ["--help"]])
def test_a_full_disk_is_named(cli, monkeypatch, command):
    Path("log.csv").write_text(LOG.format(100))
    with open("/dev/full", "w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", full)
        ran = cli(*command)
    assert (ran.status, ran.err) == (2, "Error: standard output: cannot be written: no space left on device\n")
    assert Path("found.csv").exists() == ("--csv" in command)


@needs_a_full_disk
def test_python_has_nothing_to_add_as_it_exits():
    with open("/dev/full", "w") as full:
        assert (
            subprocess.run([sys.executable, "-m", "ruleproof", "--version"], stdout=full, stderr=full).returncode == 2
        )


@pytest.mark.parametrize("command", [["template"], ["run"], ["verify", "--bogus"]])
def test_a_slip_in_the_arguments_is_told(cli, command):
    """Some versions of Typer and Click fail here together."""
    ran = cli(*command)
    assert (ran.status, "Usage: ruleproof" in ran.err, cli(command[0], "--help").status) == (2, True, 0)
