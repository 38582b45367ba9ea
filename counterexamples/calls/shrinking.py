"""Making a failing call as small as it will go."""

from collections.abc import Callable, Iterator
from itertools import combinations, islice, permutations

from ruleproof.counterexamples.calls.drawing import word
from ruleproof.counterexamples.calls.kinds import (
    Changes,
    Choice,
    Either,
    Many,
    Number,
    Recipe,
    Record,
    Site,
    Text,
    replaced,
    sites,
    size_of,
)
from ruleproof.proofs.solving.limits import Budget

_MOST_PAIRS = 120


def shrunk(kind: Record, call: Recipe, fails: Callable[[Recipe], bool], budget: Budget) -> Recipe:
    """Each pass goes on from where it last gained, so that a long call is not tried again from its start each time."""
    size, tried, has_gained = size_of(kind, call), {call}, True
    while has_gained:
        has_gained = False
        for moves in (_shorter, _scaled, _simpler, _in_pairs):
            done = 0
            while budget.left:
                for changes in islice(moves(sites(kind, call)), done, None):
                    if not budget.left:
                        return call
                    if (other := replaced(call, changes)) not in tried:
                        tried.add(other)
                        if (smaller := size_of(kind, other)) < size and fails(other):
                            call, size, has_gained = other, smaller, True
                            break
                    done += 1
                else:
                    break
    return call


def _shorter(parts: list[Site]) -> Iterator[Changes]:
    """Items go alone, or with their fellows in lists as long, or with their share of a number such as the quantity."""
    lists, numbers = [each for each in parts if isinstance(each.kind, Many)], _numbers(parts)
    alone = [each for each in numbers if len(each.route) == 1]
    for site in lists:
        length = len(site.recipe)
        beside = [each for each in lists if each.route[:-1] == site.route[:-1] and len(each.recipe) == length]
        for width in dict.fromkeys(length >> halvings for halvings in range(length.bit_length())):
            for at in range(0, length, width):
                for group in ([site], beside):
                    cut: Changes = [(each.route, each.recipe[:at] + each.recipe[at + width :]) for each in group]
                    yield cut
                    if width == 1 and length <= 12:
                        gone = [each for each in numbers if each.route[: len(site.route) + 1] == (*site.route, at)]
                        for part in gone:
                            yield from ([each.set(each.recipe - part.recipe), *cut] for each in alone)
                            heirs = [each for each in numbers if each.kind is part.kind and each is not part]
                            yield from ([each.set(each.recipe + part.recipe), *cut] for each in heirs[:2])


def _scaled(parts: list[Site]) -> Iterator[Changes]:
    """All the numbers at once, then each field's, then those that are equal."""
    numbers = _numbers(parts)
    columns = [[each for each in numbers if each.kind is kind] for kind in dict.fromkeys(n.kind for n in numbers)]
    for group in (numbers, *columns):
        yield [each.set(1) for each in group]
        for divisor in (10**6, 1000, 10, 2):
            yield [each.set(-(-each.recipe // divisor)) for each in group]
        ranks = {value: rank + 1 for rank, value in enumerate(sorted({each.recipe for each in group}))}
        yield [each.set(ranks[each.recipe]) for each in group]
    for value in dict.fromkeys(each.recipe for each in numbers):
        if len(equal := [each for each in numbers if each.recipe == value]) > 1:
            yield from ([each.set(less) for each in equal] for less in _lesser(value))
    texts = [each for each in parts if isinstance(each.kind, Text)]
    names = {text: word(number) for number, text in enumerate(dict.fromkeys(each.recipe for each in texts))}
    yield [(each.route, names[each.recipe]) for each in texts]


def _simpler(parts: list[Site]) -> Iterator[Changes]:
    for site in parts:
        if isinstance(site.kind, Number):
            yield from ([site.set(less)] for less in _lesser(site.recipe))
        elif isinstance(site.kind, Choice):
            yield from ([(site.route, less)] for less in range(min(site.recipe, 8)))
        elif isinstance(site.kind, Either):
            plain = [n for n, option in enumerate(site.kind.options) if isinstance(option, Choice)]
            yield from ([(site.route, (option, 0))] for option in plain)
        elif isinstance(site.kind, Text):
            yield from ([(site.route, less)] for less in (*"abcd", site.recipe[1:], site.recipe[:-1]))


def _in_pairs(parts: list[Site]) -> Iterator[Changes]:
    """For numbers that must keep their difference or their ratio."""
    numbers = _numbers(parts)
    for first, second in islice(combinations(numbers, 2), _MOST_PAIRS):
        least = min(first.recipe, second.recipe)
        for step in (least - 1, least // 2, 100, 1):
            yield [first.set(first.recipe - step), second.set(second.recipe - step)]
        yield [first.set(first.recipe // 2), second.set(second.recipe // 2)]
    for first, second in islice(permutations(numbers, 2), _MOST_PAIRS):
        yield [first.set(first.recipe // 2), second.set(second.recipe + 1)]


def _lesser(number: float) -> list[float]:
    """The boldest first. Powers of ten keep a round lot round."""
    sign, whole = -1 if number < 0 else 1, abs(int(number))
    steps = {whole >> n for n in range(1, whole.bit_length())} | {10**n for n in range(min(len(str(whole)), 30))}
    lower = [sign * (whole - step) for step in sorted(steps, reverse=True)[:70]]
    rounded = [round(number, digits) for digits in (0, 1, 2, 4)] if number != int(number) else []
    return [0, 1, sign, 2, 3, 10, 100, -number, *rounded, *([0.5, 0.1] if rounded else []), *lower]


def _numbers(parts: list[Site]) -> list[Site]:
    return [each for each in parts if isinstance(each.kind, Number) and abs(each.recipe) < 1e308]
