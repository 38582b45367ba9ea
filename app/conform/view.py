"""A conformance report for a person at a terminal."""

import json
from itertools import zip_longest
from typing import TypeVar

from ruleproof.base.errors import Status
from ruleproof.conform.coverage import Coverage
from ruleproof.conform.findings import CHOICE, FAULT
from ruleproof.conform.result import AGREED, VERDICTS, Divergence, Report, note_on, summary
from ruleproof.conform.settings import Changes
from ruleproof.conform.suite import BOUNDARY, EDGE, HYPOTHESIS, OWN, SAVED, SOLVER, WALK
from ruleproof.counterexamples.combinations import ORDERS
from ruleproof.counterexamples.numbers import prices_in, sizes_in, values
from ruleproof.files.documents import Document
from ruleproof.files.expectations import Listings
from ruleproof.show import narration, terminal
from ruleproof.show.headings import heading
from ruleproof.show.terminal import say

Line = TypeVar("Line")

_FUNCTIONS_NAMED = 8
_REASONS_NAMED = 5
_LINES_AT_EACH_END = 12
_LARGE = 2**15
_ORIGINS = {
    SAVED: "saved",
    OWN: "of your own",
    EDGE: "at the edges",
    SOLVER: "from the solver",
    BOUNDARY: "at their boundaries",
    HYPOTHESIS: "from Hypothesis",
    WALK: "random runs",
}


def show(report: Report) -> None:
    engine, seed = report.engine, report.seed
    heading(report.rulebook)
    for number, divergence in enumerate(report.divergences, 1):
        _show_divergence(number, divergence)
    if report.kinds_not_shown:
        say(f"Rarer kinds, not shown: {report.kinds_not_shown}.")
    run = report.run
    counts = ", ".join(f"{run[origin]} {words}" for origin, words in _ORIGINS.items() if run[origin])
    say(f"Cases: {counts or 'none'}. Seed: {seed}.")
    if report.scope.types.left_out:
        say(f"Left out: {', '.join(report.scope.types.left_out)}.")
    if given := report.scope.range.given:
        say(f"Range: {', '.join(f'{name}={value}' for name, value in given.items())}.")
    if report.compared:
        say(f"Compared: {', '.join(report.compared)}.")
    if not report.is_cut_short:
        _show_coverage(report.coverage)
    _show_excused(report)
    say()
    if engine is not None and run:
        verdicts = (f"{report.verdicts[kind]} {words}" for kind, words in VERDICTS.items() if report.verdicts[kind])
        say(f"{engine}: of {run.total()} cases, {', '.join(verdicts)}.")
    if failures := report.reference_failures:
        say(f"The reference itself fails on {len(failures)} cases. {failures[0]}", terminal.BAD)
    if report.is_cut_short:
        say("The run stopped at the first fault.")
    elif report.not_run or not run:
        missed = f"{report.not_run} of the solver's cases were not run" if run else "no case was run"
        say(f"Time ran out, and {missed}. Raise --budget.", terminal.DOUBTFUL)
    elif report.edges_not_run:
        say(f"Time ran out, and {report.edges_not_run} edge cases were not run. Raise --budget.", terminal.DOUBTFUL)
    elif report.status is Status.UNDECIDED:
        say("The engine supports no case, so nothing was checked.", terminal.DOUBTFUL)
    if report.settings is not None:
        fails = any(each.finding.kind not in (FAULT, CHOICE) for each in report.divergences)
        verdict = "Its results would agree" if fails else "It would conform"
        say(
            f"{verdict} with {_spelt(report.settings)}, going by {report.answers_kept} of its replies.",
            terminal.DOUBTFUL,
        )
    if engine is not None and report.status is Status.AS_EXPECTED:
        say(f"No {'new ' * any(report.accepted.values())}fault found. A test is not a proof.", terminal.GOOD)
    elif report.has_faults:
        say("The engine does not conform.", terminal.BAD)


def _show_excused(report: Report) -> None:
    for case, verdict in report.files:
        if verdict != AGREED:
            say(f"{case.file}: {verdict}.")
    for each, cases in report.accepted.items():
        needs = f" with {', '.join(each.needs)}" * bool(each.needs) + f", {each.cause}" * bool(each.cause)
        met = f"in {terminal.counted(cases, 'case')}" if cases else "but never met"
        say(
            f"Accepted, {met}: {each.name or 'any difference'}{needs}. {each.reason}",
            "" if cases else terminal.DOUBTFUL,
        )
    for reason, cases in report.unsupported.most_common(_REASONS_NAMED):
        say(f"Unsupported, in {terminal.counted(cases, 'case')}: {reason}")
    if others := len(report.unsupported.most_common()[_REASONS_NAMED:]):
        say(f"--json lists {others} more reasons.", indent=2)


def _spelt(changes: Changes) -> str:
    return " and ".join(f"{name} = {json.dumps(value)}" for name, value in changes.items())


def _ends(lines: list[Line], gap: Line) -> list[Line]:
    """The middle of a long list is left to --json and --save."""
    is_short = len(lines) <= 3 * _LINES_AT_EACH_END
    return lines if is_short else [*lines[:_LINES_AT_EACH_END], gap, *lines[-_LINES_AT_EACH_END:]]


def _show_divergence(number: int, divergence: Divergence) -> None:
    finding = divergence.finding
    cases = f"{divergence.cases} case{'s' * (divergence.cases != 1)}"
    say(f"{number}. {summary(finding)} ({cases}).", terminal.DOUBTFUL if finding.kind == CHOICE else terminal.BAD)
    for invariant in finding.ruling.broken[:1]:
        readings = f" Readings: {', '.join(invariant.readings)}." if invariant.readings else ""
        say(f"{invariant.name}, {invariant.rule}: {invariant.sentence}{readings}", indent=3)
    if others := finding.ruling.broken[1:]:
        say(f"Also broken: {'; '.join(f'{each.name}, {each.rule}' for each in others)}.", indent=3)
    if note := note_on(finding):
        say(note, indent=3)
    if not divergence.is_least:
        say("Time ran out before this scenario was fully shrunk.", indent=3)
    if not divergence.repeats:
        say("A new process of the engine did not do the same: it keeps state, or depends on chance.", indent=3)
    if divergence.settings:
        say(f"The reference does the same with {', or '.join(map(_spelt, divergence.settings))}.", indent=3)
    events = finding.events
    if finding.is_long or any(each >= _LARGE for each in values(events, (*prices_in(events), *sizes_in(events)))):
        say("If this is beyond what the engine supports, say so with --range.", indent=3)
    if finding.kind != CHOICE:
        say(f'For --accept: name = "{finding.name}", needs = {json.dumps(divergence.needs)}', indent=3)
    say()
    lines = []
    for place, event in enumerate(finding.events, 1):
        when = f" At {event.time} ms." * (event.time > 0)
        lines.append(f"{place}  {narration.event_sentence(event, finding.reference.scenario.rulebook.units)}{when}")
    for line in _ends(lines, "..."):
        say(line, indent=3)
    say()
    if finding.reply is not None:
        expected, reply = finding.reference.listings, finding.reply
        parts = list(reply) if finding.parts == ("labels",) else finding.parts
        terminal.table(["", "The reference", "The engine"], [row for p in parts for row in _rows(p, expected, reply)])
        say()


def _rows(part: str, expected: Listings, reply: Listings) -> list[tuple[str, str, str]]:
    by_id = {each.get("id"): each for each in expected[part]}
    disputed = {
        name for each in reply[part] for name in each if by_id.get(each.get("id"), each).get(name) != each[name]
    }
    ours, theirs = ([_told(each, disputed) for each in side[part]] or ["none"] for side in (expected, reply))
    if max(len(ours), len(theirs)) > _LINES_AT_EACH_END:
        bare, shared = [each.partition(" (")[0] for each in ours], {each.partition(" (")[0] for each in theirs}
        if shared := shared.intersection(bare):
            part = f"{part} that differ"
            ours, theirs = (
                [x for x in side if x.partition(" (")[0] not in shared] or ["none"] for side in (ours, theirs)
            )
    rows = [("" if n else part, *pair) for n, pair in enumerate(zip_longest(ours, theirs, fillvalue=""))]
    return _ends(rows, ("", "...", "..."))


def _told(entry: Document, disputed: set[str]) -> str:
    """An entry in few words. Of its further fields, only those in `disputed` are told."""
    series = f"{entry['series']}: " if "series" in entry else ""
    rule = f" ({entry['rule']})" if "rule" in entry else ""
    if "buy" in entry:
        return f"{series}{entry['buy']} buys {entry['size']} from {entry['sell']} at {entry['price']}{rule}"
    terms = "".join(f" {'at ' * (name == 'price')}{entry[name]}" for name in ("side", "size", "price") if name in entry)
    told = ("series", "id", "side", "size", "price", "rule")
    marks = "".join(
        f", {name} {value}".lower() for name, value in entry.items() if name in disputed and name not in told
    )
    return f"{series}{entry['id']}{':' * bool(terms)}{terms}{marks}{rule}"


def _show_coverage(coverage: Coverage) -> None:
    say(f"Branches of the rule reached: {coverage.branches - len(coverage.unreached)} of {coverage.branches}.")
    if functions := list(dict.fromkeys(each.function for each in coverage.unreached)):
        more = len(functions[_FUNCTIONS_NAMED:])
        listed = ", ".join(functions[:_FUNCTIONS_NAMED]) + f" and {more} more" * bool(more)
        say(f"The rest are in {listed}. --json lists each.", indent=2)
    say(f"Combinations of deciding clauses reached: {coverage.replayed} of {coverage.combinations} found.")
    if coverage.unfinished:
        say(f"There may be more: it did not finish with {', '.join(coverage.unfinished)}.", indent=2)
    else:
        say(f"It can stage no other with up to {ORDERS} orders on the book.", indent=2)
    say(f"Paragraphs cited: {'; '.join(coverage.paragraphs) or 'none'}.")
