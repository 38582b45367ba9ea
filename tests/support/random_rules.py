"""Made-up allocation rules with postconditions, true and false, and every small call of them."""

from itertools import product
from random import Random

from programs import RAISES, loaded, outcome

# Each `<a|b>` is a choice. The first is what a careful author would write, and the others are often slips.
_ORDERS = [
    "range(len(xs))",
    "reversed(range(len(xs)))",
    "sorted(range(len(xs)), key=lambda k: <xs[k]|-xs[k]|(ys[k], -k)>)",
    "reversed(sorted(range(len(xs)), key=lambda k: ys[k]))",
    "[k for k in range(len(xs)) if <ys[k]|not ys[k]>]",
    "sorted(range(len(xs)), key=lambda k: -xs[k])[:<left|2>]",
    "range(<1|0>, len(xs))",
]
_AMOUNTS = [
    "min(<left|left|q>, xs[i] - <out[i]|out[i]|0>)",
    "min(left, xs[i] - out[i], <1|2>)",
    "min(left, xs[i] - out[i]) if <xs[i] - out[i] ≤ left|ys[i]> else 0",
    "min(left, <q * xs[i] // sum(xs)|-(-q * xs[i] // sum(xs))|(q * xs[i] + sum(xs) - 1) // sum(xs)>)",
    "<1|min(1, left)|q * xs[i] // sum(xs)>",
]
_STEPS = [
    "for i in ORDER:\n    <pass|pass|if not left: break|if xs[i] ≥ 3: continue|if xs[i] ≥ left: break>\n"
    "    got = AMOUNT\n    out[i] <+=|+=|=> got\n    left -= <got|got|got|got|1>",
    "out = [<min(q, sum(xs))|q> * x // sum(xs) <|||+ 1> for x in xs]\nleft = q - sum(out)",
    "i = 0\nwhile left and i ≠ len(xs):\n    got = AMOUNT\n    out[i] += got\n    left -= got\n    i += 1",
    "for _ in range(left):\n    i = max(range(len(xs)), key=lambda k: xs[k] - out[k])\n    out[i] += 1\nleft = 0",
    "used = {}\nfor i in ORDER:\n    got = min(left, xs[i] - out[i], 2 - used.get(ys[i], 0))\n"
    "    used[ys[i]] = <used.get(ys[i], 0) + got|got>\n    out[i] += got\n    left -= got",
    "queue = list(range(len(xs)))\nwhile queue and left:\n    i = queue.pop(<0|>)\n    got = AMOUNT\n"
    "    out[i] += got\n    left -= got",
    "out = <out[::-1]|out[1:] + out[:1]|sorted(out)|list(out)>",
]
CLAIMS = [
    "all(0 <= f <= x for f, x in zip(result, xs))",
    "all(f < x for f, x in zip(result, xs)) or q >= sum(xs)",
    "sum(result) <= q",
    "sum(result) == min(q, sum(xs))",
    "sum(result) + len(xs) > min(q, sum(xs))",
    "sum(result) + len(xs) - 1 > min(q, sum(xs)) or len(xs) < 2",
    "all(result[i] == xs[i] for j in range(len(xs)) if result[j] for i in range(j))",
    "all(result[i] >= result[j] for i in range(len(xs)) for j in range(len(xs)) if xs[i] > xs[j])",
    "all(sum(f for f, z in zip(result, ys) if z == y) <= 2 for y in ys)",
    "all(a >= b for a, b in zip([f for f in result if f], [f for f in result if f][1:]))",
    "sum(result[1:]) <= sum(xs[:-1])",
]


def _chosen(text: str, random: Random) -> str:
    while "<" in text:
        before, _, rest = text.partition("<")
        options, _, after = rest.partition(">")
        text = before + random.choice(options.split("|")) + after
    return text.translate({ord("≤"): "<=", ord("≥"): ">=", ord("≠"): "!="})


def rule(seed: int) -> tuple[str, list[str]]:
    """The text of `plain`, which has no contracts, and of `f`, and the postconditions of that."""
    random = Random(seed)
    steps = [random.choice(_STEPS[:1] + _STEPS) for _ in range(random.choice([1, 1, 2]))]
    steps = [step.replace("ORDER", random.choice(_ORDERS)).replace("AMOUNT", random.choice(_AMOUNTS)) for step in steps]
    lines = ["out, left = [0] * len(xs), q", *_chosen("\n".join(steps), random).splitlines(), "return out"]
    body = "(q: int, xs: list[int], ys: list[int]) -> list[int]:\n" + "".join(f"    {line}\n" for line in lines)
    claims = random.sample(CLAIMS, 4)
    contracts = "@require(lambda q, xs, ys: q >= 0 and len(ys) == len(xs) > 0 and all(x > 0 for x in xs), 'valid')\n"
    contracts += "".join(f"@ensure(lambda q, xs, ys, result: {claim}, 'claim')\n" for claim in claims)
    return f"def plain{body}\n{contracts}def f{body}", claims


CALLS = [
    {"q": q, "xs": list(xs), "ys": list(ys)}
    for count in (1, 2, 3)
    for xs, ys, q in product(product((1, 2, 4), repeat=count), product((0, 1), repeat=count), range(8))
]


def judged(seed: int):
    """The rule, and for each postcondition and then for raising nothing, the small calls that break it."""
    text, claims = rule(seed)
    module = loaded(text)
    results = [(call, outcome(module.plain, call)) for call in CALLS]
    codes = [compile(claim, "claim", "eval") for claim in claims]
    broken = [[c for c, r in results if r is not RAISES and not eval(code, c | {"result": r})] for code in codes]
    return module.f, [*broken, [call for call, result in results if result is RAISES]]
