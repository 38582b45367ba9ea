"""How the trade rows for one step differ from the trades that the rule makes in it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from ruleproof.model.events import Leg
from ruleproof.model.orders import Side
from ruleproof.model.reports import Report, Trade


@dataclass(slots=True)
class Row:
    """A reported trade. `series` is given only for a leg of a strategy."""

    number: int
    buy: str
    sell: str
    size: int
    price: int | None
    series: str
    time: int
    is_timed: bool  # whether the time is its own, and not that of the row above


@dataclass(frozen=True)
class Difference:
    """What is left on each side once the rest has been matched."""

    absent: list[Trade]
    unexpected: list[Row]

    def __bool__(self) -> bool:
        return bool(self.absent or self.unexpected)

    @property
    def distance(self) -> int:
        """By how much the orders' totals are out, whatever the prices and whoever met whom."""
        sizes = _by_order(self.absent)
        sizes.subtract(_by_order(self.unexpected))
        return sum(map(abs, sizes.values()))

    @property
    def is_pairing_only(self) -> bool:
        """Whether each order trades as much as it should at each price, though with other orders."""
        prices = {each.price for each in self.absent}
        if len(prices) == 1:
            return not self.distance and all(self._fits(row) for row in self.unexpected)
        return all(row.price in prices and self._fits(row) for row in self.unexpected) and all(
            _by_order(each for each in self.absent if each.price == price)
            == _by_order(row for row in self.unexpected if row.price == price)
            for price in prices
        )

    def _fits(self, row: Row) -> bool:
        return any(_has_terms(row, each) for each in self.absent)


def series_of(trade: Trade) -> str:
    return getattr(trade, "series", "")


def are_as_reported(reports: Sequence[Report], rows: Sequence[Row]) -> bool:
    """Nearly all of a day's events make no trade, or just those in the rows, in their order."""
    if not reports:
        return not rows
    made = [each for each in reports if isinstance(each, Trade)]
    return len(made) == len(rows) and all(
        (row.buy, row.sell, row.size) == (each.buy, each.sell, each.size) and _has_terms(row, each)
        for row, each in zip(rows, made, strict=True)
    )


def compare(expected: Sequence[Trade], rows: Sequence[Row]) -> Difference:
    """The order of the rows, and how a trade is split among them, make no difference."""
    owed = [each.size for each in expected]
    places = defaultdict[tuple[str, str], list[int]](list)
    for place, each in enumerate(expected):
        places[each.buy, each.sell].append(place)
    unexpected = []
    for row in sorted(rows, key=lambda row: row.price is None):
        left = row.size
        for place in places.get((row.buy, row.sell), ()):
            if _has_terms(row, expected[place]):
                size = min(left, owed[place])
                owed[place] -= size
                left -= size
        if left:
            unexpected.append(replace(row, size=left))
    absent = [replace(each, size=size) for each, size in zip(expected, owed, strict=True) if size]
    return Difference(absent, sorted(unexpected, key=lambda row: row.number))


def netted(rows: Sequence[Row], legs: Mapping[str, Leg]) -> tuple[list[Row], int]:
    """The rows with two Complex Orders' executions in the legs as one trade, and how many such executions there are.

    Executions that only spell out a row at the net price are dropped.
    """
    groups = defaultdict[frozenset[str], list[Row]](list)
    for row in rows:
        groups[frozenset((row.buy, row.sell))].append(row)
    kept, folded = [], 0
    for group in groups.values():
        executions, whole = [row for row in group if row.series], [row for row in group if not row.series]
        net = _net(executions, legs)
        if net is None:
            kept += group
            continue
        folded += len(executions)
        given = [Trade(row.buy, row.sell, row.size, row.price or 0, "") for row in whole]
        if not whole:
            kept.append(net)
        elif all(row.price is not None for row in whole):
            kept += [*whole, *compare(given, [net]).unexpected]
        else:
            kept += [net] if sum(row.size for row in whole) == net.size else group
    return kept, folded


def _net(executions: Sequence[Row], legs: Mapping[str, Leg]) -> Row | None:
    """None unless they make whole units of the strategy, at a net price in whole cents."""
    if len(legs) < 2 or {row.series for row in executions} != legs.keys():
        return None
    sizes, parties, paid = Counter[str](), set(), 0
    for row in executions:
        buys = legs[row.series].side is Side.BUY
        parties.add((row.buy, row.sell) if buys else (row.sell, row.buy))
        sizes[row.series] += row.size
        paid += (row.price or 0) * (row.size if buys else -row.size)
    (units, odd), *others = {divmod(size, legs[series].ratio) for series, size in sizes.items()}
    is_priced = all(row.price is not None for row in executions)
    if len(parties) > 1 or others or odd or (is_priced and paid % units):
        return None
    ((buy, sell),) = parties
    return replace(executions[0], buy=buy, sell=sell, size=units, price=paid // units if is_priced else None, series="")


def _has_terms(row: Row, trade: Trade) -> bool:
    return row.price in (None, trade.price) and row.series in ("", series_of(trade))


def _by_order(trades: Iterable[Trade | Row]) -> Counter[tuple[Side, str]]:
    sizes = Counter[tuple[Side, str]]()
    for each in trades:
        sizes[Side.BUY, each.buy] += each.size
        sizes[Side.SELL, each.sell] += each.size
    return sizes
