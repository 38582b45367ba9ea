"""The audit of a clean price/time log, beside `lightmatchingengine` replaying the same flow.

    python benchmarks/audit.py [--events N] [--resting N]

The log's trades are the peer's. Each audit is the whole command on a CSV file, in a process of its own: its processor
time includes starting and reading. The peer is given its calls ready made, and only matches.
"""

import argparse
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from order_flow import Peer, as_calls, flow

from ruleproof.files.values import dollars


def write_log(path: Path, events: int, resting: int) -> float:
    """Write the flow with the peer's trades, and give the peer's processor time."""
    book, rest = flow(events - resting, resting)
    calls, peer = as_calls([*book, *rest]), Peer()
    start = time.process_time()
    peer.play(calls)
    seconds = time.process_time() - start
    made = defaultdict(list)
    for buy, sell, size, price in peer.trades():
        made[max(buy, sell, key=int)].append(f",trade,,,{size},{dollars(price)},{buy},{sell}\n")
    with path.open("w", encoding="utf-8") as file:
        file.write("time,event,id,side,size,price,buy,sell\n")
        for number, (name, price, size, side) in enumerate(calls):
            terms = f"order,{name},{'buy' if side == 1 else 'sell'},{size},{dollars(price)}"
            file.write(f"{34_200_000 + number * 20},{terms if size else f'cancel,{name},,,'},,\n")
            file.writelines(made.pop(name, ()) if size else ())
    return seconds


def audited(path: Path, rulebook: str = "psx-price-time", jobs: int = 1) -> tuple[dict[str, int], float, float]:
    """The counts, the processor seconds and the peak memory in MB."""
    options = ["--rulebook", rulebook, "--json", "--jobs", str(jobs)]
    process = subprocess.Popen([sys.executable, "-m", "ruleproof", "audit", path, *options], stdout=subprocess.PIPE)
    assert process.stdout is not None
    result = json.load(process.stdout)
    _, status, usage = os.wait4(process.pid, 0)
    if status or result["findings"]:
        sys.exit(f"The log is not found clean: {result['conclusion']}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return result["counts"], usage.ru_utime + usage.ru_stime, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name, default in (("events", 1_000_000), ("resting", 1000)):
        parser.add_argument(f"--{name}", type=int, default=default, metavar="N", help=f"default: {default}")
    options = parser.parse_args()
    if not 0 < options.resting < options.events // 10:
        parser.error("--resting must be 1 or more, and under a tenth of --events")
    print(f"Python {platform.python_version()}, {platform.machine()}\n")
    print("| Events | Trade rows | Findings | Seconds | Events a second | Peak MB | The peer's events a second |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        for events in (options.events // 10, options.events):
            # A child's peak memory starts at its parent's, so the flow is kept out of this process.
            with ProcessPoolExecutor(1) as apart:
                peer = apart.submit(write_log, path, events, options.resting).result()
            counts, seconds, megabytes = audited(path)
            ours = f"{counts['trade_rows']:,} | 0 | {seconds:.2f} | {counts['events'] / seconds:,.0f} | {megabytes:.0f}"
            print(f"| {counts['events']:,} | {ours} | {events / peer:,.0f} |", flush=True)


if __name__ == "__main__":
    main()
