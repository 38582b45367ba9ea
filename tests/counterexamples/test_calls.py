"""The search for calls of a user's function, without the prover."""

import time
from pathlib import Path
from random import Random

import pytest
from own_rules import target

from ruleproof.counterexamples.calls import confinement, hunting, trials
from ruleproof.counterexamples.calls.annotations import Unmakeable
from ruleproof.counterexamples.calls.confinement import Overrun, Watch, apart
from ruleproof.counterexamples.calls.constants import constants_of
from ruleproof.counterexamples.calls.drawing import Dice
from ruleproof.counterexamples.calls.replay import Spelling, replayed
from ruleproof.counterexamples.calls.searches import Searches
from ruleproof.counterexamples.calls.subjects import RAISES
from ruleproof.proofs.options import Options


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def searched(text, wanted=(0,), timeout=15):
    searches = Searches(target(text).subject, wanted, Options(timeout=timeout))
    searches.quick()
    assert searches.faults == []
    return searches


def witness(searches, position=0):
    return replayed(searches.subject, searches.tally.failures[position], position)


def test_the_text_of_a_call_gives_the_arguments_that_were_tried():
    Path("venue.py").write_text("import enum\nclass Side(enum.Enum):\n    BUY = 'b'\n    SELL = 's'\n")
    subject = target("""
        import collections, datetime, enum, venue
        from decimal import Decimal as D
        from fractions import Fraction
        from typing import *
        class Rank(enum.IntEnum):
            FIRST = 1
        class Quote(NamedTuple):
            side: "venue.Side"
            price: Optional[D]
        class Price(int):
            pass
        class Row(TypedDict):
            size: NewType("Size", int)
        @dataclass
        class Order:
            id: str
            rank: Rank
            tif: Literal["day", "ioc"] = "day"
            parent: "Order | None" = None
        @require(lambda: True)
        def f(a: Sequence[Order], b: Mapping[str, tuple[Quote, float]], c: set[bool], d: Deque[Fraction], e: Row,
              g: tuple[datetime.time, ...], h: DefaultDict[bytes, int], i: int | str, j: Counter[Price], k=3): pass
    """).subject
    kind, dice = subject.arguments, Dice(Random(0), constants_of(subject), is_wild=True)
    assert kind.names == tuple("abcdeghijk")
    for _ in range(40):
        spelling = Spelling(subject, call := dice.call(kind, {}))
        values = {name: eval(text, dict(spelling.namespace)) for name, text in spelling.arguments.items()}
        assert values == kind.build(call) and list(map(type, values.values())) == list(
            map(type, kind.build(call).values())
        )
        assert kind.fields[0].read(values["a"]) == call[0]
        assert spelling.imports("rule") == []


@pytest.mark.parametrize(
    ("parameter", "words"),
    [
        ("x", "`x` of f has no type annotation"),
        ("x: list", "does not say what its list holds"),
        ("x: object", "no value of the type object"),
        ("x: 'Missing'", "name 'Missing' is not defined"),
    ],
)
def test_what_cannot_be_made_is_named(parameter, words):
    with pytest.raises(Unmakeable, match=words):
        target(f"\n@require(lambda: True)\ndef f({parameter}): pass").subject.arguments  # noqa: B018


def test_tight_preconditions_are_met():
    searches = searched(
        """
        LOT = 100
        def in_order(prices):
            return all(a < b for a, b in zip(prices, prices[1:]))
        @require(lambda sizes, shares, prices: len(sizes) == len(shares) == len(prices) > 2 and in_order(prices))
        @require(lambda sizes: all(size > 0 and size % LOT == 0 for size in sizes))
        @require(lambda shares: sum(shares) == 100 and min(shares) > 0)
        @require(lambda quantity, sizes: 0 < quantity <= sum(sizes))
        def f(quantity: int, sizes: list[int], shares: list[int], prices: list[int]): pass
        """,
        [RAISES],
        timeout=40,
    )
    calls = [searches.subject.arguments.build(each) for each in searches.samples()]
    assert len(calls) >= 25 and len({len(each["sizes"]) for each in calls}) >= 3
    assert all(sum(each["shares"]) == 100 and each["sizes"][0] % 100 == 0 for each in calls)


def test_one_failure_hides_no_other_and_each_is_small():
    searches = searched(
        """
        @require(lambda sizes: all(size > 0 for size in sizes))
        @ensure(lambda result: result < 7)
        @ensure(lambda sizes: sizes[1] > 0)
        @ensure(lambda: False)
        def f(sizes: list[int]) -> int:
            if len(sizes) == 3:
                raise ValueError("three")
            return max(sizes, default=0)
        """,
        [0, 1, 2, RAISES],
    )
    found = [witness(searches, each) for each in (0, 1, 2, RAISES)]
    assert [each.call for each in found] == ["f(sizes=[7])", "f(sizes=[])", "f(sizes=[])", "f(sizes=[1, 1, 1])"]
    assert found[1].raised.startswith("IndexError") and found[2].raised is None
    assert (found[3].raised, found[3].place) == ("ValueError: three", ("rule.py", 8))


def test_a_change_in_place_is_seen_and_does_not_spoil_the_call():
    searches = searched("""
        @dataclass
        class Order:
            left: int
        @require(lambda book: all(order.left > 0 for order in book))
        @snapshot(lambda book: sum(order.left for order in book), name="before")
        @ensure(lambda OLD, book: sum(order.left for order in book) >= OLD.before - 1)
        def f(book: list[Order]) -> None:
            for order in book:
                order.left -= 1
    """)
    assert witness(searches).call == "f(book=[Order(left=1), Order(left=1)])"
    assert witness(searches).changed == {"book": "[Order(left=0), Order(left=0)]"}


def test_a_constant_leads_to_a_list_that_is_long_enough():
    searches = searched("""
        MOST = 40
        def served(sizes):
            return sizes[:MOST]
        @ensure(lambda sizes, result: result == len(sizes))
        def f(sizes: list[int]) -> int:
            return len(served(sizes))
    """)
    if not searches.tally.failures:
        searches.long()
    assert witness(searches).orders == 41


def test_a_crowd_of_like_orders_is_tried():
    searches = searched(
        """
        @dataclass
        class Order:
            price: int
            customer: bool
            aon: bool
            hidden: bool
        @ensure(lambda book: sum(o == Order(book[0].price, True, False, True) for o in book) < 9)
        def f(book: list[Order]): pass
    """,
        timeout=60,
    )
    if not searches.tally.failures:
        searches.long()
    assert witness(searches).orders == 9


def test_a_call_that_never_ends_is_shown_and_refutes_nothing(monkeypatch):
    monkeypatch.setattr(trials, "SECONDS_FOR_A_CALL", 0.05)
    monkeypatch.setattr(hunting, "SECONDS_FOR_A_CALL", 0.05)
    tally = searched("\n@ensure(lambda x: x < 4)\ndef f(x: int):\n    while x == 1: pass", [0, RAISES]).tally
    assert tally.stall == ((1,), "did not return within 0.05 s") and tally.failures == {0: (4,)}


def test_a_call_that_ends_its_process_is_shown():
    tally = searched("\nimport os\n@require(lambda x: x > 0)\ndef f(x: int): x == 2 and os._exit(0)", [RAISES]).tally
    assert tally.stall == ((2,), "ended its process") and not tally.failures


@pytest.mark.parametrize(
    ("task", "words"),
    [(lambda: bytearray(2 * confinement.MEMORY), "memory"), (lambda: time.sleep(60), "did not return")],
)
def test_memory_and_sleep_are_limited(monkeypatch, task, words):
    monkeypatch.setattr(confinement, "_SECONDS_ASLEEP", 0.1)

    def ending():
        try:
            Watch().run(task, 0.05)
        except Overrun as overrun:
            return str(overrun)

    assert words in apart(ending, 5)


@pytest.mark.long
def test_crosshair_finds_the_one_number_and_keeps_the_contracts_of_helpers():
    searches = searched(
        """
        @require(lambda a, b: a * 37 + 11 != b * 1013 or b < 5000)
        def helper(a, b): pass
        @require(lambda a: a > 0)
        def f(a: int, b: int): helper(a, b)
        """,
        [RAISES],
        timeout=120,
    )
    assert not searches.tally.failures
    searches.crosshair([RAISES])
    assert witness(searches, RAISES).raised.startswith("ViolationError")


@pytest.mark.long
def test_hypothesis_brings_odd_strings():
    searches = searched("\n@ensure(lambda result: result.isascii())\ndef f(id: str): return id")
    assert not searches.tally.failures
    searches.hypothesis()
    assert not searches.tally.failures[0][0].isascii() and witness(searches)
