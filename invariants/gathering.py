"""How a decision that the engine never calls, such as the whole end of an auction, is seen in those that it does."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass
class Seen:
    """A call that returned. `name` is the watched function's."""

    name: str
    arguments: dict[str, Any]
    result: Any = None


def each_call(seen: Sequence[Seen]) -> Iterator[dict[str, Any]]:
    return (each.arguments for each in seen)


@dataclass(frozen=True)
class Gathering:
    watched: tuple[Callable[..., Any], ...]
    # From a whole scenario's calls of those, in the order in which they began, to the decision's arguments each time.
    calls: Callable[[Sequence[Seen]], Iterable[dict[str, Any]]] = each_call
