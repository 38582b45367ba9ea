"""Guessing the inputs that get multiplied and divided. The solver finds the rest of a model far more easily."""

from collections.abc import Iterator, Sequence
from random import Random

from ruleproof.proofs.terms import Term, and_, eq, number, subterms


def guesses(facts: Sequence[Term]) -> Iterator[Term]:
    """The same endless series each time. Values near those that the facts compare an input with are favoured."""
    terms = list(subterms(facts))
    inputs = _inputs_of([arg for term in terms if term.op in ("times", "over") for arg in term.args])
    named: dict[Term, list[int]] = {each: [] for each in inputs}
    limits: dict[Term, list[int]] = {each: [] for each in inputs}
    for term in terms:
        if term.op in ("eq", "le"):
            for one, other in (term.args, term.args[::-1]):
                if one in named and other.op == "number" and other.data > 1:
                    (named if term.op == "eq" else limits)[one].append(other.data)
    largest = max([7, *(value for values in limits.values() for value in values)])
    random = Random(0)
    while True:
        options = [named[each] or [*limits[each] * 4, random.randint(1, largest)] for each in inputs]
        yield and_(*[eq(each, number(random.choice(values))) for each, values in zip(inputs, options, strict=True)])


def _inputs_of(amounts: Sequence[Term]) -> list[Term]:
    """Those that add up to an amount, and not those that only decide between amounts."""
    found = dict.fromkeys(amounts)
    queue = list(found)
    for term in queue:
        parts = () if term.op == "apply" else term.args[1:] if term.op == "ite" else term.args
        queue += [part for part in parts if part not in found]
        found |= dict.fromkeys(parts)
    return [term for term in found if term.op == "apply" and not term.data.is_length and not term.data.choices]
