"""The audit of a clean ITCH feed, beside our reader alone and beside `itchfeed`, which only parses.

    python benchmarks/audit_itch.py [--messages N] [--symbols N] [--resting N] [--jobs N]

Each audit is the whole command under psx-price-time, in a process of its own: its processor time includes starting and
reading. The rows vary the length of the feed and the number of open orders, to show which of them memory follows.
"""

import argparse
import platform
import tempfile
import time
from collections import deque
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from audit import audited
from feed_flow import as_itch, notes
from itch.parser import MessageParser

from ruleproof.files import logs, rulebooks


def written(path: Path, messages: int, symbols: int, resting: int) -> tuple[float, float]:
    """Write the feed, and give the processor time of our reader and of the peer."""
    with path.open("wb") as file:
        file.writelines(map(as_itch, notes(messages, symbols, resting)))
    feed = logs.read(path, rulebooks.load("psx-price-time")).feed
    assert feed is not None
    start = time.process_time()
    deque(feed.messages(lambda _: True), 0)
    middle = time.process_time()
    with path.open("rb") as file:
        deque(MessageParser().parse_file(file), 0)
    return middle - start, time.process_time() - middle


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name, default in (("messages", 2_000_000), ("symbols", 100), ("resting", 100), ("jobs", 1)):
        parser.add_argument(f"--{name}", type=int, default=default, metavar="N", help=f"default: {default}")
    options = parser.parse_args()
    if min(vars(options).values()) < 1:
        parser.error("each number must be 1 or more")
    print(f"Python {platform.python_version()}, {platform.machine()}\n")
    print("| Messages | Open orders | Executions | Audit, a second | Peak MB | Clock, s | Our reader | itchfeed |")
    print("|---" * 8 + "|")
    most, few = options.messages, options.symbols
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "feed.itch"
        for messages, symbols in ((most // 4, few), (most, few), (most, few * 10)):
            # A child's peak memory starts at its parent's, so the feed is kept out of this process.
            with ProcessPoolExecutor(1) as apart:
                readers = apart.submit(written, path, messages, symbols, options.resting).result()
            start = time.monotonic()
            counts, seconds, megabytes = audited(path, jobs=options.jobs)
            ours, *others = (f"{counts['events'] / each:,.0f}" for each in (seconds, *readers))
            sizes = (f"{each:,}" for each in (counts["events"], symbols * options.resting, counts["trade_rows"]))
            cells = *sizes, ours, f"{megabytes:.0f}", f"{time.monotonic() - start:.1f}", *others
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
