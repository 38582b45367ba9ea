"""What a worker process does: each task takes a request through the work to the view."""

import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from ruleproof import audit
from ruleproof.base import notes
from ruleproof.base.errors import BadInput
from ruleproof.files import documents, rulebooks
from ruleproof.files.documents import Document
from ruleproof.serve import forms, view, work
from ruleproof.show import terminal


def _open(given: Document, _: Path) -> Document:
    start = work.opened(given)
    return forms.bench(start) | {"html": view.introduction(start)}


def _play(given: Document, _: Path) -> Document:
    return view.played(work.tried(given))


def _save(given: Document, _: Path) -> Document:
    trial = work.tried(given)
    return {"json": documents.readable(trial.document()), "html": view.saved_trial(trial)}


def _words(given: Document, _: Path) -> Document:
    return {"vocabularies": forms.vocabularies(work.rulebook_in(given))}


def _ask(given: Document, _: Path) -> Document:
    return view.answered(work.asked(given, terminal.warn))


def _audit(given: Document, folder: Path) -> Document:
    columns = folder / "columns"
    rulebook, format = given.get("rulebook") or None, given.get("format") or None
    page = audit.page_for(folder / "log", given["name"], rulebook, columns if columns.exists() else None, format)
    return view.audited(page.replace(str(columns), "the column map"))


_TASKS: dict[str, Callable[[Document, Path], Document]] = {
    "open": _open,
    "play": _play,
    "save": _save,
    "words": _words,
    "ask": _ask,
    "audit": _audit,
}


def reply(task: str, body: bytes, folder: Path) -> Document:
    """Whatever a request or an upload names as its rulebook, only a built-in one is loaded."""
    remarks: list[str] = []
    try:
        with rulebooks.built_in_only(), notes.told_to(remarks.append):
            given = documents.as_object(documents.parse(body.decode(errors="replace")))
            return {"result": _TASKS[task](given, folder), "notes": remarks}
    except BadInput as error:
        return {"error": terminal.printable(str(error)), "cause": error.cause, "places": error.places}
    except Exception as error:
        return {"error": f"ruleproof failed, which says nothing about the rule. {type(error).__name__}: {error}"}


def _die_with_the_server() -> None:
    """Standard input closes when the server ends, however it ends."""
    os.read(0, 1)
    os.killpg(os.getpid(), signal.SIGKILL)


def main(line: Connection) -> None:
    threading.Thread(target=_die_with_the_server, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            line.send(reply(*line.recv()))


if __name__ == "__main__":
    main(Connection(int(sys.argv[1])))
