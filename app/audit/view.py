"""An audit in words, as a page and as rows. Each form says what was not checked."""

from collections.abc import Iterator, Sequence

from ruleproof.audit.queues import MOST_DRAWN
from ruleproof.audit.result import Audit, Count, Finding, Story, conclusion, early_ends, entry_for, remarks, stories
from ruleproof.base.errors import Status
from ruleproof.show import terminal
from ruleproof.show.terminal import counted, say

MOST_SHOWN = 50
_MOST_ROWS_TOLD = 10
HEADINGS = ("file", "row", "event_row", "series", "kind", "ids", "size", "invariant", "rule", "summary", "notes")


def headline(audit: Audit, finding: Finding) -> str:
    series = f" in {finding.series}" if finding.series else ""
    kind = finding.fault.value.replace("_", " ")
    return f"{audit.unit.capitalize()} {finding.row}{series}: {kind}, size {figure(finding.size)}"


def figure(size: float) -> str:
    return str(size) if isinstance(size, int) else f"{size:.9f}".rstrip("0").rstrip(".")


def sequel(audit: Audit, story: Story) -> str:
    """What follows a story's first finding."""
    first, *later = story.findings
    rows, more = [str(each.row) for each in later[:_MOST_ROWS_TOLD]], len(later) - _MOST_ROWS_TOLD
    *others, last = [*rows, f"{more:,} more"] if more > 0 else rows
    listed = f"{audit.unit}s {', '.join(others)} and {last}" if others else f"{audit.unit} {last}"
    return f"Order {first.against} is wronged again in {listed}: {counted(len(story.findings), 'finding')} in all."


def show(file: str, audit: Audit) -> None:
    say(f"{file}, under {audit.rulebook}" if audit.rulebook else file, "bold")
    told = stories(audit)
    for story in told[:MOST_SHOWN]:
        finding = story.findings[0]
        say()
        say(headline(audit, finding), terminal.BAD)
        say(finding.summary, indent=2)
        broken = f"{finding.invariants[0]}, {finding.rule}" if finding.invariants else finding.rule
        say(f"Breaks {broken}: {finding.sentence}" if finding.sentence else f"Departs from {broken}.", indent=2)
        for note in finding.notes:
            say(note, terminal.DOUBTFUL, indent=2)
        if story.findings[1:]:
            say(sequel(audit, story), terminal.BAD, indent=2)
    if len(told) > MOST_SHOWN:
        say()
        say(f"Only the first {MOST_SHOWN} are shown. --json and --csv give them all.")
    if audit.early_ends:
        say()
        say(f"Ended early by crossing the stop price, of {counted(audit.counts[Count.AUCTIONS], 'auction')}, 1081(iv):")
        members = [(member or "(no member given)", count) for member, count in early_ends(audit)]
        terminal.table(["Member", "Auctions"], members, numbers=["Auctions"])
    say()
    for remark in remarks(audit):
        say(remark, terminal.DOUBTFUL)
    is_clean = audit.status is Status.AS_EXPECTED and audit.counts[Count.CHECKED if audit.feed else Count.TRADES]
    say(conclusion(audit), terminal.GOOD if is_clean else terminal.BAD if audit.findings else terminal.DOUBTFUL)


def page(audits: Sequence[tuple[str, Audit]]) -> str:
    from ruleproof.show.pages.rendering import render

    told = {each.__name__: each for each in (conclusion, early_ends, figure, headline, remarks, sequel, on_page)}
    return render("audit/view.html", audits=audits, told=told, most=MOST_DRAWN)


def on_page(audit: Audit) -> Iterator[tuple[Story, list[Finding]]]:
    """Each story, with those of its findings that are among the first."""
    first = {id(each) for each in audit.findings[:MOST_DRAWN]}
    for story in stories(audit):
        if shown := [each for each in story.findings if id(each) in first]:
            yield story, shown


def rows(audits: Sequence[tuple[str, Audit]]) -> Iterator[Sequence[object]]:
    """Each file's findings, its early ends, and a last row with its conclusion, so that no table is silently empty."""
    for file, audit in audits:
        entries = [
            entry_for(each) | {"ids": " ".join(each.ids), "notes": " ".join(each.notes)} for each in audit.findings
        ]
        for member, count in early_ends(audit):
            summary = f"{member or 'A member that is not named'} ended {counted(count, 'auction')} early."
            entries.append({"kind": "early_ends", "ids": member, "size": count, "rule": "1081(iv)", "summary": summary})
        notes = " ".join(filter(None, [audit.error, audit.failure, *remarks(audit)]))
        entries.append({"kind": "conclusion", "summary": conclusion(audit), "notes": notes})
        yield from ([file, *map(entry.get, HEADINGS[1:])] for entry in entries)
