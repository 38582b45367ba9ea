"""What spreadsheets do to a cell: decimal commas, words for nothing, and ids taken for numbers or formulas."""

import re
from collections.abc import Iterable

from ruleproof.base.errors import BadInput, shown

UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved without its value

_NOTHING = frozenset({"", "-", "n/a", "null"})
_ERRORS = frozenset({"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", UNCALCULATED})
_FORMULA_STARTS = tuple("=+-@\t\r\n\uff1d\uff0b\uff0d\uff20")
_PLAIN_NAME = re.compile(r"\w[\w:/-]*|[A-Za-z][ -~]*\w", re.ASCII)
_WHOLE = re.compile(r"([0-9]+)[.,]0")
_ROUNDED = re.compile(r"[0-9]([.,][0-9]+)?[Ee]\+[0-9]+")
_FIGURES = re.compile(r"[0-9.,]*[.,][0-9.,]*")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_SWAPPED = str.maketrans(".,", ",.")
_LONGEST_NUMBER = 100


def is_nothing(cell: str) -> bool:
    return cell.strip().lower() in _NOTHING


def is_comment(cell: str) -> bool:
    """Whether a row that begins so may be one. A spreadsheet's errors begin with # too."""
    text = cell.strip()
    return text.startswith(("#", "//")) and text not in _ERRORS


def is_plain_name(cell: str) -> bool:
    """A quick test for a name that stands for itself."""
    return _PLAIN_NAME.fullmatch(cell) is not None and cell.lower() not in _NOTHING


def check_calculated(cell: str) -> None:
    if cell == UNCALCULATED:
        raise BadInput("this formula has no saved value. Open the workbook in a spreadsheet, and save it again.")
    if cell in _ERRORS:
        raise BadInput(f"the cell holds the spreadsheet error {cell}")


def guarded(name: str) -> str:
    """Text for a CSV cell, behind an apostrophe if a spreadsheet would run it or `unguarded` would change it."""
    bare = name.lstrip("'").strip()
    is_number = _WHOLE.fullmatch(bare) or _ROUNDED.fullmatch(bare)
    is_special = bare.startswith(_FORMULA_STARTS) or is_number or bare in _ERRORS or (bare and is_nothing(bare))
    return f"'{name}" if is_special or name.startswith(_FORMULA_STARTS) else name


def unguarded(cell: str) -> str:
    """The id, member or series in a cell. A column of numbers with gaps is often saved with 17.0 for 17."""
    name = cell.strip()
    if name.startswith("'"):
        return name[1:] if guarded(name[1:]) == name else name
    if name[:1].isdigit():
        if whole := _WHOLE.fullmatch(name):
            return whole[1]
        if _ROUNDED.fullmatch(name):
            raise BadInput(f"a spreadsheet has rounded {shown(name)}, and lost digits. Format the column as text.")
    return name


def decimal_marks(numbers: Iterable[str]) -> set[str]:
    """The marks that these numbers can only be using for decimals."""
    return {mark for number in numbers if (mark := _mark(_figures(number)))}


def may_have_decimal_comma(number: str) -> bool:
    return "," in number and bool(_EITHER.fullmatch(number.strip()))


def with_point(cell: str, mark: str | None, doubtful: bool) -> str:
    """A number in a file whose decimal mark is `mark`, spelt with a decimal point. None is an unknown mark.

    It is `doubtful` that a count has three decimals, even behind the mark that the prices use.
    """
    figures = _figures(cell)
    own = _mark(figures)
    if _EITHER.fullmatch(figures) and (mark is None or (doubtful and mark in figures)):
        advice = 'Write it without the mark, or give decimal = "." or "," with --columns.'
        raise BadInput(f"{shown(cell)} is ambiguous: its mark could be for thousands or for decimals. {advice}")
    if mark and own and own != mark:
        raise BadInput(f"{shown(cell)} does not go with the decimal mark of this file, which is {mark!r}")
    return cell.translate(_SWAPPED) if (mark or own) == "," else cell


def _figures(cell: str) -> str:
    found = _FIGURES.search(cell[:_LONGEST_NUMBER])
    return found[0] if found else ""


def _mark(figures: str) -> str | None:
    if not figures.strip(".,") or _EITHER.fullmatch(figures):
        return None
    last = max(".,", key=figures.rfind)
    return last if figures.count(last) == 1 else last.translate(_SWAPPED)
