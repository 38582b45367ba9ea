"""Times as logs spell them, turned into milliseconds after the midnight that begins the log's first day."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from ruleproof.base.errors import BadInput, shown
from ruleproof.files.numerals import DAY, Numerals

_DIGITS = "0123456789"
_THOUSANDTHS = {f"{number:03}": number for number in range(1000)}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED_MONTH = re.compile(
    rf"""(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s)?(?:(?P<before>\d\d?)[\s-]?)?(?P<month>{"|".join(_MONTHS)})[a-z]*\.?
        (?(before)|\s(?P<after>\d\d?)),?[\s-]?(?P<year>\d{{4}}|\d\d)(?:,?\s(?:at\s)?|:)""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_STAMP = re.compile(
    r"""(?:(?:(?P<year>\d{4})[-/.]?(?P<month>\d\d)[-/.]?(?P<day>\d\d)|(?P<local>\d\d?[./-]\d\d?[./-]\d\d(?:\d\d)?))
           (?:[TD-]|,?\s+))?
        (?P<hour>[01]?\d|2[0-3]):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:(?:[.,]|:(?=\d{3}))(?P<fraction>\d+))?)?
        \s*(?:(?P<half>[AP])\.?M\b\.?)?
        \s*(?:(?:UTC|GMT)?(?P<sign>[+-])(?P<hours>[01]?\d|2[0-3])(?::?(?P<minutes>[0-5]\d))?)?
        \s*(?:[(\[]?(?P<zone>Z|UTC|[A-Z]{1,4}T|[A-Z]+(?:/[A-Z_-]+){1,2}
            |(?:Eastern|Central|Mountain|Pacific)(?:(?:\sStandard|\sDaylight)?\sTime)?)[)\]]?)?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_NO_HOUR = re.compile(r"[0-5]?[0-9]:[0-5][0-9][.,][0-9]+")
# Hours ahead of UTC. Where two countries use a name, it is the American one.
_ZONES = {"Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "EDT": -4, "EST": -5, "CDT": -5, "CST": -6, "MDT": -6, "MST": -7}
_ZONES |= {"PDT": -7, "PST": -8, "CET": 1, "CEST": 2, "HKT": 8, "SGT": 8, "JST": 9}
_PLACES = {"ET": "America/New_York", "CT": "America/Chicago", "MT": "America/Denver", "PT": "America/Los_Angeles"}
_MIXED = "some times are clock times and some count from 1970, in a time zone that is not known"


class Clock:
    """Reads the times of one file in order. The first date and the first time zone are those of the whole file.

    Without `numerals`, a bare number is milliseconds.
    """

    def __init__(self, warn: Callable[[str], None] = lambda _: None, numerals: Numerals | None = None) -> None:
        self._warn, self.numerals = warn, numerals
        self._drops_digits = False
        self._first_day: int | str | None = None
        self._days = 0
        self._zone: int | str | None = None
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

    def read_number(self, number: Decimal) -> int:
        assert self.numerals is not None
        moment = self.numerals.read(number)
        if self.numerals.is_dated and self._last[0] is not None:
            raise BadInput(_MIXED)
        return self.read(moment) if isinstance(moment, str) else moment

    def _read_anew(self, text: str) -> int:
        found = _STAMP.fullmatch(_in_figures(" ".join(text.split())))
        if found is None and _NO_HOUR.fullmatch(text.strip()):
            advice = "Format the column as hh:mm:ss.000 and save it again, or use the file from before Excel opened it."
            raise BadInput(f"{shown(text)} has lost its hour: Excel saves such a time as minutes and seconds. {advice}")
        if found and self.numerals and self.numerals.is_dated:
            raise BadInput(_MIXED)
        if found is None:
            examples = "09:30:00.250 or 2014-10-27T09:30:00.250"
            raise BadInput(f"expected milliseconds or a clock time such as {examples}, but found {shown(text)}")
        start = self._date(found) * DAY + _time_of_day(found) + self._shift(found)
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
        zone = self._zone_of(found)
        if zone is not None or found["year"] or found["local"]:
            if self._is_zoned is (zone is None):
                raise BadInput(f"some times have a time zone and some do not, so {shown(found[0])} is ambiguous")
            self._is_zoned = zone is not None
        if self._zone is None:
            self._zone = zone
        if zone is None or zone == self._zone:
            return 0
        if isinstance(zone, str) or not isinstance(self._zone, int):
            advice = "Write each with its offset, such as -04:00."
            raise BadInput(f"{shown(found[0])} is in another time zone than the first, by an unknown amount. {advice}")
        return self._zone - zone

    def _zone_of(self, found: re.Match[str]) -> int | str | None:
        """Milliseconds ahead of UTC, or else its name."""
        if found["sign"]:
            return (int(found["hours"]) * 60 + int(found["minutes"] or 0)) * int(f"{found['sign']}60000")
        if not (name := found["zone"]):
            return None
        if "/" not in name:
            words = name.upper().removesuffix(" TIME").split()
            name = name.upper() if len(name) <= 5 else "".join(word[0] for word in words) + "T"
        if name in _ZONES:
            return _ZONES[name] * 3_600_000
        if isinstance(self._first_day, int):
            with suppress(KeyError, ValueError, OSError):  # The system may not know the place.
                day = datetime.combine(date.fromordinal(self._first_day + self._days), time())
                moment = day + timedelta(milliseconds=_time_of_day(found))
                return (ZoneInfo(_PLACES.get(name, name)).utcoffset(moment) or timedelta()) // timedelta(milliseconds=1)
        return name


def _in_figures(text: str) -> str:
    """With a date such as 27-Oct-2014 or October 27, 2014 as 2014-10-27."""
    if (found := _NAMED_MONTH.match(text)) is None:
        return text
    month, day = _MONTHS.index(found["month"].lower()) + 1, int(found["before"] or found["after"])
    return f"{'20' * (len(found['year']) == 2)}{found['year']}-{month:02}-{day:02} {text[found.end() :]}"


def _time_of_day(found: re.Match[str]) -> int:
    hour = int(found["hour"])
    if found["half"]:
        if not 1 <= hour <= 12:
            raise BadInput(f"{shown(found[0])} is no time on a 12-hour clock")
        hour = hour % 12 + 12 * (found["half"].upper() == "P")
    return ((hour * 60 + int(found["minute"])) * 60 + int(found["second"] or 0)) * 1000
