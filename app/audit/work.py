"""Auditing files, each as one job or as several that share out its series."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from time import monotonic

from ruleproof.audit.auditing import WHOLE, Indivisible, Share, audit
from ruleproof.audit.result import Audit
from ruleproof.base import distribution
from ruleproof.base.errors import BadInput
from ruleproof.base.streams import STANDARD_INPUT
from ruleproof.files import logs, rulebooks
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
    whole = {file: found[0] for file, found in parts.items() if len(found) == shares[file]}
    for file, first in whole.items():
        for number in range(1, shares[file]):
            first.add(parts[file][number])
    return whole


def _audited(file: str, request: Request, share: Share) -> Audit:
    try:
        rulebook = None if request.rulebook is None else rulebooks.load(request.rulebook)
        log = logs.read(file, rulebook, None if request.columns is None else logs.load_columns(request.columns))
    except BadInput as error:
        return Audit(error=str(error), is_cut_off=isinstance(error, logs.CutOff))
    rows = chain.from_iterable(_in_runs(log)) if share.number == 0 else log
    found, bad = audit(log.rulebook, rows, unit=log.unit, saves=request.saves, share=share)
    found.warnings = log.warnings
    if bad is not None:
        found.error = str(bad) if bad.places[:1] == (log.name,) else f"{log.name}: {bad}"
        found.is_cut_off = isinstance(bad, logs.CutOff)
    return found


def _in_runs(log: logs.Log) -> Iterator[Iterable[tuple[int, Event]]]:
    """The rows, with a line of progress now and then. A stream's length is not known, so there is no bar."""
    rows, told = iter(log), monotonic()
    for first in rows:
        if monotonic() - told >= _SECONDS_BETWEEN_LINES:
            terminal.warn(f"{log.name}: at {log.unit} {first[0]:,}")
            told = monotonic()
        yield (first,)
        yield islice(rows, _ROWS_BETWEEN_LOOKS)
