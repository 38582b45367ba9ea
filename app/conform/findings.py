"""Where an engine first parts from the reference, what that breaks, and the least scenario that shows it."""

import re
import time
from dataclasses import dataclass, field, replace
from functools import cache

from ruleproof.base.errors import BadInput
from ruleproof.conform import replies
from ruleproof.conform.engines import Engine, Failure
from ruleproof.conform.order_types import OrderTypes
from ruleproof.counterexamples.monitor import decisions_of
from ruleproof.counterexamples.replay import recording
from ruleproof.counterexamples.rulings import Ruling, judge
from ruleproof.counterexamples.shrinking import Events, shrunk_while
from ruleproof.files import scenarios
from ruleproof.files.expectations import Listings, entry
from ruleproof.files.scenarios import Scenario
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.prorata import Leftovers
from ruleproof.model.reports import Rejected, Trade
from ruleproof.show.outcomes import Moment, Outcome, play

FAULT, CHOICE = "fault", "choice"


@dataclass(frozen=True)
class Finding:
    kind: str  # FAULT, CHOICE, or the kind of a Failure
    reference: Outcome
    reply: Listings | None = None
    parts: tuple[str, ...] = ()  # of the result, that differ
    ruling: Ruling = field(default_factory=Ruling)
    rules: tuple[str, ...] = ()  # the paragraphs by which the reference decided what differs
    cause: str = ""  # of a Failure

    @property
    def events(self) -> Events:
        return self.reference.scenario.events

    @property
    def group(self) -> tuple[str, ...]:
        """Findings are of one kind if this is the same."""
        if self.reply is None:
            return self.kind, "" if self.kind == "hang" else _without_particulars(self.cause)
        if self.ruling.broken:
            return self.kind, self.ruling.broken[0].name
        return self.kind, *(() if self.kind == CHOICE else (self.parts[0], self.ruling.note, *self.rules[-1:]))


class Examiner:
    """Use it while the rulebook is in force."""

    def __init__(self, rulebook: Rulebook, engine: Engine, types: OrderTypes) -> None:
        self._rulebook, self._engine, self._types = rulebook, engine, types
        self.parts_given: dict[str, None] = {}

    def compare(self, reference: Outcome) -> Finding | None:
        """The whole scenario, without asking where or why."""
        line = ""
        try:
            line = self._engine.ask(scenarios.to_document(self._rulebook, reference.scenario.events))
            reply = replies.read(line)
        except Failure as failure:
            if failure.kind == "malformed" and not (line.rstrip().endswith("}") and '"trades"' in line):
                self._engine.stop()  # The real reply may be yet to come, and be taken for the next one's.
            return Finding(failure.kind, reference, cause=failure.cause)
        self.parts_given |= dict.fromkeys(reply)
        parts = replies.differing(reference.listings, reply)
        return Finding(FAULT, reference, reply, tuple(parts)) if parts else None

    def examine(self, reference: Outcome) -> Finding | None:
        """An engine reports only at the end, so it is given one event more each time until it differs."""
        whole = self.compare(reference)
        if whole is None or whole.reply is None:
            return whole
        events, choice = whole.events, None
        for length in range(1, len(events)):
            shorter = played(self._rulebook, events[:length])
            if shorter is not None and (found := self.compare(shorter)) is not None:
                found, is_final = self._judged(found)
                if found.kind != CHOICE or is_final:
                    return found
                choice = found
        found = self._judged(whole)[0]
        return choice if choice is not None and found.kind == CHOICE else found

    def shrunk(self, finding: Finding, seconds: float) -> tuple[Finding, bool]:
        """The least scenario of the same kind, and whether the shrinking came to its end in the time."""
        deadline, found = time.monotonic() + seconds, {finding.events: finding}

        @cache
        def keeps(events: Events) -> bool:
            if time.monotonic() > deadline or self._types.applied(events) != events:
                return False
            reference = played(self._rulebook, events)
            again = None if reference is None else self.examine(reference)
            if again is None or again.group != finding.group or again.events != events:
                return False
            found[events] = again
            return True

        return found[shrunk_while(keeps, finding.events)], time.monotonic() <= deadline

    def repeats(self, finding: Finding) -> bool:
        """Whether a new process of the engine does the same."""
        self._engine.stop()
        again = self.examine(finding.reference)
        return again is not None and again.group == finding.group

    def _with_other_leftovers(self, events: Events, reply: Listings) -> Outcome | None:
        """The reference's outcome under another policy for leftover contracts, if that is just what the engine did."""
        rules = self._rulebook.rules
        for policy in Leftovers if hasattr(rules, "leftovers") else ():
            if policy is not rules.leftovers:
                outcome = played(replace(self._rulebook, rules=replace(rules, leftovers=policy)), events)
                if outcome is not None and not replies.differing(outcome.listings, reply):
                    return outcome
        return None

    def _judged(self, found: Finding) -> tuple[Finding, bool]:
        """Also says whether it arose in the last event, and not in a timer that ran out only because the events end."""
        if found.reply is None:
            return found, True
        if (other := self._with_other_leftovers(found.events, found.reply)) is not None:
            return replace(found, kind=CHOICE), _before_the_end(other) != _before_the_end(found.reference)
        rulebook, expected, (*before, last) = self._rulebook, found.reference.listings, found.events
        with recording(decisions_of(rulebook.invariants)) as calls:
            session = rulebook.mechanism.session(rulebook.rules)
            earlier = [report for event in before for report in session.play(event)]
            calls.clear()
            reports = session.play(last)
            in_the_event = list(calls)
            reports = [*reports, *session.finish()]
        settled = {
            part: [entry(part, report) for report in earlier if isinstance(report, kind)]
            for part, kind in (("trades", Trade), ("rejected", Rejected))
        }
        ours, theirs = replies.account(expected, settled), replies.account(found.reply, settled)
        if found.parts == ("labels",):
            ruling = Ruling(note="Only the paragraphs that it cites differ.")
        elif ours is None or theirs is None:
            ruling = Ruling(note="The engine lacks a trade that the reference had made before the last event.")
        else:
            ruling = judge(rulebook, calls, ours, theirs)
        if ruling.is_lawful and not replies.follows_from_the_trades(expected, found.reply):
            ruling = Ruling(
                note="The trades are a lawful choice, but the rest of the result does not follow from them."
            )
        decisive = [report for report in reports if isinstance(report, Trade)] if "trades" in found.parts else []
        rules = tuple(dict.fromkeys(report.rule for report in decisive or reports))
        judged = replace(found, kind=CHOICE if ruling.is_lawful else FAULT, ruling=ruling, rules=rules)
        return judged, any(call is ruling.call for call in in_the_event)


def played(rulebook: Rulebook, events: Events) -> Outcome | None:
    """The reference's outcome, or None if the events are no scenario that a file can hold, or the reference fails."""
    outcome = attempted(rulebook, events)
    return None if outcome is None or outcome.failure else outcome


def attempted(rulebook: Rulebook, events: Events) -> Outcome | None:
    try:
        return play(Scenario(rulebook, events)) if events and scenarios.reads_back(rulebook, events) else None
    except BadInput:
        return None


def _before_the_end(outcome: Outcome) -> list[Moment]:
    return outcome.moments if outcome.moments[-1].event is not None else outcome.moments[:-1]


def _without_particulars(cause: str) -> str:
    """A Python error's type and place, or a message without its numbers and quoted values."""
    if found := re.fullmatch(r"(\w+)(?::.*)?( \(.+, line \d+\))", cause, re.DOTALL):
        return found[1] + found[2]
    return re.sub(r"'[^']*'|-?[\d.]*\d", "", cause.partition(" Its last line")[0])
