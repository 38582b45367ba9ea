"""Which proof records a run reads, and writing them anew."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from ruleproof.base import disk
from ruleproof.base.errors import BadInput
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving import records
from ruleproof.verify.result import Results


def with_records(options: Options, own: Path | None, uses_shipped: bool, renews: bool) -> Options:
    if renews and own is None:
        raise BadInput("it needs a folder to write to. Name one with --records.", "--renew-records")
    if renews and options.scheduler is not None:
        raise BadInput("records are written by this machine, so it cannot be used with --scheduler", "--renew-records")
    if own is not None and renews:
        disk.check_folder(own)
    elif own is not None and not os.path.isdir(own):
        raise BadInput("there is no such folder of proof records. --renew-records makes one.", str(own))
    return replace(options, records=(*([own] if own else []), *(options.records if uses_shipped else ())))


def renewing(run: Callable[[Options], Results], options: Options, is_whole: bool) -> Results:
    """Writes into the first of the folders. Only a run of whole rulebooks drops the records that it did not use."""
    with TemporaryDirectory(prefix="ruleproof-", ignore_cleanup_errors=True) as drafts:
        results = run(replace(options, cache=None, drafts=Path(drafts)))
        for name in results.rulebooks:
            disk.write_text(*records.renewed(options.records[0], Path(drafts), name, keeps_others=not is_whole))
    return results
