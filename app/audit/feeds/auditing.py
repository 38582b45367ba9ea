"""Auditing a feed's messages: each goes to the watch over its book."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any

from ruleproof.audit import explaining
from ruleproof.audit.auditing import WHOLE, Share, at_speed
from ruleproof.audit.feeds.book import Book
from ruleproof.audit.feeds.mirror import Mirror
from ruleproof.audit.feeds.watching import HANDLERS, Watch
from ruleproof.audit.feeds.wording import Clerk
from ruleproof.audit.restating import Scene, Stage
from ruleproof.audit.result import MOST_EXAMINED, Audit, Case, Count, Finding
from ruleproof.audit.steps import is_new_order
from ruleproof.base.errors import BadInput
from ruleproof.counterexamples.replay import describe
from ruleproof.files.feeds.messages import FILL, Feed
from ruleproof.files.feeds.orders import order_class, units
from ruleproof.files.scenarios import to_document
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.events import Event
from ruleproof.model.sessions import Follower

_MESSAGES_BETWEEN_LOOKS = 2**16
_REPRICED = "The saved scenario has other prices in the same order, for the rulebook cannot hold these."


def audit(
    rulebook: Rulebook, feed: Feed, share: Share = WHOLE, progress: Callable[[int], None] = lambda _: None
) -> tuple[Audit, BadInput | None]:
    """The findings up to the end of the feed, or up to its bad message. `examine` completes them."""
    with at_speed(rulebook):
        return _Floor(rulebook, feed, share).run(progress)


def examine(rulebook: Rulebook, found: Audit, saves: bool) -> None:
    """Put the first findings to the invariants. Any other names the one that its kind plainly breaks."""
    with at_speed(rulebook):
        for number, finding in enumerate(found.findings):
            case, finding.case = finding.case, None
            plain, finding.invariants = finding.invariants, []
            if case is not None and number < MOST_EXAMINED:
                _examine(rulebook, finding, case, saves)
            if not finding.invariants:
                explaining.cite_by_name(rulebook, finding, plain)


def _examine(rulebook: Rulebook, finding: Finding, case: Case, saves: bool) -> None:
    stage, scene = Stage(rulebook, case.expected, finding.ids), Scene(case.events, False)
    explaining.cite_broken(rulebook, finding, stage, scene, case.done)
    if saves:
        events, is_exact = _in_units(rulebook, stage.shrunk(scene).events)
        finding.scenario = to_document(rulebook, events, title=finding.summary)
        finding.notes += [_REPRICED] * (not is_exact)


def _in_units(rulebook: Rulebook, events: Sequence[Any]) -> tuple[list[Event], bool]:
    """The events as the rulebook's files hold them, and whether their prices are still the feed's."""
    tick, lot = units(rulebook)
    prices = sorted({each.price for each in events if is_new_order(each)})
    is_exact = all(price > 0 and not price % tick for price in prices)
    held = {price: price // tick if is_exact else 100 + rank for rank, price in enumerate(prices)}
    return [replace(e, price=held[e.price], size=e.size * lot) if is_new_order(e) else e for e in events], is_exact


class _Floor:
    def __init__(self, rulebook: Rulebook, feed: Feed, share: Share) -> None:
        self._rulebook, self._feed, self._share = rulebook, feed, share
        self._audit = Audit(rulebook.name, feed.unit, feed.warnings, feed=feed.format)
        self._watches: dict[Hashable, Watch | None] = {}  # None for a book in another share
        is_first_come = rulebook.mechanism.is_first_come
        self._is_first_come = not rulebook.clauses and is_first_come is not None and is_first_come(rulebook.rules)

    def run(self, progress: Callable[[int], None]) -> tuple[Audit, BadInput | None]:
        found, watches, bad = self._audit, self._watches, None
        due, message = _MESSAGES_BETWEEN_LOOKS, None
        try:
            for message in self._feed.messages(self._wants):
                if (watch := watches.get(message[2])) is None:
                    if not self._wants(message[2]):
                        continue
                    watch = watches[message[2]]
                    assert watch is not None
                kind = message[1]
                if watch.run and kind < FILL:
                    watch.settle()
                HANDLERS[kind](watch, message)
                if message[0] > due:
                    due += _MESSAGES_BETWEEN_LOOKS
                    progress(message[0])
            for each in filter(None, watches.values()):
                each.settle()
        except BadInput as error:
            bad = error
        except Exception as error:
            place = f"{found.unit} {message[0] if message else 1}"
            found.failure = f"The reference engine failed at {place}, and the audit stops there. {describe(error)}"
        for each in filter(None, watches.values()):
            each.close()
        found.counts[Count.EVENTS] = self._feed.count * (self._share.number == 0)
        found.counts[Count.TRADES] = found.counts[Count.CHECKED] + found.unchecked.total()
        found.counts, found.unchecked = +found.counts, +found.unchecked
        found.findings.sort(key=lambda each: (each.row, each.series))
        return found, bad

    def _wants(self, key: Hashable) -> bool:
        """The books are dealt out in the order in which they first appear."""
        if key not in self._watches:
            is_ours = len(self._watches) % self._share.of == self._share.number
            self._watches[key] = self._watch(key) if is_ours else None
        return self._watches[key] is not None

    def _watch(self, key: Hashable) -> Watch:
        rulebook, order, book = self._rulebook, order_class(self._rulebook.mechanism), Book()
        assert order is not None
        if not self._is_first_come:
            if not isinstance(session := rulebook.quick_session(), Follower):
                raise BadInput(f"{rulebook.name} cannot be audited: its session is no `Follower`")
            book = Mirror(session, order)
        return Watch(self._feed, book, Clerk(rulebook, order, self._feed, key, self._audit))
