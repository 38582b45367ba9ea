"""A mechanism in a user's own Python file, which is named as `FILE.py` or `FILE.py:RULEBOOK`."""

import os
import traceback
from dataclasses import replace
from pathlib import Path

from ruleproof.base import user_code
from ruleproof.base.errors import BadInput, unknown, within
from ruleproof.invariants.admitting import Unfit, admitted
from ruleproof.invariants.claims import Mechanism, Rulebook
from ruleproof.model.rebinding import is_adopted


def rulebooks_in(name: str, folder: Path) -> list[Rulebook]:
    """The one that is named, or else all that the file has."""
    file, colon, wanted = name.partition(".py:")
    path = Path(os.path.abspath(folder / (f"{file}.py" if colon else file)))
    module = user_code.module_in(path)
    found: dict[str, Rulebook] = {}
    with within(str(path)):
        given = {each: label for label, each in vars(module).items() if isinstance(each, Mechanism)}
        if not given:
            raise BadInput("it defines no Mechanism. For the contracts of plain functions, use `ruleproof prove`.")
        for mechanism, label in given.items():
            try:
                presets = admitted(mechanism, module.__name__).rulebooks
            except Unfit as error:
                raise BadInput(str(error), label) from None
            for each in presets:
                if each.name in found:
                    raise BadInput(f"two of its rulebooks are named {each.name!r}")
                found[each.name] = Rulebook(each.name, each.name, each.title, mechanism, each.rules, file=str(path))
        if colon and wanted not in found:
            raise unknown("rulebook", wanted, found)
    named = [found[wanted]] if colon else list(found.values())
    return named if len(found) == 1 else [replace(each, file=f"{path}:{each.name}") for each in named]


def blamed(error: Exception) -> BadInput | None:
    """The error as a fault of the input, if it came out of the code of a user's mechanism."""
    frames = traceback.walk_tb(error.__traceback__)
    own = [(f.f_code.co_filename, line) for f, line in frames if is_adopted(f.f_globals.get("__name__", ""))]
    return BadInput(f"{type(error).__name__}: {error}", own[-1][0], f"line {own[-1][1]}") if own else None
