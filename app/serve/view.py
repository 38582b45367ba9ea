"""The page, the parts of it that each piece of work fills in, and the copies that are saved."""

import re
from collections import defaultdict
from typing import TYPE_CHECKING

from ruleproof.files import documents, rulebooks, scenarios
from ruleproof.files.documents import Document
from ruleproof.files.feeds.telling import FORMATS
from ruleproof.files.scenarios import Scenario
from ruleproof.files.shipped import shipped
from ruleproof.invariants.rulebooks import BUILT_IN, all_probes
from ruleproof.model.reports import Broadcast, Rejected, Trade
from ruleproof.serve.result import Start, Trial, change
from ruleproof.show import ledger
from ruleproof.show.narration import report_sentence
from ruleproof.show.outcomes import Outcome, play
from ruleproof.show.pages.rendering import render
from ruleproof.show.terminal import printable

if TYPE_CHECKING:
    from ruleproof.ask import Answer

_LAST_PRICE = re.compile(r"(-?)(\d[\d.]*?)(\.?)$")
# What an audit says to a person at a terminal, and what that comes to here.
_ADVICE = {
    "Pass --rulebook.": "Choose one above.",
    "pass --rulebook.": "choose one above.",
    " --columns": " a column map",
}


def desk(nonce: str, largest_request: int, largest_log: int) -> str:
    examples = [
        (rulebook, [(path.stem, scenarios.load(path).title) for kind, path in shipped(name) if kind == "example"])
        for name, rulebook in BUILT_IN.items()
    ]
    limits = {"largest_request": largest_request, "largest_log": largest_log}
    offered = {"rulebooks": BUILT_IN, "probes": all_probes(), "examples": examples, "formats": FORMATS}
    return render("serve/desk.html", nonce=nonce, **limits, **offered)


def introduction(start: Start) -> str:
    return _part("introduction", start=start)


def played(trial: Trial) -> Document:
    return {
        "fates": _fates(trial.now),
        "outcome": _part("outcome", trial=trial),
        "steps": _part("steps", outcome=trial.now),
        "beside": _part("beside", trial=trial),
    }


def saved_trial(trial: Trial) -> str:
    return _render("serve/saved.html", title=trial.title or "A scenario", trial=trial, answer=None, case=None)


def answered(answer: "Answer") -> Document:
    case = None if answer.events is None else play(Scenario(answer.rulebook, answer.events))
    scenario = answer.scenario()
    return {
        "html": _part("answer", answer=answer, case=case),
        "page": _render("serve/saved.html", title="Can this happen?", trial=None, answer=answer, case=case),
        "scenario": scenario and documents.readable(scenario),
    }


def audited(page: str) -> Document:
    """The log's own text is escaped by now, so the only such tags are the page's."""
    inner = page.partition("<main>")[2].rpartition("</main>")[0]
    for flag, words in _ADVICE.items():
        inner = inner.replace(flag, words)
    return {"html": inner, "page": page}


def _part(name: str, **values: object) -> str:
    return _render("serve/part.html", name=name, values=values)


def _render(template: str, **values: object) -> str:
    told = {
        "change": change,
        "changed_settings": rulebooks.changed_settings,
        "deciding_rules": ledger.deciding_rules,
        "happenings": _happenings,
        "settings": rulebooks.settings,
        "story": _story,
    }
    return render(template, told=told, **values)


def _happenings(outcome: Outcome) -> list[tuple[str, str, bool]]:
    """Each report that settles something: its words, its paragraph, and whether it is a trade."""
    reports = [each for moment in outcome.moments for each in moment.reports if not isinstance(each, Broadcast)]
    told = [(report_sentence(e, outcome.scenario.rulebook.units), e.rule, isinstance(e, Trade)) for e in reports]
    return [(_in_dollars(words) if is_trade else words, rule, is_trade) for words, rule, is_trade in told]


def _fates(outcome: Outcome) -> dict[int, list[str]]:
    """By the number of a row of the table, what becomes of it."""
    found: dict[int, list[str]] = defaultdict(list)
    for entry in ledger.in_view(outcome):
        if entry.is_accepted:
            found[outcome.moments[entry.at].number or 0].append(f"{entry.id} {_story(entry)}.")
    for moment in outcome.moments:
        found[moment.number or 0] += [report_sentence(each) for each in moment.reports if isinstance(each, Rejected)]
    return {number: [printable(each) for each in lines] for number, lines in found.items()}


def _story(entry: ledger.Entry) -> str:
    return "; ".join(_in_dollars(each.words) if each.is_trade else each.words for each in entry.fates) or entry.story


def _in_dollars(trade: str) -> str:
    """The words for a trade end in its price."""
    return _LAST_PRICE.sub(r"\1$\2\3", trade)
