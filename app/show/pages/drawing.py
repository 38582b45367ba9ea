"""Where the parts of a ladder and of a timeline go, in SVG units. Both are narrow enough for a phone."""

from dataclasses import dataclass
from textwrap import wrap

from ruleproof.show.ladders import Card, Ladder
from ruleproof.show.pages.steps import Step
from ruleproof.show.terminal import printable

WIDTH = 400
_CARD_WIDTH, _LINE, _PADDING, _GAP, _HEAD = 168, 15, 5, 5, 24
_TITLE_LETTERS, _LETTERS = 20, 25
_STEPS_IN_A_ROW, _ROW = 6, 58


@dataclass(frozen=True)
class Line:
    y: int
    words: str
    style: str
    at: int


@dataclass(frozen=True)
class Box:
    x: int
    y: int
    height: int
    card: Card
    lines: list[Line]
    width: int = _CARD_WIDTH


@dataclass(frozen=True)
class Band:
    y: int
    height: int
    price: str
    is_stop: bool
    boxes: list[Box]


@dataclass(frozen=True)
class Dot:
    x: int
    y: int
    reach: int  # how far the line runs on to the next dot
    step: Step


def place_ladder(ladder: Ladder) -> tuple[list[Band], int]:
    """A band for each rung, and the height of the whole."""
    bands, top = [], _HEAD
    for rung in ladder.rungs:
        boxes = [*_stack(rung.bids, 1, top), *_stack(rung.offers, WIDTH - _CARD_WIDTH - 1, top)]
        bottom = max(box.y + box.height for box in boxes) + _GAP
        bands.append(Band(top, bottom - top, rung.price, rung.is_stop, boxes))
        top = bottom
    return bands, top + 1


def place_timeline(steps: list[Step]) -> tuple[list[Dot], int]:
    """A dot for each step, evenly spaced whatever the time between them, and the height of the whole."""
    across = max(1, min(len(steps), _STEPS_IN_A_ROW))
    spacing, dots = WIDTH // across, []
    for n, step in enumerate(steps):
        row, column = divmod(n, across)
        reach = 0 if n == len(steps) - 1 else spacing // 2 if column == across - 1 else spacing
        dots.append(Dot(spacing // 2 + column * spacing, 18 + row * _ROW, reach, step))
    return dots, _ROW * -(-len(steps) // across)


def _stack(cards: list[Card], x: int, top: int) -> list[Box]:
    boxes = []
    for card in cards:
        top += _GAP
        texts = [(card.title, _TITLE_LETTERS, "name", card.at), (card.description, _LETTERS, "about", card.at)]
        texts += [(fate.words, _LETTERS - 2, "trade" if fate.is_trade else "fate", fate.at) for fate in card.fates]
        wrapped = [
            (line, style, at)
            for words, letters, style, at in texts
            for line in wrap(printable(words), letters, break_on_hyphens=False)
        ]
        lines = [Line(top + 1 + _LINE * n, *each) for n, each in enumerate(wrapped, 1)]
        boxes.append(Box(x, top, _LINE * len(lines) + 2 * _PADDING - 2, card, lines))
        top += boxes[-1].height
    return boxes
