"""Rules in the styles that people write, each with a claim that needs a loop invariant or a fact about shares."""

from random import Random

import pytest
from programs import PRELUDE, RAISES, loaded, outcome

from ruleproof.proofs.functions import IF_IT_ENDS, examine
from ruleproof.proofs.options import Options
from ruleproof.proofs.python.operators import NOT_TWICE

HEAD = """
from icontract import ensure, require, snapshot

@require(lambda q, bins: bins and all(each.left > 0 for each in bins) and 0 <= q <= sum(each.left for each in bins))
@require(lambda bins: len({{each.name for each in bins}}) == len(bins))
@snapshot(lambda bins: [each.left for each in bins], name="sizes")
@ensure(lambda q, bins, OLD, result: {claim})
def f(q: int, bins: list[Bin]):
    sizes = [each.left for each in bins]
"""
ADDS_UP = "sum(result) == q and all(0 <= fill <= size for fill, size in zip(result, OLD.sizes))"
RULES = {
    "largest remainders": (
        ADDS_UP,
        """
    parts = [divmod(q * size, sum(sizes)) for size in sizes]
    fills = [whole for whole, _ in parts]
    for i in sorted(range(len(sizes)), key=lambda i: -parts[i][1])[: q - sum(fills)]:
        fills[i] += 1
    return fills""",
    ),
    "latest first": (
        ADDS_UP,
        """
    fills = [0] * len(sizes)
    for i in reversed(range(len(sizes))):
        fills[i] = min(q, sizes[i])
        q -= fills[i]
    return fills""",
    ),
    "two passes": (
        ADDS_UP,
        """
    fills = [0] * len(sizes)
    for is_small in (True, False):
        for i, size in enumerate(sizes):
            if (size < 3) == is_small:
                fills[i] = min(q, size)
                q -= fills[i]
    return fills""",
    ),
    "a lot at a time to the largest": (
        ADDS_UP,
        """
    fills = [0] * len(sizes)
    for _ in range(q):
        fills[max(range(len(sizes)), key=lambda i: sizes[i] - fills[i])] += 1
    return fills""",
    ),
    "shares of what is left": (
        ADDS_UP,
        """
    total, fills = sum(sizes), []
    for size in sizes:
        fills.append(q * size // total)
        q, total = q - fills[-1], total - size
    return fills""",
    ),
    "a queue": (
        "sum(result) == q",
        """
    queue, fills = deque(sizes), []
    while q and queue:
        fills.append(min(q, queue.popleft()))
        q -= fills[-1]
    return fills""",
    ),
    "a dict by name": (
        "sum(result.values()) == q and all(result[each.name] <= each.left for each in bins)",
        """
    fills = dict.fromkeys((each.name for each in bins), 0)
    for each in sorted(bins, key=attrgetter("left", "name")):
        fills[each.name] = min(q, each.left)
        q -= fills[each.name]
    return fills""",
    ),
    "a cap for each size": (
        "all(sum(f for f, s in zip(result, OLD.sizes) if s == size) <= 3 for size in OLD.sizes)",
        """
    used, fills = defaultdict(int), []
    for size in sizes:
        fill = min(q, size, 3 - used[size])
        used[size] += fill
        fills.append(fill)
    return fills""",
    ),
    "in place, by a nested function": (
        "sum(OLD.sizes) - sum(each.left for each in bins) == q",
        """
    def hit(one):
        nonlocal q
        taken = min(q, one.left)
        one.left, q = one.left - taken, q - taken
    for each in sorted(bins, key=lambda each: each.left):
        hit(each)
    bins[:] = [each for each in bins if each.left]""",
    ),
    "the best so far": (
        "all(result.left <= each.left for each in bins)",
        """
    best = None
    for each in bins:
        if best is None or each.left < best.left:
            best = each
    return best""",
    ),
}


def examined(claim, body):
    module, random = loaded(HEAD.format(claim=claim) + body), Random(0)
    books = [[module.Bin(random.randint(1, 6), name) for name in "abcde"[: random.randint(1, 5)]] for _ in range(70)]
    calls = [{"q": random.randint(0, sum(each.left for each in book)), "bins": book} for book in books]
    assert all(outcome(module.f, each) is not RAISES for each in calls[:5])
    return examine(module.f, calls, (), Options(orders=2))


@pytest.mark.parametrize("name", RULES)
def test_the_claim_is_proved_and_nothing_is_raised(name):
    found = examined(*RULES[name])
    assert found.ensures[0].proved and found.raises_nothing.proved
    assert found.ensures[0].assumptions == ((NOT_TWICE,) if "in place" in name else ())


def test_a_loop_that_is_not_shown_to_end_is_an_assumption():
    body = "    while q > 1:\n        q = q // 2 if q % 2 == 0 else 3 * q + 1\n    return q"
    (shown,) = examined("result <= 1", body).ensures
    assert shown.proved and shown.assumptions == (IF_IT_ENDS,)


def test_a_claim_that_is_false_only_of_long_lists_is_no_more_than_bounded():
    (shown,) = examined("result == len(bins)", "    return len(sizes[:9])").ensures
    assert not shown.proved and shown.bound == 2 and "assert" in shown.note


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("return q / 2", "`/`, which gives a float"),
        ("return round(q)", "the call of round: work in whole cents"),
        ("pairs = reversed(sizes)", "a reversed() that is kept or passed on: make it a list"),
        ("return defaultdict(list)", "filter the list for each key"),
        ("return sizes[::2]", "use range(start, stop, step)"),
    ],
)
def test_a_refusal_names_the_construct_its_line_and_a_way_out(line, words):
    found = examined("True", f"    {line}")
    assert not found.translated and words in found.ensures[0].note
    assert f".py:{len((PRELUDE + HEAD).splitlines()) + 1}:" in found.ensures[0].note


def test_a_loop_in_a_postcondition_must_be_shown_to_end_too():
    loop = "    while n > 1:\n        n = n // 2 if n % 2 == 0 else 3 * n + 1\n    return n"
    (shown,) = examined("falls(result) <= 1", f"    return q\ndef falls(n):\n{loop}").ensures
    assert shown.proved and IF_IT_ENDS in shown.assumptions


def test_a_precondition_that_changes_an_argument_stops_every_proof():
    module = loaded("""
        @ensure(lambda result: result > 0, "some")
        @require(lambda xs: xs.clear() is None, "emptied")
        @require(lambda xs: len(xs) > 0, "not empty")
        def f(xs: list[int]):
            return len(xs)""")
    found = examine(module.f, [], (), Options())
    assert not found.translated and "a change made inside a contract" in found.ensures[0].note
