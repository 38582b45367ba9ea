"""Cases at the edges of how engines hold prices, sizes, ids, levels and queues, and at the edges of an order's life."""

from collections.abc import Iterator, Sequence
from dataclasses import MISSING
from enum import Enum
from itertools import islice, product
from random import Random
from typing import Any

from ruleproof.conform.benches import LOT, Bench
from ruleproof.conform.order_types import has_symbols
from ruleproof.conform.ranges import Range, Scope
from ruleproof.counterexamples.numbers import Events
from ruleproof.files import rows
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.events import Event
from ruleproof.model.terms import terms_of
from ruleproof.model.units import Units

_BITS = (7, 8, 15, 16, 24, 31, 32, 53)  # of the integers, and of what single and double floats hold exactly
_ROOTS = (46_341, 50_000, 94_906_267, 3_037_000_500)  # Their squares pass 2**31, 2**53 and 2**63.
_LEVELS, _QUEUES, _SYMBOLS, _ORDERS = (6, 12, 35, 70, 260), (9, 18, 66, 260), (3, 20, 260), 1030
# In each row are ids that some way of holding them confuses, or sorts otherwise than by time.
ODD_IDS = (
    ("9", "10", "1", "0"),
    ("1", "01", "1.0", "1e0"),
    ("ab", "AB", "Ab", "aB"),
    ("Aa", "BB", "AaAa", "BBBB"),
    ("4294967297", "1", "9007199254740993", "9007199254740992"),
    ("-1", "2147483648", "18446744073709551617", "18446744073709551616"),
    ("null", "None", "__proto__", "constructor"),
    ("a b", "a,b", 'a"b', "a\\b"),
    ("a|b", "a=b", "a:b", "%s"),
    ("\u00e9", "e\u0301", "\u6ce8\u6587", "\U0001d538"),
    *(tuple("x" * length + end for end in "dcba") for length in (8, 20, 36, 64, 256)),
)


def prices(units: Units, limits: Range) -> list[int]:
    """The least, those that a float truncates, those that gain a digit or a bit, and the ends of the range."""
    scale = 10**units.price_decimals
    inexact: list[int] = []
    for start in (3, scale, 100 * scale):
        inexact += islice((n for n in range(start, start + 2000) if int(n / scale * scale) != n), 4)
    tens = [10**power for power in range(1, units.price_decimals + 7)]
    bits = [2**bits for bits in _BITS] + [2**bits * scale // 10**4 + 1 for bits in (31, 32)]  # or in four decimals
    ends = [end for end in (limits.price.least, limits.price.most) if end is not None]
    return [
        each for each in dict.fromkeys([2, *inexact, *tens, *bits, *ends]) if 1 < each <= (limits.price.most or each)
    ]


def sizes(units: Units, limits: Range) -> list[int]:
    scale = 10**units.size_decimals
    found = [1, scale, *(2**bits for bits in _BITS), *_ROOTS, 2**30, 10**6 * scale, 10**9 * scale]
    found += [limits.size.most - 1] if limits.size.most else []
    return [each for each in dict.fromkeys(found) if 0 < each < (limits.size.most or each + 1)]


def cases(rulebook: Rulebook, benches: Sequence[Bench], scope: Scope) -> list[Events]:
    """The shortest come first."""
    found: list[Events] = []
    for bench in benches:
        sides, many = (bench, bench.turned()), None if bench is benches[0] else 2  # Long cases are dear.
        for side in sides:
            found += [each for price in prices(rulebook.units, scope.range) for each in _prices(side.at(price))]
            found += _gaps(side)
            found += (_levels(side, count) for count in _counts(_LEVELS, scope.range.levels)[:many])
        for turn, size in enumerate(sizes(rulebook.units, scope.range)):
            found += _sizes(sides[turn % 2], size)
        found += _tenths(bench, 10 ** max(0, rulebook.units.size_decimals - 1))
        found += (_named(sides[turn % 2], names) for turn, names in enumerate(ODD_IDS))
        found += (_named(bench, [f"{alias}-{n}" for n in range(4)]) for alias in scope.types.aliases)
        found += _times(bench)
        found += _lives(bench)
        found += (_queue(sides[turn % 2], count) for turn, count in enumerate(_QUEUES[:many]))
        if has_symbols(rulebook.mechanism):
            found += (
                _symbols(bench, [f"S{n}" for n in range(count)]) for count in _counts(_SYMBOLS, scope.range.symbols)
            )
            found += [_symbols(bench, ["BRK", "BRK.A", "BRK.B"]), _symbols(bench, [f"LONGNAME{n}" for n in "AB"])]
    for bench in benches[:1]:
        found += _meetings(bench)
        most = scope.range.orders or _ORDERS + 3
        found += [_queue(bench, max(1, most - 3), has_requests=False), _churn(bench.turned(), min(most, _ORDERS) - 3)]
    return sorted(found, key=len)


def _counts(usual: Sequence[int], most: int | None) -> list[int]:
    return [*usual] if most is None else [*(each for each in usual if each < most), min(most, _ORDERS)]


def _prices(on: Bench) -> Iterator[Events]:
    """A tick apart is no trade, and of three neighbours the best goes first."""
    yield on.scenario(on.maker("a"), on.taker("short", reach=-1), on.taker("b"))
    makers = [on.maker(name, behind=ticks) for name, ticks in (("a", 1), ("b", -1), ("c", 0))]
    yield on.scenario(*makers, on.taker("x", reach=1), on.taker("y", 2 * LOT))


def _gaps(on: Bench) -> Iterator[Events]:
    """Levels so far apart that an array of prices wraps round, or a search for the next one gives up."""
    for gap in (64, 256, 1000, 1024, 65_536, 10**6):
        far = on.at(on.price + gap)
        yield on.scenario(
            far.maker("far", behind=gap), far.maker("near"), far.taker("x", 2 * LOT), far.taker("y", reach=gap)
        )


def _sizes(on: Bench, size: int) -> Iterator[Events]:
    yield on.scenario(on.maker("a", size + 1), on.taker("x", size), on.taker("y", 2))
    yield on.scenario(on.maker("a", size), on.maker("b", size), on.taker("x", size), on.taker("y", size + 1))
    makers = [on.maker(name, each) for name, each in (("a", size + 1), ("b", max(1, size - 1)), ("c", size // 3 + 1))]
    yield on.scenario(*makers, on.taker("x", size), on.change("c", size + 1), on.taker("y", size))


def _tenths(on: Bench, tenth: int) -> Iterator[Events]:
    """As floats, 0.1 and 0.2 are more than 0.3, and 0.1 and 0.7 are less than 0.8."""
    for first, second in ((1, 2), (1, 7)):
        whole, parts = (first + second) * tenth, (("b", first * tenth), ("c", second * tenth))
        yield on.scenario(on.maker("a", whole), *(on.taker(*part) for part in parts))
        yield on.scenario(*(on.maker(*part) for part in parts), on.taker("a", whole))


def _named(on: Bench, names: Sequence[str]) -> Events:
    return on.scenario(*map(on.maker, names), on.cancel(names[1]), on.taker("x"), on.cancel(names[0]), on.taker("y"))


def _times(on: Bench) -> Iterator[Events]:
    """The second order comes just after a second, a day or a counter has run out."""
    for time in (1000, 86_400_000, 2**31, 2**32, 1_700_000_000_000):
        if time > on.pattern.time:
            yield on.scenario(on.maker("b", time=time - 1), on.maker("a", time=time), on.taker("x", time=time))


def _lives(bench: Bench) -> Iterator[Events]:
    """Each request meets an order in each state, and in each place of its queue. Takers then show who stands where."""
    for turn, (ahead, after) in enumerate(product((0, 1), (0, 2))):
        on = bench.turned() if turn in (1, 2) else bench
        book = [*[on.maker("ahead")] * ahead, on.maker("it", 4 * LOT), *(on.maker(f"after-{n}") for n in range(after))]
        states = [
            book,
            [*book, on.taker("part", (ahead + 2) * LOT)],
            [*book, on.taker("all", (ahead + 4) * LOT)],
            [*book, on.cancel("it")],
            [*book, on.change("it", behind=1)],
            [on.taker("first", 2 * LOT), *book],  # It traded as it came in.
        ]
        requests = [
            [on.cancel("it")],
            [on.cancel("it"), on.cancel("it")],
            *([on.change("it", lots * LOT)] for lots in (1, 2, 3, 4, 5)),
            [on.change("it", behind=0)],
            [on.change("it", 3 * LOT, behind=-1)],
            [on.taker("other-side", reach=-2), on.change("it", behind=-3)],
            [on.cancel("it"), on.maker("it", 2 * LOT)],
            [on.cancel("it"), on.maker("it", behind=1), on.cancel("it")],
        ]
        probe = [on.maker("late"), on.taker("x", reach=1), on.taker("y", 2 * LOT, 1), on.taker("z", 9 * LOT, 1)]
        yield from (on.scenario(*state, *request, *probe) for state, request in product(states, requests))


def _meetings(bench: Bench) -> Iterator[Events]:
    """Each kind of order meets each kind of resting one, which it can fill or cannot, among plain ones."""
    spelt = rows.layout_for(bench.pattern).own_fields
    terms = [each for each in terms_of(type(bench.pattern)) if each.name in spelt and each.default is not MISSING]
    flags = [{each.name: not each.default} for each in terms if each.type is bool]
    amounts = [each.name for each in terms if spelt[each.name].kind == "count"]
    choices = [
        {each.name: value}
        for each in terms
        if issubclass(each.type, Enum)
        for value in each.type
        if value != each.default
    ]
    resting: list[dict[str, Any]] = [{}, *flags, *({name: lots * LOT} for name in amounts for lots in (1, 3))]
    for lots, on in ((2, bench), (5, bench.turned())):
        marks: list[dict[str, Any]] = [*flags, *({name: lots * LOT} for name in amounts)]
        arriving = [*marks, {"price": None}, *choices, *(mark | choice for mark, choice in product(marks, choices))]
        for held, sent in product(resting, arriving):
            book = [on.maker("a"), on.maker("b", 3 * LOT, **held), *[on.maker("c", 2 * LOT)] * (lots > 2)]
            yield on.scenario(*book, on.taker("x", lots * LOT, **sent))
        for held in resting:
            book = [on.taker("a", lots * LOT, -1), on.maker("b", 3 * LOT, **held)]
            yield on.scenario(*book, on.change("b", behind=-1), on.taker("x"))


def _levels(on: Bench, count: int) -> Events:
    """They come in no order. Some are emptied and filled again, and two orders sweep them all."""
    depths = Random(count).sample(range(count), count)
    makers = [on.maker(f"level-{depth}", behind=depth) for depth in depths]
    emptied = [0, *depths[: count // 4]]
    refills = [on.maker(f"again-{depth}", behind=depth) for depth in dict.fromkeys(emptied[::2])]
    takers = [on.taker("x", LOT, count - 1), on.taker("y", count * LOT, count - 1)]
    return on.scenario(*makers, *(on.cancel(f"level-{depth}") for depth in emptied), *refills, *takers)


def _queue(on: Bench, count: int, has_requests: bool = True) -> Events:
    makers = [on.maker(f"order-{n}") for n in range(count)]
    cancels = [on.cancel(f"order-{n}") for n in (count // 2, count - 1, 1)] * has_requests
    return on.scenario(*makers, *cancels, on.taker("x"), on.taker("y", max(1, count - 5) * LOT), on.taker("z", 3 * LOT))


def _churn(on: Bench, count: int) -> Events:
    """One order outlasts many that come and go, and keeps its place ahead of a last one."""
    events: list[Event] = [on.maker("oldest", behind=1)]
    for n in range(0, count - 1, 2):
        events += [on.maker(f"order-{n}"), on.taker(f"order-{n + 1}") if n % 8 else on.cancel(f"order-{n}")]
        events += [on.taker(f"order-{n + 1}", reach=-1), on.cancel(f"order-{n + 1}")] * (n % 8 == 0)
    return on.scenario(*events, on.maker("newest", behind=1), on.taker("x", reach=1), on.cancel("oldest"))


def _symbols(on: Bench, names: Sequence[str]) -> Events:
    """Each taker would rather have an earlier symbol's order."""
    makers = [on.maker(f"maker-{n}", behind=n % 3, series=name) for n, name in enumerate(names)]
    return on.scenario(*makers, *(on.taker(f"taker-{n}", reach=3, series=name) for n, name in enumerate(names[::-1])))
