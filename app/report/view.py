"""The report as a page."""

from ruleproof.invariants.verdicts import Verdict
from ruleproof.probe import history
from ruleproof.report.result import Report

_MEANINGS = {
    Verdict.PROVED: "True for any number of orders, at any prices and sizes. This is a mathematical proof, not a test.",
    Verdict.BOUNDED: "True up to the number of orders shown, at any prices and sizes. It is not proved beyond.",
    Verdict.REFUTED: "False. Orders that break it were replayed on the engine, and are among the findings.",
    Verdict.VACUOUS: "Empty: the case that it speaks of was not found to arise, so it guarantees nothing.",
    Verdict.UNDECIDED: "Not known to be true or false.",
}


def page(report: Report) -> str:
    from ruleproof.show.pages.rendering import render

    return render("report/view.html", report=report, meanings=_MEANINGS, history=history(report.chosen))
