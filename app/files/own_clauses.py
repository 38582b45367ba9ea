"""Clauses that a rulebook file replaces with functions from the user's own Python file."""

import inspect
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, get_type_hints

from ruleproof.base.errors import BadInput, unknown, within
from ruleproof.base.user_code import module_in
from ruleproof.files.values import NAME
from ruleproof.invariants.claims import Mechanism, parameters
from ruleproof.model.contracts import ensure, require
from ruleproof.model.rebinding import AnyFunction, Clause, enforcing


def read(table: object, mechanism: Mechanism, folder: Path) -> tuple[Clause, ...]:
    """Each entry is `clause = "file.py"`, or `"file.py:function"` if the function has another name."""
    if not isinstance(table, Mapping):
        raise BadInput('expected a table: a line [clauses], and under it lines such as improves = "my_rule.py"')
    known, found = mechanism.clauses_by_name, []
    for name, value in sorted(table.items()):
        if name not in known:
            raise unknown("clause", name, known)
        with within(name):
            file, _, own_name = NAME.read(value).partition(".py:")
            path = (folder / (f"{file}.py" if own_name else file)).absolute()
            found.append(Clause(known[name], _replacement(known[name], _function_in(path, own_name or name))))
    with enforcing(tuple(found)):
        for each in found:
            with within(each.original.__name__):
                _check_subset(each.replacement)
    return tuple(found)


def _function_in(path: Path, name: str) -> FunctionType:
    functions = {key: each for key, each in vars(module_in(path)).items() if isinstance(each, FunctionType)}
    if name not in functions:
        with within(str(path)):
            raise unknown("function", name, functions) if functions else BadInput("it defines no function")
    return functions[name]


@cache
def _replacement(original: AnyFunction, own: FunctionType) -> AnyFunction:
    """A copy of the user's function that has the clause's types, and must keep the clause's contract."""
    body = inspect.unwrap(own)
    place = body.__code__.co_filename, f"line {body.__code__.co_firstlineno}"
    wanted = parameters(original)
    if parameters(own) != wanted or body.__code__.co_argcount != len(wanted):
        raise BadInput(f"{body.__name__} must take just the parameters ({', '.join(wanted)})", *place)
    if body is not own:
        raise BadInput(f"{body.__name__} must have no decorator. It is given the clause's own contract.", *place)
    function: Any = FunctionType(own.__code__, own.__globals__, own.__name__, None, own.__closure__)
    function.__annotations__ = get_type_hints(inspect.unwrap(original))
    function.__doc__ = own.__doc__ or original.__doc__
    for contract in getattr(original, "__postconditions__", ()):
        function = ensure(contract.condition, contract.description)(function)
    for contract in (each for group in getattr(original, "__preconditions__", ()) for each in group):
        function = require(contract.condition, contract.description)(function)
    return function  # type: ignore[no-any-return]


def _check_subset(function: Any) -> None:
    """Translate it once, on any arguments, so that a refusal comes before the long work."""
    from ruleproof.proofs.logic.goals import Unsupported
    from ruleproof.proofs.obligations import contract_proof

    body = inspect.unwrap(function)
    try:
        contract_proof(function)
    except Unsupported as refusal:
        file, _, line = refusal.place.rpartition(":")
        cause = f"the prover cannot translate {refusal.cause}"
        if "recursive" in refusal.cause:
            cause += ". To call the built-in clause, import it by name: from ... import NAME as filed"
        elif "does not return what it says" in refusal.cause:
            cause = (
                f"{body.__name__} must return {inspect.formatannotation(body.__annotations__['return'])} on every path"
            )
        own = body.__code__
        raise BadInput(
            cause, own.co_filename, f"line {line if file == own.co_filename else own.co_firstlineno}"
        ) from None
