"""A conformance report for a person at a terminal."""

from itertools import zip_longest

from ruleproof.base.errors import Status
from ruleproof.conform.coverage import Coverage
from ruleproof.conform.findings import CHOICE
from ruleproof.conform.result import VERDICTS, Divergence, Report, note_on, summary
from ruleproof.conform.suite import BOUNDARY, HYPOTHESIS, SOLVER
from ruleproof.counterexamples.combinations import ORDERS
from ruleproof.files.documents import Document
from ruleproof.files.expectations import Listings
from ruleproof.show import narration, terminal
from ruleproof.show.headings import heading
from ruleproof.show.terminal import say

_FUNCTIONS_NAMED = 8


def show(report: Report) -> None:
    engine, seed = report.engine, report.seed
    heading(report.rulebook)
    for number, divergence in enumerate(report.divergences, 1):
        _show_divergence(number, divergence)
    if report.kinds_not_shown:
        say(f"Rarer kinds, not shown: {report.kinds_not_shown}.")
    run = report.run
    say(
        f"Cases: {run[SOLVER]} from the solver, {run[BOUNDARY]} at their boundaries, "
        f"{run[HYPOTHESIS]} from Hypothesis with seed {seed}."
    )
    if report.types.left_out:
        say(f"Left out: {', '.join(report.types.left_out)}.")
    if report.compared:
        say(f"Compared: {', '.join(report.compared)}.")
    _show_coverage(report.coverage)
    say()
    if engine is not None and run:
        verdicts = (f"{report.verdicts[kind]} {words}" for kind, words in VERDICTS.items() if report.verdicts[kind])
        say(f"{engine}: of {run.total()} cases, {', '.join(verdicts)}.")
    if failures := report.reference_failures:
        say(f"The reference itself fails on {len(failures)} cases. {failures[0]}", terminal.BAD)
    if report.not_run or not run:
        missed = f"{report.not_run} of the solver's cases were not run" if run else "no case was run"
        say(f"Time ran out, and {missed}. Raise --budget.", terminal.DOUBTFUL)
    if engine is not None and report.status is Status.AS_EXPECTED:
        say("No fault found. A test is not a proof.", terminal.GOOD)
    elif report.verdicts.keys() - {"agreed", CHOICE}:
        say("The engine does not conform.", terminal.BAD)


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
    say()
    for place, event in enumerate(finding.events, 1):
        when = f" At {event.time} ms." * (event.time > 0)
        say(f"{place}  {narration.event_sentence(event, finding.reference.scenario.rulebook.units)}{when}", indent=3)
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
    return [("" if n else part, *pair) for n, pair in enumerate(zip_longest(ours, theirs, fillvalue=""))]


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
