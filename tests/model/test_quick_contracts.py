"""The one-pass form of a contract says just what the contract says, of right results and of wrong ones."""

import inspect
import random

import icontract
import pytest

from ruleproof.model import allocation
from ruleproof.model.contracts import LONGEST_SHORT_LIST, QUICK_FORMS
from ruleproof.model.prorata import Leftovers
from ruleproof.model.queues import Interest
from ruleproof.model.rebinding import rebound

OURS = [each for each in QUICK_FORMS if each.__module__.count(".") == 2]


def arguments(draw):
    """Mostly a queue in order and its true allocation, with now and then a place or a fill that is off."""
    places = [(draw.randrange(2), draw.randrange(3), draw.randrange(6)) for _ in range(draw.randrange(7))]
    places.sort(key=lambda place: place[:2])
    queue = [Interest(cost, tier, size, not tier and draw.random() < 0.4, tier > 0) for cost, tier, size in places]
    quantity, leftovers = draw.randrange(16), draw.choice(list(Leftovers))
    result = inspect.unwrap(allocation.allocate)(quantity, queue, leftovers)
    for _ in range(draw.randrange(3) if queue else 0):
        result[draw.randrange(len(queue))] += draw.choice((-1, 1))
    if queue and draw.random() < 0.3:
        flags = (draw.random() < 0.5 for _ in range(2))
        queue[draw.randrange(len(queue))] = Interest(
            draw.randrange(2), draw.randrange(3), draw.randrange(-1, 6), *flags
        )
    sizes = [size for _, _, size in places]
    return {
        "quantity": quantity,
        "queue": queue,
        "leftovers": leftovers,
        "result": result,
        "sizes": sizes,
        "claims": sizes,
    }


@pytest.fixture(scope="module")
def cases():
    draw = random.Random(1081)
    return [arguments(draw) for _ in range(1500)]


@pytest.mark.parametrize("stated", OURS, ids=lambda each: f"{each.__module__.rpartition('.')[2]}.{each.__name__}")
def test_the_quick_form_agrees(stated, cases):
    names = list(inspect.signature(stated).parameters)
    calls = [{name: case[name] for name in names} for case in cases]
    assert [call for call in calls if stated(**call) != QUICK_FORMS[stated](**call)] == []
    assert {stated(**call) for call in calls} == {False, True}


def test_a_long_queue_is_still_checked():
    queue = [Interest(0, 1, 2, False, True)] * (LONGEST_SHORT_LIST + 1)

    def last_comes_first(quantity, sizes, leftovers):
        return [0] * (len(sizes) - 1) + [quantity]

    with rebound({allocation.pro_rata: last_comes_first}), pytest.raises(icontract.ViolationError, match="policy"):
        allocation.allocate(1, queue, Leftovers.TIME)
