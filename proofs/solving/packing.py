"""Taking tasks to a new interpreter, with all that a fork would have inherited and that they depend on."""

import builtins
import io
import linecache
import marshal
import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from importlib import import_module
from types import CellType, CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

from ruleproof.model import rebinding
from ruleproof.proofs.logic.terms import Term
from ruleproof.proofs.solving.addresses import Address, address_of, is_remade, routes

Tasks = Sequence[Callable[[], Any]]
Setting = Callable[[], AbstractContextManager[Any]]

_ROOMS = (*rebinding.OURS, "ruleproof.proofs.", "ruleproof.counterexamples.")
_OF_A_FUNCTION = ("__defaults__", "__kwdefaults__", "__annotations__", "__doc__", "__module__", "__qualname__")
_settings: list[Setting] = []


@contextmanager
def carried(setting: Setting) -> Iterator[None]:
    """For the while, a new interpreter enters this top-level context before it does anything else."""
    _settings.append(setting)
    try:
        yield
    finally:
        _settings.pop()


def packed(tasks: Tasks) -> bytes:
    """It raises `pickle.PicklingError` if something in them cannot leave this process."""
    ours = [name for name in list(sys.modules) if name.startswith(_ROOMS) or rebinding.is_adopted(name)]
    ours = [name for name in ours if not is_remade(name)]  # A user's file cannot be imported by its name here.
    engine, body = rebinding.state(), io.BytesIO()
    with rebinding.as_written():
        packer = _Packer(body, [*ours, *filter(is_remade, list(sys.modules))])
        try:
            packer.dump(engine)
            packer.dump(tasks)
        except (TypeError, AttributeError, ValueError) as error:
            raise pickle.PicklingError(str(error)) from error
    # The prover reads from here the text of a function that has no file.
    texts = {name: entry for name, entry in linecache.cache.items() if entry[1:2] == (None,)}
    return pickle.dumps((list(dict.fromkeys(_settings)), ours, packer.addresses, texts, body.getvalue()))


def unpacked(data: bytes, stack: ExitStack) -> Tasks:
    """The engine is as it was when they were packed, until the stack is closed."""
    settings, modules, addresses, texts, body = pickle.loads(data)
    for name in modules:
        import_module(name)
    for setting in settings:
        stack.enter_context(setting())
    unpacker = _Unpacker(io.BytesIO(body))
    unpacker.found = [each.visit() for each in addresses]
    linecache.cache.update(texts)
    stack.enter_context(rebinding.restored(unpacker.load()))
    tasks: Tasks = unpacker.load()
    return tasks


class _Packer(pickle.Pickler):
    """What has an address goes by that. Any other function that has no name in a module goes with its code."""

    def __init__(self, file: io.BytesIO, modules: list[str]) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self._routes = routes(modules)
        self._numbers: dict[int, int] = {}
        self.addresses: list[Address] = []

    def persistent_id(self, thing: Any) -> int | None:
        if id(thing) not in self._numbers:
            if isinstance(thing, ModuleType) and thing.__name__ != "__main__":
                self.addresses.append(address_of(thing, thing.__name__))
            elif id(thing) in self._routes:
                self.addresses.append(address_of(thing, *self._routes[id(thing)]))
            else:
                return None
            self._numbers[id(thing)] = len(self.addresses) - 1
        return self._numbers[id(thing)]

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, Term):
            raise pickle.PicklingError("a term means something only in the process that made it")
        if isinstance(thing, FunctionType) and not _is_named(thing):
            module = sys.modules.get(thing.__globals__.get("__name__", ""))
            scope = module if module is not None and vars(module) is thing.__globals__ else None
            names = {} if scope else {key: each for key, each in thing.__globals__.items() if key != "__builtins__"}
            state = names, {name: getattr(thing, name) for name in _OF_A_FUNCTION} | vars(thing)
            return _function, (thing.__code__, scope, thing.__name__, thing.__closure__), state, None, None, _fill
        if isinstance(thing, CellType):
            try:
                return _cell, (), (thing.cell_contents,), None, None, _put
            except ValueError:  # Its variable has no value yet.
                return _cell, ()
        if isinstance(thing, CodeType):
            return marshal.loads, (marshal.dumps(thing),)
        return (_view, (dict(thing),)) if isinstance(thing, MappingProxyType) else NotImplemented


class _Unpacker(pickle.Unpickler):
    found: list[Any]

    def persistent_load(self, number: int) -> Any:
        return self.found[number]


def _is_named(function: FunctionType) -> bool:
    found = None if function.__module__ == "__main__" else sys.modules.get(function.__module__)
    for name in function.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is function  # type: ignore[comparison-overlap]


def _function(code: CodeType, scope: ModuleType | None, name: str, cells: tuple[CellType, ...] | None) -> FunctionType:
    return FunctionType(code, vars(scope) if scope else {"__builtins__": vars(builtins)}, name, None, cells)


def _fill(function: FunctionType, state: tuple[dict[str, Any], dict[str, Any]]) -> None:
    function.__globals__.update(state[0])
    for name, value in state[1].items():
        setattr(function, name, value)


def _cell() -> CellType:
    return CellType()


def _put(cell: CellType, state: tuple[Any]) -> None:
    (cell.cell_contents,) = state


def _view(items: dict[Any, Any]) -> MappingProxyType[Any, Any]:
    return MappingProxyType(items)
