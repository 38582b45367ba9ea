"""Rule 1081(iii) and (iv), which bind members and which the engine does not enforce."""

from collections.abc import Sequence

from ruleproof.audit.result import Audit, Count, Fault, Finding
from ruleproof.model.events import Enter, Event, Replace, Solicit
from ruleproof.model.orders import Kind
from ruleproof.model.reports import Broadcast, Explanation, Report
from ruleproof.model.sessions import Follower

_CROSSINGS = ("1081(ii)(B)(2)", "1081(ii)(B)(3)")
_OWN_RESPONSE = "An Initiating Member may not send a Response to its own auction."


class Conduct:
    def __init__(self, audit: Audit) -> None:
        self._audit = audit
        self._pairs: dict[str, Solicit] = {}  # by series: the latest to be auctioned, until its member answers it

    def watch(self, number: int, event: Event, before: Follower, reports: Sequence[Report]) -> None:
        if isinstance(event, Solicit) and any(isinstance(report, Broadcast) for report in reports):
            self._pairs[event.series] = event
            self._audit.counts[Count.AUCTIONS] += 1
        if isinstance(event, Enter) and event.kind is Kind.RESPONSE:
            pair = self._pairs.get(event.series)
            if pair is not None and pair.id in before.awaited():
                self._check(number, pair, event)
        for report in reports:
            if isinstance(report, Explanation) and report.rule in _CROSSINGS:
                self._audit.early_ends[_sender(event, before)] += 1

    def _check(self, number: int, pair: Solicit, response: Enter) -> None:
        if not (pair.member and response.member):
            self._audit.counts[Count.ANONYMOUS] += 1
        elif pair.member == response.member:
            del self._pairs[pair.series]
            summary = f"{pair.member} started the auction of {pair.id}, and answers it with {response.id}."
            terms = Fault.OWN_RESPONSE, [pair.id, response.id], response.size, summary, "1081(iii)"
            self._audit.findings.append(Finding(number, number, pair.series, *terms, sentence=_OWN_RESPONSE))


def _sender(event: Event, before: Follower) -> str:
    if event.member or not isinstance(event, Replace):
        return event.member
    return next((getattr(order, "member", "") for order in before.book() if order.id == event.id), "")
