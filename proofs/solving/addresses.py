"""Where an object is to be found in any process that has imported its module.

The engine's functions, its claims and its decisions are told apart by identity, so a copy of one will not do.
"""

import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, fields, is_dataclass
from importlib import import_module
from types import FunctionType, ModuleType
from typing import Any

from icontract._types import Contract

Step = tuple[Callable[[Any, Any], Any], Any]

# A package that cannot be imported has under this name a function, which pickles, that makes it again.
REMAKE = "__ruleproof_remake__"


@dataclass(frozen=True)
class Address:
    module: str
    steps: tuple[Step, ...]
    look: tuple[object, ...]
    remake: Callable[[], None] | None

    def visit(self) -> Any:
        if self.remake is not None and self.module.partition(".")[0] not in sys.modules:
            self.remake()
        found = import_module(self.module)
        for take, key in self.steps:
            found = take(found, key)
        if _look(found) != self.look:
            raise LookupError(f"{self.module} is not the same in a new process")
        return found


def address_of(thing: object, module: str, steps: tuple[Step, ...] = ()) -> Address:
    return Address(module, steps, _look(thing), _remake(module))


def is_remade(module: str) -> bool:
    return _remake(module) is not None


def routes(modules: Iterable[str]) -> dict[int, tuple[str, tuple[Step, ...]]]:
    """By id, the shortest way to each object in these modules that only its identity tells apart."""
    names = set(modules)
    waiting: deque[tuple[Any, str, tuple[Step, ...]]] = deque()
    for name in sorted(names):
        for key, value in vars(sys.modules[name]).items():
            is_store = key.startswith("_") and isinstance(value, list | dict)  # It may have been filled since.
            if not key.startswith("__") and not is_store:
                waiting.append((value, name, ((getattr, key),)))
    # A name in an object's own module goes first, so that no other module need be imported to find it.
    waiting = deque(sorted(waiting, key=lambda each: _home(each[0]) != each[1]))
    found, seen = {}, set()
    while waiting:
        thing, module, steps = waiting.popleft()
        if id(thing) in seen or thing is None or isinstance(thing, ModuleType):
            continue
        seen.add(id(thing))
        if isinstance(thing, type) or type(thing).__eq__ is object.__eq__:  # type: ignore[comparison-overlap]
            found[id(thing)] = module, steps
        if not isinstance(thing, type) or _home(thing) in names:
            waiting.extend((part, module, (*steps, step)) for part, step in _parts(thing))
    return found


def _parts(thing: Any) -> Iterator[tuple[Any, Step]]:
    if isinstance(thing, type):
        yield from ((part, (_member, key)) for key, part in vars(thing).items() if callable(part))
    elif isinstance(thing, tuple | list):
        yield from ((part, (_item, index)) for index, part in enumerate(thing))
    elif isinstance(thing, dict):
        yield from ((part, (_item, key)) for key, part in thing.items() if type(key) is str)
    else:
        for name in _attributes(thing):
            with suppress(AttributeError):
                yield getattr(thing, name), (getattr, name)


def _attributes(thing: Any) -> list[str]:
    if isinstance(thing, FunctionType):
        return list(vars(thing))
    if isinstance(thing, Contract):
        return ["condition"]
    return [each.name for each in fields(thing)] if is_dataclass(thing) else []


def _member(owner: type, name: str) -> Any:
    return vars(owner)[name]


def _item(holder: Any, key: object) -> Any:
    return holder[key]


def _home(thing: object) -> str | None:
    return thing.__module__ if isinstance(thing, type | FunctionType) else None


def _remake(module: str) -> Callable[[], None] | None:
    package = sys.modules.get(module.partition(".")[0])
    return vars(package).get(REMAKE) if isinstance(package, ModuleType) else None


def _look(thing: object) -> tuple[object, ...]:
    if isinstance(thing, FunctionType):
        return thing.__qualname__, thing.__code__.co_firstlineno, thing.__code__.co_code
    return (thing.__qualname__,) if isinstance(thing, type) else (type(thing).__qualname__,)
