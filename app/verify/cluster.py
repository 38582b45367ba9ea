"""`verify` cut into jobs for a cluster."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ruleproof.base import distribution
from ruleproof.base.caching import cache_folder
from ruleproof.files import rulebooks
from ruleproof.files.named import Named
from ruleproof.invariants.claims import Decision
from ruleproof.invariants.verdicts import Finding
from ruleproof.proofs.options import Options
from ruleproof.verify import verdicts
from ruleproof.verify.discharging import Work


def verify(named: Named, work: Work, options: Options, on_finding: Callable[[], None]) -> list[Finding]:
    """The claims about one decision go together, since they rest on the same proofs."""
    groups: dict[tuple[str, Decision], list[int]] = {}
    for number, (rulebook, invariant) in enumerate(work):
        groups.setdefault((rulebook.name, invariant.decision), []).append(number)
    places = list(groups.values())
    jobs = [(named, work[own[0]][0].name, [work[n][1].name for n in own], options) for own in places]
    found = {}
    for number, results in distribution.each(_verify_some, jobs, options):
        for n, fields in zip(places[number], results, strict=True):
            found[n] = Finding(invariant=work[n][1], **fields)
            on_finding()
    return verdicts.settled(work, [found[n] for n in range(len(work))], options)


def _verify_some(named: Named, name: str, only: list[str], options: Options) -> list[dict[str, Any]]:
    own = replace(options, jobs=1, cache=options.cache and cache_folder())
    findings = verdicts.verify(rulebooks.select([named.one(name)], only), own)
    return [{key: value for key, value in vars(each).items() if key != "invariant"} for each in findings]
