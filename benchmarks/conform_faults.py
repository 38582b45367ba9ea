"""How long `conform` takes to find and shrink each fault of an engine that was written apart from the reference.

    python benchmarks/conform_faults.py [FAULT...]

Each is a whole command with `--fail-fast` and no cache. The seconds are the processor's, the engine's included.
"""

import json
import resource
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

ENGINE = Path(__file__).parents[1] / "tests" / "support" / "plain_engine.py"


def spent() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main(faults: list[str]) -> int:
    missed = 0
    print(f"{'fault':28} {'seconds':>7} {'cases':>6} {'events':>6}  found as")
    for fault in faults or runpy.run_path(str(ENGINE))["FAULTS"]:
        program, before = shlex.join([sys.executable, str(ENGINE), fault]), spent()
        command = ["conform", "plain-book", "--program", program, "--fail-fast", "--no-cache", "--jobs", "1", "--json"]
        ran = subprocess.run([sys.executable, "-m", "ruleproof", *command], capture_output=True, text=True, check=False)
        report = json.loads(ran.stdout)
        found = report["divergences"]
        events, name = (len(found[0]["scenario"]["events"]), found[0]["name"]) if found else (0, "MISSED")
        print(f"{fault:28} {spent() - before:7.1f} {sum(report['verdicts'].values()):6} {events:6}  {name}", flush=True)
        missed += not found
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
