"""Auditing files, each as one job or as several that share out its series."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path
from time import monotonic

from ruleproof.audit.auditing import WHOLE, Indivisible, Share, audit
from ruleproof.audit.feeds import auditing as feeds
from ruleproof.audit.result import Audit
from ruleproof.base import distribution
from ruleproof.base.errors import BadInput
from ruleproof.base.streams import STANDARD_INPUT
from ruleproof.files import logs, rulebooks
from ruleproof.files.feeds import telling
from ruleproof.files.feeds.orders import order_class
from ruleproof.model.events import Event
from ruleproof.proofs.options import Options
from ruleproof.show import terminal

SMALLEST_FILE_SHARED = 2**20
_MOST_SHARES = 8  # Each share reads the whole file.
_ROWS_BETWEEN_LOOKS = 1000
_SECONDS_BETWEEN_LINES = 5


@dataclass(frozen=True)
class Request:
    rulebook: str | None = None
    columns: Path | None = None
    saves: bool = False
    format: str | None = None


def audit_files(files: Sequence[str], request: Request, options: Options) -> list[Audit]:
    """A pipe can be read only once, and only here."""
    stored = [file for file in dict.fromkeys(files) if file != STANDARD_INPUT and os.path.isfile(file)]
    width = distribution.width(options)
    large = [file for file in stored if os.path.getsize(file) >= SMALLEST_FILE_SHARED]
    shares = dict.fromkeys(stored, 1) | {file: max(1, min(_MOST_SHARES, width // len(large))) for file in large}
    done = _gathered(shares, request, options)
    done |= _gathered({file: 1 for file in stored if file not in done}, request, options)
    for file in files:
        if file not in done:
            done[file] = _audited(file, request, WHOLE)
    return [done[file] for file in files]


def audit_file(file: str, request: Request, share: Share) -> Audit | None:
    """None if the share cannot be audited apart from the rest of the file."""
    try:
        return _audited(file, request, share)
    except Indivisible:
        return None


def _gathered(shares: dict[str, int], request: Request, options: Options) -> dict[str, Audit]:
    """The audits of the files that could be shared out as asked."""
    jobs = [(file, request, Share(number, count)) for file, count in shares.items() for number in range(count)]
    parts: dict[str, dict[int, Audit]] = {file: {} for file in shares}
    if jobs:
        with terminal.progress("Auditing", len(jobs)) as advance:
            for number, part in distribution.each(audit_file, jobs, options):
                if part is not None:
                    parts[jobs[number][0]][jobs[number][2].number] = part
                if len(jobs) > 1:
                    advance()
    ends = {file: {(part.error, part.failure, part.feed) for part in found.values()} for file, found in parts.items()}
    whole = {file: found[0] for file, found in parts.items() if len(found) == shares[file] and len(ends[file]) == 1}
    for file, first in whole.items():
        for number in range(1, shares[file]):
            first.add(parts[file][number])
        if shares[file] > 1:
            _examine(file, request, first)
    return whole


def _audited(file: str, request: Request, share: Share) -> Audit:
    try:
        log = _opened(file, request)
    except BadInput as error:
        return Audit(error=str(error), is_cut_off=isinstance(error, logs.CutOff))
    progress = _Progress(log, share)
    if log.feed is not None:
        found, bad = feeds.audit(log.rulebook, log.feed, share, progress.at)
        if share == WHOLE:
            feeds.examine(log.rulebook, found, request.saves)
    else:
        rows = chain.from_iterable(progress.in_runs()) if share.number == 0 else log
        found, bad = audit(log.rulebook, rows, unit=log.unit, saves=request.saves, share=share)
        found.warnings = log.warnings
    if bad is None:
        return found
    found.error = str(bad) if bad.places[:1] == (log.name,) else f"{log.name}: {bad}"
    found.is_cut_off = isinstance(bad, logs.CutOff)
    if not (log.feed or found.is_cut_off) and bad.places[:1] == (log.name,) and order_class(log.rulebook.mechanism):
        return _as_feed(file, request, share, found, bad)
    return found


def _opened(file: str, request: Request) -> logs.Log:
    rulebook = None if request.rulebook is None else rulebooks.load(request.rulebook)
    return logs.read(
        file, rulebook, None if request.columns is None else logs.load_columns(request.columns), request.format
    )


def _as_feed(file: str, request: Request, share: Share, found: Audit, bad: BadInput) -> Audit:
    """A row that a whole log cannot have may be one that a feed can. Then the file is read again as a feed."""
    if file == STANDARD_INPUT or not os.path.isfile(file):
        found.error = f"{found.error.rstrip('.')}. If this is a feed, pass --format feed."
        return found
    again = _audited(file, replace(request, format=telling.OWN), share)
    place = ": ".join(bad.places[:2])
    if again.error.startswith(f"{place}: "):
        return found
    why = str(BadInput(bad.cause.partition(". ")[0].rstrip("."), *bad.places[1:]))
    again.warnings.insert(0, f"it is audited as a feed, in which a missing trade cannot be seen, because of {why}")
    return again


def _examine(file: str, request: Request, found: Audit) -> None:
    """A feed's findings are examined once its shares are together, so that the same ones are, however it is shared."""
    if found.feed and found.findings:
        feeds.examine(_opened(file, request).rulebook, found, request.saves)


class _Progress:
    """A line now and then. A stream's length is not known, so there is no bar."""

    def __init__(self, log: logs.Log, share: Share) -> None:
        self._log, self._is_heard, self._told = log, share.number == 0, monotonic()

    def at(self, number: int) -> None:
        if self._is_heard and monotonic() - self._told >= _SECONDS_BETWEEN_LINES:
            terminal.warn(f"{self._log.name}: at {self._log.unit} {number:,}")
            self._told = monotonic()

    def in_runs(self) -> Iterator[Iterable[tuple[int, Event]]]:
        rows = iter(self._log)
        for first in rows:
            self.at(first[0])
            yield (first,)
            yield islice(rows, _ROWS_BETWEEN_LOOKS)
