"""The results as test cases and as alerts, for a CI system."""

import shlex

from ruleproof.base.errors import Status
from ruleproof.prove.result import Claim, Examined, Results
from ruleproof.show import junit, sarif


def to_xml(results: Results) -> str:
    """A suite for each function."""
    return junit.to_xml([as_case(results, *each) for each in results.claims])


def as_case(results: Results, function: Examined, claim: Claim) -> junit.Case:
    suite, status = f"{function.file}:{function.function}", results.status_of(claim)
    message = claim.words + (f" by {claim.witness.call}" if claim.witness else "")
    return junit.Case(suite, claim.label, status, claim.verdict.value, message, _lines(function, claim), claim.seconds)


def to_sarif(results: Results) -> str:
    """Every claim is a rule. Only what fails the gate is a result."""
    rules = [_rule(*each) for each in results.claims]
    alerts = [
        sarif.Alert(
            _id(function, claim),
            results.status_of(claim),
            _lines(function, claim),
            sarif.Place(*claim.blamed, function.function),
            _id(function, claim),
        )
        for function, claim in results.claims
        if results.status_of(claim) is not Status.AS_EXPECTED
    ]
    return sarif.to_sarif(rules, alerts)


def _rule(function: Examined, claim: Claim) -> sarif.Rule:
    what = f"keeps the postcondition {claim.source}" if claim.source else claim.label
    description = f"On every call that meets its preconditions, {function.function} {what}."
    command = shlex.join(["ruleproof", "prove", f"{function.file}:{function.function}", "--only", claim.label])
    advice = f"Run `{command}` to see the call that breaks it, or why it is not proved. --save writes it as a test."
    return sarif.Rule(_id(function, claim), claim.source or claim.label, description, advice)


def _id(function: Examined, claim: Claim) -> str:
    return f"{function.file}:{function.function}/{claim.label}"


def _lines(function: Examined, claim: Claim) -> list[str]:
    file, line = claim.blamed
    lines = [f'{file}:{line}: {function.function}: "{claim.label}" is {claim.words}.', *claim.evidence(), claim.note]
    return [*filter(None, lines), *(f"Assumed: {each}" for each in claim.assumptions)]
