"""How `run` grows with the orders in one scenario, in six shapes, beside another installation such as the release.

    python benchmarks/long_runs.py [--beside PYTHON] [--sizes SMALL LARGE] [--limit SECONDS] [SHAPE ...]

Times are processor time for the whole command, starting, reading and printing included.
"""

import argparse
import json
import os
import platform
import resource
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

Row = dict[str, object]
SENDERS = ("customer", "firm", "market_maker")


def entry(event: str, name: str, side: str, size: int, cents: int, **more: object) -> Row:
    return {"event": event, "id": name, "side": side, "size": size, "price": f"{cents / 100:.2f}", **more}


def two_sides(random: Random, count: int, bids: range, offers: range, senders: tuple[str, ...]) -> Iterator[Row]:
    for number in range(count):
        side, prices = random.choice((("buy", bids), ("sell", offers)))
        sender = random.choice(senders)
        yield entry("order", f"order-{number}", side, random.randint(1, 60), random.choice(prices), capacity=sender)


def pair(size: int) -> Row:
    contra = {"contra_id": "solicited", "contra_capacity": "firm", "contra_price": "2.00"}
    return entry("solicit", "agency", "buy", size, 200, capacity="customer", **contra)


def answers(random: Random, event: str, count: int, cents: int) -> Iterator[Row]:
    for number in range(count):
        yield entry(event, f"answer-{number}", "sell", random.randint(10, 50), cents, capacity="market_maker")


def spread() -> Iterator[Row]:
    """Two legs, with a cPBBO of 2.80 to 4.00."""
    legs = (("near", "buy", 500, 600), ("far", "sell", 200, 220))
    yield from ({"event": "leg", "series": series, "side": side} for series, side, _, _ in legs)
    for series, _, *prices in legs:
        for side, cents in zip(("buy", "sell"), prices, strict=True):
            yield entry("quote", f"{series}-{side}", side, 200, cents, series=series, capacity="market_maker")


def book(random: Random, count: int) -> list[Row]:
    resting = two_sides(random, count, range(140, 195), range(205, 260), SENDERS)
    return [*resting, pair(500), *answers(random, "response", 30, 199)]


def responses(random: Random, count: int) -> list[Row]:
    return [pair(max(500, 6 * count)), *answers(random, "response", count, 199)]


def complex_book(random: Random, count: int) -> list[Row]:
    return [*spread(), *two_sides(random, count, range(225, 280), range(401, 455), SENDERS[1:])]


def sweeps(random: Random, count: int) -> list[Row]:
    auctioned = entry("order", "auctioned", "buy", 6 * count, 350, capacity="customer")
    return [*spread(), auctioned, *answers(random, "sweep", count, 340)]


def opening(random: Random, count: int) -> list[Row]:
    orders = two_sides(random, count, range(310, 355), range(325, 370), SENDERS)
    return [*spread(), {"event": "market", "open": False}, *orders, {"event": "market", "open": True}]


def one_price(random: Random, count: int) -> list[Row]:
    offers = [entry("order", f"order-{number}", "sell", 100 * random.randint(1, 10), 2500) for number in range(count)]
    return [*offers, entry("order", "taker", "buy", 230 * count, 2500)]


SHAPES: dict[str, tuple[str, Callable[[Random, int], list[Row]]]] = {
    "book": ("phlx-1081", book),
    "responses": ("phlx-1081", responses),
    "complex-book": ("phlx-complex-2015", complex_book),
    "sweeps": ("phlx-complex-2015", sweeps),
    "opening": ("phlx-complex-2015", opening),
    "one-price": ("psx-pro-rata", one_price),
}


def seconds(python: str, path: Path, limit: int) -> float | None:
    """None if it runs past the limit."""
    process = subprocess.Popen(
        [python, "-m", "ruleproof", "run", path.name],
        cwd=path.parent,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (limit, limit)),
    )
    _, status, usage = os.wait4(process.pid, 0)
    if os.WIFSIGNALED(status):
        return None
    if status:
        sys.exit(f"{python} could not play {path.name}: exit status {os.waitstatus_to_exitcode(status)}")
    return usage.ru_utime + usage.ru_stime


def cells(python: str, small: Path, large: Path, limit: int) -> list[str]:
    first = seconds(python, small, limit)
    second = first and seconds(python, large, limit)
    times = [f"Over {limit} s" if each is None else f"{each:.1f} s" for each in (first, second)]
    return [times[0], times[1] if first else "Not run", f"{second / first:.1f}" if first and second else ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("shapes", nargs="*", metavar="SHAPE", default=list(SHAPES), help=", ".join(SHAPES))
    parser.add_argument("--beside", metavar="PYTHON", help="the interpreter of another installation of ruleproof")
    parser.add_argument("--sizes", nargs=2, type=int, default=(500, 5000), metavar=("SMALL", "LARGE"))
    parser.add_argument("--limit", type=int, default=60, metavar="SECONDS", help="for each run; default: 60")
    options = parser.parse_args()
    if unknown := [name for name in options.shapes if name not in SHAPES]:
        parser.error(f"unknown shape {unknown[0]!r}")
    if min(*options.sizes, options.limit) < 1:
        parser.error("every number must be 1 or more")
    if options.beside and not os.access(options.beside, os.X_OK):
        parser.error(f"--beside: {options.beside} is not a program")
    pythons = [sys.executable, *([os.path.abspath(options.beside)] if options.beside else [])]
    headings = [*(f"{size:,} orders" for size in options.sizes), "Times as long"]
    headings += [f"Beside: {each.lower()}" for each in headings] * (len(pythons) - 1)
    print(f"Python {platform.python_version()}, {platform.machine()}\n")
    print(f"| Shape | {' | '.join(headings)} |\n" + "|---" * (len(headings) + 1) + "|")
    with TemporaryDirectory() as folder:
        for name in options.shapes:
            rulebook, events = SHAPES[name]
            small, large = paths = [Path(folder, f"{name}-{size}.json") for size in options.sizes]
            for path, size in zip(paths, options.sizes, strict=True):
                path.write_text(json.dumps({"format": 1, "rulebook": rulebook, "events": events(Random(0), size)}))
            row = [cell for python in pythons for cell in cells(python, small, large, options.limit)]
            print(f"| `{name}` | {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
