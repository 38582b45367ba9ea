"""Programs on which a careless translation would differ from Python, or a careless proof would succeed."""

import linecache
import re

import pytest
from programs import RAISES, Translated, loaded, outcome

from ruleproof.proofs.logic.expansion import Expansion
from ruleproof.proofs.logic.goals import Proof, Step, Unsupported
from ruleproof.proofs.logic.terms import TRUE
from ruleproof.proofs.obligations import contract_proof, steps_for
from ruleproof.proofs.python.shapes import annotations, lifted, symbolic
from ruleproof.proofs.python.translation import Translation
from ruleproof.proofs.solving.prover import Prover

REFUSED = {
    "a generator reads what its loop changes": """
        def f(xs: list[int]):
            total = 0
            for x in (y + total for y in xs):  # here
                total += x
            return total""",
    "a comprehension reads a name left from its last round": """
        def f(xs: list[int]):
            return [y for x in xs for y in xs if x > 0 for x in xs]  # here""",
    "a generator reads the variable that it feeds": """
        def f(xs: list[int]):
            return [x for x in xs for x in (x + y for y in xs)]  # here""",
    "a later clause hides a global": """
        N = 1
        def f(xs: list[int]):
            return sum(x for x in xs if N > 0 for N in xs)  # here""",
    "a global is declared where no path goes": """
        calls = 0
        def f(xs: list[int]):  # here
            if False:
                global calls
            calls += 1
            return calls""",
    "a constructor takes what is not a field": """
        @dataclass(frozen=True)
        class Pair:
            first: int
            unused: InitVar[int] = 0
            second: int = 0
        def f(xs: list[int]):
            return Pair(1, 2).second  # here""",
    "a metaclass makes the record": """
        class Doubling(type):
            def __call__(cls, size):
                return super().__call__(2 * size)
        @dataclass(frozen=True)
        class Box(metaclass=Doubling):
            size: int
        def f(xs: list[int]):
            return Box(1).size  # here""",
    "a list that a loop has passed on is changed": """
        def f(xs: list[int]):
            mine = other = [0]
            for x in xs:
                mine = other = [x]
            mine[0] = 1  # here
            return other""",
    "a list is changed inside a comprehension": """
        def f(xs: list[int]):
            mine = list(xs)
            return [mine.pop() for x in xs]  # here""",
    "a generator reads the list that it extends": """
        def f(xs: list[int]):
            mine = [0]
            mine.extend(x for x in xs if x not in mine)  # here
            return mine""",
    "a generator reads a list that its loop changes": """
        def f(xs: list[int]):
            mine = list(xs)
            for x in (mine[0] + y for y in xs):  # here
                mine[0] = x
            return mine""",
    "a function outlives its loop variable": """
        def f(xs: list[int]):
            return [each() for each in [lambda: x for x in xs]]  # here""",
    "a view outlives a change to its dict": """
        def f(xs: list[int]):
            counts = {}
            keys = counts.keys()  # here
            counts[1] = 1
            return list(keys)""",
    "a default is changed": """
        def g(seen=[]):
            seen.append(1)  # here
            return len(seen)
        def f(xs: list[int]):
            return g() + g()""",
    "an argument is appended to": """
        def f(xs: list[int]):
            xs.append(1)  # here
            return xs""",
    "a list is extended in place": """
        def f(xs: list[int]):
            other = xs
            other += [1]  # here
            return xs""",
    "a list grows while it is walked": """
        def f(xs: list[int]):
            mine = [1]
            for x in mine:  # here
                if x < 3:
                    mine.append(x + 1)
            return mine""",
    "an iterator is read twice": """
        def f(xs: list[int]):
            pairs = zip(xs, xs)  # here
            return list(pairs), list(pairs)""",
    "a loop's variable is read after it": """
        def f(xs: list[int]):
            x = 0
            for x in xs:
                pass
            return x  # here""",
}


@pytest.mark.parametrize("case", REFUSED)
def test_code_that_values_cannot_stand_for_is_refused_with_file_and_line(case):
    module = loaded(REFUSED[case])
    with pytest.raises(Unsupported) as refusal:
        Translated.of(module.f)
    path, line = re.fullmatch(r"(.*):(\d+)", refusal.value.place).groups()
    assert path == f"{module.__name__}.py"
    assert "# here" in linecache.getline(path, int(line))


def claim_of(function):
    """That the function returns, and returns something true, with every contract trusted."""
    translation = Translation(lambda _: True)
    holds = translation.holds(function, {name: symbolic(name, hint) for name, hint in annotations(function).items()})
    steps = (*steps_for(translation.context.checks), Step("the claim", (holds,)))
    return Proof(tuple(translation.facts), steps, tuple(translation.used))


def is_proved(function):
    proof, prover = claim_of(function), Prover(30)
    return all(prover.follows(contract_proof(each)) for each in proof.contracts) and prover.follows(proof)


COPY = """
@ensure(lambda xs, result: len(result) == len(xs), "as long")
def copy(xs: list[int]) -> list[int]:
    return xs
"""
# Each `f` is false, or raises, on the arguments given. Each `g` is a true claim of the same kind.
FALSE_CLAIMS = {
    "a contract is used on a list that does not exist": (
        COPY
        + """
def f(xs: list[int]):
    return len(xs) > 0 and len(copy([xs[:i] for i in range(len(xs))][-1])) >= 0
def g(xs: list[int]):
    return len(copy(xs[1:])) <= len(xs)""",
        {"xs": []},
    ),
    "a postcondition's global has a parameter's name": (
        """
n = 1
@ensure(lambda result: len(result) == n, "one item")
def single(n: int) -> list[int]:
    return [n]
def f(a: int):
    return len(single(a)) == a
def g(a: int):
    return len(single(a)) == 1""",
        {"a": 2},
    ),
    "two functions have one name": (
        """
@ensure(lambda result: len(result) == 1 and result[0] == 0, "a zero")
def make() -> list[int]:
    return [0]
zero = make
@ensure(lambda result: len(result) == len(zero()), "as long")
@ensure(lambda result: result[0] == 1, "a one")
def make() -> list[int]:
    return [1]
def f(a: int):
    return make()[0] == a
def g(a: int):
    return make()[0] == 1""",
        {"a": 2},
    ),
    "a contract is used on different lists": (
        COPY
        + """
def f(xs: list[int], ys: list[int]):
    return len(xs) != len(ys) or copy(xs) == copy(ys)
def g(xs: list[int]):
    return copy(xs) == copy([x for x in xs])""",
        {"xs": [0], "ys": [1]},
    ),
    "an index is one past the end": (
        """
def f(xs: list[int]):
    return all(xs[i] == xs[i] for i in range(len(xs) + 1))
def g(xs: list[int]):
    return all(xs[j] == xs[j] for i in range(len(xs)) for j in range(i))""",
        {"xs": []},
    ),
    "the round that breaks also raises": (
        """
def f(xs: list[int]):
    for x in xs:
        if 1 // x == 0 or x == 0:
            break
    return True
def g(xs: list[int]):
    for x in xs:
        if x == 0 or 1 // x == 0:
            break
    return True""",
        {"xs": [0]},
    ),
}


@pytest.mark.parametrize("case", FALSE_CLAIMS)
def test_a_false_claim_is_not_proved_though_a_true_one_like_it_is(case):
    text, arguments = FALSE_CLAIMS[case]
    module = loaded(text)
    assert outcome(module.f, arguments) in (False, RAISES)
    assert not is_proved(module.f)
    assert is_proved(module.g)


@pytest.mark.parametrize(
    "condition", ["Lot(m, 0).size is None", "xs[:m] == xs", "min([m]) is None", "sum([], m) is None"]
)
def test_an_assumption_is_never_read_as_false_where_python_finds_it_true(condition):
    function = loaded(f"def f(m: int | None, xs: list[int]): return {condition}").f
    arguments = {"m": None, "xs": [1]}
    assert function(**arguments)
    values = {name: lifted(value) for name, value in arguments.items()}
    assert Translation(lambda _: False).holds_quietly(function, values) is TRUE


def test_a_bound_on_the_inputs_is_not_put_on_what_a_contract_returns():
    module = loaded("""
        @ensure(lambda xs, result: len(result) >= 2 * len(xs), "twice as long")
        def twice(xs: list[int]) -> list[int]:
            return xs + xs
        def f(xs: list[int]):
            return len(twice(xs)) < 4""")
    (fact,) = claim_of(module.f).facts
    with pytest.raises(Unsupported, match="length of its result"):
        Expansion(2)(fact.holds)
