"""A scenario as it was opened and as it has been edited, and who gains or loses between two outcomes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ruleproof.files import scenarios
from ruleproof.files.documents import Document
from ruleproof.model.orders import Side
from ruleproof.show import ledger, losses
from ruleproof.show.ledger import Entry
from ruleproof.show.losses import Harm, Loss
from ruleproof.show.outcomes import Outcome

if TYPE_CHECKING:
    from ruleproof.probe import Answer


@dataclass(frozen=True)
class Start:
    outcome: Outcome
    answer: "Answer | None" = None  # to the question of which it is the witness


@dataclass(frozen=True)
class Trial:
    start: Start
    now: Outcome
    switched: Outcome | None  # of the same events under other settings

    @property
    def is_edited(self) -> bool:
        return self.now is not self.start.outcome

    @property
    def title(self) -> str:
        title = self.now.scenario.title
        return f"{title} (edited)" if title and self.is_edited and not title.endswith("(edited)") else title

    def document(self) -> Document:
        """Once edited, it expects the trades that it now gives, and names a claim only if it still breaks that."""
        now, scenario = self.now, self.now.scenario
        breaks = scenario.breaks.name if scenario.breaks and (now.broken or not self.is_edited) else None
        expect = scenario.expect or ({} if now.failure else {"trades": now.listings["trades"]})
        return scenarios.to_document(
            scenario.rulebook, scenario.events, title=self.title, source=scenario.source, breaks=breaks, expect=expect
        )


@dataclass(frozen=True)
class Change:
    """From one outcome to another. An order that has changed sides or books counts as removed, and added."""

    gains: list[str]
    losses: list[str]
    measure: str
    added: list[Entry]
    removed: list[Entry]


def change(before: Outcome, after: Outcome) -> Change:
    pairs = [(old, new) for _, old, new in ledger.side_by_side(before, after)]
    kept = {old.key for old, new in pairs if old and new and (old.side, old.series) == (new.side, new.series)}
    won, lost = (
        [each for each in found if each.harm is not Harm.PASSED_OVER and each.order.key in kept]
        for found in (losses.losses(before, after), losses.losses(after, before))
    )
    added = [new for _, new in pairs if new and new.key not in kept]
    removed = [old for old, _ in pairs if old and old.key not in kept]
    measure = losses.measure(won + lost) if won or lost else ""
    return Change([_gain(each) for each in won], [each.sentence for each in lost], measure, added, removed)


def _gain(spared: Loss) -> str:
    """A gain is a loss that the order no longer has."""
    amount, buys = losses.money(spared.cents), spared.order.side is Side.BUY
    if spared.harm is Harm.PRICE:
        return f"{spared.who} {f'pays {amount} less' if buys else f'receives {amount} more'} for {spared.count}."
    more = "another " if spared.order.filled else ""
    return f"{spared.who} now {spared.order.side.value}s {more}{spared.count}, worth {amount}."
