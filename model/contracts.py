"""icontract's decorators, kept on under `python -O`: the prover reads the contracts that they attach."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

import icontract

Condition = Callable[..., Any]
Stated = TypeVar("Stated", bound=Condition)

LONGEST_SHORT_LIST = 16
QUICK_FORMS: dict[Condition, Condition] = {}
_checks: dict[Condition, Condition] = {}  # from a condition with a quick form to what checks it at run time


def require(condition: Condition, description: str) -> icontract.require:
    return icontract.require(_checks.get(condition, condition), description, enabled=True)


def ensure(condition: Condition, description: str) -> icontract.ensure:
    return icontract.ensure(_checks.get(condition, condition), description, enabled=True)


def on_long_lists(quick: Condition) -> Callable[[Stated], Stated]:
    """For a condition that compares every pair: a form that says the same in one pass, for the checks at run time.

    The condition as stated is the one that is proved. A test holds each quick form against it.
    """

    def register(condition: Stated) -> Stated:
        @wraps(condition)
        def check(*placed: Any, **named: Any) -> Any:
            given = (*placed, *named.values())
            is_long = any(isinstance(each, list) and len(each) > LONGEST_SHORT_LIST for each in given)
            return (quick if is_long else condition)(*placed, **named)

        QUICK_FORMS[condition], _checks[condition] = quick, check
        return condition

    return register


def as_stated(check: Condition) -> Any:
    """The condition that a contract was given."""
    return next((condition for condition, each in _checks.items() if each is check), check)
