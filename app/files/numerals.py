"""Times written as bare numbers. The size of a file's first one tells its unit, unless two units fit."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from ruleproof.base.errors import BadInput, shown

DAY = 86_400_000
_DAWN = 4 * 3_600_000  # A log of a day's trading is not expected to begin before this.
_ERA = range(788_918_400_000, 4_102_444_800_000)  # from 1995 to 2100, in milliseconds since 1970
_YEARS = range(1995, 2100)
_NOISE = Decimal("1e-6")
_ADVICE = 'Give the unit in the heading, as in "time (s)" or "time (ms)", or as time_unit with --columns.'

# In milliseconds. Days are a spreadsheet's, and ticks are those of .NET and Windows.
_LENGTHS = {"s": "1e3", "ms": "1", "us": "1e-3", "ns": "1e-6", "days": str(DAY), "ticks": "1e-4"}
_WORDS = {"s": "seconds", "ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}


@dataclass(frozen=True)
class _Count:
    """So many of a unit. `origin` is its count at 1970 in milliseconds, or None if it starts at midnight."""

    name: str
    words: str
    origin: int | None = None

    def read(self, number: Decimal) -> int:
        exact = number * Decimal(_LENGTHS[self.name])
        return (round(exact) if self.name == "days" else int(exact + _NOISE / 10)) - (self.origin or 0)

    def fits(self, number: Decimal, is_first: bool) -> bool:
        if self.origin is not None:
            return self.read(number) in _ERA
        return _DAWN <= self.read(number) < DAY if is_first else self.read(number) < 400 * DAY


@dataclass(frozen=True)
class _Digits:
    """A clock time without its separators, and with so many `decimals` of a second."""

    has_date: bool
    decimals: int

    @property
    def name(self) -> str:
        return "yyyymmdd" * self.has_date + "hhmmss" + "f" * self.decimals

    @property
    def words(self) -> str:
        return self.name.upper()

    def read(self, number: Decimal) -> str:
        whole, fraction = divmod(int(number.scaleb(9 - self.decimals)), 10**9)
        day, text = divmod(whole, 10**6)
        return f"{day:08} " * bool(day) + f"{text // 10**4:02}:{text // 100 % 100:02}:{text % 100:02}.{fraction:09}"

    def fits(self, number: Decimal, is_first: bool) -> bool:
        try:
            moment = datetime.strptime(self.read(number)[:-10], "%Y%m%d " * self.has_date + "%H:%M:%S")
        except ValueError:
            return False
        return moment.year in _YEARS if self.has_date else not is_first or moment.hour * 3_600_000 >= _DAWN


_PLAIN = _Count("ms", "milliseconds")
_DATED = [_Digits(True, decimals) for decimals in (0, 3, 6, 9)]
_UNITS: list[_Count | _Digits] = [
    *(_Count(name, f"{words} after midnight") for name, words in _WORDS.items() if name != "ms"),
    *(_Count(name, f"{words} since 1970", 0) for name, words in _WORDS.items()),
    _Count("days", "a spreadsheet's days since 1900", 25_569 * DAY),
    _Count("ticks", "ticks of .NET", 719_162 * DAY),
    _Count("ticks", "Windows file times", 134_774 * DAY),
    *(_Digits(False, decimals) for decimals in (0, 3, 6, 9)),
]
UNIT_NAMES = tuple(dict.fromkeys([*_LENGTHS, *(each.name for each in (*_UNITS, *_DATED))]))


class Numerals:
    """Reads the bare numbers of one file in order. Where timers make the unit matter, it is never guessed."""

    def __init__(self, warn: Callable[[str], None], is_timed: bool) -> None:
        self._warn, self._is_timed = warn, is_timed
        self._unit: _Count | _Digits | None = None
        self._is_given = False
        self.as_written = range(1)  # the whole numbers that are known to be milliseconds

    @property
    def is_dated(self) -> bool:
        """Whether they count from 1970, and so cannot be set beside a clock time."""
        return isinstance(self._unit, _Count) and self._unit.origin is not None

    def give(self, name: str) -> None:
        """The user has said what the unit is."""
        digits = [each for each in (*_UNITS, *_DATED) if isinstance(each, _Digits) and each.name == name]
        self._take(digits[0] if digits else _Count(name, _WORDS.get(name, name)))
        self._is_given, self.as_written = True, range(10**18 if name == "ms" else 1)

    def read(self, number: Decimal) -> int | str:
        """Milliseconds, or the text of a clock time."""
        if not number:
            return 0
        unit = self._unit or self._take(self._guess(number))
        step = Decimal(10) ** max(0, int(number.as_tuple().exponent))  # of its last digit, as in 1.41442E+12
        if step > 1 and number >= DAY and step * Decimal(_LENGTHS.get(unit.name, "1")) > 1:
            raise BadInput(f"a spreadsheet has rounded {shown(number)}, and lost digits. Format the column as text.")
        if unit is _PLAIN:
            return self._plain(number)
        if not (self._is_given and isinstance(unit, _Count)) and not unit.fits(number, is_first=False):
            raise BadInput(f"the times are read as {unit.words}, but {shown(number)} cannot be")
        if isinstance(unit, _Count) and unit.name != "days" and (number * Decimal(_LENGTHS[unit.name])) % 1:
            self._warn("times are read to the millisecond, and finer digits are dropped")
        return unit.read(number)

    def _take(self, unit: _Count | _Digits) -> _Count | _Digits:
        self._unit = unit
        if unit is _PLAIN:
            self.as_written = range(DAY)
        elif self.is_dated and unit.name == "ms":
            self.as_written = _ERA
        return unit

    def _plain(self, number: Decimal) -> int:
        if not _is_whole(number):
            raise BadInput(f"{shown(str(number))} could be seconds, or a spreadsheet's fraction of a day. {_ADVICE}")
        if number >= DAY:
            self._warn(f"times are read as milliseconds, though some are past 24 hours. {_ADVICE}")
            self.as_written = range(10**18)
        return round(number)

    def _guess(self, number: Decimal) -> _Count | _Digits:
        """Digits that spell a date are seldom anything else."""
        is_whole = _is_whole(number)
        fitting: list[_Count | _Digits] = [each for each in _DATED if each.fits(number, True)]
        fitting = fitting or [each for each in _UNITS if each.fits(number, True)]
        meanings = [each.words for each in fitting]
        for scale, words in ((10**6, "a date with no time"), (100, "YYYYMMDDHHMM")):
            if is_whole and _DATED[0].fits(number * scale, True):
                fitting, meanings = [], [words]
        is_plain = is_whole and number < DAY
        if (is_plain and (not meanings or (number >= _DAWN and fitting))) or not (is_whole or meanings):
            return _PLAIN
        if len(fitting) == 1 and not is_plain:
            if fitting[0].name != "ms":
                self._warn(f"times such as {shown(number)} are read as {fitting[0].words}")
            return fitting[0]
        doubt = f"could be {' or '.join(['milliseconds'] * is_plain + meanings)}" if meanings else "is in no known unit"
        if self._is_timed or not is_whole:
            raise BadInput(f"{shown(number)} {doubt}. {_ADVICE}")
        self._warn(f"the time {shown(number)} {doubt}, and is read as milliseconds. {_ADVICE}")
        return _PLAIN


def _is_whole(number: Decimal) -> bool:
    return abs(number - round(number)) < _NOISE
