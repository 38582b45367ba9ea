"""The processor time of `ruleproof run` on long runs under Rule 1080.07, beside another build's if one is named.

    python benchmarks/complex_runs.py [--orders N]... [--beside COMMAND] [--limit SECONDS]

`book` rests every order, `sweeps` answers one COLA with them all, and `opening` crosses them. Start-up is included.
"""

import argparse
import json
import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from random import Random

SHAPES = ("book", "sweeps", "opening")


def events(shape: str, count: int) -> Iterator[dict[str, object]]:
    random = Random(0)

    def entry(event: str, name: str, side: str, size: int, cents: int, capacity: str) -> dict[str, object]:
        return {
            "event": event,
            "id": name,
            "side": side,
            "size": size,
            "price": f"{cents / 100:.2f}",
            "capacity": capacity,
        }

    for series, side, bid, offer in (("A", "buy", 500, 600), ("B", "sell", 200, 210)):
        yield {"event": "leg", "series": series, "side": side}
        yield entry("quote", f"{series}-bid", "buy", 50, bid, "market_maker") | {"series": series}
        yield entry("quote", f"{series}-offer", "sell", 50, offer, "market_maker") | {"series": series}
    if shape == "sweeps":
        yield entry("order", "auctioned", "buy", 6 * count, 350, "customer")
        yield from (entry("sweep", f"s{n}", "sell", random.randint(4, 32), 345, "market_maker") for n in range(count))
        return
    opens = shape == "opening"
    yield {"event": "market", "open": not opens}
    for n in range(count):
        side, away = random.choice(("buy", "sell")), random.randint(-15, 25) if opens else random.randint(1, 50)
        capacity = random.choice(("firm", "market_maker", *["customer"] * opens))
        yield entry("order", f"o{n}", side, random.randint(1, 40), 345 + (away if side == "sell" else -away), capacity)
    yield {"event": "market", "open": True}


def timed(command: str, path: Path, limit: float) -> str:
    before = os.times()
    try:
        subprocess.run([command, "run", str(path)], stdout=subprocess.DEVNULL, check=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return f"stopped after {limit:g} s"
    after = os.times()
    return f"{after.children_user + after.children_system - before.children_user - before.children_system:.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, action="append", help="may be repeated; default: 500 and 5000")
    parser.add_argument("--beside", help="the `ruleproof` command of another build")
    parser.add_argument("--limit", type=float, default=60, help="seconds on the clock for each run")
    given = parser.parse_args()
    commands = [str(Path(sys.executable).with_name("ruleproof")), *([given.beside] if given.beside else [])]
    print(f"Python {platform.python_version()}, {platform.machine()}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "run.json")
        for shape in SHAPES:
            for count in given.orders or (500, 5000):
                path.write_text(json.dumps({"rulebook": "phlx-complex-2015", "events": list(events(shape, count))}))
                print(
                    f"{shape}, {count:,} orders:", " beside ".join(timed(each, path, given.limit) for each in commands)
                )


if __name__ == "__main__":
    main()
