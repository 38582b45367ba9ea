"""icontract's decorators, kept on under `python -O`: the prover reads the contracts that they attach."""

from collections.abc import Callable
from typing import Any

import icontract


def require(condition: Callable[..., Any], description: str) -> icontract.require:
    return icontract.require(condition, description, enabled=True)


def ensure(condition: Callable[..., Any], description: str) -> icontract.ensure:
    return icontract.ensure(condition, description, enabled=True)
