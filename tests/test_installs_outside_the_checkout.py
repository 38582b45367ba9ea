"""The package works from a wheel and from a git URL. Dependencies are those already installed."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FOLDERS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["package-dir"]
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
