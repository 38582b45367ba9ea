"""The one record of options, from what a user gave to a command or to the API."""

import math
from importlib import import_module
from typing import Any

from ruleproof.base.caching import cache_folder
from ruleproof.base.errors import BadInput
from ruleproof.proofs.options import Options


def checked(*, no_cache: bool = False, **given: Any) -> Options:
    """The names are those of `Options`."""
    options = Options(cache=None if no_cache else cache_folder(), **given)
    check_seconds(options.timeout, "--timeout")
    if options.recheck:
        _require_cvc5()
    return options


def _require_cvc5() -> None:
    try:
        import_module("cvc5")
    except ImportError:
        raise BadInput("this needs the cvc5 solver. Install it with `pip install cvc5`.", "--recheck") from None


def check_seconds(seconds: float, option: str) -> None:
    if not (seconds > 0 and math.isfinite(seconds)):
        raise BadInput(f"must be a number of seconds above 0, but is {seconds:g}", option)
