"""Large books, made from small scenarios by turning one order into a crowd."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random
from typing import Any

from ruleproof.counterexamples.shrinking import PRICES, Events

LARGEST = 1000  # orders in a crowd
_USUAL = (8, 12, 20, 40, 100)
_MOST_NUMBERS = 8  # that are tried as a number of orders
_ORDERS_FOR_A_USUAL_COUNT, _ORDERS_FOR_A_NUMBER = 500, 4000
_FEWEST_TRIES, _MOST_TRIES = 10, 400


def crowded(seeds: Sequence[Events], numbers: Sequence[int], bound: int, seed: int = 0) -> Iterator[Events]:
    """Books of more than `bound` orders, the smaller first. `numbers` are tried as counts, sizes and prices."""
    random = Random(seed)
    usable = [events for events in seeds if any(map(_is_order, events))]
    named = [n for n in numbers if bound <= n <= LARGEST][:_MOST_NUMBERS]
    effort = dict.fromkeys([bound + 1, *(n for n in _USUAL if n > bound)], _ORDERS_FOR_A_USUAL_COUNT)
    effort |= dict.fromkeys(named, _ORDERS_FOR_A_NUMBER)
    for count in sorted(effort) if usable else ():
        for _ in range(min(max(effort[count] // count, _FEWEST_TRIES), _MOST_TRIES)):
            near = count + random.choice((-1, 0, 0, 1, 1, 2)) * (count in named)
            yield _with_a_crowd(random, random.choice(usable), max(near, 2), numbers)


def _is_order(event: Any) -> bool:
    """A pair starts an auction, and a second one would only be refused."""
    return all(hasattr(event, name) for name in ("id", "side", "size")) and not hasattr(event, "contra_id")


def _with_a_crowd(random: Random, events: Sequence[Any], count: int, numbers: Sequence[int]) -> Events:
    def number() -> int:
        return max(1, random.choice(numbers) + random.choice((-1, 0, 0, 1)))

    model = random.choice([each for each in events if _is_order(each)])
    if random.random() < 0.5:  # The crowd is then all of its side.
        gone = {e.id for e in events if _is_order(e) and e.id != model.id and _book(e) == _book(model)}
        events = [each for each in events if getattr(each, "id", None) not in gone]
    others = [each for each in events if hasattr(each, "side") and hasattr(each, "size") and each is not model]
    if others and random.random() < 0.6:
        chosen = random.choice(others)
        size = number() if numbers and random.random() < 0.4 else max(chosen.size, model.size) * count
        resized = replace(chosen, **{name: size for name in ("size", "contra_size") if hasattr(chosen, name)})
        events = [resized if each is chosen else each for each in events]
    size = random.choice([model.size, model.size, max(1, model.size // count), 1, *([number()] if numbers else [])])
    place = next(n for n, each in enumerate(events) if each is model)
    events = [*events[:place], *_crowd(random, replace(model, size=size), count), *events[place + 1 :]]
    if numbers and random.random() < 0.3:
        events = _shifted(random, events, model.series, number())
    return tuple(events)


def _book(order: Any) -> tuple[object, ...]:
    return order.series, order.side


def _crowd(random: Random, model: Any, count: int) -> Iterator[Any]:
    """Alike, or in steps of size or of price, or from as many members."""
    size_step, price_step = random.choice([(0, 0), (0, 0), (0, 0), (1, 0), (model.size, 0), (0, 1), (0, -1)])
    are_strangers = random.random() < 0.5
    for n in range(count):
        changes = {"id": f"{model.id}.{n}" if n else model.id, "size": model.size + n * size_step}
        if getattr(model, "price", None) is not None and (model.price <= 0 or model.price + n * price_step > 0):
            changes["price"] = model.price + n * price_step
        yield replace(
            model, **changes, member=f"{model.member}.{n}" if model.member and are_strangers else model.member
        )


def _shifted(random: Random, events: Sequence[Any], series: str, target: int) -> Sequence[Any]:
    """One book's prices all move, so that one of them is the target."""

    def prices(event: Any) -> dict[str, int]:
        return {n: getattr(event, n) for n in PRICES if event.series == series and getattr(event, n, None) is not None}

    found = sorted({price for each in events for price in prices(each).values()})
    step = target - random.choice(found) if found else 0
    if not found or found[0] + step <= 0:
        return events
    return [replace(each, **{name: price + step for name, price in prices(each).items()}) for each in events]
