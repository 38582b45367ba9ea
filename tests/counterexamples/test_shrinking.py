"""A witness comes out minimal and plain, and only if it replays."""

import subprocess
import sys

import pytest

from ruleproof.counterexamples.replay import replay
from ruleproof.counterexamples.shrinking import confirmed, shrink
from ruleproof.invariants.claims import Invariant
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.solicitation.decisions import ALLOCATION
from ruleproof.model.events import Away, Cancel, Enter, Solicit
from ruleproof.model.orders import Capacity, Kind, Side

RULEBOOK = BUILT_IN["phlx-1081"]


def customers_never_trade(ending, result):
    return not any(
        fill.size > 0 and order.capacity is Capacity.CUSTOMER
        for order, fill in zip(ending.book, result.fills, strict=True)
    )


FALSE_CLAIM = Invariant("false", "Customers never trade.", "", ALLOCATION, customers_never_trade)
PAIR = Solicit(
    time=77,
    id="x",
    side=Side.BUY,
    size=777,
    price=4000,
    capacity=Capacity.FIRM,
    contra_id="y",
    contra_size=777,
    contra_price=3456,
    contra_capacity=Capacity.PROFESSIONAL,
)
RESPONSES = [
    Enter(
        time=80 + n, kind=Kind.RESPONSE, id=f"z{n}", side=Side.SELL, size=133 + n, price=3000 + 7 * n, capacity=sender
    )
    for n, sender in enumerate([*Capacity, *Capacity])
]
MESSY = [Away(time=3, bid=5, ask=9000), PAIR, *RESPONSES, Cancel(time=200, id="z3")]


def test_a_messy_witness_becomes_the_plainest_one():
    pair, order = shrink(RULEBOOK, FALSE_CLAIM, MESSY)
    assert (pair.id, pair.contra_id, pair.time, pair.size, pair.contra_size) == ("agency", "solicited", 0, 500, 500)
    assert (pair.capacity, pair.contra_capacity) == (Capacity.CUSTOMER, Capacity.BROKER_DEALER)
    assert (order.id, order.kind, order.time, order.size) == ("customer", Kind.ORDER, 0, 500)
    assert pair.price == pair.contra_price == order.price + 1 in (100, 101)


def test_removing_any_event_ends_the_violation():
    events, complaint = confirmed(RULEBOOK, FALSE_CLAIM, MESSY)
    assert replay(RULEBOOK, FALSE_CLAIM, events) == complaint
    assert [replay(RULEBOOK, FALSE_CLAIM, events[:n] + events[n + 1 :]) for n in range(len(events))] == [None, None]


@pytest.mark.parametrize("events", [[], [PAIR], [*MESSY, PAIR]], ids=["empty", "harmless", "time runs backwards"])
def test_events_that_do_not_replay_are_no_witness(events):
    assert confirmed(RULEBOOK, FALSE_CLAIM, events) is None
    with pytest.raises(ValueError, match="do not break false"):
        shrink(RULEBOOK, FALSE_CLAIM, events)


def test_shrinking_loads_no_search_library():
    code = "import sys, ruleproof.counterexamples.shrinking; print({'hypothesis', 'crosshair'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
