"""What each reading bears on, for a person at a terminal."""

from ruleproof.invariants.verdicts import Verdict
from ruleproof.readings.flips import line_of
from ruleproof.readings.result import NOT_CLAIMED, ONE_AT_A_TIME, Reading, Readings, Retrial
from ruleproof.show import terminal
from ruleproof.show.headings import heading
from ruleproof.show.terminal import counted, say
from ruleproof.show.verdicts import title, verdict_words


def show(found: Readings) -> None:
    heading(found.rulebook)
    switched = [each for each in found.readings if each.switch is not None]
    for reading in switched:
        _show_reading(reading)
    if fixed := [each.name for each in found.readings if each.switch is None]:
        say(f"Not tried, having no switch: {', '.join(fixed)}. `ruleproof list` gives their words.")
        say()
    if not switched:
        say("No reading of this rulebook has a switch.")
        return
    _show_findings(found)
    for each in found.undecided:
        say(f"Undecided under {each.rulebook}: {each.invariant.name}. {each.note}", terminal.DOUBTFUL)
    tried, telling = ({each.name for each in some} for some in (switched, [e for e in switched if e.changes]))
    say(
        f"{counted(len(tried), 'reading')} tried. Verdicts change with {len(telling) or 'none'}. {ONE_AT_A_TIME}",
        "bold",
    )


def _show_reading(reading: Reading) -> None:
    assert reading.switch is not None
    say(f"{reading.name}: {reading.line}", "bold")
    say(reading.sentence, indent=2)
    for value in reading.switch.values[1:]:
        retrials = [each for each in reading.retrials if each.flip.value == value]
        changes = [each for each in retrials if each.is_change]
        outcome = f"{counted(len(changes), 'verdict')} change{'s' * (len(changes) == 1)}" if changes else "none changes"
        line = line_of(reading.switch.setting, value)
        say(f"With {line}: {counted(len(retrials), 'invariant')} checked again, and {outcome}.", indent=2)
        for each in changes:
            words, style = _change(each)
            say(f"{words}: {each.after.invariant.name} ({_verdicts(each)})", style, indent=4)
            say(each.after.invariant.sentence, indent=6)
    if reading.reworded:
        say(f"These keep their verdicts, but their terms follow the setting: {', '.join(reading.reworded)}.", indent=2)
    say()


def _change(retrial: Retrial) -> tuple[str, str]:
    before, after = retrial.before, retrial.after
    if after.verdict is Verdict.REFUTED:
        return "Guarantee lost" if before is not None and before.holds else "New finding", terminal.BAD
    if after.holds and (before is None or not before.holds):
        return "Finding goes" if before and before.verdict is Verdict.REFUTED else "New guarantee", terminal.GOOD
    return "Changed" if after.holds else "No longer shown", terminal.DOUBTFUL


def _verdicts(retrial: Retrial) -> str:
    now = NOT_CLAIMED if retrial.verdict == NOT_CLAIMED else verdict_words(retrial.after)
    return now if retrial.before is None else f"was {verdict_words(retrial.before)}, now {now}"


def _show_findings(found: Readings) -> None:
    rows = []
    for finding in (each for each in found.findings if each.verdict is Verdict.REFUTED):
        dependence = found.dependence(finding)
        parts = [f"needs {each.flip.switch.reading}" for each in dependence.needs]
        parts += [f"may need {each.flip.switch.reading}" for each in dependence.unsettled]
        rows.append(
            (
                f"{title(found.rulebook, finding.invariant)} ({finding.invariant.name})",
                ", ".join(dict.fromkeys(parts)) or "holds under every reading tried",
            )
        )
    if rows:
        terminal.table(["Finding", "Readings"], rows)
        say()
