"""Hypothesis strategies for programs that change lists, dicts, sets and records, often through a second name."""

from random import Random

from hypothesis import strategies as st
from random_programs import Writer

# M is a list that can change and R a record that can. The other marks are those of `random_programs`.
_CHANGES = [
    *("#M[#N] = #I", "#M[#N] += #I", "#M.append(#I)", "#M.append(#I)", "#M.extend([#I, #I])", "us += [#I]"),
    *("if #M: s += #M.pop()", "if us: t = us.pop(0)", "if #I in us: us.remove(us[-1])", "#M.insert(#I, #I)"),
    *("#M.sort(key=lambda #V: #i)", "#M.reverse()", "#M[:] = #L", "del #M[:#I]", "#M[1:2] = [#I, #I]", "#M.clear()"),
    *("vs = #M", "vs = #M.copy()", "us, vs = vs, us", "vs = [#i for #V in #M]", "vs = grown(#M, #I)"),
    *("s, *vs = [#I, *#M]", "s = t = #I", "#M[#N], #M[#N] = #I, #I", "grown(#M, #I)", "give(#I)", "s += give(#I)"),
    *("d[#I % 3] = #I", "d[#I] = d.get(#I, 0) + 1", "s += d.pop(#I, 1)", "t = d.setdefault(#I % 3, #I)"),
    *("d.update({1: #I})", "c[#I % 2] += #I", "e.add(#I)", "e.discard(#I)", "s += len(e) + len(d) + sum(d.values())"),
    *("#R.left = #I", "#R.left -= #I", "#R.left += #R.left", "r = #R", "r = copy(#R)", "drain(#R, #I)"),
    *("if bins: r = bins.pop(0)", "bins.append(#R)", "bins.sort(key=attrgetter('name', 'left'))", "s += #R is r"),
    *("bins = deepcopy(bins)", "bins = [Bin(#i) for #V in xs]", "if #B and us and us.pop(): s += 1"),
    *("if (w := #I) > 0: s += w", "s += sum(w for #V in xs if (w := #V * 2) > 0)", "grid[#I % 2].append(#I)"),
    *("grid = [us, vs]", "grid = [[0]] * 2", "us = grid[#I % 2]", "s += #I", "t = #I"),
]
_INTS = [
    "len(#M)",
    "sum(#M)",
    "#M[#N]",
    "#R.left",
    "d.get(#I, 0)",
    "int(#I in e)",
    "c[#I % 2]",
    "(#I + #I)",
    "(#I - 1)",
]
_TEMPLATES = {
    "I": [*_INTS, "min(#I, #I)", "sum(each.left for each in bins)", "(#I if #B else #I)"],
    "B": ["(#I < #I)", "(#I == #I)", "bool(#M)", "(#I in #M)", "(#I in d)"],
    "L": ["#M[1:]", "list(#M)", "sorted(#M)", "[#V for #V in #M if #b]"],
}
_HEADER = """\
def grown(items: list[int], item: int) -> list[int]:
    if item > 1:
        return [item]
    items.append(item)
    return items

def drain(one: Bin, most: int) -> None:
    one.left -= min(one.left, most)

def f(a: int, b: int, p: bool, xs: list[int], ys: list[int], bins: list[Bin]):
    s, t, r = 0, a, Bin(b)
    us, vs, grid = [1] * len(xs), list(ys), [[], [a]]
    d, c, e, given = {}, Counter(), set(), 0
    def give(amount, times=1):
        nonlocal given
        given += amount * times
        return given
"""


class _Changer(Writer):
    templates = _TEMPLATES

    def program(self) -> str:
        body = [line for _ in range(2) for line in self._statement(2, ["a", "b", "s", "t"], False)]
        ending = "return s, t, r, us, vs, grid, d, dict(c), e, given, xs, ys, bins"
        return _HEADER + "".join(f"    {line}\n" for line in [*body, ending])

    def _expression(self, kind: str, depth: int, ints: list[str]) -> str:
        choice = self._random.choice
        if kind == "M":
            return choice(["us", "us", "us", "vs", "vs", "xs", "(us if p else vs)"])
        if kind == "R":
            return choice(["r", "(bins[0] if bins else r)", *(["one"] * 4 if "one.left" in ints else [])])
        if kind == "N":
            return choice(["0", "-1", *[name for name in ints if name.startswith("n")] * 6])
        return super()._expression(kind, depth, ints)

    def _statement(self, depth: int, ints: list[str], in_loop: bool) -> list[str]:
        random = self._random

        def inner(scope: list[str], looping: bool = True) -> list[str]:
            return [f"    {line}" for line in self._block(depth - 1, scope, looping)]

        if depth > 0 and random.random() < (0.2 if in_loop else 0.6):
            n, v = f"n{depth}", self._variable()
            head, scope = random.choice(
                [
                    (f"for {n}, {v} in enumerate(#M):", [n, v]),
                    (f"for {n} in range(len(xs)):", [n]),
                    (f"for {n} in sorted(range(len(xs)), key=lambda k: -xs[k]):", [n]),
                    (f"for {v} in #L:", [v]),
                    (f"for {v} in list(c.values()):", [v]),
                    *[("for one in bins:", ["one.left"]), ("for one in bins[::-1]:", ["one.left"])] * (depth - 1),
                    (f"while {n} < min(3, len(#M)):", [n]),
                ]
            )
            lines = [self._fill(head, 1, ints), *inner([*ints, *scope])]
            if head.startswith("while"):
                lines = [f"{n} = 0", *lines[:1], f"    {n} += 1", *lines[1:]]
            return lines + (["else:", *inner(ints, in_loop)] if random.random() < 0.2 else [])
        if depth > 0 and random.random() < 0.3:
            return [self._fill("if #B:", 1, ints), *inner(ints, in_loop), "else:", *inner(ints, in_loop)]
        exits = ["if #B: break", "if #B: continue"] * 4 if in_loop else []
        return [self._fill(random.choice(_CHANGES + exits), 1, ints)]


def _inputs(seed: int) -> list[dict]:
    random = Random(seed)

    def small() -> int:
        return random.randint(-2, 3)

    return [
        {"a": small(), "b": small(), "p": random.random() < 0.5}
        | {name: [small() for _ in range(random.randint(least, least + 2))] for name in ("xs", "ys")}
        | {"bins": [(small(), random.choice("abc")) for _ in range(random.randint(least, least + 2))]}
        for least in (1, 2, 0, 1, 2, 1)
    ]


CHANGES = st.integers(0, 2**32).map(lambda seed: _Changer(Random(seed)).program())
OBJECTS = st.integers(0, 2**32).map(_inputs)
