"""Holding the trades that an exchange reported against its rule."""

from pathlib import Path

__all__ = ["page_for"]


def page_for(file: Path, name: str, rulebook: str | None, columns: Path | None, format: str | None) -> str:
    """One log's audit, made in this process, as the page that `--html` writes. The page calls the file `name`."""
    from ruleproof.audit import view, work
    from ruleproof.files.feeds import telling
    from ruleproof.proofs.options import Options

    request = work.Request(rulebook=rulebook, columns=columns, format=telling.checked(format))
    (found,) = work.audit_files([str(file)], request, Options(jobs=1))
    found.error = found.error.replace(str(file), name)
    return view.page([(name, found)])
