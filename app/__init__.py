"""Proves what an exchange's allocation rules guarantee, and shows the orders that break what they do not."""

import sys
from types import ModuleType

from ruleproof.api import ask, diff, run, verify
from ruleproof.base.declarations import invariant
from ruleproof.base.errors import BadInput

__all__ = ["BadInput", "ask", "diff", "invariant", "run", "verify"]


class _Package(ModuleType):
    """A job's folder has its function's name, and importing the folder would otherwise put it in that one's place."""

    def __setattr__(self, name: str, value: object) -> None:
        if name not in __all__ or not isinstance(value, ModuleType):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
