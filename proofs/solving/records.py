"""Proof records: the recipe by which each goal was proved, in a file for each rulebook.

A line is a claim or foundation, the goal's place in it, a digest of the goal, and the recipe. Lines stand alone, so any
merge of two files is a good file. Nothing here is trusted, and a line that cannot be read is passed over.
"""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ruleproof.proofs.logic.labels import short
from ruleproof.proofs.options import SHIPPED
from ruleproof.proofs.solving.questions import Recipe

SUFFIX = ".records"


@dataclass(frozen=True)
class Records:
    """Those for one claim or foundation. Earlier folders are preferred, and so are the earlier of `rulebooks`."""

    folders: tuple[Path, ...] = (SHIPPED,)
    rulebooks: tuple[str, ...] = ()
    subject: str = "-"
    drafts: Path | None = None  # where to note how each goal is proved, while records are being renewed

    def exact(self, goal: str) -> Recipe | None:
        """For this very goal and these very facts, under any rulebook."""
        return _first(_folder(each).by_goal.get(_digest(goal)) for each in self.folders)

    def near(self, place: str) -> Recipe | None:
        """For whatever stood in this place. A foundation that rulebooks share is recorded under one of them."""
        found = [_folder(each).by_place.get(self._address(place), {}) for each in self.folders]
        own = [each.get(file_name(name)) for name in self.rulebooks for each in found]
        return _first([*own, *(text for each in found for text in each.values())])

    def note(self, place: str, goal: str, recipe: Recipe) -> None:
        if self.drafts is not None:
            with (self.drafts / f"{file_name(self.rulebooks[0])}.{os.getpid()}").open("a", encoding="utf-8") as draft:
                draft.write(f"{self._address(place)} {_digest(goal)} {recipe}\n")

    def _address(self, place: str) -> str:
        return f"{file_name(self.subject)} {short(place, 4)}"


def renewed(folder: Path, drafts: Path, rulebook: str, keeps_others: bool) -> tuple[Path, str]:
    """A rulebook's file and its new text: what was noted, and perhaps the old records of other goals."""
    path = folder / f"{file_name(rulebook)}{SUFFIX}"
    noted = [each for each in sorted(drafts.iterdir()) if each.stem == file_name(rulebook)]
    lines = {address: f"{address} {goal} {recipe}\n" for address, goal, recipe in _lines([path] * keeps_others + noted)}
    _folder.cache_clear()
    return path, "".join(sorted(lines.values()))


def file_name(name: str) -> str:
    return re.sub(r"[^\w.#-]+", "-", name).strip(".") or "-"


def _digest(goal: str) -> str:
    return short(goal, 7)


def _first(texts: Iterable[str | None]) -> Recipe | None:
    return next(filter(None, map(Recipe.read, filter(None, texts))), None)


def _lines(paths: Sequence[Path]) -> Iterator[tuple[str, str, str]]:
    for path in paths:
        with suppress(OSError):
            for line in path.read_text("utf-8", "replace").splitlines():
                if len(words := line.split(" ", 3)) == 4:
                    yield f"{words[0]} {words[1]}", words[2], words[3]


@dataclass(frozen=True)
class _Folder:
    by_goal: dict[str, str]
    by_place: dict[str, dict[str, str]]  # and then by rulebook


@cache
def _folder(folder: Path) -> _Folder:
    found = _Folder({}, {})
    for path in sorted(folder.glob(f"*{SUFFIX}")):
        for address, goal, recipe in _lines([path]):
            found.by_goal[goal] = found.by_place.setdefault(address, {})[path.stem] = recipe
    return found
