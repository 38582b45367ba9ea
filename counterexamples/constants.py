"""The whole numbers in a user's code, at which its behaviour is likeliest to change."""

import inspect
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import is_dataclass
from enum import Enum
from itertools import combinations
from types import CodeType, FunctionType, ModuleType

_MOST_TO_COMBINE = 6


def numbers_in(functions: Iterable[object]) -> list[int]:
    """Those above 1 that the functions name, or anything of the user's that they name. Then sums and products."""
    seen: set[int] = set()
    found = {abs(n) for each in functions for n in _numbers(each, frozenset(), seen, is_root=True)} - {0, 1}
    pairs = combinations(sorted(found), 2) if len(found) <= _MOST_TO_COMBINE else ()
    return [*sorted(found), *sorted({n for a, b in pairs for n in (a + b, b - a, a * b)} - found - {1})]


def _numbers(thing: object, names: frozenset[str], seen: set[int], is_root: bool = False) -> Iterator[int]:
    """`names` are the attributes that the code at hand mentions."""
    if type(thing) is int:
        yield thing
    elif id(thing) not in seen:
        seen.update(() if isinstance(thing, ModuleType | type) else [id(thing)])
        if isinstance(thing, FunctionType):
            body = inspect.unwrap(thing)
            if is_root or not str(body.__globals__.get("__name__")).startswith("ruleproof."):
                names = frozenset(name for code in _codes(body.__code__) for name in code.co_names)
                yield from (n for part in _parts_of(body, names) for n in _numbers(part, names, seen))
        elif isinstance(thing, ModuleType | type):
            for name in sorted(names & set(vars(thing))):
                yield from _numbers(vars(thing)[name], names - {name}, seen)
        else:
            yield from (n for part in _contents(thing) for n in _numbers(part, names, seen))


def _parts_of(function: FunctionType, names: frozenset[str]) -> Iterator[object]:
    yield from (constant for code in _codes(function.__code__) for constant in code.co_consts)
    yield from (function.__globals__.get(name) for name in sorted(names))
    yield from (cell.cell_contents for cell in function.__closure__ or ())
    yield from (function.__defaults__, function.__kwdefaults__)


def _contents(thing: object) -> Iterator[object]:
    if isinstance(thing, Mapping):
        yield from (*thing, *thing.values())
    elif isinstance(thing, tuple | list | set | frozenset):
        yield from (len(thing), *thing) if len(thing) > _MOST_TO_COMBINE else thing
    elif isinstance(thing, Enum):
        yield thing.value
    elif is_dataclass(thing):
        yield from (getattr(thing, name) for name in thing.__dataclass_fields__)


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)
