"""Running the command line in a scratch folder, with a cache of its own."""

import json
import math
from dataclasses import dataclass
from pathlib import Path

import pytest

from ruleproof.cli import main
from ruleproof.show import terminal


@dataclass(frozen=True)
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def words(self):
        """Standard output without its layout."""
        return " ".join(self.out.split())


@pytest.fixture(autouse=True)
def _away_from_the_users_settings(monkeypatch, tmp_path_factory):
    monkeypatch.setenv("RULEPROOF_CACHE", str(tmp_path_factory.getbasetemp() / "cache"))
    monkeypatch.setattr(terminal, "_SECONDS_BETWEEN_LOG_LINES", math.inf)  # Output must not depend on the clock.
    for name in ("COLUMNS", "FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*arguments: str | Path) -> Ran:
        status = main([str(each) for each in arguments])
        return Ran(status, *capsys.readouterr())

    return run


def pytest_collection_modifyitems(config, items):
    """Tests marked `long` run only under `make test-long`, which asks for them with -m."""
    if "long" not in config.getoption("markexpr"):
        config.hook.pytest_deselected(items=[each for each in items if each.get_closest_marker("long")])
        items[:] = [each for each in items if not each.get_closest_marker("long")]
