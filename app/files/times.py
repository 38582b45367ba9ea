"""Times as logs spell them, turned into milliseconds after the midnight that begins the log's first day."""

import re
from collections.abc import Callable
from datetime import date

from ruleproof.base.errors import BadInput, shown

_DAY = 86_400_000
_DIGITS = "0123456789"
_THOUSANDTHS = {f"{number:03}": number for number in range(1000)}
_STAMP = re.compile(
    r"""(?:(?:(?P<year>\d{4})[-/]?(?P<month>\d\d)[-/]?(?P<day>\d\d)|(?P<local>\d\d?[./-]\d\d?[./-]\d\d(?:\d\d)?))
           (?:[T-]|,?\s+))?
        (?P<hour>[01]?\d|2[0-3]):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:[.,](?P<fraction>\d+))?)?
        \s*(?:(?P<half>[AP])\.?M\.?)?
        \s*(?P<zone>Z|UTC|GMT|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)


class Clock:
    """Reads the times of one file in order. The first date and the first time zone are those of the whole file."""

    def __init__(self, warn: Callable[[str], None] = lambda _: None) -> None:
        self._warn = warn
        self._drops_digits = False
        self._first_day: int | str | None = None
        self._days = 0
        self._zone: int | None = None
        self._is_zoned: bool | None = None
        # Most times share their second with the one before: what stood on each side of its fraction, and its start.
        self._second: tuple[str | None, str, int] = None, "", 0
        self._last: tuple[str | None, int] = None, 0

    def read(self, text: str) -> int:
        head, _, tail = text.partition(".")
        known_head, known_end, start = self._second
        if head == known_head and (thousandths := _THOUSANDTHS.get(tail[:3])) is not None:
            end = tail[3:]
            if end == known_end or (self._drops_digits and end.lstrip(_DIGITS) == known_end):
                return start + thousandths
        if text != self._last[0]:
            self._last = text, self._read_anew(text)
        return self._last[1]

    def _read_anew(self, text: str) -> int:
        found = _STAMP.fullmatch(" ".join(text.split()))
        if found is None:
            examples = "09:30:00.250 or 2014-10-27T09:30:00.250"
            raise BadInput(f"expected milliseconds or a clock time such as {examples}, but found {shown(text)}")
        start = self._date(found) * _DAY + _time_of_day(found) + self._shift(found)
        if start < 0:
            raise BadInput(f"{shown(text)} is before the day on which the file begins")
        fraction = found["fraction"] or ""
        if fraction[3:].strip("0"):
            self._drops_digits = True
            self._warn("times are read to the millisecond, and finer digits are dropped")
        head, _, tail = text.partition(".")
        if len(fraction) >= 3 and tail.startswith(fraction) and head.count(":") == 2:
            self._second = head, tail[len(fraction) if self._drops_digits else 3 :], start
        else:
            self._second = None, "", 0
        return start + int(fraction[:3].ljust(3, "0"))

    def _date(self, found: re.Match[str]) -> int:
        """Days after the first. A time without a date is on the day of the one before."""
        day: int | str | None = found["local"]
        if found["year"]:
            try:
                day = date(int(found["year"]), int(found["month"]), int(found["day"])).toordinal()
            except ValueError:
                raise BadInput(f"{shown(found[0])} is on no real date") from None
        if day is None:
            return self._days
        first = self._first_day = self._first_day or day
        if isinstance(day, int) and isinstance(first, int):
            self._days = day - first
        elif day != first:
            advice = "Write dates as 2014-10-27."
            raise BadInput(f"{shown(found[0])} is on another day, and day and month could be either way. {advice}")
        return self._days

    def _shift(self, found: re.Match[str]) -> int:
        """What brings the time into the file's first zone."""
        zone = found["zone"]
        if zone or found["year"] or found["local"]:
            if self._is_zoned is (not zone):
                raise BadInput(f"some times have a time zone and some do not, so {shown(found[0])} is ambiguous")
            self._is_zoned = bool(zone)
        if not zone:
            return 0
        digits = zone[1:].replace(":", "").ljust(4, "0") if zone[0] in "+-" else "0000"
        offset = (int(digits[:2]) * 60 + int(digits[2:])) * (-60_000 if zone[0] == "-" else 60_000)
        if self._zone is None:
            self._zone = offset
        return self._zone - offset


def _time_of_day(found: re.Match[str]) -> int:
    hour = int(found["hour"])
    if found["half"]:
        if not 1 <= hour <= 12:
            raise BadInput(f"{shown(found[0])} is no time on a 12-hour clock")
        hour = hour % 12 + 12 * (found["half"].upper() == "P")
    return ((hour * 60 + int(found["minute"])) * 60 + int(found["second"] or 0)) * 1000
