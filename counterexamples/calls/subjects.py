"""The functions of a module that have contracts, and what one call of each comes to."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from inspect import Parameter
from types import FunctionType, ModuleType
from typing import Any

from icontract import _checkers

from ruleproof.counterexamples.calls.annotations import Unmakeable, fields_of, kind_of
from ruleproof.counterexamples.calls.contracts import Condition, checker_of, condition_of, tree_of
from ruleproof.counterexamples.calls.kinds import Record

Values = dict[str, Any]
RAISES = -1  # stands with the positions of the postconditions, for the claim that nothing is raised


@dataclass
class Outcome:
    result: Any = None
    broken: dict[int, BaseException | None] = field(default_factory=dict)  # by position, with what was raised


class Subject:
    """A function or method. `name` is how its module reaches it."""

    def __init__(self, module: ModuleType, name: str, function: FunctionType, owner: type | None = None) -> None:
        self.module, self.name, self.function, self.owner = module, name, function, owner
        self.is_checked = hasattr(function, "__postconditions__")
        self.body: Callable[..., Any] = vars(function)["__wrapped__"] if self.is_checked else inspect.unwrap(function)
        self.code = inspect.unwrap(function).__code__
        self.member = vars(owner or module)[name.rpartition(".")[2]]
        self.parameters = list(inspect.signature(function).parameters.values())
        self.has_self = owner is not None and not isinstance(self.member, staticmethod | classmethod)
        self.is_constructor = owner is not None and self.code.co_name in ("__init__", "__new__", "__post_init__")
        # A call must meet every condition of some group. There are several only where a method overrides another.
        groups = getattr(function, "__preconditions__", [])
        self.requires = [list(map(condition_of, group)) for group in groups] or [[]]
        self.snapshots = list(map(condition_of, getattr(function, "__postcondition_snapshots__", [])))
        self.ensures = list(map(condition_of, reversed(getattr(function, "__postconditions__", []))))
        if self.has_self and not name.rpartition(".")[2].startswith("_"):
            self.ensures += map(condition_of, reversed(getattr(owner, "__invariants__", [])))

    def __reduce__(self) -> tuple[Any, ...]:
        return _found_again, (self.module, self.name)

    @property
    def line(self) -> int:
        """Of its `def`."""
        tree = tree_of(inspect.unwrap(self.function))
        return tree.lineno if tree else int(self.code.co_firstlineno)

    @property
    def conditions(self) -> list[Condition]:
        return [*(each for group in self.requires for each in group), *self.snapshots, *self.ensures]

    @cached_property
    def arguments(self) -> Record:
        """The kind of a whole call. It raises `Unmakeable`."""
        if inspect.iscoroutinefunction(self.function) or inspect.isasyncgenfunction(inspect.unwrap(self.function)):
            raise Unmakeable("it is `async`. Put the rule in a plain function, and call that")
        if self.is_constructor:
            raise Unmakeable("it is a constructor. Its contracts only limit the objects that are made for other calls")
        is_bound = self.has_self or isinstance(self.member, classmethod)
        fields = fields_of(self.parameters[is_bound:], inspect.unwrap(self.function).__globals__, self.name)
        if self.has_self:
            fields = {self.parameters[0].name: kind_of(self.owner, f"`self` of {self.name}")} | fields
        return Record(dict, tuple(fields), tuple(fields.values()))

    @cached_property
    def fixed(self) -> Values:
        """The parameters that every call leaves as they are."""
        rest = [each for each in self.parameters if each.name not in self.arguments.names]
        fixed = {each.name: each.default for each in rest if each.default is not each.empty}
        return fixed | ({self.parameters[0].name: self.owner} if isinstance(self.member, classmethod) else {})

    @cached_property
    def _passed(self) -> tuple[list[str], list[str]]:
        by_name = [each.name for each in self.parameters if each.kind is Parameter.KEYWORD_ONLY]
        return [each.name for each in self.parameters if each.kind <= Parameter.POSITIONAL_OR_KEYWORD], by_name

    def completed(self, given: Values) -> Values:
        """All that a precondition may name."""
        values = self.fixed | given
        by_position, by_name = self._passed
        return values | {"_ARGS": tuple(values[n] for n in by_position), "_KWARGS": {n: values[n] for n in by_name}}

    def admits(self, values: Values) -> bool:
        """It raises whatever a precondition does."""
        # As under icontract's own wrapper, a call that comes back to this function or object is not checked again.
        _checkers._IN_PROGRESS.set({id(self.body), *([id(values["_ARGS"][0])] if self.has_self else [])})
        return any(all(each(values) for each in group) for group in self.requires)

    def outcome(self, values: Values) -> Outcome:
        """Make a call that `admits` has just let through. Unlike icontract, go on past a postcondition that fails."""
        try:
            old = _checkers.Old({each.label: each(values) for each in self.snapshots})
            outcome = Outcome(self.body(*values["_ARGS"], **values["_KWARGS"]))
        except MemoryError:
            raise
        except (Exception, SystemExit, KeyboardInterrupt) as error:
            return Outcome(broken={RAISES: error})
        after = values | {"result": outcome.result, "OLD": old}
        for position in reversed(range(len(self.ensures))):
            try:
                if not self.ensures[position](after):
                    outcome.broken[position] = None
            except MemoryError:
                raise
            except (Exception, SystemExit) as error:
                outcome.broken[position] = error
        return outcome


def subjects_in(module: ModuleType) -> list[Subject]:
    """Those that it defines and those that it imports, from the top down. A second name for one is passed over."""
    found: dict[FunctionType, Subject] = {}
    for subject in _members(module, None):
        if subject.function not in found or subject.name == subject.function.__qualname__:
            found[subject.function] = subject
    return sorted(found.values(), key=lambda each: each.code.co_firstlineno)


def _found_again(module: ModuleType, name: str) -> Subject:
    return next(each for each in _members(module, None) if each.name == name)


def _members(module: ModuleType, owner: type | None) -> Iterator[Subject]:
    prefix = f"{owner.__qualname__}." if owner else ""
    for name, member in list(vars(owner or module).items()):
        if isinstance(member, type):
            if member.__module__ == module.__name__ and member.__qualname__ == prefix + name:
                yield from _members(module, member)
            continue
        if isinstance(member, property | cached_property):
            member = member.fget if isinstance(member, property) else member.func
        elif isinstance(member, staticmethod | classmethod):
            member = member.__func__
        elif getattr(owner, "__invariants__", None) and isinstance(member, FunctionType) and not name.startswith("_"):
            yield Subject(module, prefix + name, checker_of(member, name) or member, owner)
            continue
        if (checker := checker_of(member, name)) is not None and hasattr(inspect.unwrap(checker), "__code__"):
            yield Subject(module, prefix + name, checker, owner)
