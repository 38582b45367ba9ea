"""Results as JUnit XML, which CI systems show as test cases."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ruleproof import documents
from ruleproof.errors import Status
from ruleproof.invariants.verdicts import Finding
from ruleproof.replays import Replay
from ruleproof.results import Results, status, verdict_words
from ruleproof.terminal import printable


def to_xml(results: Results) -> str:
    """A suite for each rulebook. A surprise is a failure, and an undecided invariant an error."""
    cases = [_finding_case(results, each) for each in results.findings] + list(map(_replay_case, results.replays))
    root = Element("testsuites", _totals(cases), name="ruleproof")
    for name in dict.fromkeys(case.attrib["classname"] for case in cases):
        own = [case for case in cases if case.attrib["classname"] == name]
        SubElement(root, "testsuite", _totals(own), name=name).extend(own)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def details(results: Results, finding: Finding) -> str:
    """All that a test runner shows of one invariant."""
    invariant, verdict = finding.invariant, verdict_words(finding)
    lines = [f"{invariant.rule}: {invariant.sentence}", f"Verdict: {verdict}. {finding.note}".strip()]
    lines += [f"Assumes: {each.sentence}" for each in invariant.decision.assumptions]
    if (witness := results.witness(finding)) is not None:
        lines += documents.readable(witness).splitlines()
    return _lines(lines)


def _finding_case(results: Results, finding: Finding) -> Element:
    invariant, verdict = finding.invariant, verdict_words(finding)
    case = _case(finding.rulebook, invariant.name, finding.seconds)
    if finding.as_expected:
        SubElement(case, "system-out").text = details(results, finding)
    else:
        tag = "error" if status(finding) is Status.UNDECIDED else "failure"
        message = f"{verdict}; expected: {invariant.expected.value}"
        SubElement(case, tag, message=message, type=finding.verdict.value).text = details(results, finding)
    return case


def _replay_case(replay: Replay) -> Element:
    case = _case(replay.rulebook, f"{replay.kind} {replay.name}", 0.0)
    if replay.surprises:
        SubElement(case, "failure", message="does not replay", type=replay.kind).text = _lines(replay.surprises)
    return case


def _case(rulebook: str, name: str, seconds: float) -> Element:
    return Element("testcase", classname=printable(rulebook), name=printable(name), time=f"{seconds:.3f}")


def _lines(lines: list[str]) -> str:
    """XML has no way to hold most control characters."""
    return "\n".join(map(printable, lines))


def _totals(cases: list[Element]) -> dict[str, str]:
    return {
        "tests": str(len(cases)),
        "failures": str(sum(case.find("failure") is not None for case in cases)),
        "errors": str(sum(case.find("error") is not None for case in cases)),
        "time": f"{sum(float(case.attrib['time']) for case in cases):.3f}",
    }
