"""The package works from a wheel and from a git URL. Dependencies are those already installed."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FOLDERS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["package-dir"]
TUTORIAL = ROOT / "docs" / "tutorial.md"
OFFLINE = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index"]


def call(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A git repository of the working tree as it is now, committed or not."""
    copy = tmp_path_factory.mktemp("repository")
    for folder in FOLDERS.values():
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    plain = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*author, "commit", "-m", "Test"]):
        call("git", *command, cwd=copy, env=plain | {"GIT_CONFIG_GLOBAL": os.devnull})
    return copy


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    call(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", folder, repository)
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_every_module_and_data_file_under_one_name(repository, wheel):
    expected = {
        f"{package.replace('.', '/')}/{path.relative_to(repository / folder)}"
        for package, folder in FOLDERS.items()
        for path in (repository / folder).rglob("*")
        if path.is_file()
    }
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_verify_works_when_installed_from(request, repository, tmp_path, source):
    site = tmp_path / "site"
    requirement = request.getfixturevalue("wheel") if source == "wheel" else f"git+{repository.as_uri()}"
    call(sys.executable, "-m", "pip", "install", *OFFLINE, "--target", site, requirement)
    (tmp_path / "model.py").write_text("raise SystemExit('a module of the user was imported')")
    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": f"{tmp_path}{os.pathsep}{site}"}}

    listed = json.loads(call(site / "bin" / "ruleproof", "list", "--json", **elsewhere))
    assert Path(listed["rulebooks"][0]["scenarios"][0]).is_relative_to(site)
    arguments = ["verify", "phlx-1081", "--only", "stop-price-improved-or-matched", "--json", "--no-cache"]
    verified = json.loads(call(site / "bin" / "ruleproof", *arguments, **elsewhere))
    assert {each["verdict"] for each in verified["results"]} <= {"proved", "bounded"}
    assert verified["results"] and len(verified["replays"]) >= 6


def test_the_tutorial_goes_from_a_failing_gate_to_a_green_one(wheel, tmp_path):
    site, folder = tmp_path / "site", tmp_path / "work"
    folder.mkdir()
    call(sys.executable, "-m", "pip", "install", *OFFLINE, "--target", site, wheel)
    path = os.pathsep.join([str(site / "bin"), str(Path(sys.executable).parent), os.environ["PATH"]])
    plain = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
    elsewhere = {"cwd": folder, "env": plain | {"PYTHONPATH": str(site), "PATH": path}}
    assert call(sys.executable, "-c", "import ruleproof; print(ruleproof.__file__)", **elsewhere).startswith(str(site))
    statuses = []
    for name, block in re.findall(r'^```\w+(?: title="(.+?)")?\n(.*?)^```', TUTORIAL.read_text("utf-8"), re.M | re.S):
        if name:
            (folder / name).write_text(block, encoding="utf-8")
        for command, output, status in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)(?:\$ echo \$\?\n(\d+))?", block, re.M):
            ran = subprocess.run(command, shell=True, capture_output=True, text=True, **elsewhere)
            pattern = ".*".join(re.escape(" ".join(part.split())) for part in output.split("..."))
            assert re.fullmatch(pattern, " ".join(ran.stdout.split())), f"{command}\n{ran.stdout}{ran.stderr}"
            assert ran.returncode == int(status or 0), command
            statuses.append(ran.returncode)
    assert (statuses[0], statuses[-1]) == (1, 0)
