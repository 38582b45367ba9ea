"""A small price/time exchange, written apart from the product's, whose public feed can have faults planted in it."""

import struct
from collections.abc import Iterable, Iterator
from random import Random
from typing import NamedTuple

FAULTS = ("queue", "price", "size", "gone")


class Note(NamedTuple):
    """One thing that happens to a resting order. The price is in ten-thousandths, and the side is 1 or -1."""

    what: str  # add, reduce, delete, replace, fill or hidden
    time: int
    symbol: int
    id: int
    side: int
    size: int
    price: int
    other: int = 0  # the new id, or the taker's
    fault: str = ""


def notes(count: int, symbols: int = 1, resting: int = 40, faults: float = 0, seed: int = 0) -> Iterator[Note]:
    """About `resting` orders stay open in each symbol. `faults` is the share of takers that are served wrongly."""
    random, time = Random(seed), 34_200 * 10**9
    books: list[dict[int, list[int]]] = [{} for _ in range(symbols)]  # by id, in time order: side, size, price
    gone: dict[tuple[int, int], tuple[int, int]] = {}

    def terms(side: int) -> list[int]:
        return [side, random.choice((7, 50, 100, 100, 300, 1000)), 5000 - side * 25 * random.randint(1, 8)]

    for name in range(1, count + 1):
        time += random.randint(2_000_000, 9_000_000) if count < 10**5 else random.randint(1, 9000)
        symbol, roll, side = random.randrange(symbols), random.random(), random.choice((1, -1))
        book = books[symbol]
        if len(book) < resting * random.uniform(0.8, 1.2) and (roll > 0.1 or len(book) < resting // 2):
            book[name] = terms(side)
            yield Note("add", time, symbol, name, *book[name])
        elif roll < 0.01:
            yield Note("hidden", time, symbol, 0, side, 100, 5000)
        elif roll < 0.06:
            fault = random.choice(FAULTS) if random.random() < faults else ""
            for old, size, price, planted in _served(book, side, random, fault, gone.get((symbol, side))):
                yield Note("fill", time, symbol, old, side, size, price, name, planted)
        else:
            old = random.choice(list(book)[-50:] if roll < 0.8 else list(book)[:50])
            side, size, price = book[old]
            if roll < 0.15 and size > 1:
                book[old][1] -= size // 2
                yield Note("reduce", time, symbol, old, side, size // 2, price)
                continue
            del book[old]
            if roll < 0.3:
                book[name] = terms(side)
                yield Note("replace", time, symbol, old, *book[name], name)
            else:
                gone[symbol, side] = old, price
                yield Note("delete", time, symbol, old, side, size, price)


def _served(
    book: dict[int, list[int]], side: int, random: Random, fault: str, gone: tuple[int, int] | None
) -> Iterator[tuple[int, int, int, str]]:
    """Each fill's order, size and price. A fault is marked on the first fill that shows it."""
    queue = sorted((name for name in book if book[name][0] == side), key=lambda name: -side * book[name][2])
    if not queue:
        return
    _, size, best = book[queue[0]]
    if fault == "gone" and gone:
        yield gone[0], 5, gone[1], fault
        return
    if fault == "size":
        del book[queue[0]]
        yield queue[0], size + 5, best, fault
        return
    behind = [name for name in queue[1:] if (book[name][2] == best) == (fault == "queue")]
    fault, queue = (fault, behind) if fault in ("queue", "price") and behind else ("", queue)
    left = random.choice((1, 60, 100, 250, 700))
    for name in queue:
        _, size, price = book[name]
        yield name, min(size, left), price, fault
        book[name][1] -= min(size, left)
        if not book[name][1]:
            del book[name]
        if (left := left - size) <= 0:
            break
        fault = ""


def as_itch(note: Note) -> bytes:
    """With its length before it."""
    what, time, symbol, name, side, size, price, other, _ = note
    added = struct.pack(">QcI8sI", name, b"B" if side > 0 else b"S", size, f"S{symbol}".ljust(8).encode(), price)
    letter, body = {
        "add": (b"A", added),
        "hidden": (b"P", added + bytes(8)),
        "reduce": (b"X", struct.pack(">QI", name, size)),
        "delete": (b"D", struct.pack(">Q", name)),
        "replace": (b"U", struct.pack(">QQII", name, other, size, price)),
        "fill": (b"E", struct.pack(">QIQ", name, size, other)),
    }[what]
    return struct.pack(">HcHH", 11 + len(body), letter, symbol + 1, 7) + time.to_bytes(6) + body


def itch(flow: Iterable[Note]) -> bytes:
    return b"".join(map(as_itch, flow))
