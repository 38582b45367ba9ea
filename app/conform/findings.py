"""Where an engine first parts from the reference, and what that breaks."""

import re
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from ruleproof.base.errors import BadInput
from ruleproof.base.notes import note
from ruleproof.conform import replies
from ruleproof.conform.engines import Engine, Failure
from ruleproof.conform.ranges import Scope
from ruleproof.conform.replies import UNSUPPORTED
from ruleproof.counterexamples.monitor import decisions_of
from ruleproof.counterexamples.numbers import Events
from ruleproof.counterexamples.replay import recording
from ruleproof.counterexamples.rulings import Ruling, judge
from ruleproof.files import scenarios
from ruleproof.files.expectations import Listings, entry
from ruleproof.files.scenarios import Scenario
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.prorata import Leftovers
from ruleproof.model.reports import Rejected, Trade
from ruleproof.show.outcomes import Moment, Outcome, play

FAULT, CHOICE = "fault", "choice"
LONG = 80  # events. No invariant is asked of a longer scenario, since that takes the whole book at every step.
_EACH_IN_TURN = 25  # Up to this length every start of a scenario is tried, and beyond it the search halves.
_MOST_REMEMBERED = 5000
_SECONDS_FOR_A_CASE, _SECONDS_FOR_AN_EVENT = 5.0, 0.01  # of the processor, for the reference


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
    def is_long(self) -> bool:
        return self.kind == FAULT and len(self.events) > LONG

    @property
    def name(self) -> str:
        if self.ruling.broken:
            return self.ruling.broken[0].name
        return f"{self.parts[0]}-differ" if self.kind == FAULT else self.kind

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

    def __init__(self, rulebook: Rulebook, engine: Engine, scope: Scope) -> None:
        self._rulebook, self._engine, self.scope = rulebook, engine, scope
        # What came of short starts of scenarios, which cases share and shrinking meets again and again.
        self._starts: dict[Events, tuple[Finding, bool] | None] = {}
        self.parts_given: dict[str, None] = {}

    def examined(self, events: Events) -> Finding | None:
        reference = played(self._rulebook, events)
        return None if reference is None else self.examine(reference)

    def examine(self, reference: Outcome) -> Finding | None:
        return self.examine_with_reply(reference)[0]

    def examine_with_reply(self, reference: Outcome) -> tuple[Finding | None, Listings | None]:
        """The first difference, and the reply to the whole scenario."""
        whole, reply = self._compare(reference)
        return whole if whole is None or reply is None else self._first(whole), reply

    def repeats(self, finding: Finding) -> bool:
        """Whether a new process of the engine does the same."""
        self._engine.stop()
        self._starts.clear()
        again = self.examine(finding.reference)
        return again is not None and again.group == finding.group

    def _compare(self, reference: Outcome) -> tuple[Finding | None, Listings | None]:
        """The whole scenario, without asking where or why."""
        line, scenario = "", scenarios.to_document(self._rulebook, reference.scenario.events)
        try:
            line = self._engine.ask(self.scope.types.spelt(scenario))
            reply = replies.read(line, self._rulebook.units)
        except Failure as failure:
            if failure.kind == "malformed" and not (line.rstrip().endswith("}") and '"trades"' in line):
                self._engine.stop()  # The real reply may be yet to come, and be taken for the next one's.
            return Finding(failure.kind, reference, cause=failure.cause), None
        self.parts_given |= dict.fromkeys(reply)
        parts = replies.differing(reference.listings, reply)
        return Finding(FAULT, reference, reply, tuple(parts)) if parts else None, reply

    def _first(self, whole: Finding) -> Finding:
        """An engine reports only at the end, so it is given one event more each time until it differs."""
        events, choice = whole.events, None
        self._starts = self._starts if len(self._starts) < _MOST_REMEMBERED else {}
        for length in range(1, min(len(events), _EACH_IN_TURN)):
            if (start := events[:length]) not in self._starts:
                found = self._differs(start)
                self._starts[start] = None if found is None else self._judged(found)
            if (judged := self._starts[start]) is not None:
                choice, is_final = judged
                if choice.kind != CHOICE or is_final:
                    return choice
        agrees, middle = _EACH_IN_TURN - 1, len(events) - 1  # Most often only the last event differs.
        while len(whole.events) - agrees > 1:
            if (found := self._differs(events[:middle])) is None:
                agrees = middle
            else:
                whole = found
            middle = (agrees + len(whole.events)) // 2
        found = self._judged(whole)[0]
        return choice if choice is not None and found.kind == CHOICE else found

    def _differs(self, start: Events) -> Finding | None:
        if (reference := played(self._rulebook, start, is_checked=True)) is None:
            return None
        found = self._compare(reference)[0]
        return None if found is None or found.kind == UNSUPPORTED else found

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
            session = rulebook.quick_session() if found.is_long else rulebook.mechanism.session(rulebook.rules)
            earlier = [report for event in before for report in session.play(event)]
            calls.clear()
            reports = session.play(last)
            in_the_event = list(calls)
            reports = [*reports, *session.finish()]
        settled = {
            part: [entry(part, report, rulebook.units) for report in earlier if isinstance(report, kind)]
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
        if found.is_long and not ruling.is_lawful:
            ruling = Ruling(note="The scenario is too long for that.")
        decisive = [report for report in reports if isinstance(report, Trade)] if "trades" in found.parts else []
        rules = tuple(dict.fromkeys(report.rule for report in decisive or reports))
        judged = replace(found, kind=CHOICE if ruling.is_lawful else FAULT, ruling=ruling, rules=rules)
        return judged, any(call is ruling.call for call in in_the_event)


def played(rulebook: Rulebook, events: Events, is_checked: bool = False) -> Outcome | None:
    """The reference's outcome, or None if the events are no scenario that a file can hold, or the reference fails."""
    outcome = attempted(rulebook, events, is_checked)
    return None if outcome is None or outcome.failure else outcome


def attempted(rulebook: Rulebook, events: Events, is_checked: bool = False) -> Outcome | None:
    """It `is_checked` if a file is known to hold the events."""
    try:
        with _within(_SECONDS_FOR_A_CASE + _SECONDS_FOR_AN_EVENT * len(events)):
            is_scenario = events and (is_checked or scenarios.reads_back(rulebook, events))
            return play(Scenario(rulebook, events)) if is_scenario else None
    except BadInput:
        return None
    except _TooSlow:
        note("the reference is too slow on some case, which is left out. --range can keep the numbers small.")
        return None


class _TooSlow(BaseException):
    """It is no Exception, or it would be taken for a failure of the reference."""


@contextmanager
def _within(seconds: float) -> Iterator[None]:
    """A rule that counts one by one would never finish with a size of 2**53."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def give_up(*_: object) -> None:
        raise _TooSlow

    before = signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def _before_the_end(outcome: Outcome) -> list[Moment]:
    return outcome.moments if outcome.moments[-1].event is not None else outcome.moments[:-1]


def _without_particulars(cause: str) -> str:
    """A Python error's type and place, or a message without its numbers and quoted values."""
    if found := re.fullmatch(r"(\w+)(?::.*)?( \(.+, line \d+\))", cause, re.DOTALL):
        return found[1] + found[2]
    return re.sub(r"'[^']*'|-?[\d.]*\d", "", cause.partition(" Its last line")[0])
