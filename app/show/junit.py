"""JUnit XML, which CI systems show as test cases."""

from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ruleproof.base.errors import Status
from ruleproof.show.terminal import printable


@dataclass(frozen=True)
class Case:
    suite: str
    name: str
    status: Status
    kind: str  # of failure, if it is one
    message: str
    details: Sequence[str]
    seconds: float = 0.0

    @property
    def text(self) -> str:
        """XML has no way to hold most control characters."""
        return "\n".join(map(printable, self.details))


def to_xml(listed: Sequence[Case]) -> str:
    """A surprise is a failure, and an open question an error."""
    cases = list(map(_element, listed))
    root = Element("testsuites", _totals(cases), name="ruleproof")
    for name in dict.fromkeys(case.attrib["classname"] for case in cases):
        own = [case for case in cases if case.attrib["classname"] == name]
        SubElement(root, "testsuite", _totals(own), name=name).extend(own)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _element(case: Case) -> Element:
    element = Element(
        "testcase", classname=printable(case.suite), name=printable(case.name), time=f"{case.seconds:.3f}"
    )
    if case.status is not Status.AS_EXPECTED:
        tag = "error" if case.status is Status.UNDECIDED else "failure"
        SubElement(element, tag, message=printable(case.message), type=case.kind).text = case.text
    elif case.details:
        SubElement(element, "system-out").text = case.text
    return element


def _totals(cases: list[Element]) -> dict[str, str]:
    return {
        "tests": str(len(cases)),
        "failures": str(sum(case.find("failure") is not None for case in cases)),
        "errors": str(sum(case.find("error") is not None for case in cases)),
        "time": f"{sum(float(case.attrib['time']) for case in cases):.3f}",
    }
