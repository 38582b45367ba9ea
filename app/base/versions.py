"""The versions that a result was made with."""

import platform
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version


def versions() -> dict[str, str]:
    found = {}
    for name, package in (("ruleproof", "ruleproof"), ("z3", "z3-solver"), ("cvc5", "cvc5")):
        with suppress(PackageNotFoundError):
            found[name] = version(package)
    return found | {"python": platform.python_version()}
