"""The cost of proofs beside release 680df04, which is built from git's history and run in turn with today's code.

    python benchmarks/against_the_release.py [--rulebook NAME ...] [cold] [edit] [diff] [load]

cold  `verify --no-cache`, with the shipped proof records and without.
edit  `verify` after a one-line change to a clause, on the cache that the unchanged rulebook has left.
diff  `diff` on a one-cent slip, on an empty cache.
load  Whether `verify --no-cache` gives the same verdicts in several runs, with every core kept busy.

Processor time includes the workers. Leave the machine idle, for the sake of the times on the clock.
"""

import argparse
import json
import os
import platform
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from ruleproof.proofs.solving.solvers import version
from ruleproof.proofs.solving.workers import cores

RELEASE = "680df04"
RELEASED = [
    "phlx-1081",
    "phlx-1081-complex",
    "phlx-1081-remedied",
    "phlx-complex-2014",
    "phlx-complex-2015",
    "psx-price-time",
    "psx-pro-rata",
    "psx-price-setter",
]
PARTS = ["cold", "edit", "diff", "load"]
# A clause of phlx-1081: its name, its parameters and its one line.
EDITS = {
    "reworded": ("improves", "order, stop_price", "order.side is Side.SELL and order.price + 1 <= stop_price"),
    "slip": ("price_clear_of", "resting_bid, ending", "min(resting_bid + 1, ending.stop_price)"),
}


@dataclass(frozen=True)
class Run:
    clock: float
    processor: float
    status: int
    verdicts: tuple[tuple[str, str, str], ...]

    @property
    def summary(self) -> str:
        counts = Counter(verdict for _, _, verdict in self.verdicts)
        return ", ".join([*(f"{count} {name}" for name, count in sorted(counts.items())), f"status {self.status}"])


@dataclass(frozen=True)
class Product:
    folder: Path  # where it runs
    package: Path | None = None  # None for the one that is installed

    def run(self, *arguments: str, cache: str | None = None) -> Run:
        """On an empty cache, unless one is named."""
        settings = {"RULEPROOF_CACHE": cache or mkdtemp(dir=self.folder)}
        settings |= {"PYTHONPATH": str(self.package)} if self.package else {}
        line, before, start = [sys.executable, "-m", "ruleproof", *arguments, "--json"], os.times(), time.monotonic()
        done = subprocess.run(line, env=os.environ | settings, cwd=self.folder, capture_output=True, text=True)
        clock, after = time.monotonic() - start, os.times()
        if done.returncode not in (0, 1, 3) or not done.stdout:
            sys.exit(f"`ruleproof {' '.join(arguments)}` failed:\n{done.stderr}")
        results = json.loads(done.stdout)["results"] if arguments[0] == "verify" else []
        verdicts = tuple((each["rulebook"], each["invariant"], each["verdict"]) for each in results)
        used = after.children_user + after.children_system - before.children_user - before.children_system
        return Run(clock, used, done.returncode, verdicts)


def built_release(folder: Path) -> Product:
    """It shares today's Python and solver, so that only ruleproof differs."""
    source, package = folder / "source", folder / "release"
    source.mkdir()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=Path(__file__).resolve().parents[1])
    subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
    install = ["install", "--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--target", package, source]
    subprocess.run([sys.executable, "-m", "pip", "--disable-pip-version-check", *install], check=True)
    where = [sys.executable, "-c", "import ruleproof; print(ruleproof.__file__)"]
    found = subprocess.check_output(where, env=os.environ | {"PYTHONPATH": str(package)}, cwd=folder, text=True)
    if not Path(found.strip()).is_relative_to(package):
        sys.exit(f"The release was built, but Python imports {found.strip()} in its place.")
    return Product(folder, package)


def edited(folder: Path, name: str) -> str:
    clause, parameters, line = EDITS[name]
    code = f"from ruleproof.model.orders import Side\n\n\ndef {clause}({parameters}):\n    return {line}\n"
    (folder / f"{name}.py").write_text(code)
    (folder / f"{name}.toml").write_text(f'base = "phlx-1081"\n\n[clauses]\n{clause} = "{name}.py"\n')
    return f"{name}.toml"


@contextmanager
def busy_cores() -> Iterator[None]:
    with ExitStack() as stack:
        for _ in range(cores()):
            stack.callback(stack.enter_context(subprocess.Popen([sys.executable, "-c", "while True: pass"])).kill)
        yield


def row(task: str, old: Run, new: Run) -> None:
    times = [f"{run.processor:.1f} s, {run.clock:.1f} s" for run in (old, new)]
    cells = [task, *times, f"{new.processor / old.processor:.0%}", old.summary, new.summary]
    print(f"| {' | '.join(cells)} |", flush=True)


def measure(folder: Path, parts: list[str], rulebooks: list[str], runs: int) -> bool:
    """False if the verdicts changed under load."""
    products = release, today = built_release(folder), Product(folder)
    cold, idle = ["verify", *rulebooks, "--no-cache"], None
    print(
        "| Task | Release: processor, clock | Today | Share | The release's verdicts | Today's |\n" + "|---" * 6 + "|"
    )
    if "cold" in parts:
        old, idle = release.run(*cold), today.run(*cold)
        row("`verify --no-cache`", old, idle)
        row("The same with `--no-records`", old, today.run(*cold, "--no-records"))
    if "edit" in parts:
        caches = {each: mkdtemp(dir=folder) for each in products}
        for each in products:
            each.run("verify", "phlx-1081", cache=caches[each])
        for name in EDITS:
            done = [each.run("verify", edited(folder, name), cache=caches[each]) for each in products]
            row(f"`verify` after an edit of `{EDITS[name][0]}`: {name}", *done)
    if "diff" in parts:
        row("`diff` on the slip", *(each.run("diff", "phlx-1081", edited(folder, "slip")) for each in products))
    if "load" not in parts:
        return True
    idle = idle or today.run(*cold)
    with busy_cores():
        loaded = [today.run(*cold) for _ in range(runs)]
    changed = sorted({each for run in loaded for each in set(run.verdicts) ^ set(idle.verdicts)})
    print(f"\n{runs} runs on busy cores took {', '.join(f'{run.clock:.0f}' for run in loaded)} s.")
    print(
        f"These verdicts varied: {changed}" if changed else f"Each gave the idle run's {len(idle.verdicts)} verdicts."
    )
    return not changed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; all if none is named")
    parser.add_argument("--rulebook", action="append", choices=RELEASED, help="for cold and load; all eight if none")
    parser.add_argument("--runs", type=int, default=5, help="how many under load")
    given = parser.parse_args()
    if unknown := [part for part in given.parts if part not in PARTS]:
        parser.error(f"unknown part {unknown[0]!r}")
    print(f"Python {platform.python_version()}, {version('z3-solver')}, {platform.machine()}, {cores()} cores\n")
    with TemporaryDirectory() as folder:
        is_steady = measure(Path(folder), given.parts or PARTS, given.rulebook or RELEASED, given.runs)
    sys.exit(0 if is_steady else 1)


if __name__ == "__main__":
    main()
