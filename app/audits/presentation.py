"""An audit in words, as JSON and as rows. Each form says what was not checked."""

from collections.abc import Iterator, Sequence

from ruleproof import terminal
from ruleproof.audits.results import Audit, Count, Finding
from ruleproof.documents import FORMAT, Document
from ruleproof.errors import Status
from ruleproof.terminal import say

MOST_SHOWN = 50
HEADINGS = ("file", "row", "event_row", "series", "kind", "ids", "size", "invariant", "rule", "summary", "notes")

_REMARKS = {
    Count.CHOICES: "Lawful choices that differ from the reference engine's: {:,}.",
    Count.LATE: "Trade rows that stand below later events than the one that caused them: {:,}.",
    Count.UNPRICED: "Trade rows with no price, so that it is not checked: {:,}.",
    Count.LEG_PRICES: "Executions in the legs whose prices are checked only by their net: {:,}.",
    Count.UNTIMED: "Auctions taken to have run their time, since the log's times do not tell: {:,}.",
    Count.ANONYMOUS: "Responses not checked under 1081(iii), since they or their auction name no member: {:,}.",
}


def conclusion(audit: Audit) -> str:
    events, trades = audit.counts[Count.EVENTS], audit.counts[Count.TRADES]
    found = _counted(len(audit.findings), "finding") if audit.findings else "No finding"
    if audit.error or audit.failure:
        why = "The log is cut off" if audit.is_cut_off else "The audit stopped short"
        return f"{why}. {found} up to there." if events or trades else "Nothing was audited."
    if not events and not trades:
        return "The log has no events, so nothing was checked."
    if trades:
        return f"{found} in {_counted(events, 'event')} and {_counted(trades, 'trade row')}."
    return f"{found} in {_counted(events, 'event')}. The log has no trade rows, so no allocation was checked."


def remarks(audit: Audit) -> list[str]:
    counted = [words.format(audit.counts[count]) for count, words in _REMARKS.items() if audit.counts[count]]
    return [*(f"{each[0].upper()}{each[1:]}." for each in audit.warnings), *counted]


def early_ends(audit: Audit) -> list[tuple[str, int]]:
    """By member, the most first."""
    return sorted(audit.early_ends.items(), key=lambda each: (-each[1], each[0]))


def headline(audit: Audit, finding: Finding) -> str:
    series = f" in {finding.series}" if finding.series else ""
    return (
        f"{audit.unit.capitalize()} {finding.row}{series}: {finding.fault.value.replace('_', ' ')}, size {finding.size}"
    )


def show(file: str, audit: Audit) -> None:
    say(f"{file}, under {audit.rulebook}" if audit.rulebook else file, "bold")
    for finding in audit.findings[:MOST_SHOWN]:
        say()
        say(headline(audit, finding), terminal.BAD)
        say(finding.summary, indent=2)
        broken = f"{finding.invariants[0]}, {finding.rule}" if finding.invariants else finding.rule
        say(f"Breaks {broken}: {finding.sentence}" if finding.sentence else f"Departs from {broken}.", indent=2)
        for note in finding.notes:
            say(note, terminal.DOUBTFUL, indent=2)
    if len(audit.findings) > MOST_SHOWN:
        say()
        say(f"Only the first {MOST_SHOWN} are shown. --json and --csv give them all.")
    if audit.early_ends:
        say()
        say(
            f"Ended early by crossing the stop price, of {_counted(audit.counts[Count.AUCTIONS], 'auction')}, 1081(iv):"
        )
        members = [(member or "(no member given)", count) for member, count in early_ends(audit)]
        terminal.table(["Member", "Auctions"], members, numbers=["Auctions"])
    say()
    for remark in remarks(audit):
        say(remark, terminal.DOUBTFUL)
    is_clean = audit.status is Status.AS_EXPECTED and audit.counts[Count.TRADES]
    say(conclusion(audit), terminal.GOOD if is_clean else terminal.BAD if audit.findings else terminal.DOUBTFUL)


def document(file: str, audit: Audit) -> Document:
    return {
        "format": FORMAT,
        "file": file,
        "rulebook": audit.rulebook or None,
        "findings": [_entry(finding) for finding in audit.findings],
        "conclusion": conclusion(audit),
        "error": audit.error or audit.failure or None,
        "cut_off": audit.is_cut_off,
        "early_ends": [{"member": member or None, "auctions": count} for member, count in early_ends(audit)],
        "counts": {count.value: audit.counts[count] for count in Count},
        "notes": remarks(audit),
    }


def rows(audits: Sequence[tuple[str, Audit]]) -> Iterator[Sequence[object]]:
    """Each file's findings, its early ends, and a last row with its conclusion, so that no table is silently empty."""
    for file, audit in audits:
        entries = [_entry(each) | {"ids": " ".join(each.ids), "notes": " ".join(each.notes)} for each in audit.findings]
        for member, count in early_ends(audit):
            summary = f"{member or 'A member that is not named'} ended {_counted(count, 'auction')} early."
            entries.append({"kind": "early_ends", "ids": member, "size": count, "rule": "1081(iv)", "summary": summary})
        notes = " ".join(filter(None, [audit.error, audit.failure, *remarks(audit)]))
        entries.append({"kind": "conclusion", "summary": conclusion(audit), "notes": notes})
        yield from ([file, *map(entry.get, HEADINGS[1:])] for entry in entries)


def _entry(finding: Finding) -> Document:
    return {
        "row": finding.row,
        "ids": finding.ids,
        "rule": finding.rule,
        "summary": finding.summary,
        "kind": finding.fault.value,
        "invariant": next(iter(finding.invariants), None),
        "invariants": finding.invariants,
        "size": finding.size,
        "series": finding.series or None,
        "event_row": finding.event_row,
        "notes": finding.notes,
    }


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
