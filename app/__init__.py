"""Proves what an exchange's allocation rules guarantee, and shows the orders that break what they do not."""

import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

from ruleproof.api import ask, diff, prove, readings, run, verify
from ruleproof.base.declarations import invariant
from ruleproof.base.errors import BadInput

__all__ = ["BadInput", "ask", "diff", "invariant", "prove", "readings", "run", "verify"]


class _Job(ModuleType):
    """A job's folder that has its function's name. What looks up a dotted name finds the folder, and may call it."""

    __wrapped__: Callable[..., Any]

    def __call__(self, *positional: Any, **named: Any) -> Any:
        return self.__wrapped__(*positional, **named)


class _Package(ModuleType):
    """Importing such a folder would otherwise put it in the function's place."""

    def __setattr__(self, name: str, value: object) -> None:
        if name in __all__ and isinstance(value, ModuleType):
            value.__class__, vars(value)["__wrapped__"] = _Job, getattr(self, name)
        else:
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
