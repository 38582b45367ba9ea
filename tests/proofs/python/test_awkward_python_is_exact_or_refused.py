"""Legal but awkward programs. Each is translated to just what CPython does, or is refused."""

import pytest
from programs import Translated, loaded, outcome

from ruleproof.proofs.functions import examine
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.options import Options

IMPORTS = "import itertools, typing\nfrom decimal import Decimal\n"
LISTS = ([], [0], [2, 1], [1, 3, 1], [3, 0, 2, 2])


def function_of(body, parameters="xs: list[int]", above=""):
    lines = "".join(f"    {line}\n" for line in body.splitlines())
    return loaded(f"{IMPORTS}{above}\ndef f({parameters}):\n{lines}").f


EXACT = {
    "a list that was filled is replaced in a loop": (
        "run = []\nrun.append(5)\nt = 0\nfor x in xs:\n t += sum(run)\n run = []\nreturn t, run"
    ),
    "a record whose field was set is replaced in a loop": (
        "b = Slot(None)\nb.held = 4\nt = 0\nfor x in xs:\n t += b.held or 0\n b = Slot(None)\nreturn t"
    ),
    "a dict that lost a key is replaced in a loop": (
        "d = {1: 1, 2: 2}\ndel d[1]\nt = 0\nfor x in xs:\n t += len(d)\n d = {3: x}\nreturn t"
    ),
    "a filled list in a tuple is replaced in a loop": (
        "p = ([], 0)\np[0].append(5)\nt = 0\nfor x in xs:\n t += sum(p[0])\n p = ([], x)\nreturn t"
    ),
    "an iterator is named with its module": "return next(itertools.chain(xs, [7]))",
    "a list changes after a test of an `and`": (
        "def ok(ys):\n return ys and ys[0] > 1\nif ok(xs) or any(r and r[0] for r in [xs]):\n xs.pop()\nreturn xs"
    ),
    "a list is cut only where it has an item": (
        "n = len(xs)\nif xs:\n xs.pop()\n ys = xs[:2]\nreturn len(range(min(2, n - 1)))"
    ),
    "an `or` of a list and a number is tested": "v = xs or 0\nreturn 1 if v else 2",
}
SLOT = "@dataclass\nclass Slot:\n    held: int | None"


@pytest.mark.parametrize("case", EXACT)
def test_the_translation_does_what_cpython_does(case):
    function = function_of(EXACT[case], above=SLOT)
    translated = Translated.of(function, changes_arguments=True)
    for xs in LISTS:
        assert translated.outcome({"xs": xs}) == outcome(function, {"xs": xs})


REFUSED = {
    "itertools.pairwise reads what its loop changes": (
        "for a, b in itertools.pairwise(xs):\n xs[-1] = a + b\nreturn xs",
        "reads what its loop changes",
    ),
    "itertools.chain reads the list that it feeds": (
        "seen = []\nseen.extend(itertools.chain(x for x in xs if x not in seen))\nreturn seen",
        "that it feeds",
    ),
    "itertools.chain is reversed": ("for x in reversed(itertools.chain(xs)):\n pass", "reversed of an iterator"),
    "a later argument of zip changes what a generator reads": (
        "t = 0\nfor a, b in zip((x + len(xs) for x in [1]), [xs.pop()]):\n t += a\nreturn t",
        "reads what its loop changes",
    ),
    "a function reads what a comprehension assigns": (
        "t = 0\ndef g():\n return t\nreturn [(t := x) + g() for x in xs]",
        "may be unset",
    ),
    "a clause reads what a later one assigns": (
        "t = 0\nreturn [x for x in xs if t < 1 for y in xs if (t := y)]",
        "may be unset",
    ),
    "a middle clause reads what a later one assigns": (
        "return [x for x in xs if (t := x) for y in xs if t > 1 for z in xs if (t := z)]",
        "may be unset",
    ),
    "a default assigns": ("t = 0\ndef g(a=(t := 1)):\n return a\nreturn t", "`:=` in a default"),
    "a deque is turned while it is walked": (
        "q = deque([1, 2])\nfor x in q:\n q.append(q.popleft())\nreturn list(q)",
        "go through a copy",
    ),
    "a set takes in a dict with an operator": ("s = set(xs)\ns |= {1: 2}\nreturn len(s)", "on set"),
    "map makes iterators": ("return [len(r) for r in map(reversed, [xs])]", "reversed as a key"),
    "map takes the next of lists": ("return list(map(next, [xs]))", "next as a key"),
    "map has no function": ("return list(map(None, xs))", "no function"),
    "a Counter is made of what may be a dict": ("return Counter({1: 5} if xs else None)[1]", "a Counter made from"),
    "a frozenset is its own copy": ("s = frozenset(xs)\nreturn frozenset(s) is s", "`is` between"),
    "a list changes after an `or` took it": ("v = xs or 0\nxs.clear()\nreturn 1 if v else 2", "make a copy"),
    "a list changes after a test kept its `or`": ("if v := xs or 0:\n xs.clear()\nreturn not v", "make a copy"),
    "max has only a default": ("return max(default=1)", "a default beside"),
    "a class copies itself": ("return copy(Own(1)).size", "__copy__"),
    "a named tuple is given to replace": ("return replace(Pair(1), low=2).low", "replace of Pair"),
    "objects that are gone have ids": ("return len({id(Bin(x)) for x in xs})", "the id of"),
    "a deep copy holds an object and what may be it": (
        "a = b = [0]\nfor x in xs:\n b = [x]\nc, d = deepcopy((a, b))\nc[0] = 9\nreturn d",
        "make a copy",
    ),
}
OWN = "@dataclass\nclass Own:\n    size: int\n    def __copy__(self):\n        return Own(0)"


@pytest.mark.parametrize("case", REFUSED)
def test_what_the_translation_would_get_wrong_is_refused(case):
    body, cause = REFUSED[case]
    with pytest.raises(Unsupported, match=cause):
        Translated.of(function_of(body, above=OWN), changes_arguments=True)


def shown(parameters, body, above=""):
    function = function_of(body, parameters, f"{above}\n@ensure(lambda result: result, 'true')")
    return examine(function, [], (), Options(timeout=5, orders=1)).ensures[0]


@pytest.mark.parametrize(
    ("parameters", "body"),
    [
        ("cap=None", "return cap is not None"),
        ("cap: int | str | None", "return cap is not None"),
        ("cap: object", "return cap != None"),
        ("caps: list[typing.Any]", "return None not in caps"),
        ("cap: typing.Literal[1, None]", "return cap is not None"),
        ("caps: typing.Tuple", "return len(caps) == 0"),
        ("caps: typing.List", "return len(caps) == 0"),
        ("caps: typing.Dict", "return len(caps) == 0"),
        ("a: set[Pair], b: set[Pair]", "return not a | b"),
        ("kind: type", "return isinstance(Pair(1), kind)"),
        ("x: int | None", "return [s is not None for s in accumulate([x])][0]"),
        ("x: int", "if x:\n return not any(chain([1], None))\nreturn True"),
        ("xs: list[int] | None", "Counter(xs)\nreturn xs is not None"),
    ],
)
def test_a_claim_that_some_argument_breaks_is_neither_proved_nor_bounded(parameters, body):
    found = shown(parameters, body)
    assert not found.proved and not found.bound and found.note


@pytest.mark.parametrize("hint", ["Decimal", "float | str", "set[Pair]"])
def test_an_argument_with_no_terms_is_still_known_not_to_be_none(hint):
    assert shown(f"cap: {hint}", "return cap is not None").proved


@pytest.mark.parametrize(
    ("above", "body", "assumption"),
    [
        ("class Hidden(Lot): pass", "return not isinstance(lot, Hidden)", "No Lot in lot is of a subclass."),
        ("LIMITS = Bin(5)", "return LIMITS.left == 5", "Nothing changes the Bin LIMITS once it is loaded."),
    ],
)
def test_what_a_proof_takes_for_granted_is_shown(above, body, assumption):
    found = shown("lot: Lot", body, above)
    assert found.proved and found.assumptions == (assumption,)
