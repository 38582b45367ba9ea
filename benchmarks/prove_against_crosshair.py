"""The same files under `ruleproof prove` and `crosshair check`: each postcondition's verdict, and each file's time.

    python benchmarks/prove_against_crosshair.py [--limit SECONDS] FILE.py ...

Each tool runs once on each file, in a new process, with no cache. Times are processor time, and include starting up.
CrossHair is asked to report all, since it is otherwise as silent about "Not confirmed" as about a proof.
"""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
from collections import Counter
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ruleproof.prove.targets import RAISES_NOTHING

ANSWERS = {"Confirmed over all paths": "confirmed", "Not confirmed": "not confirmed", "Unable to meet": "no valid call"}


def timed(*arguments: str) -> tuple[str, float]:
    before = sum(os.times()[2:4])
    ran = subprocess.run([sys.executable, "-m", *arguments], capture_output=True, text=True)
    if ran.returncode == 2:
        sys.exit(f"{arguments[0]} refused: {ran.stderr or ran.stdout}")
    return ran.stdout, sum(os.times()[2:4]) - before


def by_ruleproof(file: Path) -> tuple[list[dict[str, Any]], float]:
    output, seconds = timed("ruleproof", "prove", str(file), "--json", "--no-cache", "--jobs", "1")
    return [each for each in json.loads(output)["results"] if each["invariant"] != RAISES_NOTHING], seconds


def by_crosshair(file: Path, limit: float) -> tuple[dict[int, str], float]:
    """Its answers, by the line of each."""
    limits = ["--per_condition_timeout", str(limit)]
    output, seconds = timed("crosshair", "check", str(file), "--analysis_kind", "icontract", "--report_all", *limits)
    answers = {}
    for line, level, words in re.findall(r"^.*?:(\d+): (info|error): (.*)", output, re.M):
        known = [answer for start, answer in ANSWERS.items() if words.startswith(start)]
        answers[int(line)] = "refuted" if level == "error" else known[0] if known else words
    return answers, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE.py")
    parser.add_argument("--limit", type=float, default=10.0, help="CrossHair's seconds for each claim (default: 10)")
    options = parser.parse_args()
    tools = ", ".join(f"{name} {version(name)}" for name in ("crosshair-tool", "z3-solver"))
    print(f"Python {platform.python_version()}, {tools}; {platform.machine()}; limit {options.limit:g} s\n")
    print("| File | Claim | ruleproof | CrossHair |\n|---|---|---|---|")
    counts, totals = (Counter[str](), Counter[str]()), [0.0, 0.0]
    for file in options.files:
        (results, ours), (answers, theirs) = by_ruleproof(file), by_crosshair(file, options.limit)
        for each in results:
            # A contract may span lines, and CrossHair names the one on which its lambda starts.
            answer = answers.pop(each["line"], None) or answers.pop(each["line"] + 1, "no answer")
            print(f"| {file.name} | {each['invariant']} | {each['verdict']} | {answer} |")
            counts[0][each["verdict"]] += 1
            counts[1][answer] += 1
        for line, answer in answers.items():
            print(f"| {file.name} | line {line} | | {answer} |")
        print(f"| {file.name} | time | {ours:.1f} s | {theirs:.1f} s |", flush=True)
        totals = [totals[0] + ours, totals[1] + theirs]
    cells = [", ".join(f"{number} {verdict}" for verdict, number in each.most_common()) for each in counts]
    print(f"| All | | {cells[0]}; {totals[0]:.1f} s | {cells[1]}; {totals[1]:.1f} s |")


if __name__ == "__main__":
    main()
