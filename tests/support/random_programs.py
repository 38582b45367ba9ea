"""Hypothesis strategies for well-typed programs in the translated subset, and for their inputs."""

from random import Random

from hypothesis import strategies as st

# In a template, I is an int, B a bool, L a list of ints, O an int or None, and V a new variable, which is in
# scope in the lower-case i and b of the same template. W is a second new variable.
_INTS = [
    *("(#I + #I)", "(#I - #I)", "(#I * #I)", "(#I // #I)", "(#I % #I)", "(#I // -2)", "(#I % -3)", "(#I % 3)"),
    *("(-#I)", "abs(#I)", "min(#I, #I)", "max(#I, #I, #I)", "(#I if #B else #I)", "(#I or #I)", "(#I and #I)"),
    *("len(#L)", "sum(#L)", "#L[#I]", "#L[-1]", "#L[0]", "min(#L)", "max(#L, default=#I)", "int(#B)"),
    *("(#O or #I)", "(#I if m is None else m)", "(#O + 1)", "Lot(#I, #O).size", "first_above(#L, #I)"),
    *("min(#L, key=lambda #V: #i, default=#I)", "max(#L, key=lambda #V: #i)", "sum(#i for #V in #L if #b)"),
    *("next((#i for #V in #L if #b), #I)", "next(#V for #V in #L if #b)", "(#I, #I)[#I]"),
    *("divmod(#I, #I)[1]", "#L.count(#I)", "#L.index(#I)", "max(#L, key=lambda #V: (#i, #i))", "len(set(#L))"),
    *("(#I + (Tier.FIRST if #B else Tier.LAST))", "Pair(#I).high", "Pair(#I, #I)._replace(low=#I)[#I]"),
    *("{#V: #i for #V in #L}.get(#I, #I)", "sum({#V % 2: #i for #V in #L}.values())", "Counter(#L)[#I]"),
]
_BOOLS = [
    *("(#I < #I)", "(#I == #I)", "(#I >= #I)", "(#I < #I <= #I)", "(#B and #B)", "(#B or #B)", "(not #B)"),
    *("(not #L)", "(#L == #L)", "(#I in #L)", "(#O not in #L)", "(#O is None)", "(#O == #O)", "bool(#O)"),
    *("any(#b for #V in #L)", "all(#b for #V in #L)", "(Lot(#I, #O) == Lot(#I, #O))"),
    *("((#I, #I) < (#I, #I))", "(Pair(#I) == (#I, 3))", "(set(#L) <= set(#L))", "(#I in {#i for #V in #L})"),
    *("(dict(enumerate(#L)) == dict(zip(#L, #L)))", "(tuple(#L) == (#I, #I))", "set(#L).isdisjoint(#L)"),
    "([#V for #V in xs if #b] == [#V for #V in xs if #b])",
]
_LISTS = [
    *("[#I, #I]", "(#L + #L)", "[*#L, #I]", "#L[#I:]", "#L[:#I]", "#L[#I:#I]", "(#L if #B else #L)", "(#L or #L)"),
    *("[#i for #V in #L]", "[#V for #V in #L if #b]", "[#i for #V in #L if #b]", "list(range(#I % 4))"),
    *("[#i for #V, #W in zip(#L, #L)]", "[#i for #V, #W in zip(#L, #L, strict=True)]"),
    *("[#i for #V, #W in enumerate(#L, #I)]", "[#i for #V, #W in combinations(xs, 2) if #b]"),
    *("[#i for #V in xs for #W in ys if #b]", "[sum(xs[:#V]) + xs[#V] for #V in range(len(#L))]"),
    *("([#I] * (#I % 3))", "(#L * 2)", "sorted(#L)", "sorted(#L, key=lambda #V: #i, reverse=#B)", "#L[::-1]"),
    *("list(reversed(#L))", "list(range(#I % 5, #I % 3, -2))", "list(accumulate(#L))", "list(chain(#L, #L))"),
    *("[#i for #V, #W in pairwise(#L)]", "list(filter(None, #L))", "list(map(abs, #L))", "list(dict.fromkeys(#L))"),
    *("sorted(set(#L) - set(#L))", "sorted(set(#L) | set(#L) & {1, 2})", "list({#i: 0 for #V in #L})"),
]
_OPTIONALS = ["(#I if #B else None)", "next((#V for #V in #L if #b), None)", "min(#L, default=None)", "(#O and #I)"]
_TEMPLATES = {"I": _INTS, "B": _BOOLS, "L": _LISTS, "O": _OPTIONALS}
_HEADER = """\
def first_above(items: list[int], bar: int) -> int:
    for item in items:
        if item > bar:
            return item
    return bar

def f(a: int, b: int, p: bool, m: int | None, xs: list[int], ys: list[int]):
    s, t, seen = 0, a, None
    out = []
"""


class Writer:
    templates = _TEMPLATES

    def __init__(self, random: Random) -> None:
        self._random, self._variables = random, 0

    def program(self) -> str:
        body = self._block(2, ["a", "b", "s", "t"], False)
        return _HEADER + "".join(f"    {line}\n" for line in [*body, "return s, t, seen, out"])

    def formula(self) -> str:
        return f"{_HEADER}    return {self._fill('#' + self._random.choice('IIBLLO'), 3, ['a', 'b'])}\n"

    def _expression(self, kind: str, depth: int, ints: list[str]) -> str:
        choice = self._random.choice
        if depth > 0 and self._random.random() < 0.7:
            return self._fill(choice(self.templates[kind]), depth - 1, ints)
        if kind == "I":
            return choice([*ints, *ints[-2:], "0", "1", "2", "(-1)"])
        return choice({"B": ["p", f"({ints[-1]} > 0)", f"({ints[-1]} < b)"], "L": ["xs", "ys"], "O": ["m"]}[kind])

    def _fill(self, template: str, depth: int, ints: list[str]) -> str:
        new = {mark: self._variable() for mark in "VW" if f"#{mark}" in template}
        text, *holes = template.split("#")
        for hole in holes:
            mark, scope = hole[0], ints if hole[0].isupper() else [*ints, *new.values()]
            text += (new.get(mark) or self._expression(mark.upper(), depth, scope)) + hole[1:]
        return text

    def _variable(self) -> str:
        self._variables += 1
        return f"v{self._variables}"

    def _block(self, depth: int, ints: list[str], in_loop: bool) -> list[str]:
        return [line for _ in range(self._random.randint(1, 3)) for line in self._statement(depth, ints, in_loop)]

    def _statement(self, depth: int, ints: list[str], in_loop: bool) -> list[str]:
        random = self._random

        def inner(scope: list[str], looping: bool) -> list[str]:
            return [f"    {line}" for line in self._block(depth - 1, scope, looping)]

        if depth > 0 and random.random() < (0.3 if in_loop else 0.6):
            item = self._variable()
            return [f"for {item} in {self._fill('#L', 1, ints)}:", *inner([*ints, item], True)]
        if depth > 0 and random.random() < 0.4:
            return [self._fill("if #B:", 1, ints), *inner(ints, in_loop), "else:", *inner(ints, in_loop)]
        simple = ["s += #I", "t = #I", "s, t = t, #I", "seen = #O", "seen = #I", "out.append(#I)", "out.append(#I)"]
        exits = ["if #B: return #I, t, seen, [s]", *(["if #B: break", "if #B: continue"] * 2 if in_loop else [])]
        rare = ["assert #B", "if #B: raise ValueError", *(["break", "continue"] if in_loop else [])]
        return [self._fill(random.choice(rare if random.random() < 0.06 else simple + exits), 1, ints)]


# Drawn from a seed, since Hypothesis would favour the smallest programs, which say little.
_WRITERS = st.integers(0, 2**32).map(lambda seed: Writer(Random(seed)))
PROGRAMS = _WRITERS.map(Writer.program)
FORMULAS = _WRITERS.map(Writer.formula)


def _inputs(seed: int) -> list[dict]:
    random = Random(seed)

    def small() -> int:
        return random.randint(-4, 4)

    return [
        {"a": small(), "b": small(), "p": random.random() < 0.5, "m": random.choice([None, small(), small()])}
        | {name: [small() for _ in range(random.randint(0, longest))] for name in ("xs", "ys")}
        for longest in (3, 4, 0, 1, 2, 3)
    ]


INPUTS = st.integers(0, 2**32).map(_inputs)
