"""How long the commands that prove things take, from start to exit, on an empty cache and then on a full one.

    python benchmarks/command_times.py [NAME ...]

Times are on the clock, so leave the machine idle. Memory is that of the largest single process.
"""

import argparse
import os
import platform
import subprocess
import sys
import time
from tempfile import TemporaryDirectory

from ruleproof.proofs.solving.workers import cores

COMMANDS = {
    "simple": "verify phlx-1081",
    "complex": "verify phlx-1081-complex phlx-complex-2014 phlx-complex-2015",
    "psx": "verify psx-price-time psx-pro-rata psx-price-setter",
    "all": "verify",
    "probe": "probe",
    "readings": "readings phlx-1081",
    "diff": "diff psx-pro-rata psx-price-setter --no-invariants",
    "corrections": "diff phlx-complex-2014 phlx-complex-2015 --no-invariants",
}


def measured(command: str, cache: str) -> tuple[float, int, int]:
    """Seconds, megabytes and the exit status."""
    start, quiet = time.perf_counter(), subprocess.DEVNULL
    line = [sys.executable, "-m", "ruleproof", *command.split()]
    process = subprocess.Popen(line, env=os.environ | {"RULEPROOF_CACHE": cache}, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    megabytes = usage.ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10)
    return time.perf_counter() - start, megabytes, os.waitstatus_to_exitcode(status)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", default=list(COMMANDS), help=", ".join(COMMANDS))
    names = parser.parse_args().names
    if unknown := [name for name in names if name not in COMMANDS]:
        parser.error(f"unknown name {unknown[0]!r}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {cores()} cores\n")
    print("| Command | Cold | Warm | Memory | Exit status |\n" + "|---" * 5 + "|")
    for command in (COMMANDS[name] for name in names):
        with TemporaryDirectory() as cache:
            cold, megabytes, status = measured(command, cache)
            warm = f"{measured(command, cache)[0]:.1f} s" if command.startswith("verify") else ""
        print(f"| `{command}` | {cold:.0f} s | {warm} | {megabytes} MB | {status} |", flush=True)


if __name__ == "__main__":
    main()
