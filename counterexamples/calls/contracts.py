"""A user's icontract contracts: finding them, and keeping those that are switched off."""

import ast
import inspect
import linecache
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from types import FunctionType
from typing import Any

import icontract
from icontract import _checkers, _represent

from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.python.sources import source_of
from ruleproof.proofs.solving.packing import carried

_OFF = "ruleproof_is_off"


@dataclass(frozen=True)
class Condition:
    """A precondition, a postcondition, a class's invariant or a snapshot."""

    function: Callable[..., Any]
    names: tuple[str, ...]
    needs: tuple[str, ...]  # those of its names that have no default
    label: str
    text: str  # its source
    file: str
    line: int
    is_off: bool  # icontract does not check it in an ordinary run

    def __call__(self, values: Mapping[str, Any]) -> Any:
        return self.function(**self.taken(values))

    def taken(self, values: Mapping[str, Any]) -> dict[str, Any]:
        return {name: values[name] for name in self.names if name in values}


def condition_of(contract: Any) -> Condition:
    function = contract.capture if hasattr(contract, "capture") else contract.condition
    parameters = inspect.signature(function).parameters.values()
    place = re.match(r"File (.*), line (\d+)", contract.location or "")
    file, line = (place[1], int(place[2])) if place else ("", 1)
    text = _text(function) or f"the condition on line {line}"
    return Condition(
        function,
        tuple(each.name for each in parameters),
        tuple(each.name for each in parameters if each.default is each.empty),
        str(getattr(contract, "name", None) or getattr(contract, "description", None) or text),
        text,
        file,
        line,
        hasattr(contract, _OFF),
    )


def conditions_on(function: object) -> list[Callable[..., Any]]:
    groups = [*getattr(function, "__preconditions__", []), getattr(function, "__postconditions__", [])]
    return [each.condition for group in groups for each in group]


def tree_of(function: object) -> ast.FunctionDef | ast.Lambda | None:
    with suppress(Unsupported):
        if isinstance(function, FunctionType):
            return source_of(function).tree
    return None


def _text(function: Any) -> str:
    if getattr(function, "__name__", "") != "<lambda>":
        return str(getattr(function, "__name__", ""))
    if not isinstance(tree := tree_of(function), ast.Lambda):
        return ""
    text = ast.get_source_segment("".join(linecache.getlines(function.__code__.co_filename)), tree.body)
    return re.sub(r"\s*\n\s*", " ", text) if text and not re.search(r"[#\\]", text) else ast.unparse(tree.body)


def checker_of(value: object, name: str) -> FunctionType | None:
    """icontract's wrapper, even under a decorator that does not say what it wraps."""
    if not callable(value) or isinstance(value, type):
        return None
    held = [value]
    with suppress(Exception):  # An object may answer to any attribute, or to none.
        outer = inspect.unwrap(value)
        held += [cell.cell_contents for cell in getattr(outer, "__closure__", None) or ()]
        held += getattr(outer, "__dict__", {}).values()
    for each in held:
        with suppress(Exception):
            if each is value or inspect.unwrap(each).__name__ == name:
                inspect.unwrap(each)  # It raises where the chain of wrappers has no end.
                if isinstance(checker := _checkers.find_checker(each), FunctionType):
                    return checker
    return None


@contextmanager
def all_kept() -> Iterator[None]:
    """icontract forgets a contract that is not `enabled`, as none is under `python -O`. For the while, it keeps each.

    One that the user has switched off can then be checked on request, but still stops no call.
    """
    fails = _checkers.not_check
    with carried(all_kept), ExitStack() as stack:
        for decorator in (icontract.require, icontract.ensure, icontract.snapshot, icontract.invariant):
            stack.enter_context(_patched(decorator, "__init__", _keeping(decorator.__init__)))
        stack.enter_context(
            _patched(
                _checkers, "not_check", lambda check, contract: not hasattr(contract, _OFF) and fails(check, contract)
            )
        )
        yield


@contextmanager
def briefly_told() -> Iterator[None]:
    """To word a violation icontract parses the file and evaluates the condition again, which is slow and can fail."""
    told: dict[Any, str] = {}

    def message(contract: Any, resolved_kwargs: object) -> str:
        if contract not in told:
            condition = condition_of(contract)
            told[contract] = f'the contract "{condition.label}" ({condition.file}:{condition.line}) is broken'
        return told[contract]

    with _patched(_represent, "generate_message", message):
        yield


def _keeping(start: Callable[..., None]) -> Callable[..., None]:
    signature = inspect.signature(start)

    def kept(decorator: object, *positional: Any, **named: Any) -> None:
        given, caller = signature.bind(decorator, *positional, **named).arguments, sys._getframe(1)
        start(**given | {"enabled": True})
        for contract in (each for each in vars(decorator).values() if hasattr(each, "location")):
            contract.location = f"File {caller.f_code.co_filename}, line {caller.f_lineno} in {caller.f_code.co_name}"
            if not given.get("enabled", True):
                setattr(contract, _OFF, True)

    return kept


@contextmanager
def _patched(owner: object, name: str, value: object) -> Iterator[None]:
    before = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, before)
