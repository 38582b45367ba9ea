"""Running a user's Python file, so that the prover reads just the text that was run."""

import linecache
import sys
import traceback
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path
from types import ModuleType

from ruleproof.base.disk import read_text
from ruleproof.base.errors import BadInput


def module_in(path: Path) -> ModuleType:
    """What the file prints goes to standard error, so that JSON stays JSON. An unchanged file runs only once."""
    source, filename = read_text(path), str(path)
    linecache.cache[filename] = (len(source), None, [f"{line}\n" for line in source.split("\n")], filename)
    return _executed(source, filename)


@cache
def _executed(source: str, filename: str) -> ModuleType:
    module = ModuleType(f"ruleproof_user_{len(sys.modules)}")
    module.__file__ = filename
    sys.modules[module.__name__] = module
    try:
        with redirect_stdout(sys.stderr):
            exec(compile(source, filename, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        lines = [line for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_code.co_filename == filename]
        cause = f"{type(error).__name__}: {error}".removesuffix(": ")
        if isinstance(error, SyntaxError) and not lines:
            lines, cause = [error.lineno or 1], f"not valid Python: {error.msg}"
        raise BadInput(cause, filename, *(f"line {line}" for line in lines[-1:])) from None
    return module
