"""From what the page sends to a scenario that is opened or played, or a question that is answered."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from ruleproof import probe
from ruleproof.ask import Answer, ask, parse
from ruleproof.base.errors import BadInput, unknown, within
from ruleproof.base.notes import note
from ruleproof.base.options import checked
from ruleproof.files import documents, rulebooks, scenarios
from ruleproof.files.documents import Document, as_list, as_object, by_keyword
from ruleproof.files.scenarios import Scenario
from ruleproof.files.shipped import shipped
from ruleproof.files.values import NAME, TEXT
from ruleproof.invariants.claims import Rulebook
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.serve.result import Start, Trial
from ruleproof.show.outcomes import Outcome, play
from ruleproof.show.terminal import counted
from ruleproof.verify import Results

Found = TypeVar("Found")

MOST_EVENTS = 300  # Each is a row of controls.


def rulebook_in(given: Document) -> Rulebook:
    with within("rulebook"):
        return rulebooks.load(NAME.read(given.get("rulebook")))


def opened(given: Document) -> Start:
    """From the `text` of a file, or else a `rulebook` with one of its `question`s or `example`s, or with no orders."""
    if "text" in given:
        with within(TEXT.read(given.get("name", "")) or "the file"):
            return Start(play(_scenario(documents.parse(TEXT.read(given["text"])))))
    rulebook = rulebook_in(given)
    if "question" in given:
        probes = {each.name: each for each in rulebook.mechanism.probes if rulebook.name in each.rulebooks}
        (inquiry,) = probe.inquiries_into([_one("question", given, probes)], [rulebook])
        return _question(inquiry)
    if "example" in given:
        return Start(play(scenarios.load(_one("example", given, _shipped(rulebook, "example")))))
    return Start(play(Scenario(rulebook, ())))


def tried(given: Document) -> Trial:
    """The `events` in place of those of the scenario that `start` opens, and again with the settings `switched`."""
    with within("start"):
        names = tuple((name, TEXT.read(value)) for name, value in as_object(given.get("start")).items())
    start = _reopened(names)
    first = start.outcome.scenario
    document = scenarios.to_document(first.rulebook, ()) | {"events": given.get("events", [])}
    scenario = replace(first, events=_scenario(document).events)
    now = start.outcome if scenario.events == first.events else play(replace(scenario, expect={}))
    return Trial(start, now, _switched(scenario, as_object(given.get("switched", {}))))


def asked(given: Document, tell: Callable[[str], None]) -> Answer:
    rulebook = rulebook_in(given)
    return ask(rulebook, parse(TEXT.read(given.get("condition", "")), rulebook.mechanism), checked(), tell)


@lru_cache(maxsize=4)
def _reopened(given: tuple[tuple[str, str], ...]) -> Start:
    """Every keystroke is set against the same start."""
    return opened(dict(given))


def _scenario(document: object) -> Scenario:
    rows = as_list(by_keyword(as_object(document).items()).get("events", []))
    if len(rows) > MOST_EVENTS:
        raise BadInput(f"it has {len(rows):,} events, and the table holds {MOST_EVENTS}. An audit takes any number.")
    scenario = scenarios.from_document(document)
    if trades := len(rows) - len(scenario.events):
        note(f"The table leaves out the file's {counted(trades, 'reported trade')}. An audit checks those.")
    return scenario


def _question(inquiry: probe.Inquiry) -> Start:
    """The probe's answer is given only if its saved witness breaks the claim on today's engine."""
    rulebook, name = inquiry.rulebook, inquiry.probe.name
    witness = _shipped(rulebook, "witness").get(name)
    events = () if witness is None else scenarios.load(witness).events
    outcome = play(Scenario(rulebook, events, inquiry.probe.title, inquiry.probe.source, breaks=inquiry.invariant))
    if outcome.broken is None:
        raise BadInput(f"no saved orders show this. `ruleproof probe {name}` looks for some.")
    finding = Finding(rulebook.name, inquiry.invariant, Verdict.REFUTED, events=events)
    return Start(outcome, probe.Answer(inquiry, Results({rulebook.name: rulebook}, [finding])))


def _switched(scenario: Scenario, settings: Document) -> Outcome | None:
    with within("settings"):
        rulebook = rulebooks.with_settings(scenario.rulebook, settings)
        if rulebook.units != scenario.rulebook.units:
            raise BadInput("two outcomes cannot be compared in different decimals")
    if rulebook.rules == scenario.rulebook.rules:
        return None
    claims = {each.name: each.under(rulebook.rules) for each in rulebook.mechanism.invariants}
    return play(Scenario(rulebook, scenario.events, breaks=scenario.breaks and claims[scenario.breaks.name]))


def _shipped(rulebook: Rulebook, kind: str) -> dict[str, Path]:
    return {path.stem: path for each, path in shipped(rulebook.base) if each == kind}


def _one(what: str, given: Document, known: Mapping[str, Found]) -> Found:
    if (name := NAME.read(given[what])) not in known:
        raise unknown(what, name, known)
    return known[name]
