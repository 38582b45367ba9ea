"""A scenario's orders arranged by price, bids on one side and offers on the other."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from ruleproof.model.events import Away, Leg
from ruleproof.model.orders import Side
from ruleproof.show import ledger
from ruleproof.show.ledger import Entry, Fate
from ruleproof.show.outcomes import Outcome


@dataclass(frozen=True)
class Card:
    """An order, or other markets' best price. `at` is the moment at which it arrives."""

    at: int
    title: str
    description: str
    kind: str  # "pair", "order" or "away"
    fates: tuple[Fate, ...] = ()


@dataclass
class Rung:
    price: str
    is_stop: bool
    cards: dict[Side, list[Card]] = field(default_factory=lambda: {side: [] for side in Side})

    @property
    def bids(self) -> list[Card]:
        return self.cards[Side.BUY]

    @property
    def offers(self) -> list[Card]:
        return self.cards[Side.SELL]


@dataclass(frozen=True)
class Ladder:
    heading: str  # of the column of prices
    rungs: list[Rung]  # highest price first


def ladders(outcome: Outcome) -> list[Ladder]:
    """One for each book in view. An order stands at the limit with which it arrived."""
    books: dict[str, list[Entry]] = defaultdict(list)
    for entry in ledger.in_view(outcome):
        books[entry.series].append(entry)
    is_strategy = any(isinstance(event, Leg) for event in outcome.scenario.events)
    return [
        Ladder(series or ("Net price" if is_strategy else "Price"), _rungs(outcome, series, books[series]))
        for series in sorted(books)
    ]


def _rungs(outcome: Outcome, series: str, entries: list[Entry]) -> list[Rung]:
    stops = {entry.price for entry in entries if entry.role == ledger.SOLICITED}
    rungs: dict[tuple[int, int], Rung] = {}
    for side, price, card in [*map(_order, entries), *_other_markets(outcome, series)]:
        # A market order to buy stands above every price, and one to sell below.
        height = (0, price) if price is not None else (1 if side is Side.BUY else -1, 0)
        rung = (
            Rung("market", False)
            if price is None
            else Rung(outcome.scenario.rulebook.units.price(price), price in stops)
        )
        rungs.setdefault(height, rung).cards[side].append(card)
    return [rungs[height] for height in sorted(rungs, reverse=True)]


def _order(entry: Entry) -> tuple[Side, int | None, Card]:
    kind = "pair" if entry.role in (ledger.AGENCY, ledger.SOLICITED) else "order"
    card = Card(entry.at, f"{entry.units.count(entry.size)} {entry.id}", entry.description, kind, tuple(entry.fates))
    return entry.side, entry.price, card


def _other_markets(outcome: Outcome, series: str) -> Iterator[tuple[Side, int, Card]]:
    for at, moment in enumerate(outcome.moments):
        if isinstance(away := moment.event, Away) and away.series == series:
            for side, price, words in ((Side.BUY, away.bid, "best bid"), (Side.SELL, away.ask, "best offer")):
                if price is not None:
                    yield side, price, Card(at, "other markets", words, "away")
