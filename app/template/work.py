"""An empty table for a rulebook's events, with a guide to filling it in."""

from collections.abc import Iterator
from enum import Enum
from pathlib import Path
from typing import get_type_hints

from ruleproof.base.disk import replacing
from ruleproof.files import rows
from ruleproof.files.logs.writing import csv_lines, write_csv
from ruleproof.files.values import FLAG
from ruleproof.invariants.claims import Mechanism

_FIRST = ("event", "time", "series", "id", "capacity", "side", "size", "price", "buy", "sell", "member")
_ROWS_WITH_CHOICES = 10_000


class Template:
    """`rulebook` is the name or path by which the table refers to its rulebook."""

    def __init__(self, rulebook: str, mechanism: Mechanism) -> None:
        self._title = f"rulebook: {rulebook}"
        self._layouts = rows.layouts_with_trade(mechanism)
        names = dict.fromkeys(["event", *(name for layout in self._layouts.values() for name in layout.notations)])
        self._headings = [*(name for name in _FIRST if name in names), *(name for name in names if name not in _FIRST)]

    def lines(self) -> Iterator[str]:
        return csv_lines(*self._table())

    def save(self, path: Path) -> None:
        if path.suffix.lower() == ".xlsx":
            self._save_workbook(path)
        else:
            write_csv(path, *self._table())

    def _table(self) -> tuple[list[str], list[list[str]]]:
        """The title, and the rows under it."""
        blanks = [""] * (len(self._headings) - 1)
        return [self._title, *blanks], [self._headings, *([f"# {line}", *blanks] for line in self._guide())]

    def _guide(self) -> Iterator[str]:
        yield "Give each event a row, and leave empty what it does not need. Prices are dollars, such as 1.05."
        yield "Any event may have a time, such as 09:30:00.250, and a member."
        for name, layout in self._layouts.items():
            optional = [each for each in layout.own_fields if each not in layout.required]
            parts = [
                f"{verb} {', '.join(each)}"
                for verb, each in [("needs", layout.required), ("may have", optional)]
                if each
            ]
            yield f"The event {name} {' and '.join(parts) or 'needs nothing more'}."
        for name, words in self._choices().items():
            if name != "event" and rows.NOTATIONS[name] is not FLAG:
                yield f"The {name} is one of: {', '.join(words)}."
        yield "The other columns that take a word take Y or N."

    def _choices(self) -> dict[str, list[str]]:
        found = {"event": list(self._layouts)}
        for layout in self._layouts.values():
            for name, kind in get_type_hints(layout.event).items():
                if layout.notations.get(name) is FLAG:
                    found[name] = ["Y", "N"]
                elif name in layout.notations and isinstance(kind, type) and issubclass(kind, Enum):
                    found[name] = [option.value for option in kind]
        return found

    def _save_workbook(self, path: Path) -> None:
        """Names and times are formatted as text, so that a spreadsheet keeps them as they are typed."""
        from openpyxl import Workbook
        from openpyxl.styles import Font
        from openpyxl.utils import get_column_letter
        from openpyxl.worksheet.datavalidation import DataValidation

        book = Workbook()
        book.remove(book.worksheets[0])
        sheet, guide, choices = book.create_sheet("Events"), book.create_sheet("Guide"), self._choices()
        sheet.append([self._title])
        sheet.append(self._headings)
        sheet.freeze_panes = "B3"
        for number, name in enumerate(self._headings, 1):
            letter = get_column_letter(number)
            sheet[f"{letter}2"].font = Font(bold=True)
            sheet.column_dimensions[letter].width = max(14, len(name) + 3)
            if name in choices:
                listed = DataValidation(type="list", formula1=f'"{",".join(choices[name])}"', allow_blank=True)
                listed.add(f"{letter}3:{letter}{_ROWS_WITH_CHOICES}")
                sheet.add_data_validation(listed)
            elif rows.NOTATIONS[name].kind in ("text", "time"):
                sheet.column_dimensions[letter].number_format = "@"
        for line in self._guide():
            guide.append([line])
        with replacing(path) as file:
            book.save(file)
