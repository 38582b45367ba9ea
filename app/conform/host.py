"""Makes a Python function an engine that speaks JSON lines. It runs as a script, and imports nothing of ruleproof.

The first line out says whether the function was found. What the function prints goes to standard error.
"""

import importlib
import importlib.util
import json
import os
import sys
import traceback
from collections.abc import Callable
from decimal import Decimal
from functools import reduce
from typing import Any, TextIO


def main(place: str, name: str) -> None:
    scenarios, replies = _own_streams()

    def reply(line: str) -> None:
        print(line, file=replies, flush=True)

    try:
        engine = _load(place, name)
    except (Exception, SystemExit) as error:
        reply(json.dumps({"error": _told(error)}))
        return
    reply("{}")
    for line in scenarios:
        try:
            result = engine(json.loads(line))
            if not isinstance(result, dict):
                raise TypeError(f"the function returned {type(result).__name__}, not a dict")
            reply(json.dumps(result, default=_as_text))
        except Exception as error:
            reply(json.dumps({"error": _told(error)}))


def _own_streams() -> tuple[TextIO, TextIO]:
    """Move the conversation to descriptors that neither the engine nor its C libraries will touch."""
    streams = open(os.dup(0), encoding="utf-8"), open(os.dup(1), "w", encoding="utf-8")  # noqa: SIM115
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return streams


def _load(place: str, name: str) -> Callable[[Any], Any]:
    is_file = place.endswith(".py")
    sys.path.insert(0, os.path.dirname(os.path.abspath(place)) if is_file else os.getcwd())
    if is_file:
        spec = importlib.util.spec_from_file_location("_engine_under_test", place)
        assert spec is not None and spec.loader is not None
        module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    else:
        module = importlib.import_module(place)
    engine: Any = reduce(getattr, name.split("."), module)
    if not callable(engine):
        raise TypeError(f"{name} is not a function")
    return engine  # type: ignore[no-any-return]


def _as_text(value: object) -> str:
    if not isinstance(value, Decimal):
        raise TypeError(f"the result holds a {type(value).__name__}, which JSON cannot")
    return format(value, "f")


def _told(error: BaseException) -> str:
    """The error, and the last line of the user's code that it passed through."""
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if frame.filename != __file__ and "importlib" not in frame.filename]
    where = f" ({os.path.basename(theirs[-1].filename)}, line {theirs[-1].lineno})" if theirs else ""
    return f"{type(error).__name__}: {error}".removesuffix(": ").replace("_engine_under_test", sys.argv[1]) + where


if __name__ == "__main__":
    main(*sys.argv[1:])
