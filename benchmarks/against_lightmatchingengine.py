"""PSX and the plain book beside `lightmatchingengine` on one flow, and how time grows with the events and the book.

    python benchmarks/against_lightmatchingengine.py [--events N] [--resting N] [--runs N]

Each figure is the least processor time of the runs, which take turns. Making the events is not timed.
"""

import argparse
import gc
import platform
import time
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import partial
from importlib.metadata import version

from order_flow import Peer, as_calls, flow

from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.model.events import Cancel, EquityOrder, Event
from ruleproof.model.plain_book.orders import Order
from ruleproof.model.rebinding import contracts_off


def timed(work: Callable[[], object]) -> float:
    gc.collect()
    gc.freeze()  # The flow itself is no part of either engine's garbage.
    start = time.process_time()
    work()
    return time.process_time() - start


def as_plain(event: Event) -> Event:
    is_order = isinstance(event, EquityOrder)
    return Order(id=event.id, side=event.side, size=event.size, price=event.price) if is_order else event


def ours(rulebook: str, checked: bool, book: Sequence[Event], events: Sequence[Event]) -> float:
    play = BUILT_IN[rulebook].quick_session().play
    if rulebook == "plain-book":
        book, events = ([as_plain(event) for event in each] for each in (book, events))

    def play_all(some: Sequence[Event]) -> None:
        for event in some:
            play(event)

    with nullcontext() if checked else contracts_off():
        play_all(book)
        return timed(partial(play_all, events))


def theirs(book: Sequence[Event], events: Sequence[Event]) -> float:
    peer = Peer()
    peer.play(as_calls(book))
    return timed(partial(peer.play, as_calls(events)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name, default in (("events", 100_000), ("resting", 1000), ("runs", 3)):
        parser.add_argument(f"--{name}", type=int, default=default, metavar="N", help=f"default: {default}")
    options = parser.parse_args()
    count, resting = options.events, options.resting
    if min(count, resting, options.runs) < 1:
        parser.error("every number must be 1 or more")
    flows = [flow(count, resting), flow(10 * count, resting), flow(count, 10 * resting)]
    engines: dict[str, Callable[..., float]] = {
        f"lightmatchingengine {version('lightmatchingengine')}": theirs,
        "psx-price-time": partial(ours, "psx-price-time", False),
        "psx-price-time, contracts on": partial(ours, "psx-price-time", True),
        "psx-price-setter": partial(ours, "psx-price-setter", False),
        "plain-book": partial(ours, "plain-book", False),
    }
    runs = [{name: [run(*each) for each in flows] for name, run in engines.items()} for _ in range(options.runs)]
    cancels = sum(isinstance(event, Cancel) for event in flows[0][1]) / count
    print(f"Python {platform.python_version()}, {platform.machine()}")
    print(f"{count:,} events, {cancels:.0%} of them cancels, on a book of {resting:,} orders\n")
    print("| Engine | Events a second | Time for ten times the events | Time on ten times the book |")
    print("|---" * 4 + "|")
    for name in engines:
        base, longer, deeper = (min(times) for times in zip(*(run[name] for run in runs), strict=True))
        print(f"| {name} | {count / base:,.0f} | {longer / base:.1f} times | {deeper / base:.1f} times |")


if __name__ == "__main__":
    main()
