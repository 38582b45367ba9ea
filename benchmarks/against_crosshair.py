"""The same invariants on the same engine source, settled by CrossHair and by ruleproof.

    python benchmarks/against_crosshair.py [--limit SECONDS] [--rulebook NAME] [INVARIANT ...]

Each cell is one run in a new process, one at a time, with no cache. Times are processor time.
Loading the libraries is not timed.
CrossHair has settled a claim when it has followed every path. Once it runs out of time at one bound it is not
run at the larger ones, whose paths include all of those.
ruleproof is timed twice: from nothing, and for the claim alone, once the contracts that all claims share are proved.
"""

import argparse
import platform
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from importlib.metadata import version

from ruleproof.counterexamples.symbolic import explore_invariants
from ruleproof.invariants.claims import Invariant, Rulebook
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.proofs.questions import check_claim
from ruleproof.proofs.solving.workers import Lost, cores, run

BOUNDS = (1, 2, 3, 4, 8, 16, None)
HEADLINE = ("customer-priority", "no-allocation-above-size", "stop-price-improved-or-matched")


@dataclass(frozen=True)
class Timing:
    seconds: float | None  # None if the claim was not shown to hold
    remark: str = ""

    def __str__(self) -> str:
        return self.remark if self.seconds is None else f"{self.seconds:.3f} s"


def by_crosshair(rulebook: Rulebook, invariant: Invariant, orders: int | None, limit: float) -> Timing:
    import_module("crosshair.core_and_libs")
    start = time.process_time()
    seen = explore_invariants(rulebook, [invariant], orders, limit)
    seconds = time.process_time() - start
    if seen.suspects:
        return Timing(None, "found a breach")
    if seen.exhausted:
        return Timing(seconds)
    return Timing(None, f"no answer in {seconds:.0f} s ({seen.paths:,} paths)")


def by_ruleproof(rulebook: Rulebook, invariant: Invariant, orders: int | None, limit: float, on_trust: bool) -> Timing:
    import_module("z3")
    start = time.process_time()
    holds = check_claim(rulebook, invariant, orders, limit, on_trust)
    seconds = time.process_time() - start
    if holds and seconds <= limit:
        return Timing(seconds)
    return Timing(None, "found a breach" if holds is False else f"no answer in {min(seconds, limit):.0f} s")


def measured(task: Callable[[], Timing], limit: float) -> Timing:
    ((_, timing),) = run([task], 1, 5 * limit + 10)
    return Timing(None, f"no answer: {timing.reason}") if isinstance(timing, Lost) else timing


def speed_up(theirs: Timing, ours: Timing, limit: float, out_of_time: bool) -> str:
    if ours.seconds is None:
        return ""
    if theirs.seconds is not None:
        return f"{theirs.seconds / ours.seconds:,.0f}"
    return f"over {limit // ours.seconds:,.0f}" if out_of_time else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("invariants", nargs="*", metavar="INVARIANT", default=HEADLINE)
    parser.add_argument("--rulebook", choices=BUILT_IN, default="phlx-1081")
    parser.add_argument("--limit", type=float, default=120.0, metavar="SECONDS", help="for each run (default: 120)")
    options = parser.parse_args()
    rulebook, limit = BUILT_IN[options.rulebook], options.limit
    known = {each.name: each for each in rulebook.invariants}
    if unknown := [name for name in options.invariants if name not in known]:
        parser.error(f"{rulebook.name} has no invariant {unknown[0]!r}")
    if not limit > 0:
        parser.error("--limit must be above 0")

    tools = ", ".join(f"{name} {version(name)}" for name in ("crosshair-tool", "z3-solver"))
    print(f"Python {platform.python_version()}, {tools}; {platform.machine()}, {cores()} cores; limit {limit:g} s\n")
    print("| Invariant | Orders, up to | CrossHair | From nothing | Times as fast | Claim alone | Times as fast |")
    print("|---" * 7 + "|")
    for name in options.invariants:
        out_of_time = False
        for orders in BOUNDS:
            arguments = (rulebook, known[name], orders, limit)
            theirs = Timing(None, "not run")
            if not out_of_time:
                start = time.perf_counter()
                theirs = measured(partial(by_crosshair, *arguments), limit)
                out_of_time = theirs.seconds is None and time.perf_counter() - start >= limit
            ours = [measured(partial(by_ruleproof, *arguments, on_trust), limit) for on_trust in (False, True)]
            cells = " | ".join(f"{each} | {speed_up(theirs, each, limit, out_of_time)}" for each in ours)
            print(f"| {name} | {orders or 'any number'} | {theirs} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
