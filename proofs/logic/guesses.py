"""Guessing the sizes that get multiplied and divided. That leaves a linear question, far easier for the solver."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from random import Random

from ruleproof.proofs.logic.goals import Fact
from ruleproof.proofs.logic.terms import Term, and_, eq, ite, number, rebuilt, subterms

_MOST_VALUES = 64


def guesses(facts: Sequence[Fact]) -> Iterator[list[Fact]]:
    """The facts under one guess after another, the same endless series each time. A model of one is a model of them.

    Values near those that the facts compare an input with are favoured. Most guesses fix only the items of lists, and
    leave the solver to choose the quantity that they share.
    """
    terms = list(subterms([fact.holds for fact in facts]))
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
    for turn in count():
        guess = {}
        for each in (each for each in inputs if each.args or turn % 4 == 3):
            multiples = [n * largest for n in ((1, 1, 2, 3, 4) if turn else (1,))]
            usual = [*limits[each] * 4, random.randint(1, largest)] if turn % 2 else multiples
            guess[each] = number(random.choice(named[each] or usual))
        linear = _linear(terms, guess)
        fixed = Fact("guessed", and_(*[eq(each, value) for each, value in guess.items()]))
        yield [*(Fact(fact.name, linear[fact.holds]) for fact in facts), fixed]


def _linear(terms: Sequence[Term], guess: Mapping[Term, Term]) -> dict[Term, Term]:
    """Each term with the guess put in. A factor or divisor that can take only a few values is split into cases."""
    done: dict[Term, Term] = {}
    known: dict[Term, set[int] | None] = {}
    for term in terms:
        args = [done[arg] for arg in term.args]
        if term.op == "times" and _values(args[1], known) is None:
            args.reverse()
        done[term] = guess.get(term) or rebuilt(term, args)
        if term.op in ("times", "over") and (values := _values(args[1], known)):
            first, *others = map(number, sorted(values))
            done[term] = rebuilt(term, [args[0], first])
            for value in others:
                done[term] = ite(eq(args[1], value), rebuilt(term, [args[0], value]), done[term])
    return done


def _values(term: Term, known: dict[Term, set[int] | None]) -> set[int] | None:
    """All that a number can come to, if they are few."""
    if term not in known:
        found = {term.data} if term.op == "number" else {term.data[0]} if term.op == "add" else None
        if term.op == "ite":
            then, otherwise = (_values(arg, known) for arg in term.args[1:])
            found = then and otherwise and then | otherwise
        for weight, arg in zip(term.data[1], term.args, strict=True) if term.op == "add" else ():
            part = found and len(found) <= _MOST_VALUES and _values(arg, known)
            found = {one + weight * other for one in found for other in part} if found and part else None
        known[term] = found if found and len(found) <= _MOST_VALUES else None
    return known[term]


def _inputs_of(amounts: Sequence[Term]) -> list[Term]:
    """Those that add up to an amount, and not those that only decide between amounts."""
    found = dict.fromkeys(amounts)
    queue = list(found)
    for term in queue:
        parts = () if term.op == "apply" else term.args[1:] if term.op == "ite" else term.args
        queue += [part for part in parts if part not in found]
        found |= dict.fromkeys(parts)
    return [term for term in found if term.op == "apply" and not term.data.is_length and not term.data.choices]
