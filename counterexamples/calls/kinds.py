"""The kinds of value that an argument can be, and recipes for them.

A recipe is plain data: a number, a string, or a tuple of recipes. Each run builds new objects from one, so that no
change in place outlives its call and no object is passed twice. Recipes also hash, and cross between processes.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from enum import Enum
from typing import Any, NamedTuple

Recipe = Any
Route = tuple[int, ...]
Changes = list[tuple[Route, Recipe]]
Namer = Callable[[Any], str]  # how a class is written where the call will be pasted

_OPENING = datetime(2024, 1, 2, 9, 30)


class Kind:
    def build(self, recipe: Recipe) -> Any:
        return recipe

    def spell(self, recipe: Recipe, name: Namer) -> str:
        """Python that evaluates to what `build` gives."""
        return repr(self.build(recipe))

    def read(self, value: Any) -> Recipe:
        """The recipe of a value. It may raise anything if the value is of another kind."""
        raise NotImplementedError

    def parts(self, recipe: Recipe) -> Iterable[tuple[int, "Kind"]]:
        return ()


@dataclass(frozen=True, eq=False)
class Number(Kind):
    """Its recipe is an int or a float, whatever its type."""

    type: Any

    def fit(self, number: float) -> float:
        if self.type is int:
            return round(number)
        return int(number) if number == int(number) else round(number, 9)

    def build(self, recipe: Recipe) -> Any:
        return recipe if self.type is int else self.type(recipe if self.type is float else str(recipe))

    def spell(self, recipe: Recipe, name: Namer) -> str:
        return repr(self.build(recipe)) if self.type in (int, float) else f"{name(self.type)}('{recipe}')"

    def read(self, value: Any) -> Recipe:
        return int(value) if value == int(value) else self.fit(float(value))


@dataclass(frozen=True, eq=False)
class Moment(Number):
    """A date, a time or a span of time, as a count of days or seconds."""

    clock: Any

    def build(self, recipe: Recipe) -> Any:
        recipe = max(-500_000, min(recipe, 500_000))
        if self.clock is date:
            return _OPENING.date() + timedelta(days=recipe)
        span = timedelta(seconds=recipe)
        return span if self.clock is timedelta else (_OPENING + span).time() if self.clock is time else _OPENING + span

    def spell(self, recipe: Recipe, name: Namer) -> str:
        if self.clock is timedelta:
            return f"{name(timedelta)}(seconds={self.build(recipe).total_seconds():.0f})"
        return f"{name(self.clock)}.fromisoformat('{self.build(recipe).isoformat()}')"


@dataclass(frozen=True, eq=False)
class Text(Kind):
    is_bytes: bool = False

    def build(self, recipe: Recipe) -> Any:
        return recipe.encode() if self.is_bytes else recipe

    def read(self, value: Any) -> Recipe:
        return value.decode() if self.is_bytes else "".join(value)


@dataclass(frozen=True, eq=False)
class Choice(Kind):
    """Its recipe is a position among the values."""

    values: tuple[Any, ...]

    def build(self, recipe: Recipe) -> Any:
        return self.values[recipe]

    def spell(self, recipe: Recipe, name: Namer) -> str:
        value: object = self.values[recipe]
        if not isinstance(value, Enum):
            return repr(value)
        owner = name(type(value))
        return f"{owner}.{value.name}" if value.name.isidentifier() else f"{owner}[{value.name!r}]"

    def read(self, value: Any) -> Recipe:
        return self.values.index(value)


@dataclass(frozen=True, eq=False)
class Either(Kind):
    """Its recipe is the position of an option, and that option's recipe."""

    options: tuple[Kind, ...]

    def build(self, recipe: Recipe) -> Any:
        return self.options[recipe[0]].build(recipe[1])

    def spell(self, recipe: Recipe, name: Namer) -> str:
        return self.options[int(recipe[0])].spell(recipe[1], name)

    def read(self, value: Any) -> Recipe:
        for position, option in enumerate(self.options):
            try:
                recipe = option.read(value)
            except Exception:
                continue
            if type(option.build(recipe)) is type(value):
                return position, recipe
        raise TypeError(value)

    def parts(self, recipe: Recipe) -> Iterable[tuple[int, Kind]]:
        return ((1, self.options[recipe[0]]),)


@dataclass(frozen=True, eq=False)
class Record(Kind):
    """A class with its constructor's arguments, or a tuple of fixed length."""

    type: Any
    names: tuple[str, ...]
    fields: tuple[Kind, ...]
    unnamed: int = 0  # how many of the first fields can only be given by position

    def build(self, recipe: Recipe) -> Any:
        values = [field.build(each) for field, each in zip(self.fields, recipe, strict=True)]
        if self.type is tuple:
            return tuple(values)
        named = zip(self.names[self.unnamed :], values[self.unnamed :], strict=True)
        return self.type(*values[: self.unnamed], **dict(named))

    def spell(self, recipe: Recipe, name: Namer) -> str:
        values = [field.spell(each, name) for field, each in zip(self.fields, recipe, strict=True)]
        if self.type is tuple:
            return _tuple(values)
        if self.type is dict:
            return "{" + ", ".join(f"{key!r}: {value}" for key, value in zip(self.names, values, strict=True)) + "}"
        return f"{name(self.type)}({listed(self.names, values, self.unnamed)})"

    def read(self, value: Any) -> Recipe:
        if self.type is not tuple:
            value = [value[each] if self.type is dict else getattr(value, each) for each in self.names]
        return tuple(field.read(each) for field, each in zip(self.fields, value, strict=True))

    def parts(self, recipe: Recipe) -> Iterable[tuple[int, Kind]]:
        return enumerate(self.fields)


@dataclass(frozen=True, eq=False)
class Many(Kind):
    """A collection of any length. A mapping's items are pairs."""

    type: Any
    item: Kind
    factory: Any = None  # a defaultdict's

    def build(self, recipe: Recipe) -> Any:
        items = [self.item.build(each) for each in recipe]
        return defaultdict(self.factory, items) if self.type is defaultdict else self._holding(items)

    def _holding(self, items: list[Any]) -> Any:
        return self.type(dict(items) if issubclass(self.type, dict) else items)

    def spell(self, recipe: Recipe, name: Namer) -> str:
        if issubclass(self.type, dict):
            assert isinstance(self.item, Record)
            keys, values = self.item.fields
            text = "{" + ", ".join(f"{keys.spell(k, name)}: {values.spell(v, name)}" for k, v in recipe) + "}"
        else:
            items = [self.item.spell(each, name) for each in recipe]
            if self.type is tuple:
                return _tuple(items)
            if self.type is set and items:
                return "{" + ", ".join(items) + "}"
            text = f"[{', '.join(items)}]"
        if self.type is defaultdict:
            return f"{name(defaultdict)}({name(self.factory)}, {text})"
        return text if self.type in (list, dict) else f"{name(self.type)}({text if recipe else ''})"

    def read(self, value: Any) -> Recipe:
        return tuple(map(self.item.read, value.items() if isinstance(value, Mapping) else value))

    def parts(self, recipe: Recipe) -> Iterable[tuple[int, Kind]]:
        return [(position, self.item) for position in range(len(recipe))]


def listed(names: Iterable[str], values: Iterable[str], unnamed: int) -> str:
    """What stands between the brackets of a call."""
    pairs = enumerate(zip(names, values, strict=True))
    return ", ".join(value if position < unnamed else f"{name}={value}" for position, (name, value) in pairs)


def _tuple(items: list[str]) -> str:
    return f"({', '.join(items)}{',' * (len(items) == 1)})"


class Site(NamedTuple):
    """A part of a recipe."""

    route: Route
    kind: Kind
    recipe: Recipe

    def set(self, number: float) -> tuple[Route, Recipe]:
        """The change that puts here the nearest number of this kind."""
        assert isinstance(self.kind, Number)
        return self.route, self.kind.fit(max(-1e300, min(number, 1e300)))


def sites(kind: Kind, recipe: Recipe) -> list[Site]:
    """The whole and all its parts, from the outside in."""
    found = [Site((), kind, recipe)]
    for route, outer, whole in found:
        if type(whole) is tuple:
            found += [Site((*route, position), part, whole[position]) for position, part in outer.parts(whole)]
    return found


def kinds_in(kind: Kind) -> Iterator[Kind]:
    yield kind
    inner = kind.options if isinstance(kind, Either) else kind.fields if isinstance(kind, Record) else ()
    for each in (kind.item,) if isinstance(kind, Many) else inner:
        yield from kinds_in(each)


def replaced(recipe: Recipe, changes: Changes) -> Recipe:
    def put(whole: Recipe, route: Route, part: Recipe) -> Recipe:
        return (*whole[: route[0]], put(whole[route[0]], route[1:], part), *whole[route[0] + 1 :]) if route else part

    for route, part in changes:
        recipe = put(recipe, route, part)
    return recipe


class Size(NamedTuple):
    """Of two calls, the one whose size is less is the easier to read."""

    is_huge: bool
    items: int
    weight: float
    longest: int
    largest: float


def size_of(kind: Kind, recipe: Recipe) -> Size:
    items, weight, longest, largest = 0, 0.0, 0, 0.0
    waiting = [(kind, recipe)]
    for each, part in waiting:
        if isinstance(each, Number):
            weight += min(abs(part), 1e300) + (part < 0) + (len(repr(part)) if type(part) is float else 0)
            largest = max(largest, abs(part))
        elif isinstance(each, Text):
            weight += sum(1 + abs(ord(letter) - ord("a")) / 100 for letter in part) if part else 2
        elif isinstance(each, Choice):
            weight += part / 2
        else:
            waiting += [(inner, part[position]) for position, inner in each.parts(part)]
            weight += isinstance(each, Either) and not isinstance(each.options[part[0]], Choice)
            if isinstance(each, Many):
                items, longest = items + len(part), max(longest, len(part))
    return Size(largest > 10**6, items, weight, longest, largest)
